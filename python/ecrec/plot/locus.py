"""The real points of a curve, in decimal arithmetic of any range.

A place on a component is a number t from -1 to 1, in proportion to the elliptic logarithm, so that
the multiples of a point are spread evenly in t. It is 0 at the left end, and positive on the upper
half. At 1 the egg has its right end, and the branch reaches infinity.
"""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, getcontext, localcontext
from fractions import Fraction
from typing import NamedTuple

from ecrec._core import LimitError
from ecrec.curve import Curve
from ecrec.exact import Number, digits
from ecrec.point import Point

MAX_COEFFICIENT_DIGITS = 1000

_LANDEN_DIGITS = 130
"""Enough to tell apart the ends of the shortest arc that is sought."""


class Place(NamedTuple):
    on_egg: bool
    t: float


def precision(places: int = 30) -> Context:
    return Context(places, Emin=MIN_EMIN, Emax=MAX_EMAX)


def real(number: Number) -> Decimal:
    """`number` to the current precision, without converting all the digits of a long one."""

    def leading(n: int) -> Decimal:
        dropped = max(n.bit_length() - 4 * getcontext().prec, 0)
        return Decimal(n >> dropped) * Decimal(2) ** dropped

    return leading(number.numerator) / leading(number.denominator)


def place_of(point: Point) -> Place:
    position = point.curve._core.position(point._core)
    if point.on_egg():
        return Place(True, 2 * position if position <= 0.5 else 2 * position - 2)
    return Place(False, 2 * position - 1)


def tangent(t: float) -> Decimal:
    """The coordinate tan(pi |t| / 2), in which a place can be refined without limit."""
    return Decimal(math.tan(math.pi * abs(t) / 2))


class Locus:
    """The curve as v^2 = (x - e1)(x - e2)(x - e3), where v = y + (a1 x + a3)/2.

    Attributes:
        roots: The real ones, increasing. With three, the egg lies between the first two.
        span: The distance from the last of them to the farthest other root.
        context: A precision at which roots and formulas survive cancellation.
    """

    def __init__(self, curve: Curve) -> None:
        if max(map(digits, curve.ainvs)) > MAX_COEFFICIENT_DIGITS:
            raise LimitError(
                f"a curve can be drawn if its coefficients have up to {MAX_COEFFICIENT_DIGITS:,} "
                "digits"
            )
        self.curve = curve
        self.context = precision(100 + 4 * max(map(digits, curve.c_invariants)))
        with localcontext(self.context):
            c4, c6 = map(real, curve.c_invariants)
            centre = real(Fraction(curve.b_invariants[0]) / -12)
            p = -c4 / 48
            root = _lone_root(p, -c6 / 864)
            # The other two roots are -root/2 +- half, or +- i half.
            slope = 3 * root * root + p
            half = abs(real(curve.discriminant)).sqrt() / (8 * slope)
            self._middle, self._half = centre - root / 2, half
            if curve.discriminant > 0:
                self.roots = sorted([centre + root, self._middle - half, self._middle + half])
                e1, e2, e3 = self.roots
                self.span = e3 - e1
                self._means = _means((self.span.sqrt() + (e3 - e2).sqrt()) / 2, e3 - e1, e3 - e2)
            else:
                self.roots, self.span = [centre + root], slope.sqrt()
                self._means = _means(((self.span + 3 * root / 2) / 2).sqrt(), self.span, self.span)

    @property
    def components(self) -> list[bool]:
        """For each, whether it is the egg."""
        return [True, False] if len(self.roots) == 3 else [False]

    def x(self, on_egg: bool, tangent: Decimal) -> Decimal:
        """The x at the place with that `tangent`.

        Landen's step w -> w (w + b^2)/(w + a^2) leads from the curve w (w + a^2)(w + b^2) of the
        next pair of means to that of the pair before. In the limit a = b, and w = (a tangent)^2.
        """
        with localcontext(precision(_LANDEN_DIGITS)):
            w = self._means[-1][0] * tangent * tangent
            for a2, b2 in self._means[:0:-1]:
                w = w * (w + b2) / (w + a2)
        with localcontext(self.context):
            a2, b2 = self._means[0]
            w = w * (w + b2) / (w + a2)
            if not on_egg:
                return self.roots[-1] + w
            # Adding the point (e2, 0) carries the branch onto the egg.
            e1, e2, e3 = self.roots
            return e1 + (e2 - e1) * w / (w + (e3 - e2))

    def v(self, x: Decimal) -> Decimal:
        """The v >= 0 above an x of the curve, to the current precision."""
        with localcontext(self.context):
            factors = [x - root for root in self.roots]
            if len(factors) == 1:
                factors.append((x - self._middle) ** 2 + self._half**2)
        return abs(math.prod(factors, start=Decimal(1))).sqrt()

    def coordinates(self, place: Place) -> tuple[Decimal, Decimal, Decimal]:
        """x, y and v, to the current precision."""
        x = self.x(place.on_egg, tangent(place.t))
        v = self.v(x).copy_sign(Decimal(math.sin(math.pi * place.t)))
        a1, _, a3, *_ = self.curve.ainvs
        return +x, v - (real(a1) * x + real(a3)) / 2, v


def _lone_root(p: Decimal, q: Decimal) -> Decimal:
    """The real root of t^3 + p t + q that is farthest from the others, by Newton from outside."""
    if not q:
        return max(-p, Decimal(0)).sqrt()
    t = (2 * abs(p).sqrt() + 2 * Decimal(10) ** (q.adjusted() // 3 + 1)).copy_sign(-q)
    while abs(nearer := (2 * t**3 - q) / (3 * t * t + p)) < abs(t):
        t = nearer
    return t


def _means(a: Decimal, first: Decimal, second: Decimal) -> list[tuple[Decimal, Decimal]]:
    """The squares of the arithmetic-geometric means from a, and b with b^4 = first * second."""
    means = [(a * a, (first * second).sqrt())]
    with localcontext(precision(_LANDEN_DIGITS)):
        b = (+means[0][1]).sqrt()
        while abs(a - b) > a.scaleb(-20):
            a, b = (a + b) / 2, (a * b).sqrt()
            means.append((a * a, b * b))
    return means
