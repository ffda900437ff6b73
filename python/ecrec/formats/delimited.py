"""CSV and its relatives.

The `csv` module is not used: it refuses long fields unless a limit of the whole process is raised.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ecrec.formats.cells import guarded, unguarded
from ecrec.formats.sheet import Sheet, is_notes, notes_in
from ecrec.names import NOTES

SEPARATORS = ("\t", ";", ",", "|")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "it is an old or encrypted Excel file; save it as xlsx or CSV",
    b"\x1f\x8b": "it is compressed; unpack it first",
    b"%PDF": "it is a PDF file; save the table as xlsx or CSV",
    b"{\\rtf": "it is rich text; save it as plain text",
}
_LINE_END = re.compile(r"\r\n?|\n")
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FORMULA = re.compile(r"\s*[=@]|[\t\r]|\s*[+-](?![0-9./]+(?:e[+-]?[0-9]+)?\Z|inf\Z)").match
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^\s|\s$').search


class Row(NamedTuple):
    """The cells of the row that starts on that line."""

    line: int
    cells: list[str]


def decoded(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or the code page of Western Windows."""
    for signature, complaint in _NOT_TEXT.items():
        if data.startswith(signature):
            raise ValueError(complaint)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    even, odd = (data[start:200:2].count(0) for start in (0, 1))
    if not encoding and 4 * abs(even - odd) > len(data[:200]):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError as error:
            raise ValueError(f"its {encoding} is broken at byte {error.start}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding).lstrip("\ufeff")
    return data.decode("latin-1")


def declared_separator(text: str) -> tuple[str | None, str]:
    """The separator that a first line such as "sep=;" names, and the text with that line empty."""
    match = _DECLARED.match(text)
    return (match[1], text[match.end() :]) if match else (None, text)


def split(text: str, separator: str) -> Iterator[Row]:
    """The rows, blank ones too. " " stands for any run of blanks, "  " for a run of two or more
    spaces, and "" for a single column.
    """
    between = {" ": r"[ \t]+", "  ": r"  +", "": "(?!)"}.get(separator, re.escape(separator))
    is_blank, ending = separator in (" ", "  "), rf"(?P<more>{between})|\r\n?|\n|\Z"
    quoted = re.compile(rf' *"([^"]*(?:""[^"]*)*)" *?(?:{ending})')
    bare, splitter = re.compile(ending), re.compile(between)
    position, line = 0, 1
    while position < len(text):
        end = _LINE_END.search(text, position)
        whole = text[position : end.start() if end else None]
        if '"' not in whole:
            whole = whole.strip() if is_blank else whole
            yield Row(line, splitter.split(whole) if separator else [whole])
            position, line = end.end() if end else len(text), line + 1
            continue
        first, cells = line, []
        position += (len(whole) - len(whole.lstrip())) * is_blank
        while True:
            if match := quoted.match(text, position):
                cells.append(match[1].replace('""', '"'))
                line += len(_LINE_END.findall(match[1]))
            else:
                match = bare.search(text, position)
                assert match, "the end of the text ends a cell"
                cells.append(text[position : match.start()])
            position = match.end()
            if not match["more"]:
                break
        yield Row(first, cells)
        line += 1


def dump(sheet: Sheet) -> bytes:
    """The notes are the label of a last, empty column, where sorting and filtering leave them."""

    def field(cell: str | None) -> str:
        text = guarded(cell, _FORMULA)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES(text) else text

    rows = [(*sheet.columns, sheet.notes_text()), *((*row, None) for row in sheet.rows())]
    return "".join(",".join(map(field, row)) + "\n" for row in rows).encode()


def own_sheet(text: str) -> Sheet | None:
    """The table, if ecrec wrote it. Another program may have saved it since."""
    if f'{NOTES} {{""format"": ' not in text and f'{NOTES} {{"format": ' not in text:
        return None
    declared, text = declared_separator(text)
    for separator in [declared] if declared else SEPARATORS:
        rows = (cells for _, cells in split(text, separator) if cells != [""])
        for labels in rows:
            if notes := next(filter(is_notes, labels), None):
                labels[labels.index(notes)] = ""
                header, *body = ([unguarded(x, _FORMULA) for x in row] for row in [labels, *rows])
                return Sheet.of_rows(header, body, notes_in(notes))
    return None


def load(data: bytes) -> Sheet:
    text = decoded(data)
    if sheet := own_sheet(text):
        return sheet
    declared, text = declared_separator(text)
    text = text.lstrip("\r\n")
    if not text.strip():
        raise ValueError("it is empty")
    separator = declared or max(SEPARATORS, key=lambda x: len(next(split(text, x)).cells))
    rows = (cells for _, cells in split(text, separator) if any(cells))
    labels = [label.strip() for label in next(rows, [])]
    return Sheet.of_rows(labels, [[x or None for x in row] for row in rows], {})
