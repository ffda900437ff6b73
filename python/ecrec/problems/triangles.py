"""Triangles with rational sides (section 4 of the survey)."""

from ecrec.problem import Case, Problem

congruent = Problem(
    "congruent",
    section="4.1",
    title="Congruent numbers",
    statement="Find a right triangle with rational legs a, b and hypotenuse h whose area is N.",
    parameters="N",
    unknowns="a b h",
    equations=["a^2 + b^2 = h^2", "a*b = 2*N"],
    nonzero=["a", "b", "h"],
    positive=["a", "b", "h"],
    curve="u^3 - N^2*u",
    recover={"a": "v/u", "b": "2*N*u/v", "h": "(u^2 + N^2)/v"},
    absolute="a b h",
    cases=[Case("N = 0", "No triangle has area 0.")],
)

# Sixteen times the squared area of the triangle with sides b, y, z, by Heron's formula.
_HERON = "(b + y + z)*(y + z - b)*(b + z - y)*(b + y - z)"
_TRIANGLE_BYZ = ["b", "y", "z", "y + z - b", "b + z - y", "b + y - z"]
_FOOT = "(b^2 + y^2 - z^2)/(2*b)"

base_altitude = Problem(
    "base_altitude",
    section="4.3",
    title="Base over altitude equal to N",
    statement="Find a triangle with integer sides b, y, z whose base b is N times its altitude.",
    parameters="N",
    unknowns="b y z",
    integral=True,
    equations=[f"N^2*{_HERON} = 4*b^4"],
    nonzero=_TRIANGLE_BYZ,
    positive=_TRIANGLE_BYZ,
    curve="u^3 + (N^2 + 2)*u^2 + u",
    recover={
        "b": "2*N*u*(u + 1)",
        "y": "v*(u + 1) + N*u*(u - 1)",
        "z": "v*(u + 1) - N*u*(u - 1)",
    },
    absolute="b y z",
    derived={"altitude": "b/N", "foot": _FOOT, "area": "b*altitude/2"},
    cases=[Case("N = 0", "The base would be 0.")],
)

altitude_base = Problem(
    "altitude_base",
    section="4.3",
    title="Altitude over base equal to N",
    statement="Find a triangle with integer sides b, y, z whose altitude is N times its base b.",
    parameters="N",
    unknowns="b y z",
    integral=True,
    equations=[f"{_HERON} = 4*N^2*b^4"],
    nonzero=_TRIANGLE_BYZ,
    positive=_TRIANGLE_BYZ,
    curve="u^3 + (2*N^2 + 1)*u^2 + N^4*u",
    recover={
        "b": "2*u*(u + N^2)",
        "y": "v*(u + N^2) + u*(u - N^2)",
        "z": "v*(u + N^2) - u*(u - N^2)",
    },
    absolute="b y z",
    derived={"altitude": "N*b", "foot": _FOOT, "area": "b*altitude/2"},
    cases=[Case("N = 0", "No triangle has altitude 0.")],
)

leech = Problem(
    "leech",
    section="4.4",
    title="Leech's problem",
    statement="Find two integer right triangles on a common base b with heights a and N*a.",
    parameters="N",
    unknowns="a b c d",
    integral=True,
    equations=["b^2 + a^2 = c^2", "b^2 + N^2*a^2 = d^2"],
    nonzero=["a", "b"],
    positive=["a", "b", "c", "d"],
    curve="u*(u + 1)*(u + N^2)",
    recover={"a": "2*v", "b": "u^2 - N^2", "c": "u^2 + 2*u + N^2", "d": "u^2 + 2*N^2*u + N^2"},
    absolute="a b c d",
    cases=[
        Case("N = 0", "The second triangle is flat: any right triangle will do.", (3, 4, 5, 4)),
        Case("N^2 = 1", "The triangles coincide: any right triangle will do.", (3, 4, 5, 5)),
    ],
)

_TRIANGLE_ABC = ["a", "b", "c", "a + b - c", "b + c - a", "c + a - b"]

circumradius_inradius = Problem(
    "circumradius_inradius",
    section="4.5",
    title="Circumradius over inradius equal to N",
    statement="Find a triangle with integer sides whose circumradius is N times its inradius.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    equations=["2*a*b*c = N*(a + b - c)*(b + c - a)*(c + a - b)"],
    nonzero=_TRIANGLE_ABC,
    positive=_TRIANGLE_ABC,
    curve="u^3 + 2*(2*N^2 - 2*N - 1)*u^2 + (4*N + 1)*u",
    recover={"a": "u*(u - 2*N - 1) + v", "b": "-4*N*u", "c": "u*(u - 2*N - 1) - v"},
    cases=[
        Case("N = 0", "A side would be 0."),
        Case("N = 2", "The equilateral triangle is the only true one.", (1, 1, 1)),
        Case(
            "N = -1/4", "The sides add up to 0, or lie on a conic; none is a triangle.", (1, 1, -2)
        ),
    ],
)
