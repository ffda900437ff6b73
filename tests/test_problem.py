import pickle
from fractions import Fraction

import pytest

import ecrec
from ecrec import Case, Problem

SUM_PRODUCT = {
    "parameters": "N",
    "unknowns": "x y z",
    "equations": ["x + y + z = N", "x*y*z = N"],
    "nonzero": ["x", "y", "z"],
    "positive": ["x", "y", "z"],
    "curve": "u^3 + (N*u + 4*N)^2",
    "recover": {"x": "-4*N/u", "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"},
}


def sum_product(**changes):
    return Problem("sum_product", **SUM_PRODUCT | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"parameters": "rank"}, "clashes with a column"),
        ({"parameters": "timeout"}, "clashes with a column or an option"),
        ({"unknowns": "x y u"}, "already in use"),
        ({"unknowns": "x y N"}, "already in use"),
        ({"equations": ["x + y + z = n"]}, "n has no value .* did you mean N"),
        ({"recover": {"x": "y", "y": "u", "z": "v"}}, "y has no value"),
        ({"recover": {"x": "u", "y": "v"}}, "no value for z"),
        ({"curve": "u^3 + v"}, "v has no value"),
        ({"integral": True}, "not homogeneous"),
        ({"absolute": "w"}, "not an unknown"),
        ({"cases": [Case("N = 0", "", (1, 2))]}, "must give x, y, z"),
    ],
)
def test_bad_declarations_are_explained(changes, message):
    with pytest.raises(ValueError, match=message):
        sum_product(**changes)


def test_parameters_bind_by_position_or_name():
    problem = sum_product()
    assert problem.bind("5/2") == problem.bind(N=2.5) == {"N": Fraction(5, 2)}
    for values, named in [((), {}), ((1, 2), {}), ((1,), {"N": 1}), ((1,), {"timout": 1})]:
        with pytest.raises(TypeError, match="sum_product takes N"):
            problem.bind(*values, **named)


def test_faults_are_named():
    fault = sum_product().fault
    assert fault({"N": 6}, {"x": 1, "y": 2, "z": 3}, positive=True) is None
    assert fault({"N": 6}, {"x": 1, "y": 1, "z": 4}) == "x*y*z = N does not hold"
    assert fault({"N": -6}, {"x": -1, "y": -2, "z": -3}, positive=True) == "x is not positive"
    assert fault({"N": 0}, {"x": 1, "y": -1, "z": 0}) == "z is 0"


def test_the_nearest_name_is_suggested():
    with pytest.raises(KeyError, match="did you mean congruent"):
        ecrec.problems.get("congruant")


@pytest.mark.parametrize("name", ecrec.problems.names())
def test_declared_maps_give_solutions_and_pickle(name):
    problem = ecrec.problems.get(name)
    assert problem._compiled.map_error is None
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert problem.equations[0].text in str(problem)


@pytest.mark.parametrize("name", ecrec.problems.names())
def test_the_surveys_examples_pass(name, judge):
    problem, entry = ecrec.problems.get(name), judge.load(name)
    assert (list(problem.parameters), list(problem.unknowns)) == (
        entry["parameters"],
        entry["unknowns"],
    )
    for example in entry.get("examples", []):
        if "solution" in example:
            assert problem.fault(example["parameters"], example["solution"]) is None
