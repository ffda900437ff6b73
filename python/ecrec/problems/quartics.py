"""Quartic equations (section 8 of the survey)."""

from functools import partial

from ecrec.problem import Case, Problem

_square_quartic = partial(
    Problem,
    section="8.1",
    unknowns="x y z",
    integral=True,
    weights={"z": 2},
    nonzero=["x", "y", "z"],
    absolute="x y z",
)

quartic = _square_quartic(
    "quartic",
    title="x^4 + Mx^2 y^2 + Ny^4 square",
    statement="Make x^4 + Mx^2 y^2 + Ny^4 a non-zero square, with non-zero integers x and y.",
    parameters="M N",
    equations=["x^4 + M*x^2*y^2 + N*y^4 = z^2"],
    curve="u*((u - M)^2 - 4*N)",
    recover={"x": "v/(2*u)", "y": "1", "z": "(u - M)/2 - x^2"},
    cases=[
        Case("M^2 = 4*N", "The form is always a square.", ("k", 1, "k^2 + M/2")),
        Case("N = 0", "x^2 + My^2 must be a square: a conic.", ("k^2 - M", "2*k", "k^4 - M^2")),
    ],
)

quartic_euler = _square_quartic(
    "quartic_euler",
    title="x^4 + Nx^2 y^2 + y^4 square",
    statement="Make x^4 + Nx^2 y^2 + y^4 a non-zero square, with non-zero integers x and y.",
    parameters="N",
    equations=["x^4 + N*x^2*y^2 + y^4 = z^2"],
    curve="u*((u - N)^2 - 4)",
    recover={"x": "v/(2*u)", "y": "1", "z": "(u - N)/2 - x^2"},
    cases=[Case("N^2 = 4", "The form is always a square.", ("k", 1, "k^2 + N/2"))],
)

quartic_fermat = _square_quartic(
    "quartic_fermat",
    title="x^4 + Ny^4 square",
    statement="Make x^4 + Ny^4 a non-zero square, with non-zero integers x and y.",
    parameters="N",
    equations=["x^4 + N*y^4 = z^2"],
    curve="u^3 - 4*N*u",
    recover={"x": "v/(2*u)", "y": "1", "z": "u/2 - x^2"},
    cases=[Case("N = 0", "The form is always a square.", ("k", 1, "k^2"))],
)

_product = partial(
    Problem,
    section="8.2",
    parameters="N",
    unknowns="x y z w",
    integral=True,
    nonzero=["x", "y", "z", "w"],
    positive=["x", "y", "z", "w"],
)


def _ratios(g: str, h: str) -> dict[str, str]:
    """The map with x/y = g and z/w = h, each in lowest terms."""
    return {"h": h, "g": g, "x": "num(g)", "y": "den(g)", "z": "num(h)", "w": "den(h)"}


product_minus_minus = _product(
    "product_minus_minus",
    title="(x^2 - y^2)(z^2 - w^2) = Nxyzw",
    statement="Write N as (x/y - y/x)(z/w - w/z) with integers x, y, z, w.",
    equations=["(x^2 - y^2)*(z^2 - w^2) = N*x*y*z*w"],
    curve="u*(u + 16)*(u + N^2)",
    recover=_ratios(g="(v + N*(u + 16))/(v - N*(u + 16))", h="v/(4*(u + N^2))"),
    cases=[
        Case("N = 0", "x^2 = y^2 or z^2 = w^2.", _ratios(g="1", h="k")),
        Case("N = 4", "x/y = (z + w)/(z - w) will do.", _ratios(g="(k + 1)/(k - 1)", h="k")),
        Case("N = -4", "x/y = (z - w)/(z + w) will do.", _ratios(g="(k - 1)/(k + 1)", h="k")),
    ],
)

product_minus_plus = _product(
    "product_minus_plus",
    title="(x^2 - y^2)(z^2 + w^2) = Nxyzw",
    statement="Write N as (x/y - y/x)(z/w + w/z) with integers x, y, z, w.",
    equations=["(x^2 - y^2)*(z^2 + w^2) = N*x*y*z*w"],
    curve="u*(u + 16)*(u + N^2 + 16)",
    recover=_ratios(g="(N*u - v)/(N*u + v)", h="v/(4*(u + N^2 + 16))"),
    cases=[Case("N = 0", "The solutions are those with x^2 = y^2.", _ratios(g="1", h="k"))],
)

product_plus_plus = _product(
    "product_plus_plus",
    title="(x^2 + y^2)(z^2 + w^2) = Nxyzw",
    statement="Write N as (x/y + y/x)(z/w + w/z) with integers x, y, z, w.",
    equations=["(x^2 + y^2)*(z^2 + w^2) = N*x*y*z*w"],
    # The roots are rational on at most one coset of 2E(Q), so a positive rank is not enough.
    curve="u*(u + 16)*(u + N^2)",
    quartic="N^2*k^2 - 4*(k^2 + 1)^2",  # The discriminant in x/y, when z/w = k.
    recover=_ratios(g="(N + sqrt(u + N^2))/sqrt(-u)", h="(sqrt(-u) + sqrt(-u - 16))/4"),
    cases=[
        Case("N^2 < 16", "Each factor has absolute value at least 2."),
        Case("N^2 = 16", "The equation forces x^2 = y^2 and z^2 = w^2.", ("N/4", 1, 1, 1)),
    ],
)

product_ratio = _product(
    "product_ratio",
    title="(x^2 + Ay^2)zw = N(z^2 + Bw^2)xy",
    statement="Write N as (x/y + Ay/x)/(z/w + Bw/z) with integers x, y, z, w.",
    parameters="N A B",
    equations=["(x^2 + A*y^2)*z*w = N*(z^2 + B*w^2)*x*y"],
    nonzero=["x", "y", "z", "w", "x^2 + A*y^2"],
    curve="u*(u - A)*(u - B*N^2)",
    recover=_ratios(g="v/(u - B*N^2)", h="v/(N*(u - A))"),
    cases=[
        Case("N = 0", "The left side would be 0."),
        Case("A = 0", "Each z/w gives x/y.", _ratios(g="N*(k + B/k)", h="k")),
        Case("B = 0", "Each x/y gives z/w.", _ratios(g="k", h="(k + A/k)/N")),
        Case(
            "A = B*N^2",
            "Either x/y = Nz/w or x/y = NBw/z.",
            _ratios(g="N*k", h="k"),
            _ratios(g="N*B/k", h="k"),
        ),
    ],
)
