"""`ecrec criterion`."""

import json
from collections.abc import Callable

import click

import ecrec
from ecrec.cli.arguments import NEGATIVE_NUMBERS, reading_arguments, refuse_options
from ecrec.cli.options import JSON, TIMEOUT

_CRITERIA: dict[str, Callable[..., ecrec.Criterion]] = {
    "congruent": ecrec.tunnell,
    "two_cubes": ecrec.sylvester,
}


@click.command("criterion", context_settings=NEGATIVE_NUMBERS)
@click.argument("name", type=click.Choice(list(_CRITERIA)))
@click.argument("value", metavar="N")
@TIMEOUT
@JSON
def command(name: str, value: str, timeout: float, as_json: bool) -> None:
    """Apply Tunnell's criterion, or Sylvester's for two cubes.

    \b
      ecrec criterion congruent 157
      ecrec criterion two_cubes 31
    """
    refuse_options([value])
    with reading_arguments():
        found = _CRITERIA[name](value.removeprefix("N="), timeout=timeout)
    click.echo(json.dumps(found.to_dict()) if as_json else found)
