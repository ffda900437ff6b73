"""Which row of a table is tried next, and for how long."""

import collections
import heapq
import itertools
import math
import threading
from collections.abc import Iterable
from typing import NamedTuple

from ecrec._core import Journal, Task
from ecrec.options import Options
from ecrec.result import Result
from ecrec.row import Row, is_decided, is_settled

_FIRST_SECONDS = 0.02, 1.0
"""Under a tight budget, the least and the most time for a first attempt."""
_MARGIN = 4
"""A further attempt gets this many times its predicted cost, and the time of the one before."""


class Attempt(NamedTuple):
    row: Row
    seconds: float


class Agenda:
    """Rows that were never tried come first, in order; then the open ones, cheapest first.

    Without a budget each row has one attempt, with the whole timeout. With one, a first short
    attempt finds the easy answers and prices the rest, and each further attempt goes on from the
    journal of the last. Any thread may call.
    """

    def __init__(self, rows: Iterable[Row], options: Options, budget: Task, journals: bool) -> None:
        self.options, self.budget = options, budget
        self.timeout = math.inf if options.timeout is None else options.timeout
        self.journals = journals or math.isfinite(budget.remaining)
        self.lock, self.order = threading.Lock(), itertools.count()
        self.fresh: collections.deque[Row] = collections.deque()
        self.waiting: list[tuple[bool, float, int, Attempt]] = []
        """A heap of rows by whether they are decided and by their cost, with their last time."""
        self.running: dict[Row, Attempt] = {}
        self.finished: collections.deque[Row] = collections.deque()
        """The rows with a new result, until they are collected."""
        self.stopped = False
        for row in rows:
            if row.result is None:
                self.fresh.append(row)
            elif self._wants_time(row.result, row.allowed):
                self._queue(Attempt(row, 0.0), row.result)

    def __len__(self) -> int:
        """The number of rows that are not done."""
        return len(self.fresh) + len(self.waiting) + len(self.running)

    def _wants_time(self, result: Result, allowed: float) -> bool:
        search = self.options.search
        return not is_settled(result, search) and (
            allowed < self.timeout or not is_decided(result, search)
        )

    def _queue(self, last: Attempt, result: Result) -> None:
        # A prediction that has been overrun, or is lacking, gives way to the time spent.
        cost = max(last.row.cost or 0, result.seconds / (1 if last.row.cost is None else _MARGIN))
        decided = is_decided(result, self.options.search)
        heapq.heappush(self.waiting, (decided, cost, next(self.order), last))

    def take(self, slots: int) -> Attempt | None:
        """The next attempt, given how many run at once. None if there is none for now."""
        with self.lock:
            remaining = self.budget.remaining
            if self.stopped or remaining <= 0 or not (self.fresh or self.waiting):
                return None
            share = remaining * slots / len(self)
            if self.fresh:
                row = self.fresh.popleft()
                seconds = min(max(share / 2, _FIRST_SECONDS[0]), _FIRST_SECONDS[1])
            else:
                _, cost, _, (row, last) = heapq.heappop(self.waiting)
                # A row that is out of reach shares the end of the budget with the others.
                hope = cost * _MARGIN if cost < remaining else share
                seconds = max(hope, _MARGIN * last, _FIRST_SECONDS[0])
            left = self.timeout - row.spent
            if self.journals and row.journal is None:
                row.journal = Journal({})
            seconds = min(left if share >= left else seconds, left, remaining)
            attempt = self.running[row] = Attempt(row, seconds)
            return attempt

    def give_back(self, attempt: Attempt) -> None:
        """Takes back an attempt that was not made."""
        with self.lock:
            row = self.running.pop(attempt.row).row
            if row.result is None:
                self.fresh.appendleft(row)
            else:
                self._queue(Attempt(row, attempt.seconds / _MARGIN), row.result)

    def finish(self, attempt: Attempt, result: Result, cost: float | None) -> None:
        """Takes in the result of an attempt, and the predicted `cost` of finishing."""
        row, seconds = attempt
        is_last = seconds >= self.timeout - row.spent
        best = row.take(result, self.timeout if is_last else seconds, cost, self.options.search)
        with self.lock:
            # A row that stops short of its time has met a limit, which only more time can lift.
            is_cut = result.seconds >= seconds / 2
            may_gain = not is_last and (is_cut or seconds < self.budget.remaining)
            may_gain = may_gain and row.spent < self.timeout
            if may_gain and not is_settled(best, self.options.search):
                self._queue(attempt, best)
            self.finished.append(row)
            del self.running[row]
