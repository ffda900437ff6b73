"""Tables as text, CSV and JSON, with every digit kept."""

import csv
import io
import json
import math
import os
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecrec.names import COLUMNS
from ecrec.point import Point
from ecrec.result import point_data

if TYPE_CHECKING:
    import pandas as pd

_WIDTH = 16


def _rows(table: "pd.DataFrame") -> list[dict[str, Any]]:
    """The rows, with None in every gap."""
    import pandas as pd

    def cell(value: Any) -> Any:
        return None if value is pd.NA or (isinstance(value, float) and math.isnan(value)) else value

    columns = [map(cell, table[name].tolist()) for name in table.columns]
    return [dict(zip(table.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def to_csv(table: "pd.DataFrame") -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(table.columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(_rows(table))
    return text.getvalue()


def to_json(table: "pd.DataFrame") -> str:
    """A list with an object for each row. Exact numbers are strings, and a point is [x, y]."""

    def plain(name: str, value: Any) -> Any:
        if isinstance(value, Point):
            return point_data(value)
        if isinstance(value, tuple):
            return list(value) if name == "multiple" else list(map(str, value))
        is_exact = isinstance(value, int | Fraction) and COLUMNS.get(name, "object") == "object"
        return str(value) if is_exact and not isinstance(value, bool) else value

    rows = ({name: plain(name, value) for name, value in row.items()} for row in _rows(table))
    return "[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n"


def to_text(table: "pd.DataFrame") -> str:
    """Aligned columns for a terminal. A long number runs over its column, and is not cut."""

    def cell(value: Any) -> str:
        return "" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)

    lines = [list(table.columns), *([cell(x) for x in row.values()] for row in _rows(table))]
    widths = [min(max(map(len, column)), _WIDTH) for column in zip(*lines, strict=True)]
    return "".join("  ".join(map(str.rjust, line, widths)).rstrip() + "\n" for line in lines)


_FORMATS: dict[str, Callable[["pd.DataFrame"], str]] = {".csv": to_csv, ".json": to_json}


def check_destination(path: Path) -> None:
    """Fails unless a table can be written there, so that no work is done in vain."""
    if path.suffix.lower() not in _FORMATS:
        raise ValueError(f"{path} must end in {' or '.join(_FORMATS)}")
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder")
    if not os.access(path.resolve().parent, os.W_OK | os.X_OK):
        raise OSError(f"the folder of {path} does not exist or cannot be written to")


def write(table: "pd.DataFrame", path: Path) -> None:
    """Writes the file whole or not at all, in the format that its ending names."""
    check_destination(path)
    text, path = _FORMATS[path.suffix.lower()](table), path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
