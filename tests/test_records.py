"""Every record is checked exactly, and the campaign that makes them runs."""

import collections
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

import ecrec
from ecrec.survey import campaign, records
from ecrec.survey.scope import UNSOLVED

RECORDS = records.load()
BY_PROBLEM = collections.defaultdict(list)
for record in RECORDS:
    BY_PROBLEM[record.problem].append(record)
LISTED = {(name, str(value)) for name, values in UNSOLVED.items() for value in values}
PAGE = (Path(__file__).parents[1] / "docs" / "records.md").read_text(encoding="utf-8")


def question(record):
    return record.problem, *record.parameters.values()


@pytest.mark.parametrize("name", BY_PROBLEM)
def test_each_record_is_a_point_of_its_curve_and_gives_a_solution(name):
    for record in BY_PROBLEM[name]:
        a1, a2, a3, a4, a6 = map(int, record.curve)
        x, y = map(Fraction, record.point)
        assert y * y + a1 * x * y + a3 * y == x**3 + a2 * x * x + a4 * x + a6
        assert round(ecrec.Curve(record.curve).point(x, y).height(), 4) == record.height
        result = ecrec.solve(*question(record), timeout=None)
        assert (result.status, result.method) == ("solved", "record"), question(record)
        assert ecrec.problems.get(name).fault(result.parameters, result.solution) is None


def test_an_independent_judge_accepts_each_recorded_solution(judge):
    for record in RECORDS:
        result = ecrec.solve(*question(record), timeout=None)
        fault = judge.fault(judge.load(record.problem), result.parameters, result.solution, False)
        assert fault is None, question(record)


def test_no_isogenous_curve_has_a_lower_point():
    for record in RECORDS[::25]:
        point = ecrec.Curve(record.curve).point(*record.point)
        for member in point.curve.isogeny_class():
            (lowest,) = member.saturate([member.forward(point)])
            assert lowest.height() > record.height - 1e-3, question(record)


def test_the_page_names_each_listed_value_that_has_no_record():
    left = LISTED - set(map(question, RECORDS))
    section = re.search(r"^## What is left\n(.*?)^## ", PAGE, re.MULTILINE | re.DOTALL)[1]
    assert set(re.findall(r"^\| `(\w+)` (\d+) \|", section, re.MULTILINE)) == left
    assert f"{len(LISTED) - len(left)} of the {len(LISTED)}" in PAGE
    assert len(LISTED) - len(left) >= 366


def test_the_command_of_a_record_finds_its_point_again(cli):
    for record in sorted(RECORDS, key=lambda record: record.cpu_seconds)[:5]:
        program, *words = shlex.split(record.command)
        code, output, _ = cli(shlex.join(words))
        assert (program, code) == ("ecrec", 0)
        assert record.method in output
        found = ecrec.solve(*question(record), records=False)
        assert found.height == pytest.approx(ecrec.solve(*question(record)).height)


def test_records_are_not_used_by_a_forced_method_or_another_curve():
    name, value = question(min(RECORDS, key=lambda record: record.cpu_seconds))
    assert ecrec.solve(name, value, method="descent").method != "record"
    namesake = ecrec.Problem(
        name, parameters="N", unknowns="x y", equations="y^2 = x^3 + x + N^2",
        curve="u^3 + u + N^2", recover={"x": "u", "y": "v"},
    )  # fmt: skip
    result = ecrec.solve(namesake, value)
    assert result.status == "solved"
    assert result.method != "record"


def test_the_campaign_records_a_value_once(tmp_path):
    files = ["--store", str(tmp_path / "work.db"), "--out", str(tmp_path / "out.jsonl")]
    for _ in range(2):
        done = CliRunner().invoke(campaign.main, ["unsolved", "sum_product:773", *files])
        assert done.exit_code == 0, done.output
    (found,) = records.load(tmp_path / "out.jsonl")
    (kept,) = (record for record in RECORDS if question(record) == ("sum_product", "773"))
    assert (found.curve, found.height) == (kept.curve, kept.height)


def test_the_campaign_prints_the_pages_line_for_a_range(tmp_path):
    files = ["--store", str(tmp_path / "work.db"), "--out", str(tmp_path / "out.jsonl")]
    done = CliRunner().invoke(campaign.main, ["ranges", "congruent_120", *files])
    assert done.output.startswith("| `congruent_120` |")
    assert done.output in PAGE
