"""A LaTeX table that compiles alone, and also inside a paper by `\\input`.

A cell that is too long for a page's column is set after the table, as a paragraph.
"""

import re
import unicodedata
from collections.abc import Iterator

from ecrec.formats.cells import NUMBER, guarded, numbers_in, unguarded
from ecrec.formats.delimited import decoded
from ecrec.formats.sheet import Sheet, is_notes, notes_in

_PAGE_ROWS = 40
_NUMBER_LENGTH, _TEXT_LENGTH = 50, 250
# TeX reads lines of up to 200,000 bytes.
_LINE_LENGTH = 150_000
_MOST_POINTS = 16_000

# Digits are set a line at a time, as TeX takes quadratic time to break one vast paragraph.
_OPENING = r"""\makeatletter
\providecommand\ecrecchar[1]{\ifdefined\Umathchar\char"#1\relax\else[U+#1]\fi}
\providecommand\ecrecnewline{ }
\providecommand\ecrecsee[1]{[#1]}
\providecommand\ecreclong[2]{\par\medskip{\raggedright[#1]\par\nobreak#2\par}}
\providecommand\ecrecdigits[1]{\dimen@\z@\ecrec@next#1\relax}
\def\ecrec@next#1{\ifx#1\relax\else\ifdim\dimen@>\dimexpr\linewidth-1.5em\relax\par\dimen@\z@\fi
  \ifx#1-$-$\else#1\fi\advance\dimen@\fontcharwd\font`0\relax\expandafter\ecrec@next\fi}
\ifx\documentclass\@twoclasseserror\let\ecrecend\relax\else
\documentclass{article}\usepackage{longtable}
\usepackage[paperwidth=<width>pt,paperheight=842pt,margin=50pt]{geometry}
\def\ecrecend{\end{document}}\begin{document}\fi
\makeatother"""

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
# Letters that pdfLaTeX's default fonts have.
_LATIN = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĚěŁłŃńŐőŒœŘřŚśŠšŰűŹźŻżŽž"


def _greek(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return rf"\ensuremath{{\{name.lower() if letter.islower() else name.title()}}}"


_NAMED = {"\\": "backslash", "~": "asciitilde", "^": "asciicircum", "|": "bar", "<": "less"}
_NAMED |= {">": "greater", "`": "asciigrave"}
_ESCAPES = (
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: rf"\text{name}{{}}" for mark, name in _NAMED.items()}
    # After \\, a bracket or a star would be an argument. Two hyphens would be a dash.
    | {mark: f"{{{mark}}}" for mark in "[*-"}
    | {letter: _greek(letter) for letter in _GREEK}
    | {"\n": r"\ecrecnewline{}", " ": r"\space{}", '"': r'\texttt{"}'}
)
_MEANINGS = {escape: mark for mark, escape in _ESCAPES.items()}
_SPECIAL = re.compile(rf'[\\~^|<>`&%$#_{{}}[*"]|-(?=-)|\A | \Z|[^ -~{_LATIN}]')
_ESCAPE = re.compile("|".join(map(re.escape, _MEANINGS)) + r"|\\ecrecchar\{([0-9A-F]{4,6})\}")
_SEE = re.compile(r"\\ecrecsee\{([0-9]+)\}")
_LONG = re.compile(r"\\ecreclong\{([0-9]+)\}\{(?:\\ecrecdigits\{(.*)\}|(.*))\}")


def _is_mathematics(text: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9][0-9./]*", text) or (text[:1] == "(" and numbers_in(text)))


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda x: _ESCAPES.get(x[0], rf"\ecrecchar{{{ord(x[0]):04X}}}"), text)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda x: chr(int(x[1], 16)) if x[1] else _MEANINGS[x[0]], text)


def _paragraphs(number: int, text: str) -> Iterator[str]:
    is_digits = _is_mathematics(text)
    length = _LINE_LENGTH if is_digits else 2000
    for start in range(0, len(text), length):
        piece = text[start : start + length]
        body = rf"\ecrecdigits{{{piece}}}" if is_digits else _escaped(piece)
        yield rf"\ecreclong{{{number}}}{{{body}}}"


def dump(sheet: Sheet) -> bytes:
    long: list[str] = []
    widths = [0] * len(sheet.columns)

    def cell(column: int, text: str | None) -> str:
        shown = guarded(text)
        is_number = _is_mathematics(shown)
        if len(shown) > (_NUMBER_LENGTH if is_number else _TEXT_LENGTH):
            long.append(shown)
            return rf"\ecrecsee{{{len(long)}}}"
        widths[column] = max(widths[column], len(shown))
        return f"${shown}$" if is_number else _escaped(shown)

    header, *rows = (
        " & ".join(cell(i, text) for i, text in enumerate(row)) + r" \\"
        for row in [tuple(sheet.columns), *sheet.rows()]
    )
    sides = "".join(
        "r" if any(map(NUMBER.match, filter(None, cells))) else "l"
        for cells in sheet.columns.values()
    )
    is_long = len(rows) > _PAGE_ROWS
    name = "longtable" if is_long else "tabular"
    width = min(max(100 + sum(6 * x + 24 for x in widths), 595), _MOST_POINTS)
    notes = sheet.notes_text()
    lines = [
        *(f"%{notes[i : i + _LINE_LENGTH]}%" for i in range(0, len(notes), _LINE_LENGTH)),
        _OPENING.replace("<width>", str(width)),
        rf"\begin{{{name}}}{{{sides or 'l'}}}",
        *(r"\hline", header, r"\hline" + r"\endhead" * is_long, *rows, r"\hline"),
        rf"\end{{{name}}}",
        *(line for number, text in enumerate(long, 1) for line in _paragraphs(number, text)),
        "\\ecrecend\n",
    ]
    return "\n".join(lines).encode()


def load(data: bytes) -> Sheet:
    lines = [line.strip() for line in decoded(data).split("\n")]
    notes = "".join(line[1:-1] for line in lines if line[:1] == line[-1:] == "%")
    edges = [i for i, x in enumerate(lines) if re.match(r"\\(begin|end)\{(tabular|longtable)", x)]
    if not is_notes(notes) or len(edges) != 2:
        raise ValueError("it is not a whole table as ecrec writes them")
    long: dict[str, list[str]] = {}
    for match in filter(None, map(_LONG.fullmatch, lines)):
        long.setdefault(match[1], []).append(match[2] or _unescaped(match[3]))

    def cell(text: str) -> str | None:
        if match := _SEE.fullmatch(text):
            if match[1] not in long:
                raise ValueError(f"the long cell [{match[1]}] is missing after the table")
            return unguarded("".join(long[match[1]]))
        return text.strip("$") if text.startswith("$") else unguarded(_unescaped(text))

    rows = []
    for number, line in enumerate(lines[edges[0] + 1 : edges[1]], edges[0] + 2):
        if line.endswith(r"\\") and not line.startswith("%"):
            rows.append([cell(text.strip()) for text in re.split(r"(?<!\\)&", line[:-2])])
        elif not re.fullmatch(r"(\\[a-z]+\s*)*(%.*)?", line):
            raise ValueError(rf"line {number} is not a row that ends in \\")
    return Sheet.of_rows(rows[0] if rows else [], rows[1:], notes_in(notes))
