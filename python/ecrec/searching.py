"""`search`: solutions that meet further conditions, over many parameters."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from ecrec._core import Task
from ecrec.box import Findings, search_box
from ecrec.exact import Number
from ecrec.frames import name_problem
from ecrec.goal import Goal
from ecrec.inputs import parameter_rows
from ecrec.instance import Instance
from ecrec.options import LOG, Options, count, new_task, seconds
from ecrec.problem import Formulas, Problem
from ecrec.solver import checked

if TYPE_CHECKING:
    import pandas as pd

MAX_BOUND = 10**5

_COLUMNS = {
    "height": "float64",
    "multiple": "object",
    "point": "object",
    "rank": "Int64",
    "complete": "bool",
}


def search(
    problem: str | Problem,
    values: Any,
    /,
    *,
    bound: int = 3,
    square: Formulas = (),
    any_square: Formulas = (),
    zero: Formulas = (),
    positive: bool = False,
    budget: float | None = None,
    timeout: float | None = 60,
    method: str = "auto",
    records: bool = True,
    threads: int | None = None,
    max_digits: int = 10**7,
) -> "pd.DataFrame":
    """The solutions from k1 P1 + ... + kr Pr + T, with every |k| <= `bound`, that meet conditions.

    Args:
        problem, values: As for `table`.
        square: A formula, or several, each of which must be the square of a rational (0 is one).
            They may use the problem's parameters, constants, unknowns and derived quantities, and
            are judged on the solution as it is reported.
        any_square: Formulas of which at least one must be a square.
        zero: Formulas that must be 0, or equations.
        positive: Keep only solutions that meet the problem's `positive` conditions.
        budget, timeout: Wall seconds for the whole search, and for each value.
        max_digits: A point whose u would be longer is left out, and its value is incomplete.

    Returns:
        A row for each hit, in the order of `values` and then by height. Of hits at one value that
        differ by a symmetry of the equations, one is kept. `attrs["incomplete"]`
        lists the values at which a hit may have been missed, as dicts of the parameters and a
        `reason`. `attrs["values"]` and `attrs["points"]` count what was searched.
    """
    options = Options.checked(
        positive=positive, timeout=timeout, method=method, records=records, threads=threads,
        max_digits=max_digits, store=None, client=None,
    )  # fmt: skip
    problem = checked(problem, options)
    goal, bound = Goal(problem, square, any_square, zero), count(bound, "bound", 0, MAX_BOUND)
    frame, given = parameter_rows(problem, values)
    labels = [*frame.columns, *problem.unknowns, *problem.derived, *_COLUMNS]
    if clashes := [label for label in labels if labels.count(label) > 1]:
        raise ValueError(f"the results of a search would have two columns named {clashes[0]}")
    rows = [problem.bind(**x) if isinstance(x, Mapping) else problem.bind(*x) for x in given]
    task = new_task(seconds(budget, "budget"), options.threads, background=True)

    def examine(parameters: dict[str, Number]) -> Findings:
        own = task.within(options.timeout, 1 if len(rows) > task.threads else None)
        try:
            own.check()
            return search_box(Instance(problem, parameters, options, own), goal, bound)
        except TimeoutError:
            return Findings(gaps=["time ran out before the work on the curve"])

    findings = _in_parallel(examine, rows, task)
    hits = _hit_frame(problem, frame, rows, findings)
    hits.attrs = _summary(rows, findings)
    name_problem(hits, problem, positive=options.positive)
    if gaps := len(hits.attrs["incomplete"]):
        LOG.warning(
            "the search of %s is incomplete at %d of %d values", problem.name, gaps, len(rows)
        )
    return hits


def _in_parallel(
    examine: Callable[[dict[str, Number]], Findings], rows: list[dict[str, Number]], task: Task
) -> list[Findings]:
    """The work in Rust runs without the GIL. An error or Ctrl-C stops every thread."""
    with ThreadPoolExecutor(task.threads) as pool:
        try:
            return list(pool.map(examine, rows))
        except BaseException:
            task.cancel()
            pool.shutdown(cancel_futures=True)
            raise


def _hit_frame(
    problem: Problem, frame: "pd.DataFrame", rows: list[dict[str, Number]], findings: list[Findings]
) -> "pd.DataFrame":
    import pandas as pd

    origins, records = [], []
    for origin, (parameters, found) in enumerate(zip(rows, findings, strict=True)):
        known = problem._compiled.known(parameters, Task()) if found.hits else []
        for hit in found.hits:
            derived = problem._compiled.derived(known, hit.values).values()
            facts = hit.height, hit.multiple, hit.point, found.rank, not found.gaps
            origins.append(origin)
            records.append((*hit.values, *derived, *facts))
    columns = {
        name: pd.Series([record[i] for record in records], dtype=_COLUMNS.get(name, "object"))
        for i, name in enumerate([*problem.unknowns, *problem.derived, *_COLUMNS])
    }
    return pd.concat([frame.iloc[origins].reset_index(drop=True), pd.DataFrame(columns)], axis=1)


def _summary(rows: list[dict[str, Number]], findings: list[Findings]) -> dict[Any, Any]:
    incomplete = [
        {**parameters, "reason": found.reason}
        for parameters, found in zip(rows, findings, strict=True)
        if found.gaps
    ]
    points = sum(found.points for found in findings)
    return {"values": len(rows), "points": points, "incomplete": incomplete}
