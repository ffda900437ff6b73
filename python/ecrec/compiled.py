"""A problem's formulas in the form that Rust evaluates."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from ecrec import _core
from ecrec._core import Task
from ecrec.exact import Number
from ecrec.formula import RELATIONS, Formula, Tree, parse
from ecrec.problem import Case, Problem

Cubic: TypeAlias = tuple[Number, Number, Number]
"""(a, b, c) of v^2 = u^3 + a u^2 + b u + c."""

_Steps: TypeAlias = list[tuple[str, Tree]]


def _steps(assignments: Mapping[str, Formula]) -> _Steps:
    return [(name, formula.tree) for name, formula in assignments.items()]


def _parsed(**texts: str) -> _Steps:
    return [(name, parse(text).tree) for name, text in texts.items()]


# A cubic is read off its values f0, ..., f4 at these u. The last two must fit the first three.
_SAMPLES = (0, 1, -1, 2, 1009)
_INTERPOLATION = _parsed(
    c="f0",
    a="(f1 + f2)/2 - c",
    b="(f1 - f2)/2 - 1",
    misfit="(f3 - 8 - 4*a - 2*b - c)^2 + (f4 - ((1009 + a)*1009 + b)*1009 - c)^2",
    discriminant="a^2*b^2 - 4*b^3 - 4*a^3*c + 18*a*b*c - 27*c^2",
)
# Far from the small parameters at which a map may be special.
_GENERIC = (1013, 2027, 3041, 4057, 5077, 6091)


class Compiled:
    """The maps that a `Problem` declares. Known values are its parameters, then its constants."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = names = [*problem.parameters, *problem.constants]
        unknowns = problem.unknowns
        weights = [problem.weights.get(name, 1) for name in unknowns]
        self.system = _core.System(
            [*names, *unknowns],
            [(formula.text, formula.tree) for formula in problem.equations],
            [(formula.text, formula.tree) for formula in problem.nonzero],
            [(formula.text, formula.tree) for formula in problem.positive],
            weights if problem.integral else None,
            [name in problem.absolute for name in unknowns],
        )
        self._constants = _core.Map(problem.parameters, _steps(problem.constants), names)
        self._derived = {
            name: _core.Map([*names, *unknowns], _steps(problem.derived)[: i + 1], [name])
            for i, name in enumerate(problem.derived)
        }
        self._tests = [self._values_of(case.when) for case in problem.cases]
        self._any_test = self._values_of([x for case in problem.cases for x in case.when])
        if problem.curve:
            self.recover = _core.Map([*names, "u", "v"], _steps(problem.recover), unknowns)
            self._samples = self._values_at(problem.curve)
            outputs = ["a", "b", "c", "misfit", "discriminant"]
            self._fit = _core.Map([f"f{i}" for i in range(5)], _INTERPOLATION, outputs)
        else:
            self.recover = self.family(problem.recover)

    def _values_of(self, formulas: Iterable[Formula]) -> _core.Map:
        steps = [(f"#{i}", formula.tree) for i, formula in enumerate(formulas)]
        return _core.Map(self.names, steps, [name for name, _ in steps])

    def _values_at(self, cubic: Formula) -> _core.Map:
        pairs = [[("u", ("number", u)), (f"#{u}", cubic.tree)] for u in _SAMPLES]
        steps = [step for pair in pairs for step in pair]
        return _core.Map(self.names, steps, [f"#{u}" for u in _SAMPLES])

    def family(
        self, steps: Mapping[str, Formula], first: Sequence[tuple[str, Tree]] = ()
    ) -> _core.Map:
        """The map from a free `k` (`#k` if that is a known name) through `first` and `steps`."""
        alias: _Steps = [] if "k" in self.names else [("k", ("name", "#k"))]
        inputs = [*self.names, "#k", "#unused"]
        return _core.Map(inputs, [*alias, *first, *_steps(steps)], self.problem.unknowns)

    def known(self, parameters: Mapping[str, Number], task: Task) -> list[Number]:
        values = list(parameters.values())
        known = self._constants.evaluate(values, task) if self.problem.constants else values
        if known is None:
            raise ValueError(f"a constant of {self.problem.name} is undefined at these parameters")
        return known

    def case(self, known: list[Number], task: Task) -> Case | None:
        """The first declared case that applies."""
        together = self._any_test.evaluate(known, task) if self._tests else []
        for case, tests in zip(self.problem.cases, self._tests, strict=True):
            if together is None:
                values = tests.evaluate(known, task)
            else:
                values, together = together[: len(case.when)], together[len(case.when) :]
            if values is not None and all(map(_holds, case.when, values)):
                return case
        return None

    def cubic(self, known: list[Number], task: Task) -> tuple[Cubic | None, bool]:
        """The curve, None if it is undefined, and whether it is an elliptic curve."""
        samples = self._samples.evaluate(known, task) if self.problem.curve else None
        fit = samples and self._fit.evaluate(samples, task)
        if not fit:
            return None, False
        a, b, c, misfit, discriminant = fit
        if misfit:
            raise ValueError(
                f"problem {self.problem.name}: the curve {self.problem.curve} is not of the form "
                "u^3 + a*u^2 + b*u + c; scale u and v to make the leading coefficient 1"
            )
        return (a, b, c), discriminant != 0

    def derived(self, known: list[Number], unknowns: Sequence[Number]) -> dict[str, Number | None]:
        values = [*known, *unknowns]
        found = {name: map.evaluate(values, Task()) for name, map in self._derived.items()}
        return {name: value[0] if value else None for name, value in found.items()}

    def fault(
        self, parameters: Mapping[str, Number], unknowns: list[Number], positive: bool
    ) -> str | None:
        return self.system.fault(self.known(parameters, Task()), unknowns, positive)

    @cached_property
    def map_error(self) -> str | None:
        """What is wrong with `recover`, as identities on the curve at general parameters."""
        task = Task()
        general = {name: _GENERIC[i % 6] + i for i, name in enumerate(self.problem.parameters)}
        try:
            known = self.known(general, task)
            cubic, elliptic = self.cubic(known, task)
        except ValueError:
            return None
        if self.case(known, task) or (self.problem.curve and not elliptic):
            return None
        try:
            _core.Puzzle(self.system, self.recover, known, cubic, False, task).verify_map(task)
        except ValueError as error:
            return f"problem {self.problem.name}: {error}"
        return None


def _holds(test: Formula, difference: Number) -> bool:
    return (difference > 0) - (difference < 0) in RELATIONS[test.relation or "="]
