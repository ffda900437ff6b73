"""The declarations, against an independent copy of each problem."""

import itertools
import math
import random
from fractions import Fraction

import pytest

import ecrec
from ecrec._core import Task
from ecrec.instance import Instance
from ecrec.options import Options
from ecrec.rational import small_rationals

OPTIONS = Options(positive=False, timeout=None, method="auto", threads=1, max_digits=99)
every_problem = pytest.mark.parametrize("name", ecrec.problems.names())


def test_the_catalogue_is_complete(judge):
    assert ecrec.problems.names() == sorted(path.stem for path in judge.PROBLEMS.glob("*.json"))


@every_problem
def test_curves_and_conditions_are_the_surveys(name, judge):
    problem, entry = ecrec.problems.get(name), judge.load(name)
    assert (problem.section, problem.integral) == (entry["section"], entry["integral"])
    assert bool(problem.positive) == ("positive" in entry)
    assert bool(problem.curve) == ("curve" in entry)
    assert set(problem.derived) == set(entry.get("derived", ()))
    generator = random.Random(name)
    for _ in range(5 if problem.curve else 0):
        values = {
            parameter: Fraction(generator.randint(-999, 999), generator.randint(1, 99))
            for parameter in problem.parameters
        }
        known = problem._compiled.known(values, Task())
        assert problem._compiled.cubic(known, Task())[0] == judge.curve(entry, values)


def accepted(judge, result, positive=False):
    entry = judge.load(result.problem)
    return judge.fault(entry, result.parameters, result.solution, positive) is None


def signs(problem):
    return (False, True)[: 1 + bool(problem.positive)]


@every_problem
def test_examples_and_special_values(name, judge):
    problem, entry = ecrec.problems.get(name), judge.load(name)
    exceptions = entry.get("torsion", {}).get("exceptions", [])
    for case in [*entry.get("examples", []), *entry.get("singular", []), *exceptions]:
        if "solution" not in case:
            continue
        result = ecrec.solve(name, **case["parameters"], timeout=2)
        if case not in entry.get("examples", []) or result.status != "open":
            assert result.status == "solved", case
            assert accepted(judge, result)
        if "point" in case:
            known = problem._compiled.known(result.parameters, Task())
            point = [Fraction(x) for x in case["point"]]
            values = problem._compiled.recover.evaluate([*known, *point], Task())
            expected = judge.recover(entry, case["parameters"], *point)
            weights = [problem.weights.get(unknown, 1) for unknown in problem.unknowns]
            ratios = {
                abs(x / y) ** (2 // weight)
                for x, y, weight in zip(expected.values(), values, weights, strict=True)
                if y
            }
            assert len(ratios) == 1 if problem.integral else ratios == {1}


@every_problem
def test_singular_values_without_a_solution(name, judge):
    problem = ecrec.problems.get(name)
    for case in judge.load(name).get("singular", []):
        if "parameters" in case and "solution" not in case:
            result = ecrec.solve(
                name, **dict.fromkeys(problem.parameters, 0.5) | case["parameters"]
            )
            assert (result.status, result.proved) == ("no_solution", True), case


@every_problem
def test_torsion_exceptions(name, judge):
    for case in judge.load(name).get("torsion", {}).get("exceptions", []):
        curve = ecrec.Curve.from_cubic(*judge.curve(judge.load(name), case["parameters"]))
        assert sorted(curve.torsion_structure()) == sorted(case["group"])


@every_problem
def test_every_singular_value_has_a_case(name):
    problem = ecrec.problems.get(name)
    values = list(itertools.islice(small_rationals(), round(400 ** (1 / len(problem.parameters)))))
    for chosen in itertools.product(values, repeat=len(problem.parameters)):
        instance = Instance(problem, problem.bind(*chosen), OPTIONS, Task())
        if problem.curve and instance.curve is None:
            assert instance.case, chosen
            for positive in signs(problem):
                assert ecrec.solve(name, *chosen, positive=positive).proved, chosen


def check_grid(name, judge, count, height, timeout):
    """Solves at seeded rationals of either sign. Returns the results."""
    problem, generator, results = ecrec.problems.get(name), random.Random(name), []
    for _ in range(count):
        values = [
            Fraction(generator.randint(-height, height), generator.choice([1, 1, 2, 3, 4, 5]))
            for _ in problem.parameters
        ]
        for positive in signs(problem):
            result = ecrec.solve(name, *values, positive=positive, timeout=timeout, max_digits=9999)
            if result.status == "solved":
                assert accepted(judge, result, positive), values
                if problem.integral and not problem.weights:
                    assert math.gcd(*result.solution.values()) == 1
            if positive and result.status == "solved":
                assert results[-1].status != "no_solution"
            results.append(result)
    return results


@every_problem
def test_rational_parameters_are_decided(name, judge):
    results = check_grid(name, judge, count=3, height=6, timeout=20)
    assert [result.parameters for result in results if result.status == "open"] == []


@pytest.mark.slow
@every_problem
def test_many_rational_parameters(name, judge):
    results = check_grid(name, judge, count=60, height=30, timeout=2)
    assert sum(result.status == "open" for result in results) <= len(results) // 5


UNPRINTED = {
    "quadrics_swapped": [(103,), (104,), (105,), (111,), (112,), (115,)],
    "product_plus_plus": [("25/3",), ("85/8",)],
    "concordant": [(3, n) for n in range(20, 30)],
    "quartic": [(5, n) for n in range(20, 30)],
    "multigrade": [(7, 3)],
    "quadric_pair": [(1, 2, 3, 5)],
    "theta_congruent": [(n, "2/7") for n in range(2, 12)],
    "product_ratio": [(n, 2, 3) for n in range(2, 12)],
    "tiling_chi": [("1/2", f"{n}/7") for n in range(1, 7)],
}


@pytest.mark.parametrize("name", sorted(set(ecrec.problems.names()) - {"bisector_altitude"}))
def test_search_solves_at_other_parameters(name):
    choices = UNPRINTED.get(name, [(Fraction(n, 2),) for n in range(5, 61, 2)])
    results = (ecrec.solve(name, *values, method="search", timeout=0.5) for values in choices)
    assert any(result.status == "solved" and result.height for result in results)


def solvable(name, values):
    results = [ecrec.solve(name, N) for N in values]
    assert [result.parameters for result in results if not result.proved] == []
    return [N for N, result in zip(values, results, strict=True) if result.status == "solved"]


def test_a_positive_rank_is_not_enough_for_swapped_quadrics():
    assert solvable("quadrics_swapped", range(2, 101)) == [
        *(3, 7, 8, 12, 15, 17, 19, 24, 28, 33, 35, 39, 40, 44, 48, 51, 52, 57, 63, 67),
        *(80, 81, 84, 88, 96, 97, 99, 100),
    ]
    assert ecrec.solve("quadrics_swapped", 10).rank == 1


@pytest.mark.parametrize("end", [150, pytest.param(1000, marks=pytest.mark.slow)])
def test_a_positive_rank_is_not_enough_for_the_product_of_sums(end):
    expected = [N for N in (4, 5, 13, 68, 445, 580) if end > N]
    assert solvable("product_plus_plus", range(1, end)) == expected
    assert "coset" in ecrec.solve("product_plus_plus", 149).reason


def test_local_conditions_leave_few_products_of_sums():
    problem = ecrec.problems.get("product_plus_plus")
    instances = (Instance(problem, {"N": N}, OPTIONS, Task()) for N in range(5, 1000))
    assert [one.parameters["N"] for one in instances if not one.locally_insoluble()] == [
        *(5, 13, 41, 68, 85, 113, 149, 229, 265, 292, 365, 373, 401, 445, 481, 545, 580, 761),
        *(769, 797, 877, 905, 932),
    ]


def test_a_local_obstruction_needs_no_rank():
    result = ecrec.solve("product_plus_plus", 10**100 + 2, timeout=5)
    assert (result.status, result.proved) == ("no_solution", True)
    assert "adic" in result.reason


@pytest.mark.parametrize("N", [1, 2, -3, "7/5", "101/100", 10**40])
def test_the_conic_has_true_triangles(N):
    a, b, c = ecrec.solve("bisector_altitude", N, positive=True).solution.values()
    bisector2 = b * c * (1 - Fraction(a, b + c) ** 2)
    altitude2 = Fraction((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c), 4 * a * a)
    assert bisector2 == Fraction(N) ** 2 * altitude2 > 0


def test_a_bisector_is_never_shorter_than_the_altitude():
    assert ecrec.solve("bisector_altitude", "1/2").status == "solved"
    assert ecrec.solve("bisector_altitude", "1/2", positive=True).status == "no_solution"


@pytest.mark.parametrize(
    ("name", "has_room"),
    [
        ("tiling_kappa", lambda slope: slope > 1),
        ("tiling_delta", lambda slope: slope > 0),
    ],
)
def test_true_tilings_exist_where_the_line_meets_the_square(name, has_room):
    for g in itertools.islice(small_rationals(), 3, 23):
        expected = "solved" if has_room(2 * g / (1 - g * g)) else "no_solution"
        assert ecrec.solve(name, g, positive=True).status == expected, g


def test_magic_squares_exist_at_every_other_parameter():
    for g in itertools.islice(small_rationals(), 15):
        result = ecrec.solve("magic_square", g)
        assert result.status == ("no_solution" if g in (0, 1, -1) else "solved")
