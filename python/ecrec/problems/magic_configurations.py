"""The 16 ways to ask for six square entries in a 3 by 3 magic square, each with its curve.

The entry a + i b + j c has the place (i, j) in a 3 by 3 grid. Six places that have no three in a
line are those of `magic_square`, up to symmetry. In the other 15 configurations three entries on
a line are squares in arithmetic progression, R0^2, R1^2, R2^2, whose ratios g fixes. One degree
of freedom e is left, and each other entry is R^2 + m e, where R^2 is on the line and m is 1, -1,
2 or -2. With M = m1 m2 m3 and u = M e, the three that must be squares give the curve

    v^2 = (u + R^2 M/m1) (u + R'^2 M/m2) (u + R''^2 M/m3).

They are all squares exactly on the coset P0 + 2E(Q), where P0 has u = 0. So the map sends a
point Q to the square roots at P0 + 2Q, which are rational functions of Q.
"""

import itertools
import math
from functools import cache
from typing import NamedTuple, TypeAlias

from ecrec.problem import Case, Problem
from ecrec.problems import get

_Place: TypeAlias = tuple[int, int]

# Each entry's root, row by row.
_PLACES: dict[str, _Place] = {
    "p": (1, 0), "y": (-1, -1), "r": (0, 1),
    "w": (-1, 1), "t": (0, 0), "z": (1, -1),
    "s": (0, -1), "x": (1, 1), "q": (-1, 0),
}  # fmt: skip
_CHOICES = (
    "pyrsxq", "pyrtsx", "pyrwtz", "pyrwts", "pyrtzx", "pyrtzs", "pyrwzs", "pyrwzx",
    "pyrwsq", "pyrzsx", "pyrtsq", "pywtzx", "yrtzsx", "pywzxq", "pytzsx", "prtzsx",
)  # fmt: skip
# The steps between two places, up to sign and multiples.
_STEPS = ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (1, -2), (2, 1), (2, -1))


class Configuration(NamedTuple):
    """A problem with the derived a, b, c, and its entries as formulas in them."""

    problem: Problem
    squares: list[str]
    others: list[str]


@cache
def configurations() -> list[Configuration]:
    """The survey's configuration, then the other 15."""
    problems = [get("magic_square"), *(_problem(n, x) for n, x in enumerate(_CHOICES[1:], 2))]
    return [
        Configuration(
            problem,
            [_entry(root) for root in roots],
            [_entry(root) for root in _PLACES if root not in roots],
        )
        for problem, roots in zip(problems, _CHOICES, strict=True)
    ]


def _combination(*terms: tuple[int, str]) -> str:
    factors = {1: "", -1: "-"}
    parts = (factors.get(n, f"{n}*") + text for n, text in terms if n)
    return " + ".join(parts).replace("+ -", "- ")


def _entry(root: str) -> str:
    i, j = _PLACES[root]
    return _combination((1, "a"), (i, "b"), (j, "c"))


class _Line:
    """Three chosen entries in progression, and every place as seen from them."""

    def __init__(self, roots: str) -> None:
        names = {_PLACES[root]: root for root in roots}
        # A line through the square's centre is preferred, as its g tends to be the simplest.
        self.centre, self.step = (i, j), (di, dj) = next(
            ((i, j), (di, dj))
            for (i, j), (di, dj) in itertools.product(sorted(names, key=any), _STEPS[:4])
            if {(i - di, j - dj), (i + di, j + dj)} <= names.keys()
        )
        self.roots = [names[i + n * di, j + n * dj] for n in (-1, 0, 1)]

    def split(self, step: _Place) -> tuple[int, int]:
        """(n, m) if that step changes an entry by n d + m e, where d is the line's difference."""
        (i, j), (di, dj) = step, self.step
        return (i, j - dj * i) if di else (j, i)

    def locate(self, place: _Place) -> tuple[int, int]:
        """(n, m) if the entry there is the line's n-th plus m e."""
        n, m = self.split((place[0] - self.centre[0], place[1] - self.centre[1]))
        return n + 1, m


def _problem(number: int, roots: str) -> Problem:
    line = _Line(roots)
    low, middle, high = line.roots
    rest = {root: line.locate(_PLACES[root]) for root in roots if root not in line.roots}
    excess = {
        root: f"({root}^2 - {line.roots[n]}^2)" + ("" if m == 1 else f"/({m})")
        for root, (n, m) in rest.items()
    }
    d, (e, *alike) = f"({high}^2 - {middle}^2)", excess.values()

    def change(step: _Place) -> str:
        return _combination(*zip(line.split(step), (d, e), strict=True))

    n, m = line.locate((0, 0))
    product = math.prod(m for _, m in rest.values())
    shifts = {f"K{root}": f"{product // m}*R{n}^2" for root, (n, m) in rest.items()}
    return Problem(
        f"magic_configuration_{number}",
        section="9.3",
        title=f"Magic squares in which {', '.join(map(_entry, roots))} are squares",
        parameters="g",
        unknowns=list(roots),
        integral=True,
        constants={
            "R0": "den(g)^2*(1 - 2*g - g^2)",
            "R1": "den(g)^2*(1 + g^2)",
            "R2": "den(g)^2*(1 + 2*g - g^2)",
            **shifts,
        },
        equations=[
            f"{low}^2 + {high}^2 = 2*{middle}^2",
            *(f"{e} = {other}" for other in alike),
            f"R1^2*{low}^2 = R0^2*{middle}^2",
        ],
        nonzero=map(change, _STEPS),
        curve="*".join(f"(u + {shift})" for shift in shifts),
        recover={low: "R0", middle: "R1", high: "R2"} | _roots_on_coset(rest),
        absolute=list(roots),
        derived={
            "a": _combination((1, f"{line.roots[n]}^2"), (m, e)),
            "b": change((1, 0)),
            "c": change((0, 1)),
        },
        cases=[Case("g*(g^2 - 1) = 0", "Two entries would be equal.")],
    )


def _roots_on_coset(rest: dict[str, tuple[int, int]]) -> dict[str, str]:
    """The square roots of the entries R^2 + m e at P0 + 2Q, where Q = (u, v).

    At 2Q each u + K is a square, S^2. The line through P0 and 2Q meets the curve again, and the
    product of u + K over these three points is the square of the line's value at u = -K.
    """
    first = next(iter(rest))
    turns = [(root, *(other for other in rest if other != root)) for root in rest]
    level = {root: f"R{n}" for root, (n, _) in rest.items()}
    at_origin = "*".join(f"({m}*{level[root]})" for root, (_, m) in rest.items())
    return {
        **{f"S{i}": f"((u + K{i})^2 - (K{i} - K{j})*(K{i} - K{k}))/(2*v)" for i, j, k in turns},
        "slope": f"({'*'.join(f'S{i}' for i in rest)} - {at_origin})/(S{first}^2 - K{first})",
        **{i: f"({rest[i][1]}*{level[j]}*{level[k]} - slope*{level[i]})/S{i}" for i, j, k in turns},
    }
