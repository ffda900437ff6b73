"""Where the parameters stand in a user's file: its separator, header, titles and footers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from ecrec.exact import shortened
from ecrec.formats.delimited import SEPARATORS, declared_separator, split
from ecrec.names import suggestion
from ecrec.numerals import looks_numeric, tidied
from ecrec.problem import Problem
from ecrec.ranges import check_rows

Row: TypeAlias = tuple[int, list[Any]]
"""The number of a line, and its cells."""

HEAD_ROWS = 200
"""The header and the first values must be among this many rows that are not blank."""

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|#+$)|//|%|\\\\|```")
_RULE = re.compile(r"[-=_+|:*\s]+")
_TOTAL = re.compile(
    r"(?:grand |sub)?totals?|summe?|count|mean|average|gesamt|totale|\(?\d+ (?:rows?|records?).*",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"(?:totals?|sources?|notes?|generated|exported|created|printed|page|end)\b|[*©]",
    re.IGNORECASE,
)


def label_of(cell: object) -> str:
    return "" if cell is None else tidied(str(cell))


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not tidied(cell))


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that have something in them, without the blank cells at their ends."""
    for line, cells in rows:
        end = len(cells)
        while end and is_blank(cells[end - 1]):
            end -= 1
        if end:
            yield line, cells[:end]


def _first(cells: Sequence[Any]) -> str:
    return label_of(next(cell for cell in cells if not is_blank(cell)))


def _places(problem: Problem, cells: Sequence[Any]) -> list[list[int]]:
    """For each parameter, the cells that name it. One in exactly its case hides the others."""
    labels = [label_of(cell).lstrip("# ").rstrip(":= ").strip("$") for cell in cells]
    # Among its fellows, the C of a problem that also has a c is the unknown.
    taken = {*problem.parameters}
    if len({*problem.unknowns} & {*labels}) > 1:
        taken.update(problem.unknowns)
    return [
        [i for i, label in enumerate(labels) if label == name]
        or [i for i, x in enumerate(labels) if x.lower() == name.lower() and x not in taken]
        for name in problem.parameters
    ]


@dataclass(frozen=True)
class Layout:
    """The parameters are in the columns `places` of the rows after the line `start`.

    `separator` is None in a workbook, and `header` is empty if there is none.
    """

    separator: str | None
    start: int
    header: list[Any]
    places: list[int]

    def values(self, cells: Sequence[Any]) -> list[Any]:
        return [cells[i] if i < len(cells) else None for i in self.places]

    def is_data(self, cells: Sequence[Any]) -> bool:
        return all(map(looks_numeric, self.values(cells)))

    def overflows(self, cells: Sequence[Any]) -> bool:
        """Whether cells past the header's end may be the pieces of a number, or have no name."""
        width = len(self.header) or max(self.places) + 1
        return len(cells) > width and (not self.header or self.separator in (",", " ", "  "))

    def body(self, rows: Iterable[Row]) -> tuple[list[Row], list[Row]]:
        """The rows of values, and the footer. Comments, rules and repeated headers are left out."""
        body = [row for row in rows if row[0] > self.start and not self._is_aside(row[1])]
        end = len(body)
        while end > 1 and self._may_be_footer(body[end - 1][1]):
            end -= 1
        # Mere words may be a mistyped value, unless a blank line sets them apart.
        for i in range(end, len(body)):
            first, is_apart = _first(body[i][1]), body[i][0] > body[i - 1][0] + 1
            if _TOTAL.fullmatch(first.rstrip(":")) or _REMARK.match(first):
                return body[:i], body[i:]
            if is_apart and " " in first and sum(not is_blank(x) for x in body[i][1]) == 1:
                return body[:i], body[i:]
        return body, []

    def _is_aside(self, cells: list[Any]) -> bool:
        first = _first(cells)
        if _COMMENT.match(first):
            # "#1" may be the label of a row, even of one with a mistyped value.
            is_label = first[1:2] != " " and 0 not in self.places and len(cells) > max(self.places)
            return not (is_label or self.is_data(cells))
        if first[0] in "-=_+|:*" and _RULE.fullmatch("".join(map(label_of, cells))):
            return True
        return len(cells) == len(self.header) and all(
            label_of(x) == label_of(y) for x, y in zip(cells, self.header, strict=True)
        )

    def _may_be_footer(self, cells: list[Any]) -> bool:
        first = _first(cells)
        if _TOTAL.fullmatch(first.rstrip(":")):
            return True
        is_words = first[0].isalpha() or _REMARK.match(first)
        return bool(is_words) and not any(map(looks_numeric, self.values(cells)))

    def score(self, head: list[Row]) -> int:
        """How many of these rows it reads."""
        rows = (cells for line, cells in head if line > self.start)
        return sum(self.is_data(cells) and not self.overflows(cells) for cells in rows)


def _headed(problem: Problem, separator: str | None, head: list[Row]) -> Iterator[Layout]:
    for line, cells in head:
        if not all(places := _places(problem, cells)):
            continue
        is_full = any(n > line and len(x) >= len(cells) for n, x in head)
        if cells[0] == "#" and not is_full:
            cells, places, is_full = cells[1:], _places(problem, cells[1:]), True
        layout = Layout(separator, line, cells, [found[0] for found in places])
        # The words of a title, as in "N up to 100", are no header.
        if separator != " " or is_full or (places[1:] and layout.score(head)):
            yield layout


def _bare(problem: Problem, separator: str | None, head: list[Row]) -> Iterator[Layout]:
    """The layout without a header, from the first row that does not start with a word."""
    for line, cells in head:
        first = _first(cells)
        if not (first[0].isalpha() or _COMMENT.match(first) or _RULE.fullmatch(first)):
            left = next(i for i, cell in enumerate(cells) if not is_blank(cell))
            places = list(range(left, left + len(problem.parameters)))
            yield Layout(separator, line - 1, [], places)
            return


def find(problem: Problem, heads: dict[str | None, list[Row]]) -> Layout:
    """The layout that reads the most rows, given the first rows as each separator splits them."""

    def best(layouts: list[Layout]) -> Layout:
        return max(layouts, key=lambda x: (x.score(heads[x.separator]), x.start))

    if not any(heads.values()):
        raise ValueError("it is empty")
    if layouts := [x for key, head in heads.items() for x in _headed(problem, key, head)]:
        layout = best(layouts)
        for name, found in zip(problem.parameters, _places(problem, layout.header), strict=True):
            if found[1:]:
                where = " and ".join(str(i + 1) for i in found)
                raise ValueError(f"line {layout.start}: columns {where} are both named {name}")
        early = (x for x in heads[layout.separator] if x[0] < layout.start)
        for line, cells in early:
            if layout.is_data(cells) and all(is_blank(x) or looks_numeric(x) for x in cells):
                raise ValueError(f"line {line}: there are values above the header")
        return layout
    if layouts := [x for key, head in heads.items() for x in _bare(problem, key, head)]:
        layout = best(layouts)
        if layout.score(heads[layout.separator]) and not _has_other_header(layout, heads):
            return layout
    raise ValueError(_no_header(problem, heads))


def _has_other_header(layout: Layout, heads: dict[str | None, list[Row]]) -> bool:
    """Whether the row above the values names their columns, and so is not a title."""
    above = [cells for line, cells in heads[layout.separator] if line <= layout.start]
    above = [cells for cells in above if not _RULE.fullmatch(_first(cells))]
    if not above or _COMMENT.match(_first(above[-1])):
        return False
    if layout.places[1:]:
        return len(above[-1]) == layout.places[-1] + 1
    words = " ".join(map(label_of, above[-1])).strip()
    return bool(re.fullmatch(r"\S+", words))


def _no_header(problem: Problem, heads: dict[str | None, list[Row]]) -> str:
    """A complaint about the first of the rows that are the most like a header."""

    def likeness(row: Row) -> tuple[int, int]:
        return sum(map(bool, _places(problem, row[1]))), min(len(row[1]), 2)

    rows = [row for key, head in heads.items() if key != " " for row in head]
    line, cells = max(sorted(rows, key=lambda row: row[0]), key=likeness)
    labels = list(map(label_of, cells))
    places = zip(problem.parameters, _places(problem, cells), strict=True)
    name = next((name for name, found in places if not found), problem.parameters[0])
    return (
        f"line {line}: no column is named {name} in {shortened(', '.join(labels))!r}; the header "
        f"must name {', '.join(problem.parameters)}{suggestion(name, labels)}"
    )


def of_text(problem: Problem, text: str) -> tuple[Layout, Iterable[Row]]:
    """The layout of a text file, and its rows."""
    declared, text = declared_separator(text)
    if not declared and len(problem.parameters) == 1 and (listed := _one_line_list(text)):
        return Layout("", 0, [], [0]), listed
    heads: dict[str | None, list[Row]] = {
        separator: list(islice(_rows(text, separator), HEAD_ROWS))
        for separator in ([declared] if declared else ["", *SEPARATORS, "  ", " "])
        if separator in text or separator == declared
    }
    layout = find(problem, heads)
    assert layout.separator is not None
    if not layout.header and not layout.separator:
        _refuse_pairs(problem, layout.body(heads[""])[0])
    return layout, _rows(text, layout.separator)


def _rows(text: str, separator: str) -> Iterator[Row]:
    rows: Iterable[Row] = split(text, separator)
    if separator in ("", " ", "  ") and "#" in text:
        rows = split(re.sub(r"(?<=[0-9])[ \t]+#[^\r\n]*", "", text), separator)
    return filled(rows)


def _one_line_list(text: str) -> list[Row]:
    """The values, if the text is a single line of them, such as "5, 6, 7" or "[5,6,7]"."""
    rows = islice((row for row in _rows(text, "") if not _COMMENT.match(_first(row[1]))), 2)
    (line, (whole,)), *others = list(rows) or [(0, [""])]
    whole = whole.strip().strip("[]{}")
    check_rows(max(map(whole.count, ",; ")))
    items = re.split(r"\s*[,;]\s*" if re.search("[,;]", whole) else r"\s+", whole.rstrip(",;"))
    is_list = not others and not looks_numeric(whole) and all(map(looks_numeric, items))
    if is_list and not any(re.match("0[0-9]", item) for item in items):
        return [(line, [item]) for item in items]
    return []


def _refuse_pairs(problem: Problem, rows: list[Row]) -> None:
    """Without a header, lines that are all like "1,5" or "1 500" may as well be two columns."""
    texts = [cells[0].strip() for _, cells in rows]
    if texts and all(re.fullmatch(r"-?[0-9]+(?:,[0-9]+|(?:[, ][1-9][0-9]*)+)", x) for x in texts):
        raise ValueError(
            f"line {rows[0][0]}: {shortened(texts[0])!r} may be one number or several; "
            f"add a header that names the column {problem.parameters[0]}"
        )
