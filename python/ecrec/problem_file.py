"""The problems that a user's Python file declares."""

import runpy
import sys
from pathlib import Path

from ecrec.problem import Problem
from ecrec.user_code import running


def load(path: Path) -> dict[str, Problem]:
    """Runs the file, and returns each `Problem` among its variables by the problem's name.

    The file may import its neighbours, and its `__name__` is not "__main__". What it prints goes to
    standard error, so that a command's own output stays readable by programs.
    """
    with running(path):
        variables = runpy.run_path(str(path), run_name="ecrec_problem_file")
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)  # For the imports inside its functions.
    problems: dict[str, Problem] = {}
    for value in variables.values():
        if isinstance(value, Problem) and problems.setdefault(value.name, value) != value:
            raise ValueError(f"{path} declares two problems named {value.name}")
    if not problems:
        raise ValueError(f"{path} declares no problem; assign an ecrec.Problem to a variable")
    return problems
