"""Single values as text, and back."""

import datetime
import json
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from ecrec.exact import exact
from ecrec.point import Point

NUMBER = re.compile(r"0|-?[1-9][0-9]*(?:/[1-9][0-9]*)?")
"""An exact number as ecrec prints it."""

_WORDS = {"True": True, "False": False, "<NA>": pd.NA, "NaT": pd.NaT}
_BRACKETS: dict[str, Callable[[Any], Any]] = {"()": tuple, "[]": list}
_READERS: dict[str, Callable[[str], object]] = {
    r"-?(?:[0-9]+\.[0-9]+|[0-9.]+e[+-][0-9]+|inf)|nan": float,
    r"\d{4}-\d\d-\d\d": datetime.date.fromisoformat,
    r"\d{4}-\d\d-\d\d \d\d:[0-9:.+-]+": pd.Timestamp,
    r"\d\d:\d\d:[0-9.]+": datetime.time.fromisoformat,
    r"-?\d+ days [0-9:.+]+": pd.Timedelta,
}
_ANY_READER = re.compile("|".join(f"({pattern})" for pattern in _READERS))


def text_of(value: Any) -> str | None:
    """A cell of an `object` column. Text that would be read as something else gets quotes."""
    if value is None:
        return None
    if isinstance(value, str):
        return str(value) if value_of(value) is value else json.dumps(value, ensure_ascii=False)
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return str(pd.Timedelta(value))
    if isinstance(value, np.datetime64):
        return str(pd.Timestamp(value))
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, bool | float | Decimal | Point):
        return str(value)
    if isinstance(value, tuple | list) and all(map(_is_exact, value)):
        inside = ", ".join(str(exact(x)) for x in value)
        return f"({inside})" if isinstance(value, tuple) else f"[{inside}]"
    with suppress(TypeError, ValueError):
        if isinstance(value, tuple | list | dict):
            return json.dumps(value, ensure_ascii=False)
        if hasattr(value, "denominator"):
            return str(exact(value))
    return str(value)


def _is_exact(value: object) -> bool:
    return isinstance(value, int | Fraction | np.integer) and not isinstance(value, bool)


def value_of(text: str | None) -> Any:
    """The value that prints as `text`, or else the text itself: "007" is not 7."""
    if not text:
        return text
    if NUMBER.fullmatch(text):
        return exact(text)
    if text in _WORDS:
        return _WORDS[text]
    if (numbers := numbers_in(text)) is not None:
        return _BRACKETS[text[0] + text[-1]](map(exact, numbers))
    with suppress(ValueError, OverflowError, RecursionError):
        if text[0] in '"[{':
            value = json.loads(text)
            return value if json.dumps(value, ensure_ascii=False) == text else text
        if match := _ANY_READER.fullmatch(text):
            value = list(_READERS.values())[(match.lastindex or 1) - 1](text)
            return value if str(value) == text else text
    return text


def numbers_in(text: str) -> list[str] | None:
    """The items of "(1, 2/3)" or "[1, 2/3]"; None for text of another form."""
    if text[:1] + text[-1:] not in _BRACKETS:
        return None
    items = text[1:-1].split(", ") if text[1:-1] else []
    return items if all(map(NUMBER.fullmatch, items)) else None


def guarded(text: str | None, risky: Callable[[str], object] = lambda text: False) -> str:
    """A cell for a format in which a gap is empty. Empty or `risky` text gets an apostrophe."""
    if text is None:
        return ""
    bare = text.lstrip("'")
    return f"'{text}" if not bare or risky(bare) else text


def unguarded(text: str, risky: Callable[[str], object] = lambda text: False) -> str | None:
    """The inverse of `guarded`."""
    bare = text.lstrip("'")
    if not bare or risky(bare):
        return text.removeprefix("'") if text else None
    return text


def to_plain(value: Any) -> Any:
    """Nested data for JSON. What JSON lacks becomes an object with the one key "=" or "()"."""
    if isinstance(value, dict):
        return {str(key): to_plain(x) for key, x in value.items()}
    if isinstance(value, tuple | list):
        items = list(map(to_plain, value))
        return items if isinstance(value, list) else {"()": items}
    if value is None or isinstance(value, str) or (isinstance(value, int) and abs(value) < 2**53):
        return value
    return {"=": text_of(value)}


def from_plain(data: Any) -> Any:
    """The inverse of `to_plain`."""
    if isinstance(data, list):
        return list(map(from_plain, data))
    if not isinstance(data, dict):
        return data
    if list(data) == ["="]:
        return value_of(data["="])
    if list(data) == ["()"]:
        return tuple(from_plain(data["()"]))
    return {key: from_plain(x) for key, x in data.items()}
