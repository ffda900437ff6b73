"""The picture of a solution that is a triangle or a tiling."""

import math
from decimal import localcontext
from typing import Any

from matplotlib.patches import Polygon

from ecrec import problems
from ecrec.exact import Number
from ecrec.plot import canvas
from ecrec.plot.canvas import Axes, Figure
from ecrec.plot.locus import precision, real
from ecrec.plot.shapes import SHAPES, Shape
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.solver import solve

_FILLS = (canvas.BLUE, canvas.ORANGE, canvas.GREEN, canvas.PURPLE)
_GUIDES = {"": canvas.GREY, "altitude": canvas.RED, "circumcircle": canvas.RED}
_GUIDES |= {"median": canvas.BLUE, "bisector": canvas.GREEN, "incircle": canvas.GREEN}


def solution(
    subject: Result | str | Problem, /, *values: object, ax: Axes | None = None, **options: Any
) -> Figure:
    """Draws the triangle or the tiling of a positive solution, with its lengths below.

    Args:
        subject: A solved `Result` of one of the catalogue's triangles or tilings. Or such a
            problem, with its parameters and options as for `solve`, which is asked for the
            positive solution.
    """
    name = subject.problem if isinstance(subject, Result) else problems.get(subject).name
    if name not in SHAPES:
        raise ValueError(
            f"{name} is no triangle or tiling of the catalogue; these are: {', '.join(SHAPES)}"
        )
    if not isinstance(subject, Result):
        options.setdefault("positive", True)
        subject = solve(subject, *values, **options)
    elif values or options:
        raise TypeError("a Result takes no parameters or options")
    heading, problem = canvas.question(name, subject.parameters), problems.get(name)
    if subject.solution is None:
        raise ValueError(f"{canvas.brief(heading)} has no solution to draw. {subject.reason}")
    if fault := problem.fault(subject.parameters, subject.solution, positive=True):
        raise ValueError(f"this solution makes no figure, as {fault}; solve with positive=True")
    ax = canvas.axes(ax)
    with localcontext(precision()):
        shape = SHAPES[name](subject.parameters | subject.solution)
        lengths = subject.solution | {x: y for x, y in subject.derived.items() if x == "PQ" and y}
        ax.set_xlabel(_listing(lengths), fontsize="small", parse_math=False, ma="left")
    _draw(ax, shape)
    return canvas.finished(ax, heading, shape.remark)


def _listing(lengths: dict[str, Number]) -> str:
    entries = []
    for name, value in lengths.items():
        text = canvas.brief(str(value))
        is_plain = text.isdigit() and len(text) < 10
        entries.append(
            f"{name} = {text}" + ("" if is_plain else f" ≈ {canvas.rounded(real(value))}")
        )
    step = max(80 // (max(map(len, entries)) + 4), 1)
    return "\n".join(",   ".join(entries[i : i + step]) for i in range(0, len(entries), step))


def _draw(ax: Axes, shape: Shape) -> None:
    for triangle, colour in zip(shape.triangles, _FILLS, strict=False):
        ax.add_patch(
            Polygon(triangle, facecolor=f"{colour}33", edgecolor=canvas.INK, joinstyle="round")
        )
    xs, ys = zip(*(spot for triangle in shape.triangles for spot in triangle), strict=True)
    size = max(max(xs) - min(xs), max(ys) - min(ys))
    for kind, line in shape.guides.items():
        across, up = zip(*line, strict=True)
        ax.plot(across, up, "--", color=_GUIDES[kind], linewidth=1.1, label=kind, gid=kind)
        # A huge circumcircle is left to run out of the picture.
        if max(up) - min(up) < 2 * size > max(across) - min(across):
            xs, ys = xs + across, ys + up
    for name, (x0, y0), (x1, y1) in shape.segments:
        angle = math.atan2(y1 - y0, x1 - x0) - math.pi / 2
        stem, _, index = name.partition("_")
        offset = 12 * math.cos(angle), 10 * math.sin(angle)
        if not shape.vertices:
            canvas.note(
                ax,
                f"${stem}_{{{index}}}$" if index else f"${stem}$",
                ((x0 + x1) / 2, (y0 + y1) / 2),
                offset,
            )
    for name, (x, y) in shape.vertices.items():
        outwards = (9 * ((x == 1) - (x == 0)), 9 * ((y == 1) - (y == 0)))
        ax.plot(x, y, "o", color=canvas.INK, markersize=3)
        canvas.note(ax, f"${name}$", (x, y), outwards if any(outwards) else (-8, 8))
    margin = size / 12
    ax.set(xlim=(min(xs) - margin, max(xs) + margin), ylim=(min(ys) - margin, max(ys) + margin))
    ax.set(aspect="equal", xticks=[], yticks=[], frame_on=False)
    if any(shape.guides):
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
