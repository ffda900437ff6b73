"""The picture of a real curve, with its rational points and its positive arcs."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import localcontext
from typing import Any

import numpy as np

from ecrec import problems
from ecrec._core import Task
from ecrec.curve import Curve
from ecrec.exact import Number
from ecrec.group import MordellWeil
from ecrec.options import seconds
from ecrec.plot import canvas
from ecrec.plot.arcs import Arc, positive_arcs
from ecrec.plot.canvas import Axes, Figure
from ecrec.plot.layouts import Linear, Stretched
from ecrec.plot.locus import Locus, Place, place_of, precision, real
from ecrec.point import Point
from ecrec.problem import Problem
from ecrec.result import Result

SCALES = ("auto", "linear", "stretched")

_STYLES: dict[str, dict[str, Any]] = {
    "torsion": {"marker": "s", "markersize": 6, "color": canvas.INK, "mfc": "white"},
    "generators": {"marker": "o", "markersize": 7, "color": canvas.BLUE},
    "points": {"marker": "o", "markersize": 4, "color": canvas.GREEN},
    "solution": {"marker": "*", "markersize": 13, "color": canvas.INK, "mfc": canvas.RED},
}
_VERTICES = 500
"""Of the line round one component."""
_LISTED = 4


@dataclass
class _Subject:
    """A curve, and what is known of it. `known` are the problem's parameters and constants."""

    curve: Curve
    heading: str = ""
    problem: Problem | None = None
    known: Sequence[Number] = ()
    group: MordellWeil | Result | None = None
    solution: Point | None = None


def curve(
    subject: object,
    /,
    *values: object,
    problem: Problem | None = None,
    points: Iterable[object] = (),
    scale: str = "auto",
    timeout: float | None = 10,
    ax: Axes | None = None,
    **named: object,
) -> Figure:
    """Draws the real curve, its torsion and generators, and a problem's positive arcs.

    Args:
        subject: A problem, with its parameters as for `solve`. Or a `Result`, whose solution is
            marked too. Or a `MordellWeil`, a `Curve`, or anything that `Curve` takes.
        problem: The `Problem` of a `Result`, if that is not in the catalogue.
        points: Further points to mark.
        scale: "linear" is true to scale. "stretched" spaces the curve evenly in the elliptic
            logarithm, which shows the smallest egg and the farthest point. "auto" is linear
            where that hides nothing.
        timeout: Seconds for finding generators that `subject` does not have.
    """
    if scale not in SCALES:
        raise ValueError(f"scale must be one of {', '.join(SCALES)}, not {scale!r}")
    timeout = seconds(timeout, "timeout")
    shown = _subject(subject, values, named, problem)
    E, ax = shown.curve, canvas.axes(ax)
    locus, further = Locus(E), [E.point(point) for point in points]
    group = shown.group or E.mordell_weil(timeout)
    marks = {
        "torsion": E.torsion_points()[1:],
        "generators": list(group.generators),
        "points": [point for point in further if point],
        "solution": [shown.solution] if shown.solution else [],
    }
    arcs: list[Arc] | None = []
    notes = [_rank(group)]
    if shown.problem and shown.problem.positive:
        arcs = positive_arcs(shown.problem, list(shown.known), locus)
        if not arcs:
            notes.append("positive arcs unknown" if arcs is None else "no positive arc found")
    layout = _layout(locus, scale, [P for kind in marks.values() for P in kind], arcs or [])
    x, y = "uv" if shown.heading else "xy"
    _draw_curve(ax, layout, arcs or [])
    _draw_points(ax, layout, marks, x)
    layout.label(ax, x, y)
    ax.margins(0.08)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", fontsize="small")
    heading = ": ".join(filter(None, [shown.heading, _equation(E, x, y)]))
    return canvas.finished(ax, heading, "; ".join(notes))


def _subject(
    subject: object, values: Sequence[object], named: dict[str, object], problem: Problem | None
) -> _Subject:
    if problem is not None and not isinstance(subject, Result):
        raise TypeError("problem= goes with a Result; otherwise give the problem first")
    if isinstance(subject, str | Problem):
        problem = problems.get(subject)
        return _at(problem, problem.bind(*values, **named))
    if values or named:
        raise TypeError(f"{next(iter(named), 'a further value')} is no option of plot.curve")
    if isinstance(subject, MordellWeil):
        return _Subject(subject.curve, group=subject)
    if isinstance(subject, Result):
        return _of_result(subject, problem)
    return _Subject(subject if isinstance(subject, Curve) else Curve(subject))


def _at(problem: Problem, parameters: dict[str, Number]) -> _Subject:
    if error := problem._compiled.map_error:
        raise ValueError(error)
    heading = canvas.question(problem.name, parameters)
    known = problem._compiled.known(parameters, Task())
    cubic, elliptic = problem._compiled.cubic(known, Task())
    if not (cubic and elliptic):
        raise ValueError(f"{canvas.brief(heading)} has no elliptic curve to draw")
    return _Subject(Curve.from_cubic(*cubic), heading, problem, known)


def _of_result(result: Result, problem: Problem | None) -> _Subject:
    heading = canvas.question(result.problem, result.parameters)
    if result.curve is None:
        raise ValueError(f"{canvas.brief(heading)} has no elliptic curve to draw")
    shown = _Subject(result.curve, heading)
    if problem is not None or result.problem in problems.names():
        declared = problems.get(problem or result.problem)
        # A user's problem may have the name of one in the catalogue.
        fits = tuple(result.parameters) == declared.parameters
        if fits and (own := _at(declared, result.parameters)).curve == result.curve:
            shown = own
        elif problem is not None:
            raise ValueError(f"that result is not one of the problem {declared.name}")
    if result.status == "open" or result.rank == len(result.generators):
        shown.group = result
    shown.solution = result.point
    return shown


def _rank(group: MordellWeil | Result) -> str:
    if group.rank is None:
        return "rank unknown"
    missing = group.rank - len(group.generators)
    doubt = "" if group.rank_proved else " (not proved)"
    lack = f", {missing} generator{'s' * (missing > 1)} not found" if missing else ""
    return f"rank {group.rank}{doubt}{lack}"


def _equation(E: Curve, x: str, y: str) -> str:
    text = re.sub(r"([0-9]+/[0-9]+)\*", r"(\1)", str(E)).replace("*", "")
    return canvas.minus(text.replace("^2", "²").replace("^3", "³").replace("x", x).replace("y", y))


def _layout(locus: Locus, scale: str, points: list[Point], arcs: list[Arc]) -> Linear | Stretched:
    if scale == "stretched":
        return Stretched(locus)
    starts = [min(abs(arc.start), abs(arc.end)) for arc in arcs if not arc.on_egg]
    wanted = [place.t for place in map(place_of, points) if not place.on_egg]
    view = Linear.around(locus, [*starts, *wanted])
    if scale == "auto":
        return view if view.is_clear() and max(starts, default=0) < view.reach else Stretched(locus)
    if not view.fits_floats():
        raise ValueError('floats cannot draw this curve to scale; use scale="stretched"')
    return view


def _draw_curve(ax: Axes, layout: Linear | Stretched, arcs: list[Arc]) -> None:
    def trace(arc: Arc, **style: Any) -> None:
        reach = 1 if arc.on_egg else layout.reach
        start, end = max(arc.start, -reach), min(arc.end, reach)
        if start <= end:
            places = np.linspace(start, end, int(_VERTICES * (end - start) / 2 / reach) + 2)
            ax.plot(*zip(*(layout(Place(arc.on_egg, t)) for t in places), strict=True), **style)

    for i, arc in enumerate(arcs):
        # The marker keeps an arc in sight however short it is.
        trace(
            arc, color=canvas.ORANGE, linewidth=7, solid_capstyle="round", gid="arc",
            marker="o", markersize=7, markeredgewidth=0, markevery=[0],
            label=None if i else "positive solutions",
        )  # fmt: skip
    for on_egg in layout.locus.components:
        gid = "egg" if on_egg else "branch"
        trace(Arc(on_egg, -1, 1), color=canvas.INK, linewidth=1.2, gid=gid)


def _draw_points(
    ax: Axes, layout: Linear | Stretched, marks: dict[str, list[Point]], x: str
) -> None:
    """Points beyond the view are listed, with their x, in the opening of the branch."""
    beyond: dict[int, list[str]] = {1: [], -1: []}
    for kind, points in marks.items():
        spots = []
        for i, point in enumerate(points, 1):
            place, name = place_of(point), f"$P_{{{i}}}$" if kind == "generators" else ""
            side = 1 if place.t >= 0 else -1
            if not place.on_egg and abs(place.t) > layout.reach:
                with localcontext(precision()):
                    beyond[side].append(
                        f"{name or kind.rstrip('s')}: ${x}$ ≈ {canvas.rounded(real(point.x))}"
                    )
                continue
            spots.append(layout(place))
            if name:
                canvas.note(ax, name, spots[-1], _outwards(ax, layout, place), color=canvas.BLUE)
        if spots:
            ax.plot(*zip(*spots, strict=True), linestyle="", label=kind, gid=kind, **_STYLES[kind])
    for side, lines in beyond.items():
        if lines[_LISTED:]:
            lines[_LISTED - 1 :] = [f"and {len(lines) - _LISTED + 1} more"]
        if lines:
            ax.text(
                0.98, 0.5 + 0.02 * side, "\n".join([f"further {'↗' if side > 0 else '↘'}", *lines]),
                transform=ax.transAxes, ha="right", va="bottom" if side > 0 else "top",
                fontsize="small",
            )  # fmt: skip


def _outwards(ax: Axes, layout: Linear | Stretched, place: Place) -> tuple[float, float]:
    """The offset of a label from its point: square to the curve, as that is seen on the page."""
    (x0, y0), (x1, y1) = (layout(Place(place.on_egg, place.t + step)) for step in (-1e-3, 1e-3))
    angle = math.atan2((y1 - y0) / ax.dataLim.height, 1.4 * (x1 - x0) / ax.dataLim.width)
    return -14 * math.sin(angle), 14 * math.cos(angle)
