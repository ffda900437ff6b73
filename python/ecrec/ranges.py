"""Lists and ranges of numbers as text, such as "5,7,10..20:2"."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from ecrec._core import LimitError
from ecrec.exact import Number, digits, exact, shortened
from ecrec.numerals import parameter

MAX_ROWS = 10**7
MAX_END_DIGITS = 10_000
"""Of the ends and the step of a range."""
MAX_TOTAL_DIGITS = 10**9
"""Of all the values in one text."""

_THOUSANDS = re.compile(r"(?<![0-9])[0-9]{1,3},0[0-9]{2}(?![0-9])")


class Progression(NamedTuple):
    first: Number
    step: Number
    length: int

    def values(self) -> Iterator[Number]:
        yield self.first
        yield from (exact(self.first + i * self.step) for i in range(1, self.length))


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise LimitError(f"a table may have {MAX_ROWS:,} rows")


def _progression(text: str, name: str) -> Progression:
    if ".." not in text:
        return Progression(parameter(text, name), 0, 1)
    ends, colon, stride = text.partition(":")
    start, _, end = ends.partition("..")
    if end.startswith(".") or ".." in end or not (start.strip() and end.strip()):
        raise ValueError(f"{shortened(text)!r} is not a range such as 1..99 or 1..99:2")
    first, last, step = (parameter(x, name) for x in (start, end, stride if colon else "1"))
    if max(map(digits, (first, last, step))) > MAX_END_DIGITS:
        raise LimitError(f"the ends and the step of a range may have {MAX_END_DIGITS:,} digits")
    if not step:
        raise ValueError(f"the range {shortened(text)} has the step 0")
    length = (last - first) // step + 1
    if length <= 0:
        way = "to count down, give a step such as :-1" if step > 0 else "its step is negative"
        raise ValueError(f"the range {shortened(text)} is empty; {way}")
    return Progression(first, step, length)


def _progressions(text: str, name: str) -> list[Progression]:
    """The parts of a list, checked against the limits before any range is written out."""
    if match := _THOUSANDS.search(text):
        raise ValueError(f"a comma separates values of {name}; write {match[0]} without it")
    check_rows(text.count(","))
    parts, rows, size = [], 0, 0
    for item in text.split(","):
        parts.append(part := _progression(item.strip(), name))
        check_rows(rows := rows + part.length)
        size += part.length * (digits(part.first) + digits(part.step))
        if size > MAX_TOTAL_DIGITS:
            raise LimitError(f"the values of {name} may have {MAX_TOTAL_DIGITS:,} digits in all")
    return parts


def parse_values(text: str, name: str) -> list[Number]:
    """The numbers in text such as "3/2", "-50..50", "1..999:2" or "5,7,10..20".

    A range has both its ends.
    """
    return [x for part in _progressions(text, name) for x in part.values()]


def grid(texts: Mapping[str, object]) -> list[tuple[Number, ...]]:
    """Every choice of one value for each name, with the last changing fastest."""
    axes = [_progressions(str(text), name) for name, text in texts.items()]
    check_rows(math.prod(sum(part.length for part in axis) for axis in axes))
    return list(product(*([x for part in axis for x in part.values()] for axis in axes)))
