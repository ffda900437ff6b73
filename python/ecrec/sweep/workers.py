"""The rows of a table on the workers of a Dask cluster."""

import collections
import functools
import math
import pickle
import threading
import time
import uuid
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from ecrec._core import VERSION, Journal, Task
from ecrec.cluster import Cluster, require_version
from ecrec.exact import Number
from ecrec.options import LOG, Options
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.row import Marks, reach
from ecrec.sweep.agenda import Agenda, Attempt
from ecrec.sweep.shipping import pickled
from ecrec.sweep.threads import attempted, failed
from ecrec.watch import CHECKPOINT_SECONDS

_BATCH_SECONDS = 0.25
"""A worker starts no further row of a batch after this long, and hands the rest back."""
_MAX_BATCH = 1000
_GRACE = 1.0
"""Seconds past the budget in which the last results may still come in."""
_LONELY_SECONDS = 10.0
"""A cluster that has had no worker for this long is reported."""

_Key: TypeAlias = tuple[Number, ...]
_RUNNING: dict[Task, tuple[str, _Key, Journal | None]] = {}
"""On a worker: the tasks in hand, each with the name of its sweep, and its row and journal."""


class _Question(NamedTuple):
    parameters: dict[str, Number]
    seconds: float
    marks: Marks | None


class Workers:
    """Keeps one batch of rows out for each thread of the cluster. Dask runs a batch again if its
    worker dies, and gives up on all that shared the worker if that keeps happening.
    """

    def __init__(
        self, problem: Problem, options: Options, agenda: Agenda, cluster: Cluster
    ) -> None:
        self.problem, self.agenda, self.cluster = problem, agenda, cluster
        self.packed = pickled((problem, replace(options, store=None, client=None)))
        self.name = uuid.uuid4().hex
        self.batches: dict[Any, list[Attempt]] = {}
        self.length = 1
        self.suspects: list[Attempt] = []
        """Rows whose workers died. Each is tried with nothing else out, before it is blamed."""
        self.on_trial: Any = None
        self.messenger: threading.Thread | None = None
        self.news: collections.deque[tuple[_Key, Marks]] = collections.deque()
        """The marks of rows that are running, as the messenger brings them."""
        self.asked = self.staffed = time.monotonic()

    def start(self) -> None:
        # A cluster that scales itself starts no worker until it has a task.
        slots = max(self.cluster.slots(), 1)
        if self.suspects and not self.batches:
            self.on_trial = self._submit([self.suspects.pop(0)], slots)
        while len(self.batches) < slots and not self.suspects and self.on_trial not in self.batches:
            length = min(self.length, math.ceil(len(self.agenda) / (2 * slots)))
            batch = list(filter(None, (self.agenda.take(slots) for _ in range(length))))
            if not batch:
                return
            self._submit(batch, slots)

    def _submit(self, batch: list[Attempt], slots: int) -> Any:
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
        return future

    def advance(self, seconds: float) -> bool:
        """Lets about so long pass, or less. False once all the work is over."""
        self.cluster.check()
        if self.batches:
            self.cluster.wait(list(self.batches), seconds)
        else:
            time.sleep(seconds)
        for future in [future for future in self.batches if future.done()]:
            self._collect(future, self.batches.pop(future))
        self.start()
        self._look_in()
        return bool(self.agenda) and self.agenda.budget.remaining > -_GRACE * bool(self.batches)

    def _collect(self, future: Any, batch: list[Attempt]) -> None:
        outcomes = self.cluster.outcome(future)
        if outcomes is None and future is self.on_trial:
            error = RuntimeError("every Dask worker that took this row died")
            outcomes = [(failed(self.problem, error), None, None)]
        elif outcomes is None and len(batch) == 1:
            self.suspects.append(batch.pop())
        outcomes = outcomes or []
        for attempt, (result, cost, marks) in zip(batch, outcomes, strict=False):
            attempt.row.journal = None if marks is None else Journal(marks)
            self.agenda.finish(attempt, result, cost)
        for attempt in reversed(batch[len(outcomes) :]):
            self.agenda.give_back(attempt)
        self.length = min(max(2 * len(outcomes), 1), _MAX_BATCH)

    def _look_in(self) -> None:
        """Asks how far the rows have got, and warns if no worker is there to take them."""
        now = time.monotonic()
        is_free = self.messenger is None or not self.messenger.is_alive()
        if self.agenda.journals and is_free and now - self.asked >= CHECKPOINT_SECONDS:
            self.asked, self.messenger = now, self._ask(cancel=False)
        self._take_news()
        if self.cluster.slots():
            self.staffed = now
        elif now - self.staffed >= _LONELY_SECONDS:
            self.staffed = math.inf
            LOG.warning("the Dask cluster has no worker; the table waits for one")

    def _ask(self, *, cancel: bool) -> threading.Thread:
        """On a thread, as a worker that has just died keeps the call waiting."""

        def ask() -> None:
            with suppress(Exception):
                replies = self.cluster.client.run(rows_so_far, self.name, cancel, on_error="ignore")
                for reply in replies.values():
                    self.news.extend(pickle.loads(reply))

        messenger = threading.Thread(target=ask, daemon=True)
        messenger.start()
        return messenger

    def _take_news(self) -> None:
        while self.news:
            key, marks = self.news.popleft()
            for row in self.agenda.running:
                is_meant = tuple(row.parameters.values()) == key
                if is_meant and row.journal and reach(marks) > reach(row.journal.marks()):
                    row.journal = Journal(marks)

    def stop(self) -> None:
        """Dask cannot interrupt a task that is running, so the workers are told to."""
        if self.batches:
            self.cluster.cancel(self.batches)
            self._ask(cancel=True).join(_GRACE)
            self._take_news()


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
    try:
        for parameters, seconds, marks in pickle.loads(questions):
            journal = None if marks is None else Journal(marks)
            _RUNNING[task] = name, tuple(parameters.values()), journal
            result, cost = attempted(problem, parameters, options, task.within(seconds), journal)
            outcomes.append((result, cost, journal and journal.marks()))
            if time.monotonic() >= end:
                break
    finally:
        _RUNNING.pop(task, None)
    return outcomes


def rows_so_far(name: str, cancel: bool) -> bytes:
    """On a worker: the parameters and marks of the rows of a sweep that are running."""
    news = []
    for task, (owner, key, journal) in list(_RUNNING.items()):
        if owner == name and cancel:
            task.cancel()
        if owner == name and journal:
            news.append((key, journal.marks()))
    return pickle.dumps(news)
