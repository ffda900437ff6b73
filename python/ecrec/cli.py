"""The command line."""

import itertools
import json
import logging
import math
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

import ecrec
from ecrec import export, problem_file
from ecrec._core import LimitError
from ecrec.exact import shortened
from ecrec.inputs import check_rows, parse_values
from ecrec.names import suggestion
from ecrec.options import LOG, MAX_DIGITS, MAX_THREADS, METHODS, method_name
from ecrec.problem import Problem
from ecrec.result import point_data

_Command = TypeVar("_Command", bound=Callable[..., Any])

_EXIT_CODES = {"solved": 0, "no_solution": 3, "open": 4, "too_large": 4}
_INTERRUPTED = 130
# Lets "-4" and "-50..50" through as arguments; `_split` refuses mistyped options.
_NEGATIVE_NUMBERS = {"ignore_unknown_options": True}
_DECLARED = "ecrec.problems"
_SHOWN_COLUMNS = ["status", "proved", "rank", "height", "bsd_height"]


def _log_verbosely(context: click.Context, parameter: click.Parameter, verbose: bool) -> None:
    if verbose:
        logging.basicConfig(format="%(relativeCreated)8.0f ms  %(message)s")
        LOG.setLevel(logging.INFO)


def _declare(context: click.Context, parameter: click.Parameter, paths: Sequence[Path]) -> None:
    for path in paths:
        context.meta.setdefault(_DECLARED, {}).update(problem_file.load(path))


def _method(context: click.Context, parameter: click.Parameter, name: str) -> str:
    with _reading_arguments():
        return method_name(name)


def _declared() -> dict[str, Problem]:
    """The problems from --problem-file, which hide those of the same names in the catalogue."""
    return dict(click.get_current_context().meta.get(_DECLARED, {}))


def _problem(name: str) -> Problem:
    declared = _declared()
    if declared and name not in (known := [*declared, *ecrec.problems.names()]):
        hint = suggestion(name, known) or f"; the file declares {', '.join(declared)}"
        raise ValueError(f"there is no problem named {name!r}{hint}")
    return ecrec.problems.get(declared.get(name, name))


def _options(*options: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


_JSON = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON; exact numbers are strings."
)
_VERBOSE = click.option(
    "-v", "--verbose", is_flag=True, expose_value=False, callback=_log_verbosely,
    help="Log each step to standard error.",
)  # fmt: skip
_TIMEOUT = click.option(
    "--timeout", type=click.FloatRange(min=0), default=60.0, show_default=True,
    metavar="SECONDS", help="Time for each curve; inf for no limit.",
)  # fmt: skip
_PROBLEM_FILE = click.option(
    "--problem-file", type=click.Path(exists=True, dir_okay=False, path_type=Path), multiple=True,
    expose_value=False, callback=_declare, help="Run this Python file, and use its problems.",
)  # fmt: skip
_EFFORT = _options(
    _TIMEOUT,
    click.option(
        "--method", default="auto", show_default=True, callback=_method,
        help=", ".join(METHODS) + ".",
    ),
    click.option("--threads", type=click.IntRange(1, MAX_THREADS), help="[default: all cores]"),
    _JSON,
    _VERBOSE,
)  # fmt: skip
_QUESTION = _options(
    click.argument("name", metavar="PROBLEM"),
    click.argument("values", nargs=-1),
    click.option("--positive", is_flag=True, help="Find the least all-positive solution."),
    click.option(
        "--max-digits", type=click.IntRange(1, MAX_DIGITS), default=10**7, show_default=True,
        help="Do not compute a longer solution.",
    ),
    click.option("--records/--no-records", default=True, help="Whether to use points on record."),
    _PROBLEM_FILE,
    _EFFORT,
)  # fmt: skip


@contextmanager
def _reading_arguments() -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        raise click.UsageError(str(error)) from error


def _refuse_options(arguments: Sequence[str]) -> None:
    for argument in arguments:
        if re.match(r"-[^0-9.]", argument):
            known = [
                x for option in click.get_current_context().command.params for x in option.opts
            ]
            hint = suggestion(argument.partition("=")[0], known)
            raise click.UsageError(f"there is no option {shortened(argument)}{hint}")


def _split(name: str, arguments: Sequence[str]) -> tuple[Problem, list[str], dict[str, str]]:
    """The problem, its values by position, and those written as NAME=VALUE."""
    _refuse_options([name, *arguments])
    pairs = [argument.split("=", 1) for argument in arguments if "=" in argument]
    named = dict(pairs)
    if len(named) < len(pairs):
        raise click.UsageError("a parameter is given twice")
    return _problem(name), [text for text in arguments if "=" not in text], named


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(ecrec.__version__, prog_name="ecrec")
@_PROBLEM_FILE
@_VERBOSE
def commands() -> None:
    """Number puzzles solved through elliptic curves."""


@commands.command("list")
@_PROBLEM_FILE
@_JSON
def list_problems(as_json: bool) -> None:
    """List the problems."""
    problems = [_problem(name) for name in sorted({*ecrec.problems.names(), *_declared()})]
    if as_json:
        click.echo(json.dumps([problem.to_dict() for problem in problems]))
        return
    usages = [" ".join([problem.name, *problem.parameters]) for problem in problems]
    for usage, problem in zip(usages, problems, strict=True):
        click.echo(f"{usage:{max(map(len, usages))}}  {problem.title}")


@commands.command()
@click.argument("name", metavar="PROBLEM")
@click.option("--latex", is_flag=True, help="Print the formulas in LaTeX.")
@_PROBLEM_FILE
@_JSON
def show(name: str, latex: bool, as_json: bool) -> None:
    """Show a problem's equations, curve and map."""
    with _reading_arguments():
        problem = _problem(name)
    click.echo(json.dumps(problem.to_dict()) if as_json else problem.latex() if latex else problem)


@commands.command(context_settings=_NEGATIVE_NUMBERS)
@_QUESTION
def solve(name: str, values: Sequence[str], as_json: bool, **options: Any) -> int:
    """Find a solution, or show that there is none.

    \b
      ecrec solve congruent 157
      ecrec solve fruit 4 --positive --json
      ecrec solve knight N=-4

    Exits with 0 if solved, 3 if there is no solution, and 4 if it is open or too large.
    """
    with _reading_arguments():
        problem, positional, named = _split(name, values)
        parameters = problem.bind(*positional, **named)
    result = ecrec.solve(problem, *parameters.values(), **options)
    click.echo(result.to_json() if as_json else result)
    return _EXIT_CODES[result.status]


def _grid(problem: Problem, positional: list[str], named: dict[str, str]) -> list[tuple[Any, ...]]:
    """Every choice of one value for each parameter."""
    if len(problem.parameters) == 1 and positional:
        positional = [",".join(positional)]
    texts = problem._by_name(positional, named)
    axes = [parse_values(str(text), name) for name, text in texts.items()]
    check_rows(math.prod(map(len, axes)))
    return list(itertools.product(*axes))


@commands.command(context_settings=_NEGATIVE_NUMBERS)
@_QUESTION
@click.option("--budget", type=click.FloatRange(min=0), metavar="SECONDS", help="Time in all.")
@click.option("--search/--no-search", default=True, help="Without it: ranks and heights only.")
@click.option("--out", type=click.Path(path_type=Path), help="Write a .csv or .json file.")
def table(
    name: str, values: Sequence[str], as_json: bool, out: Path | None, **options: Any
) -> None:
    """Solve a problem over ranges of its parameters.

    \b
      ecrec table knight 1..999 --out knight.csv
      ecrec table knight -50..50 --no-search
      ecrec table fruit 2..20:2,3/2 --positive

    With several parameters, give a range for each: every combination is a row.
    """
    with _reading_arguments():
        problem, positional, named = _split(name, values)
        rows = _grid(problem, positional, named)
        if out:
            export.check_destination(out)
    frame = ecrec.table(problem, rows, **options)
    if out:
        export.write(frame, out)
    if as_json:
        click.echo(export.to_json(frame), nl=False)
    elif not out:
        columns = [*problem.parameters, *_SHOWN_COLUMNS, *problem.unknowns]
        click.echo(export.to_text(frame[columns]), nl=False)
    counts = frame["status"].value_counts(sort=False).items()
    summary = ", ".join(f"{count} {status}" for status, count in sorted(counts))
    click.echo(f"{len(frame)} rows: {summary}" + (f"; written to {out}" if out else ""), err=True)


@commands.command(context_settings=_NEGATIVE_NUMBERS)
@click.argument("name", metavar="PROBLEM")
@click.argument("fixed", nargs=-1, metavar="[NAME=VALUE]...")
@click.option(
    "--search/--no-search",
    default=None,
    help="[default: if none is known, in up to two parameters]",
)
@click.option("--degree", type=int, default=2, show_default=True, help="Of each parameter, in k.")
@click.option("--bound", type=int, help="On their coefficients.  [default: 8 for one quadratic]")
@click.option("--u-degree", type=int, default=2, show_default=True, help="Of u, in k.")
@click.option("--u-bound", type=int, default=1000, show_default=True, help="On its coefficients.")
@click.option("--multiples", type=int, default=1, help="Add multiples of each point, up to this.")
@_PROBLEM_FILE
@_TIMEOUT
@_JSON
def families(name: str, fixed: Sequence[str], as_json: bool, **options: Any) -> None:
    """Show parametric solutions, or search for more.

    \b
      ecrec families knight --search
      ecrec families lucas_pair --multiples 2
      ecrec families concordant M=1
    """
    with _reading_arguments():
        problem, positional, named = _split(name, fixed)
        if positional:
            raise ValueError("fix a parameter by name, as in M=1")
        options.update(named)
        found = ecrec.families(problem, **options)
    if as_json:
        click.echo(json.dumps([family.to_dict() for family in found]))
    else:
        click.echo("\n\n".join(map(str, found)) or "No family is known; see --help for the search.")


_CRITERIA: dict[str, Callable[..., ecrec.Criterion]] = {
    "congruent": ecrec.tunnell,
    "two_cubes": ecrec.sylvester,
}


@commands.command(context_settings=_NEGATIVE_NUMBERS)
@click.argument("name", type=click.Choice(list(_CRITERIA)))
@click.argument("value", metavar="N")
@_TIMEOUT
@_JSON
def criterion(name: str, value: str, timeout: float, as_json: bool) -> None:
    """Apply Tunnell's criterion, or Sylvester's for two cubes.

    \b
      ecrec criterion congruent 157
      ecrec criterion two_cubes 31
    """
    with _reading_arguments():
        found = _CRITERIA[name](value.removeprefix("N="), timeout=timeout)
    click.echo(json.dumps(found.to_dict()) if as_json else found)


def _list_searches(context: click.Context, parameter: click.Parameter, wanted: bool) -> None:
    if wanted:
        for name in ecrec.searches.names():
            click.echo(f"{name:25}{ecrec.searches.describe(name)}")
        context.exit()


@commands.command(context_settings=_NEGATIVE_NUMBERS)
@_QUESTION
@click.option("--square", multiple=True, metavar="FORMULA", help="This must be a square.")
@click.option("--any-square", multiple=True, metavar="FORMULA", help="One of these must be.")
@click.option("--zero", multiple=True, metavar="FORMULA", help="This must be 0.")
@click.option("--bound", type=click.IntRange(min=0), help="The largest multiple of a generator.")
@click.option("--size", type=click.IntRange(min=3), help="In a ready-made search: m + n for m/n.")
@click.option("--budget", type=click.FloatRange(min=0), metavar="SECONDS", help="Time in all.")
@click.option("--out", type=click.Path(path_type=Path), help="Write a .csv or .json file.")
@click.option(
    "--list", is_flag=True, is_eager=True, expose_value=False, callback=_list_searches,
    help="List the ready-made searches.",
)  # fmt: skip
def search(
    name: str, values: Sequence[str], as_json: bool, out: Path | None, **options: Any
) -> None:
    """List the solutions that meet further conditions, or run a search of the survey.

    \b
      ecrec search euler_brick 2..50 --bound 5 --square "L^2 + B^2 + H^2"
      ecrec search magic_squares --size 20

    Values at which a hit may have been missed are listed on standard error.
    """
    given = {key: x for key, x in options.items() if x not in (None, ())}
    with _reading_arguments():
        find = _chosen_search(name, values, given)
        if out:
            export.check_destination(out)
    hits = find()
    if out:
        export.write(hits, out)
    if as_json:
        click.echo(export.to_json(hits), nl=False)
    elif len(hits) and not out:
        click.echo(export.to_text(hits.drop(columns="point")), nl=False)
    for gap in hits.attrs["incomplete"]:
        where = ", ".join(f"{key} = {x}" for key, x in gap.items() if key != "reason")
        click.echo(f"incomplete at {where}: {gap['reason']}", err=True)
    summary = "{} hits from {points:,} points at {values:,} values".format(len(hits), **hits.attrs)
    click.echo(summary + (f"; written to {out}" if out else ""), err=True)


def _chosen_search(name: str, values: Sequence[str], options: dict[str, Any]) -> Callable[[], Any]:
    """A name that both a problem and a ready-made search have is the problem if values follow."""
    is_problem = name in _declared() or (values and name in ecrec.problems.names())
    if not is_problem and name in ecrec.searches.names():
        _refuse_options(values)
        if options.pop("positive") or values or {"square", "any_square", "zero"} & set(options):
            raise ValueError(f"{name} has its own values and conditions; give --size and --bound")
        return partial(ecrec.searches.run, name, **options)
    if not values and name not in _declared() and name not in ecrec.problems.names():
        _refuse_options([name])
        ecrec.searches.describe(name)
    if "size" in options:
        raise ValueError("--size is only for the searches that `ecrec search --list` shows")
    problem, positional, named = _split(name, values)
    return partial(ecrec.search, problem, _grid(problem, positional, named), **options)


def _curve_facts(curve: ecrec.Curve, **options: Any) -> dict[str, Any]:
    """What can be found in the time. Nothing that needs factoring is asked for beyond it."""
    group = curve.mordell_weil(**options)
    facts: dict[str, Any] = {
        "curve": str(curve),
        "ainvs": [str(a) for a in curve.ainvs],
        "discriminant": str(curve.discriminant),
        "j_invariant": str(curve.j_invariant),
        "torsion": len(curve.torsion_points()),
        "torsion_structure": list(curve.torsion_structure()),
        "torsion_points": [point_data(point) for point in curve.torsion_points()[1:]],
    }
    with suppress(TimeoutError, LimitError):
        curve.local_data(timeout=max(options["timeout"] - group.seconds, 0.3))
        facts |= {
            "minimal_model": [str(a) for a in curve.minimal_model().ainvs],
            "conductor": str(curve.conductor),
            "root_number": curve.root_number,
            "tamagawa_product": curve.tamagawa_product,
            "period": curve.period(),
        }
    return facts | group.to_dict()


@commands.command(context_settings=_NEGATIVE_NUMBERS)
@click.argument("coefficients", nargs=-1, required=True)
@click.option("--sha", is_flag=True, help="Find the order of Sha even at a large conductor.")
@_EFFORT
def curve(coefficients: Sequence[str], as_json: bool, **options: Any) -> None:
    """Describe a curve and its Mordell-Weil group.

    \b
      ecrec curve "[0,0,1,-7,6]"
      ecrec curve -25 0
    """
    _refuse_options(coefficients)
    with _reading_arguments():
        model = ecrec.Curve(re.findall(r"[^\s,()\[\]]+", " ".join(coefficients)))
    facts = _curve_facts(model, **options)
    if as_json:
        click.echo(json.dumps(facts))
        return
    for key, value in facts.items():
        if value is not None:
            text = str(value).replace("'", "") if isinstance(value, list) else value
            click.echo(f"{key.replace('_', ' '):19}{text}")


def _run(arguments: Sequence[str] | None) -> int:
    try:
        return int(commands.main(arguments, "ecrec", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return error.exit_code
    except click.ClickException as error:
        message, code = error.format_message(), error.exit_code
    except (click.Abort, KeyboardInterrupt):
        message, code = "interrupted", _INTERRUPTED
    except (ValueError, RuntimeError, OSError, MemoryError) as error:
        message, code = str(error) or type(error).__name__, 1
    click.echo(f"ecrec: {' '.join(message.split())}", err=True)
    return code


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs a command and exits. An error is one line on standard error."""
    sys.exit(_run(arguments))
