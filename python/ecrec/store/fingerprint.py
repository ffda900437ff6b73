"""A digest of all that the answers to a problem depend on."""

import copyreg
import dis
import functools
import hashlib
import importlib
import inspect
import json
import pickle
import types
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ecrec.family import Family
from ecrec.formula import Formula
from ecrec.options import LOG
from ecrec.problem import Case, Problem
from ecrec.user_code import is_users

_PROSE = {"title", "statement", "section", "derived"}
"""No stored result depends on these."""
_BOOKKEEPING = {
    "__annotate__", "__annotate_func__", "__annotations__", "__annotations_cache__", "__builtins__",
    "__cached__", "__dataclass_fields__", "__dataclass_params__", "__dict__", "__doc__", "__file__",
    "__firstlineno__", "__loader__", "__module__", "__name__", "__package__", "__path__",
    "__slotnames__", "__spec__", "__warningregistry__", "__weakref__", "_abc_impl",
}  # fmt: skip
"""What Python itself keeps in a class or a module."""


def fingerprint(problem: Problem) -> str | None:
    """The same for the same declaration, in every process; None if a part cannot be read.

    A Python function counts by its code, its defaults, and the values and modules that it refers
    to. Parts of a declaration that are empty do not count, so that a new kind changes no digest.
    """
    parts = {name: x for name, x in problem.__getstate__().items() if x and name not in _PROSE}
    try:
        text = json.dumps(sorted((name, _plain(part, [])) for name, part in parts.items()))
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
        LOG.warning(
            "stored rows of %s will not be used again, as an edit could go unnoticed: %s",
            problem.name, error,
        )  # fmt: skip
        return None
    return hashlib.sha256(text.encode()).hexdigest()


def _plain(value: Any, path: list[object]) -> Any:
    """`value` as data for JSON. The `path` has the objects that it lies inside."""
    if value is None or isinstance(value, str | bool | float):
        return value
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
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
    if isinstance(value, types.MemberDescriptorType | types.GetSetDescriptorType):
        return [value.__name__]
    # The parts that pickle would take. It would keep only the name of a function among them.
    reducer = copyreg.dispatch_table.get(type(value), lambda value: value.__reduce_ex__(4))
    parts = reducer(value)
    if isinstance(parts, str):
        return [getattr(value, "__module__", None), parts]
    return [list(part) if isinstance(part, Iterator) else part for part in parts]


def _defined(value: Any) -> list[Any]:
    """The parts of a module, class or function of the user's."""
    if not inspect.isfunction(value):
        own = {name: x for name, x in vars(value).items() if name not in _BOOKKEEPING}
        return [own, getattr(value, "__bases__", ())]
    used = list(_used(value.__code__, value.__globals__))
    cells = [cell.cell_contents for cell in value.__closure__ or ()]
    return [value.__code__, value.__defaults__, value.__kwdefaults__, vars(value), cells, used]


def _named(value: Any) -> list[Any]:
    """The parts of something in a library, where a function may enclose the user's values."""
    cells = [cell.cell_contents for cell in getattr(value, "__closure__", None) or ()]
    return [
        getattr(value, "__module__", ""),
        getattr(value, "__qualname__", value.__name__),
        *cells,
    ]


def _used(code: types.CodeType, scope: dict[str, Any]) -> Iterator[Any]:
    """The global values that the code reads, and the modules that it imports."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for i, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield scope.get(step.argval)
        elif step.opname == "IMPORT_NAME":
            level, names = steps[i - 2].argval, steps[i - 1].argval
            with suppress(Exception):
                yield importlib.__import__(step.argval, scope, None, names or (), level)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _used(constant, scope)
