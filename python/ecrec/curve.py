"""Elliptic curves over Q."""

import math
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from ecrec import _core, displays, interop
from ecrec.exact import Number, exact, shortened
from ecrec.group import MordellWeil, from_report
from ecrec.options import count, method_name, new_task
from ecrec.point import Point
from ecrec.watch import Watch

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ecrec.models import CurveFormulas, ModelCurve
    from ecrec.problem import Names

MAX_AP_BOUND = 2**32

# Up to this conductor an L-value takes under a millisecond.
_SMALL_CONDUCTOR = 10**9


class Reduction(NamedTuple):
    """The minimal model at a prime of bad reduction."""

    prime: int
    kodaira: str
    conductor_exponent: int
    discriminant_valuation: int
    tamagawa: int
    ap: int
    root_number: int


class LValue(NamedTuple):
    """The Taylor coefficient of L(E, s) of that `order` at s = 1 is within `error` of `value`."""

    value: float
    error: float
    order: int


class Curve(displays.Displayed):
    """y^2 + a1 x y + a3 y = x^3 + a2 x^2 + a4 x + a6, from [a1, a2, a3, a4, a6] or [a4, a6].

    The coefficients are rationals of any size. A curve over Q of Sage or PARI may stand for them.

    Whatever needs the discriminant's factors is computed when first asked for, is kept, and can be
    stopped by Ctrl-C. Methods that take a `timeout`, other than `mordell_weil`, raise
    `TimeoutError` when it passes.
    """

    def __init__(self, ainvs: object) -> None:
        given = ainvs.ainvs if isinstance(ainvs, Curve) else interop.coefficients_of(ainvs)
        values = interop.rationals(given, (2, 5), "[a1, a2, a3, a4, a6] or [a4, a6]")
        self._ainvs: tuple[Number, ...] = (0, 0, 0, *values)[-5:]
        self._core = _core.Curve(self._ainvs)

    @staticmethod
    def _of(ainvs: tuple[Number, ...], core: _core.Curve) -> "Curve":
        """The curve that Rust has made from these coefficients."""
        curve = object.__new__(Curve)
        curve._ainvs, curve._core = ainvs, core
        return curve

    @staticmethod
    def from_cubic(a: object, b: object, c: object) -> "Curve":
        """v^2 = u^3 + a u^2 + b u + c."""
        return Curve([0, a, 0, b, c])

    @staticmethod
    def from_quartic(
        quartic: object, point: Iterable[object], *, unknowns: "Names | None" = None
    ) -> "ModelCurve | CurveFormulas":
        """The curve of y^2 = a x^4 + b x^3 + c x^2 + d x + e, with `forward` and `backward` maps.

        Args:
            quartic: [a, b, c, d, e], or an equation as text, which may be homogeneous.
            point: A rational point (x, y), or (1, q, 0) for the one at infinity with q^2 = a.
            unknowns: Their names, in the order of the point's coordinates, if not "x y" or "x y z".

        Any other name in the equation or the point is a parameter. The result is then not a curve
        but its formulas, `curve` and `recover`, for a `Problem`; that needs sympy.
        """
        from ecrec.models import QUARTIC, from_model

        return from_model(QUARTIC, [quartic], point, unknowns)

    @staticmethod
    def from_plane_cubic(
        cubic: object, point: Iterable[object], *, unknowns: "Names | None" = None
    ) -> "ModelCurve | CurveFormulas":
        """The curve of a plane cubic with a point; see `from_quartic`.

        The cubic is an equation in x and y, a homogeneous one in x, y and z, or the coefficients
        of x^3, x^2 y, x^2 z, x y^2, x y z, x z^2, y^3, y^2 z, y z^2 and z^3.
        """
        from ecrec.models import PLANE_CUBIC, from_model

        return from_model(PLANE_CUBIC, [cubic], point, unknowns)

    @staticmethod
    def from_quadrics(
        first: object, second: object, point: Iterable[object], *, unknowns: "Names | None" = None
    ) -> "ModelCurve | CurveFormulas":
        """The curve in which two quadrics meet, given a point of it; see `from_quartic`.

        A quadric is an equation in x, y and z, a homogeneous one in x, y, z and w, its 4 by 4
        matrix, or the coefficients of x^2, x y, x z, x w, y^2, y z, y w, z^2, z w and w^2.
        """
        from ecrec.models import QUADRICS, from_model

        return from_model(QUADRICS, [first, second], point, unknowns)

    @property
    def ainvs(self) -> tuple[Number, ...]:
        """(a1, a2, a3, a4, a6)."""
        return self._ainvs

    @property
    def b_invariants(self) -> tuple[Number, ...]:
        """(b2, b4, b6, b8)."""
        return tuple(self._core.invariants()[:4])

    @property
    def c_invariants(self) -> tuple[Number, ...]:
        """(c4, c6)."""
        return tuple(self._core.invariants()[4:6])

    @property
    def discriminant(self) -> Number:
        """That of this model."""
        return self._core.invariants()[6]

    @property
    def j_invariant(self) -> Number:
        return self._core.invariants()[7]

    @property
    def conductor(self) -> int:
        return self._core.local_data(new_task())[0]

    @property
    def root_number(self) -> int:
        """The sign of the functional equation."""
        return self._core.local_data(new_task())[2]

    @property
    def tamagawa_product(self) -> int:
        """The product of the Tamagawa numbers at the finite primes."""
        return math.prod(self.tamagawa_numbers().values())

    def tamagawa_numbers(self) -> dict[int, int]:
        """The Tamagawa number at each prime of bad reduction."""
        return {reduction.prime: reduction.tamagawa for reduction in self.local_data()}

    def local_data(self, *, timeout: float | None = None) -> list[Reduction]:
        """The reduction at each bad prime, in increasing order."""
        return [Reduction(*row) for row in self._core.local_data(new_task(timeout))[1]]

    def change_model(self, u: object, r: object = 0, s: object = 0, t: object = 0) -> "MappedCurve":
        """The model in (x', y') with x = u^2 x' + r and y = u^3 y' + s u^2 x' + t."""
        urst = [exact(value, name) for value, name in zip((u, r, s, t), "urst", strict=True)]
        if not urst[0]:
            raise ValueError("u must not be 0")
        return MappedCurve(
            self._core.changed(urst),
            self,
            1,
            lambda point, back: self._core.moved(point, urst, back),
            (Curve.change_model, (self, *urst)),
        )

    def minimal_model(self) -> "MappedCurve":
        """The reduced global minimal model."""
        return self.change_model(*self._core.minimal_change(new_task()))

    def isogeny_class(self) -> list["MappedCurve"]:
        """This curve, then the minimal model of each other curve that is isogenous to it over Q."""
        others = [
            MappedCurve(isogeny.ainvs, self, isogeny.degree, isogeny.image, (_isogenous, (self, i)))
            for i, isogeny in enumerate(self._core.isogeny_class(new_task()), 1)
        ]
        return [self.change_model(1), *others]

    def point(self, x: object, y: object = None) -> Point:
        """The point (x, y); an error if it is not on the curve.

        One argument alone is a point of Sage or PARI, a pair (x, y) or a projective (x, y, z).
        """
        if isinstance(x, Point) and y is None:
            return Point(self, self._cores([x])[0])
        coordinates: interop.Coordinates
        if y is None:
            coordinates = interop.coordinates_of(x, self._ainvs)
        else:
            coordinates = exact(x, "x"), exact(y, "y")
        if coordinates is None:
            return self.identity()
        point = self._core.point(*coordinates)
        if point is None:
            text = ", ".join(shortened(str(value)) for value in coordinates)
            raise ValueError(f"({text}) is not on the curve {shortened(str(self), 120)}")
        return Point(self, point)

    def lift_x(self, x: object) -> Point:
        """The rational point with this x and the larger y; an error if there is none."""
        value = exact(x, "x")
        point = self._core.point(value, None)
        if point is None:
            raise ValueError(f"no rational point has x = {shortened(str(value))}")
        return Point(self, point)

    def identity(self) -> Point:
        """The point at infinity."""
        return Point(self, _core.Point())

    def torsion_points(self) -> list[Point]:
        """Every point of finite order: the identity, then by increasing x and y."""
        return [Point(self, point) for point in self._core.torsion(new_task())[0]]

    def torsion_structure(self) -> tuple[int, ...]:
        """The orders of the cyclic factors of the torsion: (), (n,) or (2n, 2)."""
        return tuple(self._core.torsion(new_task())[1])

    def period(self) -> float:
        """The Omega of BSD: the minimal model's real period, doubled if there is an egg."""
        real, _, components = self.minimal_model()._core.periods()
        return _in_range(real * components)

    def period_lattice(self) -> tuple[float, complex]:
        """A basis of this model's periods: the least positive w1, and w2 above the real axis."""
        real, aspect, components = self._core.periods()
        return _in_range(real), complex(
            real / 2 if components == 1 else 0, _in_range(real * aspect)
        )

    def height_pairing(self, first: Point, second: Point) -> float:
        """The bilinear form whose value at (P, P) is the height of P."""
        return self.height_matrix([first, second])[0][1]

    def height_matrix(self, points: Iterable[Point]) -> list[list[float]]:
        """The height pairing of each point with each."""
        return self._core.height_matrix(self._cores(points))

    def regulator(self, points: Iterable[Point]) -> float:
        """The determinant of the height matrix: exactly 0 for dependent points, and 1 for none."""
        return self._core.regulator(self._cores(points))

    def saturate(self, points: Iterable[Point], *, timeout: float | None = None) -> list[Point]:
        """A reduced basis, modulo torsion, of all points with a multiple in their span."""
        basis = self._core.saturate(self._cores(points), new_task(timeout))
        return [Point(self, point) for point in basis]

    def ap(
        self, bound: int, *, timeout: float | None = None, threads: int | None = None
    ) -> tuple["NDArray[np.int64]", "NDArray[np.int64]"]:
        """The primes below `bound`, and their a_p. At a bad prime a_p is 1, -1 or 0."""
        return self._core.traces(count(bound, "bound", 0, MAX_AP_BOUND), new_task(timeout, threads))

    def analytic_rank(self, *, timeout: float | None = None, threads: int | None = None) -> int:
        """The order of L(E, s) at s = 1.

        It is a proved upper bound. From 2 on, that the lower coefficients vanish is numerical.
        """
        return self._core.analytic_rank(new_task(timeout, threads))

    def l_value(self, *, timeout: float | None = None, threads: int | None = None) -> float:
        """The first non-zero Taylor coefficient of L(E, s) at s = 1."""
        return self.l_estimate(timeout=timeout, threads=threads).value

    def l_estimate(
        self,
        error: float | None = None,
        *,
        timeout: float | None = None,
        threads: int | None = None,
    ) -> LValue:
        """`l_value` with a bound on its error. Aiming at a larger `error` is faster."""
        if error is not None and not hasattr(error, "__float__"):
            raise TypeError(f"error must be a positive number, not a {type(error).__name__}")
        if error is not None and not error > 0:
            raise ValueError(f"error must be positive, not {error}")
        return LValue(*self._core.l_value(error, new_task(timeout, threads)))

    def mordell_weil(
        self,
        timeout: float | None = 60,
        *,
        method: str = "auto",
        threads: int | None = None,
        sha: bool = False,
        progress: bool | None = None,
    ) -> MordellWeil:
        """The rank and generators, or as much as is known of them after `timeout` seconds.

        The order of Sha needs an L-value. Above conductor 10^9 that is computed only if the
        search needs it, or if `sha` is true. `progress` is as for `solve`.
        """
        start, task = time.perf_counter(), new_task(timeout, threads)
        search = _core.GroupSearch(self._core, method_name(method))
        with (
            Watch("Mordell-Weil group", progress) as watch,
            suppress(TimeoutError, _core.LimitError),
        ):
            task = watch.attend(task)
            search.complete(task)
            if sha or (search.report()["conductor"] or math.inf) <= _SMALL_CONDUCTOR:
                search.analyse(task)
        return from_report(self, search.report(), time.perf_counter() - start)

    def heegner_point(
        self,
        timeout: float | None = 60,
        *,
        threads: int | None = None,
        progress: bool | None = None,
    ) -> Point:
        """A generator modulo torsion, proved to be one, found from a Heegner point.

        The time grows as the conductor times the height. Raises `ValueError` if the analytic rank
        is not 1.
        """
        with Watch("Heegner point", progress) as watch:
            return Point(self, self._core.heegner_point(watch.attend(new_task(timeout, threads))))

    def to_sage(self) -> Any:
        """This model as an `EllipticCurve` of Sage."""
        return interop.sage_curve(self._ainvs)

    def to_pari(self) -> Any:
        """This model as cypari2's `ellinit` makes it."""
        return interop.pari_vector(self._ainvs).ellinit()

    __pari__ = to_pari

    def to_gp(self) -> str:
        """An expression for this model, to paste into GP."""
        return f"ellinit({interop.vector_text(self._ainvs)})"

    def to_magma(self) -> str:
        """An expression for this model, to paste into Magma."""
        return interop.magma_curve(self._ainvs)

    def _latex_(self) -> str:
        return displays.curve(self)

    def _cores(self, points: Iterable[Point]) -> list[_core.Point]:
        cores = []
        for point in points:
            if not isinstance(point, Point):
                raise TypeError(f"expected a Point, not a {type(point).__name__}")
            if point.curve != self:
                raise ValueError(f"the point {shortened(str(point))} is on another curve")
            cores.append(point._core)
        return cores

    def __contains__(self, point: object) -> bool:
        return isinstance(point, Point) and point.curve == self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curve) and self._ainvs == other._ainvs

    def __hash__(self) -> int:
        return hash(self._ainvs)

    def __str__(self) -> str:
        a1, a2, a3, a4, a6 = self._ainvs
        left = _term(a1, "x*y") + _term(a3, "y")
        return f"y^2{left} = x^3{_term(a2, 'x^2')}{_term(a4, 'x')}{_term(a6, '')}"

    def __repr__(self) -> str:
        return f"Curve([{', '.join(map(repr, self._ainvs))}])"

    def __reduce__(self) -> tuple[Callable[..., "Curve"], tuple[object, ...]]:
        return Curve, (self._ainvs,)


class MappedCurve(Curve):
    """A curve that came from `source` by a change of model or an isogeny of that `degree`."""

    def __init__(
        self,
        ainvs: Iterable[Number],
        source: Curve,
        degree: int,
        image: Callable[[_core.Point, bool], _core.Point],
        recipe: tuple[Callable[..., Curve], tuple[object, ...]],
    ) -> None:
        super().__init__(ainvs)
        self.source, self.degree = source, degree
        self._image, self._recipe = image, recipe

    def forward(self, point: Point) -> Point:
        """The image on this curve of a point of `source`."""
        return Point(self, self._image(self.source._cores([point])[0], False))

    def backward(self, point: Point) -> Point:
        """The image on `source` under the dual: `backward(forward(P))` is `degree * P`."""
        return Point(self.source, self._image(self._cores([point])[0], True))

    def __reduce__(self) -> tuple[Callable[..., Curve], tuple[object, ...]]:
        return self._recipe


def _in_range(period: float) -> float:
    if not sys.float_info.min <= period < math.inf:
        raise _core.LimitError("the periods of this curve are beyond the range of a float")
    return period


def _isogenous(source: Curve, index: int) -> Curve:
    return source.isogeny_class()[index]


def _term(coefficient: Number, monomial: str) -> str:
    size = str(coefficient).lstrip("-")
    factors = [monomial] if size == "1" and monomial else [size, *filter(None, [monomial])]
    return f" {'-' if coefficient < 0 else '+'} {'*'.join(factors)}" if coefficient else ""
