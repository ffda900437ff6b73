"""The arcs of the real curve on which a problem's solutions are positive.

The formulas are evaluated at sample places. Wherever any of them changes sign between two
samples, the gap is halved again and again, which also finds arcs far shorter than the gap. An arc
between two close zeros of one formula can be missed, so this serves pictures and proves nothing.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal, getcontext, localcontext
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ecrec import _core
from ecrec.exact import Number
from ecrec.formula import Formula, Tree
from ecrec.plot.locus import Locus, real, tangent
from ecrec.problem import Problem

_SAMPLES = 100
MAX_PRECISION = 780
"""Beyond this, arcs may be too short to find in reasonable time."""

_Values: TypeAlias = Mapping[str, Decimal]
_Function: TypeAlias = Callable[[_Values], Decimal]


class Arc(NamedTuple):
    """The places from `start` to `end`, which have one sign."""

    on_egg: bool
    start: float
    end: float


class _Verdict(NamedTuple):
    """`solves` is false where the map is undefined or breaks an equation."""

    solves: bool
    positive: bool
    signs: tuple[bool, ...]


def positive_arcs(problem: Problem, known: list[Number], locus: Locus) -> list[Arc] | None:
    """The arcs, or None if the map gives no solutions at real points or the curve is too large."""
    if locus.context.prec > MAX_PRECISION:
        return None
    arcs, meaningful = [], False
    with localcontext(locus.context):
        judge = _Judge(problem, known)
        for on_egg, side in itertools.product(locus.components, (1, -1)):
            samples = list(_samples(judge, locus, on_egg, side))
            meaningful |= any(verdict.solves for _, verdict in samples)
            for positive, run in itertools.groupby(samples, lambda sample: sample[1].positive):
                if positive:
                    places = [side * math.atan(c) * 2 / math.pi for c, _ in run]
                    arcs.append(Arc(on_egg, min(places), max(places)))
    return arcs if meaningful else None


def _samples(
    judge: "_Judge", locus: Locus, on_egg: bool, side: int
) -> Iterator[tuple[Decimal, _Verdict]]:
    """Tangents along half a component with their verdicts, dense where those change."""
    fine = Decimal(1).scaleb(-locus.context.prec // 8)
    halvings = -4 * fine.adjusted()

    def sample(c: Decimal) -> tuple[Decimal, _Verdict]:
        u = locus.x(on_egg, c)
        return c, judge(u, side * locus.v(u))

    grid = [fine, *(tangent((i + 1 / math.e) / _SAMPLES) for i in range(_SAMPLES)), 1 / fine]
    pending = [(sample(c), halvings) for c in reversed(grid)]
    yield (last := pending.pop()[0])
    while pending:
        (c, verdict), left = pending[-1]
        if verdict == last[1] or not left:
            yield (last := pending.pop()[0])
            continue
        orders = c.adjusted() - last[0].adjusted()
        middle = last[0].scaleb(orders // 2) if orders > 1 else (last[0] + c) / 2
        pending[-1] = (c, verdict), left - 1
        pending.append((sample(middle), left - 1))


class _Judge:
    """Says whether a real point gives a positive solution, trying signs as the solver does."""

    def __init__(self, problem: Problem, known: list[Number]) -> None:
        self.problem = problem
        self.known = dict(zip(problem._compiled.names, known, strict=True))
        self.values = {name: real(value) for name, value in self.known.items()}
        for name in ("u", "v", *problem.recover):
            self.known.pop(name, None)
        self.recover = {name: self._function(x.tree) for name, x in problem.recover.items()}
        self.equations = [self._function(formula.tree) for formula in problem.equations]
        self.conditions = [self._function(formula.tree) for formula in problem.positive]
        odd = [name for name in problem.unknowns if problem.weights.get(name, 1) % 2]
        self.negations = [[], odd] if problem.integral else [[]]

    def __call__(self, u: Decimal, v: Decimal) -> _Verdict:
        steps, signs, positive = self.values | {"u": u, "v": v}, [], False
        with suppress(ArithmeticError):
            for name, function in self.recover.items():
                steps[name] = function(steps)
                signs.append(steps[name] > 0)
            unknowns = {name: steps[name] for name in self.problem.unknowns}
            for negated in self.negations:
                values = self.values | unknowns | {name: -unknowns[name] for name in negated}
                values |= {name: abs(unknowns[name]) for name in self.problem.absolute}
                met = [condition(values) > 0 for condition in self.conditions]
                positive = positive or (all(met) and self._solves(values))
                signs += met
            solves = positive or self._solves(self.values | unknowns)
            return _Verdict(solves, positive, tuple(signs))
        return _Verdict(False, False, tuple(signs))

    def _solves(self, values: _Values) -> bool:
        return not any(equation(values) for equation in self.equations)

    def _function(self, tree: Tree) -> _Function:
        kind, first = tree[:2]
        if set(Formula("", tree).names) <= set(self.known):
            formula = _core.Map(list(self.known), [("#", tree)], ["#"])
            if exact := formula.evaluate(list(self.known.values()), _core.Task()):
                constant = real(exact[0])
                return lambda values: constant
        if kind == "name":
            return lambda values: values[first]
        parts = [self._function(child) for child in tree[1:] if type(child) is tuple]
        return lambda values: _applied(tree, [part(values) for part in parts])


def _applied(tree: Tree, parts: list[Decimal]) -> Decimal:
    """The value of `tree`, from those of its children."""
    match tree[0]:
        case "sum":
            return _sum(parts)
        case "product":
            return math.prod(parts, start=Decimal(1))
        case "negative":
            return -parts[0]
        case "inverse":
            return 1 / parts[0]
        case "power":
            return parts[0] ** int(tree[2])
        case "sqrt":
            return parts[0].sqrt()
        case "call":
            return real(tree[1]([Fraction(x) for x in parts]))
    # A real x is x/1. If the scale of the pair matters, the equations then fail.
    return parts[0] if tree[0] == "num" else Decimal(1)


def _sum(terms: list[Decimal]) -> Decimal:
    """The sum, or 0 if the terms cancel to half the precision."""
    total = sum(terms, Decimal(0))
    noise = max(map(abs, terms)).scaleb(-getcontext().prec // 2)
    return total if abs(total) > noise else Decimal(0)
