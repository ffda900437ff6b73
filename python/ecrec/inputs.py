"""The values of a table's parameters, from text, files, iterables and pandas objects."""

import itertools
import os
import re
from collections.abc import Iterable, Mapping, Sized
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ecrec.exact import exact
from ecrec.frames import answer_columns
from ecrec.interop import is_tuple
from ecrec.names import COLUMNS, suggestion
from ecrec.problem import Problem
from ecrec.ranges import MAX_ROWS, check_rows, parse_values

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["MAX_ROWS", "check_rows", "is_file_name", "parameter_rows", "parse_values"]


def is_file_name(text: str) -> bool:
    """Whether the text is meant as a file, which need not exist, and not as numbers."""
    if re.fullmatch(r"[-+0-9eE.,:/\s\N{MINUS SIGN}]*", text) and re.search("[0-9]", text):
        return False
    return bool(re.search(r"\.[A-Za-z]{2,8}(#[^#]*)?$", text)) or os.path.exists(text)


def parameter_rows(problem: Problem, values: Any) -> tuple["pd.DataFrame", list[Any]]:
    """The columns that a table starts with, and the parameters of each row as they were given."""
    import pandas as pd

    names = problem.parameters
    if isinstance(values, os.PathLike) or (isinstance(values, str) and is_file_name(values)):
        from ecrec.parameter_file import read_parameters

        values = read_parameters(problem, values)
    if isinstance(values, Mapping):
        for column in values.values():
            _check_length(column)
        values = pd.DataFrame(
            {key: pd.Series(column, dtype=object) for key, column in values.items()}
        )
    if isinstance(values, pd.DataFrame):
        return _from_frame(problem, values)
    if isinstance(values, str) and len(names) == 1:
        values = parse_values(values, names[0])
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(
            f"expected a DataFrame, a file or an iterable of values, not a {type(values).__name__}"
        )
    _check_length(values)
    rows = list(itertools.islice(values, MAX_ROWS + 1))
    check_rows(len(rows))
    rows = list(map(_arguments, rows))
    index = values.index if isinstance(values, pd.Series) else pd.RangeIndex(len(rows))
    columns = {
        name: pd.Series([_shown(row, i, name) for row in rows], dtype=object)
        for i, name in enumerate(names)
    }
    return pd.DataFrame(columns, index=pd.RangeIndex(len(rows))).set_axis(index), rows


def _check_length(values: object) -> None:
    if isinstance(values, Sized):
        # `len` overflows on a vast range.
        check_rows(len(values[: MAX_ROWS + 1] if isinstance(values, range) else values))


def _from_frame(problem: Problem, frame: "pd.DataFrame") -> tuple["pd.DataFrame", list[Any]]:
    import pandas as pd

    check_rows(len(frame))
    labels = list(frame.columns)
    for name in problem.parameters:
        if labels.count(name) != 1:
            hint = "" if name in labels else suggestion(name, map(str, labels))
            raise ValueError(f"the DataFrame needs exactly one column named {name}{hint}")
    # A table that ecrec made may be fed back, and gets new answers.
    kept = frame.drop(columns=answer_columns(problem, labels))
    if clashes := [name for name in (*COLUMNS, *problem.unknowns) if name in kept.columns]:
        raise ValueError(f"the table adds a column {clashes[0]}, which the DataFrame has already")
    kept.attrs = {}
    columns = [_cells(frame[name]) for name in problem.parameters]
    rows = list(zip(*columns, strict=True)) if columns else [()] * len(frame)
    for name, column in zip(problem.parameters, columns, strict=True):
        if kept[name].dtype == object:
            kept[name] = pd.Series(map(_printable, column), dtype=object).array
    return kept, rows


def _cells(column: "pd.Series[Any]") -> list[Any]:
    """`tolist` would widen a short float, and hide that it may have been rounded."""
    is_short = str(column.dtype).lower() in ("float16", "float32")
    return list(column.array) if is_short else column.tolist()


def _printable(value: object) -> object:
    """`value`, as a number that prints at any length if it is an `int` or a `Fraction`."""
    return exact(value) if type(value) in (int, Fraction) else value


def _arguments(row: Any) -> Any:
    """A row as a tuple of parameters by position, or as a mapping of them by name."""
    if isinstance(row, Mapping):
        return row
    listed = isinstance(row, tuple | list) or getattr(row, "ndim", 0) == 1 or is_tuple(row)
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
