"""`ecrec plot`."""

import io
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.shell_completion import CompletionItem

import ecrec
from ecrec import export
from ecrec.cli.arguments import NEGATIVE_NUMBERS, reading_arguments, refuse_options, split
from ecrec.cli.options import JSON, PROBLEM_FILE, TIMEOUT, VERBOSE, IfGiven

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ENDINGS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_OWN_OPTIONS = {"curve": "scale", "heights": "x", "solution": None}


def _picture(kind: str, subject: Sequence[str], timeout: float, **options: Any) -> "Figure":
    from ecrec import plot

    first, *rest = subject
    if kind == "heights":
        if rest:
            raise click.UsageError("heights takes one file, as `ecrec table --out` writes it")
        return plot.heights(first, **options)
    with reading_arguments():
        if kind == "curve" and not first[:1].isidentifier():
            question: list[Any] = [ecrec.Curve(re.findall(r"[^\s,()\[\]]+", " ".join(subject)))]
        else:
            problem, positional, named = split(first, rest)
            question = [problem, *problem.bind(*positional, **named).values()]
    draw = plot.curve if kind == "curve" else plot.solution
    return draw(*question, timeout=timeout, **options)


def _subjects(
    context: click.Context, parameter: click.Parameter, start: str
) -> list[CompletionItem]:
    if context.params.get("kind") == "heights":
        return [CompletionItem(start, type="file")]
    return [CompletionItem(name) for name in ecrec.problems.names() if name.startswith(start)]


@click.command("plot", context_settings=NEGATIVE_NUMBERS)
@click.argument("kind", type=click.Choice(list(_OWN_OPTIONS)))
@click.argument("subject", nargs=-1, required=True, shell_complete=_subjects)
@click.option(
    "--out", required=True, type=click.Path(dir_okay=False, path_type=Path),
    help="The image to write: .png, .pdf, .svg or .jpg.",
)  # fmt: skip
@click.option(
    "--scale", cls=IfGiven, type=click.Choice(["auto", "linear", "stretched"]),
    help="For a curve: true to scale, or stretched until all is visible.  [default: auto]",
)  # fmt: skip
@click.option("--x", cls=IfGiven, metavar="COLUMN", help="For heights: the column along the axis.")
@click.option(
    "--dpi", type=click.IntRange(20, 1200), default=150, show_default=True, help="Dots per inch."
)
@TIMEOUT
@PROBLEM_FILE
@JSON
@VERBOSE
def command(
    kind: str, subject: Sequence[str], out: Path, dpi: int, as_json: bool, **options: Any
) -> None:
    """Draw a curve, the heights in a table, or a triangle or tiling.

    \b
      ecrec plot curve fruit 4 --out fruit.png
      ecrec plot curve "[0,0,1,-7,6]" --out curve.pdf
      ecrec plot heights knight.csv --out knight.png
      ecrec plot solution congruent 157 --out triangle.svg
    """
    refuse_options(subject)
    for name in options.keys() - {"timeout", _OWN_OPTIONS[kind]}:
        raise click.UsageError(f"--{name} is no option of `ecrec plot {kind}`")
    if out.suffix.lower() not in _ENDINGS:
        raise click.UsageError(f"{out} must end in one of {', '.join(_ENDINGS)}")
    if not out.resolve().parent.is_dir():
        raise OSError(f"the folder of {out} does not exist")
    figure, image = _picture(kind, subject, **options), io.BytesIO()
    figure.savefig(image, format=out.suffix[1:].lower(), dpi=dpi, bbox_inches="tight")
    export.replace_file(out.resolve(), image.getvalue())
    title = figure.axes[0].get_title().replace("\n", "; ")
    click.echo(json.dumps({"out": str(out), "title": title}) if as_json else f"{out}: {title}")
