"""Polynomials of low degree in a few variables, over any field."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import add
from typing import TypeAlias

from ecrec.models.fields import Element

Powers: TypeAlias = tuple[int, ...]


class Polynomial:
    """A sum of terms, each given as the powers of the variables and a coefficient."""

    def __init__(self, terms: Iterable[tuple[Powers, Element]] = ()) -> None:
        totals: dict[Powers, Element] = {}
        for powers, c in terms:
            totals[powers] = totals[powers] + c if powers in totals else c
        self.terms = {powers: c for powers, c in totals.items() if c}

    @staticmethod
    def term(count: int, coefficient: Element, index: int | None = None) -> "Polynomial":
        """A constant, or a multiple of the variable with that index, among `count` variables."""
        return Polynomial([(tuple(int(i == index) for i in range(count)), coefficient)])

    @property
    def degree(self) -> int:
        return max(map(sum, self.terms), default=0)

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + other.times(-1)

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial(
            (tuple(map(add, left, right)), c * d)
            for left, c in self.terms.items()
            for right, d in other.terms.items()
        )

    def times(self, factor: Element) -> "Polynomial":
        return Polynomial((powers, c * factor) for powers, c in self.terms.items())

    def __call__(self, values: Sequence[Element]) -> Element:
        products = (
            math.prod((x**n for x, n in zip(values, powers, strict=True) if n), start=c)
            for powers, c in self.terms.items()
        )
        return sum(products, values[0] * 0)

    def compose(self, values: Sequence["Polynomial"]) -> "Polynomial":
        """The value at polynomials in as many variables."""
        total = Polynomial()
        for powers, c in self.terms.items():
            factors = (x for x, n in zip(values, powers, strict=True) for _ in range(n))
            total += reduce(Polynomial.__mul__, factors, Polynomial.term(len(values), c))
        return total

    def coefficient(self, index: int, power: int) -> "Polynomial":
        """That of a power of one variable, as a polynomial in the others."""
        return Polynomial(
            (powers[:index] + powers[index + 1 :], c)
            for powers, c in self.terms.items()
            if powers[index] == power
        )
