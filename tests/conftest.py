import importlib.util
import os
import shlex
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

REFERENCE = Path(os.environ.get("ECREC_REFERENCE", Path(__file__).resolve().parents[2] / "shared"))


@pytest.fixture(scope="session")
def reference():
    """The folder of reference data, which is not part of the repository."""
    if not REFERENCE.is_dir():
        pytest.skip("the reference data is absent")
    return REFERENCE


@pytest.fixture(scope="session")
def judge(reference):
    """An independent checker of solutions, with its own copy of each problem."""
    spec = importlib.util.spec_from_file_location("check", reference / "paper" / "check.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process, and returns its exit code, output and errors."""
    from ecrec.cli import main

    def run(line):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        return stop.value.code, *capsys.readouterr()

    return run
