"""`solve` and `solutions`: from a problem and its parameters to results."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from typing import TYPE_CHECKING

from ecrec import problems, rational
from ecrec._core import Task
from ecrec.elliptic import EllipticSearch
from ecrec.exact import Number, shortened
from ecrec.instance import Instance
from ecrec.options import Options, new_task
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.row import Row, is_decided, is_final
from ecrec.symmetry import Repeats
from ecrec.watch import Watch

if TYPE_CHECKING:
    from ecrec.store import Store

_RANK_SECONDS = 0.5
"""How long `solve` goes on, once it has its answer, for the rank and the expected height."""


def solve(
    problem: str | Problem,
    /,
    *values: object,
    positive: bool = False,
    timeout: float | None = 60,
    method: str = "auto",
    records: bool = True,
    threads: int | None = None,
    max_digits: int = 10**7,
    store: str | os.PathLike[str] | None = None,
    client: object = None,
    progress: bool | None = None,
    **named: object,
) -> Result:
    """Finds a solution of `problem` at these parameters, or shows that there is none.

    Args:
        problem: A name from `ecrec.problems.names()`, or a `Problem`.
        values, named: Its parameters, by position or by name: exact numbers, or text like "5/2".
        positive: Ask for the all-positive solution, or true triangle, of least canonical height.
        timeout: Wall seconds, or None for no limit. When they run out the status is "open".
        method: How points are sought: "auto", "search", "descent", or in analytic rank 1
            "heegner" or "silverman".
        records: Whether the points that come with ecrec may be used, under the method "auto".
        threads: How many to use; None for one on each core.
        max_digits: A longer solution is not computed, and the status is "too_large".
        store: An SQLite file that keeps the answer, or how far the search got. A later call with
            the same file reads the one, or goes on from the other.
        client: A `dask.distributed` client, cluster or address, whose workers share a long search.
        progress: Whether to show a bar on standard error; by default, in terminals and notebooks.
    """
    options = Options.checked(
        positive=positive, timeout=timeout, method=method, records=records, threads=threads,
        max_digits=max_digits, store=store, client=client, progress=progress,
    )  # fmt: skip
    problem = checked(problem, options)
    row = Row(problem.bind(*values, **named))
    with opened(problem, options) as file:
        return _with_derived(problem, _stored_or_found(problem, row, options, file))


def solutions(
    problem: str | Problem,
    /,
    *values: object,
    positive: bool = False,
    timeout: float | None = 60,
    method: str = "auto",
    records: bool = True,
    threads: int | None = None,
    max_digits: int = 10**7,
    store: str | os.PathLike[str] | None = None,
    client: object = None,
    progress: bool | None = None,
    **named: object,
) -> Iterator[Result]:
    """The solved results of `problem`, by increasing height. The arguments are those of `solve`.

    Solutions count as one if a change of order and signs that keeps the equations links them. The
    iterator ends when there are no more, or at the first that passes `max_digits`. Each step has
    `timeout` seconds, and raises `TimeoutError` if they are not enough; the first needs the whole
    group. Where there is no elliptic curve, the solutions are those of the declared families and
    the singular cubic, by the height of their variable. A `store` keeps how far the search for the
    generators got, and not the solutions.
    """
    options = Options.checked(
        positive=positive, timeout=timeout, method=method, records=records, threads=threads,
        max_digits=max_digits, store=store, client=client, progress=progress,
    )  # fmt: skip
    problem = checked(problem, options)
    return _distinct(problem, problem.bind(*values, **named), options)


def checked(problem: str | Problem, options: Options) -> Problem:
    """The problem, if its declaration is sound and suits the options."""
    problem = problems.get(problem)
    if options.positive and not problem.positive:
        raise ValueError(f"{problem.name} has no condition for positive=True")
    if error := problem._compiled.map_error:
        raise ValueError(error)
    return problem


def opened(problem: Problem, options: Options) -> "AbstractContextManager[Store | None]":
    """The store that the options name, if any."""
    if options.store is None:
        return nullcontext()
    from ecrec.store import Store

    return closing(Store(options.store, problem, options))


def label(parameters: dict[str, Number]) -> str:
    """The parameters in a few characters."""
    return shortened(" ".join(f"{name}={value}" for name, value in parameters.items()), 30)


def _watch(problem: Problem, row: Row, options: Options, store: "Store | None") -> Watch:
    title = f"{problem.name} {label(row.parameters)}"
    return Watch(title, options.progress, options.client, (store, row) if store else None)


def answer(
    problem: Problem,
    parameters: dict[str, Number],
    options: Options,
    task: Task,
    rank_seconds: float | None = None,
) -> Result:
    """The result. Once it is decided, up to `rank_seconds` more go to the facts of the curve."""
    start = time.perf_counter()
    try:
        instance = Instance(problem, parameters, options, task)
        search = EllipticSearch.of(instance)
        if search is None:
            result = rational.decide(instance)
        else:
            result = search.decide()
            search.bound_rank(rank_seconds)
            search.describe(result)
    except TimeoutError:
        result = Result(
            problem.name, parameters, reason="Time ran out before the work on the curve."
        )
    result.seconds = time.perf_counter() - start
    return result


def _with_derived(problem: Problem, result: Result) -> Result:
    if result.solution and problem.derived:
        known = problem._compiled.known(result.parameters, Task())
        result.derived = problem._compiled.derived(known, list(result.solution.values()))
    return result


def _stored_or_found(problem: Problem, row: Row, options: Options, store: "Store | None") -> Result:
    timeout = math.inf if options.timeout is None else options.timeout
    if store:
        store.load([row])
    known, had_time = row.result, row.allowed >= timeout
    if known and (is_final(known, True) or (had_time and is_decided(known, True))):
        return known
    with _watch(problem, row, options, store) as watch:
        task = watch.attend(new_task(options.timeout, options.threads))
        result = answer(problem, row.parameters, options, task, _RANK_SECONDS)
        # A table gives the facts of the curve all its time, so it may yet add to them.
        allowed = min(timeout, _RANK_SECONDS) if is_final(result, True) else timeout
        best = row.take(result, allowed, watch.journal.outlook()[2], True)
        if store:
            store.put(row)
    return best


def _distinct(
    problem: Problem, parameters: dict[str, Number], options: Options
) -> Iterator[Result]:
    start, row = time.perf_counter(), Row(parameters)
    instance = Instance(problem, parameters, options, new_task(options.timeout, options.threads))
    search, repeats = EllipticSearch.of(instance), Repeats(instance)
    results = search.every_solution() if search else rational.every_solution(instance)
    result = None
    while True:
        # Generators are searched for after the torsion points, and only then.
        if result is None or result.method == "torsion":
            result = _next_watched(results, instance, row)
        else:
            result = next(results, None)
        if result and result.status == "open":
            raise TimeoutError(result.reason)
        if result is None or result.solution is None:
            return
        if repeats.is_new(list(result.solution.values()), result.generators or ()):
            result.seconds = time.perf_counter() - start
            yield _with_derived(problem, search.describe(result) if search else result)
            start, instance.task = time.perf_counter(), new_task(options.timeout, options.threads)


def _next_watched(results: Iterator[Result], instance: Instance, row: Row) -> Result | None:
    problem, options, task = instance.problem, instance.options, instance.task
    with opened(problem, options) as store:
        if store:
            store.load_marks([row])
        with _watch(problem, row, options, store) as watch:
            instance.task = watch.attend(task)
            result = next(results, None)
    instance.task = task
    return result
