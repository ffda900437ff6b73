"""The parameters of a table, from a file."""

import os
from collections.abc import Iterable
from itertools import islice, product
from math import prod
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ecrec import layout as layouts
from ecrec._core import LimitError
from ecrec.exact import Number, shortened
from ecrec.formats import delimited, ending_of, format_of, naming
from ecrec.formats.sheet import Sheet, table_of
from ecrec.frames import answer_columns
from ecrec.layout import HEAD_ROWS, Layout, Row, filled, is_blank, label_of
from ecrec.names import COLUMNS, SEARCH_COLUMNS, unused
from ecrec.numerals import decimal_mark, number_in
from ecrec.options import LOG
from ecrec.problem import Problem
from ecrec.ranges import MAX_ROWS, check_rows, parse_values

MAX_BYTES = 10**9

_SHOWN_LINES = 5

_Record: TypeAlias = tuple[tuple[Number, ...], list[Any]]
"""The parameters of a row, and all its cells."""


def read_parameters(problem: Problem, path: str | os.PathLike[str]) -> pd.DataFrame:
    """A column of exact numbers for each parameter, among the file's other columns.

    "book.xlsx#Title" names one sheet of a workbook.
    """
    file, title = Path(path).expanduser(), None
    if not file.exists() and ".xlsx#" in file.name.lower():
        name, _, title = file.name.rpartition("#")
        file = file.with_name(name)
    with naming(path):
        if not problem.parameters:
            raise ValueError(f"{problem.name} has no parameters to read")
        data = _content(file)
        ending = ending_of(file, data)
        if ending == ".xlsx":
            return _from_workbook(problem, data, title)
        if ending == ".csv":
            return _from_text(problem, delimited.decoded(data))
        return _from_sheet(problem, format_of(ending).load(data))


def _content(file: Path) -> bytes:
    # A pipe has no size to ask for.
    if file.stat().st_size <= MAX_BYTES:
        with file.open("rb") as stream:
            if len(data := stream.read(MAX_BYTES + 1)) <= MAX_BYTES:
                return data
    raise LimitError(f"a file of parameters may have {MAX_BYTES:,} bytes")


def _from_text(problem: Problem, text: str) -> pd.DataFrame:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + HEAD_ROWS:
        check_rows(MAX_ROWS + 1)
    if sheet := delimited.own_sheet(text):
        return _from_sheet(problem, sheet)
    # DOS ended its files with Ctrl-Z, and a crash may leave zeros.
    text = text.rstrip("\0\x1a")
    if 20 * text.count("\0") > len(text):
        raise ValueError("it is not text; save it as CSV or xlsx")
    return _frame(problem, *layouts.of_text(problem, text))


def _from_workbook(problem: Problem, data: bytes, title: str | None) -> pd.DataFrame:
    from ecrec.formats import workbook

    grids = workbook.grids(data, MAX_BYTES)
    if title is None and (sheet := workbook.own_sheet(grids)):
        return _from_sheet(problem, sheet)
    if title is not None and title not in grids:
        raise ValueError(f"it has no sheet {title!r}, only {', '.join(map(repr, grids))}")
    found, complaints = {}, []
    for name in grids if title is None else [title]:
        if head := list(islice(filled(enumerate(grids[name], 1)), HEAD_ROWS)):
            try:
                found[name] = layouts.find(problem, {None: head})
            except ValueError as error:
                complaints.append(f"sheet {name!r}: {error}")
    found = {name: x for name, x in found.items() if x.header} or found
    if not found:
        raise ValueError(complaints[0] if complaints else "it is empty")
    (name, layout), *others = found.items()
    if others:
        raise ValueError(
            f"the sheets {' and '.join(map(repr, found))} each have parameters; "
            f"choose one by putting #{name} after the file's name"
        )
    with naming(f"sheet {name!r}"):
        return _frame(problem, layout, filled(enumerate(grids[name], 1)))


def _from_sheet(problem: Problem, sheet: Sheet) -> pd.DataFrame:
    """A table as ecrec writes them, in which a spreadsheet may since have rounded a number."""
    if not sheet.notes or not sheet.columns.keys() >= {*problem.parameters}:
        rows = list(filled(enumerate([[*sheet.columns], *map(list, sheet.rows())], 1)))
        return _frame(problem, layouts.find(problem, {None: rows[:HEAD_ROWS]}), rows)
    table = table_of(sheet)
    statuses = sheet.columns.get("status") or [None] * len(table)
    kept = [any(row) for row in sheet.rows()]
    for name in problem.parameters:
        if name not in table.columns:
            table.insert(0, name, table.index.get_level_values(name))
        cells, mark = table[name].tolist(), decimal_mark(sheet.columns[name])
        for i, text in enumerate(sheet.columns[name]):
            if kept[i] and statuses[i] != "error" and table[name].dtype == object:
                with naming(f"row {i + 1}"):
                    cells[i] = number_in(text, name, mark)
        table[name] = pd.Series(cells, dtype=table[name].dtype).array
    return _renamed(problem, table if all(kept) else table[kept])


def _renamed(problem: Problem, frame: pd.DataFrame) -> pd.DataFrame:
    """Without the answers of an earlier run, and with the names of the new ones left free."""
    frame = frame.drop(columns=answer_columns(problem, frame.columns))
    added = {*COLUMNS, *SEARCH_COLUMNS, *problem.unknowns, *problem.derived} - {*problem.parameters}
    return frame.rename(columns=lambda x: unused(f"{x}_given", frame.columns) if x in added else x)


def _values(cell: Any, name: str, mark: str | None) -> list[Number]:
    """The number in a cell, or those of its range."""
    if isinstance(cell, str) and ".." in cell:
        return parse_values(label_of(cell), name)
    return [number_in(cell, name, mark)]


def _fitted(layout: Layout, cells: list[Any]) -> list[Any]:
    """The cells of a row. Words past the end of a header with spaces belong to its last column."""
    if not layout.overflows(cells):
        return cells
    last = len(layout.header) - 1
    after = max(layout.places) + 1
    if layout.separator == " " and after <= last and not cells[after][:3].isdigit():
        return [*cells[:last], " ".join(cells[last:])]
    fix = (
        "put quotes round a cell that has the separator in it" if layout.header else "add a header"
    )
    shown = shortened((layout.separator or ", ").join(map(label_of, cells)))
    raise ValueError(f"{shown!r} has more cells than there are columns; {fix}")


def _frame(problem: Problem, layout: Layout, rows: Iterable[Row]) -> pd.DataFrame:
    body, footer = layout.body(rows)
    check_rows(len(body))
    if not body:
        raise ValueError(f"line {layout.start}: there are no values below the header")
    mark = decimal_mark(x for _, cells in body for x in layout.values(cells))
    records: list[_Record] = []
    faults: list[tuple[int, str]] = []
    for line, cells in body:
        try:
            cells = _fitted(layout, cells)
            given = zip(layout.values(cells), problem.parameters, strict=True)
            choices = [_values(cell, name, mark) for cell, name in given]
            check_rows(len(records) + prod(map(len, choices)))
            records += [(values, cells) for values in product(*choices)]
        except LimitError as error:
            raise LimitError(f"line {line}: {error}") from None
        except ValueError as error:
            faults.append((line, str(error)))
    if faults:
        raise ValueError(_complaint(faults))
    if footer:
        LOG.warning("line %d is taken for a footer: %s", footer[0][0], _shown(footer[0][1]))
    return _renamed(problem, _columns(problem, layout, records))


def _shown(cells: list[Any]) -> str:
    return shortened(" ".join(filter(None, map(label_of, cells))))


def _complaint(faults: list[tuple[int, str]]) -> str:
    (line, reason), *others = faults
    lines = ", ".join(str(line) for line, _ in others[:_SHOWN_LINES])
    more = f" and {len(others) - _SHOWN_LINES:,} more" if others[_SHOWN_LINES:] else ""
    also = f" (see also line{'s' * (len(others) > 1)} {lines}{more})" if others else ""
    return f"line {line}: {reason}{also}"


def _columns(problem: Problem, layout: Layout, records: list[_Record]) -> pd.DataFrame:
    """Text stays text. A column with neither a name nor a cell is left out."""
    columns: dict[str, pd.Series[Any]] = {}
    for i in range(max(len(layout.header), *(len(cells) for _, cells in records))):
        if i in layout.places:
            place = layout.places.index(i)
            numbers = [values[place] for values, _ in records]
            columns[problem.parameters[place]] = pd.Series(numbers, dtype=object)
            continue
        label = label_of(layout.header[i]) if i < len(layout.header) else ""
        given = [_kept(cells[i]) if i < len(cells) else None for _, cells in records]
        if label or not all(map(is_blank, given)):
            is_text = {type(x) for x in given} - {type(None)} == {str}
            label = unused(label or f"column {i + 1}", {*columns, *problem.parameters})
            columns[label] = pd.Series(given, dtype="str" if is_text else object)
    return pd.DataFrame(columns)


def _kept(cell: Any) -> Any:
    if isinstance(cell, str):
        return str(cell) or None
    return float(cell) if isinstance(cell, float) else cell
