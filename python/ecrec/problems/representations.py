"""Numbers represented by symmetric functions of three integers (section 6 of the survey)."""

from ecrec.problem import Case, Problem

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
        Case("N = 0", "X + Y + Z = 0 or XY + YZ + ZX = 0, so the signs differ.", (1, 1, -2)),
        Case("N = 1", "The equation is (X + Y)(Y + Z)(Z + X) = 0.", (1, 1, -1)),
        Case("N = 9", "X = Y = Z is the only positive solution.", (1, 1, 1)),
    ],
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
        Case("N = -3", "a + b + c = 0, or a conic; the signs differ.", (1, 1, -2)),
        Case("N = -5/2", "The equation is (2a + b + c)(a + 2b + c)(a + b + 2c) = 0.", (1, 3, -2)),
        Case("N = 3/2", "a = b = c is the only positive solution.", (1, 1, 1)),
    ],
)
