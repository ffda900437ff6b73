"""The problem and the values that a command line names."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import ecrec
from ecrec import problem_file, ranges
from ecrec.exact import shortened
from ecrec.names import suggestion
from ecrec.problem import Problem

# Lets "-4" and "-50..50" through as arguments; `split` refuses mistyped options.
NEGATIVE_NUMBERS = {"ignore_unknown_options": True}
_DECLARED = "ecrec.problems"


@contextmanager
def reading_arguments() -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        raise click.UsageError(str(error)) from error


def declare_problems(
    context: click.Context, parameter: click.Parameter, paths: Sequence[Path]
) -> None:
    if context.resilient_parsing:  # Pressing Tab must not run a file.
        return
    for path in paths:
        context.meta.setdefault(_DECLARED, {}).update(problem_file.load(path))


def declared_problems() -> dict[str, Problem]:
    """The problems from --problem-file, which hide those of the same names in the catalogue."""
    return dict(click.get_current_context().meta.get(_DECLARED, {}))


def named_problem(name: str) -> Problem:
    declared = declared_problems()
    if declared and name not in (known := [*declared, *ecrec.problems.names()]):
        hint = suggestion(name, known) or f"; the file declares {', '.join(declared)}"
        raise ValueError(f"there is no problem named {name!r}{hint}")
    return ecrec.problems.get(declared.get(name, name))


def refuse_options(arguments: Sequence[str]) -> None:
    for argument in arguments:
        if re.match(r"-[^0-9.]", argument):
            context = click.get_current_context()
            options = context.command.get_params(context)
            known = [x for option in options for x in option.opts + option.secondary_opts]
            hint = suggestion(argument.partition("=")[0], known)
            raise click.UsageError(f"there is no option {shortened(argument)}{hint}")


def split(name: str, arguments: Sequence[str]) -> tuple[Problem, list[str], dict[str, str]]:
    """The problem, its values by position, and those written as NAME=VALUE."""
    refuse_options([name, *arguments])
    pairs = [argument.split("=", 1) for argument in arguments if "=" in argument]
    named = dict(pairs)
    if len(named) < len(pairs):
        raise click.UsageError("a parameter is given twice")
    return named_problem(name), [text for text in arguments if "=" not in text], named


def rows_asked(name: str, values: Sequence[str], source: Path | None = None) -> tuple[Problem, Any]:
    """The problem, and either every choice of one value for each parameter or a file of rows."""
    from ecrec.inputs import is_file_name

    files = [Path(text) for text in values if not text.startswith("-") and is_file_name(text)]
    files += [source] if source else []
    if files:
        if len(values) + bool(source) > 1:
            raise ValueError(f"give the file {files[0]} alone, without other values or files")
        return named_problem(name), files[0]
    problem, positional, named = split(name, values)
    if len(problem.parameters) == 1 and positional:
        positional = [", ".join(positional)]
    return problem, ranges.grid(problem._by_name(positional, named))
