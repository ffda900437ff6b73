"""The figure that a picture is drawn on, and its lettering."""

import io
import re
import textwrap
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ecrec.exact import Number, shortened

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
except ModuleNotFoundError as error:
    if error.name not in ("matplotlib", "matplotlib.axes"):
        raise
    raise ModuleNotFoundError(
        "pictures need matplotlib: `pip install matplotlib`", name="matplotlib"
    ) from None

__all__ = ["Axes", "Figure"]

# Okabe and Ito's colours, which stay apart for the colour-blind.
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
INK, GREY = "#222222", "#888888"

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+")


class Picture(Figure):
    """A figure that pyplot does not hold on to, and that a notebook shows all the same."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def axes(ax: Axes | None) -> Axes:
    if ax is None:
        return Picture(figsize=(7, 5), layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one Axes of matplotlib, not a {type(ax).__name__}")
    return ax


def finished(ax: Axes, *title: str) -> Figure:
    """The whole figure, once `ax` has these lines as its title."""
    lines = [part for line in title for part in textwrap.wrap(shortened(brief(line), 200), 75)]
    ax.set_title("\n".join(lines), fontsize="medium", parse_math=False)
    return ax.figure.figure


def note(
    ax: Axes, text: str, spot: tuple[float, float], offset: tuple[float, float], **style: Any
) -> None:
    """Writes `text` at an `offset`, in points, from a spot of the picture."""
    centred: dict[str, Any] = {"ha": "center", "va": "center"}
    ax.annotate(text, spot, offset, textcoords="offset points", **(centred | style))


def brief(text: str) -> str:
    """`text`, with only the ends and the length of each long integer."""
    return re.sub(r"[0-9]{21,}", lambda n: f"{n[0][:5]}…{n[0][-5:]}[{len(n[0])} digits]", text)


def rounded(value: Decimal, places: int = 4) -> str:
    """`value` to so many significant digits, at any size. Below a million, units are kept."""
    places = max(places, value.adjusted() + 1) if value.adjusted() < 6 else places
    mantissa, _, exponent = f"{value:.{places - 1}e}".partition("e")
    if not value or -4 <= int(exponent) < 6:
        return minus(f"{float(f'{mantissa}e{exponent}') or 0:.10g}")
    power = exponent.translate(_SUPERSCRIPTS)
    return f"{minus(mantissa.rstrip('0').rstrip('.'))}\N{MULTIPLICATION SIGN}10{power}"


def minus(text: str) -> str:
    return text.replace("-", "\N{MINUS SIGN}")


def question(name: str, parameters: Mapping[str, Number]) -> str:
    return ", ".join([name, *(minus(f"{key} = {value}") for key, value in parameters.items())])
