"""What a script declares, and what it computes with."""

import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import ecrec
from ecrec.names import suggestion
from ecrec.options import new_task
from ecrec.problem import Problem
from ecrec.survey.figure import Figure

if TYPE_CHECKING:
    import pandas as pd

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
        problem = ecrec.problems.get(problem)
        if curve is not None:
            problem = Problem(
                f"{problem.name}_points",
                parameters=problem.parameters,
                unknowns="point_u point_v",
                equations="point_v^2 = " + re.sub(r"\bu\b", "point_u", curve),
                curve=curve,
                recover={"point_u": "u", "point_v": "v"},
            )
        return self.table(problem, values, search=False)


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
