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
from ecrec.exact import LongInt, digits, exact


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


def test_a_vast_exponent_is_refused():
    with pytest.raises(LimitError):
        exact("1e999999999999")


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
