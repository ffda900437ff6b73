"""`Curve.heegner_point`, and the methods that start from the L-series."""

import logging

import pytest

import ecrec

# The height is PARI's, of the point that gives Zagier's triangle of area 157.
ZAGIER = ecrec.Curve([-(157**2), 0])
ZAGIER_HEIGHT = 54.600889294017


def test_the_heegner_point_is_a_generator():
    point = ZAGIER.heegner_point(threads=1)
    assert point in ZAGIER
    assert point.height() == pytest.approx(ZAGIER_HEIGHT)


@pytest.mark.parametrize(
    ("ainvs", "cause"), [([-1, 0], "analytic rank is even"), ([0, 0, 1, -7, 6], "analytic rank 3")]
)
def test_other_ranks_are_refused(ainvs, cause):
    with pytest.raises(ValueError, match=cause):
        ecrec.Curve(ainvs).heegner_point()


def test_twists_reach_arcs_that_are_too_short_for_a_double():
    """On a cover of degree 32, and on a 4-covering. The heights are those that BSD predicts."""
    result = ecrec.solve("congruent", 988157, method="heegner", timeout=None)
    assert (result.status, result.digits) == ("solved", 30228)
    assert result.height == pytest.approx(result.bsd_height, rel=0.01)
    twist = 20000059
    curve = ecrec.Curve([0, 4 * twist, 0, 0, -16 * twist**3])
    expected = curve.l_estimate(0.01).value / (curve.period() * curve.tamagawa_product)
    assert curve.heegner_point(timeout=None).height() == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("value", [767023, 774205])
def test_the_sum_moves_to_the_curve_that_sha_makes_lowest(value, caplog):
    """Two curves share the least height by BSD, and the second has Sha of order 4."""
    with caplog.at_level(logging.INFO, "ecrec"):
        result = ecrec.solve("congruent", value, method="heegner", timeout=None)
    assert result.height == pytest.approx(result.least_height / 2, rel=0.01)
    assert "are tried on" in [line for line in caplog.messages if "are tried" in line][-1]


def test_running_out_of_time_raises():
    with pytest.raises(TimeoutError):
        ecrec.Curve([1, -1, 1, -10471516441, -412431146564920]).heegner_point(timeout=0.05)


@pytest.mark.parametrize(
    ("method", "name"), [("heegner", "Heegner point"), ("silverman", "Silverman's method")]
)
def test_the_method_can_be_chosen(method, name):
    result = ecrec.solve("congruent", 157, method=method, records=False)
    assert (result.status, result.method) == ("solved", name)
    assert result.height == pytest.approx(ZAGIER_HEIGHT)
