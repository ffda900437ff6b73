"""`ecrec.search`, against a twin with no filter, and the survey's searches."""

import itertools
import json
import math
from fractions import Fraction

import pytest

import ecrec
from ecrec import _core, searches
from ecrec.cli import main
from ecrec.goal import Goal
from ecrec.instance import Instance
from ecrec.options import Options
from ecrec.problems.magic_configurations import configurations
from ecrec.symmetry import up_to_symmetry

OPTIONS = Options(positive=False, timeout=None, method="auto", threads=1, max_digits=10**7)


def is_square(x):
    return x >= 0 and all(math.isqrt(n) ** 2 == n for n in (x.numerator, x.denominator))


def rows(hits, names):
    return [tuple(row) for row in hits[names.split()].to_numpy().tolist()]


class Box:
    """Every solution from a box of points, with no filter."""

    def __init__(self, problem, value, bound):
        self.problem, self.task, self.bound = ecrec.problems.get(problem), _core.Task(), bound
        self.instance = instance = Instance(
            self.problem, self.problem.bind(value), OPTIONS, self.task
        )
        self.puzzle = instance.puzzle(instance.compiled.recover, instance.cubic)
        self.generators = instance.curve.mordell_weil().generators
        self.solutions = {}
        box = itertools.product(range(-bound, bound + 1), repeat=len(self.generators))
        for multiples, (index, T) in itertools.product(
            box, enumerate(instance.curve.torsion_points())
        ):
            point = sum((k * P for k, P in zip(multiples, self.generators, strict=True)), T)
            if values := self.puzzle.at_point(point._core, self.task)[0]:
                self.solutions[multiples, index] = values

    def survivors(self, square=(), any_square=(), zero=()):
        tests = Goal(self.problem, square, any_square, zero).tests
        curve, generators = self.instance.curve._core, [P._core for P in self.generators]
        sieve = _core.Sieve(self.puzzle, tests, curve, generators, self.bound, self.task)
        return {(tuple(k), index) for k, index in iter(lambda: sieve.next(self.task), None)}


# Scaling, weights, absolute values, square roots in the map, and a model that is not integral.
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("euler_brick", "6/5"),
        ("congruent", 34),
        ("knight", 11),
        ("fruit", 4),
        ("two_cubes", 19),
        ("quartic_euler", 8),
        ("tiling_kappa", "3/4"),
        ("equal_cube_sums", "1/4"),
        ("product_plus_plus", 13),
        ("concordant_n_inverse", 23),
    ],
)
def test_the_filter_keeps_every_planted_hit_and_little_else(name, value):
    box = Box(name, value, 2)
    first, second = box.problem.unknowns[:2]
    assert len(box.solutions) > 3
    for key, (x, y, *_) in list(box.solutions.items())[:: len(box.solutions) // 4]:
        planted = f"({x})*{second} - ({y})*{first}"
        for goal in (
            {"zero": planted},
            {"zero": f"{first} = {x}"},
            {"square": f"({x})*({y})*{first}*{second}"},
            {"square": f"({x})*{first}"},
            {"square": f"num({first})*({x.numerator})"},
            {"square": f"({planted})*{first}*7"},
            {"any_square": [f"-{first}^2", f"(({x})^2 + 3*({y})^2)*({first}^2 + 3*{second}^2)"]},
            {"any_square": [f"-{first}^2", f"({y})*{second}"]},
        ):
            assert key in box.survivors(**goal), goal
        hits = {k for k, (s, t, *_) in box.solutions.items() if abs(x * t) == abs(y * s)}
        # The filter lets through a 0/0 of the map, and either sign of a square root.
        assert len(box.survivors(zero=planted) & set(box.solutions) - hits) <= 2


@pytest.mark.parametrize(
    ("name", "value", "text", "condition"),
    [
        ("congruent", 34, "2*a*h", lambda a, b, h: is_square(2 * a * h)),
        ("congruent", 6, "a + h", lambda a, b, h: is_square(a + h)),
        ("knight", 11, "-6*Z", lambda X, Y, Z: is_square(-6 * Z) or is_square(Z)),
    ],
)
def test_search_agrees_with_its_twin(name, value, text, condition):
    solutions = Box(name, value, 3).solutions.values()
    expected = {up_to_symmetry(x) for x in solutions if condition(*x)}
    problem = ecrec.problems.get(name)
    goal = {"any_square": [text, "Z"]} if name == "knight" else {"square": text}
    hits = ecrec.search(name, [value], bound=3, **goal)
    found = list(map(up_to_symmetry, rows(hits, " ".join(problem.unknowns))))
    assert sorted(found) == sorted(expected)
    assert all(hits["point"].map(ecrec.Point.height).sub(hits["height"]).abs() < 1e-6)


def test_a_large_box_is_searched_without_large_numbers():
    hits = ecrec.search("euler_brick", ["6/5"], bound=100, square="L^2 + B^2 + H^2")
    assert hits.empty
    counts = {"values": 1, "points": 8 * 201**2, "incomplete": []}
    assert hits.attrs == counts | {"problem": "euler_brick", "positive": False}


def test_a_python_function_is_a_condition():
    hits = ecrec.search("congruent", [6], zero=lambda h: h - 5)
    assert [sorted(row) for row in rows(hits, "a b h")] == [[3, 4, 5]]


def test_gaps_are_reported():
    hits = ecrec.search("congruent", [6, 1, 157, 0], bound=1, method="search", timeout=1.5)
    assert set(hits["N"]) == {6}
    (gap,) = hits.attrs["incomplete"]
    assert gap["N"] == 157
    assert "group is incomplete" in gap["reason"]
    assert len(ecrec.search("congruent", [5, 6], budget=0).attrs["incomplete"]) == 2
    short = ecrec.search("congruent", [6], bound=9, max_digits=10)
    assert not short["complete"].any()
    assert "max_digits" in short.attrs["incomplete"][0]["reason"]
    singular = ecrec.search("knight", [9], bound=1)
    assert len(singular)
    assert "No elliptic curve" in singular.attrs["incomplete"][0]["reason"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"square": "L + W"}, "W has no value"),
        ({"bound": -1}, "at least 0"),
        ({"zero": ["L"] * 65}, "64"),
    ],
)
def test_bad_requests(arguments, message):
    with pytest.raises(ValueError, match=message):
        ecrec.search("euler_brick", [2], **arguments)


def complete(name, **options):
    hits = searches.run(name, **options)
    assert hits.attrs["incomplete"] == []
    assert hits.attrs["points"] > 0
    return hits


def test_euler_bricks():
    bricks = [sorted(row) for row in rows(complete("euler_bricks"), "L B H")]
    small = [[44, 117, 240], [240, 252, 275], [140, 480, 693], [85, 132, 720], [160, 231, 792]]
    assert [brick for brick in bricks if brick[2] < 1000] == small
    assert len(bricks) > 40


def test_face_cuboids():
    cuboids = [(L, *sorted(rest)) for L, *rest in rows(complete("face_cuboids"), "L B H")]
    small = [(104, 153, 672), (117, 520, 756), (840, 448, 495), (495, 264, 952), (448, 264, 975)]
    assert [cuboid for cuboid in cuboids if max(cuboid) < 1000] == small


def test_edge_cuboids():
    cuboids = rows(complete("edge_cuboids", size=10), "L B H2")
    L, B, H2 = Fraction(41, 10), Fraction(1281, 400), Fraction(23839, 8100)
    shapes = [{Fraction(H2, L**2), Fraction(H2, B**2)} for L, B, H2 in cuboids]
    assert {H2 / L**2, H2 / B**2} in shapes
    assert min(H2 for *_, H2 in cuboids) > 0


def test_leechs_second_problem_is_solved_for_every_brick():
    found = rows(complete("leech_second", size=11), "X Y Z T")
    assert len(found) == len(complete("euler_bricks", size=11))
    assert (120960, 132000, 138600, 196729) in found


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("perfect_euler_bricks", 12),
        ("perfect_face_cuboids", 12),
        ("perfect_edge_cuboids", 12),
        ("perfect_edge_family", None),
        ("leech_first", None),
        ("chi_tilings", 7),
    ],
)
def test_what_the_survey_did_not_find(name, size):
    assert complete(name, size=size).empty


def fractions(text):
    return {tuple(map(Fraction, pair.split())) for pair in text.split(",")}


def test_tilings():
    delta = "7/24 28/45, 87/416 451/780, 3737/4416 2387/2484, 1652/3285 22895/24528"
    assert fractions(delta) <= {tuple(sorted(x)) for x in rows(complete("delta_tilings"), "X Y")}
    nu = "7/12 7/24, 79/420 12/35, 73/168 33/56, 391/420 71/2520"
    assert fractions(nu) <= set(rows(complete("nu_tilings"), "X Y"))
    kappa = rows(complete("kappa_tilings"), "X Y")
    assert fractions("7/13 45/52, 77/332 130/249") <= set(kappa)
    assert all(0 < X < Y < 1 for X, Y in kappa)
    # The survey's other three rows have rational distances, but are not tilings.
    others = ecrec.search("tiling_kappa", ["2/5", "9/35", "9/22"], bound=1)
    assert fractions("11/39 16/65, 85/148 42/185, 76/175 297/700") <= set(rows(others, "X Y"))


def test_chi_near_misses():
    hits = complete("chi_near_misses", size=7)
    assert hits["miss"].is_monotonic_increasing
    (a, b, c, d), miss = rows(hits, "a b c d")[0], hits["miss"][0]
    assert all(is_square(x * x + y * y) for x in (a, b) for y in (c, d))
    assert 0 < miss == pytest.approx(abs((a + b) / (c + d) - 1))
    assert miss < 0.01


def entries(a, b, c):
    return {(i, j): a + i * b + j * c for i in (-1, 0, 1) for j in (-1, 0, 1)}


def shape(places):
    """The same for sets of places that a rotation or reflection of the square relates."""
    images = itertools.product((1, -1), repeat=3)
    return min(sorted((s * i, t * j)[::turn] for i, j in places) for s, t, turn in images)


def test_each_magic_configuration_has_its_curve():
    shapes = []
    for problem, _, others in configurations():
        hits = ecrec.search(problem, ["3/11"], bound=1)
        square = entries(*rows(hits, "a b c")[-1])
        assert len(set(square.values())) == 9
        shapes.append(tuple(shape([place for place, x in square.items() if is_square(x)])))
        assert ecrec.search(problem, ["3/11"], bound=1, any_square=others).empty
    every = {tuple(shape(places)) for places in itertools.combinations(entries(0, 0, 0), 6)}
    assert sorted(shapes) == sorted(every)


BREMNER = {(425**2, 41496, 138600)}


def magic_squares(hits):
    return {(a, *sorted([abs(b), abs(c)])) for a, b, c in rows(hits, "a b c")}


def test_bremners_square_is_found_in_the_seven_configurations_that_it_has():
    values = ["1/7", "-1/7", "2/9", "-2/9"]
    for number in (2, 5, 6, 10, 13, 15, 16):
        problem, _, others = configurations()[number - 1]
        chosen = ["7/18", "-7/18", "7/19", "-7/19"] if number == 10 else values
        assert magic_squares(ecrec.search(problem, chosen, any_square=others)) == BREMNER


@pytest.mark.parametrize("size", [8, pytest.param(14, marks=pytest.mark.slow)])
def test_no_other_magic_square_is_found(size):
    assert magic_squares(searches.run("magic_squares", size, bound=1)) == BREMNER


def test_equal_sums_of_powers():
    cubes = [sorted(map(abs, row)) for row in rows(complete("equal_cube_sums"), "A B C D")]
    assert cubes[:3] == [[3, 4, 5, 6], [1, 6, 8, 9], [1, 9, 10, 12]]
    assert [28, 53, 75, 84] in cubes
    fourths = rows(complete("equal_fourth_power_sums"), "A B C D")
    assert sorted(map(abs, fourths[0])) == [59, 133, 134, 158]
    assert [1623, 2338, 3351, 3494] in [sorted(map(abs, row)) for row in fourths]


def test_multigrades():
    pairs = rows(complete("multigrades"), "left right")
    for left, right in pairs:
        assert left != right
        assert all(sum(x**n for x in left) == sum(x**n for x in right) for n in range(5))
    printed = (19, 52, 58, 105, 116), (24, 35, 82, 88, 121)
    assert tuple(tuple(x - 19 for x in one) for one in printed) in pairs


def command(capsys, line):
    with pytest.raises(SystemExit) as stop:
        main(line.split())
    return stop.value.code, *capsys.readouterr()


def test_the_command(capsys):
    code, out, err = command(capsys, "search congruent 5..7 --zero h=5 --json")
    (hit,) = json.loads(out)
    assert (code, hit["N"], hit["h"], hit["complete"]) == (0, "6", "5", True)
    assert "1 hits from 84 points at 3 values" in err
    assert "1155" in command(capsys, "search euler_bricks --size 7")[1]
    assert json.loads(command(capsys, "search multigrades --size 3 --json")[1])[0]["left"][0] == "0"
    assert "incomplete at N = 5" in command(capsys, "search congruent 5 --budget 0")[2]
    assert all(name in command(capsys, "search --list")[1] for name in searches.names())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("search euler_bricks 5", "its own values"),
        ("search multigrads", "did you mean multigrades"),
        ("search knight 5 --size 9", "--size is only"),
        ("search knight", "no value for N"),
    ],
)
def test_the_command_refuses(capsys, line, message):
    code, _, err = command(capsys, line)
    assert code == 2
    assert message in err
