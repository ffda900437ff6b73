import json

import pytest
from click.testing import CliRunner

import ecrec
from ecrec.cli.program import program


def test_tunnell_agrees_with_the_rank():
    for N in range(1, 130):
        assert ecrec.tunnell(N).solvable == (ecrec.solve("congruent", N).status == "solved"), N


def test_tunnell_agrees_with_the_oeis(reference):
    sequences = json.loads((reference / "data" / "oeis.json").read_text())
    (entry,) = (entry for entry in sequences if entry["id"] == "A003273")
    found = [N for N in range(1, entry["complete_to"] + 1) if ecrec.tunnell(N).solvable]
    assert found == entry["terms"]


@pytest.mark.parametrize(
    ("N", "solvable", "proved", "counts"),
    [
        (1, False, True, (2, 0)),
        (2, False, True, (2, 0)),
        ("3/4", False, True, (4, 0)),
        (41, True, False, (16, 16)),
        (157, True, True, (0, 0)),
        ("9/14", True, True, (0, 0)),
        (21, True, False, (0, 0)),
        (4 * (10**200 + 5), True, False, (0, 0)),
    ],
    ids=lambda value: str(value)[:8],
)
def test_tunnell_says_what_is_proved(N, solvable, proved, counts):
    found = ecrec.tunnell(N)
    assert (found.solvable, found.proved, found.counts) == (solvable, proved, counts)
    assert ("conjecture" in found.reason) == (not proved)


def test_tunnell_recognises_a_large_area():
    m, n = 226, 25
    found = ecrec.tunnell(m * n * (m * m - n * n))
    assert found.solvable


def test_sylvester_agrees_with_the_rank():
    for N in [*range(1, 80), 121, 169, -14 * 8, "1/5"]:
        found = ecrec.sylvester(N)
        if found.solvable is not None:
            assert found.solvable == (ecrec.solve("two_cubes", N).status == "solved"), N


@pytest.mark.parametrize(
    ("N", "solvable", "proved"),
    [
        *[(2, True, True), (-54, True, True), (4, False, True), (5, False, True)],
        *[(121, False, True), (7, True, True), ("1/13", True, True), (17, True, False)],
        # 3 is a cube modulo 61.
        *[(61, True, False), (19, None, False), (73, None, False), (6, None, False)],
    ],
)
def test_sylvester_says_what_is_proved(N, solvable, proved):
    found = ecrec.sylvester(N)
    assert (found.solvable, found.proved) == (solvable, proved)


def test_bad_values_are_refused():
    with pytest.raises(ValueError, match="N > 0"):
        ecrec.tunnell(-5)
    with pytest.raises(ValueError, match="N != 0"):
        ecrec.sylvester(0)
    with pytest.raises(ecrec.LimitError, match="10\\^18"):
        ecrec.tunnell(10**18 + 9)
    with pytest.raises(TypeError, match="solvable"):
        bool(ecrec.tunnell(1))


def test_the_command():
    run = CliRunner().invoke
    data = json.loads(run(program, ["criterion", "congruent", "41", "--json"]).output)
    assert (data["N"], data["solvable"], data["proved"]) == ("41", True, False)
    assert "no sum of two cubes" in run(program, ["criterion", "two_cubes", "-11"]).output
