"""Exact numbers of any length: reading them, and printing them through GMP.

Python refuses to print an `int` of more than 4300 digits, and takes quadratic time below that.
Long numbers therefore leave ecrec as subclasses of `int` and `Fraction` that print themselves.
"""

import operator
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from ecrec import _core

Number: TypeAlias = int | Fraction

MAX_EXPONENT = 1_000_000
"""The largest power of ten in a number such as "1e30"."""

_SHORT_BITS = 2048
_FRACTION = re.compile(r"([+-]?[0-9]+)(?:\s*/\s*([+-]?[0-9]+))?")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_FLOAT = re.compile(r"-?[0-9]+\.[0-9]*(?:e[+-]?[0-9]{1,9})?|-?[0-9]+e[+-]?[0-9]{1,9}|-?inf|nan")
_DECIMAL_FORMAT = re.compile(r"(?P<layout>(?:.?[<>^])?(?:[1-9][0-9]*)?)(?P<separator>[,_]?)d?")


class LongInt(int):
    """An `int` that prints at any length."""

    __slots__ = ()

    def __repr__(self) -> str:
        return _core.decimal(self)

    @property
    def numerator(self) -> "LongInt":
        return self

    def __neg__(self) -> "LongInt":
        return LongInt(super().__neg__())

    def __abs__(self) -> "LongInt":
        return LongInt(super().__abs__())

    def __format__(self, spec: str) -> str:
        match = _DECIMAL_FORMAT.fullmatch(spec)
        if match is None:
            return super().__format__(spec)
        text = repr(self)
        if separator := match["separator"]:
            sign, digits = "-" * (self < 0), text.lstrip("-")
            ends = range((len(digits) - 1) % 3 + 1, len(digits) + 1, 3)
            text = sign + separator.join(digits[max(end - 3, 0) : end] for end in ends)
        layout = match["layout"]
        return format(text, layout if re.match(".?[<>^]", layout) else f">{layout}")


class LongFraction(Fraction):
    """A `Fraction` that prints, copies and pickles at any length."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Fraction({LongInt(self.numerator)}, {LongInt(self.denominator)})"

    def __str__(self) -> str:
        top = str(LongInt(self.numerator))
        return top if self.denominator == 1 else f"{top}/{LongInt(self.denominator)}"

    def __neg__(self) -> "LongFraction":
        return long_fraction(-self.numerator, self.denominator)

    def __abs__(self) -> "LongFraction":
        return long_fraction(abs(self.numerator), self.denominator)

    def __reduce__(self) -> tuple[Callable[[int, int], "LongFraction"], tuple[int, int]]:
        return long_fraction, (self.numerator, self.denominator)

    def __copy__(self) -> "LongFraction":
        return self

    def __deepcopy__(self, memo: object) -> "LongFraction":
        return self


def long_fraction(numerator: int, denominator: int) -> LongFraction:
    """The fraction with these coprime terms, without the quadratic gcd of `Fraction`."""
    fraction: Any = object.__new__(LongFraction)
    fraction._numerator, fraction._denominator = numerator, denominator
    return fraction  # type: ignore[no-any-return]


def exact(value: object, name: str = "a number") -> Number:
    """`value` as an `int` if it is integral, or else as a `Fraction`.

    It may be an integer or rational of Python, numpy, gmpy2, sympy, Sage or PARI, a `Decimal`, or
    text such as "-12", "5/2" or "2.5". A float must be exactly the decimal that it prints as.
    Errors call it `name`.
    """
    if type(value) is int and value.bit_length() <= _SHORT_BITS:
        return value
    if isinstance(value, str | Decimal):
        return _from_text(str(value), name)
    if isinstance(value, float):
        return _from_float(float(value), name)
    # Sage's residues would pass for integers.
    if hasattr(value, "is_unit") and hasattr(value, "parent") and value.parent().characteristic():
        raise ValueError(f"ecrec works over Q, and {name} is in {value.parent()}")
    # Before numpy 2, its booleans have an index.
    if type(value).__name__ not in ("bool", "bool_"):
        for terms in (_integer_terms, _rational_terms):
            try:
                return _core.quotient(*terms(value))
            except (AttributeError, TypeError):
                continue
        if hasattr(value, "__float__") and _FLOAT.fullmatch(str(value)):
            return _from_float(value, name)
    is_gap = value is None or type(value).__name__ in ("NAType", "NaTType")
    kind = "missing" if is_gap else f"of the type {type(value).__name__}"
    raise TypeError(f"{name} must be an integer or a fraction, and is {kind}")


def _integer_terms(value: Any) -> tuple[int, int]:
    return operator.index(value), 1


def _rational_terms(value: Any) -> tuple[int, int]:
    # In Sage and PARI the two are methods.
    top, bottom = (x() if callable(x) else x for x in (value.numerator, value.denominator))
    return operator.index(top), operator.index(bottom)


def _precision(value: Any) -> int:
    """The bits in a float of numpy, gmpy2, Sage, sympy or Python, up to those of the last."""
    if hasattr(value, "itemsize"):
        return {2: 11, 4: 24}.get(value.itemsize, 53)
    bits = getattr(value, "precision", getattr(value, "_prec", 53))
    return min(int(bits() if callable(bits) else bits), 53)


def _from_float(value: Any, name: str) -> Number:
    double = float(value)
    if double != double:
        raise ValueError(f"{name} is missing (NaN)")
    is_exact = abs(double) < 2 ** _precision(value) and Decimal(str(value)) == Decimal(double)
    if not is_exact or float(value - double):
        raise ValueError(
            f"{name} is the float {value}, which may have been rounded; "
            'give an int, a Fraction or text such as "5/2"'
        )
    return _core.quotient(*double.as_integer_ratio())


def _from_text(text: str, name: str) -> Number:
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if fraction := _FRACTION.fullmatch(text):
        try:
            return _core.quotient(fraction[1], fraction[2] or 1)
        except ZeroDivisionError:
            raise ValueError(f"{name} has the denominator 0") from None
    if decimal := _DECIMAL.fullmatch(text):
        sign, whole, part, exponent = decimal.groups("")
        if abs(float(exponent or 0)) > MAX_EXPONENT:
            raise _core.LimitError(f"{name} has an exponent beyond {MAX_EXPONENT:,}")
        shift = int(float(exponent or 0)) - len(part)
        return _core.quotient(sign + whole + part + "0" * shift, "1" + "0" * -shift)
    raise ValueError(
        f"{name} must be an integer or a fraction such as 5/2, not {shortened(text)!r}"
    )


def digits(number: Number) -> int:
    """The decimal digits of the longer of the numerator and the denominator."""
    return _core.digits(max(abs(number.numerator), number.denominator))


def shortened(text: str, width: int = 60) -> str:
    """`text`, with its middle left out if it is longer than `width`."""
    return text if len(text) <= width else f"{text[: width // 2]}...{text[-(width // 3) :]}"
