"""A digest of all that the answers to a problem depend on."""

import dis
import functools
import hashlib
import inspect
import json
import pickle
import secrets
import types
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from ecrec.family import Family
from ecrec.formula import Formula
from ecrec.options import LOG
from ecrec.problem import Case, Problem
from ecrec.user_code import is_users

_PROSE = {"title", "statement", "section", "derived"}
"""No stored result depends on these."""


def fingerprint(problem: Problem) -> str:
    """The same for the same declaration, in every process.

    A Python function counts by its code, its defaults and the values that it refers to. Parts of
    a declaration that are empty do not count, so that a new kind of part changes no digest.
    """
    parts = {name: x for name, x in problem.__getstate__().items() if x and name not in _PROSE}
    try:
        text = json.dumps(sorted((name, _plain(part, [])) for name, part in parts.items()))
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
        LOG.warning(
            "stored rows of %s will not be used again, as an edit could go unnoticed: %s",
            problem.name, error,
        )  # fmt: skip
        return secrets.token_hex(32)
    return hashlib.sha256(text.encode()).hexdigest()


def _plain(value: Any, path: list[object]) -> Any:
    """`value` as data for JSON. The `path` has the objects that it lies inside."""
    if value is None or isinstance(value, str | bool | float):
        return value
    if isinstance(value, int | Fraction):
        return [hex(value.numerator), hex(value.denominator)]
    if any(value is outer for outer in path):
        return "itself"
    parts = [_plain(part, [*path, value]) for part in _parts(value)]
    return sorted(parts, key=json.dumps) if isinstance(value, set | frozenset) else parts


def _parts(value: Any) -> list[Any]:
    if isinstance(value, Formula):
        return (
            [value.tree[1].function] if value.tree[0] == "call" else ["".join(value.text.split())]
        )
    if isinstance(value, Case | Family):
        return sorted((name, part) for name, part in vars(value).items() if part)
    if isinstance(value, tuple | list | set | frozenset):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, types.CodeType):
        return [value.co_code.hex(), value.co_consts, value.co_names, value.co_varnames]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, staticmethod | classmethod) or hasattr(value, "cache_info"):
        return [value.__wrapped__]
    if isinstance(value, property):
        return [value.fget]
    if inspect.ismodule(value) or inspect.isclass(value) or inspect.isfunction(value):
        return _defined(value) if is_users(value) else _named(value)
    if is_users(type(value)) and hasattr(value, "__dict__"):
        return [type(value), vars(value)]
    return [pickle.dumps(value, 4).hex()]


def _defined(value: Any) -> list[Any]:
    """The parts of a module, class or function of the user's."""
    if not inspect.isfunction(value):
        special = ("__call__", "__init__")
        members = vars(value).items()
        own = {k: x for k, x in members if k in special or not k.startswith("__")}
        return [own, getattr(value, "__bases__", ())]
    used = {name: value.__globals__.get(name) for name in _global_names(value.__code__)}
    cells = [cell.cell_contents for cell in value.__closure__ or ()]
    return [value.__code__, value.__defaults__, value.__kwdefaults__, cells, used]


def _named(value: Any) -> list[Any]:
    """The parts of something in a library, where a function may enclose the user's values."""
    cells = [cell.cell_contents for cell in getattr(value, "__closure__", None) or ()]
    return [
        getattr(value, "__module__", ""),
        getattr(value, "__qualname__", value.__name__),
        *cells,
    ]


def _global_names(code: types.CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _global_names(constant)
