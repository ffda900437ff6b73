"""Sweeps of a problem over many parameters."""

import math
import threading
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ecrec._core import Task
from ecrec.frames import with_results
from ecrec.inputs import parameter_rows
from ecrec.options import Options, new_task, seconds
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.solver import answer, checked

if TYPE_CHECKING:
    import pandas as pd

_LEAST_SHARE = 0.05
"""Under a budget, no row is given fewer seconds than this while any remain."""


def table(
    problem: str | Problem,
    values: Any,
    /,
    *,
    budget: float | None = None,
    search: bool = True,
    positive: bool = False,
    timeout: float | None = 60,
    method: str = "auto",
    records: bool = True,
    threads: int | None = None,
    max_digits: int = 10**7,
    store: None = None,
    client: None = None,
) -> "pd.DataFrame":
    """Solves `problem` at each of `values`, in parallel, and returns a row for each.

    Args:
        values: A DataFrame with a column for each parameter, whose index and other columns are
            kept. Or a Series, a dict of columns, an iterable of numbers, tuples or dicts, or a
            range as text, such as "1..999".
        budget: Wall seconds for the whole table. Rows first get equal shares, and those left open
            are tried again with what remains.
        search: If false, find only the ranks and expected heights; a positive rank stays "open".

    The other options are those of `solve`, and hold for each row. A row that cannot be read or
    answered has the status "error", with the cause as its `reason`.
    """
    options = Options.checked(
        positive=positive, timeout=timeout, method=method, records=records, threads=threads,
        max_digits=max_digits, store=store, client=client, search=search,
    )  # fmt: skip
    problem = checked(problem, options)
    task = new_task(seconds(budget, "budget"), options.threads, background=True)
    frame, rows = parameter_rows(problem, values)
    results = _Sweep(problem, rows, options, task).run()
    return with_results(frame, problem, results, positive=options.positive)


class _Sweep:
    """Rows shared among Python threads, whose work in Rust runs without the GIL."""

    def __init__(self, problem: Problem, rows: Sequence[Any], options: Options, task: Task) -> None:
        self.problem, self.rows, self.options, self.task = problem, rows, options, task
        self.results: dict[int, Result] = {}
        self.stopped = False

    def run(self) -> list[Result]:
        timeout = math.inf if self.options.timeout is None else self.options.timeout
        pending, limit = list(range(len(self.rows))), 0.0
        while pending:
            remaining = self.task.remaining
            share = remaining * self.task.threads / len(pending)
            limit = min(timeout, max(share, 2 * limit, _LEAST_SHARE))
            self._sweep(pending, limit)
            if limit >= min(timeout, remaining) or self.task.remaining <= 0:
                break
            pending = [index for index in pending if self._wants_time(self.results[index])]
        return [self.results[index] for index in range(len(self.rows))]

    def _wants_time(self, result: Result) -> bool:
        lacks_rank = result.curve is not None and result.rank is None
        lacks_height = result.rank == 1 and result.bsd_height is None
        return lacks_rank or lacks_height or (result.status == "open" and self.options.search)

    def _sweep(self, pending: list[int], limit: float) -> None:
        """Answers the pending rows, giving each `limit` seconds from when it starts."""
        queue = pending[::-1]
        count = min(self.task.threads, len(queue))
        workers = [
            threading.Thread(target=self._work, args=(queue, limit), daemon=True)
            for _ in range(count)
        ]
        try:
            for worker in workers:
                worker.start()
            for worker in workers:
                while worker.is_alive():
                    worker.join(0.1)
        except BaseException:
            self.stopped = True
            self.task.cancel()
            raise

    def _work(self, queue: list[int], limit: float) -> None:
        while not self.stopped:
            try:
                index = queue.pop()
            except IndexError:
                return
            # Rows keep the cores busy until the queue runs dry; the last may then use them all.
            threads = 1 if len(queue) >= self.task.threads else None
            result = self._answer(self.rows[index], self.task.within(limit, threads))
            earlier = self.results.get(index)
            if earlier is None or _knowledge(result) >= _knowledge(earlier):
                self.results[index] = result
            if earlier is not None:
                self.results[index].seconds = earlier.seconds + result.seconds

    def _answer(self, row: Any, task: Task) -> Result:
        problem = self.problem
        try:
            parameters = problem.bind(**row) if isinstance(row, Mapping) else problem.bind(*row)
            return answer(problem, parameters, self.options, task, None)
        except Exception as error:
            return Result(problem.name, status="error", reason=str(error) or repr(error))


def _knowledge(result: Result) -> tuple[bool, ...]:
    """Grows with what a result tells, as a second try may be cut short by the budget."""
    return result.status != "open", result.rank is not None, result.bsd_height is not None
