"""The values of a table's parameters, from text, iterables and pandas objects."""

import itertools
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ecrec._core import LimitError
from ecrec.exact import exact, shortened
from ecrec.names import COLUMNS, suggestion
from ecrec.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 10**7

_RANGE = re.compile(r"([^.:]+)\.\.([^.:]+)(?::([^.:]+))?")


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise LimitError(f"a table may have {MAX_ROWS:,} rows")


def parse_values(text: str, name: str) -> list[Any]:
    """The numbers in text such as "3/2", "-50..50", "1..999:2" or "5,7,10..20".

    A range has both its ends.
    """
    values: list[Any] = []
    for part in text.split(","):
        match = _RANGE.fullmatch(part.strip())
        if match is None:
            values.append(exact(part, name))
            continue
        first, last, step = (exact(bound, name) for bound in match.groups("1"))
        count = (last - first) // step + 1 if step else 0
        if count <= 0:
            raise ValueError(f"the range {shortened(part)} is empty")
        check_rows(len(values) + count)
        values += (exact(first + i * step) for i in range(count))
    return values


def parameter_rows(problem: Problem, values: Any) -> tuple["pd.DataFrame", list[Any]]:
    """The columns that a table starts with, and the parameters of each row as they were given."""
    import pandas as pd

    names = problem.parameters
    if isinstance(values, Mapping):
        values = pd.DataFrame(
            {key: pd.Series(column, dtype=object) for key, column in values.items()}
        )
    if isinstance(values, pd.DataFrame):
        return _from_frame(problem, values)
    if isinstance(values, str) and len(names) == 1:
        values = parse_values(values, names[0])
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(
            f"expected a DataFrame or an iterable of values, not a {type(values).__name__}"
        )
    if isinstance(values, range):
        check_rows(len(values[: MAX_ROWS + 1]))
    rows = [_arguments(row) for row in itertools.islice(values, MAX_ROWS + 1)]
    check_rows(len(rows))
    index = values.index if isinstance(values, pd.Series) else pd.RangeIndex(len(rows))
    columns = {
        name: pd.Series([_shown(row, i, name) for row in rows], dtype=object)
        for i, name in enumerate(names)
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(len(rows))).set_axis(index), rows


def _from_frame(problem: Problem, frame: "pd.DataFrame") -> tuple["pd.DataFrame", list[Any]]:
    import pandas as pd

    check_rows(len(frame))
    labels = list(frame.columns)
    for name in problem.parameters:
        if labels.count(name) != 1:
            hint = "" if name in labels else suggestion(name, map(str, labels))
            raise ValueError(f"the DataFrame needs exactly one column named {name}{hint}")
    added = [*COLUMNS, *problem.unknowns]
    clashes = [name for name in added if name in labels]
    # A table that ecrec wrote may be fed back, and gets new answers.
    if clashes and not {"status", "proved", "reason"} <= set(clashes):
        raise ValueError(f"the table adds a column {clashes[0]}, which the DataFrame has already")
    columns = [frame[name].tolist() for name in problem.parameters]
    rows = list(zip(*columns, strict=True)) if columns else [()] * len(frame)
    kept = frame.drop(columns=clashes)
    for name, column in zip(problem.parameters, columns, strict=True):
        if kept[name].dtype == object:
            kept[name] = pd.Series(map(_printable, column), dtype=object).array
    return kept, rows


def _printable(value: object) -> object:
    """`value`, as a number that prints at any length if it is an `int` or a `Fraction`."""
    return exact(value) if type(value) in (int, Fraction) else value


def _arguments(row: Any) -> Any:
    """A row as a tuple of parameters by position, or as a mapping of them by name."""
    if isinstance(row, Mapping):
        return row
    listed = isinstance(row, tuple | list) or getattr(row, "ndim", 0) == 1
    return tuple(row) if listed else (row,)


def _shown(row: Any, position: int, name: str) -> object:
    """A parameter as its column holds it: exact if it can be read, or else as it was given."""
    if isinstance(row, Mapping):
        value = row.get(name)
    else:
        value = row[position] if position < len(row) else None
    try:
        return exact(value)
    except (TypeError, ValueError):
        return value
