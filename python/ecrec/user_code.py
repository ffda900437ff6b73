"""Telling a user's own code from that of installed libraries."""

import inspect
import sysconfig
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
