"""Results as the columns of a DataFrame."""

import pickle
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ecrec import problems
from ecrec._core import Task
from ecrec.curve import Curve
from ecrec.exact import Number
from ecrec.names import COLUMNS, LEADING_COLUMNS, NOTES, SEARCH_COLUMNS, TRAILING_COLUMNS
from ecrec.problem import Problem
from ecrec.result import Result

if TYPE_CHECKING:
    import pandas as pd


class OwnProblem(str):
    """The name of a problem from outside the catalogue, which brings the problem along.

    pandas copies `attrs` at every step, and stores them as JSON: to both this is a short string.
    """

    problem: Problem | None

    def __new__(cls, name: str, problem: Problem | None = None) -> "OwnProblem":
        self = super().__new__(cls, name)
        self.problem = problem
        return self

    def __deepcopy__(self, memo: object) -> "OwnProblem":
        return self

    def __reduce__(self) -> tuple[Callable[..., "OwnProblem"], tuple[object, ...]]:
        # A table must pickle even where a function in its problem cannot.
        try:
            return _unpickled, (str(self), pickle.dumps(self.problem))
        except (pickle.PicklingError, AttributeError, TypeError):
            return OwnProblem, (str(self),)


def _unpickled(name: str, problem: bytes) -> OwnProblem:
    try:
        return OwnProblem(name, pickle.loads(problem))
    except (ImportError, AttributeError):
        return OwnProblem(name)


def name_problem(table: "pd.DataFrame", problem: Problem, *, positive: bool) -> None:
    """Records in `attrs` what the rows answer, for `write` and `verify`."""
    name: str = OwnProblem(problem.name, problem)
    with suppress(KeyError):
        name = problem.name if problems.get(problem.name) == problem else name
    table.attrs.update(problem=name, positive=positive)


def curve_at(problem: Problem, parameters: Mapping[str, Number]) -> Curve:
    """The curve that the points of a row with these parameters are on."""
    compiled, task = problem._compiled, Task()
    cubic, is_elliptic = compiled.cubic(compiled.known(parameters, task), task)
    if cubic is None or not is_elliptic:
        raise ValueError("there is no elliptic curve at these parameters")
    return Curve.from_cubic(*cubic)


def answer_columns(problem: Problem, labels: Iterable[Any]) -> list[Any]:
    """The columns that an earlier table or search added; none if these are not from one."""
    labels = list(labels)
    if {"status", "proved", "reason"} <= set(labels):
        added = {*COLUMNS, *problem.unknowns}
    elif set(SEARCH_COLUMNS) <= set(labels):
        added = {*SEARCH_COLUMNS, *problem.unknowns, *problem.derived}
    else:
        return []
    added -= {*problem.parameters}
    return [x for x in labels if x in added or x == NOTES or str(x).startswith(NOTES + " {")]


def with_results(
    frame: "pd.DataFrame", problem: Problem, results: list[Result], *, positive: bool
) -> "pd.DataFrame":
    """`frame`, with the columns that a table adds."""
    import pandas as pd

    def cells(name: str) -> list[Any]:
        if name in problem.unknowns:
            return [result.solution and result.solution[name] for result in results]
        if name in ("rank_lower", "rank_upper"):
            return [r.rank_bounds and r.rank_bounds[name == "rank_upper"] for r in results]
        return [getattr(result, name) for result in results]

    names = [*LEADING_COLUMNS, *problem.unknowns, *TRAILING_COLUMNS]
    added = {name: pd.Series(cells(name), dtype=COLUMNS.get(name, "object")) for name in names}
    joined = pd.concat([frame.reset_index(drop=True), pd.DataFrame(added)], axis=1)
    table = joined.set_axis(frame.index)
    name_problem(table, problem, positive=positive)
    return table
