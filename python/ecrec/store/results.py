"""A result from the JSON that a store keeps of it."""

import json
from dataclasses import fields
from typing import Any

from ecrec._core import Task
from ecrec.curve import Curve
from ecrec.exact import Number, exact
from ecrec.options import LOG, Options
from ecrec.point import Point
from ecrec.problem import Problem
from ecrec.result import Result
from ecrec.row import Row

_FIELDS = {field.name for field in fields(Result)}


def restored(text: str, problem: Problem, row: Row, options: Options) -> Result | None:
    """The result, if it is the answer under these options, and its solution passes the check."""
    try:
        result = _result(json.loads(text))
        if result.parameters != row.parameters:
            raise ValueError("it has other parameters")
        if result.status == "solved":
            solution = result.solution or {}
            if fault := problem.fault(row.parameters, solution, positive=options.positive):
                raise ValueError(fault)
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        LOG.warning("a stored row of %s is damaged, and is computed again: %s", problem.name, error)
        return None
    if result.curve and problem._compiled.is_opaque and not _has_curve(problem, result):
        return None
    if result.digits and (result.digits > options.max_digits) != (result.status == "too_large"):
        return None
    result.problem = problem.name
    return result


def _has_curve(problem: Problem, result: Result) -> bool:
    """Whether the problem still gives that curve. A function may read what no fingerprint sees."""
    compiled, task = problem._compiled, Task(threads=1)
    try:
        cubic, _ = compiled.cubic(compiled.known(result.parameters, task), task)
        return cubic is not None and Curve.from_cubic(*cubic) == result.curve
    except Exception:
        return False


def _result(data: dict[str, Any]) -> Result:
    """The inverse of `Result.to_dict`, but for the derived quantities."""
    curve = data["curve"] and Curve(data["curve"])

    def point(coordinates: list[str] | None) -> Point | None:
        if coordinates is None:
            return None
        return curve.point(*coordinates) if coordinates else curve.identity()

    def numbers(texts: dict[str, str]) -> dict[str, Number]:
        return {name: exact(text) for name, text in texts.items()}

    values = {name: value for name, value in data.items() if name in _FIELDS}
    values |= {
        "parameters": numbers(data["parameters"]),
        "solution": data["solution"] and numbers(data["solution"]),
        "derived": {},
        "curve": curve,
        "rank_bounds": data["rank_bounds"] and tuple(data["rank_bounds"]),
        "conductor": data["conductor"] and exact(data["conductor"]),
        "point": point(data["point"]),
        "generators": tuple(map(point, data["generators"])),
        "multiple": data["multiple"] and tuple(data["multiple"]),
        "torsion_point": point(data["torsion_point"]),
        "_digits": None if data["solution"] else data["digits"],
    }
    return Result(**values)
