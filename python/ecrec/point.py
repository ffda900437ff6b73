"""Rational points of elliptic curves."""

import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, SupportsIndex

from ecrec import _core, displays, interop
from ecrec.exact import Number
from ecrec.options import MAX_DIGITS, count, new_task

if TYPE_CHECKING:
    from ecrec.curve import Curve

MAX_DIVISOR = 10**6


class Point(displays.Displayed):
    """A rational point, as `Curve.point` makes it. Points add, negate and multiply by integers.

    Only the identity is false.
    """

    __slots__ = ("_core", "curve")
    # Makes numpy's integers leave `n * P` to this class.
    __array_ufunc__ = None

    def __init__(self, curve: "Curve", core: _core.Point) -> None:
        self.curve = curve
        self._core = core

    def _coordinates(self) -> tuple[Number, Number]:
        coordinates = self._core.coordinates()
        if coordinates is None:
            raise ValueError("the identity has no coordinates")
        return coordinates

    @property
    def x(self) -> Number:
        return self._coordinates()[0]

    @property
    def y(self) -> Number:
        return self._coordinates()[1]

    def is_identity(self) -> bool:
        return self._core == _core.Point()

    def order(self) -> int | float:
        """The order in the group; `math.inf` if it is not a torsion point."""
        return self.curve._core.order(self._core) or math.inf

    def height(self) -> float:
        """The canonical height, in the normalisation of Sage, PARI and Magma."""
        return self.curve.height_matrix([self])[0][0]

    def on_egg(self) -> bool:
        """Whether the point is on the bounded component of the real curve."""
        return self.curve._core.on_egg(self._core)

    def elliptic_log(self) -> complex:
        """The z with x = wp(z) - b2/12 and real part in [0, w1). On the egg, Im z = Im w2 / 2."""
        real, other = self.curve.period_lattice()
        imaginary = other.imag / 2 if self.on_egg() else 0
        return complex(real * self.curve._core.position(self._core), imaginary)

    def divide(self, n: int) -> list["Point"]:
        """Every rational point Q with n * Q equal to this one."""
        quotients = self.curve._core.divide(self._core, count(n, "n", 1, MAX_DIVISOR), new_task())
        return [Point(self.curve, quotient) for quotient in quotients]

    def to_sage(self) -> Any:
        """The point on `curve.to_sage()`."""
        return interop.sage_point(self.curve.ainvs, self._core.coordinates())

    def to_pari(self) -> Any:
        """The cypari2 vector [x, y], or [0] for the identity."""
        return interop.pari_vector(self._core.coordinates() or [0])

    def to_gp(self) -> str:
        """The text of that vector, to paste into GP."""
        return interop.vector_text(self._core.coordinates() or [0])

    def to_magma(self, curve: str = "E") -> str:
        """An expression to paste into Magma, where `curve` is the name of the point's curve."""
        return f"{curve}!{interop.vector_text(self._core.coordinates() or [0, 1, 0])}"

    def _latex_(self) -> str:
        return displays.point(self)

    def _combined(self, *terms: tuple[int, "Point"]) -> "Point":
        points = self.curve._cores(point for _, point in terms)
        multiples = [n for n, _ in terms]
        return Point(self.curve, self.curve._core.combine(points, multiples, _core.Task()))

    def __add__(self, other: "Point") -> "Point":
        return self._combined((1, self), (1, other)) if isinstance(other, Point) else NotImplemented

    def __radd__(self, other: int) -> "Point":
        """Lets `sum` start from 0."""
        return self if other == 0 else NotImplemented

    def __sub__(self, other: "Point") -> "Point":
        return (
            self._combined((1, self), (-1, other)) if isinstance(other, Point) else NotImplemented
        )

    def __neg__(self) -> "Point":
        return self._combined((-1, self))

    def __mul__(self, n: SupportsIndex) -> "Point":
        if not isinstance(n, SupportsIndex):
            return NotImplemented
        multiple = operator.index(n)
        if abs(multiple) > 12:
            height = self.height()
            if not height:
                multiple %= int(self.order())
            elif multiple**2 > MAX_DIGITS * math.log(10) / height:
                raise _core.LimitError(f"that multiple would have over {MAX_DIGITS:,} digits")
        return self._combined((multiple, self))

    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return not self.is_identity()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and self._core == other._core and self.curve == other.curve

    def __hash__(self) -> int:
        return hash(self._core)

    def __str__(self) -> str:
        return "({}, {})".format(*self._coordinates()) if self else "O"

    def __repr__(self) -> str:
        return f"Point{self}" if self else "Point(O)"

    def __reduce__(self) -> tuple[Callable[..., "Point"], tuple[object, ...]]:
        return _restored, (self.curve, self._core.coordinates())


def _restored(curve: "Curve", coordinates: tuple[Number, Number] | None) -> Point:
    return curve.identity() if coordinates is None else curve.point(*coordinates)
