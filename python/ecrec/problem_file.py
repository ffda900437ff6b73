"""The problems that a user's Python file declares."""

import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path

from ecrec.problem import Problem


def load(path: Path) -> dict[str, Problem]:
    """Runs the file, and returns each `Problem` among its variables by the problem's name.

    The file may import its neighbours, and its `__name__` is not "__main__". What it prints goes to
    standard error, so that a command's own output stays readable by programs.
    """
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)
    try:
        with redirect_stdout(sys.stderr):
            variables = runpy.run_path(str(path), run_name="ecrec_problem_file")
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        where = f"{path}{lines[-1] if lines else ''}"
        raise ValueError(f"{where}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)
    problems: dict[str, Problem] = {}
    for value in variables.values():
        if isinstance(value, Problem) and problems.setdefault(value.name, value) != value:
            raise ValueError(f"{path} declares two problems named {value.name}")
    if not problems:
        raise ValueError(f"{path} declares no problem; assign an ecrec.Problem to a variable")
    return problems
