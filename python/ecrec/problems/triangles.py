"""Triangles with rational sides (section 4 of the survey)."""

from ecrec.family import Family
from ecrec.problem import Case, Problem

_NO_AREA = Case("N = 0", "No triangle has area 0.")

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
    cases=[_NO_AREA],
)

congruent_60 = Problem(
    "congruent_60",
    section="4.2",
    title="60-degree congruent numbers",
    statement="Find a rational triangle of area N*sqrt(3) whose sides b and c meet at 60 degrees.",
    parameters="N",
    unknowns="a b c",
    equations=["a^2 = b^2 + c^2 - b*c", "b*c = 4*N"],
    nonzero=["a", "b", "c"],
    positive=["a", "b", "c"],
    curve="u*(u - N)*(u + 3*N)",
    recover={"b": "v/u", "c": "4*N*u/v", "a": "(u^2 + 3*N^2)/v"},
    absolute="a b c",
    cases=[_NO_AREA],
)

congruent_120 = Problem(
    "congruent_120",
    section="4.2",
    title="120-degree congruent numbers",
    statement="Find a rational triangle of area N*sqrt(3) whose sides b and c meet at 120 degrees.",
    parameters="N",
    unknowns="a b c",
    equations=["a^2 = b^2 + c^2 + b*c", "b*c = 4*N"],
    nonzero=["a", "b", "c"],
    positive=["a", "b", "c"],
    curve="u*(u + N)*(u - 3*N)",
    recover={"b": "v/u", "c": "4*N*u/v", "a": "(u^2 + 3*N^2)/v"},
    absolute="a b c",
    cases=[_NO_AREA],
)

theta_congruent = Problem(
    "theta_congruent",
    section="4.2",
    title="Theta-congruent numbers",
    statement="Find a rational triangle of area N*sqrt(r^2 - s^2) whose sides b and c meet at the "
    "angle with cosine cos = s/r.",
    parameters="N cos",
    unknowns="a b c",
    constants={"s": "num(cos)", "r": "den(cos)"},
    equations=["a^2 = b^2 + c^2 - 2*b*c*cos", "b*c = 2*r*N"],
    nonzero=["a", "b", "c", "1 - cos^2"],
    positive=["a", "b", "c", "1 - cos^2"],
    curve="u*(u + N*(s + r))*(u + N*(s - r))",
    recover={"b": "v/u", "c": "2*r*N*u/v", "a": "(u^2 + N^2*(r^2 - s^2))/v"},
    absolute="a b c",
    cases=[_NO_AREA, Case("cos^2 = 1", "The triangle would be flat.")],
)

t_congruent = Problem(
    "t_congruent",
    section="4.2",
    title="t-congruent triangles of area 1",
    statement="Find a rational triangle of area 1 whose sides b and c meet at the angle "
    "2*arctan(t).",
    parameters="t",
    unknowns="a b c",
    constants={"m": "num(t)", "n": "den(t)"},
    equations=["(b^2 + c^2 - a^2)*(1 + t^2) = 2*b*c*(1 - t^2)", "b*c*t = 1 + t^2"],
    nonzero=["a", "b", "c"],
    positive=["a", "b", "c"],
    curve="u*(u - m^3*n)*(u + m*n^3)",
    recover={"b": "v/(m*n*u)", "c": "(1 + t^2)/(t*b)", "a": "(u^2 + m^4*n^4)/(m*n*v)"},
    absolute="a b c",
    cases=[Case("t = 0", "The triangle would be flat.")],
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
    nonzero=[*_TRIANGLE_BYZ, "b + y + z"],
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
    nonzero=[*_TRIANGLE_BYZ, "b + y + z"],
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
        Case(
            "N*(N^2 - 1) = 0",
            "The second triangle is flat, or the same as the first: any right triangle will do.",
            {"a": "k^2 - 1", "b": "2*k", "c": "k^2 + 1", "d": "b + N^2*(c - b)"},
        ),
    ],
    families=[Family({"N": "4*k^2 + 3*k"}, point=("k", "k*(k + 1)*(4*k + 1)"))],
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

_PROPER_ABC = [*_TRIANGLE_ABC, "a + b + c"]
# Four times the squared median to the side a.
_MEDIAN = "2*b^2 + 2*c^2 - a^2"
_ISOSCELES = Case("N^2 = 1", "Any triangle with b = c will do.", (1, 1, 1), ("k", 1, 1))
_NO_MEDIAN = Case("N = 0", "The median would be 0.")

bisector_altitude = Problem(
    "bisector_altitude",
    section="4.6",
    title="Angle bisector over altitude equal to N",
    statement="Find an integer triangle whose angle bisector to the side a is N times its altitude "
    "on that side.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    constants={"K": "N^2 - 1"},
    equations=["4*a^2*b*c = N^2*(a + b - c)*(c + a - b)*(b + c)^2"],
    nonzero=[*_PROPER_ABC, "b + c"],
    positive=_TRIANGLE_ABC,
    # The lines through a point of the conic K*(b + c)^2 + (b - c)^2 = (N*(b^2 - c^2)/a)^2.
    recover={
        "a": "4*N*k*(K - k^2)",
        "b": "(2*k + K - k^2)*(K + k^2)",
        "c": "(2*k - K + k^2)*(K + k^2)",
    },
    absolute="a",
    cases=[Case("N = 0", "A side would be 0."), _ISOSCELES],
    families=[Family(solution=("4*N^2 - 1", "2*N^2*(4*N^2 - 3)", "(2*N^2 - 1)*(4*N^2 - 3)"))],
)

median_bisector = Problem(
    "median_bisector",
    section="4.6",
    title="Median over angle bisector equal to N",
    statement="Find an integer triangle whose median to the side a is N times its angle bisector "
    "to that side.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    constants={"K": "N^2 - 1"},
    equations=[f"({_MEDIAN})*(b + c)^2 = 4*N^2*b*c*((b + c)^2 - a^2)"],
    nonzero=[*_PROPER_ABC, "b + c", _MEDIAN],
    positive=_TRIANGLE_ABC,
    curve="u^3 + 2*K*(2*N^2 + 1)*u^2 + K^2*u",
    recover={"a": "2*v*(K - u)", "b": "(v + 2*K*u)*(u + K)", "c": "(v - 2*K*u)*(u + K)"},
    absolute="a",
    cases=[_NO_MEDIAN, _ISOSCELES],
    families=[
        Family(point=("1/N^2", "(N^4 + N^2 - 1)/N^3")),
        Family(point=("(N - 1)^2", "2*N^2*(N - 1)^2")),
    ],
)

median_altitude = Problem(
    "median_altitude",
    section="4.6",
    title="Median over altitude equal to N",
    statement="Find an integer triangle whose median to the side a is N times its altitude on that "
    "side.",
    parameters="N",
    unknowns="a b c",
    integral=True,
    constants={"K": "N^2 - 1"},
    equations=[f"K*a^2*({_MEDIAN}) = N^2*(b^2 - c^2)^2"],
    nonzero=[*_PROPER_ABC, _MEDIAN],
    positive=_TRIANGLE_ABC,
    curve="u^3 + 2*K*(2*N^2 - 1)*u^2 + K^2*u",
    recover={
        "a": "2*v*(K - u)",
        "b": "v*(u + K) + 2*K*u*(K - u)",
        "c": "v*(u + K) - 2*K*u*(K - u)",
    },
    absolute="a b c",
    cases=[_NO_MEDIAN, _ISOSCELES],
)
