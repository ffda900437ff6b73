"""A problem's formulas in the form that Rust evaluates."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from ecrec import _core
from ecrec._core import Task
from ecrec.exact import Number
from ecrec.formula import (
    RELATIONS,
    Formula,
    Steps,
    Tree,
    numbered,
    parsed_steps,
    steps_of,
    subtrees,
    weight,
)
from ecrec.problem import Problem

Cubic: TypeAlias = tuple[Number, Number, Number]
"""(a, b, c) of v^2 = u^3 + a u^2 + b u + c."""


# A monic cubic is read off its values at u = 0, 1 and -1.
_INTERPOLATION = parsed_steps(
    c="at_0",
    a="(at_1 + at_minus_1)/2 - c",
    b="(at_1 - at_minus_1)/2 - 1",
)
# Far from the small parameters at which a map may be special.
_GENERIC = (1013, 2027, 3041, 4057, 5077, 6091)
_FAULTS = 3
"""A map is refused after this many wrong values, as one alone may be at a special parameter."""


class Compiled:
    """The maps that a `Problem` declares. Known values are its parameters, then its constants."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = names = [*problem.parameters, *problem.constants]
        unknowns = problem.unknowns
        self.weights = _scaling(problem)
        """Not None if solutions count up to scale. They are then given as coprime integers."""
        self.system = self._system(self.weights)
        self._as_declared = self.system if problem.integral else self._system(None)
        self._constants = _core.Map(problem.parameters, steps_of(problem.constants), names)
        self._derived = {
            name: _core.Map([*names, *unknowns], steps_of(problem.derived)[: i + 1], [name])
            for i, name in enumerate(problem.derived)
        }
        self._cubic: _core.Map | None
        if problem.curve:
            self.recover = _core.Map([*names, "u", "v"], steps_of(problem.recover), unknowns)
            self.coefficients = _coefficients_of(problem.curve)
            self._cubic = _core.Map(names, self.coefficients, ["a", "b", "c"])
        else:
            self.recover, self._cubic = self.family(problem.recover), None
        cases = [
            (self._values_of(case.when), [RELATIONS[test.relation or "="] for test in case.when])
            for case in problem.cases
        ]
        self.declaration = _core.Declaration(self.system, self.recover, self._cubic, cases)

    def _system(self, weights: Mapping[str, int] | None) -> _core.System:
        problem = self.problem
        return _core.System(
            [*self.names, *problem.unknowns],
            [(formula.text, formula.tree) for formula in problem.equations],
            [(formula.text, formula.tree) for formula in problem.nonzero],
            [(formula.text, formula.tree) for formula in problem.positive],
            None if weights is None else list(weights.values()),
            [name in problem.absolute for name in problem.unknowns],
        )

    def _values_of(self, formulas: Iterable[Formula]) -> _core.Map:
        return _core.Map(self.names, *numbered(formula.tree for formula in formulas))

    def family(
        self, steps: Mapping[str, Formula], first: Sequence[tuple[str, Tree]] = ()
    ) -> _core.Map:
        """The map from a free `k` (`#k` if that is a known name) through `first` and `steps`."""
        alias: Steps = [] if "k" in self.names else [("k", ("name", "#k"))]
        inputs = [*self.names, "#k", "#unused"]
        return _core.Map(inputs, [*alias, *first, *steps_of(steps)], self.problem.unknowns)

    def known(self, parameters: Mapping[str, Number], task: Task) -> list[Number]:
        values = list(parameters.values())
        known = self._constants.evaluate(values, task) if self.problem.constants else values
        if known is None:
            raise ValueError(f"a constant of {self.problem.name} is undefined at these parameters")
        return known

    def cubic(self, known: list[Number], task: Task) -> tuple[Cubic | None, bool]:
        """The curve, None if it is undefined, and whether it is an elliptic curve."""
        # With no time, the torsion is left alone.
        _, cubic, elliptic = self.declaration.at(known, False, task.within(0))
        return cubic, elliptic is not None

    @cached_property
    def is_opaque(self) -> bool:
        """Whether the curve depends on a Python function."""
        formulas = filter(None, [self.problem.curve, *self.problem.constants.values()])
        return any(node[0] == "call" for formula in formulas for node in subtrees(formula.tree))

    def _fits(self, curve: Formula, known: list[Number], cubic: Cubic) -> bool:
        """Whether the declared curve is that cubic at two further values of u."""
        a, b, c = cubic
        value = _core.Map([*self.names, "u"], [("#", curve.tree)], ["#"])
        return all(
            value.evaluate([*known, u], Task()) == [((u + a) * u + b) * u + c] for u in (2, 1009)
        )

    def derived(self, known: list[Number], unknowns: Sequence[Number]) -> dict[str, Number | None]:
        values = [*known, *unknowns]
        found = {name: map.evaluate(values, Task()) for name, map in self._derived.items()}
        return {name: value[0] if value else None for name, value in found.items()}

    def fault(
        self, parameters: Mapping[str, Number], unknowns: list[Number], positive: bool
    ) -> str | None:
        return self._as_declared.fault(self.known(parameters, Task()), unknowns, positive)

    @cached_property
    def map_error(self) -> str | None:
        """What is wrong with `curve`, or with `recover` as functions, at general parameters."""
        task = Task()
        general = {name: _GENERIC[i % 6] + i for i, name in enumerate(self.problem.parameters)}
        known = self._constants.evaluate(list(general.values()), task)
        if known is None:
            return None
        cubic, elliptic = self.cubic(known, task)
        if cubic and self.problem.curve and not self._fits(self.problem.curve, known, cubic):
            return (
                f"problem {self.problem.name}: the curve {self.problem.curve} is not of the form "
                "u^3 + a*u^2 + b*u + c; scale u and v to make the leading coefficient 1"
            )
        if self.problem.curve and not elliptic:
            return None
        try:
            _core.Puzzle(self.system, self.recover, known, cubic, False, task).verify_map(task)
            if self.problem.curve and not all(map(_is_rational, self.problem.recover.values())):
                self._verify_at_points(task)
        except ValueError as error:
            return f"problem {self.problem.name}: {error}"
        return None

    def _verify_at_points(self, task: Task) -> None:
        """Fails if the map breaks an equation at a few small points before it gives a solution.

        That is the test for a map with roots or Python functions, which has no symbolic form.
        """
        faults = 0
        for puzzle, point in self._small_points(task):
            try:
                if puzzle.at_point(point, task)[0]:
                    return
            except ValueError:
                if (faults := faults + 1) == _FAULTS:
                    raise

    def _small_points(self, task: Task) -> Iterator[tuple[_core.Puzzle, _core.Point]]:
        """Points of infinite order with a small integer u, at small parameters."""
        for first in range(2, 30):
            values: list[Number] = [first + 3 * i for i in range(len(self.problem.parameters))]
            known = self._constants.evaluate(values, task)
            cubic, elliptic = (None, False) if known is None else self.cubic(known, task)
            if known is not None and cubic and elliptic:
                curve = _core.Curve((0, cubic[0], 0, cubic[1], cubic[2]))
                puzzle = _core.Puzzle(self.system, self.recover, known, cubic, False, task)
                points = filter(None, (curve.point(u, None) for u in range(-40, 41)))
                yield from ((puzzle, point) for point in points if not curve.order(point))


def _is_rational(formula: Formula) -> bool:
    """Whether it is a rational function of its names."""
    return not any(node[0] in ("call", "sqrt", "den") for node in subtrees(formula.tree))


def _scaling(problem: Problem) -> dict[str, int] | None:
    """Weights with which the problem is homogeneous: its own, or with one unknown of weight 2."""
    declared = dict.fromkeys(problem.unknowns, 1) | problem.weights
    if problem.integral:
        return declared
    trees = [x.tree for x in (*problem.equations, *problem.nonzero, *problem.positive)]
    choices = [declared, *(declared | {name: 2} for name in problem.unknowns)]
    for weights in choices:
        if 1 in weights.values() and all(weight(tree, weights) is not None for tree in trees):
            return weights
    return None


def _coefficients_of(cubic: Formula) -> Steps:
    """Steps from the known values to a, b and c of the curve."""
    steps: Steps = []
    for u in (0, 1, -1):
        steps += [("u", ("number", u)), (f"#{u}", cubic.tree)]
    # Only now may names be taken that a parameter could have.
    steps += [(f"at_{u}".replace("-", "minus_"), ("name", f"#{u}")) for u in (0, 1, -1)]
    return steps + _INTERPOLATION
