"""Rational functions of one variable k, and formulas evaluated in their field Q(k)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ecrec import _core
from ecrec._core import Task
from ecrec.exact import Number, exact
from ecrec.formula import Steps, Tree, numbered

_VARIABLE = "#k"
"""A name for k that no declaration can hide."""


class Function(NamedTuple):
    """A quotient of integer polynomials, given by their coefficients from the constant term up."""

    top: Sequence[int]
    bottom: Sequence[int] = (1,)

    @property
    def tree(self) -> Tree:
        return ("product", _tree(self.top), ("inverse", _tree(self.bottom)))

    def is_zero(self) -> bool:
        return not any(self.top)

    def at(self, k: Number) -> Number | None:
        """The value, or None at a pole."""
        top, bottom = _value(self.top, k), _value(self.bottom, k)
        return exact(Fraction(top, bottom)) if bottom else None

    def preimages(self, value: Number, task: Task) -> list[Number]:
        """The rational k at which it has this value; none if it is constant."""
        difference: list[Number] = [0] * max(len(self.top), len(self.bottom))
        for i, c in enumerate(self.top):
            difference[i] += c * value.denominator
        for i, c in enumerate(self.bottom):
            difference[i] -= c * value.numerator
        return _core.rational_roots(difference, task)

    def __str__(self) -> str:
        top, bottom = _text(self.top), _text(self.bottom)
        if bottom == "1":
            return top
        top = f"({top})" if " " in top else top
        return f"{top}/({bottom})" if " " in bottom or "*" in bottom else f"{top}/{bottom}"


def in_k(first: Steps, trees: Iterable[Tree], task: Task) -> list[Function] | None:
    """Formulas in k and the names that `first` assigns; None if one is undefined or irrational."""
    steps, outputs = numbered(trees)
    map = _core.Map([_VARIABLE], [("k", ("name", _VARIABLE)), *first, *steps], outputs)
    found = _core.rational_functions(map, task)
    return None if found is None else [Function(tuple(f), tuple(g)) for f, g in found]


def _value(coefficients: Sequence[int], k: Number) -> Number:
    value: Number = 0
    for c in reversed(coefficients):
        value = value * k + c
    return value


def _tree(coefficients: Sequence[int]) -> Tree:
    k = ("name", _VARIABLE)
    terms = [("product", ("number", c), ("power", k, i)) for i, c in enumerate(coefficients) if c]
    return ("sum", *terms)


def _text(coefficients: Sequence[int]) -> str:
    terms = []
    for i, c in reversed(list(enumerate(coefficients))):
        power = f"k^{i}" if i > 1 else "k"
        if c:
            terms.append(str(c) if i == 0 else {1: power, -1: f"-{power}"}.get(c, f"{c}*{power}"))
    return " + ".join(terms).replace("+ -", "- ") or "0"
