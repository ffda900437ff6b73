"""`ecrec show`."""

import json

import click

from ecrec.cli.arguments import (
    named_problem,
    reading_arguments,
)
from ecrec.cli.options import JSON, PROBLEM, PROBLEM_FILE


@click.command("show")
@PROBLEM
@click.option("--latex", is_flag=True, help="Print the formulas in LaTeX.")
@PROBLEM_FILE
@JSON
def command(name: str, latex: bool, as_json: bool) -> None:
    """Show a problem's equations, curve and map.

    \b
      ecrec show knight
      ecrec show fruit --latex
    """
    with reading_arguments():
        problem = named_problem(name)
    click.echo(json.dumps(problem.to_dict()) if as_json else problem.latex() if latex else problem)
