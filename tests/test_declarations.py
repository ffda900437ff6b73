"""Users' declarations that leave things unsaid, or are wrong in ways that have no symbolic form."""

import itertools
from fractions import Fraction

import pytest

import ecrec
from ecrec import Curve, Problem, _core
from ecrec.formula import parse, steps_of


def on_model(model, equations, **more):
    return Problem(
        "mine", parameters=model.parameters, unknowns=model.unknowns, equations=equations,
        nonzero=model.unknowns, positive=model.unknowns, curve=model.curve, recover=model.recover,
        **more,
    )  # fmt: skip


def sum_product(**changes):
    recover = {"x": "-4*N/u", "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"}
    return Problem(
        "mine", parameters="N", unknowns="x y z", equations=["x + y + z = N", "x*y*z = N"],
        nonzero=["x", "y", "z"], curve="u^3 + (N*u + 4*N)^2", recover=recover | changes,
    )  # fmt: skip


@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize(
    ("construct", "equation", "point"),
    [
        (Curve.from_plane_cubic, "x^3 + y^3 + z^3 = N*x*y*z", (1, -1, 0)),
        (Curve.from_plane_cubic, "x^3 + N*y^3 = (N + 1)*z^3", (1, 1, 1)),
        (Curve.from_quartic, "y^2 = N*x^4 + (1 - N)*z^4", (1, 1, 1)),
    ],
)
def test_homogeneous_equations_need_not_be_called_integral(construct, equation, point, positive):
    pytest.importorskip("sympy")
    problem = on_model(construct(equation, point), equation)
    box = list(itertools.product(range(1, 5), repeat=3))
    witnessed = [
        N
        for N in range(1, 8)
        if any(not problem.fault({"N": N}, dict(zip("xyz", x, strict=True))) for x in box)
    ]
    assert witnessed
    for N in witnessed:
        assert ecrec.solve(problem, N, positive=positive).status == "solved", N


def test_a_rational_solution_of_homogeneous_equations_is_still_one():
    solution = ecrec.solve("edge_cuboid", 3).solution
    shrunk = {name: Fraction(x, 49 if name == "H2" else 7) for name, x in solution.items()}
    assert ecrec.problems.get("edge_cuboid").fault({"f": 3}, shrunk) is None


def test_edge_cuboids_do_not_repeat_at_another_scale():
    results = itertools.islice(ecrec.solutions("edge_cuboid", 3, positive=True), 6)
    edges = [sorted(result.solution[name] for name in "LB") for result in results]
    assert Fraction(*edges[0]) == Fraction(861, 7540)
    assert len({Fraction(*pair) for pair in edges}) == 6


@pytest.mark.parametrize("x", [lambda N, u: 4 * N / u, "sqrt(16*N^2/u^2) + 1"])
def test_a_wrong_map_with_no_symbolic_form_is_refused_at_rank_0(x):
    with pytest.raises(ValueError, match="does not give solutions"):
        ecrec.solve(sum_product(x=x), 5)


def test_a_right_map_with_no_symbolic_form_is_accepted():
    problem = sum_product(x=lambda N, u: -4 * N / u)
    assert [ecrec.solve(problem, N).status for N in (5, 6)] == ["no_solution", "solved"]


def test_a_product_of_non_zero_unknowns_is_not_0():
    result = ecrec.solve(sum_product(), 0)
    assert (result.status, result.proved) == ("no_solution", True)
    assert "x*y*z = N" in result.reason


def test_a_product_with_a_free_factor_may_be_0():
    problem = Problem(
        "mine", parameters="N", unknowns="a b h", equations=["a^2 + b^2 = h^2", "a*b = 2*N"],
        nonzero="a", curve="u^3 - N^2*u",
        recover={"a": "v/u", "b": "2*N*u/v", "h": "(u^2 + N^2)/v"},
    )  # fmt: skip
    assert ecrec.solve(problem, 0).solution["b"] == 0


def test_dense_quadrics_with_a_parameter():
    pytest.importorskip("sympy")
    equations = [
        "N*x^2 + 2*N*x*y + 4*x*z - 2*x*w + 4*y*z + 2*N*y*w - 2*z*w + 2*N*w^2",
        "(1 + 5*N)*x^2 - 4*(x*y + N*x*z + N*x*w - y^2 + N*y*w + z^2)",
    ]
    model = Curve.from_quadrics(*equations, (2, -1, 2, 1))
    problem = on_model(model, equations, integral=True)
    results = list(itertools.islice(ecrec.solutions(problem, 1), 3))
    forward = {name: parse(text) for name, text in model.forward.items()}
    to_curve = _core.Map(["N", *"xyzw"], steps_of(forward), ["u", "v"])
    assert list(results[0].solution.values()) == [2, -1, 2, 1]
    for result in results[1:]:
        image = to_curve.evaluate([1, *result.solution.values()], _core.Task())
        assert image == [result.point.x, result.point.y]
    assert len(results) == 3


def test_equations_and_polynomials_of_sympy():
    sympy = pytest.importorskip("sympy")
    x, y = sympy.symbols("x y")
    expected = Curve.from_quartic("y^2 = 2*x^4 - 1", (1, 1)).ainvs
    assert Curve.from_quartic(sympy.Eq(y**2, 2 * x**4 - 1), (1, 1)).ainvs == expected
    assert Curve.from_quartic(sympy.Poly(2 * x**4 - 1), (1, 1)).ainvs == expected


@pytest.mark.parametrize("N", [50, 10**6])
def test_true_triangles_from_a_short_interval_go_on(N):
    results = itertools.islice(ecrec.solutions("bisector_altitude", N, positive=True), 10)
    triangles = {tuple(sorted(result.solution.values())) for result in results}
    assert len(triangles) == 10
    assert all(0 < a <= b <= c < a + b for a, b, c in triangles)


def test_a_family_says_where_its_denominators_fail():
    family = next(
        f for f in ecrec.families("theta_congruent", degree=1) if "k" in f.parameters["cos"]
    )
    with pytest.raises(ValueError, match="no member at k = 1/5"):
        family.at("1/5")


def test_the_size_of_positive_fruit_at_178():
    result = ecrec.solve("fruit", 178, positive=True)
    assert (result.status, result.multiple) == ("too_large", (2945,))
    # The height is PARI's. The map has degree 3, so the solution is about exp(3h/2).
    assert result.digits == pytest.approx(1.5 * 2945**2 * 30.6394796645 / 2.302585092994, abs=20)


def test_quadrics_with_four_parameters_agree_with_the_catalogue():
    pytest.importorskip("sympy")
    equations = ["x^2 + e*x*y + f*y^2 = z^2", "x^2 + g*x*y + h*y^2 = w^2"]
    model = Curve.from_quadrics(*equations, (1, 0, 1, 1))
    problem = Problem(
        "mine", parameters="e f g h", unknowns="x y z w", equations=equations, integral=True,
        nonzero=["x", "y"], curve=model.curve, recover=model.recover,
    )  # fmt: skip
    grid = list(itertools.product([1, 3], [2, -1], [-2, 5], [3, 7]))
    statuses = [ecrec.solve("quadric_pair", *values).status for values in grid]
    assert [ecrec.solve(problem, *values).status for values in grid] == statuses
    assert ecrec.solve(problem, 0, 1, 0, -1).status == "no_solution"
