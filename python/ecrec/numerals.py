"""Numbers as people type them and as spreadsheets save them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from ecrec._core import LimitError
from ecrec.exact import Number, digits, exact, shortened

MAX_PARAMETER_DIGITS = 1_000_000
_LONGEST = 3 * MAX_PARAMETER_DIGITS
"""The characters of the longest fraction, with its digits in groups."""
_AS_TEXT = "format the column as text, and enter the number again"
_LOOKALIKES = {
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014\uff0d"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u2044\u2215\uff0f"), "/"),
    **dict.fromkeys(map(ord, "\u2018\u2019"), "'"),
    **dict.fromkeys(map(ord, "\u201c\u201d"), '"'),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"), ""),
}
_WRAPPED = re.compile(r"""=?"(.*)"|'(.*?)'?""", re.DOTALL)
_PLAIN = re.compile(r"[+-]?[0-9]+(?:/[0-9]+)?")
_MIXED = re.compile(r"([0-9]{1,18}) +([1-9][0-9]{0,17})/([0-9]{1,18})")
_EXPONENT = re.compile(r"([0-9][0-9.,]*)[eE]([+-]?[0-9]+)")
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:[ T][0-9:]+)?|\d{1,2}[-/. ]+[^\W\d]{3,9}\.?(?:[-/ ]\d+)?"
    r"|[^\W\d]{3}[-/. ]+\d{1,4}"
)


class Unevaluated(str):
    """A formula that no spreadsheet program has yet given a value."""


class ShownAsFraction(float):
    """A number in a cell whose format is that of a fraction."""


def _grouped(mark: str) -> re.Pattern[str]:
    """Digits with the decimal mark `mark`, whole or in threes, or in India's twos and a three."""
    group = "[ '_" + {".": ",", ",": "."}[mark] + "]"
    middle = "(?:(?:[0-9]{3}(?P=g))*|(?:[0-9]{2}(?P=g))+)"
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?P<g>{group}){middle}[0-9]{{3}}"
    return re.compile(rf"(?=.?[0-9])(?P<whole>{whole})(?:{re.escape(mark)}(?P<part>[0-9]*))?")


_WITH_MARK = {mark: _grouped(mark) for mark in ".,"}


def tidied(text: str) -> str:
    """The text without blanks or quotes around it, and with ASCII digits, signs and spaces."""
    if not text.isascii():
        text = re.sub(r"[^\x00-\x7f]", _in_ascii, text).translate(_LOOKALIKES)
    text = text.strip()
    match = _WRAPPED.fullmatch(text)
    return (match[1] or match[2] or "").strip() if match else text


def _in_ascii(match: re.Match[str]) -> str:
    # Normalising every character would turn 10² into 102.
    character = match[0]
    if character.isdecimal():
        return str(int(character))
    is_fraction = unicodedata.name(character, "").startswith("VULGAR FRACTION")
    return " " + unicodedata.normalize("NFKC", character) if is_fraction else character


def _readings(text: str) -> dict[str, str]:
    """The plain decimal that unsigned `text` is, for each decimal mark that gives it a meaning."""
    matches = {mark: pattern.fullmatch(text) for mark, pattern in _WITH_MARK.items()}
    return {
        mark: re.sub("[^0-9]", "", match["whole"]) + "." + (match["part"] or "")
        for mark, match in matches.items()
        if match
    }


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that these cells show beyond doubt, if they agree on one."""
    texts = (x for x in cells if isinstance(x, str) and ("." in x or "," in x))
    readings = (_readings(tidied(text).lstrip("+- ")) for text in texts)
    marks = {mark for found in readings if len(found) == 1 for mark in found}
    return marks.pop() if len(marks) == 1 else None


def looks_numeric(cell: object) -> bool:
    """Whether a cell is meant as a number or a range, though it may be an unclear one."""
    if not isinstance(cell, str):
        return cell is not None
    if _PLAIN.fullmatch(cell[:_LONGEST]):
        return True
    text = tidied(cell)
    if re.fullmatch(r"[+-]?[0-9/.]+\.\.[0-9/.:+-]+|[+-]?[0-9]+ */ *-?[0-9]+", text[:100]):
        return True
    text = text.lstrip("+- ")
    return bool(_MIXED.fullmatch(text) or _EXPONENT.fullmatch(text) or _readings(text))


def parameter(value: object, name: str) -> Number:
    """`exact`, within the limit on a parameter. Text far beyond that is not even converted."""
    if not isinstance(value, str) or len(value) <= _LONGEST:
        number = exact(value, name)
        if type(number) in (int, Fraction) or digits(number) <= MAX_PARAMETER_DIGITS:
            return number
    raise LimitError(f"{name} has more than {MAX_PARAMETER_DIGITS:,} digits")


def number_in(cell: object, name: str, mark: str | None = None) -> Number:
    """The number in a cell of a file whose decimal mark is `mark`, or an error with the fix."""
    if isinstance(cell, Unevaluated):
        raise ValueError(
            f"{name} is the formula {shortened(cell)}, without a value; "
            "open the file in a spreadsheet program and save it"
        )
    if isinstance(cell, ShownAsFraction) and abs(cell) < 10**4:
        # Fractions of such terms are much further apart than the error of rounding.
        simple = Fraction(cell).limit_denominator(10**4)
        if abs(simple - cell) <= 1e-14 * abs(cell):
            return exact(simple)
    if isinstance(cell, str):
        is_plain = len(cell) > _LONGEST or _PLAIN.fullmatch(cell)
        return parameter(cell if is_plain else _plain(tidied(cell), name, mark), name)
    if cell is None:
        raise ValueError(f"{name} is missing")
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        shown = str(cell).removesuffix(" 00:00:00")
        raise ValueError(f"{name} is the date {shown}, perhaps once a fraction; {_AS_TEXT}")
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        raise ValueError(f"{name} is {cell}, which is not a number")
    # A spreadsheet keeps 15 digits, and uses them all for a value such as 1/3.
    decimal = Decimal(str(cell))
    if not abs(cell) < 10**15 or (cell % 1 and len(decimal.as_tuple().digits) > 13):
        raise ValueError(f"{name} is {cell}, which a spreadsheet may have rounded; {_AS_TEXT}")
    return exact(decimal)


def _plain(text: str, name: str, mark: str | None) -> str:
    """The text in a form that `exact` reads."""
    if not text:
        raise ValueError(f"{name} is missing")
    sign = text[0] if text[0] in "+-" else ""
    size, shown = text.removeprefix(sign).lstrip(), f"{name} is {shortened(text)!r}"
    if _DATE.fullmatch(text) and not _readings(size):
        raise ValueError(f"{shown}, a date that was perhaps once a fraction; {_AS_TEXT}")
    if match := _EXPONENT.fullmatch(size):
        stated = len(re.sub("[^0-9]", "", match[1]))
        if match[2][0] == "+" and float(match[2]) >= max(11, stated) and stated <= 17:
            raise ValueError(f"{shown}, which a spreadsheet may have rounded; write every digit")
        return sign + size.replace(",", ".")
    if (match := _MIXED.fullmatch(size)) and int(match[2]) < int(match[3]):
        if len(match[2]) == 3 and len(match[1]) <= 3:
            raise ValueError(f"{shown}, which may be a mixed number; write it without the space")
        return f"{sign}{int(match[1]) * int(match[3]) + int(match[2])}/{match[3]}"
    terms = []
    for term in size.split("/"):
        found = _readings(term.strip())
        if "/" in size:
            found = {key: x for key, x in found.items() if x.endswith(".")}
        if mark in found:
            found = {mark: found[mark]}
        if len(set(found.values())) > 1:
            one, other = sorted(exact(sign + x) for x in found.values())
            raise ValueError(f"{shown}, which is ambiguous; write {one} or {other}")
        if not found:
            return text
        terms.append(found.popitem()[1].removesuffix("."))
    return sign + "/".join(terms)
