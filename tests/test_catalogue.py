"""The declarations, against an independent copy of each problem."""

import random
from fractions import Fraction

import pytest

import ecrec
from ecrec._core import Task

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
