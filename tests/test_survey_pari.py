"""PARI's verdict on each rank and height where we and the survey part. With -s, it says how."""

import os
import shutil
import subprocess
from collections import Counter

import pytest

import ecrec
from ecrec import survey

GP = shutil.which(os.environ.get("GP", "gp"))
pytestmark = pytest.mark.skipif(not GP, reason="gp is absent")

PRELUDE = r"""
cubic(f) = ellinit([0, polcoef(f, 2, u), 0, polcoef(f, 1, u), polcoef(f, 0, u)]);
independent(E, P) = vecmin([ellisoncurve(E, p) | p <- P]) && matdet(ellheightmatrix(E, P)) > 1e-3;
\\ An upper bound for the rank. Curves at 2-power isogeny degree are tried until it is at most r.
upper(E, r) = {
  my(b = ellrank(E)[2]);
  if(b > r && elltors(E)[1] % 2 == 0,
    foreach(ellisomat(E, 2, 1)[1][2..-1], c,
      b = min(b, ellrank(ellinit(c))[2]); if(b <= r, break)));
  b;
}
\\ The r-th derivative of L at 1, over the periods, Tamagawa numbers and torsion in BSD.
quotient(E, r) = localbitprec(20); ellL1(E, r)/ellbsd(E);
"""


def pari(problem, rows, expressions, curve=None):
    """Each expression in E, the curve that PARI makes from the formula at that row."""
    problem, lines = ecrec.problems.get(problem), []
    for row, expression in zip(rows, expressions, strict=True):
        given = [*((name, row[name]) for name in problem.parameters), *problem.constants.items()]
        steps = "".join(f"{name} = {value}; " for name, value in given)
        lines.append(f"{steps}E = cubic({curve or problem.curve}); print({expression})\n")
    command = [GP, "-qf", "-D", "nbthreads=1", "-s", "1G"]
    run = subprocess.run(command, input=PRELUDE + "".join(lines), capture_output=True, text=True)
    assert not run.stderr
    return [line.replace(" E", "e") for line in run.stdout.splitlines()]


class Recorder(survey.Sweep):
    """Keeps each row that a table computes, with its curve."""

    def __init__(self):
        super().__init__(timeout=None)
        self.rows = []

    def ranks(self, problem, values, curve=None):
        table = super().ranks(problem, values, curve)
        self.rows += [row | {"cubic": curve} for row in table.to_dict("records")]
        return table


def regenerated(name):
    (table,), sweep = survey.tables(name), Recorder()
    figures = list(table.compute(sweep))
    return table.problem, figures, [row for row in sweep.rows if row["conductor"]]


def confirm_ranks(problem, rows):
    """Asserts that PARI agrees with the rank of each row, and counts the ways that it took."""
    signs = pari(problem, rows, ["ellrootno(E)"] * len(rows))
    assert list(map(int, signs)) == [(-1) ** row["rank"] for row in rows]

    high, questions = [row for row in rows if row["rank"] >= 2], []
    for row, model in zip(high, pari(problem, high, ["E[1..5]"] * len(high)), strict=True):
        points = ecrec.Curve(model[1:-1].split(",")).mordell_weil(timeout=600).generators
        assert len(points) == row["rank"], row
        questions.append(f"independent(E, [{', '.join(f'[{p.x}, {p.y}]' for p in points)}])")
    assert pari(problem, high, questions) == ["1"] * len(high)

    # The bound has the parity of the root number. A rank 1 that it leaves rests on that parity.
    low = [row for row in rows if row["rank"] < 2]
    bounds = list(map(int, pari(problem, low, [f"upper(E, {row['rank']})" for row in low])))
    assert all(bound >= row["rank"] for row, bound in zip(low, bounds, strict=True))
    left = [row for row, bound in zip(low, bounds, strict=True) if bound > row["rank"]]
    values = pari(problem, left, [f"quotient(E, {row['rank']})" for row in left])
    assert all(float(value) > 0.9 for value in values)
    return Counter(points=len(high), descent=len(low) - len(left), l_value=len(left))


def confirm_height(problem, row, ours):
    (height,) = pari(problem, [row], ["quotient(E, 1)/2"], row["cubic"])
    assert ours == pytest.approx(float(height), rel=1e-5), row


def test_a_few_ranks_and_a_height():
    rows = ecrec.table("quadrics_xy_pm_n", "1..60", search=False).to_dict("records")
    ways = confirm_ranks("quadrics_xy_pm_n", rows)
    assert ways["points"] > 0
    assert ways["descent"] > 0
    # Here the short series of a table is off in the fourth digit.
    problem, sweep = "product_minus_plus", Recorder()
    sweep.ranks(problem, [863])
    confirm_height(problem, sweep.rows[0], sweep.height(problem, sweep.rows[0]))


@pytest.mark.parametrize(("n", "wrong"), [(21, 0), (21, 3), (1, 2)])
def test_a_wrong_rank_is_caught(n, wrong):
    with pytest.raises(AssertionError):
        confirm_ranks("quadrics_xy_pm_n", [{"N": n, "rank": wrong}])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "sum_product",
        "circumradius_inradius",
        "concordant_n_squared",
        "concordant_n_inverse",
        "quadrics_xy_pm_n",
        "quadrics_pm_nxy_1",
        "quadrics_nxy_pm_1",
        "quadrics_pm_2nxy_n",
        "quartic",
    ],
)
def test_every_rank_where_the_counts_differ(name):
    problem, _, rows = regenerated(f"{name}.ranks")
    print(name, dict(confirm_ranks(problem, rows)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["congruent_60", "altitude_base", "quadrics_xy_1_n", "quadrics_nxy_pm_1"]
)
def test_the_largest_heights_that_differ(name):
    problem, figures, _ = regenerated(f"{name}.ranks")
    ours = {figure.label: figure.ours for figure in figures}
    row = {"N": ours["largest height at"][0], "cubic": None}
    confirm_height(problem, row, ours["largest height"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "base_altitude.unsolved",
        "concordant_n_inverse.unsolved",
        "quadrics_nxy_pm_1.unsolved",
        "quadrics_crossed.unsolved",
        "sum_cubed_over_cubes.unsolved",
        "quartic.extremes",
    ],
)
def test_the_listed_heights_that_differ(name):
    problem, figures, rows = regenerated(name)
    marked = [(row, x.ours) for x, row in zip(figures, rows, strict=True) if x.verdict != "agrees"]
    assert marked
    for row, ours in marked:
        confirm_height(problem, row, ours)
