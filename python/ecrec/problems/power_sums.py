"""Equal sums of like powers (section 7 of the survey)."""

from ecrec.family import Family
from ecrec.problem import Case, Problem

equal_cube_sums = Problem(
    "equal_cube_sums",
    section="7.1",
    title="Equal sums of two cubes",
    statement="Solve A^3 + B^3 = C^3 + D^3 non-trivially in integers with (D + B)/(D - B) = c.",
    parameters="c",
    unknowns="A B C D",
    integral=True,
    constants={"K": "3*c^2 + 1"},
    equations=["A^3 + B^3 = C^3 + D^3", "D + B = c*(D - B)"],
    nonzero=["A - C", "A - D", "A + B"],
    curve="u^3 - 27*K^2",
    recover={"A": "v + 9*K", "B": "3*u*(c - 1)", "C": "v - 9*K", "D": "3*u*(c + 1)"},
    # Twice the point (3K, 9cK), which itself gives a trivial solution.
    families=[Family(point=("3*K*(c^2 + 3)/(4*c^2)", "9*K*(c^4 - 6*c^2 - 3)/(8*c^3)"))],
)

equal_fourth_power_sums = Problem(
    "equal_fourth_power_sums",
    section="7.2",
    title="Equal sums of two fourth powers",
    statement="Solve A^4 + B^4 = C^4 + D^4 non-trivially in integers with (A - D)/(C - B) = b.",
    parameters="b",
    unknowns="A B C D",
    integral=True,
    equations=["A^4 + B^4 = C^4 + D^4", "A - D = b*(C - B)"],
    nonzero=["A^2 - C^2", "A^2 - D^2"],
    curve="u^3 - 3*b^4*u - b^2*(b^8 + 1)",
    recover={
        "A": "u + b^6 + b*v",
        "B": "b^3*u + b - v",
        "C": "b^3*u + b + v",
        "D": "u + b^6 - b*v",
    },
    cases=[Case("b*(b^2 - 1) = 0", "The equations force A^2 = C^2 or A^2 = D^2.")],
    # Euler's solution of degree 7.
    families=[Family(point=("(b^4 + 10*b^2 + 1)/4", "(b^6 - 17*b^4 - 17*b^2 + 1)/8"))],
)

multigrade = Problem(
    "multigrade",
    section="7.3",
    title="A multigrade of order 4",
    statement="Find non-zero rationals A, B, E such that A, B and C, D, E have the same sum and "
    "the same sum of cubes. Then t + (A, B, -C, -D, -E) and t - (A, B, -C, -D, -E) have equal sums "
    "of n-th powers for n = 1 to 4, whatever t is.",
    parameters="C D",
    unknowns="A B E",
    constants={"K": "4*C*D*(C + D)"},
    equations=["A + B = C + D + E", "A^3 + B^3 = C^3 + D^3 + E^3"],
    nonzero=["A", "B", "C", "D", "E"],
    curve="u^3 + (2*(C + D)*u + K)^2",
    recover={"B": "(v - K)/(2*u)", "E": "(v + K)/(2*u)", "A": "C + D + E - B"},
    cases=[Case("K = 0", "One of A, B, C, D, E would be 0.")],
    families=[
        Family(
            point=("(2*C*D/(C - D))^2", "4*C*D*(C^4 + D^4)/(C - D)^3"),
            solution=(
                "(C^3 + D^3)/(C*D)",
                "(C^3 - C*D^2 + D^3)/(C*(C - D))",
                "(C^3 - C^2*D + D^3)/(D*(C - D))",
            ),
        ),
        Family(
            {"C": "-3*(k^2 + 4*k + 22)", "D": "3*(k^2 - 16)"},
            point=("36*D*(2*k + 19)", "72*D*(2*k + 19)*(k^2 + 19*k + 16)"),
        ),
    ],
)
