"""What notebooks show: LaTeX that MathJax, KaTeX and TeX all accept, with long numbers cut short.

`print`, `str` and `repr` keep every digit.
"""

import re
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ecrec.exact import Number, exact, shortened
from ecrec.formula import latex_name

if TYPE_CHECKING:
    from ecrec.curve import Curve
    from ecrec.group import MordellWeil
    from ecrec.point import Point
    from ecrec.problem import Problem
    from ecrec.result import Result

_LONG = re.compile(r"[0-9]{51,}")
_KEPT = 12
"""The digits that are shown at each end of a long integer."""
_LINE = 80
_LONGEST_TEXT = 2000

# MathJax knows no commands inside \text, so TeX's special characters are set as mathematics.
_SPECIAL = {c: f"\\{c}" for c in "#$%&_{}"} | {c: f"{{{c}}}" for c in "<>|"}
_SPECIAL |= {"\\": r"{\backslash}", "^": r"{}^{\wedge}", "~": r"{\sim}", "`": r"{}^{\backprime}"}
_RUNS = re.compile("([{}])".format(re.escape("".join(_SPECIAL))))


class Displayed:
    """An object that Jupyter and Sage's `latex` and `show` typeset."""

    __slots__ = ()

    def _latex_(self) -> str:
        raise NotImplementedError

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        # A notebook also stores the plain text, and drops any output that is too long.
        return {"text/plain": abridged(repr(self)), "text/latex": self._repr_latex_()}


def abridged(text: str) -> str:
    """`text`, with only the ends and the length of each long integer."""
    return _LONG.sub(lambda n: f"{n[0][:_KEPT]}...{n[0][-_KEPT:]} ({len(n[0])} digits)", text)


def _abridged_latex(latex: str) -> str:
    def ends(match: re.Match[str]) -> str:
        n = match[0]
        return rf"\underbrace{{{n[:_KEPT]}\ldots {n[-_KEPT:]}}}_{{{len(n)}\text{{ digits}}}}"

    return _LONG.sub(ends, latex)


def words(text: str) -> str:
    """One line of anyone's text, to be read as text whatever characters it has."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    return "".join(_SPECIAL.get(run) or rf"\text{{{run}}}" for run in _RUNS.split(printable) if run)


def _paragraph(text: str) -> list[str]:
    return list(map(words, textwrap.wrap(shortened(abridged(text), _LONGEST_TEXT), _LINE)))


def _stacked(lines: Iterable[str]) -> str:
    body = " \\\\\n".join(f"& {line}" for line in lines)
    return f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}"


def number(value: Number) -> str:
    top, _, bottom = str(exact(value)).partition("/")
    if bottom:
        top = "-" * (value < 0) + rf"\dfrac{{{top.lstrip('-')}}}{{{bottom}}}"
    return _abridged_latex(top)


def _assigned(values: Mapping[str, Number | None]) -> list[str]:
    return [
        f"{latex_name(name) if name.isidentifier() else words(name)} = {number(value)}"
        for name, value in values.items()
        if value is not None
    ]


def _term(coefficient: Number, monomial: str) -> str:
    if not coefficient:
        return ""
    size = "" if monomial and coefficient in (1, -1) else number(coefficient).lstrip("-")
    return f" {'-' if coefficient < 0 else '+'} {size}{monomial}"


def curve(E: "Curve", x: str = "x", y: str = "y") -> str:
    a1, a2, a3, a4, a6 = E.ainvs
    right = _term(a2, f"{x}^2") + _term(a4, x) + _term(a6, "")
    return f"{y}^2{_term(a1, x + y)}{_term(a3, y)} = {x}^3{right}"


def point(P: "Point") -> str:
    return rf"\left({number(P.x)},\ {number(P.y)}\right)" if P else r"\mathcal{O}"


def group(G: "MordellWeil") -> str:
    lower, upper = G.rank_bounds
    if G.rank is None:
        rank = rf"{lower} \le r" + ("" if upper is None else rf" \le {upper}")
    else:
        rank = f"r = {G.rank}" + (words(f", assuming {G.assumes}") if G.assumes else "")
    free = {None: [r"\mathbb{Z}^r"], 0: [], 1: [r"\mathbb{Z}"]}
    factors = [
        *free.get(G.rank, [rf"\mathbb{{Z}}^{{{G.rank}}}"]),
        *(rf"\mathbb{{Z}}/{n}\mathbb{{Z}}" for n in G.curve.torsion_structure()),
    ]
    structure = r" \oplus ".join(factors) or "0"
    lines = [rf"E\colon {curve(G.curve)}", rf"E(\mathbb{{Q}}) \cong {structure}, \quad {rank}"]
    for i, (P, height) in enumerate(zip(G.generators, G.heights, strict=True), 1):
        lines.append(rf"P_{{{i}}} = {point(P)}, \quad \hat h = {height:.6f}")
    if G.generators:
        standing = "proved" if G.proved else "not proved"
        lines.append(words(f"regulator {G.regulator:.8g}; {standing} to generate modulo torsion"))
    return _stacked([*lines, *_paragraph(G.reason)])


def result(r: "Result") -> str:
    given = r",\ ".join(_assigned(r.parameters))
    status = words(f": {r.status.replace('_', ' ')}{r._doubt()}")
    lines = [rf"{words(shortened(r.problem))}\left({given}\right){status}"]
    lines += _assigned({**(r.solution or {}), **r.derived})
    lines += [curve(r.curve, "u", "v")] if r.curve else []
    return _stacked([*lines, *_paragraph(r.reason), *_paragraph(r._facts())])


def problem(p: "Problem") -> str:
    lines = [*_paragraph(": ".join(filter(None, [p.name, p.title]))), *_paragraph(p.statement)]
    return _stacked([*lines, _abridged_latex(p.latex())])
