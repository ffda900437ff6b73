"""`solve` and `solutions`: from a problem and its parameters to results."""

import time
from collections.abc import Iterator

from ecrec import problems, rational
from ecrec._core import Task
from ecrec.elliptic import EllipticSearch
from ecrec.exact import Number
from ecrec.instance import Instance
from ecrec.options import Options, new_task
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.symmetry import Repeats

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
    store: None = None,
    client: None = None,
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
        records: Whether points on record may be used. None are shipped yet.
        threads: How many to use; None for one on each core.
        max_digits: A longer solution is not computed, and the status is "too_large".
        store, client: Reserved.
    """
    options = Options.checked(
        positive=positive, timeout=timeout, method=method, records=records, threads=threads,
        max_digits=max_digits, store=store, client=client,
    )  # fmt: skip
    problem = checked(problem, options)
    task = new_task(options.timeout, options.threads)
    result = answer(problem, problem.bind(*values, **named), options, task, _RANK_SECONDS)
    return _with_derived(problem, result)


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
    store: None = None,
    client: None = None,
    **named: object,
) -> Iterator[Result]:
    """The solved results of `problem`, by increasing height. The arguments are those of `solve`.

    Solutions count as one if a change of order and signs that keeps the equations links them. The
    iterator ends when there are no more, or at the first that passes `max_digits`. Each step has
    `timeout` seconds, and raises `TimeoutError` if they are not enough; the first needs the whole
    group. Where there is no elliptic curve, the solutions are those of the declared families and
    the singular cubic, by the height of their variable.
    """
    options = Options.checked(
        positive=positive, timeout=timeout, method=method, records=records, threads=threads,
        max_digits=max_digits, store=store, client=client,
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


def answer(
    problem: Problem,
    parameters: dict[str, Number],
    options: Options,
    task: Task,
    rank_seconds: float | None,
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


def _distinct(
    problem: Problem, parameters: dict[str, Number], options: Options
) -> Iterator[Result]:
    start = time.perf_counter()
    instance = Instance(problem, parameters, options, new_task(options.timeout, options.threads))
    search = EllipticSearch.of(instance)
    repeats = Repeats(instance)
    for result in search.every_solution() if search else rational.every_solution(instance):
        if result.status == "open":
            raise TimeoutError(result.reason)
        if result.solution is None:
            return
        if repeats.is_new(list(result.solution.values()), result.generators or ()):
            result.seconds = time.perf_counter() - start
            yield _with_derived(problem, search.describe(result) if search else result)
            start, instance.task = time.perf_counter(), new_task(options.timeout, options.threads)
