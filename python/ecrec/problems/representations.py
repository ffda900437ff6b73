"""Numbers represented by cubic forms and their quotients (sections 3 and 6 of the survey)."""

from ecrec.family import Family
from ecrec.problem import Case, Problem

_ZERO_SUM = (1, "k", "-1 - k")

sum_product = Problem(
    "sum_product",
    section="3",
    title="Equal sum and product",
    statement="Find three rationals with sum N and product N.",
    parameters="N",
    unknowns="x y z",
    equations=["x + y + z = N", "x*y*z = N"],
    nonzero=["x", "y", "z"],
    positive=["x", "y", "z"],
    curve="u^3 + (N*u + 4*N)^2",
    recover={"x": "-4*N/u", "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"},
    cases=[Case("N = 0", "One of x, y, z would be 0.")],
    families=[Family({"N": "2*k^2 - 2"}, point=("8*k*(k + 1)", "8*(k + 1)*(2*k^3 + k + 1)"))],
)

two_cubes = Problem(
    "two_cubes",
    section="6.1",
    title="Sum of two rational cubes",
    statement="Write N as a^3 + b^3 with rational a and b.",
    parameters="N",
    unknowns="a b",
    equations=["a^3 + b^3 = N"],
    nonzero=["a^2 + b^2"],
    positive=["a", "b"],
    curve="u^3 - 432*N^2",
    recover={"a": "(36*N + v)/(6*u)", "b": "(36*N - v)/(6*u)"},
    cases=[Case("N = 0", "The solutions are those with a = -b.", ("k", "-k"))],
)

knight = Problem(
    "knight",
    section="6.2",
    title="Knight's problem",
    statement="Find non-zero integers X, Y, Z with (X + Y + Z)(1/X + 1/Y + 1/Z) = N.",
    parameters="N",
    unknowns="X Y Z",
    integral=True,
    equations=["(X + Y + Z)*(X*Y + Y*Z + Z*X) = N*X*Y*Z"],
    nonzero=["X", "Y", "Z"],
    positive=["X", "Y", "Z"],
    curve="u^3 + (N^2 - 6*N - 3)*u^2 + 16*N*u",
    recover={"X": "v - (N - 1)*u", "Y": "-v - (N - 1)*u", "Z": "2*(4*N - u)"},
    cases=[
        Case("N = 0", "X + Y + Z = 0 or XY + YZ + ZX = 0, so the signs differ.", _ZERO_SUM),
        Case("N = 1", "The equation is (X + Y)(Y + Z)(Z + X) = 0.", (1, "k", -1)),
        Case("N = 9", "X = Y = Z is the only positive solution.", (1, 1, 1)),
    ],
    families=[Family({"N": "(2 - k)*(k + 1)"}, point=("4*(k + 1)", "4*(k^3 + 1)"))],
)

cyclic_ratios = Problem(
    "cyclic_ratios",
    section="6.3",
    title="Sum of cyclic ratios",
    statement="Write N as X/Y + Y/Z + Z/X with integers X, Y, Z.",
    parameters="N",
    unknowns="X Y Z",
    integral=True,
    equations=["X^2*Z + Y^2*X + Z^2*Y = N*X*Y*Z"],
    nonzero=["X", "Y", "Z"],
    positive=["X", "Y", "Z"],
    curve="u^3 + (N*u + 4)^2",
    recover={"X": "-2*(N*u + 4 + v)", "Y": "-4*u", "Z": "u^2"},
    cases=[
        Case(
            "N = 3",
            "X = Y = Z is the only positive solution.",
            (1, 1, 1),
            ("k^2", "-(k + 1)", "k*(k + 1)^2"),
        ),
    ],
    families=[Family({"N": "-(k + 1)^2"}, point=("4*(k + 1)", "4*(k + 2)*(k^2 + k + 1)"))],
)

sum_cubed_over_product = Problem(
    "sum_cubed_over_product",
    section="6.3",
    title="Cube of the sum over the product",
    statement="Write N as (X + Y + Z)^3/(XYZ) with integers X, Y, Z.",
    parameters="N",
    unknowns="X Y Z",
    integral=True,
    equations=["(X + Y + Z)^3 = N*X*Y*Z"],
    nonzero=["X", "Y", "Z"],
    positive=["X", "Y", "Z"],
    curve="u^3 + N^2*(u + 4*N)^2",
    recover={"X": "-v - N*(u + 4*N)", "Y": "v - N*(u + 4*N)", "Z": "8*N^2"},
    cases=[
        Case("N = 0", "The solutions are those with X + Y + Z = 0.", _ZERO_SUM),
        Case(
            "N = 27",
            "X = Y = Z is the only positive solution.",
            (1, 1, 1),
            (1, "k^3", "-(k + 1)^3"),
        ),
    ],
    families=[Family({"N": "-k^2"}, point=("4*k^2", "8*k^3"))],
)

cubes_over_product = Problem(
    "cubes_over_product",
    section="6.3",
    title="Sum of cubes over the product",
    statement="Write N as (a^3 + b^3 + c^3)/(abc) with integers a, b, c.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    constants={"K": "4*(N^2 + 3*N + 9)"},
    equations=["a^3 + b^3 + c^3 = N*a*b*c"],
    nonzero=["a", "b", "c"],
    positive=["a", "b", "c"],
    curve="u^3 + ((N + 6)*u + K)^2",
    recover={"a": "-v - N*u - K", "b": "v - N*u - K", "c": "6*u + 2*K"},
    cases=[Case("N = 3", "Either a = b = c or a + b + c = 0.", (1, 1, 1), _ZERO_SUM)],
)

sum_cubed_over_cubes = Problem(
    "sum_cubed_over_cubes",
    section="6.4",
    title="Cube of the sum over the sum of cubes",
    statement="Write N as (a + b + c)^3/(a^3 + b^3 + c^3) with integers a, b, c.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    constants={"K": "36*N^2*(N - 1)"},
    equations=["(a + b + c)^3 = N*(a^3 + b^3 + c^3)"],
    nonzero=["a^3 + b^3 + c^3"],
    positive=["a", "b", "c"],
    curve="u^3 + (6*N*u + K)^2",
    recover={"a": "K - v", "b": "K + v", "c": "-6*N*u - 2*K"},
    cases=[
        Case("N = 0", "The solutions are those with a + b + c = 0.", _ZERO_SUM),
        Case("N = 1", "The equation is (a + b)(b + c)(c + a) = 0.", (1, "k", -1)),
        Case("N = 9", "a = b = c is the only positive solution.", (1, 1, 1)),
    ],
)

cubes_over_sum_squares = Problem(
    "cubes_over_sum_squares",
    section="6.4",
    title="Sum of cubes over the sum times the sum of squares",
    statement="Write N as (a^3 + b^3 + c^3)/((a + b + c)(a^2 + b^2 + c^2)) with integers a, b, c.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    constants={"K": "4*(8*N^3 - 24*N^2 + 27*N - 9)"},
    equations=["a^3 + b^3 + c^3 = N*(a + b + c)*(a^2 + b^2 + c^2)"],
    nonzero=["a + b + c"],
    curve="u^3 + (6*(N - 1)*u + K)^2",
    recover={"a": "K + 2*N*u + v", "b": "K + 2*N*u - v", "c": "2*(3 - 2*N)*u - 2*K"},
    cases=[Case("N = 1/3", "The cubic is singular at a = b = c.", (1, 1, 1))],
)

fruit = Problem(
    "fruit",
    section="6.4",
    title="The fruit puzzle",
    statement="Find integers a, b, c with a/(b + c) + b/(c + a) + c/(a + b) = N.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    equations=[
        "a*(a + b)*(a + c) + b*(b + c)*(b + a) + c*(c + a)*(c + b) = N*(a + b)*(b + c)*(c + a)"
    ],
    nonzero=["a + b", "b + c", "c + a"],
    positive=["a", "b", "c"],
    curve="u^3 + (4*N^2 + 12*N - 3)*u^2 + 32*(N + 3)*u",
    recover={"a": "8*(N + 3) - u - v", "b": "8*(N + 3) - u + v", "c": "-2*(N + 2)*u - 8*(N + 3)"},
    cases=[
        Case("N = -3", "The solutions have a + b + c = 0 or lie on a conic.", _ZERO_SUM),
        Case("N = -5/2", "The equation is (2a + b + c)(a + 2b + c)(a + b + 2c) = 0.", (1, 3, -2)),
        Case("N = 3/2", "The only positive solution is a = b = c.", (1, 1, 1)),
    ],
)
