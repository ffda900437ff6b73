"""JSON: a list with an object for each row. Exact numbers are strings, and a point is [x, y]."""

import json
import math
from typing import Any

from ecrec.formats.cells import NUMBER, numbers_in
from ecrec.formats.columns import family
from ecrec.formats.delimited import decoded
from ecrec.formats.sheet import Sheet, is_notes, notes_in
from ecrec.names import COLUMNS, NOTES

_IN_EVERY_ROW = ("format", "problem", "positive", "own", "curves")


def _plain(label: str, form: str | None, cell: str | None) -> Any:
    if cell is None:
        return None
    if form == "bool":
        return cell == "True"
    if form == "float" and math.isfinite(float(cell)):
        return float(cell)
    if form == "int" and label in COLUMNS and abs(int(cell)) < 2**53:
        return int(cell)
    if form == "object" and cell.startswith("(") and (items := numbers_in(cell)) is not None:
        is_small = label == "multiple" and all(len(x) < 16 and "/" not in x for x in items)
        return list(map(int, items)) if is_small else items
    return cell


def listed(sheet: Sheet) -> str:
    """The first row has all the notes. The others have enough to be verified without it."""
    forms = {label: family(sheet.kind(label)) for label in sheet.columns}
    brief = {key: sheet.notes[key] for key in _IN_EVERY_ROW if key in sheet.notes}
    points = {"point", *sheet.notes.get("curves", ())} if brief.keys() - {"format"} else set()
    lines: list[str] = []
    for row in sheet.rows():
        data: dict[str, Any] = {
            label: [] if cell == "O" and label in points else _plain(label, form, cell)
            for (label, form), cell in zip(forms.items(), row, strict=True)
        }
        lines.append(json.dumps(data | {NOTES: brief if lines else sheet.notes}))
    return "[\n" + ",\n".join(lines) + "\n]\n"


def dump(sheet: Sheet) -> bytes:
    """An empty list could not name its columns, so a table without rows is an object of them."""
    if not any(sheet.columns.values()):
        return json.dumps(sheet.columns | {sheet.notes_text(): []}).encode() + b"\n"
    return listed(sheet).encode()


def _cell(value: Any) -> str | None:
    if isinstance(value, list) and all(isinstance(x, str) and NUMBER.fullmatch(x) for x in value):
        return f"({', '.join(value)})"
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return None if value is None else str(value)


def load(data: bytes) -> Sheet:
    try:
        # Numbers stay text, which keeps every digit.
        content = json.loads(text := decoded(data), parse_int=str, parse_float=str)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"it is not JSON: {error}") from None
    if isinstance(content, dict) and all(isinstance(x, list) for x in content.values()):
        notes = next(map(notes_in, filter(is_notes, content)), {})
        columns = {key: list(map(_cell, x)) for key, x in content.items() if not is_notes(key)}
        if len(set(map(len, columns.values()))) > 1:
            raise ValueError("its columns differ in length")
        return Sheet(columns, notes)
    if not isinstance(content, list) or not all(isinstance(row, dict) for row in content):
        raise ValueError("it is not a list with an object for each row")
    labels = dict.fromkeys(label for row in content for label in row if label != NOTES)
    columns = {label: [_cell(row.get(label)) for row in content] for label in labels}
    return Sheet(columns, _notes(text) if any(NOTES in row for row in content) else {})


def _notes(text: str) -> dict[str, Any]:
    """The fullest notes of any row, with their small integers as such."""
    rows = json.loads(text, parse_int=lambda digits: int(digits[:20]))
    found = [row[NOTES] for row in rows if isinstance(row.get(NOTES), dict)]
    if len({repr((x.get("problem"), x.get("positive"))) for x in found}) > 1:
        raise ValueError("its rows come from tables of different questions")
    return max(found, key=len, default={})
