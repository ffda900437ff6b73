"""No answer may deny a solution that trial finds straight from the equations.

Each entry of TRIALS turns small numbers into parameters and unknowns, by solving for a parameter
or by taking square roots. It uses no curve. Lower-case arguments run over integers, and upper-case
ones over rationals.
"""

import inspect
import itertools
import math
from fractions import Fraction

import pytest

import ecrec
from ecrec.rational import small_rationals


def root(x):
    top, bottom = math.isqrt(abs(x.numerator)), math.isqrt(x.denominator)
    if top * top != x.numerator or bottom * bottom != x.denominator:
        raise ArithmeticError
    return Fraction(top, bottom)


def hypot(*legs):
    return root(sum(x * x for x in legs))


def slope(g):
    return 2 * g / (1 - g * g)


def heron(a, b, c):
    return (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)


def ratio(formula):
    """For a problem that asks for N = formula(unknowns)."""

    def trial(*unknowns):
        return formula(*unknowns), *unknowns

    trial.__signature__ = inspect.signature(formula)
    return trial


def squares(forms):
    """For a problem that asks for two forms in x and y = 1 to be squares."""
    return lambda N, X: (N, X, 1, *map(root, forms(N, X)))


def triangle(cos, area):
    return lambda B, C: (B * C / area, root(B * B + C * C - 2 * B * C * cos), B, C)


def theta(a, b, c):
    cos = (b * b + c * c - a * a) / (2 * b * c)
    return b * c / (2 * cos.denominator), cos, a, b, c


def t_triangle(T, B):
    c = (1 + T * T) / (T * B)
    return T, root(B * B + c * c - 2 * B * c * (1 - T * T) / (1 + T * T)), B, c


def sum_product(X, Y):
    z = (X + Y) / (X * Y - 1)
    return X * Y * z, X, Y, z


def multigrade(C, D, E):
    # A and B have a known sum and a known sum of cubes.
    total = C + D + E
    gap = root((4 * (C**3 + D**3 + E**3) / total - total**2) / 3)
    return C, D, (total + gap) / 2, (total - gap) / 2, E


def cube_sums(A, b, d):
    rest = A**3 + b**3 - d**3
    c = Fraction(round(math.copysign(abs(rest.numerator) ** (1 / 3), rest)), A.denominator)
    return (d + b) / (d - b), A, b, c, d


def fourth_power_sums(n):
    # Euler's solution, the least one, in every order and with every choice of signs.
    first, second = [(59, 158), (158, 59)][int(n) & 1], [(133, 134), (134, 133)][int(n) >> 1 & 1]
    signs = [1 - 2 * (int(n) >> bit & 1) for bit in range(2, 6)]
    A, B, C, D = (sign * x for sign, x in zip(signs, first + second, strict=True))
    return Fraction(A - D, C - B), A, B, C, D


def brick(G, F):
    L, B = slope(F), slope(G)
    return G, L, B, 1, hypot(L, B), hypot(L, 1), hypot(B, 1)


def leech_cuboid(G, F):
    _, X, Y, Z, *diagonals = brick(G, F)
    T = (X * Y / Z + X * Z / Y + Y * Z / X) / 2
    return G, X, Y, Z, *diagonals, T, *(root(T * T - d * d) for d in diagonals)


def face_cuboid(G, F):
    L, d = slope(F), slope(G)
    return G, L, root(d * d - L * L), 1, d, hypot(L, 1), hypot(d, 1)


def edge_cuboid(F, E):
    L = slope(E)
    d = (1 + F * F - L * (1 - F * F)) / (2 * F)
    return F, L, 1, d * d - 1, hypot(L, 1), root(L * L + d * d - 1), d, hypot(L, d)


def delta(G, F):
    X = slope(F)
    Y = 1 - slope(G) * (1 - X)
    return G, X, Y, hypot(1, Y), hypot(1, X), hypot(1 - X, 1 - Y)


def nu(G, F):
    Y = slope(F)
    X = Y + slope(G)
    return G, X, Y, hypot(1, Y), hypot(1, X - Y), hypot(1, 1 - X)


def kappa(G, F):
    Y = (1 - slope(G)) / (slope(F) - slope(G))
    X = slope(F) * Y
    return G, X, Y, hypot(X, Y), hypot(1 - X, Y), hypot(1 - X, 1 - Y)


def chi(E, F, G):
    c, d = slope(E), slope(F)
    b = c * slope(G)
    return E, F, 1, b, c, d, hypot(1, c), hypot(1, d), hypot(b, c), hypot(b, d)


def median_ratio(a, b, c, other):
    return root((2 * b * b + 2 * c * c - a * a) / (4 * other))


def bisector2(a, b, c):
    return b * c * (1 - (a / (b + c)) ** 2)


def altitude2(a, b, c):
    return heron(a, b, c) / (4 * a * a)


def product(first, second):
    return lambda G, H: ((G + first / G) * (H + second / H), G, 1, H, 1)


TRIALS = {
    "sum_product": sum_product,
    "congruent": lambda A, B: (A * B / 2, A, B, hypot(A, B)),
    "congruent_60": triangle(Fraction(1, 2), 4),
    "congruent_120": triangle(Fraction(-1, 2), 4),
    "theta_congruent": theta,
    "t_congruent": t_triangle,
    "base_altitude": ratio(lambda b, y, z: b / root(altitude2(b, y, z))),
    "altitude_base": ratio(lambda b, y, z: -root(altitude2(b, y, z)) / b),
    "leech": lambda N, A: (N, A, 1, hypot(A, 1), hypot(N * A, 1)),
    "circumradius_inradius": ratio(lambda a, b, c: 2 * a * b * c * (a + b + c) / heron(a, b, c)),
    "bisector_altitude": ratio(lambda a, b, c: root(bisector2(a, b, c) / altitude2(a, b, c))),
    "median_bisector": ratio(lambda a, b, c: median_ratio(a, b, c, bisector2(a, b, c))),
    "median_altitude": ratio(lambda a, b, c: median_ratio(a, b, c, altitude2(a, b, c))),
    "concordant": lambda X, Z, W: (Z * Z - X * X, W * W - X * X, X, 1, Z, W),
    "concordant_1_n": squares(lambda N, x: (x * x + 1, x * x + N)),
    "concordant_n_plus_1": squares(lambda N, x: (x * x + N, x * x + N + 1)),
    "concordant_n_squared": squares(lambda N, x: (x * x + N, x * x + N * N)),
    "concordant_n_inverse": squares(lambda N, x: (x * x + N, x * x + 1 / N)),
    "lucas_pair": squares(lambda N, x: ((x * x + N) / (N + 1), (x * x + N + 1) / (N + 2))),
    "quadric_pair": lambda e, g, X, z, w: (
        *(e, z * z - X * X - e * X, g, w * w - X * X - g * X),
        *(X, 1, z, w),
    ),
    "quadrics_xy_1_n": squares(lambda N, x: (x * x + x + 1, x * x + x + N)),
    "quadrics_pm_xy_n": squares(lambda N, x: (x * x + x + N, x * x - x + N)),
    "quadrics_xy_pm_n": squares(lambda N, x: (x * x + x + N, x * x + x - N)),
    "quadrics_pm_nxy_1": squares(lambda N, x: (x * x + N * x + 1, x * x - N * x + 1)),
    "quadrics_nxy_n_pm_1": squares(lambda N, x: (x * (x + N) + N + 1, x * (x + N) + N - 1)),
    "quadrics_nxy_0_1": squares(lambda N, x: (x * (x + N), x * (x + N) + 1)),
    "quadrics_nxy_pm_1": squares(lambda N, x: (x * (x + N) + 1, x * (x + N) - 1)),
    "quadrics_pm_2nxy_n": squares(lambda N, x: (x * (x + 2 * N) + N, x * (x - 2 * N) + N)),
    "quadrics_crossed": squares(lambda N, x: (x * (x + N), 1 - N * x)),
    "quadrics_swapped": squares(lambda N, x: (x * x + N, N * x * x + 1)),
    "quadrics_swapped_square": squares(lambda M, x: (x * x + M * M, M * M * x * x + 1)),
    "quadrics_weighted": squares(lambda N, x: ((x * x + N - 1) / N, ((N - 1) * x * x + 1) / N)),
    "two_cubes": ratio(lambda A, B: A**3 + B**3),
    "knight": ratio(lambda x, y, z: (x + y + z) * (1 / x + 1 / y + 1 / z)),
    "cyclic_ratios": ratio(lambda x, y, z: x / y + y / z + z / x),
    "sum_cubed_over_product": ratio(lambda x, y, z: (x + y + z) ** 3 / (x * y * z)),
    "cubes_over_product": ratio(lambda a, b, c: (a**3 + b**3 + c**3) / (a * b * c)),
    "sum_cubed_over_cubes": ratio(lambda a, b, c: (a + b + c) ** 3 / (a**3 + b**3 + c**3)),
    "cubes_over_sum_squares": ratio(
        lambda a, b, c: (a**3 + b**3 + c**3) / ((a + b + c) * (a * a + b * b + c * c))
    ),
    "fruit": ratio(lambda a, b, c: a / (b + c) + b / (c + a) + c / (a + b)),
    "equal_cube_sums": cube_sums,
    "equal_fourth_power_sums": fourth_power_sums,
    "multigrade": multigrade,
    "quartic": lambda M, X, Z: (M, Z * Z - X**4 - M * X * X, X, 1, Z),
    "quartic_euler": lambda X, Z: ((Z * Z - X**4 - 1) / X**2, X, 1, Z),
    "quartic_fermat": lambda X, Z: (Z * Z - X**4, X, 1, Z),
    "product_minus_minus": product(-1, -1),
    "product_minus_plus": product(-1, 1),
    "product_plus_plus": product(1, 1),
    "product_ratio": lambda a, b, G, H: ((G + a / G) / (H + b / H), a, b, G, 1, H, 1),
    "euler_brick": brick,
    "leech_cuboid": leech_cuboid,
    "face_cuboid": face_cuboid,
    "edge_cuboid": edge_cuboid,
    "tiling_delta": delta,
    "tiling_nu": nu,
    "tiling_kappa": kappa,
    "tiling_chi": chi,
}


def arguments(trial):
    """Every choice of arguments for a trial, by the largest place that one has in its list."""
    names = list(inspect.signature(trial).parameters)
    rationals = list(itertools.islice(small_rationals(), 2000))
    integers = [Fraction(sign * n) for n in range(1000) for sign in (1, -1)][1:]
    lists = [rationals if name.isupper() else integers for name in names]
    for last in range(len(integers)):
        for first in range(len(lists)):
            axes = [values[: last + (i > first)] for i, values in enumerate(lists)]
            axes[first] = [lists[first][last]]
            yield from itertools.product(*axes)


def witnesses(name, tries):
    """(parameters, positive) for which a trial finds a solution, each once."""
    problem, seen = ecrec.problems.get(name), set()
    count = len(problem.parameters)
    for values in itertools.islice(arguments(TRIALS[name]), tries):
        try:
            numbers = TRIALS[name](*values)
        except ArithmeticError:
            continue
        parameters = dict(zip(problem.parameters, numbers, strict=False))
        scale = math.lcm(*(x.denominator for x in numbers[count:])) if problem.integral else 1
        solution = {
            name: x * scale ** problem.weights.get(name, 1)
            for name, x in zip(problem.unknowns, numbers[count:], strict=True)
        }
        for positive in (False, True)[: 1 + bool(problem.positive)]:
            key = (*parameters.values(), positive)
            if key not in seen and not problem.fault(parameters, solution, positive=positive):
                seen.add(key)
                yield parameters, positive


def require_solved(name, tries, count):
    found = list(itertools.islice(witnesses(name, tries), count))
    assert found
    for parameters, positive in found:
        result = ecrec.solve(name, **parameters, positive=positive)
        assert result.status == "solved", (parameters, positive, result.reason)


def test_every_problem_has_trials():
    # No magic square is small. Its family gives one at every parameter, which is tested instead.
    assert sorted([*TRIALS, "magic_square"]) == ecrec.problems.names()


@pytest.mark.parametrize("name", TRIALS)
def test_the_smallest_solutions_are_not_denied(name):
    require_solved(name, tries=100_000, count=4)


@pytest.mark.slow
@pytest.mark.parametrize("name", TRIALS)
def test_no_small_solution_is_denied(name):
    require_solved(name, tries=100_000, count=300)
