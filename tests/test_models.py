"""Curves from quartics, plane cubics and pairs of quadrics."""

import itertools
import math
import pickle
import random
import sys
from fractions import Fraction

import pytest

import ecrec
from ecrec import Curve, _core
from ecrec.formula import parse


def value(text, **names):
    formula = _core.Map(list(names), [("#", parse(text).tree)], ["#"])
    values = formula.evaluate(list(names.values()), _core.Task())
    return values and values[0]


def form(coefficients, degree, point):
    monomials = itertools.combinations_with_replacement(point, degree)
    return sum(c * math.prod(x) for c, x in zip(coefficients, monomials, strict=True))


def small_points(count, reach):
    """Each projective point once, as `backward` writes it."""
    box = itertools.product(range(-reach, reach + 1), repeat=count)
    return [x for x in box if math.gcd(*x) == 1 and next(filter(None, x)) > 0]


def check_isomorphism(build, points):
    """Takes each point as the base. Returns how many curves were checked."""
    curves = []
    for base in points:
        try:
            curves.append(build(base))
        except ValueError as error:
            if "no elliptic curve" not in str(error):
                raise
    if not curves:
        return 0
    for base, curve in zip(points, curves, strict=True):
        assert curve.j_invariant == curves[0].j_invariant
        assert curve.forward(base).is_identity()
        images = [curve.forward(point) for point in points]
        assert [curve.backward(image) for image in images] == points
        for P in [*(P - Q for P in images[:3] for Q in images), *curve.torsion_points()]:
            assert curve.forward(curve.backward(P)) == P
    return len(curves)


# Coefficients this small give flexes, roots and points at infinity all the time.
def test_quartics():
    generator, checked, roots, infinite = random.Random(1), 0, 0, 0
    for _ in range(60):
        quartic = [generator.randint(-2, 2) for _ in range(5)]
        points = ecrec.quartic_points(quartic, 3) if any(quartic) else []
        points += [(1, q, 0) for q in (-1, 0, 1) if q * q == quartic[0]]
        count = check_isomorphism(lambda base, g=quartic: Curve.from_quartic(g, base), points)
        checked += count
        roots += count and any(point[1] == 0 for point in points)
        infinite += count and len(points[-1]) == 3
    assert min(checked / 10, roots, infinite) > 10


def test_plane_cubics():
    generator, checked, plane = random.Random(2), 0, small_points(3, 2)
    for _ in range(40):
        cubic = [generator.randint(-1, 1) for _ in range(10)]
        points = [x for x in plane if form(cubic, 3, x) == 0]
        checked += check_isomorphism(lambda base, f=cubic: Curve.from_plane_cubic(f, base), points)
    assert checked > 80


def test_pairs_of_quadrics():
    generator, checked, space = random.Random(3), 0, small_points(4, 2)
    for _ in range(30):
        pair = [[generator.randint(-1, 1) for _ in range(10)] for _ in range(2)]
        points = [x for x in space if not any(form(quadric, 2, x) for quadric in pair)]
        checked += check_isomorphism(lambda base, q=pair: Curve.from_quadrics(*q, base), points)
    assert checked > 40


def test_large_models_against_pari():
    pari, generator = pytest.importorskip("cypari").pari, random.Random(4)
    quartic = ["y^2", "x^4", "x^3", "x^2", "x"]
    cubic = ["x^3", "x^2*y", "x*y^2", "y^3", "x^2", "x*y", "y^2", "x", "y"]
    for build, monomials in [(Curve.from_quartic, quartic), (Curve.from_plane_cubic, cubic)] * 4:
        x, y = (Fraction(generator.randint(-99, 99), generator.randint(1, 9)) for _ in range(2))
        left = " + ".join(f"({generator.randint(-999, 999)})*{term}" for term in monomials)
        equation = f"{left} - ({value(left, x=x, y=y)})"
        ours = build(equation, (x, y))
        theirs = Curve([str(a) for a in pari(f"ellfromeqn({equation})")])
        (c4, c6), (d4, d6) = ours.c_invariants, theirs.c_invariants
        assert ours.j_invariant == theirs.j_invariant
        assert value("sqrt(ratio)", ratio=Fraction(c6 * d4) / (c4 * d6))


def diagonal(*entries):
    return [[x * (i == j) for j in range(4)] for i, x in enumerate(entries)]


@pytest.mark.parametrize(
    ("curve", "known"),
    [
        (Curve.from_quartic("y^2 = 2*x^4 - 1", (1, 1)), [8, 0]),
        (Curve.from_quartic("x^4 + 1", (1, -1, 0)), [-4, 0]),
        (Curve.from_quartic("2*z^2 = x^4 + y^4", (1, 1, 1)), [-1, 0]),
        (Curve.from_quartic([0, "1/4", 0, 0, 1], (1, 0, 0)), [0, 4]),
        (Curve.from_plane_cubic("x^3 + y^3 = 9", (1, 2)), [0, -432 * 81]),
        (Curve.from_plane_cubic("x^3 + y^3 = 9", (1, -1, 0)), [0, -432 * 81]),
        (Curve.from_plane_cubic("a^3 + b^3 = c^3", (0, 5, 5), unknowns="a b c"), [0, -432]),
        (Curve.from_quadrics("x^2 + 5 = y^2", "x^2 - 5 = z^2", (1, 1, 1, 0)), [-25, 0]),
        (
            Curve.from_quadrics(diagonal(1, -1, 0, 6), diagonal(1, 0, -1, -6), (5, 7, 1, 2)),
            [-36, 0],
        ),
    ],
)
def test_classical_curves(curve, known):
    assert curve.minimal_model() == Curve(known).minimal_model()


def test_the_maps_find_known_solutions():
    cubes = pickle.loads(pickle.dumps(Curve.from_plane_cubic("x^3 + y^3 = 9", (1, -1, 0))))
    assert cubes.backward(cubes.identity()) == (1, -1, 0)
    assert cubes.backward(2 * cubes.forward((2, 1))) in itertools.permutations(
        (Fraction(20, 7), Fraction(-17, 7))
    )


@pytest.mark.parametrize(
    ("build", "arguments", "message"),
    [
        (Curve.from_quartic, ("(x - 1)^2*(x^2 + 1)", (0, 1)), "repeated root"),
        (Curve.from_quartic, ([0, 0, 1, 0, 1], (0, 1)), "degree below 3"),
        (Curve.from_quartic, ([1, 0, 0, 0, 1], (1, 1)), "not on the quartic"),
        (Curve.from_quartic, ([1, 0, 1], (0, 1)), "expected 5 coefficients"),
        (Curve.from_quartic, ("y^2 + x*y = x^4 + 1", (0, 1)), "shape"),
        (Curve.from_quartic, ("x^5 + 1", (0, 1)), "degree 4"),
        (Curve.from_plane_cubic, ("y^2 = x^3 + x^2", (0, 0)), "singular"),
        (Curve.from_plane_cubic, ("y^2 = x^3 + x^2", (3, 6)), "singular"),
        (Curve.from_plane_cubic, ("x*(x^2 + y^2 - z^2)", (0, 1, 3)), "reducible"),
        (Curve.from_plane_cubic, ("x^3 + y^3 = z", (1, 0, 1)), "not homogeneous"),
        (Curve.from_plane_cubic, ("x^3 + y^3 = z^3", (0, 0, 0)), "cannot all be 0"),
        (Curve.from_plane_cubic, ("x^3 + y^3 = z^3", (1, 0)), "needs the coordinates"),
        (Curve.from_plane_cubic, ("a^3 + b^3 = 9", (1, 2)), "unknowns="),
        (Curve.from_plane_cubic, ("x/y + y^2 = 2", (1, 1)), "clear denominators"),
        (Curve.from_plane_cubic, ("(x + y)^9999", (1, 1)), "degree 40"),
        (Curve.from_plane_cubic, ("__import__('os').getpid()", (1, 1)), "expected"),
        (Curve.from_quadrics, ("x*y = z*w", "2*x*y = 2*z*w", (1, 1, 1, 1)), "reducible"),
        (Curve.from_quadrics, ("x*z = y^2", "x*w = y*z", (1, 1, 1, 1)), "reducible"),
        (Curve.from_quadrics, ("x*z = y^2", "x*w = y*z", (0, 0, 1, 0)), "reducible"),
    ],
)
def test_bad_models_are_refused(build, arguments, message):
    with pytest.raises(ValueError, match=message):
        build(*arguments)


def test_only_symbols_need_sympy(monkeypatch):
    monkeypatch.setitem(sys.modules, "sympy", None)
    assert Curve.from_quartic("x^4 + 1", (0, 1)).j_invariant == 1728
    with pytest.raises(ImportError, match=r"N as a symbol needs sympy"):
        Curve.from_quartic("x^4 + N*x + 1", (0, 1))


FAMILIES = [
    (Curve.from_quartic, ["y^2 = x^4 + N*x + N^2"], (0, "N"), "x y"),
    (Curve.from_quartic, ["N*y^2 = (x - N)*(x^3 + 2)"], ("N", 0), "x y"),
    (Curve.from_quartic, ["y^2 = (x - 1/N)*x^3/3 + (N - 3)^2 + x*N - 1"], ("1/N", "N - 3"), "x y"),
    (Curve.from_plane_cubic, ["x^3 + y^3 = N"], (1, -1, 0), "x y"),
    (Curve.from_plane_cubic, ["(a + b + c)*(a*b + b*c + c*a) = N*a*b*c"], (1, 0, 0), "a b c"),
    (Curve.from_plane_cubic, ["x^3 + y^3 = (N^3 + 1)*z^3"], ("N", 1, 1), "x y z"),
    (Curve.from_quadrics, ["x^2 + N = y^2", "x^2 - N = z^2"], (1, 1, 1, 0), "x y z"),
    (Curve.from_quadrics, ["x^2 + y^2 = z^2", "x^2 + N*x*y + y^2 = w^2"], (1, 0, 1, 1), "x y z w"),
]


@pytest.mark.parametrize(("build", "equations", "point", "unknowns"), FAMILIES)
def test_formulas_agree_with_numbers(build, equations, point, unknowns):
    pytest.importorskip("sympy")
    model = build(*equations, point, unknowns=unknowns)
    homogeneous = len(model.unknowns) == len(equations) + 2
    problem = ecrec.Problem(
        "family", parameters=model.parameters, unknowns=unknowns, equations=equations,
        integral=homogeneous, curve=model.curve, recover=model.recover,
    )  # fmt: skip
    assert problem._compiled.map_error is None
    round_trips = 0
    for N in (3, 5, 7, 11, Fraction(-7, 2)):
        numeric = [text.replace("N", f"({N})") for text in equations]
        direct = build(*numeric, [value(str(x), N=N) for x in point], unknowns=unknowns)
        curve = Curve.from_cubic(*problem._compiled.cubic([N], _core.Task())[0])
        assert curve.minimal_model() == direct.minimal_model()
        for P in (5 * P for P in curve.mordell_weil(timeout=1).generators[:1]):
            found = {x: value(text, N=N, u=P.x, v=P.y) for x, text in model.recover.items()}
            assert direct.forward(found.values()).order() == math.inf
            assert [value(text, N=N, **found) for text in model.forward.values()] == [P.x, P.y]
            round_trips += 1
    assert round_trips


def test_the_general_quartic_gives_its_resolvent():
    pytest.importorskip("sympy")
    model = Curve.from_quartic(["q^2", "b", "c", "d", "e"], (1, "q", 0))
    names = {"u": 3, "q": 5, "b": 7, "c": 11, "d": 13, "e": 17}
    resolvent = "u^3 + c*u^2 + (b*d - 4*q^2*e)*u + q^2*d^2 + b^2*e - 4*q^2*c*e"
    assert value(model.curve, **names) == value(resolvent, **names)


def test_names_mean_nothing_to_sympy():
    sympy = pytest.importorskip("sympy")
    x, y, N = sympy.symbols("x y N")
    assert Curve.from_plane_cubic(x**3 + y**3 - N, (1, -1, 0)).parameters == ("N",)
    model = Curve.from_quartic("x^4 + I*x^2 + lambda*x + E^2", (0, "E"))
    assert model.parameters == ("I", "lambda", "E")
