"""What a script declares, and what it computes with."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import ecrec
from ecrec.curve import Curve
from ecrec.names import suggestion
from ecrec.options import new_task
from ecrec.problem import Problem
from ecrec.survey.figure import Figure

if TYPE_CHECKING:
    import pandas as pd

HEIGHT_ERROR = 1e-6
"""The relative error of `Sweep.height`."""

_LIMITS = ("timeout", "threads", "method", "records")
_OPTIONS = (*_LIMITS, "store", "client", "progress")


class Sweep:
    """`ecrec.table` with the options of one run.

    Attributes:
        limits: Those of the options that `ecrec.solutions` and `ecrec.search` take as well.
    """

    def __init__(self, **options: Any) -> None:
        for name in options:
            if name not in _OPTIONS:
                raise TypeError(f"there is no option {name}{suggestion(name, _OPTIONS)}")
        new_task(options.get("timeout"), options.get("threads"))
        self._options = options
        self.limits = {name: options[name] for name in _LIMITS if name in options}

    def table(self, problem: str | Problem, values: Any, /, **options: Any) -> "pd.DataFrame":
        """As `ecrec.table`, but a row that cannot be read or answered raises `ValueError`."""
        table = ecrec.table(problem, values, **self._options | options)
        for reason in table["reason"][table["status"] == "error"]:
            raise ValueError(reason)
        return table

    def ranks(
        self, problem: str | Problem, values: Any, curve: str | None = None
    ) -> "pd.DataFrame":
        """The table without a search for points, on the problem's curve or on another.

        `curve` is a cubic in u, and may use the problem's parameters.
        """
        return self.table(_on(problem, curve), values, search=False)

    def height(
        self, problem: str | Problem, row: Mapping[Any, Any], curve: str | None = None
    ) -> float | None:
        """The `silverman_height` of a row of `ranks` to six digits, or None if time runs out.

        The row's own comes from a short series, and is only sure to be within 1%.
        """
        problem = _on(problem, curve)
        compiled, task = problem._compiled, new_task()
        known = compiled.known({name: row[name] for name in problem.parameters}, task)
        _, cubic, _ = compiled.declaration.at(known, False, task)
        if cubic is None or row["silverman_height"] is None or math.isnan(row["silverman_height"]):
            return None
        model = Curve.from_cubic(*cubic)
        # By BSD, L'(E, 1) is this times the survey's height.
        factor = 2 * model.period() * model.tamagawa_product / len(model.torsion_points()) ** 2
        try:
            derivative = model.l_estimate(
                HEIGHT_ERROR * factor * row["silverman_height"],
                timeout=self.limits.get("timeout", 60),
                threads=self.limits.get("threads"),
            )
        except (TimeoutError, ecrec.LimitError):
            return None
        return derivative.value / factor


def _on(problem: str | Problem, curve: str | None) -> Problem:
    """The problem itself, or that of finding points on another curve at its parameters."""
    problem = ecrec.problems.get(problem)
    if curve is None:
        return problem
    return Problem(
        f"{problem.name}_points",
        parameters=problem.parameters,
        unknowns="point_u point_v",
        equations="point_v^2 = " + re.sub(r"\bu\b", "point_u", curve),
        curve=curve,
        recover={"point_u": "u", "point_v": "v"},
    )


class Table:
    """A table to regenerate, which goes by the name `problem.kind`, such as "knight.ranks".

    `compute` takes a `Sweep`, and yields a `Figure` for each line.
    """

    def __init__(
        self,
        problem: str | Problem,
        kind: str,
        title: str,
        compute: Callable[[Sweep], Iterable[Figure]],
    ) -> None:
        self.problem = ecrec.problems.get(problem)
        self.kind, self.title, self.compute = kind, title, compute
        self.name, self.section = f"{self.problem.name}.{kind}", self.problem.section

    def __repr__(self) -> str:
        return f"<Table {self.name}: {self.title}>"
