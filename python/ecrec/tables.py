"""Sweeps of a problem over many parameters."""

import importlib
import os
from typing import TYPE_CHECKING, Any

from ecrec.frames import with_results
from ecrec.inputs import parameter_rows
from ecrec.options import Options, new_task, seconds
from ecrec.problem import Problem
from ecrec.solver import checked
from ecrec.sweep import Sweep

if TYPE_CHECKING:
    import pandas as pd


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
    store: str | os.PathLike[str] | None = None,
    client: object = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """Solves `problem` at each of `values`, in parallel, and returns a row for each.

    Args:
        values: A DataFrame with a column for each parameter, whose index and other columns are
            kept. Or a Series, a dict of columns, an iterable of numbers, tuples or dicts, or a
            range as text, such as "1..999". Or the path of a CSV, TSV, text or xlsx file.
        budget: Wall seconds for the whole table. Each row first gets a short try, and what remains
            goes to the open rows, cheapest first.
        search: If false, find only the ranks and expected heights; a positive rank stays "open".
        client: A `dask.distributed` client, cluster or address, whose workers share the rows.

    The other options are those of `solve`, and hold for each row. A row that cannot be read or
    answered has the status "error", with the cause as its `reason`.

    After Ctrl-C, or if the store or the cluster fails, the exception has the rows so far as its
    attribute `table`.
    """
    importlib.import_module("pandas")  # Before the clock of the budget starts.
    options = Options.checked(
        positive=positive, timeout=timeout, method=method, records=records, threads=threads,
        max_digits=max_digits, store=store, client=client, progress=progress, search=search,
    )  # fmt: skip
    problem = checked(problem, options)
    task = new_task(seconds(budget, "budget"), options.threads, background=True)
    frame, rows = parameter_rows(problem, values)
    sweep = Sweep(problem, rows, options, task)

    def so_far(why: str) -> "pd.DataFrame":
        return with_results(frame, problem, sweep.results(why), positive=options.positive)

    try:
        sweep.run()
    except (KeyboardInterrupt, OSError) as error:
        if any(row.spent for row in sweep.rows) or isinstance(error, KeyboardInterrupt):
            error.table = so_far("The run was stopped before this row was answered.")  # type: ignore[union-attr]
        raise
    return so_far("Time ran out before the work on the curve.")
