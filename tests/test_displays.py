import dataclasses
import re
import shutil
import subprocess
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecrec
from ecrec import Curve, displays

E = Curve([0, 0, 1, -7, 6])
AWKWARD = r"50% of $x_1 & #2 {a} }} ^ ~ \input{missing} <b>bold</b> | `q` [*] \\"


def awkward_problem():
    return ecrec.Problem(
        AWKWARD,
        title=AWKWARD,
        statement=f"[1] {AWKWARD}\n\n* second paragraph",
        parameters="big_N",
        unknowns="x_1_2 _y",
        equations="x_1_2 + _y = big_N",
        recover={"x_1_2": f"k + {7**200}", "_y": lambda big_N, x_1_2: big_N - x_1_2},
    )


def everything():
    yield from (E, Curve(["-1/2", -1, 1, 7**200, "-3/4"]), E.identity(), 150 * E.point(1, 0))
    yield from (E.mordell_weil(None), Curve([0, 1]).mordell_weil(None), E.mordell_weil(0))
    yield from (ecrec.solve("congruent", N) for N in (1, 157))
    yield ecrec.solve("fruit", 6, positive=True)
    yield ecrec.solve("fruit", 4, positive=True, max_digits=20)
    yield ecrec.solve("base_altitude", 5)
    yield ecrec.solve("knight", 11, timeout=0)
    yield from (awkward_problem(), ecrec.solve(awkward_problem(), "-5/2"))
    yield from map(ecrec.problems.get, ecrec.problems.names())


def test_curves_and_points():
    assert E._repr_latex_() == r"$\displaystyle y^2 + y = x^3 - 7x + 6$"
    assert Curve([-1, 1, "-1/2", 0, -1])._latex_() == r"y^2 - xy - \dfrac{1}{2}y = x^3 + x^2 - 1"
    assert E.point("1/4", "-21/8")._latex_() == r"\left(\dfrac{1}{4},\ -\dfrac{21}{8}\right)"
    assert E.identity()._latex_() == r"\mathcal{O}"


def test_a_group_says_what_is_proved():
    group = Curve([-25, 0]).mordell_weil(None)
    two = r"\mathbb{Z}/2\mathbb{Z}"
    assert rf"\cong \mathbb{{Z}} \oplus {two} \oplus {two}, \quad r = 1" in group._latex_()
    assert "not proved" not in group._latex_()
    doubtful = dataclasses.replace(group, assumes="BSD", proved=False)._latex_()
    assert "assuming BSD" in doubtful
    assert "not proved" in doubtful
    unknown = dataclasses.replace(group, rank=None, rank_bounds=(1, 3))._latex_()
    assert r"\mathbb{Z}^r" in unknown
    assert r"1 \le r \le 3" in unknown
    assert r"\cong 0," in Curve([0, 6]).mordell_weil(None)._latex_()


def test_a_result_says_what_is_proved():
    assert r"h = \dfrac{41}{6}" in ecrec.solve("congruent", 5)._latex_()
    none = ecrec.solve("congruent", 1)
    assert "no solution}" in none._latex_()
    assert "no solution (not proved)" in dataclasses.replace(none, proved=False)._latex_()


def test_long_numbers_are_short_on_screen_only():
    result = ecrec.solve("fruit", 18, positive=True)
    shown = result._repr_mimebundle_()
    for digits in map(str, result.solution.values()):
        assert rf"{digits[:12]}\ldots {digits[-12:]}}}_{{{len(digits)}\text" in shown["text/latex"]
        assert f"{digits[:12]}...{digits[-12:]} ({len(digits)} digits)" in shown["text/plain"]
        assert len(digits) > 4300
        assert digits in repr(result)
        assert digits in str(result)
    assert displays.number(Fraction(-1, 10**5000)).startswith(r"-\dfrac{1}{\underbrace{1000")


def test_no_display_is_long():
    for value in everything():
        for text in value._repr_mimebundle_().values():
            assert len(text) < 4000
            assert not re.search("[0-9]{51}", text)


@given(st.text(AWKWARD + "é\n\t\0"))
def test_text_stays_text(text):
    latex = displays.words(text)
    symbols = r"\\[#$%&_{}]|\{[<>|]\}|\{\\(backslash|sim)\}|\{\}\^\{\\(wedge|backprime)\}"
    plain = r"\\text\{([^\\{}$%&#_^~<>|`\n]+)\}"
    assert re.fullmatch(f"({plain}|{symbols})*", latex)
    assert re.findall("[a-zé]", "".join(re.findall(plain, latex))) == re.findall("[a-zé]", text)


def test_ipython_picks_the_displays_up():
    formatters = pytest.importorskip("IPython.core.formatters")
    P = 150 * E.point(1, 0)
    shown, _ = formatters.DisplayFormatter().format(P)
    assert shown["text/latex"] == P._repr_latex_()
    assert len(shown["text/plain"]) < 250


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_tex_accepts_every_display(tmp_path):
    body = "\n\n".join(value._repr_latex_() for value in everything())
    start = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{start}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
