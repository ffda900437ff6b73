"""The command line."""

import os
import sys
from collections.abc import Sequence

from ecrec.cli import streams
from ecrec.cli.errors import hide_other_tracebacks, one_line_warnings, report
from ecrec.cli.program import COMPLETION_REQUEST, program

__all__ = ["main"]


def _run(arguments: Sequence[str]) -> int:
    # Not `program.main`, which takes any EOFError for Ctrl-C and hides any broken connection.
    if request := os.environ.get(COMPLETION_REQUEST):
        from ecrec.cli.completion import answer

        return answer(request)
    with one_line_warnings(), program.make_context("ecrec", list(arguments)) as context:
        return int(program.invoke(context) or 0)


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs a command and exits. An error is one line on standard error."""
    streams.escape_what_the_locale_lacks()
    if arguments is None:  # The process is ours.
        arguments = sys.argv[1:]
        hide_other_tracebacks()
    try:
        code = _run(arguments)
        if sys.stdout:
            sys.stdout.flush()
    except SystemExit:
        raise
    except BaseException as error:  # A panic in the core is no `Exception`.
        code = report(error)
    streams.drop_what_cannot_be_written()
    sys.exit(code)
