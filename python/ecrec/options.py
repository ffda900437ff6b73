"""The options of a computation, checked once and turned into a task for the core."""

import logging
import operator
import os
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

from ecrec._core import LimitError, Task
from ecrec.names import suggestion

METHODS = ("auto", "search", "descent", "heegner", "silverman")
MAX_DIGITS = 10**9
"""The most that `max_digits` may be."""
MAX_THREADS = 1024

LOG = logging.getLogger("ecrec")


@dataclass(frozen=True)
class Options:
    """What `solve`, `solutions` and `table` share."""

    positive: bool
    timeout: float | None
    method: str
    threads: int | None
    max_digits: int
    search: bool = True
    records: bool = False
    store: Path | None = None
    client: Any = None
    progress: bool | None = None

    @classmethod
    def checked(
        cls,
        *,
        positive: object,
        timeout: object,
        method: object,
        records: object,
        threads: object,
        max_digits: object,
        store: object,
        client: object,
        search: object = True,
        progress: object = None,
    ) -> "Options":
        """The options as a user gave them, or an error that names the wrong one."""
        return cls(
            _flag(positive, "positive"),
            seconds(timeout, "timeout"),
            method_name(method),
            None if threads is None else count(threads, "threads", 1, MAX_THREADS),
            count(max_digits, "max_digits", 1, MAX_DIGITS),
            _flag(search, "search"),
            _flag(records, "records"),
            None if store is None else _path(store, "store"),
            client,
            None if progress is None else _flag(progress, "progress"),
        )


def new_task(timeout: object = None, threads: object = None, *, background: bool = False) -> Task:
    """A task that starts now, and logs to the logger "ecrec" at the level INFO."""
    return Task(
        seconds(timeout, "timeout"),
        None if threads is None else count(threads, "threads", 1, MAX_THREADS),
        LOG.info if LOG.isEnabledFor(logging.INFO) else None,
        background,
    )


def seconds(value: Any, name: str) -> float | None:
    """A time limit, or None for none."""
    if value is None:
        return None
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number of seconds or None, not {value!r}")
    if not value >= 0:
        raise ValueError(f"{name} must be at least 0 seconds, not {value}")
    return float(value) if value < 1e15 else None


def count(value: Any, name: str, least: int, most: int) -> int:
    """An integer from `least` to `most`; a float such as 1e6 will do."""
    if isinstance(value, Real) and not hasattr(value, "__index__") and float(value).is_integer():
        value = int(float(value))
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not a {type(value).__name__}")
    number = operator.index(value)
    if number < least:
        raise ValueError(f"{name} must be at least {least}")
    if number > most:
        raise LimitError(f"{name} may be at most {most:,}")
    return number


def method_name(value: object) -> str:
    if value not in METHODS:
        hint = suggestion(str(value), METHODS)
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {value!r}{hint}")
    return str(value)


def _path(value: object, name: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be the path of a file, not a {type(value).__name__}")
    if not os.fspath(value):
        raise ValueError(f"{name} must be the path of a file, and is empty")
    return Path(value).expanduser()


def _flag(value: object, name: str) -> bool:
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)
