"""`ecrec curve`."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

import ecrec
from ecrec._core import LimitError
from ecrec.cli.arguments import NEGATIVE_NUMBERS, reading_arguments, refuse_options
from ecrec.cli.options import EFFORT
from ecrec.result import point_data


def _curve_facts(curve: ecrec.Curve, **options: Any) -> dict[str, Any]:
    """What can be found in the time. Nothing that needs factoring is asked for beyond it."""
    group = curve.mordell_weil(**options)
    facts: dict[str, Any] = {
        "curve": str(curve),
        "ainvs": [str(a) for a in curve.ainvs],
        "discriminant": str(curve.discriminant),
        "j_invariant": str(curve.j_invariant),
        "torsion": len(curve.torsion_points()),
        "torsion_structure": list(curve.torsion_structure()),
        "torsion_points": [point_data(point) for point in curve.torsion_points()[1:]],
    }
    with suppress(TimeoutError, LimitError):
        curve.local_data(timeout=max(options["timeout"] - group.seconds, 0.3))
        facts |= {
            "minimal_model": [str(a) for a in curve.minimal_model().ainvs],
            "conductor": str(curve.conductor),
            "root_number": curve.root_number,
            "tamagawa_product": curve.tamagawa_product,
            "period": curve.period(),
        }
    return facts | group.to_dict()


@click.command("curve", context_settings=NEGATIVE_NUMBERS)
@click.argument("coefficients", nargs=-1, required=True)
@click.option("--sha", is_flag=True, help="Find the order of Sha even at a large conductor.")
@EFFORT
def command(coefficients: Sequence[str], as_json: bool, **options: Any) -> None:
    """Describe a curve and its Mordell-Weil group.

    \b
      ecrec curve "[0,0,1,-7,6]"
      ecrec curve -25 0
    """
    refuse_options(coefficients)
    with reading_arguments():
        model = ecrec.Curve(re.findall(r"[^\s,()\[\]]+", " ".join(coefficients)))
    facts = _curve_facts(model, **options)
    if as_json:
        click.echo(json.dumps(facts))
        return
    for key, value in facts.items():
        if value is not None:
            text = str(value).replace("'", "") if isinstance(value, list) else value
            click.echo(f"{key.replace('_', ' '):19}{text}")
