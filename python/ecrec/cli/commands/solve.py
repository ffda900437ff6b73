"""`ecrec solve`."""

from collections.abc import Sequence
from typing import Any

import click

import ecrec
from ecrec.cli.arguments import NEGATIVE_NUMBERS, reading_arguments, split
from ecrec.cli.options import CAMPAIGN, QUESTION

_EXIT_CODES = {"solved": 0, "no_solution": 3, "open": 4, "too_large": 4}


@click.command("solve", context_settings=NEGATIVE_NUMBERS)
@QUESTION
@CAMPAIGN
def command(name: str, values: Sequence[str], as_json: bool, **options: Any) -> int:
    """Find a solution, or show that there is none.

    \b
      ecrec solve congruent 157
      ecrec solve fruit 4 --positive --json
      ecrec solve knight N=-4
      ecrec solve congruent 2374 --timeout 600 --store work.db

    Exits with 0 if solved, 3 if there is no solution, and 4 if it is open or too large.
    """
    with reading_arguments():
        problem, positional, named = split(name, values)
        parameters = problem.bind(*positional, **named)
    result = ecrec.solve(problem, *parameters.values(), **options)
    click.echo(result.to_json() if as_json else result)
    return _EXIT_CODES[result.status]
