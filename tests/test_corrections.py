"""docs/corrections.md holds exactly the figures that `ecrec survey` marks."""

import math
from fractions import Fraction
from pathlib import Path

import pytest

from ecrec import survey
from ecrec.survey.figure import last_place, numbers

PAGE = Path(__file__).parents[1] / "docs" / "corrections.md"
QUICK = {
    *("congruent_60.ranks", "circumradius_inradius.ranks", "quadrics_xy_pm_n.ranks"),
    *("knight.ranks", "base_altitude.unsolved", "quadrics_crossed.unsolved", "quartic.extremes"),
    *("sum_product.solutions", "euler_brick.solutions", "tiling_kappa.solutions"),
}


def explained():
    """The section, table, figure, printed value, our value and reason of each row of the page."""
    section = None
    for line in PAGE.read_text("utf-8").splitlines():
        if line.startswith("## "):
            section = line[3:].partition(".")[0]
        if line.startswith("| `"):
            yield section, *(cell.strip(" `") for cell in line.strip("|").split("|"))


def test_each_row_names_a_table_of_its_section_and_gives_a_reason():
    rows = list(explained())
    assert len({row[1:3] for row in rows}) == len(rows) > 0
    for section, name, _, _, _, why in rows:
        assert survey.tables(name)[0].section.partition(".")[0] == section
        assert why


def test_an_estimate_is_close_and_an_asterisk_is_a_factor_of_four():
    rows = [row[3:] for row in explained()]
    for kind, factor, error in ("estimate", 1, 0.025), ("asterisk", 4, 0.006):
        ratios = [float(ours) / float(x) for x, ours, why in rows if why.startswith(kind)]
        assert ratios
        assert ratios == pytest.approx([factor] * len(ratios), rel=error)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(table.name, marks=[] if table.name in QUICK else [pytest.mark.slow])
        for table in survey.tables()
    ],
)
def test_the_page_has_the_regenerated_differences(name):
    figures = survey.run(name, timeout=None)
    assert "unsettled" not in set(figures["verdict"])
    marked = figures[figures["verdict"].isin(["differs", "near"])].set_index("label")
    listed = {row[2]: row[3:5] for row in explained() if row[1] == name}
    assert set(listed) == set(marked.index)
    for label, (printed, ours) in listed.items():
        value = marked["ours"][label]
        assert printed == marked["printed"][label]
        if isinstance(value, tuple):
            assert sorted(numbers(ours)) == sorted(value)
        elif isinstance(value, float):
            assert value == pytest.approx(float(ours), abs=0.6 * last_place(ours))
        else:
            assert ours == str(value).lower()


@pytest.mark.slow
def test_the_page_quotes_the_sample():
    ours = survey.run("quartic.sample", timeout=None).set_index("label")["ours"]
    page = " ".join(PAGE.read_text("utf-8").split())
    assert f"{ours['rank 2 or more']} of {ours['curves']} random pairs" in page
    assert f"the sample has {ours['rank 0']} and {ours['rank 1']}" in page


def is_square(x):
    return all(math.isqrt(n) ** 2 == n for n in Fraction(x).as_integer_ratio())


def test_the_rows_that_are_not_solutions():
    for _, name, _, printed, ours, _ in explained():
        if name == "euler_brick.solutions":
            for (a, b, c), right in (numbers(printed), False), (numbers(ours), True):
                assert is_square(a * a + b * b) == right
                assert not right or all(is_square(x * x + c * c) for x in (a, b))
        if name == "tiling_kappa.solutions":
            x, y = numbers(printed)
            assert all(is_square(s * s + t * t) for s, t in [(x, y), (1 - x, y), (1 - x, 1 - y)])
            assert x > y
