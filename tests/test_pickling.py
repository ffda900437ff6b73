import copy
import pickle
from fractions import Fraction

import pytest

import ecrec
from ecrec import Curve

E = Curve([0, 0, 1, -7, 6])
LONG = 150 * E.point(1, 0)
"""Its coordinates have more digits than Python will print."""


def through_pickle(protocol):
    return lambda value: pickle.loads(pickle.dumps(value, protocol))


@pytest.fixture(
    params=[copy.copy, copy.deepcopy, through_pickle(2), through_pickle(pickle.HIGHEST_PROTOCOL)],
    ids=["copy", "deepcopy", "protocol 2", "latest protocol"],
)
def clone(request):
    return request.param


def assert_same(twin, value):
    assert type(twin) is type(value)
    assert twin == value
    assert repr(twin) == repr(value)


def test_curves_and_points(clone):
    wide = Curve([LONG.x, -(LONG.x.numerator**2)])
    for value in (E, Curve(["1/2", 0, 3, "-7/5", 1]), wide, E.identity(), E.point(1, 0), LONG):
        assert_same(clone(value), value)
        assert hash(clone(value)) == hash(value)
    assert clone(LONG) - LONG == E.identity()


def test_curves_keep_their_maps(clone):
    source = Curve([-25, 0])
    P = 60 * source.point(-4, 6)
    for image in (source.change_model(LONG.x, 1), source.minimal_model(), *source.isogeny_class()):
        assert_same(clone(image), image)
        assert clone(image).forward(P) == image.forward(P)
    model = Curve.from_quartic("y^2 = 2*x^4 - 1", (1, 1))
    assert clone(model).backward(model.forward((13, 239))) == (13, 239)


def test_groups(clone):
    assert_same(clone(group := E.mordell_weil(None)), group)


@pytest.mark.parametrize(
    ("arguments", "options", "status"),
    [
        (("congruent", 157), {}, "solved"),
        (("congruent", 1), {}, "no_solution"),
        (("congruent", 157), {"timeout": 0}, "open"),
        (("fruit", 18), {"positive": True}, "solved"),
        (("fruit", 4), {"positive": True, "max_digits": 20}, "too_large"),
        (("bisector_altitude", Fraction(10**5000 + 1, 3)), {}, "solved"),
    ],
)
def test_results(clone, arguments, options, status):
    result = ecrec.solve(*arguments, **options)
    assert result.status == status
    assert_same(clone(result), result)
    assert clone(result).to_json() == result.to_json()
    assert str(clone(result)) == str(result)


def test_the_catalogue(clone):
    ecrec.solve("congruent", 5)
    for name in ecrec.problems.names():
        assert_same(clone(problem := ecrec.problems.get(name)), problem)
    assert ecrec.solve(clone(ecrec.problems.get("congruent")), 5).status == "solved"


def doubled(k):
    return 2 * k


@pytest.mark.parametrize(
    "formula",
    [doubled, "k + 1" + "0" * 6000, "(1 - 2/-" * 100 + "k" + "^2)" + ")" * 99],
    ids=["function", "long", "deep"],
)
def test_a_problem_of_ones_own(clone, formula):
    recover = {"x": formula, "y": "N - x"}
    mine = ecrec.Problem(
        "mine", parameters="N", unknowns="x y", equations="x + y = N", recover=recover
    )
    assert ecrec.solve(clone(mine), 3)["x"] == ecrec.solve(mine, 3)["x"]
    assert clone(mine).to_dict() == mine.to_dict()
