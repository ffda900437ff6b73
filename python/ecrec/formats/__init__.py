"""The file formats of tables, and `read`.

Each format is a module with `dump(sheet) -> bytes` and `load(data) -> Sheet`. A table reaches
all of them as a `Sheet`, so every format keeps the same things.
"""

import importlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    import pandas as pd

    from ecrec.formats.sheet import Sheet

ENDINGS = {
    ".csv": "delimited",
    ".json": "objects",
    ".parquet": "parquet",
    ".xlsx": "workbook",
    ".tex": "latex",
    ".md": "markdown",
}

_SIGNATURES = {b"PK\x03\x04": ".xlsx", b"PAR1": ".parquet"}


class Format(Protocol):
    def dump(self, sheet: "Sheet") -> bytes: ...
    def load(self, data: bytes) -> "Sheet": ...


def format_of(ending: str) -> Format:
    return cast(Format, importlib.import_module(f"{__name__}.{ENDINGS[ending]}"))


def ending_of(path: Path, data: bytes) -> str:
    """The usual ending for a file with this name and content. Any other text counts as CSV."""
    ending = path.suffix.lower()
    named = ending if ending in ENDINGS and ending not in _SIGNATURES.values() else ".csv"
    if ending == ".parquet" and not data.startswith(b"PAR1"):
        raise ValueError("it is not a Parquet file")
    return _SIGNATURES.get(data[:4], named)


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Puts `place` before the message of a `ValueError`."""
    from ecrec._core import LimitError

    try:
        yield
    except ValueError as error:
        kind = LimitError if isinstance(error, LimitError) else ValueError
        raise kind(f"{place}: {error}") from None


def read(path: str | os.PathLike[str]) -> "pd.DataFrame":
    """The table that `write` put in a file, with its types, index, points and `attrs`.

    Nothing is checked: that is what `verify` does. A cell that was changed to something that its
    column cannot hold comes back as it stands, and a point that is off its curve as a tuple.
    """
    from ecrec.formats.sheet import table_of

    file = Path(path).expanduser()
    data = file.read_bytes()
    with naming(path):
        return table_of(format_of(ending_of(file, data)).load(data))
