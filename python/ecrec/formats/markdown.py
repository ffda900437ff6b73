"""A Markdown table with pipes. The notes follow it in a comment."""

import re

from ecrec.formats.cells import NUMBER, guarded, unguarded
from ecrec.formats.delimited import decoded
from ecrec.formats.sheet import Sheet, is_notes, notes_in

# An underscore inside a word has no meaning, and a cell loses the blanks at its ends.
_SPECIAL = re.compile(
    r"(?P<mark>[\\|*`\[\]<>&~$]|(?<![^\W_])_|_(?![^\W_]))|\A\s|\s\Z|[\0-\x1f\x7f-\x9f\u2028\u2029]"
)
_ESCAPE = re.compile(r"\\([^\w\s]|_)|&#([0-9]{1,5});|<br>")
_PIPE = re.compile(r"\\.|(\|)")
_RULE = re.compile(r"\|(?:\s*:?-+:?\s*\|)+")


def _escaped(cell: str | None) -> str:
    def escape(match: re.Match[str]) -> str:
        if match["mark"]:
            return "\\" + match[0]
        return "<br>" if match[0] == "\n" else f"&#{ord(match[0])};"

    return _SPECIAL.sub(escape, guarded(cell))


def _cells(line: str) -> list[str | None]:
    def unescape(match: re.Match[str]) -> str:
        return match[1] or chr(int(match[2] or ord("\n")))

    pipes = [match.start() for match in _PIPE.finditer(line) if match[1]]
    texts = [line[start + 1 : end] for start, end in zip(pipes, [*pipes[1:], None], strict=True)]
    return [unguarded(_ESCAPE.sub(unescape, text.strip())) for text in texts]


def dump(sheet: Sheet) -> bytes:
    rule = [
        "--:" if any(map(NUMBER.match, filter(None, x))) else "---" for x in sheet.columns.values()
    ]
    rows = [map(_escaped, sheet.columns), rule, *(map(_escaped, row) for row in sheet.rows())]
    lines = [f"| {' | '.join(row)} |\n" for row in rows]
    return "".join([*lines, f"\n<!-- {sheet.notes_text()} -->\n"]).encode()


def load(data: bytes) -> Sheet:
    lines = [line.strip() for line in decoded(data).split("\n")]
    rule = next((i for i, line in enumerate(lines) if i and _RULE.fullmatch(line)), None)
    if rule is None or not lines[rule - 1].startswith("|"):
        raise ValueError("it has no table with pipes")
    end = next((i for i in range(rule, len(lines)) if lines[i][:1] != "|"), len(lines))
    if any(line.startswith("|") for line in lines[end:]):
        raise ValueError(f"line {end + 1} breaks the table in two")
    comments = (line.removeprefix("<!-- ").removesuffix(" -->") for line in lines)
    notes = next(map(notes_in, filter(is_notes, comments)), {})
    return Sheet.of_rows(_cells(lines[rule - 1]), list(map(_cells, lines[rule + 1 : end])), notes)
