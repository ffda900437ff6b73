"""`ecrec list`."""

import json

import click

import ecrec
from ecrec.cli.arguments import declared_problems, named_problem
from ecrec.cli.options import JSON, PROBLEM_FILE


@click.command("list")
@PROBLEM_FILE
@JSON
def command(as_json: bool) -> None:
    """List the problems, each with its parameters.

    \b
      ecrec list
      ecrec list --json
    """
    problems = [
        named_problem(name) for name in sorted({*ecrec.problems.names(), *declared_problems()})
    ]
    if as_json:
        click.echo(json.dumps([problem.to_dict() for problem in problems]))
        return
    usages = [" ".join([problem.name, *problem.parameters]) for problem in problems]
    for usage, problem in zip(usages, problems, strict=True):
        click.echo(f"{usage:{max(map(len, usages))}}  {problem.title}")
