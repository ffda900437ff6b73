"""A problem at given parameters."""

from collections.abc import Sequence
from typing import Any

from ecrec import _core
from ecrec._core import LimitError, Task
from ecrec.compiled import Cubic
from ecrec.curve import Curve
from ecrec.exact import Number, digits
from ecrec.group import sentence
from ecrec.options import Options
from ecrec.problem import Case, Problem
from ecrec.result import Result, Status
from ecrec.univariate import in_k

_CHECKED = "the solution was checked in exact arithmetic"


class Instance:
    """The curve and the declared case at these parameters, and the task of the moment."""

    def __init__(
        self, problem: Problem, parameters: dict[str, Number], options: Options, task: Task
    ) -> None:
        self.problem, self.parameters, self.options, self.task = problem, parameters, options, task
        self.compiled = compiled = problem._compiled
        self.known: list[Number] = compiled.known(parameters, task)
        case, cubic, self.on_curve = compiled.declaration.at(self.known, options.positive, task)
        self.case: Case | None = None if case is None else problem.cases[case]
        self.cubic: Cubic | None = cubic
        self.curve: Curve | None = None
        if cubic and self.on_curve:
            self.curve = Curve._of((0, cubic[0], 0, cubic[1], cubic[2]), self.on_curve[0])

    @property
    def sought(self) -> str:
        return "positive solution" if self.options.positive else "solution"

    def puzzle(
        self, map: _core.Map, cubic: Cubic | None = None, *, any_sign: bool = False
    ) -> _core.Puzzle:
        """The problem with a map from the points of `cubic`, or from a family's variable."""
        positive = self.options.positive and not any_sign
        return _core.Puzzle(self.compiled.system, map, self.known, cubic, positive, self.task)

    def result(self, status: Status, *clauses: str, **fields: Any) -> Result:
        """A result that is proved, unless it is open or `fields` say otherwise."""
        fields.setdefault("proved", status != "open")
        reason = sentence(*clauses)
        return Result(
            self.problem.name, self.parameters, status, reason=reason, curve=self.curve, **fields
        )

    def solved(self, values: Sequence[Number], origin: str, **fields: Any) -> Result:
        """The result for checked `values`. The clause `origin` says where they come from."""
        size = max(max(x.numerator.bit_length(), x.denominator.bit_length()) for x in values)
        limit = self.options.max_digits
        if size > 3 * limit and (length := max(map(digits, values))) > limit:
            excess = f"the solution has {length:,} digits, which is over max_digits"
            return self.result("too_large", origin, excess, _digits=length, **fields)
        solution = dict(zip(self.problem.unknowns, values, strict=True))
        return self.result("solved", origin, _CHECKED, solution=solution, **fields)

    def locally_insoluble(self) -> Result | None:
        """The answer, if the declared quartic is never a square in some completion of Q."""
        quartic, task = self.problem.quartic, self.task
        if quartic is None:
            return None
        known = [
            (name, ("number", x)) for name, x in zip(self.compiled.names, self.known, strict=True)
        ]
        found = in_k(known, [quartic.tree], task)
        if not found or len(found[0].bottom) > 1 or len(found[0].top) not in (4, 5):
            raise ValueError(f"problem {self.problem.name}: {quartic} is not a quartic in k")
        top, (bottom,) = found[0]
        coefficients = [c * bottom for c in reversed([*top, 0][:5])]
        try:
            place = _core.quartic_obstruction(coefficients, task.within(task.remaining / 3))
        except (TimeoutError, LimitError):
            return None
        if place is None:
            return None
        field = f"{place}-adic numbers" if place else "real numbers"
        why = f"a solution would make {quartic} a square, which it never is in the {field}"
        return self.result("no_solution", why)

    def obstructed(self, puzzle: _core.Puzzle) -> Result | None:
        """The answer, if the signs in an equation rule out a positive solution."""
        equation = puzzle.obstruction(self.task) if self.options.positive else None
        if equation is None:
            return None
        return self.result("no_solution", f"no positive values can satisfy {equation}")
