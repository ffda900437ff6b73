"""Curves and points to and from Sage and PARI, and as text for GP and Magma.

Their objects are recognised by their methods, so reading one imports nothing.
"""

import importlib
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, TypeAlias

from ecrec.exact import Number, exact, long_fraction, shortened

Coordinates: TypeAlias = tuple[Number, Number] | None
"""The x and y of a point; None for the identity."""

# What `ellinit` returns: a1, ..., a6, eight further invariants, the kind of field, and two caches.
_ELL_LENGTH, _ELL_FIELD = 16, 13
_PARI_RATIONALS = 1
_PARI_FIELDS = {
    2: "a p-adic field",
    3: "a finite field",
    4: "a finite field",
    5: "a number field",
}


def coefficients_of(curve: Any) -> Any:
    """The a-invariants of a curve of Sage or PARI. Anything else is returned as it is."""
    if hasattr(curve, "a_invariants"):
        _require_rationals(curve.base_ring(), "curve")
        return curve.a_invariants()
    if not _is_pari(curve):
        return curve
    entries = _pari_entries(curve)
    if not entries:
        raise ValueError("PARI's curve is [], which is what ellinit makes of a singular one")
    if len(entries) != _ELL_LENGTH or entries[_ELL_FIELD].type() != "t_VECSMALL":
        return entries
    kind = int(entries[_ELL_FIELD][0])
    if kind != _PARI_RATIONALS:
        raise _not_rational("curve", _PARI_FIELDS.get(kind, "the reals or another ring"))
    return entries[:5]


def coordinates_of(point: Any, ainvs: tuple[Number, ...]) -> Coordinates:
    """Those of a point of Sage or PARI, of (x, y), or of a projective (x, y, z).

    A point of Sage must belong to the curve with these `ainvs`.
    """
    if hasattr(point, "curve") and hasattr(point.curve(), "a_invariants"):
        _require_rationals(point.curve().base_ring(), "point")
        if tuple(map(exact, point.curve().a_invariants())) != ainvs:
            raise ValueError("Sage's point is on another curve, or another model of this one")
    elif _is_pari(point):
        point = _pari_entries(point)
    elif isinstance(point, str | bytes | Set | Mapping) or not isinstance(point, Iterable):
        raise TypeError(f"expected x and y, or a point, not a {type(point).__name__} alone")
    match [exact(value, "a coordinate") for value in point]:
        case [x, y]:
            return x, y
        case [x, y, z] if z:
            return exact(Fraction(x) / z), exact(Fraction(y) / z)
        case [0]:
            return None
        case [0, y, 0] if y:
            return None
        case [_, _, 0]:
            raise ValueError("the only point with z = 0 is the identity, (0 : 1 : 0)")
        case values:
            raise ValueError(f"a point has 2 or 3 coordinates, not {len(values)}")


def rationals(values: Iterable[object], lengths: tuple[int, ...], form: str) -> list[Number]:
    """A list of coefficients, whose length is one of `lengths`; `form` shows it in errors."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"expected the list {form}, not a {type(values).__name__}")
    coefficients = [exact(value, "a coefficient") for value in values]
    if len(coefficients) not in lengths:
        raise ValueError(f"expected {form}, not {len(coefficients)} coefficients")
    return coefficients


def is_tuple(value: Any) -> bool:
    """Whether it is a vector of Sage or PARI, or a member of one of Sage's Cartesian products."""
    if _is_pari(value):
        return value.type() in ("t_VEC", "t_COL")
    return hasattr(value, "dot_product") or hasattr(value, "cartesian_factors")


def _require_rationals(field: object, what: str) -> None:
    if str(field) != "Rational Field":
        raise _not_rational(what, shortened(str(field), 100))


def _not_rational(what: str, field: str) -> ValueError:
    return ValueError(f"ecrec works over Q, and this {what} is over {field}")


def _is_pari(value: object) -> bool:
    return type(value).__module__.startswith("cypari")


def _pari_entries(vector: Any) -> list[Any]:
    if vector.type() not in ("t_VEC", "t_COL", "t_VECSMALL"):
        raise TypeError(f"expected a vector of PARI, not a {vector.type()}")
    return list(vector)


def _library(advice: str, *names: str) -> Any:
    """The first of these modules that is installed."""
    for name in names:
        try:
            return importlib.import_module(name)
        except ModuleNotFoundError as error:
            if not name.startswith(error.name or ""):
                raise
    raise ModuleNotFoundError(advice, name=names[0])


def _sage() -> Any:
    # Sage's modules import each other in circles, which only these top-level ones untangle.
    return _library(
        "to_sage needs Sage: run it there, or `pip install passagemath-schemes`",
        *("sage.all", "passagemath_schemes", "sage.all__sagemath_schemes"),
    )


def sage_number(number: Number) -> Any:
    """An element of Sage's ZZ if it is integral, or else of QQ."""
    integer = _sage().ZZ
    top = integer(number.numerator)
    return top if number.denominator == 1 else top / integer(number.denominator)


def arguments_for(function: object, values: Iterable[Number]) -> list[Any]:
    """Fractions, or Sage's rationals for a function that was written in Sage, whose literals do
    not mix with fractions.
    """
    names = getattr(getattr(function, "__code__", None), "co_names", ())
    scope = getattr(function, "__globals__", {})
    home = getattr(scope.get("Integer"), "__module__", "")
    in_sage = "Integer" in names and home.startswith("sage.")
    # In a .sage file the preparser gives each literal a name.
    if in_sage or any(name.startswith("_sage_const_") for name in names):
        return [_sage().QQ(sage_number(x)) for x in values]
    return [long_fraction(x.numerator, x.denominator) for x in values]


def sage_curve(ainvs: Iterable[Number]) -> Any:
    sage = _sage()
    return sage.EllipticCurve(sage.QQ, [sage_number(a) for a in ainvs])


def sage_point(ainvs: Iterable[Number], point: Coordinates) -> Any:
    return sage_curve(ainvs)(0 if point is None else [sage_number(x) for x in point])


def pari_vector(numbers: Iterable[Number]) -> Any:
    advice = "to_pari needs cypari2: `pip install cypari2`, or use the text from to_gp"
    pari = _library(advice, "cypari2").Pari()
    return pari([pari(x.numerator) / pari(x.denominator) for x in numbers])


def vector_text(numbers: Iterable[Number]) -> str:
    """A list as GP and Magma write it."""
    return f"[{', '.join(map(str, numbers))}]"


def magma_curve(ainvs: Iterable[Number]) -> str:
    return f"EllipticCurve([Rationals() | {', '.join(map(str, ainvs))}])"
