"""The scripts, the tables that they declare, and the choice of tables by name."""

import os
import runpy
from collections.abc import Mapping, Sequence
from importlib import import_module, resources
from pathlib import Path

import ecrec
from ecrec.names import suggestion
from ecrec.survey.table import Table
from ecrec.user_code import running

SCRIPTS = ("introduction", "triangles", "quadrics", "cubics", "powers", "quartics", "pythagorean")
"""The modules of `scripts`, for sections 3 to 9."""


def tables(*names: str | int, script: str | os.PathLike[str] | None = None) -> list[Table]:
    """The tables that any of `names` selects, in the survey's order; with no names, all.

    A name is that of a table ("knight.ranks"), a problem ("knight"), a kind ("ranks"), a section
    ("6" or "6.2") or a script ("cubics"). With `script`, the tables are those of that Python file.
    """
    return select(declared_tables(script), names)


def declared_tables(script: str | os.PathLike[str] | None = None) -> dict[Table, str]:
    """The tables of a user's script or of ours, each with the name of its script."""
    if script is not None:
        return dict.fromkeys(_load(Path(script)), Path(script).name)
    modules = {name: import_module(f"ecrec.survey.scripts.{name}") for name in SCRIPTS}
    return {table: name for name, module in modules.items() for table in module.TABLES}


def select(declared: Mapping[Table, str], names: Sequence[str | int]) -> list[Table]:
    keys = {table: _keys(table, script) for table, script in declared.items()}
    known, wanted = {key for group in keys.values() for key in group}, list(map(str, names))
    for name in wanted:
        if name not in known:
            hint = suggestion(name, sorted(known)) or "; `ecrec survey --list` shows them all"
            if name in ecrec.problems.names():
                raise ValueError(f"there is no table for the problem {name}")
            raise ValueError(f"there is no table named {name!r}{hint}")
    return [table for table in declared if not wanted or keys[table].intersection(wanted)]


def source(name: str | int) -> str:
    """The text of the script that declares the tables that `name` selects."""
    homes = declared_tables()
    scripts = list(dict.fromkeys(homes[table] for table in select(homes, [name])))
    if len(scripts) > 1:
        raise ValueError(f"{name} is spread over several scripts: {', '.join(scripts)}")
    return (resources.files("ecrec.survey.scripts") / f"{scripts[0]}.py").read_text("utf-8")


def _keys(table: Table, script: str) -> set[str]:
    chapter = table.section.partition(".")[0]
    keys = {table.name, table.problem.name, table.kind, table.section, chapter, script, "all"}
    return keys - {""}


def _load(path: Path) -> list[Table]:
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {path}")
    with running(path):
        declared = runpy.run_path(str(path), run_name="ecrec_survey_script").get("TABLES")
    if not declared or not isinstance(declared, list | tuple):
        raise ValueError(f"{path} declares no table; assign a list of them to TABLES")
    names = set()
    for table in declared:
        if not isinstance(table, Table):
            raise ValueError(f"{path}: TABLES holds a {type(table).__name__}, which is no Table")
        if table.name in names:
            raise ValueError(f"{path} declares {table.name} twice; give one of them another kind=")
        names.add(table.name)
    return list(declared)
