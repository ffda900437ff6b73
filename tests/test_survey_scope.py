"""The survey's ranges and unsolved values, against the catalogue and the reference data."""

import csv
import itertools
import json

import pytest

import ecrec
from ecrec.survey.scope import RANGES, UNSOLVED


def test_the_unsolved_values_are_the_surveys(reference):
    with (reference / "data" / "unsolved.csv").open() as file:
        listed = sorted((row["problem"], int(row["parameter"])) for row in csv.DictReader(file))
    assert sorted((name, n) for name, values in UNSOLVED.items() for n in values) == listed


def test_the_374_unsolved_values_lie_in_complete_ranges():
    assert sum(len(set(values)) for values in UNSOLVED.values()) == 374
    for name, values in UNSOLVED.items():
        (scope,) = (r for r in RANGES if r.problem == name and r.complete)
        assert set(zip(values)) <= set(scope.rows())


@pytest.mark.parametrize("scope", RANGES, ids=lambda scope: scope.problem)
def test_a_range_suits_its_problem(scope):
    assert ecrec.problems.get(scope.problem).section == scope.section
    rows = list(itertools.islice(scope.rows(), 3))
    table = ecrec.table(scope.problem, rows, positive=scope.positive, search=False, timeout=0.1)
    assert len(table) == 3
    assert "error" not in set(table["status"])


def test_rows_are_counted_and_distinct():
    scopes = {scope.problem: scope for scope in RANGES}
    # The survey prints 4517. Of the pairs from 2 to 19, 2 * (120 - 19) are coprime.
    for name, count in ("concordant", 4517), ("t_congruent", 99 + 98 + 202), ("knight", 1999):
        assert scopes[name].count == len(set(scopes[name].rows())) == count


def test_every_printed_count_by_rank_has_its_range(reference):
    for path in (reference / "paper" / "problems").glob("*.json"):
        if printed := json.loads(path.read_text()).get("rank_table"):
            scope = next(scope for scope in RANGES if scope.problem == path.stem)
            assert set(printed["range"]) <= {n for row in scope.rows() for n in row}
