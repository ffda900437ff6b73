"""Elliptic curves from quartics, plane cubics and pairs of quadrics, with maps both ways."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ecrec.curve import Curve
from ecrec.exact import Number, exact
from ecrec.models import reading
from ecrec.models.fields import RationalFunctions
from ecrec.models.model import PLANE_CUBIC, QUADRICS, QUARTIC, Kind, Model
from ecrec.point import Point
from ecrec.problem import Names

__all__ = ["PLANE_CUBIC", "QUADRICS", "QUARTIC", "CurveFormulas", "ModelCurve", "from_model"]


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
    (a, b, c), u, v = construction.cubic, field.symbol("u"), field.symbol("v")
    recovered = model.tidy(construction.backward((u, v)))
    image = construction.forward(model.projective([field.symbol(x) for x in model.unknowns]))
    return CurveFormulas(
        tuple(model.parameters),
        model.unknowns,
        field.text(((u + a) * u + b) * u + c),
        dict(zip(model.unknowns, map(field.text, recovered), strict=True)),
        dict(zip("uv", map(field.text, image or ()), strict=True)),
    )
