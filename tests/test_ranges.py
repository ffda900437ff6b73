import itertools
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecrec
from ecrec.ranges import MAX_ROWS, grid, parse_values

SMALL = st.fractions(-20, 20, max_denominator=6)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("-50..50", range(-50, 51)),
        ("1..999:2", range(1, 1000, 2)),
        ("3/2", [Fraction(3, 2)]),
        (" 5, 7 ,10 .. 12", [5, 7, 10, 11, 12]),
        ("3..1:-1", [3, 2, 1]),
        ("0.5..1.6:0.5", [0.5, 1, 1.5]),
        ("1e3..1001", [1000, 1001]),
    ],
)
def test_ranges(text, values):
    assert parse_values(text, "N") == list(values)


@given(SMALL, SMALL, SMALL.filter(bool))
def test_a_range_agrees_with_counting(first, last, step):
    counted = list(
        itertools.takewhile(lambda x: (last - x) * step >= 0, itertools.count(first, step))
    )
    if counted:
        assert parse_values(f"{first}..{last}:{step}", "N") == counted
    else:
        with pytest.raises(ValueError, match="empty"):
            parse_values(f"{first}..{last}:{step}", "N")


@given(st.text("012-+.:,/ x", max_size=7))
def test_any_text_is_read_or_refused(text):
    try:
        values = parse_values(text, "N")
    except ValueError:
        return
    assert values
    assert parse_values(",".join(map(str, values)), "N") == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1...5", "not a range"),
        ("1..", "not a range"),
        ("1..2..3", "not a range"),
        ("1..5:", "must be an integer"),
        ("1..5:0", "step 0"),
        ("5..1", "to count down"),
        ("1..10,000", "write 10,000 without it"),
    ],
)
def test_mistakes_are_explained(text, message):
    with pytest.raises(ValueError, match=message):
        parse_values(text, "N")


@given(st.integers(-(10**30), 10**30), st.integers(MAX_ROWS, 10**40), st.integers(1, 10**9))
def test_any_long_range_is_refused(first, steps, step):
    with pytest.raises(ecrec.LimitError, match="rows"):
        parse_values(f"{first}..{first + steps * step}:{step}", "N")


@pytest.mark.parametrize(
    "text",
    [
        "1..6000000,1..6000000",
        "0..1:1e-9",
        "1..1e999999",
        "1e9999..2e9999:1e9993",
        "1e1000000",
        "1e" + "9" * 30,
        "9" * 10**7,
    ],
    ids=lambda text: text[:25],
)
def test_limits(text):
    with pytest.raises(ecrec.LimitError):
        parse_values(text, "N")


def test_a_grid_is_counted_before_it_is_made():
    assert grid({"M": "1..2", "N": "5,7"}) == [(1, 5), (1, 7), (2, 5), (2, 7)]
    with pytest.raises(ecrec.LimitError, match="rows"):
        grid(dict.fromkeys("efgh", "1..9999999"))


@pytest.mark.parametrize(
    "values",
    [itertools.repeat(5), {"N": range(10**30)}, np.broadcast_to(5, 10**9)],
    ids=["endless", "dict", "array"],
)
def test_too_many_values_are_refused(values):
    with pytest.raises(ecrec.LimitError, match="rows"):
        ecrec.table("knight", values)


def test_a_short_float_column_is_not_taken_for_exact():
    frame = pd.DataFrame({"N": np.array([6, 2**24 + 1], dtype="float32")})
    assert ecrec.table("congruent", frame)["status"].tolist() == ["solved", "error"]
