"""A user's own code: telling it from that of installed libraries, and running it."""

import inspect
import sys
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any


def is_users(value: Any) -> bool:
    """Whether a module, class or function comes from a script, a notebook or a module of the
    user's, and so may be edited between runs or be missing on another machine.
    """
    module = inspect.getmodule(value)
    if module is None or module.__name__ == "__main__":
        return True
    file = getattr(module, "__file__", None)
    if file is None or module.__name__.partition(".")[0] == "ecrec":
        return False
    path = Path(file)
    is_installed = {"site-packages", "dist-packages"} & set(path.parts)
    return not is_installed and not path.is_relative_to(sysconfig.get_path("stdlib"))


@contextmanager
def running(path: Path) -> Iterator[None]:
    """Where a user's script runs: it may import its neighbours, what it prints goes to standard
    error, and its errors become a `ValueError` that names the line.
    """
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        stack = traceback.walk_tb(error.__traceback__)
        lines = [f", line {n}" for frame, n in stack if frame.f_code.co_filename == str(path)]
        raise ValueError(f"{path}{''.join(lines[-1:])}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)
