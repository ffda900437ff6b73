"""Elliptic curves from quartics, plane cubics and pairs of quadrics, with maps both ways."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

from ecrec.curve import Curve
from ecrec.exact import Number, exact
from ecrec.models import reading
from ecrec.models.constructions import Coordinates, Projection, Quartic
from ecrec.models.fields import Element, RationalFunctions
from ecrec.models.model import PLANE_CUBIC, QUADRICS, QUARTIC, Kind, Model
from ecrec.point import Point
from ecrec.problem import Names

__all__ = ["PLANE_CUBIC", "QUADRICS", "QUARTIC", "CurveFormulas", "ModelCurve", "from_model"]

_Steps: TypeAlias = list[tuple[str, Element]]

_SHORT_CURVE = 30
"""Up to this many terms in the curve, its maps are multiplied out. Past it that takes minutes."""


class ModelCurve(Curve):
    """A curve that is isomorphic to a model with a point, which goes to the identity.

    Points of the model are tuples, in the order of its `unknowns`. On an affine model, a point at
    infinity has one more coordinate, which is 0.
    """

    def __init__(self, model: Model) -> None:
        a, b, c = model.construction.cubic
        super().__init__([0, a, 0, b, c])
        self._model, self.unknowns = model, model.unknowns

    def forward(self, point: Sequence[object]) -> Point:
        """The image on this curve of a point of the model."""
        given = [Fraction(exact(x, "a coordinate")) for x in reading.listed(point, "the point")]
        image = self._model.construction.forward(self._model.checked(given))
        return self.identity() if image is None else self.point(*image)

    def backward(self, point: Point) -> tuple[Number, ...]:
        """The point of the model. Projective coordinates are coprime, and the first that is not 0
        is positive; on a quartic that leaves out y, which scales as their square.
        """
        coordinates, model = self._cores([point])[0].coordinates(), self._model
        pair = coordinates and (Fraction(coordinates[0]), Fraction(coordinates[1]))
        image = model.tidy(model.construction.backward(pair))
        if len(image) == model.dimension:
            first = next(x for i, x in enumerate(image) if x and i != model.heavy)
            image = model.divided(image, 1 if first > 0 else -1)
        return tuple(map(exact, image))

    def __reduce__(self) -> tuple[Callable[..., Curve], tuple[object, ...]]:
        return ModelCurve, (self._model,)


@dataclass(frozen=True)
class CurveFormulas:
    """The curve of a model that has parameters, as formulas that `Problem` accepts.

    They are right wherever the curve is not singular. It may be singular at a few parameters where
    the model is not; a `Problem` is then "open" there, unless it finds a small solution.

    Attributes:
        curve: The cubic in u that equals v^2.
        recover: The unknowns in terms of u and v.
        forward: u and v in terms of the unknowns.

    If the curve is long, both maps first assign some of t1, t2, ..., which later formulas use.
    """

    parameters: tuple[str, ...]
    unknowns: tuple[str, ...]
    curve: str
    recover: dict[str, str]
    forward: dict[str, str]

    def __str__(self) -> str:
        lines = [("v^2", self.curve), *self.recover.items(), *self.forward.items()]
        return "\n".join(f"{name} = {text}" for name, text in lines)


def from_model(
    kind: Kind, equations: Sequence[object], point: object, unknowns: Names | None
) -> ModelCurve | CurveFormulas:
    model = Model(kind, equations, point, unknowns)
    field, construction = model.field, model.construction
    if not isinstance(field, RationalFunctions):
        return ModelCurve(model)
    (a, b, c), u = construction.cubic, field.symbol("u")
    is_long = sum(len(x.numer) for x in (a, b, c)) > _SHORT_CURVE
    recover, forward = _maps(model, field, in_stages=is_long)
    return CurveFormulas(
        tuple(model.parameters),
        model.unknowns,
        field.text(((u + a) * u + b) * u + c),
        {name: field.text(x) for name, x in recover},
        {name: field.text(x) for name, x in forward},
    )


def _maps(model: Model, field: RationalFunctions, in_stages: bool) -> tuple[_Steps, _Steps]:
    """The maps from the curve and to it. In stages, each projection's image has its own names."""
    construction, spare = model.construction, iter(model.spare)
    names: Sequence[str] = model.unknowns
    point = model.projective([field.symbol(x) for x in names])
    recover: _Steps = []
    forward: _Steps = []
    constants: _Steps = []

    def named(x: Element) -> Element:
        if len(x.numer) <= 1:
            return x
        constants.append((next(spare), x))
        return field.symbol(constants[-1][0])

    def assign(values: Coordinates) -> None:
        outermost = not recover
        recover[:0] = zip(names, model.tidy(values) if outermost else values, strict=True)

    while in_stages and isinstance(construction, Projection):
        inner = list(islice(spare, 3))
        forward += zip(inner, construction.project(point), strict=True)
        point = [field.symbol(x) for x in inner]
        assign(construction.lift(point))
        construction, names = construction.image, inner
    if in_stages and isinstance(construction, Quartic):
        construction = construction.abbreviated(named)
    assign(construction.backward((field.symbol("u"), field.symbol("v"))))
    forward += zip("uv", construction.forward(point) or (), strict=True)
    return constants + recover, constants + forward
