"""Regenerated tables as text."""

import textwrap
from collections import Counter
from collections.abc import Sequence

from ecrec.survey.figure import NEAR, Figure
from ecrec.survey.table import Table

MARKS = {"differs": "*", "near": "~", "unsettled": "?"}
_LONGEST_CELL = 36
"""A figure with a longer text than this is printed with ours above the survey's."""


def heading(table: Table) -> str:
    section = f" (section {table.section})" if table.section else ""
    return f"{table.name}{section}: {table.title}"


def as_text(table: Table, figures: Sequence[Figure]) -> str:
    """The table, with a mark at the start of each line that does not agree."""
    cells = [(x.label, x.text, "" if x.printed is None else x.printed or "none") for x in figures]
    top = ("", "ours", "printed")
    short = [row for row in cells if max(map(len, row[1:])) <= _LONGEST_CELL]
    widths = [max(map(len, column)) for column in zip(top, *short, strict=True)]

    def line(mark: str, row: tuple[str, str, str], note: str) -> str:
        label, ours, printed = row
        return f"{mark} {label:{widths[0]}}  {ours:>{widths[1]}}  {printed:>{widths[2]}}  {note}"

    lines = [heading(table), *([line(" ", top, "")] if short else [])]
    for figure, row in zip(figures, cells, strict=True):
        mark = MARKS.get(figure.verdict, " ")
        if max(map(len, row[1:])) <= _LONGEST_CELL:
            lines.append(line(mark, row, figure.note))
            continue
        lines.append(f"{mark} {figure.label}  {figure.note}")
        for name, text in zip(top[1:], row[1:], strict=True):
            lines += textwrap.wrap(
                text, 100, initial_indent=f"    {name:9}", subsequent_indent=" " * 13,
                break_long_words=False, break_on_hyphens=False,
            )  # fmt: skip
    return "\n".join(text.rstrip() for text in lines)


def summary(figures: Sequence[Figure]) -> str:
    """How many figures have each verdict, which is also the key to the marks."""
    counts = Counter(figure.verdict for figure in figures)
    return (
        f"{counts['agrees']} agree, {counts['near']} within {NEAR:.0%} (~), "
        f"{counts['differs']} differ (*), {counts['unsettled']} not settled (?). "
        "Heights are the survey's: half of ecrec's."
    )
