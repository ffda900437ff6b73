"""Cuboids that are nearly perfect (section 9.1 of the survey)."""

from functools import partial

from ecrec.family import Family
from ecrec.problem import Case, Problem

_cuboid = partial(
    Problem,
    section="9.1",
    parameters="g",
    integral=True,
    constants={"m": "num(g)", "n": "den(g)"},
    cases=[Case("g*(g^2 - 1) = 0", "An edge would be 0.")],
)

_BRICK_CURVE = "u*(u - (m^2 - n^2)^2)*(u - (m^4 - 6*m^2*n^2 + n^4))"


def _brick(*names: str) -> dict[str, str]:
    """The map from `_BRICK_CURVE` to three edges and three face diagonals, under these names."""
    lengths = [
        "2*f*(1 - g^2)",
        "2*g*(1 - f^2)",
        "(1 - f^2)*(1 - g^2)",
        "(2*g^2*f^2 + g^4 - 4*g^2 + 1 - u/n^4)/g",
        "(1 + f^2)*(1 - g^2)",
        "(1 - f^2)*(1 + g^2)",
    ]
    return {"f": "v/(2*m*n*u)"} | dict(zip(names, lengths, strict=True))


_BRICK = ["L", "B", "H", "d_LB", "d_LH", "d_BH"]

euler_brick = _cuboid(
    "euler_brick",
    title="Euler bricks",
    statement="Find a box whose edges L, B, H and face diagonals are integers, with "
    "B/H = |2g/(1 - g^2)|.",
    unknowns=_BRICK,
    equations=[
        "L^2 + B^2 = d_LB^2",
        "L^2 + H^2 = d_LH^2",
        "B^2 + H^2 = d_BH^2",
        "B^2*(1 - g^2)^2 = 4*g^2*H^2",
    ],
    nonzero=["L", "B", "H"],
    positive=_BRICK,
    curve=_BRICK_CURVE,
    recover=_brick(*_BRICK),
    absolute=_BRICK,
)

leech_cuboid = _cuboid(
    "leech_cuboid",
    title="Leech's second cuboid problem",
    statement="Find an Euler brick with edges X, Y, Z, where Y/Z = |2g/(1 - g^2)|, and an integer "
    "T whose square exceeds the square of each face diagonal A, B, C by a square.",
    unknowns="X Y Z A B C T E F G",
    equations=[
        "X^2 + Y^2 = A^2",
        "X^2 + Z^2 = B^2",
        "Y^2 + Z^2 = C^2",
        "T^2 = A^2 + E^2",
        "T^2 = B^2 + F^2",
        "T^2 = C^2 + G^2",
        "Y^2*(1 - g^2)^2 = 4*g^2*Z^2",
    ],
    nonzero=["X", "Y", "Z"],
    positive=["X", "Y", "Z", "A", "B", "C", "T"],
    curve=_BRICK_CURVE,
    recover=_brick("X", "Y", "Z", "A", "B", "C")
    | {"T": "(X*Y/Z + X*Z/Y + Y*Z/X)/2", "E": "T - X*Y/Z", "F": "T - X*Z/Y", "G": "T - Y*Z/X"},
    absolute="X Y Z A B C T E F G",
)

_FACE = ["L", "B", "H", "d_LB", "d_LH", "d_LBH"]

face_cuboid = _cuboid(
    "face_cuboid",
    title="Cuboids with one face diagonal free",
    statement="Find a box whose edges L, B, H and diagonals are integers, except perhaps the "
    "diagonal of the face B by H, with d_LB/H = |2g/(1 - g^2)|.",
    unknowns=_FACE,
    equations=[
        "L^2 + B^2 = d_LB^2",
        "L^2 + H^2 = d_LH^2",
        "L^2 + B^2 + H^2 = d_LBH^2",
        "d_LB^2*(1 - g^2)^2 = 4*g^2*H^2",
    ],
    nonzero=["L", "B", "H"],
    positive=_FACE,
    curve="u*(u + (m^2 + n^2)^2)*(u + (m^2 - n^2)^2)",
    recover={
        "f": "v/(2*m*n*u)",
        "L": "2*f*(1 - g^2)",
        "B": "(2*g^2*f^2 - g^4 - 1 - u/n^4)/g",
        "H": "(1 - f^2)*(1 - g^2)",
        "d_LB": "2*g*(1 - f^2)",
        "d_LH": "(1 + f^2)*(1 - g^2)",
        "d_LBH": "(1 - f^2)*(1 + g^2)",
    },
    absolute=_FACE,
)

edge_cuboid = Problem(
    "edge_cuboid",
    section="9.1",
    title="Cuboids with one edge free",
    statement="Find a box with edges L, B and sqrt(H2), where L, B, H2 and all four diagonals are "
    "rational, and turning (L, d_BH) through 2*arctan(f) gives (B, d_LH) up to signs.",
    parameters="f",
    unknowns="L B H2 d_LB d_LH d_BH d_LBH",
    constants={"m": "num(f)", "n": "den(f)", "P": "1 + f^2", "Q": "1 - f^2"},
    equations=[
        "L^2 + B^2 = d_LB^2",
        "L^2 + H2 = d_LH^2",
        "B^2 + H2 = d_BH^2",
        "L^2 + B^2 + H2 = d_LBH^2",
        "(4*f^2*d_BH^2 - (B*P - L*Q)^2)*(4*f^2*d_BH^2 - (B*P + L*Q)^2) = 0",
    ],
    nonzero=["L", "B", "H2"],
    positive=["L", "B", "H2", "d_LB", "d_LH", "d_BH", "d_LBH"],
    curve="u*(u + 2*m^2*(m^2 + n^2))*(u + 2*n^2*(m^2 + n^2))",
    recover={
        "U": "u/n^4",
        "e": "(v/n^6 - Q*U)/(P*(4*f^2 + U))",
        "L": "2*e",
        "B": "1 - e^2",
        "d_LB": "1 + e^2",
        "d_LH": "(B*Q - L*P)/(2*f)",
        "d_BH": "(B*P - L*Q)/(2*f)",
        "H2": "d_LH^2 - L^2",
        "d_LBH": "(L*Q - B*P - 2*U/P)/(2*f)",
    },
    absolute="L B d_LB d_LH d_BH d_LBH",
    cases=[
        Case("f = 0", "L^2 = B^2, which makes d_LB irrational."),
        Case("f^2 = 1", "d_BH^2 = B^2, which makes H2 = 0."),
    ],
    families=[Family(point=("-(m^2 + n^2)^2", "(n^2 - m^2)*(m^2 + n^2)^2"))],
)
