"""`ecrec survey`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ecrec.cli.arguments import reading_arguments
from ecrec.cli.options import CAMPAIGN, EFFORT, completing
from ecrec.survey import report
from ecrec.survey.regeneration import regenerate
from ecrec.survey.selection import declared_tables, select, source
from ecrec.survey.table import Sweep, Table


@click.command("survey")
@click.argument(
    "names", nargs=-1, shell_complete=completing(lambda: (x.name for x in declared_tables()))
)
@click.option("--list", "listing", is_flag=True, help="List the tables, and compute nothing.")
@click.option("--source", "holder", metavar="NAME", help="Print the script that holds this table.")
@click.option(
    "--script", type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Run this Python file, and use its tables.",
)  # fmt: skip
@click.option("--differences", is_flag=True, help="Print only the figures that have a mark.")
@EFFORT
@CAMPAIGN
def command(
    names: Sequence[str],
    listing: bool,
    holder: str | None,
    script: Path | None,
    differences: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Regenerate the tables of MacLeod's survey, beside the printed figures.

    A name is that of a table, a problem, a kind of table, a section or a script. With no name,
    every table is computed, which takes a minute or two.

    \b
      ecrec survey --list
      ecrec survey knight 5.4
      ecrec survey --source knight > mine.py
      ecrec survey --script mine.py knight
    """
    if holder is not None:
        if names or listing or script:
            raise click.UsageError("--source takes one name, and no other option")
        with reading_arguments():
            text = source(holder)
        click.echo(json.dumps({"source": text}) if as_json else text, nl=as_json)
        return
    declared = declared_tables(script)
    with reading_arguments():
        chosen, sweep = select(declared, names), Sweep(**options)
    if listing:
        _list(chosen, as_json)
        return
    every, records = [], []
    for table, figures in regenerate(chosen, sweep, script):
        every += figures
        shown = [x for x in figures if x.verdict in report.MARKS or not differences]
        records += [{"table": table.name, "section": table.section} | x.to_dict() for x in shown]
        if shown and not as_json:
            click.echo(report.as_text(table, shown) + "\n")
    click.echo(json.dumps(records) if as_json else report.summary(every))


def _list(tables: Sequence[Table], as_json: bool) -> None:
    if as_json:
        listed = [{"table": x.name, "section": x.section, "title": x.title} for x in tables]
        click.echo(json.dumps(listed))
        return
    width = max(len(table.name) for table in tables)
    for table in tables:
        click.echo(f"{table.section:5}{table.name:{width}}  {table.title}")
