"""From a curve of genus 1 with a point to v^2 = u^3 + a u^2 + b u + c, over any field.

Projection from the point takes two quadrics to a plane cubic, and a plane cubic to a quartic. Each
map is an isomorphism, is defined at every point, and sends the given point to the next given point
and finally to the identity.

If the forms have coefficients in a ring, so has the result, and each of its reductions that is an
elliptic curve is the result for the reduced forms. So formulas in a parameter are right wherever
their curve is not singular. That is why no common factor is ever taken out of a curve.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from typing import Protocol, TypeAlias

from ecrec.models.fields import Element, Field
from ecrec.models.polynomial import Polynomial

Coordinates: TypeAlias = Sequence[Element]
CurvePoint: TypeAlias = tuple[Element, Element] | None
"""(u, v), or None for the identity."""


class Singular(ValueError):
    """The model is not a smooth curve of genus 1."""


class Construction(Protocol):
    cubic: tuple[Element, Element, Element]

    def forward(self, point: Coordinates) -> CurvePoint: ...

    def backward(self, point: CurvePoint) -> Coordinates: ...


class _Chart:
    """Coordinates (y, t) for the point y + t P, where y lacks one coordinate. P is (0, 1)."""

    def __init__(self, field: Field, point: Coordinates) -> None:
        if not any(point):
            raise Singular
        self.one, self.scale = field.number(1), field.content(point)
        self.centre = [x / self.scale for x in point]
        choices = (i for i, x in enumerate(self.centre) if x)
        self.pivot = min(choices, key=lambda i: field.size(self.centre[i]))

    def forward(self, point: Coordinates) -> tuple[Coordinates, Element]:
        t = point[self.pivot] / self.centre[self.pivot]
        y = [x - t * p for x, p in zip(point, self.centre, strict=True)]
        return y[: self.pivot] + y[self.pivot + 1 :], t

    def backward(self, y: Coordinates, t: Element) -> Coordinates:
        padded = [*y[: self.pivot], 0, *y[self.pivot :]]
        return [t * p + x for x, p in zip(padded, self.centre, strict=True)]

    def expand(self, form: Polynomial, degree: int) -> list[Polynomial]:
        """The forms F0, F1, ... in y of degree 0, 1, ... with F = F0 t^degree + ... ."""
        count = len(self.centre)
        y = [Polynomial.term(count, self.one, i) for i in range(count - 1)]
        y.insert(self.pivot, Polynomial())
        along = [Polynomial.term(count, p, count - 1) for p in self.centre]
        moved = form.compose([x + p for x, p in zip(y, along, strict=True)])
        return [moved.coefficient(count - 1, degree - n) for n in range(degree + 1)]


def _discriminant(r: Element, s: Element, t: Element) -> Element:
    """That of u^3 + r u^2 + s u + t."""
    return r**2 * s**2 - 4 * s**3 - 4 * r**3 * t + 18 * r * s * t - 27 * t**2


class Quartic:
    """W^2 = g(X, Z), with points (X, Z, W).

    The chart takes the given point to infinity, where y^2 = q^2 x^4 + b x^3 + c x^2 + d x + e has
    y/x^2 = q. Then u = 2q (y + q x^2) + b x has its only pole there, and makes the equation a
    quadratic A x^2 + 2B x + C = 0 of discriminant 16 q^2 v^2. The formulas hold for q = 0 too.
    """

    def __init__(self, field: Field, g: Polynomial, point: Coordinates) -> None:
        self.chart = chart = _Chart(field, point[:2])
        self.q = point[2] / chart.scale**2
        self.coefficients = a, b, c, d, e = [form([chart.one]) for form in chart.expand(g, 4)]
        self.cubic = c, b * d - 4 * a * e, a * d**2 + b**2 * e - 4 * a * c * e
        if not (_discriminant(*map(field.sample, self.cubic)) or _discriminant(*self.cubic)):
            raise Singular

    def abbreviated(self, name: Callable[[Element], Element]) -> "Quartic":
        """The same maps, with `name(x)` in place of each constant x that they use."""
        short = copy(self)
        short.chart = copy(self.chart)
        short.chart.centre = list(map(name, self.chart.centre))
        short.q, *short.coefficients = map(name, [self.q, *self.coefficients])
        return short

    def forward(self, point: Coordinates) -> CurvePoint:
        q, (_, b, c, d, _) = self.q, self.coefficients
        (z,), t = self.chart.forward(point[:2])
        if z:
            x, lift = t / z, (point[2] + q * t**2) / z**2
            u = 2 * q * lift + b * x
            return u, 2 * q * (u + c) * x + q * d + b * lift
        if point[2] == q * t**2:
            return None
        u = b**2 / (4 * q**2) - c
        return u, -b * u / (2 * q) - q * d

    def backward(self, point: CurvePoint) -> Coordinates:
        q, (a, b, c, d, e), chart = self.q, self.coefficients, self.chart
        if point is None:
            return [*chart.centre, q]
        u, v = point
        A, B, C = 4 * a * (u + c) - b**2, b * u + 2 * a * d, 4 * a * e - u**2
        if A:
            x = (2 * q * v - B) / A
            lift = (2 * q * u * (u + c) + q * b * d - b * v) / A
        elif 2 * q * v + B:
            x = -C / (2 * B)
            lift = (u - b * x) / (2 * q)
        else:
            return [*chart.centre, -q]
        return [*chart.backward([chart.one], x), lift - q * x**2]


class Projection(ABC):
    """A model that is projected from its given point onto a simpler one, its `image`."""

    chart: _Chart
    image: Construction
    cubic: tuple[Element, Element, Element]

    @abstractmethod
    def project(self, point: Coordinates) -> Coordinates:
        """The three coordinates on the image; all 0 for the given point."""

    @abstractmethod
    def lift(self, point: Coordinates) -> Coordinates:
        """The inverse of `project`."""

    def forward(self, point: Coordinates) -> CurvePoint:
        projected = self.project(point)
        return self.image.forward(projected) if any(projected) else None

    def backward(self, point: CurvePoint) -> Coordinates:
        return self.chart.centre if point is None else self.lift(self.image.backward(point))


class PlaneCubic(Projection):
    """In the chart the cubic is L t^2 + Q t + C, and W = 2 L t + Q has W^2 = Q^2 - 4 L C.

    The given point goes to the tangent L = 0, with W = -Q. That is 0 just when it is a flex.
    """

    def __init__(self, field: Field, form: Polynomial, point: Coordinates) -> None:
        self.chart = _Chart(field, point)
        _, L, Q, C = self.chart.expand(form, 3)
        self.forms, (zero, one) = (L, Q, C), map(field.number, (0, 1))
        tangent = [L([zero, one]), -L([one, zero])]
        self.image = Quartic(field, Q * Q - (L * C).times(4), [*tangent, -Q(tangent)])
        self.cubic = self.image.cubic

    def project(self, point: Coordinates) -> Coordinates:
        (y, t), (L, Q, _) = self.chart.forward(point), self.forms
        return [*y, 2 * L(y) * t + Q(y)]

    def lift(self, point: Coordinates) -> Coordinates:
        *y, W = point
        L, Q, C = (form(y) for form in self.forms)
        return self.chart.backward(y, (W - Q) / (2 * L) if L else -C / Q)


class Quadrics(Projection):
    """In the chart the quadrics are L t + Q and M t + R, which meet above the cubic L R = M Q.

    The given point goes to its tangent, L = M = 0.
    """

    def __init__(self, field: Field, forms: Sequence[Polynomial], point: Coordinates) -> None:
        self.chart = _Chart(field, point)
        (_, L, Q), (_, M, R) = (self.chart.expand(form, 2) for form in forms)
        self.forms = (L, Q), (M, R)
        axes = [[field.number(int(i == j)) for j in range(3)] for i in range(3)]
        pairs = [(axes[i - 2], axes[i - 1]) for i in range(3)]
        tangent = [L(x) * M(y) - L(y) * M(x) for x, y in pairs]
        self.image = PlaneCubic(field, L * R - M * Q, tangent)
        self.cubic = self.image.cubic

    def project(self, point: Coordinates) -> Coordinates:
        return self.chart.forward(point)[0]

    def lift(self, point: Coordinates) -> Coordinates:
        linear, quadratic = next(pair for pair in self.forms if pair[0](point))
        return self.chart.backward(point, -quadratic(point) / linear(point))
