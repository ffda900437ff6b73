"""Mordell-Weil groups on curves where established programs have failed."""

import json
import logging

import pytest

import ecrec


def test_hard_cases(reference):
    for case in json.loads((reference / "data" / "hard_cases.json").read_text()):
        curve = ecrec.Curve(case["ainvs"])
        group = curve.mordell_weil()
        assert group.rank == len(group.generators) == case["rank"], case["kind"]
        assert group.saturated, case["kind"]
        assert group.regulator == pytest.approx(float(case["regulator"]), rel=1e-10), case["kind"]
        assert len(curve.torsion_points()) == case["torsion_order"]
        assert curve.conductor == int(case["conductor"])


def test_a_conductor_too_large_for_an_l_value_leaves_the_descent_bounds():
    n = 10**15 + 37  # a prime that is 5 modulo 8, so the rank is 1
    group = ecrec.Curve([-(n**2), 0]).mordell_weil(timeout=0.5)
    assert (group.rank_bounds, group.rank, group.assumes) == ((0, 1), 1, "BSD")
    assert (group.generators, group.proved, group.bsd_height) == ([], False, None)


def test_the_log_names_the_bound_and_the_method(caplog):
    with caplog.at_level(logging.DEBUG, logger="ecrec"):
        ecrec.Curve([-(157**2), 0]).mordell_weil(method="descent")
    assert "rank at most 1, by " in caplog.text
    assert "point 1 found by 2-descent" in caplog.text
