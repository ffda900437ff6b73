"""Solutions that need no elliptic curve: declared cases, conics and singular cubics."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ecrec import _core
from ecrec.compiled import Cubic
from ecrec.exact import Number
from ecrec.formula import Formula, Tree, numbered, operands, parse, subtrees
from ecrec.instance import Instance
from ecrec.result import Result

_TRIALS = 40
"""How many small values of its variable a family is tried at."""
_BOX = 20_000
"""How many tuples of small integers are tried when no map helps."""

_DOUBLE_ROOT = parse("(9*c - a*b)/(2*(a^2 - 3*b))").tree
_TRIPLE_ROOT = parse("-a/3").tree


@dataclass(frozen=True)
class _Family:
    """A map from one rational variable, which it may ignore."""

    puzzle: _core.Puzzle
    is_fixed: bool
    origin: str
    method: str


def small_rationals() -> Iterator[Fraction]:
    """Every rational once, by height, starting 1, -1, 0, 2, -2, 1/2."""
    yield from map(Fraction, (1, -1, 0))
    for height in itertools.count(2):
        for other in range(1, height):
            if math.gcd(height, other) == 1:
                for x in (Fraction(height, other), Fraction(other, height)):
                    yield from (x, -x)


def _declared(instance: Instance) -> list[_Family] | None:
    """The families that are declared to have a solution if there is one; None without such."""
    problem, case = instance.problem, instance.case
    maps: Sequence[Mapping[str, Formula]]
    if case:
        maps, origin, method = case.maps(problem.unknowns), case.answer.rstrip("."), "case"
    elif problem.curve is None:
        maps, origin, method = [problem.recover], "the solutions form a rational family", "family"
    else:
        return None
    families = []
    for steps in maps:
        free = "k" not in instance.compiled.names and any("k" in x.names for x in steps.values())
        puzzle = instance.puzzle(instance.compiled.family(steps))
        families.append(_Family(puzzle, not free, origin, method))
    return families


def _singular_point(cubic: Cubic, task: _core.Task) -> Number:
    """The u of the node or cusp."""
    maps = (
        _core.Map(["a", "b", "c"], [("u", root)], ["u"]) for root in (_DOUBLE_ROOT, _TRIPLE_ROOT)
    )
    return next(filter(None, (map.evaluate(cubic, task) for map in maps)))[0]


def _of_singular_cubic(instance: Instance) -> list[_Family]:
    """The singular point (r, 0) of v^2 = (u - r)^2 (u + a + 2r), and the lines through it."""
    if instance.cubic is None or instance.curve is not None:
        return []
    root: Tree = ("number", _singular_point(instance.cubic, instance.task))
    k, a = ("name", "#k"), ("number", instance.cubic[0])
    u = ("sum", ("power", k, 2), ("negative", ("sum", a, root, root)))
    v = ("product", k, ("sum", ("name", "u"), ("negative", root)))
    families = []
    for is_fixed, point in ((True, (root, ("number", 0))), (False, (u, v))):
        map = instance.compiled.family(instance.problem.recover, [("u", point[0]), ("v", point[1])])
        origin = "the curve is singular, and one of its points gives a solution"
        families.append(_Family(instance.puzzle(map), is_fixed, origin, "singular"))
    return families


def _results(instance: Instance, family: _Family, values: Iterable[Number]) -> Iterator[Result]:
    for k in values:
        instance.task.check()
        if solution := family.puzzle.at_parameter(k, instance.task):
            yield instance.solved(solution, family.origin, method=family.method)


def _trials(instance: Instance, family: _Family) -> tuple[list[Number], bool]:
    """Values of a family's variable, and whether it has no solution if they give none."""
    if family.is_fixed:
        return [0], True
    small: list[Number] = list(itertools.islice(small_rationals(), _TRIALS))
    puzzle, task = family.puzzle, instance.task
    samples = puzzle.positive_parameters(task) if instance.options.positive else None
    if samples == [] or puzzle.vanishing(task):
        return [], True
    return small + (samples or []), False


def decide(instance: Instance) -> Result:
    """The answer where a case is declared, or where the curve is missing, singular or no use."""
    declared = _declared(instance)
    conclusive = declared is not None
    for family in _of_singular_cubic(instance) if declared is None else declared:
        values, exhaustive = _trials(instance, family)
        conclusive &= exhaustive
        if result := next(_results(instance, family, values), None):
            return result
    if conclusive:
        why = instance.case.answer.rstrip(".") if instance.case else "its family has none"
        return instance.result("no_solution", f"there is no {instance.sought}: {why}")
    puzzle = instance.puzzle(instance.compiled.recover)
    return instance.obstructed(puzzle) or _by_zero_product(instance) or _by_trial(instance)


def _by_zero_product(instance: Instance) -> Result | None:
    """The answer if an equation has come down to a product of non-zero factors, as xyz = N does."""
    names, nonzero = instance.compiled.names, [x.tree for x in instance.problem.nonzero]

    def is_zero(tree: Tree) -> bool | None:
        """The same for every candidate at which the formula is defined; None if not known."""
        if tree in nonzero:
            return False
        if all(node[1] in names for node in subtrees(tree) if node[0] == "name"):
            value = _core.Map(names, *numbered([tree])).evaluate(instance.known, instance.task)
            return None if value is None else value[0] == 0
        parts = [is_zero(child) for child in operands(tree)]
        if tree[0] == "sum":
            rest = [part for part in parts if not part]
            return not rest if rest in ([], [False]) else None
        if tree[0] in ("product", "negative") or (tree[0] == "power" and tree[2] > 0):
            return True if any(parts) else None if None in parts else False
        return False if tree[0] == "inverse" else None

    for equation in instance.problem.equations:
        if is_zero(equation.tree) is False:
            why = f"the equation {equation} would make a non-zero quantity 0"
            return instance.result("no_solution", why)
    return None


def _by_trial(instance: Instance) -> Result:
    """Tries small integers: a degenerate problem may have components that its map misses."""
    count, system = len(instance.problem.unknowns), instance.compiled.system
    reach = int((_BOX ** (1 / count) - 1) / 2)
    integers = sorted(range(-reach, reach + 1), key=lambda n: (abs(n), -n))
    box = sorted(itertools.product(integers, repeat=count), key=lambda x: max(map(abs, x)))
    for values in box:
        instance.task.check()
        if system.fault(instance.known, values, instance.options.positive) is None:
            return instance.solved(values, "small integers give a solution", method="trial")
    trouble = (
        "the curve is singular or undefined" if instance.curve is None else "the map degenerates"
    )
    outcome = f"no {instance.sought} was found; declare a Case to settle it"
    return instance.result("open", f"{trouble} at these parameters, and {outcome}")


def every_solution(instance: Instance) -> Iterator[Result]:
    """The solutions in the declared families and on a singular cubic, by the height of k."""
    first = decide(instance)
    yield first
    if first.status != "solved":
        return
    endless: list[tuple[_Family, Iterator[Number]]] = []
    for family in [*(_declared(instance) or []), *_of_singular_cubic(instance)]:
        values, exhaustive = _trials(instance, family)
        good = [k for k in values if family.puzzle.at_parameter(k, instance.task)]
        yield from _results(instance, family, good)
        if good and not exhaustive and not family.puzzle.collapses(instance.task):
            endless.append((family, itertools.islice(small_rationals(), _TRIALS, None)))
            if not set(good) & set(values[:_TRIALS]):
                endless += [(family, _near(instance, family, k)) for k in good]
    for family, variable in itertools.cycle(endless):
        yield from _results(instance, family, [next(variable)])


def _near(instance: Instance, family: _Family, k: Number) -> Iterator[Number]:
    """Values k + 1/n, from the first power of 2 that gives a solution.

    Positive solutions may need an interval of k so short or so remote that a listing of all
    rationals would never meet it.
    """
    n = 1
    while not family.puzzle.at_parameter(k + Fraction(1, n), instance.task):
        instance.task.check()
        n *= 2
    yield from (k + Fraction(1, m) for m in itertools.count(n))
