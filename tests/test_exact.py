import copy
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from ecrec import LimitError
from ecrec.exact import MAX_EXPONENT, LongInt, digits, exact


class SageLike:
    """A rational whose terms are methods, as in Sage."""

    def numerator(self):
        return np.int64(10)

    def denominator(self):
        return np.int64(4)


@pytest.mark.parametrize(
    "value",
    ["5/2", " -10 / -4 ", "2.50", "25e-1", 2.5, Decimal("2.5"), sympy.Rational(5, 2), SageLike()],
)
def test_fractions_are_read_exactly(value):
    assert type(exact(value)) is Fraction
    assert exact(value) == Fraction(5, 2)


@pytest.mark.parametrize("value", ["+12", "12.0", 12.0, np.uint8(12), sympy.Integer(12), "24/2"])
def test_integral_values_become_int(value):
    assert type(exact(value)) is int
    assert exact(value) == 12


@pytest.mark.parametrize(
    "value",
    [0.1, 1e23, float("nan"), float("inf"), True, np.True_, None, "", "1/0", "1-5", 1j, sympy.pi],
)
def test_inexact_values_are_refused_by_name(value):
    with pytest.raises((TypeError, ValueError), match=r"^N "):
        exact(value, "N")


@given(st.integers(MAX_EXPONENT + 1), st.sampled_from(["1e", "2.5E+", "-1e-"]))
def test_a_vast_exponent_is_refused(exponent, start):
    with pytest.raises(LimitError):
        exact(f"{start}{exponent}")


@given(st.decimals(-(10**30), 10**30), st.sampled_from(["f", "e", "E"]))
def test_decimals_agree_with_python(x, style):
    assert exact(format(x, style)) == exact(x) == Fraction(x)


@given(st.text("0159+-./eE ", max_size=7))
def test_any_text_is_read_as_python_does_or_refused(text):
    try:
        value = exact(text)
    except ValueError:
        return
    top, _, bottom = text.partition("/")
    assert value == Fraction(top.strip()) / Fraction(bottom.strip() or 1)


@given(st.fractions(), st.integers(0, 3000))
def test_numbers_of_sympy_and_gmpy2(x, exponent):
    gmpy2 = pytest.importorskip("gmpy2")
    x *= 3**exponent
    for kind in (sympy.Rational, gmpy2.mpq):
        assert exact(kind(x.numerator, x.denominator)) == x
    for kind in (sympy.Integer, gmpy2.mpz, gmpy2.xmpz):
        assert isinstance(exact(kind(x.numerator)), int)
        assert exact(kind(x.numerator)) == x.numerator


@pytest.mark.parametrize("kind", [np.int8, np.uint16, np.int32, np.int64, np.uint64])
def test_integers_of_numpy_do_not_overflow(kind):
    assert exact(kind(np.iinfo(kind).max)) + 1 == np.iinfo(kind).max + 1


@pytest.mark.parametrize("name", ["float16", "float32", "float64", "longdouble", "Float", "mpfr"])
def test_floats_of_other_libraries_must_be_exact(name):
    kind = getattr(np, name, None) or getattr(sympy, name, None)
    kind = kind or pytest.importorskip("gmpy2").mpfr
    assert (exact(kind(12)), exact(kind(-2.5))) == (12, Fraction(-5, 2))
    for rounded in (0.1, 100.1, {"float16": 2049, "float32": 2**24 + 1}.get(name, 2.0**53 + 1)):
        with pytest.raises(ValueError, match="rounded"):
            exact(kind(rounded))


@given(st.integers(-(2**3000), 2**3000), st.integers(1, 2**3000))
def test_text_and_fractions_round_trip(top, bottom):
    x = Fraction(top, bottom)
    assert exact(str(x)) == exact(x) == x
    assert (str(exact(x)), hash(exact(x))) == (str(x), hash(x))


@given(st.integers(), st.sampled_from(["", "d", ",", "_d", "30", "<30", "*^31,d", "x", "+d"]))
def test_long_integers_format_like_int(n, spec):
    assert format(LongInt(n), spec) == format(n, spec)


@given(st.integers(1, 3000), st.integers(-1, 1))
def test_digits_are_counted_beside_powers_of_ten(exponent, offset):
    assert digits(10**exponent + offset) == exponent + (offset >= 0)


def test_a_million_digits_print_and_pickle():
    limit = sys.get_int_max_str_digits()
    text = "7" * 10**6 + "/1" + "0" * 10**6
    x = exact(text)
    for same in (x, copy.deepcopy(x), pickle.loads(pickle.dumps(x))):
        assert f"{same}" == text
    assert repr(x) == f"Fraction({text.replace('/', ', ')})"
    assert (str(-x), str(abs(-x))) == (f"-{text}", text)
    assert str(abs(-x.numerator).numerator) == "7" * 10**6
    assert sys.get_int_max_str_digits() == limit
