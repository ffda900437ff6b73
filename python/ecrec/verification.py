"""`verify`: the solutions in a table or a file, checked again in exact arithmetic."""

import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

from ecrec import problems
from ecrec._core import Task
from ecrec.exact import exact, shortened
from ecrec.formats import naming, read
from ecrec.frames import OwnProblem, curve_at
from ecrec.problem import Problem
from ecrec.result import Status

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_FAILURES = 20
_TRIAL_ROWS = 20


class Failure(NamedTuple):
    """A row that is wrong. The first below the header is row 1; parameters are text."""

    row: int
    parameters: dict[str, str]
    reason: str

    def __str__(self) -> str:
        given = ", ".join(f"{name} = {shortened(x)}" for name, x in self.parameters.items())
        return f"row {self.row}{f' ({given})' if given else ''}: {self.reason}"


@dataclass(frozen=True, repr=False)
class Verification:
    """What `verify` found. It is true only if there were solutions, and every one is right.

    Attributes:
        problem, positive: What the solutions were checked against.
        rows: How many the table has, of which `checked` claim a solution.
    """

    problem: str
    positive: bool
    rows: int
    checked: int
    failures: tuple[Failure, ...]

    @property
    def ok(self) -> bool:
        return self.checked > 0 and not self.failures

    def __bool__(self) -> bool:
        return self.ok

    def to_dict(self) -> dict[str, Any]:
        return {"ok": self.ok, **vars(self), "failures": [x._asdict() for x in self.failures]}

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def __repr__(self) -> str:
        if not self.checked:
            return f"{self.problem}: nothing to verify, as no row of {self.rows} has a solution"
        lines = list(map(str, self.failures[:_SHOWN_FAILURES]))
        if more := len(self.failures[_SHOWN_FAILURES:]):
            lines.append(f"and {more} more")
        verdict = f"{len(self.failures)} FAILED" if self.failures else "all correct"
        claimed = f"{self.checked} {'positive ' * self.positive}solution{'s' * (self.checked != 1)}"
        rows = f"{self.rows} row{'s' * (self.rows != 1)}"
        return "\n".join([*lines, f"{self.problem}: checked {claimed} in {rows}, {verdict}"])


def verify(
    table: "pd.DataFrame | str | os.PathLike[str]",
    problem: str | Problem | None = None,
    *,
    positive: bool | None = None,
) -> Verification:
    """Checks each solution in a table or a file against the problem, and its point on the curve.

    The result is false if a row fails, and also if no row has a solution. Ranks, heights and
    claims that there is no solution are not checked.

    Args:
        problem: Needed for a file of a problem of your own. A table that has lost the name of its
            problem is checked against the one of the catalogue that its solutions fit.
        positive: Whether the solutions must be positive; by default, as the table says.
    """
    import pandas as pd

    if isinstance(table, str | os.PathLike):
        frame = read(table)
        with naming(table):
            return verify(frame, problem, positive=positive)
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"verify takes a DataFrame or a path, not a {type(table).__name__}")
    columns = _columns(table)
    chosen = _named(table) if problem is None else problems.get(problem)
    chosen = chosen or _recognised(columns)
    if missing := [x for x in (*chosen.parameters, *chosen.unknowns) if x not in columns]:
        raise ValueError(f"a table of {chosen.name} needs a column named {missing[0]}")
    positive = bool(table.attrs.get("positive") if positive is None else positive)
    if positive and not chosen.positive:
        raise ValueError(f"{chosen.name} has no condition for positive=True")
    checked, failures = 0, []
    for number, row in _claims(chosen, columns):
        checked += 1
        if reason := _fault(chosen, row, positive):
            given = {name: _shown(row[name]) for name in chosen.parameters}
            failures.append(Failure(number, given, reason))
    return Verification(chosen.name, positive, len(table), checked, tuple(failures))


def _shown(value: object) -> str:
    try:
        return str(exact(value))
    except (TypeError, ValueError):
        return str(value)


def _columns(table: "pd.DataFrame") -> dict[Any, list[Any]]:
    """The columns and the named levels of the index, with None in every gap."""
    index = table.index
    levels = [(name, index.get_level_values(i).to_series()) for i, name in enumerate(index.names)]
    return {
        label: [None if gap else x for x, gap in zip(column.tolist(), column.isna(), strict=True)]
        for label, column in [*levels, *table.items()]
    }


def _named(table: "pd.DataFrame") -> Problem | None:
    name = table.attrs.get("problem")
    if isinstance(name, OwnProblem) and name.problem:
        return name.problem
    if isinstance(name, OwnProblem) or (isinstance(name, str) and name not in problems.names()):
        raise ValueError(
            f"{name} is a problem of your own; give it as problem=, or with --problem-file"
        )
    return None if name is None else problems.get(name)


def _recognised(columns: Mapping[Any, list[Any]]) -> Problem:
    """The one problem of the catalogue that has these columns, and that early solutions fit."""

    def fits(problem: Problem) -> bool:
        trials = zip(range(_TRIAL_ROWS), _claims(problem, columns), strict=False)
        return any(_fault(problem, row, False) is None for _, (_, row) in trials)

    catalogue = map(problems.get, problems.names())
    found = [x for x in catalogue if {*x.parameters, *x.unknowns} <= columns.keys()]
    if found[1:]:
        found = list(filter(fits, found))
    if len(found) != 1:
        choices = f", which may be {' or '.join(x.name for x in found)}" if found else ""
        raise ValueError(
            f"the table does not name its problem{choices}; give problem=, or --problem"
        )
    return found[0]


def _claims(
    problem: Problem, columns: Mapping[Any, list[Any]]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """The rows that have a solution or should have one, with their numbers."""
    names = [*problem.parameters, *problem.unknowns, *problem.derived, "status", "point"]
    names = [name for name in names if name in columns]
    unsolved = [None, *(status for status in get_args(Status) if status != "solved")]
    for number, cells in enumerate(zip(*(columns[x] for x in names), strict=True), 1):
        row = dict(zip(names, cells, strict=True))
        if row.get("status") not in unsolved or any(row[x] is not None for x in problem.unknowns):
            yield number, row


def _fault(problem: Problem, row: dict[str, Any], positive: bool) -> str | None:
    from ecrec.formats.sheet import point_on

    if row.get("status") not in (None, "solved"):
        return f"the status is {shortened(str(row['status']))!r}, where a solution needs 'solved'"
    try:
        parameters = problem.bind(*(row[name] for name in problem.parameters))
        solution = {name: exact(row[name], name) for name in problem.unknowns}
        if fault := problem.fault(parameters, solution, positive=positive):
            return fault
        if problem.integral and not any(solution.values()):
            return "every unknown is 0"
        # A search reports the derived quantities; a table with a status leaves their names free.
        if "status" not in row and problem.derived.keys() <= row.keys():
            known = problem._compiled.known(parameters, Task())
            for name, value in problem._compiled.derived(known, [*solution.values()]).items():
                if value != (None if row[name] is None else exact(row[name], name)):
                    return f"{name} is not {problem.derived[name]}"
    except (TypeError, ValueError) as error:
        return str(error)
    if row.get("point") is None:
        return None
    try:
        point_on(curve_at(problem, parameters), row["point"])
    except (TypeError, ValueError) as error:
        return f"the point is wrong: {error}"
    return None
