"""The rows of a table on the workers of a Dask cluster."""

import functools
import inspect
import io
import math
import pickle
import threading
import time
import uuid
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import cloudpickle

from ecrec._core import VERSION, Journal, Task
from ecrec.cluster import Cluster, require_version
from ecrec.exact import Number
from ecrec.options import Options
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.row import Marks
from ecrec.sweep.agenda import Agenda, Attempt
from ecrec.sweep.threads import attempted, failed
from ecrec.user_code import is_users

_BATCH_SECONDS = 0.25
"""A worker starts no further row of a batch after this long, and hands the rest back."""
_MAX_BATCH = 1000
_GRACE = 1.0
"""Seconds past the budget in which the last results may still come in."""

_PICKLING = threading.Lock()
_RUNNING: dict[Task, str] = {}
"""On a worker: the tasks in hand, with the names of their sweeps."""


class _Question(NamedTuple):
    parameters: dict[str, Number]
    seconds: float
    marks: Marks | None


class Workers:
    """Keeps one batch of rows out for each thread of the cluster. Dask runs a batch again if its
    worker dies.
    """

    def __init__(
        self, problem: Problem, options: Options, agenda: Agenda, cluster: Cluster
    ) -> None:
        self.problem, self.agenda, self.cluster = problem, agenda, cluster
        self.packed = _pickled((problem, replace(options, store=None, client=None)))
        self.name = uuid.uuid4().hex
        self.batches: dict[Any, list[Attempt]] = {}
        self.length = 1

    def start(self) -> None:
        slots = self.cluster.slots()
        while len(self.batches) < slots:
            length = min(self.length, math.ceil(len(self.agenda) / (2 * slots)))
            batch = list(filter(None, (self.agenda.take(slots) for _ in range(length))))
            if not batch:
                return
            questions = [
                _Question(row.parameters, seconds, row.journal and row.journal.marks())
                for row, seconds in batch
            ]
            threads = 1 if len(self.agenda) >= slots else None
            future = self.cluster.submit(
                answer_rows, VERSION, self.name, pickle.dumps(questions), self.packed,
                self.agenda.budget.remaining, threads,
            )  # fmt: skip
            self.batches[future] = batch

    def advance(self, seconds: float) -> bool:
        """Lets about so long pass, or less. False once all the work is over."""
        self.cluster.check()
        if self.batches:
            self.cluster.wait(list(self.batches), seconds)
        else:
            time.sleep(seconds)
        for future in [future for future in self.batches if future.done()]:
            self._collect(self.batches.pop(future), self.cluster.outcome(future))
        self.start()
        return bool(self.agenda) and self.agenda.budget.remaining > -_GRACE * bool(self.batches)

    def _collect(self, batch: list[Attempt], outcomes: list[Any] | None) -> None:
        if outcomes is None:
            error = RuntimeError("every Dask worker that took this row died")
            outcomes = [(failed(self.problem, error), None, None)] if len(batch) == 1 else []
        for attempt, (result, cost, marks) in zip(batch, outcomes, strict=False):
            attempt.row.journal = None if marks is None else Journal(marks)
            self.agenda.finish(attempt, result, cost)
        for attempt in reversed(batch[len(outcomes) :]):
            self.agenda.give_back(attempt)
        self.length = min(max(2 * len(outcomes), 1), _MAX_BATCH)

    def stop(self) -> None:
        """Dask cannot interrupt a task that is running, so the workers are told to."""

        def tell() -> None:
            with suppress(Exception):
                self.cluster.client.run(cancel_rows, self.name, on_error="ignore")

        if self.batches:
            self.cluster.cancel(self.batches)
            # A worker that has just died keeps the call waiting.
            messenger = threading.Thread(target=tell, daemon=True)
            messenger.start()
            messenger.join(_GRACE)


def _pickled(value: object) -> bytes:
    """`value`, with the code of the user's own modules, which the workers may not have."""

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: object) -> Any:
            if inspect.isfunction(part) or inspect.isclass(part) or inspect.ismodule(part):
                module = inspect.getmodule(part)
                if module and module.__name__ not in known and is_users(module):
                    cloudpickle.register_pickle_by_value(module)
                    known.add(module.__name__)
                    added.append(module)
            return super().reducer_override(part)

    added: list[Any] = []
    with _PICKLING, io.BytesIO() as file:
        known = cloudpickle.list_registry_pickle_by_value()
        try:
            Pickler(file).dump(value)
        except (pickle.PicklingError, TypeError) as error:
            raise TypeError(f"the problem cannot be sent to the workers: {error}") from error
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
        return file.getvalue()


@functools.lru_cache(maxsize=8)
def _unpickled(packed: bytes) -> tuple[Problem, Options]:
    return pickle.loads(packed)  # type: ignore[no-any-return]


def answer_rows(
    version: str, name: str, questions: bytes, packed: bytes, budget: float, threads: int | None
) -> list[tuple[Result, float | None, Marks | None]]:
    """On a worker: the result, cost and marks of the first rows of a batch."""
    require_version(version)
    problem, options = _unpickled(packed)
    task = Task(budget, options.threads or threads, background=True)
    end, outcomes = time.monotonic() + _BATCH_SECONDS, []
    _RUNNING[task] = name
    try:
        for parameters, seconds, marks in pickle.loads(questions):
            journal = None if marks is None else Journal(marks)
            result, cost = attempted(problem, parameters, options, task.within(seconds), journal)
            outcomes.append((result, cost, journal and journal.marks()))
            if time.monotonic() >= end:
                break
    finally:
        del _RUNNING[task]
    return outcomes


def cancel_rows(name: str) -> None:
    """On a worker: ends the rows of a sweep."""
    for task, owner in list(_RUNNING.items()):
        if owner == name:
            task.cancel()
