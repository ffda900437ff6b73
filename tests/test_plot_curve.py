import io
import itertools
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ecrec
from ecrec import Curve, _core

pytest.importorskip("matplotlib")

from matplotlib.figure import Figure

from ecrec import plot
from ecrec.plot.arcs import positive_arcs
from ecrec.plot.locus import Locus, place_of, real, tangent

E = Curve([0, 0, 1, -7, 6])
TINY_EGG = Curve.from_cubic(2 * 10**9 + 1, 10**9 * (10**9 + 1), 0)
WITH_ARCS = [
    problem
    for problem in map(ecrec.problems.get, ecrec.problems.names())
    if problem.positive and problem.curve
]


def drawn(figure, gid):
    """The vertices of each line with that name."""
    return [line.get_xydata() for line in figure.axes[0].lines if line.get_gid() == gid]


def title(figure):
    return figure.axes[0].get_title()


def arcs_of(problem, *values):
    known = problem._compiled.known(problem.bind(*values), _core.Task())
    cubic, elliptic = problem._compiled.cubic(known, _core.Task())
    if not elliptic:
        return None
    curve = Curve.from_cubic(*cubic)
    return known, cubic, curve, positive_arcs(problem, known, Locus(curve))


def within(arcs, point):
    on_egg, t = place_of(point)
    return any(arc.on_egg == on_egg and arc.start - 1e-12 <= t <= arc.end + 1e-12 for arc in arcs)


@pytest.mark.parametrize("ainvs", [[0, 0, 1, -7, 6], [1, 0, 1, 4, -6], [0, 17], ["-1/4", 0]])
def test_the_line_is_on_the_curve(ainvs):
    curve = Curve(ainvs)
    figure = plot.curve(curve, scale="linear", timeout=None)
    a1, a2, a3, a4, a6 = map(float, curve.ainvs)
    assert len(drawn(figure, "egg")) == (curve.discriminant > 0)
    for line in drawn(figure, "egg") + drawn(figure, "branch"):
        x, y = line.T
        assert y * y + a1 * x * y + a3 * y == pytest.approx(((x + a2) * x + a4) * x + a6, abs=1e-9)


def test_points_are_at_their_coordinates():
    result = ecrec.solve("fruit", 4, positive=True)
    figure = plot.curve(result, points=[(-100, 260)])
    expected = {
        "torsion": result.curve.torsion_points()[1:],
        "generators": result.generators,
        "solution": [result.point],
        "points": [result.curve.point(-100, 260)],
    }
    for gid, points in expected.items():
        (spots,) = drawn(figure, gid)
        coordinates = [float(z) for P in points for z in (P.x, P.y)]
        assert spots.ravel() == pytest.approx(coordinates, abs=1e-9)


sizes = st.builds(lambda m, e: m * Fraction(10) ** e, st.integers(-99, 99), st.integers(-30, 30))


@settings(max_examples=40)
@given(sizes, sizes, sizes, sizes)
def test_places_agree_with_the_cores_elliptic_logarithm(a, b, x, y):
    c = y * y - ((x + a) * x + b) * x
    assume(y and a * a * b * b - 4 * b**3 - 4 * a**3 * c - 27 * c * c + 18 * a * b * c)
    P = Curve.from_cubic(a, b, c).point(x, y)
    locus, (on_egg, t) = Locus(P.curve), place_of(P)
    ends = (max(abs(t) - 1e-9, 0), min(abs(t) + 1e-9, 1))
    left, right = (Fraction(locus.x(on_egg, tangent(end))) for end in ends)
    assert ends[0] == 0 or left < x
    assert ends[1] == 1 or x < right
    assert 0 in ends or 1 in ends or (t > 0) == (y > 0)


def test_the_arcs_of_the_fruit_puzzle():
    # In closed form: the left end of the egg, and the u at which one of a, b, c is 0.
    N = 4
    outer = (3 - 12 * N - 4 * N * N - (2 * N + 5) * (4 * N * N + 4 * N - 15) ** 0.5) / 2
    inner = -2 * (N + 3) * (N + (N * N - 4) ** 0.5), -2 * (N + 3) * (N - (N * N - 4) ** 0.5)
    ends = [sorted(line[[0, -1], 0]) for line in drawn(plot.curve("fruit", N=N), "arc")]
    expected = [[outer, inner[0]], [inner[1], -4 * (N + 3) / (N + 2)]]
    assert sorted(ends) == [pytest.approx(pair) for pair in expected for _ in "+-"]


@pytest.mark.parametrize("problem", WITH_ARCS, ids=lambda problem: problem.name)
def test_arcs_hold_the_points_that_solve_exactly(problem):
    """At the first parameters with a generator, as judged by the core on rational points."""
    task, tried = _core.Task(), 0
    for first in ("1/2", "1/5", *range(3, 40)):
        found = arcs_of(problem, *[first, "1/4", 3][: len(problem.parameters)])
        if not found or not (generators := found[2].mordell_weil(None).generators):
            continue
        known, cubic, curve, arcs = found
        compiled = problem._compiled
        any_sign, positive = (
            _core.Puzzle(compiled.system, compiled.recover, known, cubic, sign, task)
            for sign in (False, True)
        )
        for n, T in itertools.product(range(-4, 5), curve.torsion_points()):
            P = n * generators[0] + T
            if n and any_sign.at_point(P._core, task)[0]:
                assert within(arcs, P) == bool(positive.at_point(P._core, task)[0]), (first, P)
                tried += 1
        if tried:
            return
    pytest.fail("no point gave a solution")


@pytest.mark.parametrize("N", [896, 10**6, 10**27])
def test_arcs_far_shorter_than_the_sampling(N):
    arcs = arcs_of(ecrec.problems.get("fruit"), N)[3]
    assert len(arcs) == 4
    assert all(arc.on_egg and arc.end - arc.start < 1e-3 for arc in arcs)


def test_arcs_too_short_to_seek_are_not_guessed():
    figure = plot.curve("fruit", 10**100, timeout=0)
    assert "positive arcs unknown" in title(figure)
    assert not drawn(figure, "arc")


def test_no_arcs_where_signs_forbid_them():
    figure = plot.curve("congruent", -6)
    assert not drawn(figure, "arc")
    assert "no positive arc" in title(figure)


def mine(name="mine", **changes):
    declaration = {
        "parameters": "N",
        "unknowns": "x y z",
        "equations": ["x + y + z = N", "x*y*z = N"],
        "nonzero": ["x", "y", "z"],
        "positive": ["x", "y", "z"],
        "curve": "u^3 + (N*u + 4*N)^2",
        "recover": {"x": "-4*N/u", "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"},
    }
    return ecrec.Problem(name, **(declaration | changes))


def test_a_problem_of_ones_own():
    recover = {"x": lambda N, u: -4 * N / u, "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"}
    problem = mine(r"$\bad{ 100%", recover=recover)
    result = ecrec.solve(problem, 6)
    assert arcs_of(problem, 6)[3] == arcs_of(mine(), 6)[3] != []
    assert not drawn(plot.curve(result), "arc")
    figure = plot.curve(result, problem=problem)
    assert drawn(figure, "arc")
    assert title(figure).startswith(problem.name)
    figure.savefig(io.BytesIO())
    assert not drawn(plot.curve(ecrec.solve(mine("knight"), 6)), "arc")


def test_a_map_that_needs_rational_points():
    def x(N, u, v):
        return -4 * N / u if v * v == u**3 + (N * u + 4 * N) ** 2 else None

    problem = mine(recover={"x": x, "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"})
    assert "positive arcs unknown" in title(plot.curve(problem, 6))


@pytest.mark.parametrize(
    "subject",
    [
        TINY_EGG,
        Curve.from_cubic(10**12, 0, -1),
        Curve([-(10**900), 1]),
        Curve([Fraction(-1, 10**500), 0]),
        E.change_model(1, 10**40),
        E.change_model(1, 0, 10**6),
        E,
    ],
    ids=["tiny egg", "tiny gap", "huge", "minute", "far off", "sheared", "plain"],
)
def test_egg_and_gap_are_visible_at_any_scale(subject):
    figure = plot.curve(subject, timeout=0)
    figure.savefig(io.BytesIO(), dpi=30)
    ax = figure.axes[0]
    egg, branch = (ax.transLimits.transform(drawn(figure, x)[0]) for x in ("egg", "branch"))
    assert min(egg.max(0) - egg.min(0)) > 0.05
    assert branch[:, 0].min() - egg[:, 0].max() > 0.005
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert len(set(labels)) == len(labels)
    assert ("not to scale" in ax.get_xlabel()) == (subject is not E)
    assert max(map(len, title(figure).splitlines())) < 80


def test_long_and_far_points():
    P = E.point(1, 0)
    (spots,) = drawn(figure := plot.curve(E, points=[151 * P, 1001 * P, 2 * P]), "points")
    near = [float(real(Q.x)) for Q in (151 * P, 1001 * P)]
    assert spots[:2, 0] == pytest.approx(near)
    assert any("≈ 14" in text.get_text() for text in figure.axes[0].texts)
    assert len(drawn(plot.curve(E, points=[2 * P], scale="stretched"), "points")[0]) == 1


def test_what_is_unknown_is_said():
    assert "rank 3" in title(plot.curve(E.mordell_weil(None)))
    assert "rank unknown" in title(plot.curve("congruent", 157, timeout=0))
    unfound = ecrec.Result(status="open", curve=Curve([-25, 0]), rank=1)
    assert "rank 1 (not proved), 1 generator not found" in title(plot.curve(unfound))


def test_it_draws_on_given_axes():
    figure = Figure()
    left, right = figure.subfigures(1, 2)[0].subplots(1, 2)
    assert plot.curve(E, ax=right) is figure
    assert right.lines
    assert not left.lines
    assert plot.curve(E)._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("congruent", 0), {}, "no elliptic curve"),
        (("bisector_altitude", 2), {}, "no elliptic curve"),
        (("congruent",), {}, "no value for N"),
        ((E,), {"scale": "log"}, "scale must be"),
        ((E,), {"colour": "red"}, "colour is no option"),
        ((E,), {"ax": 1}, "ax must be"),
        ((E,), {"points": [(1, 1)]}, "not on the curve"),
        ((E,), {"problem": mine()}, "goes with a Result"),
        ((ecrec.solve("knight", 11),), {"problem": mine()}, "not one of the problem mine"),
        (([10**900, 0],), {"scale": "linear", "timeout": 0}, "stretched"),
        (([10**1000, 0],), {}, "up to 1,000 digits"),
    ],
)
def test_errors(arguments, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        plot.curve(*arguments, **options)
