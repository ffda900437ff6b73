"""The page on the problems is current. Run as a script, this rewrites its table."""

import re
from pathlib import Path

import ecrec

PAGE = Path(__file__).resolve().parents[1] / "docs" / "problems.md"


def row(problem):
    cells = [
        problem.section,
        f"`{problem.name}`",
        ", ".join(problem.parameters),
        problem.statement.replace("|", r"\|").replace("*", r"\*"),
        "yes" if problem.positive else "",
        str(len(problem.families) or ""),
    ]
    return f"| {' | '.join(cells)} |"


def current_page():
    problems = sorted(map(ecrec.problems.get, ecrec.problems.names()), key=lambda p: p.section)
    lines = ["| section | name | parameters | problem | positive | families |", "|---" * 6 + "|"]
    table = "\n".join([*lines, *map(row, problems)])
    between = r"(?s)(?<=<!-- table -->\n).*(?=<!-- end of table -->)"
    return re.sub(between, lambda _: f"{table}\n", PAGE.read_text(encoding="utf-8"))


def test_the_table_is_current():
    assert "`congruent`" in current_page().partition("<!-- end of table -->")[0]
    assert PAGE.read_text(encoding="utf-8") == current_page(), f"run {__file__}"


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
