"""Magic squares with square entries (section 9.3 of the survey)."""

from ecrec.family import Family
from ecrec.problem import Case, Problem

magic_square = Problem(
    "magic_square",
    section="9.3",
    title="Magic squares with six square entries",
    statement="Find a magic square of distinct integers with rows (a + b, a - b - c, a + c) = "
    "(p^2, y^2, r^2), (a - b + c, a, a + b - c) and (a - c, a + b + c, a - b) = (s^2, x^2, q^2), "
    "where turning (p, q) through 2*arctan(g) gives (x, y) up to signs.",
    parameters="g",
    unknowns="p q r s x y",
    integral=True,
    constants={"m": "num(g)", "n": "den(g)", "P": "1 + g^2", "Q": "1 - g^2"},
    equations=[
        "p^2 + q^2 = r^2 + s^2",
        "p^2 + q^2 = x^2 + y^2",
        "x^2 - y^2 = p^2 - q^2 + r^2 - s^2",
        "(P^2*x^2 - (Q*p + 2*g*q)^2)*(P^2*x^2 - (Q*p - 2*g*q)^2) = 0",
    ],
    nonzero=[
        *("p^2 - q^2", "r^2 - s^2", "x^2 - y^2", "p^2 - r^2", "p^2 - y^2", "r^2 - y^2"),
        *("3*p^2 - q^2 - 2*r^2", "3*r^2 - s^2 - 2*p^2"),
    ],
    # The last two are the ends of the middle row.
    positive=["p", "q", "r", "s", "x", "y", "r^2 - (p^2 - q^2)/2", "s^2 + (p^2 - q^2)/2"],
    curve="u*(u + (m^2 + 4*m*n + n^2)^2)*(u + (m^2 - 4*m*n + n^2)^2)",
    recover={
        "U": "u/n^4",
        "V": "v/n^6",
        "T": "(g^4 - 14*g^2 + 1)^2",
        "f": "(P*V + (P^2 - 8*g*Q)*U + T)/(P*V - (P^2 + 8*g*Q)*U - T)",
        "d": "2*P + (2*(P^2 + 8*g*Q)*(f - 1) + (8*g*Q - U)*(f - 1)^2)/P",
        "p": "-(f^2 + 1)*P*d - 4*(f - g)*(f*g + 1)*((f*g - 1)^2 - (f + g)^2)",
        "q": "(f^4 + 1)*(g^4 + 10*g^2 + 1) - 2*f^2*(3*g^4 - 2*g^2 + 3)",
        "r": "((1 - f^2)*p + 2*f*q)/(1 + f^2)",
        "s": "((1 - f^2)*q - 2*f*p)/(1 + f^2)",
        "x": "(Q*p + 2*g*q)/P",
        "y": "(Q*q - 2*g*p)/P",
    },
    absolute="p q r s x y",
    derived={"a": "(p^2 + q^2)/2", "b": "(p^2 - q^2)/2", "c": "(r^2 - s^2)/2"},
    cases=[Case("g*(g^2 - 1) = 0", "Two entries would be equal.")],
    families=[Family(point=("-(m^2 + n^2)^2", "8*m*n*(n^4 - m^4)"))],
)
