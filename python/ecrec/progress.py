"""Progress bars with an estimate of the time left, for terminals and notebooks."""

import importlib.util
import sys
import time
from typing import Any

from ecrec._core import Journal

_DELAY = 1.0
"""Seconds before a bar shows, unless it was asked for."""
_INTERVAL = 0.2

_ROWS = "{desc}: {percentage:3.0f}%|{bar}| {n}/{total} rows [{elapsed}<{remaining}{postfix}]"
_SEARCH = "{desc}: {percentage:3.0f}%|{bar}| [{elapsed}{postfix}]"


def is_shown(wanted: bool | None) -> bool:
    """As the user wants, or else whether a person is watching."""
    if wanted is not None:
        return wanted
    return _in_notebook() or (sys.stderr is not None and _is_terminal(sys.stderr))


def _is_terminal(stream: Any) -> bool:
    try:
        return bool(stream.isatty())
    except (AttributeError, ValueError):
        return False


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Bar:
    """A bar on standard error, which is drawn only once the work has lasted a while."""

    def __init__(self, title: str, rows: int | None, *, at_once: bool, done: int = 0) -> None:
        """Of a table with so many `rows`, some of them `done` already; or of one search."""
        self.title, self.rows, self.done = title, rows, done
        self.start = time.time()
        self.next = time.monotonic() + (0 if at_once else _DELAY)
        self.meter: Any = None

    def is_due(self) -> bool:
        return time.monotonic() >= self.next

    def show(self, done: float, note: str) -> None:
        """`done` is a number of rows, or the part of a search."""
        self.meter = self.meter if self.meter is not None else self._new_meter()
        self.meter.set_postfix_str(note, refresh=False)
        self.meter.update(done - self.meter.n)
        self.next = time.monotonic() + _INTERVAL

    def _new_meter(self) -> Any:
        has_widgets = _in_notebook() and importlib.util.find_spec("ipywidgets")
        tqdm = importlib.import_module("tqdm.notebook" if has_widgets else "tqdm").tqdm
        meter = tqdm(
            desc=self.title, total=self.rows or 1, initial=self.done, leave=False, mininterval=0,
            miniters=0, smoothing=0, dynamic_ncols=not has_widgets,
            bar_format=_SEARCH if self.rows is None else _ROWS,
        )  # fmt: skip
        meter.start_t = self.start
        return meter

    def close(self) -> None:
        if self.meter is not None:
            self.meter.close()


class Forecast:
    """The wall time that a search still needs: its predicted work, at the pace of this machine."""

    _WINDOW = 20.0
    """The pace is that of the last one or two spans of so many seconds."""

    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.samples: list[tuple[float, float]] = []

    def now(self) -> tuple[float, str]:
        """The part of the work that is done, and words for the step in hand and the time left."""
        activity, done, left = self.journal.outlook()
        moment = time.monotonic()
        if not self.samples or moment - self.samples[-1][0] > self._WINDOW:
            self.samples = [*self.samples[-1:], (moment, done)]
        if left is None:
            return 0.0, f"{activity or 'preparing'}, no estimate yet"
        then, done_then = self.samples[0]
        pace = (done - done_then) / (moment - then) if moment > then + 1 and done > done_then else 1
        return done / (done + left), f"{activity}, about {duration(left / pace)} left"


def duration(seconds: float) -> str:
    """A rough length of time in words."""
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            count = seconds / length
            return f"{count:.0f} {unit}" if count < 1e6 else f"{count:.0e} {unit}"
    return f"{seconds:.0f} s"
