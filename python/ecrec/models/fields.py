"""Where a model's coefficients lie: the rationals, or the rational functions of parameters."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, Protocol, TypeAlias

from ecrec.exact import Number, exact

Element: TypeAlias = Any
"""A `Fraction`, or an element of one of sympy's fields of fractions."""

_MAX_FACTORED = 20
"""A polynomial with more terms is written as it is, since factoring it may take minutes."""


class Field(Protocol):
    """The fractions of a ring with greatest common divisors."""

    def number(self, x: Number) -> Element: ...

    def symbol(self, name: str) -> Element: ...

    def sample(self, x: Element) -> Fraction:
        """The value of an element of the ring at fixed values of the parameters."""

    def size(self, x: Element) -> tuple[int, ...]:
        """Least for the elements that are best to divide by."""

    def denominator(self, values: Sequence[Element]) -> Element:
        """The least common denominator."""

    def content(self, values: Sequence[Element]) -> Element:
        """What the values, not all 0, must be divided by to be integral and coprime."""


class Rationals:
    def number(self, x: Number) -> Fraction:
        return Fraction(x)

    def symbol(self, name: str) -> Fraction:
        raise ValueError(f"{name} has no value")

    def sample(self, x: Fraction) -> Fraction:
        return x

    def size(self, x: Fraction) -> tuple[int, ...]:
        return abs(x.numerator), x.denominator

    def denominator(self, values: Sequence[Fraction]) -> Fraction:
        return Fraction(math.lcm(*(x.denominator for x in values)))

    def content(self, values: Sequence[Fraction]) -> Fraction:
        return math.gcd(*(x.numerator for x in values)) / self.denominator(values)


class RationalFunctions:
    """Q(parameters, variables). Sympy sees only numbered symbols, and never a user's text."""

    def __init__(self, parameters: Sequence[str], variables: Sequence[str]) -> None:
        try:
            import sympy  # type: ignore[import-untyped]
        except ImportError:
            raise ImportError(
                f"leaving {', '.join(parameters)} as a symbol needs sympy: pip install sympy"
            ) from None
        self.names, self.count = [*parameters, *variables], len(parameters)
        self.field = sympy.field(sympy.symbols(f"s:{len(self.names)}"), sympy.ZZ)[0]

    def number(self, x: Number) -> Element:
        return self.field(int(x.numerator)) / self.field(int(x.denominator))

    def symbol(self, name: str) -> Element:
        return self.field.gens[self.names.index(name)]

    def sample(self, x: Element) -> Fraction:
        values = [101 + 37 * i**2 for i in range(len(self.names))]
        top, bottom = (
            sum(int(c) * math.prod(map(pow, values, powers)) for powers, c in f.terms())
            for f in (x.numer, x.denom)
        )
        return Fraction(top, bottom)

    def size(self, x: Element) -> tuple[int, ...]:
        return max(map(sum, x.numer.monoms())), int(x.numer.l1_norm())

    def denominator(self, values: Sequence[Element]) -> Element:
        return self.field(reduce(lambda f, g: f.lcm(g), (x.denom for x in values)))

    def content(self, values: Sequence[Element]) -> Element:
        top = reduce(lambda f, g: f.gcd(g), (x.numer for x in values if x))
        return self.field(top) / self.denominator(values)

    def text(self, x: Element) -> str:
        """A formula for x, by powers of the variables, with factored coefficients."""
        top, bottom = self._product(x.numer), self._product(x.denom)
        if not bottom:
            return _joined(top)
        return f"{_joined(top, True)}/" + (
            bottom[0] if len(bottom) == 1 else f"({_joined(bottom)})"
        )

    def _product(self, f: Element) -> list[str]:
        """The factors of a polynomial that are free of the variables, then the rest."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
        for powers, c in f.terms():
            own, rest = powers[: self.count], powers[self.count :]
            groups.setdefault(rest, {})[own + (0,) * len(rest)] = c
        parts = {powers: f.ring(groups[powers]) for powers in sorted(groups, reverse=True)}
        if not parts:
            return ["0"]
        common = reduce(lambda g, h: g.gcd(h), parts.values())
        terms = [
            self._factors(part.exquo(common)) + self._powers((0,) * self.count + powers)
            for powers, part in parts.items()
        ]
        return self._factors(common) + _bracketed(terms)

    def _factors(self, f: Element) -> list[str]:
        constant, factors = f.factor_list() if len(f) <= _MAX_FACTORED else (1, [(f, 1)])
        texts = _integer(constant)
        for factor, n in factors:
            terms = [_integer(c) + self._powers(powers) for powers, c in factor.terms()]
            texts.append(_power(_joined(_bracketed(terms), True), n))
        return texts

    def _powers(self, powers: Sequence[int]) -> list[str]:
        return [_power(name, n) for name, n in zip(self.names, powers, strict=True) if n]


def _integer(n: object) -> list[str]:
    return [] if n == 1 else [str(exact(n))]


def _power(base: str, n: int) -> str:
    return base if n == 1 else f"{base}^{n}"


def _joined(factors: list[str], enclosed: bool = False) -> str:
    """The product. Unless it must be `enclosed`, a lone sum loses its brackets."""
    if len(factors) == 1 and factors[0].endswith(")") and not enclosed:
        return factors[0][1:-1]
    text = "*".join(factors) or "1"
    return f"-{text[3:]}" if text.startswith("-1*") else text


def _bracketed(terms: list[list[str]]) -> list[str]:
    """A sum of products, as the factors of a product."""
    if len(terms) == 1:
        return terms[0]
    return [f"({' + '.join(_joined(term, True) for term in terms)})".replace("+ -", "- ")]
