"""`ecrec families`."""

import json
from collections.abc import Sequence
from typing import Any

import click

import ecrec
from ecrec.cli.arguments import NEGATIVE_NUMBERS, reading_arguments, split
from ecrec.cli.options import JSON, PROBLEM, PROBLEM_FILE, TIMEOUT


@click.command("families", context_settings=NEGATIVE_NUMBERS)
@PROBLEM
@click.argument("fixed", nargs=-1, metavar="[NAME=VALUE]...")
@click.option(
    "--search/--no-search",
    default=None,
    help="Look for more.  [default: if none is known, in up to two parameters]",
)
@click.option("--degree", type=int, default=2, show_default=True, help="Of each parameter, in k.")
@click.option("--bound", type=int, help="On their coefficients.  [default: 8 for one quadratic]")
@click.option("--u-degree", type=int, default=2, show_default=True, help="Of u, in k.")
@click.option("--u-bound", type=int, default=1000, show_default=True, help="On its coefficients.")
@click.option("--multiples", type=int, default=1, help="Add multiples of each point, up to this.")
@PROBLEM_FILE
@TIMEOUT
@JSON
def command(name: str, fixed: Sequence[str], as_json: bool, **options: Any) -> None:
    """Show parametric solutions, or search for more.

    \b
      ecrec families knight --search
      ecrec families lucas_pair --multiples 2
      ecrec families concordant M=1
    """
    with reading_arguments():
        problem, positional, named = split(name, fixed)
        if positional:
            raise ValueError("fix a parameter by name, as in M=1")
        for parameter in named:
            if parameter not in problem.parameters:
                known = ", ".join(problem.parameters)
                raise ValueError(f"{problem.name} has no parameter {parameter!r}, only {known}")
        options.update(named)
        found = ecrec.families(problem, **options)
    if as_json:
        click.echo(json.dumps([family.to_dict() for family in found]))
    else:
        click.echo("\n\n".join(map(str, found)) or "No family is known; see --help for the search.")
