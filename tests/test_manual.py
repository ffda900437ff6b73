"""The tutorial runs, and the page on the interface leaves nothing out."""

import dataclasses
import inspect
import os
import re
from pathlib import Path

import pytest

import ecrec
from ecrec.names import COLUMNS

DOCS = Path(__file__).parents[1] / "docs"
API = (DOCS / "api.md").read_text(encoding="utf-8")


def named_in(text):
    """The names that open a piece of code in `text`."""
    return {re.match(r"[\w.]*", code)[0] for code in re.findall(r"`([^`\n]+)`", text)}


@pytest.mark.parametrize("name", [*ecrec.__all__, "plot", "survey"])
def test_every_public_name_is_on_the_page(name):
    if name == "plot":
        pytest.importorskip("matplotlib")
    value, wanted, text = getattr(ecrec, name), {name}, API
    if inspect.ismodule(value):
        wanted = {f"{name}.{member}" for member in value.__all__}
    elif inspect.isclass(value) and not issubclass(value, Exception):
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        wanted |= {x for x in (*dir(value), *(field.name for field in fields)) if x[0] != "_"}
        sections = re.split(r"^#+ ", API, flags=re.MULTILINE)
        text = next((part for part in sections if part.startswith(f"`{name}`")), API)
    assert not wanted - named_in(text)


def test_every_option_and_column_is_on_the_page():
    assert not {*ecrec.solve.__kwdefaults__, *COLUMNS} - named_in(API)


def test_the_tutorial(tmp_path, monkeypatch):
    nbformat, nbclient, *_ = map(
        pytest.importorskip, ("nbformat", "nbclient", "ipykernel", "matplotlib")
    )
    notebook = nbformat.read(DOCS / "tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells), "store the notebook without its outputs"
    monkeypatch.setenv("PYTHONPATH", str(Path(ecrec.__file__).parents[1]), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=600, startup_timeout=600)

    def shown(code):
        (cell,) = (cell for cell in cells if code in cell.source)
        (result,) = (x for x in cell.outputs if x.output_type == "execute_result")
        return result.data

    assert shown('r["a"] ** 2')["text/plain"] == "(True, Fraction(157, 1))"
    assert shown("none.status")["text/plain"].startswith("('no_solution',")
    assert shown("ecrec.verify")["text/plain"] == "(True, True)"
    assert r"81\text{ digits}" in shown('solve("fruit"')["text/latex"]
    assert r"\mathbb{Z}^{3}" in shown("mordell_weil")["text/latex"]
    assert "solved" in shown("ecrec.Problem")["text/html"]
    assert all("image/png" in shown(f"plot.{name}") for name in ecrec.plot.__all__)
    assert {"work.db", "congruent.csv", "heights.pdf"} <= {x.name for x in tmp_path.iterdir()}
    assert not [x for cell in cells for x in cell.outputs if "Warning" in x.get("text", "")]
