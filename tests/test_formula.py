import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from ecrec import LimitError, _core
from ecrec.formula import MAX_DEGREE, parse


def value(source, **values):
    program = _core.Map(list(values), [("#", parse(source).tree)], ["#"])
    result = program.evaluate(list(values.values()), _core.Task())
    return result and result[0]


def joined(parts):
    """Texts with their values, from smaller ones; None where there is a division by zero."""
    operations = {
        "+": lambda x, y: x + y,
        "-": lambda x, y: x - y,
        "*": lambda x, y: x * y,
        "/": lambda x, y: x / y if y else None,
    }

    def join(left, sign, right):
        defined = left[1] is not None and right[1] is not None
        result = operations[sign](left[1], right[1]) if defined else None
        return f"({left[0]}) {sign} ({right[0]})", result

    return st.builds(join, parts, st.sampled_from(sorted(operations)), parts)


LEAVES = st.integers(-9, 9).map(lambda n: (str(n), Fraction(n))) | st.just(("x", Fraction(2, 3)))


@given(st.recursive(LEAVES, joined))
def test_values_agree_with_fractions(case):
    assert value(case[0], x=Fraction(2, 3)) == case[1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -9),
        ("2 - x - 1", -2),
        ("12/x/2", 2),
        ("2*-x", -6),
        ("x**-2 + x^(-2)", Fraction(2, 9)),
        ("num(6/-4) * den(x/9)", -9),
        ("sqrt(x/12)", Fraction(1, 2)),
        ("sqrt(x)", None),
        (lambda x: 1 / x, Fraction(1, 3)),
        (lambda x: 1 / (x - 3), None),
    ],
)
def test_precedence_and_functions(text, expected):
    assert value(text, x=3) == expected


@given(st.text("xN12 +-*/^().=,_<", max_size=12))
def test_any_text_parses_or_is_refused(text):
    try:
        formula = parse(text)
    except ValueError:
        return
    assert formula.latex().count("{") == formula.latex().count("}")


@pytest.mark.parametrize(
    "text", ["2N", "x^y", "0.5", "f(x)", "x = 1", "(x", "", "__import__('os')"]
)
def test_bad_syntax_is_explained(text):
    with pytest.raises(ValueError, match="expected"):
        parse(text)


@pytest.mark.parametrize(
    "text", ["(" * 101 + "x" + ")" * 101, "x^10001", "(x^200)^200", "x+" * 60_000 + "x"], ids=len
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse(text)


@pytest.mark.parametrize(
    "text",
    ["x^6000 * x^6000", "((9^1000)^1000)^1000", "9" * 1000 + "^10000", "x^" + "9" * 50_000],
    ids=len,
)
def test_vast_values_are_refused_unseen(text):
    with pytest.raises(LimitError):
        parse(text)


@given(st.lists(st.integers(1, 300), min_size=1, max_size=6))
def test_nested_powers_are_refused_exactly_past_the_limit(exponents):
    text = "(" * len(exponents) + "x" + "".join(f" + 0)^{n}" for n in exponents)
    if math.prod(exponents) > MAX_DEGREE:
        with pytest.raises(LimitError):
            parse(text)
    else:
        assert value(text, x=2) == 2 ** math.prod(exponents)


@given(st.lists(st.tuples(st.sampled_from("+-*/"), st.sampled_from(["x", "-x", "x^2", "-x^-3"]))))
def test_precedence_agrees_with_sympy(terms):
    text = "7" + "".join(f" {sign} {term}" for sign, term in terms)
    assert value(text, x=Fraction(2, 3)) == sympy.sympify(text).subs("x", sympy.Rational(2, 3))


def test_the_deepest_nesting_works():
    text = "-(1+2/" * 100 + "x" + ")^1" * 100
    assert value(text, x=-2) is None
    assert value(text, x=1) < 0
    assert parse(text).latex().count("frac") == 100


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("-4*N/u", r"-\frac{4 N}{u}"),
        ("(N - x)/2 - v/(2*u)", r"\frac{N - x}{2} - \frac{v}{2 u}"),
        ("a - (b - c)*2", r"a - \left(b - c\right) \cdot 2"),
        ("(-d_LB)^2 = sqrt(x)", r"\left(-d_{LB}\right)^{2} = \sqrt{x}"),
    ],
)
def test_latex(text, latex):
    assert parse(text, ["="]).latex() == latex
