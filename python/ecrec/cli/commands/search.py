"""`ecrec search`."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

import ecrec
from ecrec import export
from ecrec.cli.arguments import (
    NEGATIVE_NUMBERS,
    declared_problems,
    reading_arguments,
    refuse_options,
    rows_asked,
)
from ecrec.cli.options import VALUES_AND_OPTIONS, completing
from ecrec.formats import ENDINGS


def _names() -> list[str]:
    return sorted({*ecrec.problems.names(), *ecrec.searches.names()})


def _list_searches(as_json: bool) -> None:
    titles = {name: ecrec.searches.describe(name) for name in ecrec.searches.names()}
    if as_json:
        click.echo(json.dumps([{"name": name, "title": title} for name, title in titles.items()]))
    else:
        click.echo("\n".join(f"{name:25}{title}" for name, title in titles.items()))


@click.command("search", context_settings=NEGATIVE_NUMBERS)
@click.argument("name", metavar="PROBLEM", required=False, shell_complete=completing(_names))
@VALUES_AND_OPTIONS
@click.option("--square", multiple=True, metavar="FORMULA", help="This must be a square.")
@click.option("--any-square", multiple=True, metavar="FORMULA", help="One of these must be.")
@click.option("--zero", multiple=True, metavar="FORMULA", help="This must be 0.")
@click.option("--bound", type=click.IntRange(min=0), help="The largest multiple of a generator.")
@click.option("--size", type=click.IntRange(min=3), help="In a ready-made search: m + n for m/n.")
@click.option("--budget", type=click.FloatRange(min=0), metavar="SECONDS", help="Time in all.")
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="FILE",
    help=f"Write the hits to this file: {', '.join(ENDINGS)}.",
)  # fmt: skip
@click.option("--list", "listing", is_flag=True, help="List the ready-made searches.")
def command(
    name: str | None,
    values: Sequence[str],
    listing: bool,
    as_json: bool,
    out: Path | None,
    **options: Any,
) -> None:
    """List the solutions that meet further conditions.

    \b
      ecrec search euler_brick 2..50 --bound 5 --square "L^2 + B^2 + H^2"
      ecrec search magic_squares --size 20
      ecrec search --list

    PROBLEM may also be one of the survey's searches, which are ready-made. Values at which a hit
    may have been missed are listed on standard error.
    """
    if listing:
        _list_searches(as_json)
        return
    if name is None:
        raise click.UsageError("name a problem, or one of the searches that --list shows")
    given = {key: x for key, x in options.items() if x not in (None, ())}
    with reading_arguments():
        find = _chosen_search(name, values, given)
        if out:
            export.check_destination(out)
    hits = find()
    if out:
        export.write(hits, out)
    if as_json:
        click.echo(export.to_json(hits), nl=False)
    elif len(hits) and not out:
        click.echo(export.to_text(hits.drop(columns="point")), nl=False)
    for gap in hits.attrs["incomplete"]:
        where = ", ".join(f"{key} = {x}" for key, x in gap.items() if key != "reason")
        click.echo(f"incomplete at {where}: {gap['reason']}", err=True)
    summary = "{} hits from {points:,} points at {values:,} values".format(len(hits), **hits.attrs)
    click.echo(summary + (f"; written to {out}" if out else ""), err=True)


def _chosen_search(name: str, values: Sequence[str], options: dict[str, Any]) -> Callable[[], Any]:
    """A name that both a problem and a ready-made search have is the problem if values follow."""
    is_problem = name in declared_problems() or (values and name in ecrec.problems.names())
    if not is_problem and name in ecrec.searches.names():
        refuse_options(values)
        if options.pop("positive") or values or {"square", "any_square", "zero"} & set(options):
            raise ValueError(f"{name} has its own values and conditions; give --size and --bound")
        return partial(ecrec.searches.run, name, **options)
    if not values and name not in declared_problems() and name not in ecrec.problems.names():
        refuse_options([name])
        ecrec.searches.describe(name)
    if "size" in options:
        raise ValueError("--size is only for the searches that `ecrec search --list` shows")
    return partial(ecrec.search, *rows_asked(name, values), **options)
