"""A square cut into four triangles with rational sides (section 9.2 of the survey)."""

from ecrec.family import Family
from ecrec.problem import Case, Problem

_CONSTANTS = {"m": "num(g)", "n": "den(g)", "K": "g^2 + 2*g - 1"}
# The curves have integer coefficients. The maps start from the model with n = 1.
_UNSCALED = {"U": "u/n^4", "V": "v/n^6"}

tiling_delta = Problem(
    "tiling_delta",
    section="9.2",
    title="Four rational triangles in a square: the delta configuration",
    statement="Make the triangle O = (0, 0), P = (1, Y), Q = (X, 1) rational, with "
    "(1 - Y)/(1 - X) = 2g/(1 - g^2).",
    parameters="g",
    unknowns="X Y OP OQ PQ",
    constants=_CONSTANTS,
    equations=[
        "1 + Y^2 = OP^2",
        "1 + X^2 = OQ^2",
        "(1 - X)^2 + (1 - Y)^2 = PQ^2",
        "(1 - Y)*(1 - g^2) = 2*g*(1 - X)",
    ],
    nonzero=["X", "Y", "1 - X", "1 - Y", "X*Y - 1"],
    positive=["X", "Y", "1 - X", "1 - Y", "OP", "OQ", "PQ"],
    curve="u*(u - 2*m^2*(m + n)^2)*(u - 2*n^2*(m^2 + n^2)*K)",
    recover={
        **_UNSCALED,
        "z": "(V - (K + 2*g)*U + 2*g*(g + 1)^3*K)/(4*g*(U - (g + 1)^2*K))",
        "X": "-2*z*(z + 1)/(2*z + 1)",
        "Y": "1 - 2*g*(1 - X)/(1 - g^2)",
        "OP": "(4*z*(2*g*z + K + 2*g) + 2*(g + 1)^3 - 4 - U/g)/(2*(2*z + 1)*(g^2 - 1))",
        "OQ": "(2*z^2 + 2*z + 1)/(2*z + 1)",
        "PQ": "(1 - X)*(1 + g^2)/(1 - g^2)",
    },
    absolute="OP OQ PQ",
    cases=[Case("g*(g^2 - 1) = 0", "X or Y would be 1.")],
    families=[Family(point=("4*m^2*(m^2 + n^2)", "4*m^2*(m - n)^2*(m^2 + n^2)"))],
)

tiling_nu = Problem(
    "tiling_nu",
    section="9.2",
    title="Four rational triangles in a square: the nu configuration",
    statement="Make each step of the path O = (0, 0), Q = (Y, 1), P = (X, 0), R = (1, 1) rational, "
    "with X - Y = 2g/(1 - g^2).",
    parameters="g",
    unknowns="X Y OQ PQ PR",
    constants={**_CONSTANTS, "D": "g^2 - 1"},
    equations=[
        "1 + Y^2 = OQ^2",
        "1 + (X - Y)^2 = PQ^2",
        "1 + (1 - X)^2 = PR^2",
        "(X - Y)*(1 - g^2) = 2*g",
    ],
    nonzero=["Y", "1 - X"],
    positive=["X", "Y", "1 - X", "1 - Y", "OQ", "PQ", "PR"],
    curve="u^3 + n^4*(K^2 + 2*D^2)*u^2 + n^8*D^4*u",
    recover={
        **_UNSCALED,
        "h": "(V - 2*(D + g)*U - D^3)/(2*D*(U + D^2))",
        "X": "1 + 2*h*(h + 1)/(2*h + 1)",
        "Y": "X + 2*g/D",
        "OQ": "(2*h*(D*h + 2*(D + g)) + K - U/D)/((2*h + 1)*D)",
        "PQ": "(1 + g^2)/D",
        "PR": "(2*h^2 + 2*h + 1)/(2*h + 1)",
    },
    absolute="OQ PQ PR",
    cases=[Case("g^2 = 1", "X - Y is undefined.")],
)

tiling_kappa = Problem(
    "tiling_kappa",
    section="9.2",
    title="Four rational triangles in a square: the kappa configuration",
    statement="Put P = (X, Y) at rational distances from O = (0, 0), S = (1, 0) and R = (1, 1), "
    "with (1 - X)/(1 - Y) = 2g/(1 - g^2). The line OP meets the top of the square at Q = (Qx, 1).",
    parameters="g",
    unknowns="X Y OP PS PR",
    constants=_CONSTANTS,
    equations=[
        "X^2 + Y^2 = OP^2",
        "(1 - X)^2 + Y^2 = PS^2",
        "(1 - X)^2 + (1 - Y)^2 = PR^2",
        "(1 - X)*(1 - g^2) = 2*g*(1 - Y)",
    ],
    nonzero=["X", "Y", "1 - X", "1 - Y"],
    positive=["X", "Y - X", "1 - Y", "OP", "PS", "PR"],
    curve="u^3 + n^4*(K^2 + 8*g^2)*u^2 + 4*n^8*g^2*K^2*u",
    recover={
        **_UNSCALED,
        "z": "(V - (K + 2*g)*U - 4*g^2*K)/(2*K*(U + 4*g^2))",
        "t": "g*(2*z + 1) + z*(z + 1)*(g^2 - 1)",
        "X": "1 + 2*g*z*(z + 1)/t",
        "Y": "g*(2*z + 1)/t",
        "OP": "(2*z*(K*z + K + 2*g) + 2*g - U/K)/(2*t)",
        "PS": "g*(2*z^2 + 2*z + 1)/t",
        "PR": "(g^2 + 1)*z*(z + 1)/t",
    },
    absolute="OP PS PR",
    derived={"Qx": "X/Y", "PQ": "OP*(1 - Y)/Y"},
    cases=[Case("g*(g^2 - 1) = 0", "X or Y would be 1.")],
    families=[Family(point=("-n^4*K^2", "2*g*n^6*K^2"))],
)

_LENGTHS = ["a", "b", "c", "d", "d_ac", "d_ad", "d_bc", "d_bd"]
# Everything but d_bd, once the triangle on b and c has the shape t.
_THREE_CORNERS = {
    "a": "1",
    "c": "2*e/(1 - e^2)",
    "d": "2*f/(1 - f^2)",
    "b": "c*(1 - t^2)/(2*t)",
    "d_ac": "(1 + e^2)/(1 - e^2)",
    "d_ad": "(1 + f^2)/(1 - f^2)",
    "d_bc": "c*(1 + t^2)/(2*t)",
}

tiling_chi = Problem(
    "tiling_chi",
    section="9.2",
    title="Four rational triangles in a rectangle: the chi configuration",
    statement="Put a point in a rectangle at integer distances a, b and c, d from opposite sides, "
    "and from all four corners, with c/a = |2e/(1 - e^2)| and d/a = |2f/(1 - f^2)|. The values "
    "b = a and b = cd/a always work, and do not count.",
    parameters="e f",
    unknowns=_LENGTHS,
    integral=True,
    constants={
        "r": "2*num(e)*den(e)*(num(f)^2 - den(f)^2)",
        "s": "2*num(f)*den(f)*(num(e)^2 - den(e)^2)",
    },
    equations=[
        "a^2 + c^2 = d_ac^2",
        "a^2 + d^2 = d_ad^2",
        "b^2 + c^2 = d_bc^2",
        "b^2 + d^2 = d_bd^2",
        "c^2*(1 - e^2)^2 = 4*e^2*a^2",
        "d^2*(1 - f^2)^2 = 4*f^2*a^2",
    ],
    nonzero=["a", "b", "c", "d", "a^2 - b^2", "a^2*b^2 - c^2*d^2"],
    positive=_LENGTHS,
    curve="u*(u + r^2)*(u + s^2)",
    recover={"t": "v/(r*(u + s^2))", **_THREE_CORNERS, "d_bd": "c*(t^2 - 1 - 2*u/r^2)/(2*t)"},
    absolute=_LENGTHS,
    cases=[
        Case("r*s = 0", "One of a, c, d would be 0."),
        Case(
            "r^2 = s^2",
            "c = d, which leaves a conic.",
            {"t": "k", **_THREE_CORNERS, "d_bd": "d_bc"},
        ),
    ],
)
