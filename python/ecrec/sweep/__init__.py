"""Many rows of one problem: on threads or a cluster, through a store, with a progress bar."""

import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from ecrec._core import Task
from ecrec.options import Options
from ecrec.problem import Problem
from ecrec.progress import Bar, Forecast, is_shown
from ecrec.result import Result
from ecrec.row import Row
from ecrec.solver import label, opened
from ecrec.sweep.agenda import Agenda
from ecrec.sweep.threads import Threads, failed
from ecrec.watch import CHECKPOINT_SECONDS

if TYPE_CHECKING:
    from ecrec.store import Store
    from ecrec.sweep.workers import Workers

_POLL_SECONDS = 0.02
"""Rows that finish within this of each other reach the store in one transaction."""
_LONG_SECONDS = 2.0
"""The bar tells of a row that has been running for this long."""


class Sweep:
    """The calling thread attends to the store and the bar, and takes the signals."""

    def __init__(
        self, problem: Problem, given: Sequence[Any], options: Options, task: Task
    ) -> None:
        self.problem, self.options, self.task = problem, options, task
        self.rows = [self._row(values) for values in given]
        self.store: Store | None = None
        self.saved = time.monotonic()
        self.followed: tuple[Row, Forecast, float] | None = None
        """The row that has been running longest, and since when it has been looked at."""

    def _row(self, values: Any) -> Row:
        bind = self.problem.bind
        try:
            return Row(bind(**values) if isinstance(values, Mapping) else bind(*values))
        except Exception as error:
            return Row({}, failed(self.problem, error))

    def results(self, why: str) -> list[Result]:
        """A result for each row. `why` is the reason of those that were never tried."""
        name = self.problem.name
        return [row.result or Result(name, row.parameters, reason=why) for row in self.rows]

    def run(self) -> None:
        """Whatever ends it, the rows that are finished are kept, and stored if they can be."""
        options = self.options
        with ExitStack() as stack:
            self.store = stack.enter_context(opened(self.problem, options))
            if self.store:
                self.store.load([row for row in self.rows if row.result is None])
            shown = is_shown(options.progress)
            agenda = Agenda(self.rows, options, self.task, shown or bool(self.store))
            count, at_once = len(self.rows), bool(options.progress)
            bar = Bar(self.problem.name, count, at_once=at_once, done=count - len(agenda))
            stack.callback(bar.close)
            runner = self._runner(agenda, stack)
            stack.callback(self._save, agenda, True)
            stack.callback(runner.stop)
            stack.callback(setattr, agenda, "stopped", True)
            runner.start()
            while runner.advance(_POLL_SECONDS):
                self._save(agenda, False)
                if shown and bar.is_due():
                    bar.show(count - len(agenda), self._note(agenda))

    def _runner(self, agenda: Agenda, stack: ExitStack) -> "Threads | Workers":
        if self.options.client is None:
            return Threads(self.problem, self.options, agenda)
        from ecrec.cluster import connected
        from ecrec.sweep.workers import Workers

        cluster = stack.enter_context(connected(self.options.client))
        return Workers(self.problem, self.options, agenda, cluster)

    def _save(self, agenda: Agenda, is_end: bool) -> None:
        while agenda.finished:
            if self.store:
                self.store.put(agenda.finished[0])
            agenda.finished.popleft().release(self.options.search)
        if self.store:
            if is_end or time.monotonic() - self.saved >= CHECKPOINT_SECONDS:
                for row in list(agenda.running):
                    self.store.put_marks(row)
                self.saved = time.monotonic()
            self.store.flush(wait=is_end)

    def _note(self, agenda: Agenda) -> str:
        """Words on the open rows, and on the one that has been running longest."""
        notes = [f"{len(agenda.waiting)} open"] if agenda.waiting else []
        row = next(iter(list(agenda.running)), None)
        if self.options.client is None and row and (journal := row.journal):
            if self.followed is None or self.followed[0] is not row:
                self.followed = row, Forecast(journal), time.monotonic()
            words = self.followed[1].now()[1]
            if time.monotonic() - self.followed[2] >= _LONG_SECONDS:
                notes.append(f"{label(row.parameters)}: {words}")
        return ", ".join(notes)
