"""The plane figures of the catalogue's triangles and tilings.

Lengths are compared exactly, and become floats only as proportions of the page. A figure that
would be too thin to see is stretched, and says so.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import NamedTuple, TypeAlias

from ecrec import _core
from ecrec.exact import Number
from ecrec.formula import parse
from ecrec.plot.canvas import rounded
from ecrec.plot.locus import real

Spot: TypeAlias = tuple[float, float]
Values: TypeAlias = Mapping[str, Number]

_FLATTEST, _TALLEST = 1 / 15, 4.0
"""The proportions of height to width that are drawn as they are."""
_LEAST_PART = 0.04


class Segment(NamedTuple):
    """Its name is written on the right, going from `start` to `end`."""

    name: str
    start: Spot
    end: Spot


@dataclass
class Shape:
    """Triangles, the segments that have names, and dashed `guides` such as an altitude."""

    triangles: list[tuple[Spot, Spot, Spot]]
    segments: list[Segment]
    guides: dict[str, list[Spot]] = field(default_factory=dict)
    vertices: dict[str, Spot] = field(default_factory=dict)
    remark: str = ""


def _value(formula: str, values: Values) -> Decimal:
    """The formula's exact value, rounded."""
    steps = [("#", parse(formula).tree)]
    found = _core.Map(list(values), steps, ["#"]).evaluate(list(values.values()), _core.Task())
    assert found is not None, "a positive solution makes no divisor 0"
    return real(found[0])


def _visible(proportion: Decimal) -> float:
    """A proportion of height to width that can be seen: this one if possible."""
    if proportion < _FLATTEST:
        return 0.3
    return 1.5 if proportion > _TALLEST else float(proportion)


def _stretch(drawn: float, true: Decimal) -> str:
    if drawn == float(true):
        return ""
    factor = Decimal(drawn) / true
    if factor > 1:
        return f"height stretched {rounded(factor, 2)} times"
    return f"width stretched {rounded(1 / factor, 2)} times"


def _triangle(sides: str, guides: str, values: Values) -> Shape:
    """`sides` are the base, then the sides at its left and right ends."""
    base, left, right = sides.split()
    foot = _value(f"({base}^2 + {left}^2 - {right}^2)/(2*{base}^2)", values)
    is_longest = values[base] >= max(values[left], values[right])
    if not (is_longest if guides == "circles" else -3 < foot < 4):
        # On its longest side, a triangle has its apex above the base and fits the page.
        on_right = values[right] > values[left]
        turned = [right, base, left] if on_right else [left, right, base]
        shape = _triangle(" ".join(turned), "circles" if guides == "circles" else "", values)
        apex, *ends = (shape.triangles[0][i] for i in ((1, 2, 0) if on_right else (0, 1, 2)))
        shape.guides |= _cevians(guides.replace("altitude", ""), apex, ends, left, right, values)
        omitted = "the altitude falls far outside" * ("altitude" in guides)
        shape.remark = "; ".join(filter(None, [shape.remark, omitted]))
        return shape
    heron = f"(4*{base}^2*{left}^2 - ({base}^2 + {left}^2 - {right}^2)^2)/(4*{base}^4)"
    height = _value(heron, values).sqrt()
    width = max(foot, Decimal(1)) - min(foot, Decimal(0))
    drawn = _visible(height / width)
    A, B, C = (0.0, 0.0), (1.0, 0.0), (float(foot), drawn * float(width))
    shape = Shape([(A, B, C)], [Segment(base, A, B), Segment(right, B, C), Segment(left, C, A)])
    shape.remark = _stretch(drawn, height / width)
    shape.guides = _cevians(guides, C, [A, B], left, right, values)
    if guides == "circles" and Decimal(C[1]) > 30 * height:
        shape.remark += "; the circles are left out"
    elif guides == "circles":
        lengths = [_value(f"{side}/{base}", values) for side in (right, left)]
        # The height of the circumcentre is half the cotangent of the angle at the apex.
        centre = _value(f"({left}^2 + {right}^2)/{base}^2 - 1", values) / (4 * height)
        shape.guides = _circles(lengths, foot, height, centre, Decimal(C[1]) / height)
    return shape


def _cevians(
    kinds: str, apex: Spot, ends: list[Spot], left: str, right: str, values: Values
) -> dict[str, list[Spot]]:
    """Lines from the apex to the base between `ends`, which for an altitude must be level."""
    (x0, y0), (x1, y1) = ends

    def to_part(part: float) -> list[Spot]:
        return [apex, (x0 + part * (x1 - x0), y0 + part * (y1 - y0))]

    lines = {
        "altitude": [apex, (apex[0], y0), (min(max(apex[0], x0), x1), y0)],
        "median": to_part(0.5),
        "bisector": to_part(float(_value(f"{left}/({left} + {right})", values))),
    }
    return {kind: line for kind, line in lines.items() if kind in kinds}


def _circles(
    sides: list[Decimal], foot: Decimal, height: Decimal, centre: Decimal, stretch: Decimal
) -> dict[str, list[Spot]]:
    """For the longest side from 0 to 1, with the circumcentre at the height `centre` above it."""
    right, left = sides
    perimeter = 1 + left + right
    inradius = height / perimeter
    angles = [i * math.pi / 1800 for i in range(3601)]

    def circle(x: Decimal, y: Decimal, radius: Decimal) -> list[Spot]:
        wide, tall, level = float(radius), float(radius * stretch), float(y * stretch)
        return [(float(x) + wide * math.cos(a), level + tall * math.sin(a)) for a in angles]

    return {
        "incircle": circle((left + foot) / perimeter, inradius, inradius),
        "circumcircle": circle(Decimal("0.5"), centre, (centre**2 + Decimal("0.25")).sqrt()),
    }


def _leech(values: Values) -> Shape:
    true = [_value("a/b", values), abs(_value("N*a/b", values))]
    if not true[1]:
        raise ValueError("at N = 0 the second triangle is flat")
    up, down = map(_visible, true)
    A, B, C, D = (0.0, 0.0), (1.0, 0.0), (0.0, up), (0.0, -down)
    segments = [("a", C, A), ("Na", A, D), ("b", A, B), ("c", B, C), ("d", D, B)]
    remark = "" if [up, down] == list(map(float, true)) else "not to scale"
    return Shape([(A, B, C), (A, D, B)], [Segment(*s) for s in segments], remark=remark)


def _parts(values: Values, *formulas: str) -> tuple[list[float], str]:
    """Fractions of a side, moved in from its ends if they are too near, and a remark if so."""
    true = [float(_value(formula, values)) for formula in formulas]
    if all(_LEAST_PART < x < 1 - _LEAST_PART for x in true):
        return true, ""
    return [0.08 + 0.84 * x for x in true], "not to scale"


def _tiling(inner: dict[str, Spot], triangles: str, segments: str, remark: str) -> Shape:
    """A tiling of the unit square OSRT. Its triangles and segments are named by their vertices."""
    spots = {"O": (0.0, 0.0), "S": (1.0, 0.0), "R": (1.0, 1.0), "T": (0.0, 1.0)} | inner
    return Shape(
        [(spots[name[0]], spots[name[1]], spots[name[2]]) for name in triangles.split()],
        [Segment(name, spots[name[0]], spots[name[1]]) for name in segments.split()],
        vertices={name: spot for name, spot in spots.items() if name in segments},
        remark=remark,
    )


def _delta(values: Values) -> Shape:
    (X, Y), remark = _parts(values, "X", "Y")
    return _tiling({"P": (1, Y), "Q": (X, 1)}, "OPQ OSP PRQ OQT", "OP OQ PQ", remark)


def _nu(values: Values) -> Shape:
    (X, Y), remark = _parts(values, "X", "Y")
    return _tiling({"P": (X, 0), "Q": (Y, 1)}, "OQT OPQ PRQ PSR", "OQ PQ PR", remark)


def _kappa(values: Values) -> Shape:
    (Y, Qx), remark = _parts(values, "Y", "X/Y")
    return _tiling({"P": (Qx * Y, Y), "Q": (Qx, 1)}, "OQT OSP PSR PRQ", "OP PS PR PQ", remark)


def _chi(values: Values) -> Shape:
    (x, part), remark = _parts(values, "a/(a + b)", "c/(c + d)")
    proportion = _value("(c + d)/(a + b)", values)
    top = _visible(proportion) if proportion > 0.2 else 0.4
    y = part * top
    P, corners = (x, y), [(0.0, 0.0), (1.0, 0.0), (1.0, top), (0.0, top)]
    diagonals = zip(("d_ac", "d_bc", "d_bd", "d_ad"), corners, strict=True)
    sides = [("a", (0, 0), (x, 0)), ("b", (x, 0), (1, 0)), ("c", (0, y), (0, 0))]
    return Shape(
        [(corners[i - 1], corners[i], P) for i in range(4)],
        [
            Segment(*s)
            for s in (*sides, ("d", (0, top), (0, y)), *((n, P, C) for n, C in diagonals))
        ],
        guides={"": [(x, 0), (x, top), (math.nan, math.nan), (0, y), (1, y)]},
        remark=remark or _stretch(top, proportion),
    )


SHAPES: dict[str, Callable[[Values], Shape]] = {
    "congruent": partial(_triangle, "b a h", ""),
    "congruent_60": partial(_triangle, "b c a", ""),
    "congruent_120": partial(_triangle, "b c a", ""),
    "theta_congruent": partial(_triangle, "b c a", ""),
    "t_congruent": partial(_triangle, "b c a", ""),
    "base_altitude": partial(_triangle, "b y z", "altitude"),
    "altitude_base": partial(_triangle, "b y z", "altitude"),
    "circumradius_inradius": partial(_triangle, "a b c", "circles"),
    "bisector_altitude": partial(_triangle, "a b c", "bisector altitude"),
    "median_bisector": partial(_triangle, "a b c", "median bisector"),
    "median_altitude": partial(_triangle, "a b c", "median altitude"),
    "leech": _leech,
    "tiling_delta": _delta,
    "tiling_nu": _nu,
    "tiling_kappa": _kappa,
    "tiling_chi": _chi,
}
"""The figure of each problem that has one, from its parameters and a positive solution."""
