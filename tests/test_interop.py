"""Real objects of Sage and PARI, and code as Sage's preparser rewrites it."""

import doctest
import json
import os
import re
import shutil
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import ecrec
from ecrec import Curve

GP = shutil.which(os.environ.get("GP", "gp"))
E = Curve([0, 0, 1, -7, 6])
FRACTIONAL = E.change_model(2, "1/3", 1, "-5/7")
POINTS = [
    E.identity(),
    E.point(1, 0),
    150 * E.point(1, 0),
    FRACTIONAL.forward(5 * E.point(1, 0)),
    Curve([0, 10**6000]).point(0, -(10**3000)),
]
each_point = pytest.mark.parametrize("P", POINTS, ids=["O", "small", "long", "fractional", "wide"])


def imported(name):
    """The module. Both libraries take over signals, which other tests need as they were."""
    signals = (signal.SIGINT, signal.SIGALRM, signal.SIGHUP, signal.SIGTERM)
    handlers = {number: signal.getsignal(number) for number in signals}
    try:
        return pytest.importorskip(name)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


@pytest.fixture(scope="module")
def pari():
    return imported("cypari2").Pari()


@pytest.fixture(scope="module")
def sage():
    return imported("passagemath_schemes")


@pytest.fixture
def preparse(sage):
    return imported("sage.repl.preparse").preparse


@pytest.fixture
def in_sage(sage, preparse):
    """Gives the value of an expression that is typed at Sage's prompt."""
    names = vars(sage) | {"ecrec": ecrec, "E": E, "P": E.point(1, 0)}
    return lambda text: eval(preparse(text), names)


@each_point
def test_sage_both_ways(sage, P):
    curve, point = P.curve.to_sage(), P.to_sage()
    assert curve.base_ring() is sage.QQ
    assert curve.j_invariant() == sage.QQ(P.curve.j_invariant)
    assert point.curve() == curve
    assert Curve(curve) == P.curve
    assert P.curve.point(point) == P
    assert P.curve.point(-2 * point) == -2 * P


@each_point
def test_pari_both_ways(pari, P):
    curve, point = P.curve.to_pari(), P.to_pari()
    assert curve.j() == pari(P.curve.j_invariant)
    assert curve.ellisoncurve(point)
    assert Curve(curve) == Curve(curve[:5]) == Curve(pari(P.curve)) == P.curve
    assert P.curve.point(point) == P
    assert P.curve.point(curve.ellmul(point, -2)) == -2 * P
    assert pari(3) * P == P * pari(3) == 3 * P


def test_objects_that_ecrec_never_saw(sage, pari):
    theirs = sage.EllipticCurve([1, 0, 1, 4, -6])
    ours = Curve(theirs)
    assert ours.conductor == theirs.conductor() == 14
    assert set(map(ours.point, theirs.torsion_points())) == set(ours.torsion_points())
    assert Curve(pari("ellinit([-25, 0])")) == Curve(pari("[-25, 0]")) == Curve([-25, 0])
    assert Curve(pari(theirs)) == Curve(theirs.a_invariants()) == ours
    found = [E.point(point) for point in pari.ellrank(E)[3]]
    assert E.regulator(E.saturate(found)) == pytest.approx(0.417143558758384)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("EllipticCurve(GF(7), [1, 1])", "over Q, and this curve is over Finite Field of size 7"),
        ("EllipticCurve(QuadraticField(2), [1, 1])", "over Number Field"),
        ("EllipticCurve(RR, [1, 1])", "over Real Field"),
        ("EllipticCurve(Qp(5), [1, 1])", "over 5-adic Field"),
        ("EllipticCurve(GF(7), [1, 1]).a_invariants()", "Finite Field of size 7|type"),
        ("pari('ellinit([1, 1], 7)')", "over a finite field"),
        ("pari('ellinit([1, 1], ffgen(9))')", "over a finite field"),
        ("pari('ellinit([1, 1], O(5^9))')", "over a p-adic field"),
        ("pari('ellinit([1, 1], nfinit(t^2 + 1))')", "over a number field"),
        ("pari('ellinit([1., 1])')", "over the reals"),
        ("pari('ellinit([t, 1])')", "another ring"),
        ("pari('ellinit([0, 0])')", "singular"),
        ("pari('x^2 + 1')", "not a t_POL"),
        ("pari('[1, 2, 3]')", "not 3 coefficients"),
    ],
)
def test_other_fields_are_refused(in_sage, text, message):
    theirs = in_sage(text)
    with pytest.raises((ValueError, TypeError), match=message):
        Curve(theirs)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("EllipticCurve([-1, 0])(1, 0)", "another curve"),
        ("EllipticCurve([-1, 0])(0)", "another curve"),
        ("EllipticCurve(GF(7), [0, 0, 1, -7, 6])(1, 0)", "this point is over Finite Field"),
        ("pari([1, 1])", "not on the curve"),
        ("pari('[1, 0] * Mod(1, 7)')", "a coordinate"),
        ("pari(1)", "not a t_INT"),
    ],
)
def test_foreign_points_are_refused(in_sage, text, message):
    theirs = in_sage(text)
    with pytest.raises((ValueError, TypeError), match=message):
        E.point(theirs)


def test_a_point_as_one_plain_argument():
    P = E.point("1/4", "-21/8")
    assert E.point(("1/4", "-21/8")) == E.point([2, -21, 8]) == E.point(P) == P
    assert E.point([0]) == E.point((0, -3, 0)) == E.identity()
    assert Curve(E) == E
    for bad in ([], [1], (0, 0, 0), (1, 1, 0), (1, 0, 1, 1), Curve([-1, 0]).point(1, 0)):
        with pytest.raises(ValueError, match=r"coordinates|identity|another curve"):
            E.point(bad)
    for bad in (1, "10", {0, 1}, None):
        with pytest.raises(TypeError, match="expected x and y"):
            E.point(bad)


def test_long_numbers_enter_sage(sage):
    result = ecrec.solve("fruit", 18, positive=True)
    a, b, c = map(sage.ZZ, result.solution.values())
    assert a / (b + c) + b / (c + a) + c / (a + b) == 18
    assert result.to_sage() == {"a": a, "b": b, "c": c}
    assert {x.parent() for x in result.to_sage().values()} == {sage.ZZ}
    P = POINTS[2]
    x, y = sage.QQ(P.x), sage.QQ(P.y)
    assert y**2 + y == x**3 - 7 * x + 6
    assert str(x) == str(P.x)
    assert ecrec.solve("congruent", 1).to_sage() is None


def test_sage_typesets_ecrecs_objects(sage):
    assert str(sage.latex(E)) == "y^2 + y = x^3 - 7x + 6"


def comparable(value):
    """`value` with all that it holds, in a form that shows any number of Sage's left in it."""
    if hasattr(value, "to_json") and hasattr(value, "columns"):
        value = value.drop(columns="seconds", errors="ignore").to_dict("list")
    elif hasattr(value, "to_dict"):
        value = json.loads(json.dumps(value.to_dict())) | {"seconds": 0}
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple):
        return [comparable(x) for x in value]
    return type(value), repr(value)


OPTIONS = "timeout=600.5, threads=1, max_digits=10**6"
MINE = (
    "ecrec.Problem('mine', parameters='N', unknowns='x y z', integral=True, weights={'z': 2}, "
    "equations='x^4 + N*y^4 = z^2', nonzero=['x', 'y'], curve='u^3 + N*u', "
    "constants={'half': 1/2}, recover={'x': 'v', 'y': 'u', 'z': '0'}, "
    "cases=[ecrec.Case('N = 0', 'Any x.', (1, 1, 1))], "
    "families=[ecrec.Family({'N': 'k^2 - 1'}, solution=(1, 1, 'k'))])"
)


@pytest.mark.parametrize(
    "text",
    [
        f"ecrec.solve('congruent', 157, {OPTIONS})",
        "ecrec.solve('fruit', N=4, positive=1, timeout=1201/2)",
        "ecrec.solve('euler_brick', 5/2), ecrec.solve('euler_brick', -2.5)",
        "ecrec.solve('congruent', 1e3), ecrec.table('euler_brick', [2.5, 3.0])",
        "ecrec.Curve([0.5, -3]), E.point(0.25, -2.625)",
        "ecrec.solve('concordant', 1, N=-14/2)",
        "ecrec.solve('bisector_altitude', 10**5000 + 1/3)",
        f"next(ecrec.solutions('congruent', 6, {OPTIONS}))",
        f"ecrec.table('knight', range(10, 13), budget=600.0, {OPTIONS})",
        "ecrec.table('concordant', [(1, 7), (1/2, 7/2)])",
        "ecrec.table('concordant', {'M': [1, 1], 'N': [7, 10]})[['status', 'x', 'y']]",
        "ecrec.search('euler_brick', [2, 5/2], bound=2, square='L^2 + B^2', timeout=600.0)",
        "list(map(str, ecrec.families('concordant', M=1, degree=1, bound=2, multiples=1)))",
        "ecrec.tunnell(34, timeout=600.0, threads=1), ecrec.sylvester(13/8, timeout=600)",
        "ecrec.quartic_points([2, 0, 0, 0, -1], 20, timeout=600.0, threads=1)",
        "ecrec.problems.get('congruent').fault({'N': 5}, {'a': 3/2, 'b': 20/3, 'h': 41/6})",
        MINE,
        "ecrec.Curve([1/2, -3]).ainvs, ecrec.Curve.from_cubic(1, 2/3, 0).ainvs",
        "ecrec.Curve.from_quartic([2, 0, 0, 0, -1], (1, 1)).forward((13, 239))",
        "ecrec.Curve.from_plane_cubic([1, 0, 0, 0, 0, 0, 1, 0, 0, -9], (1, -1, 0))",
        "ecrec.Curve.from_quadrics('x^2 + 5 = y^2', 'x^2 - 5 = z^2', (41/12, 49/12, 31/12))",
        "E.point(1/4, -21/8), E.point([1/4, -21/8]), E.lift_x(1/4), E.change_model(2, 1/3)",
        "5 * P, P * -13, 0 * P, sum([P, P], 0), (2 * P).divide(2)",
        "E.ap(30, timeout=600.0, threads=1), E.l_estimate(0.001), E.analytic_rank(threads=1)",
        "E.mordell_weil(600.0, threads=1), E.saturate([2 * P], timeout=600)",
        "E.local_data(timeout=600), ecrec.Curve([-25, 0]).heegner_point(600.0, threads=1)",
    ],
)
def test_the_preparser_changes_no_answer(in_sage, text):
    in_python = re.sub(r"(?<![\w^.])(\d+)/(\d+)", r"Fraction(\1, \2)", text)
    names = {"ecrec": ecrec, "Fraction": Fraction, "E": E, "P": E.point(1, 0)}
    assert comparable(in_sage(text)) == comparable(eval(in_python, names))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("[1..9]", range(1, 10)),
        ("(1..9)", range(1, 10)),
        ("[1, 3..9]", range(1, 10, 2)),
        ("srange(2, 3, 1/2)", [2, Fraction(5, 2)]),
        ("xsrange(4)", range(4)),
        ("IntegerRange(10, 13)", range(10, 13)),
        ("primes(12)", [2, 3, 5, 7, 11]),
        ("pari('[10..12]')", range(10, 13)),
        ("pari('[5/2, 7/2]')", [Fraction(5, 2), Fraction(7, 2)]),
    ],
)
def test_sages_ranges(in_sage, text, values):
    table = in_sage(f"ecrec.table('knight', {text})")
    assert comparable(table) == comparable(ecrec.table("knight", values))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.1", "rounded"),
        ("1e30", "rounded"),
        ("GF(7)(5)", "Finite Field|type"),
        ("QuadraticField(2).gen()", "type"),
    ],
)
def test_parameters_that_are_not_surely_rational(in_sage, text, message):
    with pytest.raises((ValueError, TypeError), match=message):
        in_sage(f"ecrec.solve('congruent', {text})")


def test_files_and_pictures(in_sage, tmp_path):
    pytest.importorskip("matplotlib")
    path, store = str(tmp_path / "knight.csv"), str(tmp_path / "work.db")
    in_sage(f"ecrec.write(ecrec.table('knight', [10, 11, 5/2], store={store!r}), {path!r})")
    assert ecrec.read(path)["N"].tolist() == [10, 11, Fraction(5, 2)]
    for text, title in [
        ("curve(E.to_sage(), points=[2 * P.to_sage()], timeout=600.0)", "rank 3"),
        ("curve('fruit', 4, timeout=600)", "fruit, N = 4"),
        ("solution('tiling_nu', 1/5)", "g = 1/5"),
        (f"heights({path!r})", "solved"),
    ]:
        assert title in in_sage(f"ecrec.plot.{text}").axes[0].get_title()


def test_counts_as_real_literals(in_sage):
    assert in_sage("ecrec.solve('fruit', 4, positive=True, max_digits=1e1)").status == "too_large"
    assert in_sage("E.ap(1e2)")[0][-1] == 97


@pytest.mark.parametrize(
    "rows", ["[vector([1, 7])]", "cartesian_product([[1], [7]])", "pari('[[1, 7]]')"]
)
def test_rows_of_several_parameters(in_sage, rows):
    table = in_sage(f"ecrec.table('concordant', {rows})")
    assert comparable(table) == comparable(ecrec.table("concordant", [(1, 7)]))


def test_a_function_that_was_written_in_sage(in_sage):
    problem = (
        "ecrec.Problem('mine', parameters='N', unknowns='a b h', nonzero='a', curve='u^3 - N^2*u',"
        " equations=['a^2 + b^2 = h^2', 'a*b = 2*N'], recover={'a': 'v/u', "
        "'b': lambda N, a: 2*N/a, 'h': lambda N, u, v: (u^2 + N^2)/v})"
    )
    table = in_sage(f"ecrec.table({problem}, [5..7])")
    assert [abs(h) for h in table["h"]] == [Fraction(41, 6), 5, Fraction(337, 60)]


def test_multiples_that_are_not_integers(in_sage):
    for text in ("(1/2) * P", "2.5 * P"):
        with pytest.raises(TypeError):
            in_sage(text)


def test_the_manual(sage, preparse):
    page = (Path(__file__).parents[1] / "docs" / "sage.md").read_text()
    session = page.replace("sage: ", ">>> ").replace("....: ", "... ").replace("```", "")
    test = doctest.DocTestParser().get_doctest(session, dict(vars(sage)), "sage.md", None, 0)
    for example in test.examples:
        example.source = preparse(example.source)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted
    assert not outcome.failed


def test_absent_libraries_are_named(monkeypatch):
    for name in ("sage.all", "passagemath_schemes", "sage.all__sagemath_schemes", "cypari2"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match="pip install passagemath-schemes"):
        E.to_sage()
    with pytest.raises(ImportError, match="pip install cypari2"):
        E.identity().to_pari()


def test_the_libraries_load_only_when_asked_for(sage):
    script = (
        "import ecrec, sys; P = ecrec.Curve([-25, 0]).point((-4, 6)); P.to_gp(); "
        "print({'sage', 'cypari2'} & set(sys.modules), P.to_pari(), P.to_sage())"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "set() [-4, 6] (-4 : 6 : 1)\n", run.stderr


@pytest.mark.skipif(not GP, reason="gp is absent")
@each_point
def test_gp_reads_the_text(P):
    script = f"E = {P.curve.to_gp()}; print(E.j); print(ellmul(E, {P.to_gp()}, 3))\n"
    run = subprocess.run([GP, "-qf"], input=script, capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == [str(P.curve.j_invariant), (3 * P).to_gp()]


def test_the_text_for_magma():
    assert Curve(["1/2", -3]).to_magma() == "EllipticCurve([Rationals() | 0, 0, 0, 1/2, -3])"
    assert E.point("1/4", "-21/8").to_magma() == "E![1/4, -21/8]"
    assert E.identity().to_magma("C") == "C![0, 1, 0]"
    assert POINTS[2].to_magma() == f"E![{POINTS[2].x}, {POINTS[2].y}]"
