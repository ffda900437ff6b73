import itertools
import json
import logging
import math
import pickle
from fractions import Fraction

import pytest

import ecrec
from ecrec import Case, Problem
from test_problem import sum_product

FRUIT_4 = [
    4373612677928697257861252602371390152816537558161613618621437993378423467772036,
    36875131794129999827197811565225474825492979968971970996283137471637224634055579,
    154476802108746166441951315019919837485664325669565431700026634898253202035277999,
]
# The product of the primes after 10^70 and 10^80, which nothing factors in seconds.
UNFACTORED = (10**70 + 33) * (10**80 + 129)


def test_zagiers_triangle():
    r = ecrec.solve("congruent", N=157, records=False)
    assert (r.status, r.proved, r.rank, r.rank_proved) == ("solved", True, 1, True)
    assert r["a"] * r["b"] == 2 * 157
    assert r["h"] == Fraction(
        224403517704336969924557513090674863160948472041,
        8912332268928859588025535178967163570016480830,
    )
    assert r.height == pytest.approx(54.6008892940170) == r.point.height()
    assert r.bsd_height == pytest.approx(r.height, rel=0.01) == 2 * r.silverman_height
    assert (r.curve, r.conductor) == (ecrec.Curve([-(157**2), 0]), 32 * 157**2)
    assert pickle.loads(pickle.dumps(r)) == r


def test_the_least_positive_fruit():
    r = ecrec.solve("fruit", 4, positive=True)
    assert sorted(r.solution.values()) == FRUIT_4
    assert (r.digits, r.multiple) == (81, (9,))
    assert r.point == 9 * r.generators[0] + r.torsion_point


@pytest.mark.parametrize(("n", "multiple"), [(12, 35), (16, 11), (112, 223), (178, 2945)])
def test_multiples_of_bremner_and_macleod(n, multiple):
    r = ecrec.solve("fruit", n, positive=True, max_digits=100)
    assert (r.status, r.proved, r.solution, r.multiple) == ("too_large", True, None, (multiple,))


def test_the_forecast_of_digits_is_close():
    forecast = ecrec.solve("fruit", 24, positive=True, max_digits=100)
    solved = ecrec.solve("fruit", 24, positive=True)
    assert forecast.point is None
    assert forecast.digits == pytest.approx(solved.digits, abs=10)
    for limit, status in [(solved.digits, "solved"), (solved.digits - 1, "too_large")]:
        assert ecrec.solve("fruit", 24, positive=True, max_digits=limit).status == status


def test_long_solutions_print():
    r = ecrec.solve("fruit", 24, positive=True)
    texts = json.loads(r.to_json())["solution"]
    assert max(map(len, texts.values())) == r.digits > 30_000
    for shown in (str(r), repr(r), str(r.solution), str(pickle.loads(pickle.dumps(r)))):
        assert texts["a"] in shown


@pytest.mark.parametrize(("name", "n"), [("fruit", 34), ("knight", 74)])
def test_no_positive_solution_is_lower_in_rank_two(name, n):
    best = ecrec.solve(name, n, positive=True)
    assert best.rank == 2
    lower = itertools.takewhile(lambda r: r.height < best.height + 1e-6, ecrec.solutions(name, n))
    heights = [r.height for r in lower if min(r.solution.values()) > 0]
    assert min(heights) == pytest.approx(best.height)


@pytest.mark.parametrize(
    ("name", "n", "positive", "words"),
    [
        ("congruent", 3, False, "rank is 0"),
        ("congruent", 0, False, "area 0"),
        ("congruent", -5, True, "No positive values"),
        ("knight", 5, True, "No real point"),
        ("knight", 1, True, "no positive solution"),
        ("fruit", 19, True, "egg"),
        ("fruit", "-5/2", True, "no positive solution"),
    ],
)
def test_proofs_that_there_is_none(name, n, positive, words):
    r = ecrec.solve(name, n, positive=positive)
    assert (r.status, r.proved, r.solution) == ("no_solution", True, None)
    assert words in r.reason


def test_signs_stay_where_the_equations_need_them():
    r = ecrec.solve("congruent", -5)
    assert (r["a"] * r["b"], r["h"]) == (-10, Fraction(41, 6))


def test_torsion_gives_a_solution_in_rank_zero():
    r = ecrec.solve("knight", 10, positive=True)
    assert (r.status, r.rank, r.height, r.torsion) == ("solved", 0, 0, 12)
    assert sorted(r.solution.values()) in ([1, 1, 2], [1, 2, 2])


def redeclared(name, **changes):
    """A problem of the catalogue without its cases."""
    data = ecrec.problems.get(name).to_dict() | {"cases": (), "families": ()}
    return Problem(**data | changes)


@pytest.mark.parametrize("n", [0, 1, 9])
def test_singular_curves_need_no_declaration(n):
    r = ecrec.solve(redeclared("knight"), n)
    x, y, z = r.solution.values()
    assert (x + y + z) * (x * y + y * z + z * x) == n * x * y * z
    assert x * y * z != 0


def test_the_node_gives_the_only_positive_solution():
    r = ecrec.solve(redeclared("fruit"), "3/2", positive=True)
    assert (r.solution, r.curve, r.rank_bounds) == ({"a": 1, "b": 1, "c": 1}, None, None)


def test_an_undeclared_singular_case_proves_nothing():
    disguised = ["x + y + z = N", "x*y*z + x + y + z = 2*N"]
    assert ecrec.solve(sum_product(equations=disguised), 0).status == "open"
    declared = sum_product(equations=disguised, cases=[Case("N = 0", "xyz would be 0.")])
    assert ecrec.solve(declared, 0).status == "no_solution"


def test_a_solution_at_the_identity_is_found():
    # For N = 3 the identity is the only rational point.
    cubes = Problem(
        "cubes",
        parameters="N",
        unknowns="x y z",
        integral=True,
        equations="x^3 + y^3 = N*z^3",
        curve="v^2 = u^3 - 432*N^2",
        recover={"x": "36*N + v", "y": "36*N - v", "z": "6*u"},
    )
    r = ecrec.solve(cubes, 3)
    assert (r.solution, r.point) == ({"x": 1, "y": -1, "z": 0}, r.curve.identity())


def test_a_map_that_collapses_proves_nothing():
    recover = {"x": "-4*N*(N - 4)/(u*(N - 4))", "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"}
    assert ecrec.solve(sum_product(), 4).status == "no_solution"
    assert ecrec.solve(sum_product(recover=recover), 4).status == "open"


@pytest.mark.parametrize("wrong", ["4*N/u", lambda N, u: 4 * N / u])
def test_a_wrong_map_is_reported(wrong):
    problem = sum_product(recover={"x": wrong, "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"})
    with pytest.raises(ValueError, match="map does not give solutions"):
        ecrec.solve(problem, 6)


def test_python_functions_stand_for_formulas():
    problem = sum_product(
        curve=lambda N, u: u**3 + (N * u + 4 * N) ** 2,
        equations=["x + y + z = N", lambda x, y, z, N: x * y * z - N],
        recover={"x": lambda N, u: -4 * N / u, "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"},
    )
    assert sorted(ecrec.solve(problem, 6, positive=True).solution.values()) == [1, 2, 3]
    assert ecrec.solve(problem, 4).status == "no_solution"


def test_a_failing_function_is_named():
    def broken(u):
        return u.no_such_thing

    with pytest.raises(ValueError, match="broken raised AttributeError"):
        ecrec.solve(sum_product(recover={"x": broken, "y": "v", "z": "1"}), 6)


def test_a_curve_must_be_a_monic_cubic():
    with pytest.raises(ValueError, match="leading coefficient 1"):
        ecrec.solve(sum_product(curve="2*u^3 + N"), 6)


def test_square_roots_are_decided_by_cosets():
    assert ecrec.solve("product_plus_plus", 13).status == "solved"
    r = ecrec.solve("product_plus_plus", 149)
    assert (r.status, r.proved, r.rank) == ("no_solution", True, 1)


def test_a_conic_has_no_curve():
    r = ecrec.solve("bisector_altitude", 1000, positive=True)
    assert (r.status, r.curve, r.rank, r.rank_bounds) == ("solved", None, None, None)
    assert 2 * max(r.solution.values()) < sum(r.solution.values())


def test_derived_quantities():
    r = ecrec.solve("base_altitude", 5)
    assert (r["b"], r.derived["altitude"], r.derived["area"]) == (600, 120, 36000)


@pytest.mark.parametrize(
    ("n", "timeout"), [(157, 0), (UNFACTORED, 0.2), (10**20000 + 1, 0.2)], ids="abc"
)
def test_running_out_of_time_leaves_it_open(n, timeout):
    r = ecrec.solve("congruent", n, timeout=timeout)
    assert (r.status, r.proved, r.solution) == ("open", False, None)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"timeout": -1}, ValueError),
        ({"timeout": math.nan}, ValueError),
        ({"timeout": "5"}, TypeError),
        ({"threads": 0}, ValueError),
        ({"max_digits": 10**12}, ecrec.LimitError),
        ({"method": "decent"}, ValueError),
        ({"positive": "yes"}, TypeError),
        ({"timout": 5}, TypeError),
    ],
)
def test_bad_options_are_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        ecrec.solve("congruent", 5, **options)


def test_positive_needs_a_condition():
    with pytest.raises(ValueError, match="no condition for positive=True"):
        ecrec.solve(sum_product(positive=()), 6, positive=True)


def test_the_log_reaches_logging(caplog):
    with caplog.at_level(logging.INFO, "ecrec"):
        ecrec.solve("congruent", 13)
    assert any("rank" in message for message in caplog.messages)


def test_solutions_come_by_height_without_repeats():
    results = list(ecrec.solutions("congruent", 6, max_digits=40))
    assert [r["h"] for r in results[:2]] == [5, Fraction(1201, 70)]
    assert [r.height / results[0].height for r in results] == pytest.approx(
        [k * k for k in range(1, len(results) + 1)]
    )
    assert results[-1].digits <= 40 < results[-1].digits * (1 + 2.5 / len(results))


def test_solutions_end_in_rank_zero():
    assert list(ecrec.solutions("congruent", 3)) == []
    found = sorted(sorted(r.solution.values()) for r in ecrec.solutions("knight", 10))
    assert found == [[1, 1, 2], [1, 2, 2]]


def test_solutions_that_no_symmetry_links_are_all_given():
    def points(equation, curve, y):
        recover = {"x": "u", "y": y}
        problem = ecrec.Problem(
            "points", parameters="N", unknowns="x y", equations=[equation], curve=curve,
            recover=recover,
        )  # fmt: skip
        return ((r["x"], r["y"]) for r in ecrec.solutions(problem, 1))

    found = itertools.islice(points("y^2 + y = x^3 - N*x", "u^3 - N*u + 1/4", "v - 1/2"), 8)
    assert set(found) == {(0, 0), (0, -1), (1, 0), (1, -1), (-1, 0), (-1, -1), (2, 2), (2, -3)}
    found = points("y^2 = x^3 + N", "u^3 + N", "v")
    assert sorted((x, abs(y)) for x, y in found) == [(-1, 0), (0, 1), (2, 3)]


def test_a_magic_square_is_not_given_again_turned_round():
    found = itertools.islice(ecrec.solutions("magic_square", 2), 6)
    assert len({frozenset(r.solution.values()) for r in found}) == 6


def test_solutions_of_a_singular_cubic():
    found = [r.solution for r in itertools.islice(ecrec.solutions("knight", 9), 60)]
    assert len({tuple(sorted(one.values())) for one in found}) == 60
    assert len(list(ecrec.solutions("knight", 9, positive=True))) == 1


def test_solutions_raise_when_time_runs_out():
    with pytest.raises(TimeoutError):
        next(ecrec.solutions("congruent", UNFACTORED, timeout=0.1))


@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize(
    "name",
    [
        "congruent",
        "knight",
        "fruit",
        "base_altitude",
        "altitude_base",
        "leech",
        "circumradius_inradius",
    ],
)
def test_an_independent_judge_agrees(name, positive, judge):
    entry = judge.load(name)
    for n in [*range(-12, 27), "3/2", "-5/2", "-1/4", "7/3"]:
        r = ecrec.solve(name, n, positive=positive, max_digits=3000)
        assert r.status != "open", n
        if r.solution:
            assert judge.fault(entry, {"N": n}, r.solution, positive) is None, n
            assert not entry["integral"] or math.gcd(*r.solution.values()) == 1
