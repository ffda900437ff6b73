"""xlsx. Long integers and fractions are text, and no cell is a formula or a date."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, TypeAlias

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from ecrec._core import LimitError
from ecrec.formats.cells import guarded, text_of, unguarded
from ecrec.formats.columns import family
from ecrec.formats.sheet import Sheet, is_notes, notes_in
from ecrec.names import NOTES
from ecrec.numerals import ShownAsFraction, Unevaluated

MAX_ROWS = 2**20 - 1
MAX_COLUMNS = 2**14

Grid: TypeAlias = list[list[Any]]

_TABLE, _LONG = "table", "long"
# A cell holds 32,767 units of UTF-16, and an escaped character takes seven.
_CELL_LENGTH = 32_767
_PIECE_LENGTH = _CELL_LENGTH // 7
# Excel shows a longer integer as 1.23457E+11, and saves it so in a CSV file.
_SHORT_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,10}")
_REFERENCE = re.compile(rf"\[see (#[0-9]+) on the sheet {_LONG}\]").fullmatch
_UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
# Only what needs an escape is undone, as openpyxl has already dropped some protective ones.
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F|FFF[EF])_")


def _escaped(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _pieces(text: str) -> Iterator[str]:
    length = _CELL_LENGTH if text.isascii() and text == _escaped(text) else _PIECE_LENGTH
    return (text[start : start + length] for start in range(0, len(text), length))


def _text_cell(page: Any, text: str) -> Any:
    cell = WriteOnlyCell(page, _escaped(text))
    cell.data_type, cell.number_format = "s", "@" if len(text) < 256 else "General"
    # Without this, Excel takes the text for a formula once the cell is edited.
    if text[0] in "=+-@'":
        cell.quotePrefix = True
    return cell


def dump(sheet: Sheet) -> bytes:
    if len(sheet.columns) > MAX_COLUMNS or any(len(x) > MAX_ROWS for x in sheet.columns.values()):
        raise LimitError(f"xlsx holds {MAX_ROWS:,} rows of {MAX_COLUMNS:,} columns; use CSV")
    book = openpyxl.Workbook(write_only=True)
    page, long = book.create_sheet(_TABLE), list[str]()

    def cell(text: str | None, form: str | None = None) -> Any:
        if text is None:
            return None
        if form == "bool":
            return text == "True"
        if form in ("int", "object") and _SHORT_INTEGER.fullmatch(text):
            return int(text)
        if form == "float" and math.isfinite(float(text)):
            # openpyxl itself would write only 16 digits.
            number = WriteOnlyCell(page, text)
            number.data_type = "n"
            return number
        shown = guarded(text, _REFERENCE)
        if len(_escaped(shown).encode("utf-16-le")) > 2 * _CELL_LENGTH:
            long.append(text)
            shown = f"[see #{len(long)} on the sheet {_LONG}]"
        return _text_cell(page, shown)

    page.freeze_panes = "A2"
    for i, (label, cells) in enumerate(sheet.columns.items(), 1):
        width = max(len(text or "") for text in [label, *cells])
        page.column_dimensions[get_column_letter(i)].width = min(width, 30) + 2
    header = list(map(cell, sheet.columns))
    for heading in header:
        heading.font = Font(bold=True)
    page.append(header)
    forms = [family(sheet.kind(label)) for label in sheet.columns]
    for row in sheet.rows():
        page.append(list(map(cell, row, forms)))
    if long:
        page = book.create_sheet(_LONG)
        for number, text in enumerate(long, 1):
            for piece in _pieces(text):
                page.append([f"#{number}", _text_cell(page, piece)])
    page = book.create_sheet(NOTES)
    for piece in _pieces(sheet.notes_text()):
        page.append([_text_cell(page, piece)])
    book.save(file := io.BytesIO())
    return file.getvalue()


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, float) and re.search(r"[?#]/[?#0-9]", cell.number_format or ""):
        return ShownAsFraction(value)
    return value


def _grid(page: Any) -> Iterator[Any]:
    # Some programs state a wrong size.
    page.reset_dimensions()
    yield from page.iter_rows()


def grids(data: bytes, most_bytes: float = math.inf) -> dict[str, Grid]:
    """The values of each sheet by its title. A formula stands for the value that was saved."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(part.file_size for part in archive.infolist()) > most_bytes:
                raise LimitError(f"it unpacks to more than {most_bytes:,} bytes")
            warnings.simplefilter("ignore")
            return _grids(data)
    except (LimitError, MemoryError):
        raise
    except Exception as error:
        # openpyxl lets the errors of zipfile, zlib and the XML parser through.
        raise ValueError(f"it is not a whole xlsx file ({error}); save it as xlsx or CSV") from None


def _grids(data: bytes) -> dict[str, Grid]:
    found, formulas = dict[str, Grid](), dict[str, list[tuple[int, int]]]()
    for page in openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets:
        grid = found[page.title] = []
        for i, row in enumerate(_grid(page)):
            grid.append(list(map(_value, row)))
            for j in (j for j, cell in enumerate(row) if cell.data_type == "f"):
                grid[i][j] = Unevaluated(getattr(grid[i][j], "text", grid[i][j]))
                formulas.setdefault(page.title, []).append((i, j))
    for title, places in formulas.items():
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        saved = list(_grid(book[title]))
        for i, j in places:
            if saved[i][j].value is not None or saved[i][j].data_type == "str":
                found[title][i][j] = _value(saved[i][j])
    return found


def own_sheet(pages: dict[str, Grid]) -> Sheet | None:
    """The table, if ecrec wrote it."""
    notes = "".join(str(row[0] or "") for row in pages.get(NOTES, []) if row)
    if not is_notes(notes):
        return None
    long: dict[str, list[str]] = {}
    for row in pages.get(_LONG, []):
        if row[1:]:
            long.setdefault(row[0], []).append(str(row[1]))

    def cell(value: Any) -> str | None:
        if not isinstance(value, str):
            return text_of(value)
        if not (match := _REFERENCE(value)):
            return unguarded(value, _REFERENCE)
        if match[1] not in long:
            raise ValueError(f"the sheet {_LONG} has lost {match[1]}")
        return "".join(long[match[1]])

    grid = pages.get(_TABLE) or next(iter(pages.values()))
    labels, *rows = (list(map(cell, row)) for row in grid or [[]])
    return Sheet.of_rows(labels, rows, notes_in(notes))


def load(data: bytes) -> Sheet:
    pages = grids(data)
    if sheet := own_sheet(pages):
        return sheet
    for grid in pages.values():
        rows = [[x if isinstance(x, str) else text_of(x) for x in row] for row in grid]
        if rows := [row for row in rows if any(row)]:
            return Sheet.of_rows(rows[0], rows[1:], {})
    raise ValueError("it is empty")
