"""Tables out: to a terminal, and to files that are written whole or not at all."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ecrec.formats import ENDINGS, format_of, naming
from ecrec.names import suggestion

if TYPE_CHECKING:
    import pandas as pd

_WIDTH = 16


def to_json(table: "pd.DataFrame") -> str:
    """A list with an object for each row. Exact numbers are strings, and a point is [x, y]."""
    from ecrec.formats.objects import listed
    from ecrec.formats.sheet import sheet_of

    return listed(sheet_of(table))


def to_text(table: "pd.DataFrame") -> str:
    """Aligned columns for a terminal. A long number runs over its column, and is not cut."""
    import pandas as pd

    def cell(value: Any) -> str:
        if value is None or value is pd.NA or value != value:
            return ""
        return f"{value:.2f}" if isinstance(value, float) else " ".join(str(value).split())

    columns = [[str(label), *map(cell, column.tolist())] for label, column in table.items()]
    widths = [min(max(map(len, column)), _WIDTH) for column in columns]
    lines = zip(*columns, strict=True)
    return "".join("  ".join(map(str.rjust, line, widths)).rstrip() + "\n" for line in lines)


def check_destination(path: Path) -> None:
    """Fails unless a table can be written there, so that no work is done in vain."""
    if path.suffix.lower() not in ENDINGS:
        hint = suggestion(path.suffix, ENDINGS) if path.suffix else ""
        raise ValueError(f"{path} must end in one of {', '.join(ENDINGS)}{hint}")
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder")
    folder = path.resolve().parent
    if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
        raise OSError(f"the folder of {path} does not exist or cannot be written to")
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        raise PermissionError(f"{path} is read-only, or is not an ordinary file")


def write(table: "pd.DataFrame", path: str | os.PathLike[str]) -> None:
    """Writes a table in the format of the ending: .csv, .json, .parquet, .xlsx, .tex or .md.

    Every digit is kept, and `read` gives an equal table back. If the writing fails, a file that was
    there before is left as it was.
    """
    import pandas as pd

    from ecrec.formats.sheet import sheet_of

    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"write takes a DataFrame and then a path, not a {type(table).__name__}")
    file = Path(path).expanduser()
    check_destination(file)
    if table.columns.empty:
        raise ValueError("the table has no columns")
    try:
        with naming(path):
            replace_file(file.resolve(), format_of(file.suffix.lower()).dump(sheet_of(table)))
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None


def replace_file(path: Path, data: bytes) -> None:
    draft = path.with_name(f".ecrec-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):
                shutil.copymode(path, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
