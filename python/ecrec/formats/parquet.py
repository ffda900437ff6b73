"""Parquet. Exact numbers are strings, and the notes are in the schema's metadata."""

import json
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ecrec.formats.cells import text_of
from ecrec.formats.columns import column_of, family
from ecrec.formats.sheet import VERSION, Sheet, notes_in
from ecrec.names import NOTES


def dump(sheet: Sheet) -> bytes:
    def column(label: str) -> "pd.Series[Any]":
        kind, cells = sheet.kind(label), sheet.columns[label]
        is_native = family(kind) in ("bool", "int", "float") or str(kind).startswith("datetime")
        return column_of(kind if is_native else "string", cells)

    frame = pd.DataFrame({label: column(label) for label in sheet.columns})
    table = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1)
    metadata = {**table.schema.metadata, NOTES: sheet.notes_text()}
    pq.write_table(table.replace_schema_metadata(metadata), sink := pa.BufferOutputStream())
    return bytes(sink.getvalue())


def load(data: bytes) -> Sheet:
    try:
        table = pq.ParquetFile(pa.BufferReader(data)).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"it is not a whole Parquet file: {error}") from None
    columns = {
        label: [x if isinstance(x, str) else text_of(x) for x in column.to_pylist()]
        for label, column in zip(table.column_names, table.columns, strict=True)
    }
    metadata = table.schema.metadata or {}
    if NOTES.encode() in metadata:
        return Sheet(columns, notes_in(metadata[NOTES.encode()].decode()))
    # pandas keeps `attrs` when it writes a table itself.
    attrs = json.loads(metadata.get(b"PANDAS_ATTRS", "{}"))
    return Sheet(columns, {"format": VERSION, "attrs": attrs} if attrs else {})
