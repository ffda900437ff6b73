"""`ecrec verify`."""

from pathlib import Path

import click

import ecrec
from ecrec.cli.arguments import declared_problems, named_problem, reading_arguments
from ecrec.cli.options import JSON, PROBLEM_FILE, completing
from ecrec.formats import naming
from ecrec.frames import OwnProblem

_FAILED, _NO_SOLUTION = 1, 3


@click.command("verify")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--problem", "name", metavar="PROBLEM", shell_complete=completing(ecrec.problems.names),
    help="[default: the one the file names]",
)  # fmt: skip
@click.option(
    "--positive/--no-positive", default=None,
    help="Whether solutions must be positive.  [default: as the file says]",
)  # fmt: skip
@PROBLEM_FILE
@JSON
def command(file: Path, name: str | None, positive: bool | None, as_json: bool) -> int:
    """Check each solution in a file again, in exact arithmetic.

    \b
      ecrec verify knight.csv
      ecrec verify mine.xlsx --problem-file mine.py

    Exits with 0 if all are correct, 1 if one is not, and 3 if the file has no solution to check.
    """
    with reading_arguments():
        problem = None if name is None else named_problem(name)
    table = ecrec.read(file)
    declared, stated = declared_problems(), table.attrs.get("problem")
    if problem is None and isinstance(stated, str):
        problem = declared.get(stated)
    if problem is None and len(declared) == 1 and (stated is None or type(stated) is OwnProblem):
        (problem,) = declared.values()
    with naming(file):
        found = ecrec.verify(table, problem, positive=positive)
    click.echo(found.to_json() if as_json else found)
    return 0 if found else _FAILED if found.failures else _NO_SOLUTION
