import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ecrec
from test_solve import UNFACTORED


def test_columns_and_their_types():
    df = ecrec.table("knight", range(8, 12))
    assert list(df.columns) == [
        *["N", "status", "proved", "rank", "rank_proved", "rank_lower", "rank_upper", "conductor"],
        *["torsion", "height", "bsd_height", "least_height", "silverman_height", "X", "Y", "Z"],
        *["point", "method", "seconds", "reason"],
    ]
    assert df["status"].tolist() == ["no_solution", "solved", "solved", "solved"]
    assert df["rank"].tolist() == [0, pd.NA, 0, 1]
    assert {str(df[name].dtype) for name in ("rank", "rank_lower", "rank_upper")} == {"Int64"}
    assert {str(df[name].dtype) for name in ("N", "X", "conductor", "point")} == {"object"}
    assert (df["X"][0], df["point"][0], df["conductor"][1], df["X"][1]) == (None, None, None, 1)
    assert df["bsd_height"][3] == pytest.approx(df["point"][3].height())
    assert ecrec.table("knight", []).dtypes.equals(df.dtypes)


def test_a_frame_keeps_its_index_order_and_columns():
    frame = pd.DataFrame({"note": ["x", "y", "z"], "N": [7, 3, 7]}, index=["b", "a", "b"])
    df = ecrec.table("congruent", frame)
    assert df[["note", "N"]].equals(frame)
    assert df["status"].tolist() == ["solved", "no_solution", "solved"]
    again = ecrec.table("congruent", df)
    assert again.drop(columns="seconds").equals(df.drop(columns="seconds"))


@pytest.mark.parametrize(
    "values",
    [
        "5..7",
        np.arange(5, 8),
        pd.Series([5.0, 6.0, 7.0]),
        {"N": ["5", "12/2", 7]},
        [(5,), [6], {"N": 7}],
        np.array([[5], [6], [7]]),
    ],
    ids=type,
)
def test_forms_of_input(values):
    df = ecrec.table("congruent", values)
    assert df["h"].tolist() == [Fraction(41, 6), 5, Fraction(337, 60)]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (pd.DataFrame({"n": [1]}), "column named N; did you mean n"),
        (pd.DataFrame({"N": [1], "height": [2]}), "adds a column height"),
        (5, "iterable"),
        (range(10**30), "rows"),
    ],
)
def test_bad_input_is_refused_at_once(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ecrec.table("congruent", values)


def test_bad_rows_do_not_end_the_run():
    df = ecrec.table("congruent", ["x", 0.1, None, (1, 2), 6])
    assert df["status"].tolist() == ["error"] * 4 + ["solved"]
    assert "float" in df["reason"][1]


def test_without_search_a_positive_rank_stays_open():
    df = ecrec.table("knight", [9, 10, 12, 48, 888], search=False)
    assert df["status"].tolist() == ["solved", "solved", "no_solution", "open", "open"]
    assert df["silverman_height"][3:].tolist() == pytest.approx([5.3649, 132.8], rel=0.01)


def test_a_budget_is_not_spent_on_the_first_hard_rows():
    df = ecrec.table("congruent", [UNFACTORED] * 2 + [5, 6], budget=1, threads=1)
    assert df["status"].tolist() == ["open", "open", "solved", "solved"]
    assert set(ecrec.table("congruent", range(1, 50), budget=0)["status"]) == {"open"}


def test_threads_do_not_change_the_answers():
    one, three = (ecrec.table("knight", range(-30, 60), threads=n) for n in (1, 3))
    assert one.drop(columns="seconds").equals(three.drop(columns="seconds"))


def test_long_parameters_of_a_dataframe_print():
    given = pd.DataFrame({"N": [6 * 10**5000, "5/4"]}, index=[7, 7], dtype=object)
    df = ecrec.table("congruent", given)
    assert (list(df["N"]), df["N"].dtype) == (list(given["N"]), object)
    assert "6" + "0" * 5000 in df.to_csv()
    assert "60000" in repr(df)


def test_long_numbers_survive():
    df = ecrec.table("fruit", [24, 5], positive=True)
    text = str(df["a"][0])
    assert len(text) > 30_000
    assert text in df.to_csv()
    assert text[:20] in repr(df[["a", "point"]])
    assert text[:20] in df.to_html()
    assert pickle.loads(pickle.dumps(df)).equals(df)


@pytest.mark.parametrize(
    ("sequence", "name", "positive"),
    [
        ("A003273", "congruent", True),
        ("A085514", "knight", False),
        ("A102535", "knight", False),
        ("A086446", "knight", True),
        ("A369896", "fruit", True),
    ],
)
@pytest.mark.parametrize("reach", [100, pytest.param(math.inf, marks=pytest.mark.slow)])
def test_sequences_of_the_oeis(sequence, name, positive, reach, reference):
    entries = json.loads((reference / "data" / "oeis.json").read_text())
    entry = next(entry for entry in entries if entry["id"] == sequence)
    terms = range(entry["complete_from"], min(entry["complete_to"], reach) + 1)
    values = [entry.get("sign", 1) * n for n in terms]
    df = ecrec.table(name, values, positive=positive, max_digits=2000)
    answers = {"solved": True, "too_large": True, "no_solution": False}
    # The sequence for the fruit puzzle leaves out 2 = 1/4 + 1/4 + 3/2.
    members = entry["terms"] + [2] * (name == "fruit")
    assert df["status"].map(answers).tolist() == [n in members for n in terms]


@pytest.mark.parametrize(
    ("sequence", "name"), [("A309142", "knight"), ("A309144", "knight"), ("A309168", "fruit")]
)
def test_ranks_of_the_oeis(sequence, name, reference):
    entries = json.loads((reference / "data" / "oeis.json").read_text())
    entry = next(entry for entry in entries if entry["id"] == sequence)
    terms = range(entry["complete_from"], entry["complete_to"] + 1)
    df = ecrec.table(name, [entry.get("sign", 1) * n for n in terms], search=False)
    assert df["rank"].tolist() == entry["terms"]


@pytest.mark.slow
def test_positive_fruit_of_rank_one(reference):
    entries = json.loads((reference / "data" / "oeis.json").read_text())
    entry = next(entry for entry in entries if entry["id"] == "A283564")
    values = range(entry["complete_from"], entry["complete_to"] + 1)
    df = ecrec.table("fruit", values, positive=True, max_digits=2000)
    assert "open" not in set(df["status"])
    found = df[df["status"].isin(["solved", "too_large"]) & (df["rank"] == 1)]
    assert found["N"].tolist() == [N for N in entry["terms"] if N in values]
