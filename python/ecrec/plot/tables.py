"""The picture of a table: height against a parameter."""

import math
import os
from typing import TYPE_CHECKING, Any

from matplotlib.ticker import MaxNLocator, StrMethodFormatter

import ecrec
from ecrec.exact import Number, exact
from ecrec.names import suggestion
from ecrec.plot import canvas
from ecrec.plot.canvas import Axes, Figure

if TYPE_CHECKING:
    import pandas as pd

_SERIES: list[tuple[str, str, str, dict[str, Any]]] = [
    ("solved", "height", "solved", {"color": canvas.BLUE}),
    ("too_large", "height", "too large", {"color": canvas.PURPLE, "marker": "s"}),
    (
        "open",
        "bsd_height",
        "open, height by BSD",
        {"color": canvas.RED, "marker": "^", "facecolors": "none", "zorder": 3},
    ),
]
"""A status, the column with its height, its name in the legend, and its style."""


def heights(
    table: "pd.DataFrame | str | os.PathLike[str]",
    /,
    *,
    x: str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draws height against a parameter, for a result of `ecrec.table` or a file that holds one.

    A solved row is at the height of its solution's point. An open row is at the height that BSD
    predicts for its generator if Sha is trivial, or on the top edge if there is no prediction.

    Args:
        x: The column to go along the axis; by default the parameter with the most values.
    """
    import pandas as pd

    frame = ecrec.read(table) if isinstance(table, str | os.PathLike) else table
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"expected a table or its file, not a {type(frame).__name__}")
    for name in ("status", "height", "bsd_height"):
        if name not in frame:
            raise ValueError(f"this is no table of ecrec's, as it has no column {name}")
    x = _parameter(frame) if x is None else x
    if x not in frame:
        raise ValueError(f"the table has no column {x}{suggestion(x, map(str, frame.columns))}")
    numbers = list(map(_number, frame[x].tolist()))
    if all(number is None for number in numbers):
        raise ValueError(f"the table has no row with a number in the column {x}")
    ax = canvas.axes(ax)
    columns = {name: pd.to_numeric(frame[name]).astype(float) for name in ("height", "bsd_height")}
    rows = pd.DataFrame({name: column.to_numpy() for name, column in columns.items()})
    rows["x"], rows["status"] = _along_axis(ax, str(x), numbers), frame["status"].to_numpy()
    _draw(ax, rows.dropna(subset="x"))
    counts = frame["status"].value_counts()
    tally = ", ".join(f"{n:,} {str(status).replace('_', ' ')}" for status, n in counts.items())
    return canvas.finished(ax, ": ".join(filter(None, [frame.attrs.get("problem"), tally])))


def _parameter(frame: "pd.DataFrame") -> str:
    """A table's parameters are among the columns before its status."""
    names: list[str] = list(frame.columns[: list(frame.columns).index("status")])
    if (problem := frame.attrs.get("problem")) in ecrec.problems.names():
        names = [name for name in ecrec.problems.get(problem).parameters if name in names] or names
    # pandas gives this name to an index that it wrote as a column.
    names = [name for name in names if not str(name).startswith("Unnamed: ")]
    if not names:
        raise ValueError("the table has no parameter; name the column for the axis with x=")
    return max(names, key=lambda name: len(set(map(_number, frame[name])) - {None}))


def _number(cell: object) -> Number | float | None:
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    try:
        return exact(cell)
    except (TypeError, ValueError):
        return None


def _along_axis(ax: Axes, name: str, numbers: list[Number | float | None]) -> list[float]:
    """The numbers as floats, shifted or as logarithms if floats would not tell them apart."""
    present = [number for number in numbers if number is not None]
    least, most = min(present), max(present)
    origin = least if max(most - least, 1) * 10**9 < max(least, -least) else 0
    if origin:
        size = canvas.brief(str(origin).lstrip("-"))
        name = f"{name} {canvas.minus('-' if origin > 0 else '+')} {size}"
    shifted = [None if number is None else number - origin for number in numbers]
    if max(most - origin, origin - least) > 10**100:
        ax.set_xlabel(f"sign \N{MULTIPLICATION SIGN} log₁₀(1 + |{name}|)", parse_math=False)
        return [math.nan if number is None else _signed_log(number) for number in shifted]
    ax.set_xlabel(name, parse_math=False)
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=most - least >= 2))
    return [math.nan if number is None else float(number) for number in shifted]


def _signed_log(number: Number | float) -> float:
    top, bottom = number.as_integer_ratio()
    return (math.log10(abs(top) + bottom) - math.log10(bottom)) * (1 if top > 0 else -1)


def _draw(ax: Axes, rows: "pd.DataFrame") -> None:
    size = min(max(5000 / len(rows), 5), 30)
    greatest = 0.0
    for status, column, label, style in _SERIES:
        shown = rows[rows["status"] == status]
        if status == "solved":
            # A solution from a formula has no point.
            shown = shown.fillna({column: 0})
        shown = shown.dropna(subset=column)
        if len(shown):
            area = size * (2 if status == "open" else 1)
            ax.scatter(shown["x"], shown[column], area, label=label, gid=status, **style)
            greatest = max(greatest, shown[column].max())
    unknown = rows["x"][(rows["status"] == "open") & rows["bsd_height"].isna()]
    if len(unknown):
        ax.plot(
            unknown, [0.98] * len(unknown), "|", color=canvas.RED, gid="unknown",
            label="open, height unknown", transform=ax.get_xaxis_transform(),
        )  # fmt: skip
    ax.update_datalim([(rows["x"].min(), 0), (rows["x"].max(), 1)])
    if greatest > 50:
        # Linear below 1, as a solution from torsion has height 0.
        ax.set_yscale("symlog", linthresh=1, linscale=0.3)
        ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.autoscale_view()
    ax.set_ylim(*((-0.3, greatest * 2) if greatest > 50 else (-greatest / 30, greatest * 1.1 + 1)))
    ax.set_ylabel("canonical height")
    ax.grid(color=canvas.GREY, alpha=0.2)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=4, fontsize="small",
                  frameon=False)  # fmt: skip
