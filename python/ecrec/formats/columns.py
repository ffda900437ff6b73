"""A column of any type as text with the name of its kind, and back."""

import math
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeAlias

import pandas as pd
from pandas.api import types

from ecrec.exact import exact
from ecrec.formats.cells import text_of, value_of
from ecrec.names import COLUMNS

Cells: TypeAlias = list[str | None]
Kind: TypeAlias = str | dict[str, Any]
"""The name of a dtype; "text" or "decimal" for an `object` column of only those; or categories."""

_TRUTHS = {"true": True, "false": False}
_STR_IS_OBJECT = pd.Series(dtype="str").dtype == object
"""So it is before pandas 3."""


def usual_kind(label: str) -> str:
    """The kind of a column about which a file says nothing."""
    return "bool" if label == "complete" else COLUMNS.get(label, "object")


def family(kind: Kind) -> str | None:
    """Which of "bool", "int", "float" and "object" the kind is a form of, if any."""
    name = kind.lower().removeprefix("u") if isinstance(kind, str) else ""
    if name.startswith("interval"):
        return None
    return next((x for x in ("bool", "int", "float", "object") if name.startswith(x)), None)


def cells_of(column: "pd.Series[Any]", usual: str = "object") -> tuple[Kind, Cells]:
    dtype, values = column.dtype, column.tolist()
    if isinstance(dtype, pd.CategoricalDtype):
        kind, names = cells_of(dtype.categories.to_series())
        described = {"categories": names, "of": kind, "ordered": bool(dtype.ordered)}
        return described, [None if code < 0 else names[code] for code in column.cat.codes]
    if not types.is_object_dtype(dtype):
        gaps = column.isna().tolist()
        return str(dtype), [None if gap else str(x) for x, gap in zip(values, gaps, strict=True)]
    texts = [str(x) if isinstance(x, str) else None for x in values]
    others = [x for x in values if not isinstance(x, str)]
    is_text = usual == "str" or len(others) < len(values)
    if _STR_IS_OBJECT and is_text and all(isinstance(x, float) and x != x for x in others):
        return "str", texts
    cells = list(map(text_of, values))
    if cells != texts and all(x is None for x in others):
        return "text", texts
    is_decimal = {type(x) for x in values if x is not None} == {Decimal}
    return "decimal" if is_decimal else "object", cells


def column_of(kind: Kind, cells: Cells) -> "pd.Series[Any]":
    """The column of that kind, or of mixed values if a cell does not suit it."""
    with suppress(ValueError, TypeError, KeyError, ArithmeticError):
        if kind != "object":
            return _typed(kind, cells)
    return pd.Series(list(map(value_of, cells)), dtype=object)


def _typed(kind: Kind, cells: Cells) -> "pd.Series[Any]":
    def each(reader: Callable[[str], object], gap: object = None) -> list[Any]:
        return [gap if cell is None else reader(cell) for cell in cells]

    if isinstance(kind, dict):
        categories = pd.Index(column_of(kind["of"], kind["categories"]))
        codes = each({name: i for i, name in enumerate(kind["categories"])}.__getitem__, -1)
        return pd.Series(pd.Categorical.from_codes(codes, categories, kind["ordered"]))
    if kind in ("text", "decimal"):
        return pd.Series(each(str if kind == "text" else Decimal), dtype=object)
    if kind == "bool" and None in cells:
        raise ValueError("a gap is neither true nor false")
    values: list[Any]
    match family(kind):
        case "bool":
            values = each(lambda cell: _TRUTHS[cell.lower()])
        case "int":
            values = each(_integer)
        case "float":
            values = each(lambda cell: float(cell.replace(",", ".")))
        case _ if kind.startswith("datetime"):
            values = each(pd.Timestamp, pd.NaT)
        case _ if kind.startswith("timedelta"):
            values = each(pd.Timedelta, pd.NaT)
        case _:
            values = each(complex if kind.startswith("complex") else str, math.nan)
    return pd.Series(values, dtype=kind)


def _integer(cell: str) -> int:
    number = exact(cell)
    if not isinstance(number, int):
        raise ValueError("a fraction is not an integer")
    return number
