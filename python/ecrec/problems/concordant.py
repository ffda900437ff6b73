"""Pairs of diagonal quadratic forms (sections 5.1, 5.2 and 5.6 of the survey)."""

from ecrec.family import Family
from ecrec.problem import Case, Problem


def _concordant(name: str, title: str, forms: str, parameters: str, **constants: str) -> Problem:
    """x^2 + A y^2 and x^2 + B y^2 both square, for the two constants, or else the parameters."""
    A, B = constants or parameters.split()
    return Problem(
        name,
        section="5.1",
        title=title,
        statement=f"Make {forms} both squares, with non-zero integers x and y.",
        parameters=parameters,
        unknowns="x y z w",
        integral=True,
        constants=constants,
        equations=[f"x^2 + {A}*y^2 = z^2", f"x^2 + {B}*y^2 = w^2"],
        nonzero=["x", "y"],
        curve=f"u*(u + {A})*(u + {B})",
        recover={
            "x": f"{A}*{B} - u^2",
            "y": "2*v",
            "z": f"u^2 + 2*{A}*u + {A}*{B}",
            "w": f"u^2 + 2*{B}*u + {A}*{B}",
        },
        absolute="x y z w",
        cases=[
            Case(f"{A} = {B}", "The forms coincide.", (f"k^2 - {A}", "2*k", *[f"k^2 + {A}"] * 2)),
            Case(f"{A} = 0", "z = x.", (f"k^2 - {B}", "2*k", f"k^2 - {B}", f"k^2 + {B}")),
            Case(f"{B} = 0", "w = x.", (f"k^2 - {A}", "2*k", f"k^2 + {A}", f"k^2 - {A}")),
        ],
    )


concordant = _concordant("concordant", "Concordant forms", "x^2 + My^2 and x^2 + Ny^2", "M N")

concordant_1_n = _concordant(
    "concordant_1_n", "Concordant numbers", "x^2 + y^2 and x^2 + Ny^2", "N", A="1", B="N"
)

concordant_n_plus_1 = _concordant(
    "concordant_n_plus_1",
    "Concordant pair (N, N + 1)",
    "x^2 + Ny^2 and x^2 + (N + 1)y^2",
    "N",
    A="N",
    B="N + 1",
)

concordant_n_squared = _concordant(
    "concordant_n_squared",
    "Concordant pair (N, N^2)",
    "x^2 + Ny^2 and x^2 + N^2 y^2",
    "N",
    A="N",
    B="N^2",
)

_ONE_CONIC = Case("N^2 = 1", "The forms coincide.", ("k^2 - N", "2*k", "k^2 + N", "k^2 + N"))

concordant_n_inverse = Problem(
    "concordant_n_inverse",
    section="5.1",
    title="Concordant pair (N, 1/N)",
    statement="Make x^2 + Ny^2 and x^2 + y^2/N both squares, with non-zero integers x and y.",
    parameters="N",
    unknowns="x y z w",
    integral=True,
    equations=["x^2 + N*y^2 = z^2", "N*x^2 + y^2 = N*w^2"],
    nonzero=["x", "y"],
    curve="u*(u + N)*(u + N^3)",
    recover={"x": "N^4 - u^2", "y": "2*N*v", "z": "u^2 + 2*N^3*u + N^4", "w": "u^2 + 2*N*u + N^4"},
    absolute="x y z w",
    cases=[Case("N = 0", "1/N is undefined."), _ONE_CONIC],
)

_EQUAL_SQUARES = "The equations force x^2 = y^2."
# x^2 + y^2 = 2 w^2, with z = x or z = w.
_X, _Y, _W = "k^2 - 2*k - 1", "k^2 + 2*k - 1", "k^2 + 1"

lucas_pair = Problem(
    "lucas_pair",
    section="5.2",
    title="Lucas's pair of quadrics",
    statement="Solve x^2 + Ny^2 = (N + 1)z^2 and x^2 + (N + 1)y^2 = (N + 2)w^2 in integers with "
    "x^2 != y^2.",
    parameters="N",
    unknowns="x y z w",
    integral=True,
    constants={"A": "N + 1", "B": "N + 2"},
    equations=["x^2 + N*y^2 = A*z^2", "x^2 + A*y^2 = B*w^2"],
    nonzero=["x - y", "x + y"],
    curve="u*(u + A*B)*(u - N*A*B)",
    recover={
        "t": "(v + A^2*u)/((u + A)*A*B)",
        "x": "A*t^2 - N",
        "y": "A*t^2 - 2*A*t + N",
        "z": "x + t*(y - x)",
        "w": "A*t^2 - 2*A^2*t/B + N - 2*u/(A*B^2)",
    },
    absolute="x y z w",
    cases=[Case("N = 0", "z = x, and a conic.", (_X, _Y, _X, _W)), Case("A*B = 0", _EQUAL_SQUARES)],
    families=[Family(point=("N*A*B^2", "N*A^3*B^2"))],
)

quadrics_weighted = Problem(
    "quadrics_weighted",
    section="5.6",
    title="Two weighted means of squares",
    statement="Solve x^2 + (N - 1)y^2 = Nz^2 and (N - 1)x^2 + y^2 = Nw^2 in integers with "
    "x^2 != y^2.",
    parameters="N",
    unknowns="x y z w",
    integral=True,
    equations=["x^2 + (N - 1)*y^2 = N*z^2", "(N - 1)*x^2 + y^2 = N*w^2"],
    nonzero=["x - y", "x + y"],
    curve="u*(u + 1)*(u + (N - 1)^2)",
    recover={
        "m": "(v + u + (N - 1)^2)/(N*(u + N - 1))",
        "x": "N*(m^2 - 1) + 1",
        "y": "N*(m - 1)^2 - 1",
        "z": "x + m*(y - x)",
        "w": "N*m^2 - 2*m - (2*u + (N - 1)*(N - 2))/N",
    },
    absolute="x y z w",
    cases=[
        Case("N = 0", _EQUAL_SQUARES),
        Case("N = 1", "Any x and y will do.", (1, "k", 1, "k")),
        Case("N = 2", "The equations coincide.", (_X, _Y, _W, _W)),
    ],
)

quadrics_swapped = Problem(
    "quadrics_swapped",
    section="5.6",
    title="a^2 + Nb^2 and Na^2 + b^2 both square",
    statement="Make a^2 + Nb^2 and Na^2 + b^2 both squares, with non-zero integers a and b.",
    parameters="N",
    unknowns="a b c d",
    integral=True,
    equations=["a^2 + N*b^2 = c^2", "N*a^2 + b^2 = d^2"],
    nonzero=["a", "b"],
    # The roots are rational on at most one coset of 2E(Q), so a positive rank is not enough.
    curve="u*(u + 1)*(u + N^2)",
    quartic="N*(k^2 - N)^2 + 4*k^2",  # d^2, when a = k^2 - N and b = 2k.
    recover={"a": "sqrt(u/N)", "b": "1", "d": "sqrt(u + 1)", "c": "v/(N*a*d)"},
    absolute="a b c d",
    cases=[
        Case("N < -1", "The two forms add up to a negative number."),
        Case("N = -1", "The equations force a^2 = b^2.", (1, 1, 0, 0)),
        Case("N = 0", "Any a and b will do.", (1, "k", 1, "k")),
        _ONE_CONIC,
    ],
)

quadrics_swapped_square = Problem(
    "quadrics_swapped_square",
    section="5.6",
    title="a^2 + (Mb)^2 and (Ma)^2 + b^2 both square",
    statement="Make a^2 + (Mb)^2 and (Ma)^2 + b^2 both squares, with non-zero integers a and b.",
    parameters="M",
    unknowns="a b c d",
    integral=True,
    equations=["a^2 + M^2*b^2 = c^2", "M^2*a^2 + b^2 = d^2"],
    nonzero=["a", "b"],
    curve="u*(u + 1)*(u + M^4)",
    recover={
        "a": "M^4 - u^2",
        "b": "2*M*v",
        "c": "u^2 + 2*M^4*u + M^4",
        "d": "M*(u^2 + 2*u + M^4)",
    },
    absolute="a b c d",
    cases=[
        Case("M = 0", "Any a and b will do.", (1, "k", 1, "k")),
        Case("M^2 = 1", "The forms coincide.", ("k^2 - 1", "2*k", "k^2 + 1", "k^2 + 1")),
    ],
)
