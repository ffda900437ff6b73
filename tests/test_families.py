import json
import pickle
from fractions import Fraction

import pytest
from click.testing import CliRunner

import ecrec
from ecrec import Family
from ecrec.cli.program import program
from test_problem import sum_product

WITH_FAMILIES = [name for name in ecrec.problems.names() if ecrec.problems.get(name).families]


def sizes(solution):
    return sorted(map(abs, solution.values()))


def degree(family):
    return max(int(text.partition("k^")[2].split()[0]) for text in family.solution.values())


@pytest.mark.parametrize("name", WITH_FAMILIES)
def test_members_are_solutions(name):
    for family in ecrec.families(name):
        assert pickle.loads(pickle.dumps(family)) == family
        for start in (11, -17, Fraction(23, 5)):
            member = family.at(*(start + 7 * i**3 for i in range(len(family.variables))))
            assert family.problem.fault(member.parameters, member.solution) is None


@pytest.mark.parametrize("name", ecrec.problems.names())
def test_the_surveys_families_are_ours(name, judge):
    entry, ours = judge.load(name), ecrec.families(name, search=False)
    assert len(ours) == len(entry.get("parametric", []))
    for family, printed in zip(ours, entry.get("parametric", []), strict=True):
        free = {variable: 37 + 5 * i**2 for i, variable in enumerate(family.variables)}
        scope = {printed["variable"]: 37} | free

        def values(formulas, scope=scope):
            return {name: judge.evaluate(text, scope) for name, text in formulas.items()}

        parameters, solution = values(family.parameters), values(family.solution)
        assert parameters == values(printed["parameters"])
        assert judge.fault(entry, parameters, solution) is None
        if family.point:
            point = values(dict(enumerate(family.point)))
            assert point == values(dict(enumerate(printed["point"])))
            pairs = zip(sizes(solution), sizes(values(printed["solution"])), strict=True)
            assert len({abs(x / y) for x, y in pairs}) == 1


def test_a_trivial_member_is_refused():
    with pytest.raises(ValueError, match="trivial or undefined at k = 1"):
        ecrec.families("knight")[0].at(1)


def test_solutions_come_in_lowest_terms():
    (family,) = ecrec.families("sum_cubed_over_product")
    assert {text.lstrip("-") for text in family.solution.values()} == {"1", "k"}


def test_doubling_gives_the_surveys_degrees():
    (family,) = ecrec.families("lucas_pair")
    assert degree(family) == 4
    assert {degree(2 * family), degree(-2 * family)} == {4, 12}
    assert family + family == 2 * family
    assert sorted({degree(one) for one in ecrec.families("lucas_pair", multiples=2)}) == [4, 12]
    base = family + (0, 0)  # noqa: RUF005
    assert base.point[0] == "-k - 1"
    assert base.solution is None


def test_sums_over_the_function_field_specialise():
    (family,) = ecrec.families("equal_fourth_power_sums")
    total = family + ("b^4 + b^2 + 1", "b^6 + b^4 + b^2 + 1")  # noqa: RUF005
    curve = ecrec.solve("equal_fourth_power_sums", 3).curve
    point = curve.point(43, -100) + curve.point(91, 820)
    assert sizes(total.at(3).solution) != sizes(family.at(3).solution)
    assert total._section[0].at(3) == point.x


def test_sums_need_one_curve():
    first, second = ecrec.families("knight")[0], ecrec.families("leech")[0]
    with pytest.raises(ValueError, match="parameters are the same"):
        first + second
    with pytest.raises(ValueError, match="not on the curve"):
        first + (1, 1)  # noqa: RUF005
    with pytest.raises(ValueError, match="identity"):
        first + -first


def test_fixing_a_parameter_leaves_one_variable():
    (family,) = ecrec.families("multigrade", D=1)
    assert family.parameters == {"C": "k", "D": "1"}
    assert (2 * family).at(5).status == "solved"


@pytest.mark.parametrize(
    "name",
    [
        "sum_product",
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in [
                *("leech", "knight", "cyclic_ratios", "sum_cubed_over_product"),
                *("quadrics_xy_1_n", "quadrics_xy_pm_n", "quadrics_pm_2nxy_n"),
            ]
        ),
    ],
)
def test_the_search_finds_the_surveys_family(name):
    problem = pickle.loads(pickle.dumps(ecrec.problems.get(name)))
    problem.families = ()
    N = ecrec.families(name)[0].at(101).parameters["N"]
    found = ecrec.families(problem)
    assert any(family._surface.variables([N], ecrec._core.Task()) for family in found)
    assert all(family.at(57).status == "solved" for family in found)


def test_the_search_repeats_nothing():
    found = ecrec.families("lucas_pair", search=True, bound=2)
    assert [family.parameters for family in found].count({"N": "k"}) == 1
    found = ecrec.families("knight", search=True, bound=3)
    assert found[0] == ecrec.families("knight")[0]
    assert len({family.parameters["N"] for family in found}) == len(found)


def test_torsion_can_give_a_family():
    (family,) = ecrec.families("congruent_60", bound=1)
    assert family.parameters == {"N": "k^2"}
    assert family.at(3).solution == {"a": 6, "b": 6, "c": 6}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"bound": 1000, "search": True}, ecrec.LimitError, "lower the degree"),
        ({"degre": 3}, TypeError, "did you mean degree"),
        ({"N": 3}, ValueError, "needs a parameter that varies"),
        ({"search": True, "timeout": 0}, TimeoutError, "time"),
    ],
)
def test_bad_searches_are_explained(arguments, error, message):
    with pytest.raises(error, match=message):
        ecrec.families("knight", **arguments)


def test_wrong_families_are_reported():
    with pytest.raises(ValueError, match="M is not a parameter"):
        sum_product(families=[Family({"M": "k"}, point=(0, 0))])
    with pytest.raises(ValueError, match="not on the curve"):
        ecrec.families(sum_product(families=[Family({"N": "k^2"}, point=("k", 1))]))
    with pytest.raises(ValueError, match="breaks x\\*y\\*z = N"):
        ecrec.families(sum_product(families=[Family(solution=("N", 1, -1))]))


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[] if name == "knight" else pytest.mark.slow)
        for name in WITH_FAMILIES
    ],
)
def test_families_solve_at_a_hundred_digits(name):
    family = ecrec.families(name)[0]
    k = 10**50 + 151 if family.parameters.get("N", "k") != "k" else 10**100 + 267
    member = family.at(*(k + 1000 * i**3 for i in range(len(family.variables))))
    result = ecrec.solve(name, **member.parameters, timeout=10)
    assert result.status == "solved"
    assert result.method == "family"
    assert result.curve is None or result.rank_bounds[0] >= 1


def test_a_family_spoils_neither_rank_nor_least_height():
    for name, N in [("median_bisector", 3), ("tiling_delta", "1/4"), ("sum_product", 16)]:
        helped, plain = (
            ecrec.solve(name, N, positive=True, method=method) for method in ("auto", "search")
        )
        assert (helped.status, helped.rank_bounds) == (plain.status, plain.rank_bounds)
        assert helped.height == pytest.approx(plain.height)


def test_the_command():
    run = CliRunner().invoke
    (family,) = json.loads(run(program, ["families", "leech", "--json"]).output)
    assert family["parameters"] == {"N": "4*k^2 + 3*k"}
    assert "N = 4*k^2 + 3*k" in run(program, ["show", "leech"]).output
    assert "M = 1" in run(program, ["families", "concordant", "M=1", "--bound", "2"]).output
