"""A model in its user's coordinates: affine or projective, and in any order."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, islice
from operator import mul

from ecrec._core import LimitError
from ecrec.formula import Tree, parse
from ecrec.models import reading
from ecrec.models.constructions import (
    Construction,
    Coordinates,
    CurvePoint,
    PlaneCubic,
    Quadrics,
    Quartic,
    Singular,
)
from ecrec.models.fields import Element, Field, RationalFunctions, Rationals
from ecrec.models.polynomial import Polynomial
from ecrec.problem import Names, as_names


@dataclass(frozen=True)
class Kind:
    name: str
    degree: int
    coordinates: str
    """The usual names of the projective coordinates. An affine model lacks the last."""
    trouble: str


QUARTIC = Kind("quartic", 4, "xyz", "has a repeated root, or a degree below 3")
PLANE_CUBIC = Kind("plane cubic", 3, "xyz", "is singular or reducible")
QUADRICS = Kind("pair of quadrics", 2, "xyzw", "meets in a singular or reducible locus")


class Model:
    """Equations with a point, and their isomorphism with a Weierstrass curve.

    Points are kept in projective coordinates. On a quartic one of them has the weight 2.
    """

    def __init__(
        self, kind: Kind, sources: Sequence[object], point: object, unknowns: Names | None
    ) -> None:
        given = [reading.scalar(x, "a coordinate") for x in reading.listed(point, "the point")]
        self.kind, self.dimension = kind, len(kind.coordinates)
        self.unknowns = _unknowns(kind, sources, len(given), unknowns)
        self.affine = len(self.unknowns) < self.dimension
        trees = [self._equation(source) for source in sources]
        if clashes := set(reading.names_in(given)) & set(self.unknowns):
            raise ValueError(f"the point may not use the unknown {min(clashes)}")
        self.parameters = self._parameters(trees, given)
        self.field: Field = Rationals()
        taken = {*self.parameters, *self.unknowns}
        self.spare = list(islice((x for i in count(1) if (x := f"t{i}") not in taken), 14))
        """Names for the coordinates on two further models, and for the constants of the last."""
        if self.parameters:
            self.field = RationalFunctions(self.parameters, ["u", "v", *self.unknowns, *self.spare])
        equations = [reading.polynomial(tree, self.field, self.unknowns) for tree in trees]
        self.heavy = _squared_unknown(equations[0], self.unknowns) if kind is QUARTIC else None
        self.weights = [2 if i == self.heavy else 1 for i in range(self.dimension)]
        self.forms = [self._homogeneous(equation) for equation in equations]
        values = [reading.polynomial(tree, self.field, []).terms for tree in given]
        base = self.checked([terms.get((), self.field.number(0)) for terms in values])
        try:
            self.construction = self._construct(base)
        except Singular:
            raise ValueError(
                f"the {kind.name} {kind.trouble}, so it is no elliptic curve"
            ) from None

    def _equation(self, source: object) -> Tree:
        variables: list[Tree] = [("name", name) for name in self.unknowns]
        variables += [("number", 1)] * self.affine
        if reading.is_text(source):
            formula = parse(reading.text(source), ["="])
            bare = formula.relation is None and self.unknowns[1] not in formula.names
            tree = formula.tree
        else:
            bare = True
            light = variables[::2] if self.kind is QUARTIC else variables
            tree = reading.form(source, light, self.kind.degree)
        if bare and self.kind is QUARTIC:
            return ("sum", ("power", variables[1], 2), ("negative", tree))
        return tree

    def _parameters(self, equations: list[Tree], point: list[Tree]) -> list[str]:
        names = reading.names_in([*equations, *point])
        if missing := [name for name in self.unknowns if name not in names]:
            raise ValueError(f"{missing[0]} is in no equation; name the unknowns with unknowns=")
        parameters = [name for name in names if name not in self.unknowns]
        if len(parameters) > reading.MAX_PARAMETERS:
            raise LimitError(f"a model may have {reading.MAX_PARAMETERS} parameters")
        if parameters and {"u", "v"} & set(names):
            raise ValueError("the names u and v are kept for the curve's coordinates")
        return parameters

    def _homogeneous(self, equation: Polynomial) -> Polynomial:
        """The form of an equation, with integral coefficients."""
        degree, names = self.kind.degree, ", ".join(self.unknowns)
        degrees = {powers: sum(map(mul, powers, self.weights)) for powers in equation.terms}
        if max(degrees.values(), default=0) != degree:
            raise ValueError(f"an equation of a {self.kind.name} needs degree {degree} in {names}")
        if not self.affine and min(degrees.values()) != degree:
            raise ValueError(f"an equation is not homogeneous in {names}")
        form = Polynomial(
            (powers + (degree - degrees[powers],) * self.affine, c)
            for powers, c in equation.terms.items()
        )
        return form.times(self.field.denominator(list(form.terms.values())))

    def _construct(self, base: Coordinates) -> Construction:
        if self.heavy is not None:
            return _ScaledQuartic(self.field, self.forms[0], self.heavy, base)
        if self.kind is PLANE_CUBIC:
            return PlaneCubic(self.field, self.forms[0], base)
        return Quadrics(self.field, self.forms, base)

    def projective(self, point: Coordinates) -> Coordinates:
        return [*point, self.field.number(1)][: self.dimension]

    def checked(self, point: Coordinates) -> Coordinates:
        """The projective coordinates of a point that is on the model."""
        if len(point) not in (len(self.unknowns), self.dimension):
            raise ValueError(
                f"a point needs the coordinates {', '.join(self.unknowns)}, and has {len(point)}"
            )
        point = self.projective(point)
        if not any(point):
            raise ValueError("the coordinates of a projective point cannot all be 0")
        if any(form(point) for form in self.forms):
            raise ValueError(f"the point is not on the {self.kind.name}")
        return point

    def tidy(self, point: Coordinates) -> Coordinates:
        """Affine coordinates if the model and the point are affine, or else coprime ones."""
        if self.affine and point[-1]:
            return self.divided(point, point[-1])[:-1]
        light = [x for i, x in enumerate(point) if i != self.heavy]
        return self.divided(point, self.field.content(light))

    def divided(self, point: Coordinates, scale: Element) -> Coordinates:
        return [x / scale**w for x, w in zip(point, self.weights, strict=True)]


class _ScaledQuartic:
    """k W^2 + f(X, Z) = 0, with W in any place, as (k W)^2 = -k f."""

    def __init__(self, field: Field, form: Polynomial, heavy: int, point: Coordinates) -> None:
        self.heavy, self.k = heavy, form.coefficient(heavy, 2).terms[0, 0]
        self.quartic = Quartic(field, form.coefficient(heavy, 0).times(-self.k), self._inner(point))
        self.cubic = self.quartic.cubic

    def _inner(self, point: Coordinates) -> Coordinates:
        return [*point[: self.heavy], *point[self.heavy + 1 :], self.k * point[self.heavy]]

    def forward(self, point: Coordinates) -> CurvePoint:
        return self.quartic.forward(self._inner(point))

    def backward(self, point: CurvePoint) -> Coordinates:
        *light, W = self.quartic.backward(point)
        return [*light[: self.heavy], W / self.k, *light[self.heavy :]]


def _unknowns(
    kind: Kind, sources: Sequence[object], given: int, unknowns: Names | None
) -> tuple[str, ...]:
    """Without names, the last coordinate counts if a text has it, or coefficients and the point."""
    usual = tuple(kind.coordinates)
    if unknowns is None:
        texts = [parse(reading.text(x), ["="]).tree for x in sources if reading.is_text(x)]
        implied = len(texts) < len(sources) and kind is not QUARTIC and given >= len(usual)
        return usual if implied or usual[-1] in reading.names_in(texts) else usual[:-1]
    names = as_names(unknowns)
    if len(set(names)) != len(names) or len(names) not in (len(usual) - 1, len(usual)):
        raise ValueError(
            f"a {kind.name} has {len(usual) - 1} different unknowns, "
            f"or {len(usual)} if it is homogeneous"
        )
    return names


def _squared_unknown(equation: Polynomial, unknowns: Sequence[str]) -> int:
    """The index of the y in k y^2 = quartic."""
    for i in reversed(range(len(unknowns))):
        if [(powers[i], sum(powers)) for powers in equation.terms if powers[i]] == [(2, 2)]:
            return i
    raise ValueError("a quartic must have the shape y^2 = a*x^4 + b*x^3 + c*x^2 + d*x + e")
