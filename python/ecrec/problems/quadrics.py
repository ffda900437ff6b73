"""Pairs of quadratic forms with a term in xy (sections 5.3 to 5.6 of the survey)."""

from functools import partial
from typing import Any

from ecrec.family import Family
from ecrec.problem import Case, Problem

# x^2 + e x y + f y^2 and x^2 + g x y + h y^2 both square. Where the curve is singular, the
# problem is a conic with a rational point.
_pair = partial(
    Problem,
    parameters="N",
    unknowns="x y z w",
    integral=True,
    equations=["x^2 + e*x*y + f*y^2 = z^2", "x^2 + g*x*y + h*y^2 = w^2"],
    nonzero=["x", "y"],
    absolute="z w",
    cases=[
        Case(
            "e^2 = 4*f",
            "The first form is always a square.",
            {"x": "k^2 - h", "y": "g - 2*k", "z": "x + e*y/2", "w": "x + k*y"},
        ),
        Case(
            "g^2 = 4*h",
            "The second form is always a square.",
            {"x": "k^2 - f", "y": "e - 2*k", "z": "x + k*y", "w": "x + g*y/2"},
        ),
        Case(
            ["e = g", "f = h"],
            "The forms coincide.",
            {"x": "k^2 - f", "y": "e - 2*k", "z": "x + k*y", "w": "z"},
        ),
        Case(
            "(f - h)^2 + (e - g)*(e*h - f*g) = 0",
            "The forms share a linear factor.",
            {
                "r": "(f - h)/(e - g)",
                "t": "2*((e - 2*r)*k - (g - 2*r))/(g - 2*r - (e - 2*r)*k^2)",
                "z": "1 + t",
                "w": "1 + k*t",
                "y": "(z^2 - 1)/(e - 2*r)",
                "x": "1 - r*y",
            },
        ),
    ],
)


def _forms(first: str, second: str) -> dict[str, Any]:
    return {
        "title": f"{first} and {second} both square",
        "statement": f"Make {first} and {second} both squares, with non-zero integers x and y.",
    }


quadric_pair = _pair(
    "quadric_pair",
    section="5.3",
    **_forms("x^2 + exy + fy^2", "x^2 + gxy + hy^2"),
    parameters="e f g h",
    constants={"D": "e^2 - 4*f", "G": "g^2 - 4*h"},
    curve="u^3 + 2*(2*(f + h) - e*g)*u^2 + D*G*u",
    recover={
        "m": "(e*G - g*u - v)/(2*(G - u))",
        "x": "m^2 - f",
        "y": "e - 2*m",
        "z": "x + m*y",
        "w": "m^2 - g*m + (e*g - u)/2 - f",
    },
    families=[
        Family(
            point=("D", "(g - e)*D"),
            solution=(
                "(G - D + 2*e*(e - g))^2 - 16*f*(e - g)^2",
                "8*(e - g)*(D - G)",
                "(D - G)^2 - 4*D*(e - g)^2",
                "(D - G)^2 - 4*G*(e - g)^2",
            ),
        )
    ],
)

quadrics_xy_1_n = _pair(
    "quadrics_xy_1_n",
    section="5.4",
    **_forms("x^2 + xy + y^2", "x^2 + xy + Ny^2"),
    constants={"e": "1", "f": "1", "g": "1", "h": "N", "K": "4*N - 1"},
    curve="u*(u + 3)*(u + K)",
    recover={"x": "u^2 - 3*K + 2*v", "y": "-4*v", "z": "u^2 + 6*u + 3*K", "w": "u^2 + K*(2*u + 3)"},
    families=[Family({"N": "3*k^2 - 2"}, point=("4*k^2 - 3", "4*k*(4*k^2 - 3)"))],
)

quadrics_pm_xy_n = _pair(
    "quadrics_pm_xy_n",
    section="5.4",
    **_forms("x^2 + xy + Ny^2", "x^2 - xy + Ny^2"),
    constants={"e": "1", "f": "N", "g": "-1", "h": "N", "K": "4*N - 1"},
    curve="u^3 + 2*(4*N + 1)*u^2 + K^2*u",
    recover={
        "m": "(v - u + K)/(2*(u + K))",
        "x": "m^2 - N",
        "y": "1 - 2*m",
        "z": "x + m*y",
        "w": "m^2 + m - N - (u + 1)/2",
    },
)

quadrics_xy_pm_n = _pair(
    "quadrics_xy_pm_n",
    section="5.4",
    **_forms("x^2 + xy + Ny^2", "x^2 + xy - Ny^2"),
    constants={"e": "1", "f": "N", "g": "1", "h": "-N", "A": "1 - 4*N", "B": "1 + 4*N"},
    curve="u*(u - A)*(u - B)",
    recover={
        "x": "u^2 - A*B + 2*v",
        "y": "-4*v",
        "z": "u^2 - 2*A*u + A*B",
        "w": "u^2 - 2*B*u + A*B",
    },
    families=[
        Family(
            {"N": "6*k^2 + 6*k + 2"},
            point=("-(8*k^2 + 8*k + 3)", "4*(2*k + 1)*(8*k^2 + 8*k + 3)"),
        )
    ],
)

quadrics_pm_nxy_1 = _pair(
    "quadrics_pm_nxy_1",
    section="5.5",
    **_forms("x^2 + Nxy + y^2", "x^2 - Nxy + y^2"),
    constants={"e": "N", "f": "1", "g": "-N", "h": "1"},
    curve="u*(u + (N - 2)^2)*(u + (N + 2)^2)",
    recover={
        "m": "(v - N*u + N*(4 - N^2))/(2*(u + 4 - N^2))",
        "x": "m^2 - 1",
        "y": "N - 2*m",
        "z": "x + m*y",
        "w": "m^2 + N*m - 1 - (u + N^2)/2",
    },
)

# The map from v^2 = u (u + 8)(u + K), which serves whenever e = g = N and f - h = 2.
_TWO_APART = {
    "x": "u^2 + K*(2*u + 8) + 2*N*v",
    "y": "-4*v",
    "z": "u^2 + 16*u + 8*K",
    "w": "u^2 - 8*K",
}

quadrics_nxy_n_pm_1 = _pair(
    "quadrics_nxy_n_pm_1",
    section="5.5",
    **_forms("x^2 + Nxy + (N + 1)y^2", "x^2 + Nxy + (N - 1)y^2"),
    constants={"e": "N", "f": "N + 1", "g": "N", "h": "N - 1", "K": "(N - 2)^2"},
    curve="u*(u + 8)*(u + K)",
    recover=_TWO_APART,
)

quadrics_nxy_pm_1 = _pair(
    "quadrics_nxy_pm_1",
    section="5.5",
    **_forms("x^2 + Nxy + y^2", "x^2 + Nxy - y^2"),
    constants={"e": "N", "f": "1", "g": "N", "h": "-1", "K": "N^2 + 4"},
    curve="u*(u + 8)*(u + K)",
    recover=_TWO_APART,
)

quadrics_nxy_0_1 = _pair(
    "quadrics_nxy_0_1",
    section="5.5",
    **_forms("x^2 + Nxy", "x^2 + Nxy + y^2"),
    constants={"e": "N", "f": "0", "g": "N", "h": "1", "K": "N^2 - 4"},
    nonzero=["x", "y", "z", "w"],
    curve="u*(u - N^2)*(u - K)",
    recover={
        "x": "u^2 - N^2*K + 2*N*v",
        "y": "-4*v",
        "z": "u^2 - 2*N^2*u + N^2*K",
        "w": "u^2 - 2*K*u + N^2*K",
    },
)

quadrics_pm_2nxy_n = _pair(
    "quadrics_pm_2nxy_n",
    section="5.5",
    **_forms("x^2 + 2Nxy + Ny^2", "x^2 - 2Nxy + Ny^2"),
    constants={"e": "2*N", "f": "N", "g": "-2*N", "h": "N", "K": "N*(N - 1)"},
    curve="u^3 + 2*N*(N + 1)*u^2 + K^2*u",
    recover={
        "m": "(v - N*(u + K))/(u - K)",
        "x": "m^2 - N",
        "y": "2*(N - m)",
        "z": "x + m*y",
        "w": "m^2 + 2*N*m - 2*u - 2*N^2 - N",
    },
    families=[Family({"N": "4 - k^2"}, point=("-N", "k*N^2"))],
)

quadrics_crossed = Problem(
    "quadrics_crossed",
    section="5.6",
    **_forms("x^2 + Nxy", "y^2 - Nxy"),
    parameters="N",
    unknowns="x y z w",
    integral=True,
    equations=["x^2 + N*x*y = z^2", "y^2 - N*x*y = w^2"],
    nonzero=["x", "y", "z", "w"],
    curve="u^3 + 2*(N^2 + 2)*u^2 + N^4*u",
    recover={"x": "(u + N^2)^2", "y": "-4*N*u", "z": "u^2 - N^4", "w": "2*N*v"},
    absolute="z w",
    cases=[Case("N = 0", "Any x and y will do.", (1, "k", 1, "k"))],
)
