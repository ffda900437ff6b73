import io
import itertools
import math
from fractions import Fraction

import pytest

import ecrec

pytest.importorskip("matplotlib")

from ecrec import plot
from ecrec.plot.locus import real
from ecrec.plot.shapes import SHAPES

SOLVED = {
    "congruent": [157],
    "congruent_60": [6],
    "congruent_120": [5],
    "theta_congruent": [6, "1/2"],
    "t_congruent": ["1/4"],
    "base_altitude": [5],
    "altitude_base": [3],
    "circumradius_inradius": [26],
    "bisector_altitude": [2],
    "median_bisector": [2],
    "median_altitude": [4],
    "leech": [7],
    "tiling_delta": ["1/3"],
    "tiling_nu": ["1/5"],
    "tiling_kappa": ["1/2"],
    "tiling_chi": ["1/3", "1/5"],
}


def some_solutions(name, count=8):
    return itertools.islice(ecrec.solutions(name, *SOLVED[name], positive=True), count)


def area(corners):
    (x0, y0), (x1, y1), (x2, y2) = corners
    return abs((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)) / 2


def test_every_triangle_and_tiling_has_a_figure():
    problems = map(ecrec.problems.get, ecrec.problems.names())
    figures = {p.name for p in problems if p.section.startswith(("4.", "9.2"))}
    assert figures == set(SHAPES) == set(SOLVED)


@pytest.mark.parametrize("name", SOLVED)
def test_segments_have_the_solutions_lengths(name):
    measured = 0
    for result in some_solutions(name):
        values = result.parameters | result.solution
        shape = SHAPES[name](values)
        if "stretched" in shape.remark or "scale" in shape.remark:
            continue
        lengths = result.derived | values
        if name == "leech":
            lengths["Na"] = values["N"] * values["a"]
        unit = Fraction(lengths[shape.segments[0].name]) / Fraction(
            math.dist(*shape.segments[0][1:])
        )
        for segment, start, end in shape.segments:
            assert math.dist(start, end) == pytest.approx(float(lengths[segment] / unit))
        measured += 1
    assert measured


@pytest.mark.parametrize("name", SOLVED)
def test_every_triangle_is_visible_and_tilings_tile(name):
    for result in some_solutions(name, 4):
        ax = plot.solution(result).axes[0]
        triangles = [patch.get_xy()[:3] for patch in ax.patches]
        assert min(area(ax.transLimits.transform(corners)) for corners in triangles) > 1e-4
        if name.startswith("tiling"):
            top = max(corners[:, 1].max() for corners in triangles)
            assert len(triangles) == 4
            assert sum(map(area, triangles)) == pytest.approx(top)
    ax.figure.savefig(io.BytesIO(), dpi=30)


@pytest.mark.parametrize("sides", [(4, 6, 7), (10, 100, 95), (10, 95, 100), (7, 3, 9)])
def test_the_lines_of_a_triangle(sides):
    a, b, c = sides
    shape = SHAPES["median_bisector"](dict(zip("abc", sides, strict=True)))
    unit = next(a / math.dist(*ends) for name, *ends in shape.segments if name == "a")
    median, bisector = (unit * math.dist(*shape.guides[x]) for x in ("median", "bisector"))
    assert 4 * median**2 == pytest.approx(2 * b * b + 2 * c * c - a * a)
    assert bisector**2 == pytest.approx(b * c * (1 - a * a / (b + c) ** 2))


@pytest.mark.parametrize("sides", [(49, 11, 39), (11, 49, 39), (39, 11, 49), (5, 6, 7)])
def test_the_circles_of_a_triangle(sides):
    a, b, c = sides
    guides = SHAPES["circumradius_inradius"](dict(zip("abc", sides, strict=True))).guides
    R, r = (math.dist(guides[x][0], guides[x][1800]) / 2 for x in ("circumcircle", "incircle"))
    assert R / r == pytest.approx(2 * a * b * c / ((a + b - c) * (b + c - a) * (c + a - b)))
    assert guides["incircle"][2700][1] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("name", ["circumradius_inradius", "median_altitude", "congruent_60"])
@pytest.mark.parametrize(
    "sides", [(1, 10**999, 10**999), (2 * 10**999 - 1, 10**999, 10**999), (10**999, 2, 10**999 - 1)]
)
def test_needles_are_stretched(name, sides):
    shape = SHAPES[name](dict(zip("abc", sides, strict=True)))
    assert "stretched" in shape.remark
    assert 0.1 < area(shape.triangles[0]) < 2
    assert all(abs(z) < 200 for line in shape.guides.values() for spot in line for z in spot)


def test_a_solution_of_thousands_of_digits():
    result = next(r for r in ecrec.solutions("congruent", 157) if r.digits > 5000)
    ax = plot.solution(result).axes[0]
    assert f"[{result.digits} digits]" in ax.get_xlabel()
    assert f"≈ {real(result['h']):.4g}" in ax.get_xlabel()
    assert max(map(len, ax.get_xlabel().splitlines())) < 90


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("knight", 11), "knight is no triangle or tiling"),
        (("congruent", 1), "no solution to draw"),
        ((ecrec.solve("congruent", -6),), "positive=True"),
        ((ecrec.solve("congruent", 6), 6), "takes no parameters"),
        (("leech", 0), "flat"),
    ],
)
def test_errors(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        plot.solution(*arguments)
