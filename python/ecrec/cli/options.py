"""The options that several commands share, as decorators."""

import logging
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

import ecrec
from ecrec.cli.arguments import declare_problems, reading_arguments
from ecrec.options import LOG, MAX_DIGITS, MAX_THREADS, METHODS, method_name

_Command = TypeVar("_Command", bound=Callable[..., Any])


class IfGiven(click.Option):
    """An option that is passed on only when it is given, so that the library's default holds."""

    def handle_parse_result(
        self, ctx: click.Context, opts: Mapping[str, Any], args: list[str]
    ) -> tuple[Any, list[str]]:
        result = super().handle_parse_result(ctx, opts, args)
        if self.name and self.name not in opts:
            ctx.params.pop(self.name, None)
        return result


def _log_verbosely(context: click.Context, parameter: click.Parameter, verbose: bool) -> None:
    if verbose:
        logging.basicConfig(format="%(relativeCreated)8.0f ms  %(message)s")
        LOG.setLevel(logging.INFO)


def _method(context: click.Context, parameter: click.Parameter, name: str) -> str:
    with reading_arguments():
        return method_name(name)


def completing(
    choices: Callable[[], Iterable[str]],
) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """A value for `shell_complete`. The choices are listed only when Tab is pressed."""
    return lambda context, parameter, start: [x for x in choices() if x.startswith(start)]


def together(*options: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


PROBLEM = click.argument("name", metavar="PROBLEM", shell_complete=completing(ecrec.problems.names))
JSON = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON; exact numbers are strings."
)
VERBOSE = click.option(
    "-v", "--verbose", is_flag=True, expose_value=False, callback=_log_verbosely,
    help="Log each step to standard error.",
)  # fmt: skip
TIMEOUT = click.option(
    "--timeout", type=click.FloatRange(min=0), default=60.0, show_default=True,
    metavar="SECONDS", help="Time for each curve; inf for no limit.",
)  # fmt: skip
PROBLEM_FILE = click.option(
    "--problem-file", type=click.Path(exists=True, dir_okay=False, path_type=Path), multiple=True,
    expose_value=False, callback=declare_problems,
    help="Run this Python file, and use its problems.",
)  # fmt: skip
EFFORT = together(
    TIMEOUT,
    click.option(
        "--method", default="auto", show_default=True, callback=_method,
        metavar="NAME", shell_complete=completing(lambda: METHODS),
        help=f"How to find points: {', '.join(METHODS)}.",
    ),
    click.option(
        "--threads", type=click.IntRange(1, MAX_THREADS),
        help="The number of threads.  [default: all cores]",
    ),
    JSON,
    VERBOSE,
)  # fmt: skip
VALUES_AND_OPTIONS = together(
    click.argument("values", nargs=-1),
    click.option("--positive", is_flag=True, help="Find the least all-positive solution."),
    click.option(
        "--max-digits", type=click.IntRange(1, MAX_DIGITS), default=10**7, show_default=True,
        help="Do not compute a longer solution.",
    ),
    click.option("--records/--no-records", default=True, help="Whether to use points on record."),
    PROBLEM_FILE,
    EFFORT,
)  # fmt: skip
QUESTION = together(PROBLEM, VALUES_AND_OPTIONS)
CAMPAIGN = together(
    click.option(
        "--store", cls=IfGiven, type=click.Path(dir_okay=False, path_type=Path),
        help="Keep the work in this SQLite file, and go on from what it holds.",
    ),
    click.option(
        "--scheduler", "client", cls=IfGiven, metavar="ADDRESS",
        help="Spread the work over the Dask cluster with this scheduler.",
    ),
    click.option(
        "--progress/--no-progress", cls=IfGiven, default=None,
        help="Show progress on standard error.  [default: in a terminal]",
    ),
)  # fmt: skip
