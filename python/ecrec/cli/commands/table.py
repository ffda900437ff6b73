"""`ecrec table`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import ecrec
from ecrec import export
from ecrec.cli.arguments import NEGATIVE_NUMBERS, reading_arguments, rows_asked
from ecrec.cli.options import CAMPAIGN, QUESTION
from ecrec.formats import ENDINGS
from ecrec.names import COLUMNS

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_COLUMNS = ("status", "proved", "rank", "height", "bsd_height")


@click.command("table", context_settings=NEGATIVE_NUMBERS)
@QUESTION
@CAMPAIGN
@click.option("--budget", type=click.FloatRange(min=0), metavar="SECONDS", help="Time in all.")
@click.option("--search/--no-search", default=True, help="Without it: ranks and heights only.")
@click.option(
    "--in", "--input", "source", type=click.Path(path_type=Path), metavar="FILE",
    help="Read the parameters from this CSV, TSV, text or xlsx file.",
)  # fmt: skip
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="FILE",
    help=f"Write the table to this file: {', '.join(ENDINGS)}.",
)  # fmt: skip
def command(
    name: str,
    values: Sequence[str],
    as_json: bool,
    source: Path | None,
    out: Path | None,
    **options: Any,
) -> None:
    """Solve a problem over ranges of its parameters, or over those in a file.

    \b
      ecrec table knight 1..999 --out knight.csv
      ecrec table knight -50..50 --no-search
      ecrec table fruit 2..20:2,3/2 --positive
      ecrec table concordant pairs.xlsx --out pairs.tex

    With several parameters, give a range for each: every combination is a row. Ctrl-C leaves the
    rows so far, with the rest open, and exits with 130.
    """
    with reading_arguments():
        problem, rows = rows_asked(name, values, source)
        if out:
            export.check_destination(out)
    try:
        frame = ecrec.table(problem, rows, **options)
    except (KeyboardInterrupt, OSError) as stop:
        if (partial := getattr(stop, "table", None)) is not None:
            _report(partial, out, as_json)
        raise
    _report(frame, out, as_json)


def _report(frame: "pd.DataFrame", out: Path | None, as_json: bool) -> None:
    if as_json:
        click.echo(export.to_json(frame), nl=False)
    if out:
        try:
            export.write(frame, out)
        except (OSError, ValueError):
            # The work of a night must not go with a full disk.
            if not as_json:
                _print(frame)
            raise
    elif not as_json:
        _print(frame)
    counts = frame["status"].value_counts(sort=False).items()
    summary = ", ".join(f"{count} {status}" for status, count in sorted(counts))
    click.echo(f"{len(frame)} rows: {summary}" + (f"; written to {out}" if out else ""), err=True)


def _print(frame: "pd.DataFrame") -> None:
    shown = {*_SHOWN_COLUMNS, "reason"} if "error" in set(frame["status"]) else {*_SHOWN_COLUMNS}
    hidden = [label for label in frame.columns if label in COLUMNS and label not in shown]
    click.echo(export.to_text(frame.drop(columns=hidden)), nl=False)
