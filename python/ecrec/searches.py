"""The searches of sections 7 and 9 of the survey, ready to run at any size.

>>> ecrec.searches.run("euler_bricks").head(5)
>>> ecrec.searches.run("magic_squares", size=30, bound=5)
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ecrec._core import Task
from ecrec.exact import Number, exact
from ecrec.inputs import MAX_ROWS
from ecrec.names import suggestion
from ecrec.options import count, seconds
from ecrec.problem import Problem
from ecrec.problems.magic_configurations import configurations
from ecrec.searching import search

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["describe", "names", "run"]

_MAX_SIZE = math.isqrt(MAX_ROWS)


@dataclass(frozen=True)
class _Search:
    """`find` takes the size, then the bound and the other options of `search`."""

    title: str
    size: int
    bound: int
    find: Callable[..., "pd.DataFrame"]


def _pairs(size: int) -> Iterator[tuple[int, int]]:
    """The coprime 0 < m < n with m + n <= size, by m + n."""
    for total in range(3, size + 1):
        yield from ((m, total - m) for m in range(1, (total + 1) // 2) if math.gcd(m, total) == 1)


def _below_one(size: int) -> list[Fraction]:
    return [Fraction(m, n) for m, n in _pairs(size)]


def _above_one(size: int) -> list[Fraction]:
    return [Fraction(n, m) for m, n in _pairs(size)]


def _either_sign(size: int) -> list[Fraction]:
    return [sign * g for g in _below_one(size) for sign in (1, -1)]


def _positive(size: int) -> list[Fraction]:
    return [x for g in _below_one(size) for x in (g, 1 / g)]


def _coprime(numbers: Sequence[Number]) -> list[int]:
    """The least integers in the same ratios."""
    scale = math.lcm(*(x.denominator for x in numbers))
    integers = [x.numerator * (scale // x.denominator) for x in numbers]
    common = math.gcd(*integers)
    return [n // common for n in integers]


def _smallest_first(hits: "pd.DataFrame", lists: Sequence[Sequence[Number]]) -> "pd.DataFrame":
    """The hits by the size of their lists, without repeats up to order, signs and scale."""
    first: dict[tuple[int, ...], int] = {}
    for position, numbers in enumerate(lists):
        first.setdefault(tuple(sorted(map(abs, _coprime(numbers)), reverse=True)), position)
    return hits.iloc[[first[key] for key in sorted(first)]].reset_index(drop=True)


def _over(
    problem: str, values: Callable[[int], Any], telling: str, **conditions: Any
) -> Callable[..., "pd.DataFrame"]:
    """A plain search, whose hits are told apart and ordered by the `telling` unknowns."""

    def find(size: int, **options: Any) -> "pd.DataFrame":
        hits = search(problem, values(size), **conditions, **options)
        return _smallest_first(hits, hits[telling.split()].to_numpy().tolist())

    return find


def _staged(budget: float | None = None, **options: Any) -> Callable[..., "pd.DataFrame"]:
    """`search` with these options, under one budget for all its calls."""
    clock = Task(seconds(budget, "budget"))
    return lambda *arguments, **conditions: search(
        *arguments, budget=max(clock.remaining, 0), **options | conditions
    )


def _with_totals(hits: "pd.DataFrame", stages: Sequence["pd.DataFrame"]) -> "pd.DataFrame":
    hits.attrs = {
        "values": sum(stage.attrs["values"] for stage in stages),
        "points": sum(stage.attrs["points"] for stage in stages),
        "incomplete": [gap for stage in stages for gap in stage.attrs["incomplete"]],
    }
    return hits


def _edge_family(size: int, **options: Any) -> "pd.DataFrame":
    """The family has a perfect cuboid at f only if w = f^2 is on one quartic, whatever the size."""
    quartic = Problem(
        "edge_cuboid_quartic",
        parameters="",
        unknowns="w t",
        equations="t^2 = w^4 - 68*w^3 - 122*w^2 - 68*w + 1",
        nonzero="w",
        curve="u^3 - 8*u^2 + 20*u",
        recover={"w": "(17*u + 2*v)/(u - 80)", "t": "w^2 - 34*w + 1 - 8*u"},
    )
    return search(quartic, [()], square="w", **options)


def _leech_first(size: int, **options: Any) -> "pd.DataFrame":
    """For a brick X, Y, Z, the W = T^2 that exceed X^2, Y^2 and Z^2 by squares are the values of
    u at twice the points of a curve. Its coefficients are large, so only bricks from |k| <= 1 are
    taken, and of those only the ones whose edges are below size^4.
    """
    turns = [("E", "X", "Y", "Z"), ("F", "Y", "Z", "X"), ("G", "Z", "X", "Y")]
    roots = {
        root: f"((u - {i}^2)^2 - ({i}^2 - {j}^2)*({i}^2 - {k}^2))/(2*v)" for root, i, j, k in turns
    }
    excesses = Problem(
        "leech_first",
        parameters="X Y Z",
        unknowns="W E F G",
        equations=["W = X^2 + E^2", "W = Y^2 + F^2", "W = Z^2 + G^2"],
        curve="(u - X^2)*(u - Y^2)*(u - Z^2)",
        recover={**roots, "W": "X^2 + E^2"},
        absolute="E F G",
    )
    stage = _staged(**options)
    bricks = stage("euler_brick", _above_one(size), bound=1)
    edges = {tuple(sorted(row)) for row in bricks[["L", "B", "H"]].to_numpy().tolist()}
    hits = stage(excesses, sorted(x for x in edges if x[-1] < size**4), square="W")
    return _with_totals(hits, [bricks, hits])


def _chi_pairs(size: int) -> list[tuple[Fraction, Fraction]]:
    values = _below_one(size)
    return [(e, f) for i, f in enumerate(values) for e in values[:i]]


def _chi_near_misses(size: int, **options: Any) -> "pd.DataFrame":
    hits = search("tiling_chi", _chi_pairs(size), **options)
    sides = hits[["a", "b", "c", "d"]].to_numpy().tolist()
    hits.insert(2, "miss", [abs(a + b - c - d) / (c + d) for a, b, c, d in sides])
    return _smallest_first(hits, sides).sort_values("miss", kind="stable", ignore_index=True)


def _magic_squares(size: int, **options: Any) -> "pd.DataFrame":
    import pandas as pd

    # Up to signs, every progression of three squares comes from one g with |g| < sqrt(2) - 1.
    progressions = [g for g in _either_sign(size) if (abs(g) + 1) ** 2 < 2]
    stage, parts = _staged(**options), []
    for number, (problem, _, others) in enumerate(configurations(), 1):
        hits = stage(problem, progressions if number > 1 else _below_one(size), any_square=others)
        hits.insert(0, "configuration", number)
        for gap in hits.attrs["incomplete"]:
            gap["configuration"] = number
        parts.append(hits.drop(columns=list(problem.unknowns)))
    return _with_totals(pd.concat(parts, ignore_index=True), parts)


def _multigrades(size: int, **options: Any) -> "pd.DataFrame":
    values = [(n, sign * m) for m, n in _pairs(size) for sign in (1, -1)]
    hits = search("multigrade", values, **options)
    lists = [_multigrade(*row) for row in hits[["A", "B", "C", "D", "E"]].to_numpy().tolist()]
    hits.insert(2, "left", [left for left, _ in lists])
    hits.insert(3, "right", [right for _, right in lists])
    hits = hits.iloc[[i for i, (left, right) in enumerate(lists) if left != right]]
    return _smallest_first(hits, [left + right for left, right in lists if left != right])


def _multigrade(*unknowns: Number) -> list[tuple[Number, ...]]:
    """The lists t + (A, B, -C, -D, -E) and t - (A, B, -C, -D, -E), as coprime integers from 0."""
    offsets = [x if i < 2 else -x for i, x in enumerate(unknowns)]
    t = max(max(offsets), -min(offsets))
    numbers = list(map(exact, _coprime([t + sign * x for sign in (1, -1) for x in offsets])))
    return sorted(tuple(sorted(one)) for one in (numbers[:5], numbers[5:]))


_SEARCHES = {
    "euler_bricks": _Search(
        "Boxes with integer edges and face diagonals",
        20, 1, _over("euler_brick", _above_one, "L B H"),
    ),
    "face_cuboids": _Search(
        "Boxes with one face diagonal free", 45, 1, _over("face_cuboid", _above_one, "L B H")
    ),
    "edge_cuboids": _Search(
        "Boxes with one edge free",
        20, 2, _over("edge_cuboid", _above_one, "L B d_LH d_BH", positive=True),
    ),
    "perfect_euler_bricks": _Search(
        "Euler bricks with an integer space diagonal",
        30, 10, _over("euler_brick", _above_one, "L B H", square="L^2 + B^2 + H^2"),
    ),
    "perfect_face_cuboids": _Search(
        "Face cuboids whose last diagonal is an integer",
        30, 10, _over("face_cuboid", _above_one, "L B H", square="B^2 + H^2"),
    ),
    "perfect_edge_cuboids": _Search(
        "Edge cuboids whose last edge is rational",
        30, 10, _over("edge_cuboid", _above_one, "L B d_LH d_BH", square="H2"),
    ),
    "perfect_edge_family": _Search(
        "Perfect cuboids in the survey's family of edge cuboids", 3, 1000, _edge_family
    ),
    "leech_first": _Search(
        "Euler bricks and a square that exceeds each edge's by a square", 11, 10, _leech_first
    ),
    "leech_second": _Search(
        "Euler bricks and a square that exceeds each face diagonal's by a square",
        20, 1, _over("leech_cuboid", _above_one, "X Y Z T"),
    ),
    "delta_tilings": _Search(
        "Squares cut into four rational triangles: delta",
        16, 2, _over("tiling_delta", _below_one, "X Y OP OQ", positive=True),
    ),
    "nu_tilings": _Search(
        "Squares cut into four rational triangles: nu",
        18, 2, _over("tiling_nu", _either_sign, "X Y OQ PQ PR", positive=True),
    ),
    "kappa_tilings": _Search(
        "Squares cut into four rational triangles: kappa",
        16, 2, _over("tiling_kappa", _below_one, "X Y OP PS PR", positive=True),
    ),
    "chi_tilings": _Search(
        "Squares cut into four rational triangles: chi",
        11, 10, _over("tiling_chi", _chi_pairs, "a b c d", zero="a + b = c + d"),
    ),
    "chi_near_misses": _Search(
        "Rectangles with a chi tiling, by |(a + b)/(c + d) - 1|", 9, 2, _chi_near_misses
    ),
    "magic_squares": _Search(
        "Magic squares with seven or more square entries", 11, 2, _magic_squares
    ),
    "equal_cube_sums": _Search(
        "A^3 + B^3 = C^3 + D^3", 12, 2, _over("equal_cube_sums", _positive, "A B C D")
    ),
    "equal_fourth_power_sums": _Search(
        "A^4 + B^4 = C^4 + D^4", 6, 2, _over("equal_fourth_power_sums", _above_one, "A B C D")
    ),
    "multigrades": _Search(
        "Two lists of five with equal sums of powers up to the fourth", 12, 2, _multigrades
    ),
}  # fmt: skip


def names() -> list[str]:
    """The names of the searches."""
    return list(_SEARCHES)


def _get(name: str) -> _Search:
    if name not in _SEARCHES:
        hint = suggestion(str(name), _SEARCHES) or "; `ecrec search --list` shows them all"
        raise ValueError(f"there is no search named {name!r}{hint}")
    return _SEARCHES[name]


def describe(name: str) -> str:
    """What a search looks for, with its default size and bound."""
    found = _get(name)
    return f"{found.title} (size {found.size}, bound {found.bound})"


def run(
    name: str, /, size: int | None = None, bound: int | None = None, **options: Any
) -> "pd.DataFrame":
    """The hits of a search, as `ecrec.search` gives them, but smallest first and without repeats.

    Its parameters are the fractions m/n with |m| + n <= `size`, one for each distinct problem. The
    defaults for `size` and `bound` reach what the survey reports. The `options` are `budget`,
    `timeout`, `method`, `records`, `threads` and `max_digits`.
    """
    found = _get(name)
    size = found.size if size is None else count(size, "size", 3, _MAX_SIZE)
    return found.find(size, bound=found.bound if bound is None else bound, **options)
