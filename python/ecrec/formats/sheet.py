"""A DataFrame as columns of text, with notes that let it be built again."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ecrec import problems
from ecrec.curve import Curve
from ecrec.formats.cells import from_plain, text_of, to_plain, value_of
from ecrec.formats.columns import Cells, Kind, cells_of, column_of, usual_kind
from ecrec.frames import OwnProblem, curve_at
from ecrec.names import NOTES, unused
from ecrec.point import Point
from ecrec.problem import Problem

VERSION = 1

_CLAIMS = ("problem", "positive")


@dataclass
class Sheet:
    """Columns by their labels, with None for a gap.

    A key of `notes` other than "format" is there only when it is needed:

    - "problem", "positive": what the rows answer. "own" is true if a user declared the problem.
    - "kinds": the kind of each column that is not of the usual one for its label.
    - "index": the columns that make the index, and "freq" for dates at equal steps.
    - "names": what pandas calls a column, where that is not its label.
    - "header": the dtype and the names of the index that those make.
    - "curves": for a column of points, the column of their curves, unless the problem gives them.
    - "attrs": the rest of the table's `attrs`.
    """

    columns: dict[str, Cells]
    notes: dict[str, Any] = field(default_factory=dict)

    @staticmethod
    def of_rows(
        labels: Iterable[str | None], rows: Sequence[Sequence[str | None]], notes: dict[str, Any]
    ) -> "Sheet":
        """Short rows end in gaps. A column with neither a label nor a cell is left out."""
        labels, columns = list(labels), dict[str, Cells]()
        for i in range(max(map(len, [labels, *rows]))):
            label = labels[i] if i < len(labels) else None
            cells = [row[i] if i < len(row) else None for row in rows]
            if label or any(cells):
                columns[unused(label or f"column {i + 1}", columns)] = cells
        return Sheet(columns, notes)

    def kind(self, label: str) -> Kind:
        kind: Kind = self.notes.get("kinds", {}).get(label, usual_kind(label))
        return kind

    def rows(self) -> Iterator[tuple[str | None, ...]]:
        return zip(*self.columns.values(), strict=True)

    def notes_text(self) -> str:
        """One line of ASCII, which can stand in a comment of HTML or TeX."""
        text = json.dumps(self.notes).replace(">", r"\u003e").replace("^", r"\u005e")
        return f"{NOTES} {text}"


def is_notes(text: str) -> bool:
    return text.startswith(NOTES + ' {"format": ')


def notes_in(text: str) -> dict[str, Any]:
    """The inverse of `Sheet.notes_text`."""
    try:
        return dict(json.loads(text.removeprefix(NOTES)))
    except (ValueError, TypeError, RecursionError):
        raise ValueError("ecrec's notes on the table are damaged") from None


def sheet_of(table: pd.DataFrame) -> Sheet:
    sheet = Sheet({}, {"format": VERSION})
    attrs = dict(table.attrs)
    if isinstance(attrs.get("problem"), str):
        sheet.notes |= {key: to_plain(attrs.pop(key)) for key in _CLAIMS if key in attrs}
        if isinstance(sheet.notes["problem"], OwnProblem):
            sheet.notes["own"] = True
    index, levels = table.index, []
    if index.names != [None] or not index.equals(pd.RangeIndex(len(table))) or index.dtype != int:
        levels = [index.get_level_values(i) for i in range(index.nlevels)]
    # The columns choose their labels first, as a parameter may have the name of the index.
    labels = [_add(sheet, name, column) for name, column in table.items()]
    if levels:
        sheet.notes["index"] = [_add(sheet, x.name, pd.Series(x, dtype=x.dtype)) for x in levels]
        sheet.columns = {x: sheet.columns[x] for x in [*sheet.notes["index"], *labels]}
        if isinstance(index, pd.DatetimeIndex) and index.freqstr:
            sheet.notes["freq"] = index.freqstr
    for label, (_, column) in zip(labels, table.items(), strict=True):
        if column.dtype == object:
            _add_curves(sheet, label, column.tolist())
    header, usual = table.columns, pd.Index(table.columns.tolist())
    if header.dtype != usual.dtype or any(name is not None for name in header.names):
        sheet.notes["header"] = {"dtype": str(header.dtype), "names": to_plain([*header.names])}
    if attrs:
        sheet.notes["attrs"] = to_plain(attrs)
    return sheet


def _add(sheet: Sheet, name: object, column: "pd.Series[Any]") -> str:
    """Adds a column under a label of its own, and returns that."""
    wanted = "index" if name is None else str(name) or "column"
    label = unused(f"_{wanted}" if is_notes(wanted) else wanted, {NOTES, *sheet.columns})
    kind, sheet.columns[label] = cells_of(column, usual_kind(label))
    if kind != usual_kind(label):
        sheet.notes.setdefault("kinds", {})[label] = kind
    if label != name:
        sheet.notes.setdefault("names", {})[label] = to_plain(name)
    return label


def _add_curves(sheet: Sheet, label: str, values: list[Any]) -> None:
    curves = [x.curve if isinstance(x, Point) else None for x in values]
    if any(curves) and (label != "point" or curves != _problem_curves(sheet)):
        beside = unused("curve" if label == "point" else f"{label}_curve", sheet.columns)
        sheet.columns[beside] = [text_of(list(x.ainvs)) if x else None for x in curves]
        sheet.notes.setdefault("curves", {})[label] = beside


def _catalogued(notes: dict[str, Any]) -> Problem | None:
    with suppress(KeyError, TypeError):
        return None if notes.get("own") else problems.get(notes["problem"])
    return None


def _problem_curves(sheet: Sheet) -> list[Curve | None]:
    """For each row that has a point, the catalogue's curve at its parameters."""
    problem, points = _catalogued(sheet.notes), sheet.columns["point"]
    curves: list[Curve | None] = [None] * len(points)
    for i, point in enumerate(points):
        with suppress(KeyError, TypeError, ValueError):
            if problem and point:
                given = (sheet.columns[name][i] for name in problem.parameters)
                curves[i] = curve_at(problem, problem.bind(*given))
    return curves


def point_on(curve: Curve, value: object) -> Point:
    """The point that a cell stands for; an error if it is none, or is not on the curve."""
    if isinstance(value, str):
        value = () if value == "O" else value_of(value)
    elif isinstance(value, Point):
        value = (value.x, value.y) if value else ()
    if not isinstance(value, tuple | list) or len(value) not in (0, 2):
        raise ValueError("it is not of the form (x, y)")
    return curve.point(*value) if value else curve.identity()


def _with_points(column: "pd.Series[Any]", curves: Iterable[Any]) -> "pd.Series[Any]":
    values = column.tolist()
    for i, curve in enumerate(curves):
        with suppress(TypeError, ValueError):
            if curve:
                values[i] = point_on(curve if isinstance(curve, Curve) else Curve(curve), values[i])
    return pd.Series(values, dtype=object)


def table_of(sheet: Sheet) -> pd.DataFrame:
    """The inverse of `sheet_of`. Columns and rows may have been added, moved or taken out."""
    if sheet.notes.get("format", VERSION) != VERSION:
        raise ValueError("a later version of ecrec wrote it; upgrade to read it")
    try:
        return _table(sheet)
    except (TypeError, AttributeError, KeyError):
        raise ValueError("ecrec's notes on the table are damaged") from None


def _table(sheet: Sheet) -> pd.DataFrame:
    notes = sheet.notes
    columns = {x: column_of(sheet.kind(x), cells) for x, cells in sheet.columns.items()}
    length = max(map(len, columns.values()), default=0)
    curves = notes.get("curves", {})
    if "point" in columns and "point" not in curves and any(known := _problem_curves(sheet)):
        columns["point"] = _with_points(columns["point"], known)
    for label, beside in curves.items():
        if label in columns and beside in columns:
            columns[label] = _with_points(columns[label], columns.pop(beside))
    names = {label: from_plain(notes.get("names", {}).get(label, label)) for label in columns}
    levels = [
        pd.Index(columns[x], dtype=columns.pop(x).dtype, name=names[x])
        for x in notes.get("index", [])
        if x in columns
    ]
    table = pd.DataFrame(columns, index=pd.RangeIndex(length))
    if columns:
        table.columns = pd.Index([names[label] for label in columns])
    with suppress(KeyError, ValueError):
        header = notes["header"]
        table.columns = table.columns.astype(header["dtype"]).set_names(from_plain(header["names"]))
    if levels:
        table.index = pd.MultiIndex.from_arrays(levels) if levels[1:] else levels[0]
    with suppress(KeyError, ValueError):
        table.index = pd.DatetimeIndex(table.index, freq=notes["freq"])
    table.attrs = {key: notes[key] for key in _CLAIMS if key in notes}
    if notes.get("own"):
        table.attrs["problem"] = OwnProblem(notes["problem"])
    table.attrs.update(from_plain(notes.get("attrs", {})))
    return table
