"""`ecrec table`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import ecrec
from ecrec import export
from ecrec.cli.arguments import (
    NEGATIVE_NUMBERS,
    grid,
    reading_arguments,
    split,
)
from ecrec.cli.options import CAMPAIGN, QUESTION

_SHOWN_COLUMNS = ["status", "proved", "rank", "height", "bsd_height"]


@click.command("table", context_settings=NEGATIVE_NUMBERS)
@QUESTION
@CAMPAIGN
@click.option("--budget", type=click.FloatRange(min=0), metavar="SECONDS", help="Time in all.")
@click.option("--search/--no-search", default=True, help="Without it: ranks and heights only.")
@click.option("--out", type=click.Path(path_type=Path), help="Write a .csv or .json file.")
def command(
    name: str, values: Sequence[str], as_json: bool, out: Path | None, **options: Any
) -> None:
    """Solve a problem over ranges of its parameters.

    \b
      ecrec table knight 1..999 --out knight.csv
      ecrec table knight -50..50 --no-search
      ecrec table fruit 2..20:2,3/2 --positive

    With several parameters, give a range for each: every combination is a row.
    """
    with reading_arguments():
        problem, positional, named = split(name, values)
        rows = grid(problem, positional, named)
        if out:
            export.check_destination(out)
    frame = ecrec.table(problem, rows, **options)
    if out:
        export.write(frame, out)
    if as_json:
        click.echo(export.to_json(frame), nl=False)
    elif not out:
        columns = [*problem.parameters, *_SHOWN_COLUMNS, *problem.unknowns]
        click.echo(export.to_text(frame[columns]), nl=False)
    counts = frame["status"].value_counts(sort=False).items()
    summary = ", ".join(f"{count} {status}" for status, count in sorted(counts))
    click.echo(f"{len(frame)} rows: {summary}" + (f"; written to {out}" if out else ""), err=True)
