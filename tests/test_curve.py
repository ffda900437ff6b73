"""The figures written here are PARI's."""

import csv
import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecrec
from ecrec import Curve

RANK_3 = Curve([0, 0, 1, -7, 6])
RANK_1 = Curve([0, 0, 1, -1, 0])
ELEVEN = Curve([0, -1, 1, -10, -20])


def test_invariants():
    assert (RANK_3.discriminant, RANK_3.conductor, RANK_3.root_number) == (5077, 5077, -1)
    assert RANK_3.j_invariant == Fraction(37933056, 5077)
    assert (RANK_3.b_invariants, RANK_3.c_invariants) == ((0, -14, 25, -49), (336, -5400))
    assert ELEVEN.local_data() == [(11, "I5", 1, 5, 5, 1, -1)]
    assert Curve(["-25", 0.0]) == Curve.from_cubic(0, -25, 0)
    assert str(Curve([1, "-1/2", 0, -1, 1])) == "y^2 + x*y = x^3 - 1/2*x^2 - x + 1"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Curve([0, 0]), "singular"),
        (lambda: Curve([1, 2, 3]), "not 3 coefficients"),
        (lambda: Curve("37a1"), "expected the list"),
        (lambda: Curve([0.1, 1]), "float"),
        (lambda: RANK_3.point(1, 1), "not on the curve"),
        (lambda: RANK_3.lift_x(5), "no rational point"),
        (lambda: RANK_3.point(1, 0) + RANK_1.point(1, 0), "another curve"),
        (lambda: RANK_3.identity().x, "no coordinates"),
        (lambda: 10**9 * RANK_3.point(1, 0), "digits"),
        (lambda: RANK_3.change_model(0), "must not be 0"),
        (lambda: RANK_3.ap(10**15), "at most"),
    ],
)
def test_bad_input_is_explained(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


@given(st.integers(-30, 30), st.integers(-30, 30))
def test_the_group_law_and_heights(m, n):
    p = RANK_1.point(0, 0)
    assert m * p + np.int64(n) * p == p * (m + n) == sum([(m + 2 * n) * p, -(n * p)])
    assert RANK_1.height_pairing(m * p, n * p) == pytest.approx(m * n * 0.0511114082399688)
    assert (m * p).on_egg() == (m % 2 == 1)


def test_torsion():
    points = ELEVEN.torsion_points()
    assert [point.order() for point in points] == [1, 5, 5, 5, 5]
    assert (10**100 + 1) * points[1] == points[1]
    assert Curve([-25, 0]).torsion_structure() == (2, 2)
    assert RANK_1.point(0, 0).order() == math.inf


def test_isogenies_map_both_ways():
    curve = Curve.from_cubic(109, 224, 0).change_model("1/3", 1, 2, 3)
    point = curve.forward(curve.source.point(-100, 260))
    members = curve.isogeny_class()
    assert members[0] == curve
    assert sorted(member.degree for member in members) == [1, 2, 3, 6]
    for member in pickle.loads(pickle.dumps(members)):
        image = member.forward(point)
        assert member.point(image.x, image.y) == image
        assert member.backward(image) == member.degree * point


def test_division_and_saturation():
    p, q = RANK_3.point(1, 0), RANK_3.point(2, 0)
    assert (6 * p).divide(3) == [2 * p]
    assert p.divide(2) == []
    basis = RANK_3.saturate([7 * p + 7 * q, 2 * q, 4 * q])
    assert RANK_3.regulator(basis) == pytest.approx(RANK_3.regulator([p, q]))
    assert RANK_3.regulator([p, q, p - q]) == 0


def test_periods_and_logarithms():
    real, other = RANK_1.period_lattice()
    assert (real, other) == pytest.approx((2.99345864623196, 2.45138938198679j))
    assert RANK_1.change_model(6).period() == pytest.approx(2 * real)
    assert RANK_1.point(0, 0).elliptic_log() == pytest.approx(0.92959271528540 + 1.2256946909934j)


def test_the_l_series():
    primes, traces = ELEVEN.ap(20)
    assert primes.tolist() == [2, 3, 5, 7, 11, 13, 17, 19]
    assert traces.tolist() == [-2, -1, 1, -2, 1, 4, -2, 0]
    assert RANK_3.l_value() == pytest.approx(1.73184990011930)
    value, error, order = RANK_1.l_estimate(1e-4)
    assert abs(value - 0.305999773834052) <= error <= 1e-4
    assert (order, RANK_3.analytic_rank()) == (1, 3)


def test_mordell_weil():
    group = Curve([-(34**2), 0]).mordell_weil()
    assert (group.rank_bounds, group.saturated, group.proved) == ((2, 2), True, True)
    assert group.regulator == pytest.approx(group.curve.regulator(group.generators))
    assert group.regulator == pytest.approx(7.09967518204)
    assert pickle.loads(pickle.dumps(group)) == group


def test_the_order_of_sha():
    assert Curve([-(17**2), 0]).mordell_weil().sha == 4


def test_deadlines():
    hard = Curve([-((10**70 + 33) * (10**80 + 129)), 0])
    group = hard.mordell_weil(timeout=0.1)
    assert (group.rank, group.rank_bounds, group.proved) == (None, (0, None), False)
    with pytest.raises(TimeoutError):
        hard.local_data(timeout=0.1)


@given(st.lists(st.fractions(-9, 9, max_denominator=2), min_size=5, max_size=5))
def test_quartic_points_agree_with_trial(coefficients):
    expected = set()
    for x in {Fraction(p, q) for p in range(-12, 13) for q in range(1, 13)}:
        square = sum(c * x ** (4 - i) for i, c in enumerate(coefficients))
        y = Fraction(math.isqrt(abs(square.numerator)), math.isqrt(square.denominator))
        expected |= {(x, y), (x, -y)} if y * y == square else set()
    assert sorted(ecrec.quartic_points(coefficients, 12)) == sorted(expected)


def test_cremonas_curves_after_a_change_of_model(reference):
    generator = random.Random(1)
    with (reference / "data" / "cremona.csv").open() as file:
        rows = generator.sample(list(csv.DictReader(file)), 60)
    for row in rows:
        given_model = Curve([row[a] for a in ("a1", "a2", "a3", "a4", "a6")])
        urst = (Fraction(generator.randint(1, 99), generator.randint(1, 99)) for _ in range(4))
        curve = Curve(given_model.change_model(*urst).ainvs)
        assert curve.minimal_model() == given_model
        assert (curve.conductor, len(curve.torsion_points()), curve.tamagawa_product) == tuple(
            int(row[key]) for key in ("conductor", "torsion_order", "tamagawa")
        )
        assert (curve.period(), curve.l_value()) == pytest.approx(
            (float(row["omega"]), float(row["l_value"]))
        )
