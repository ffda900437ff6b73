"""The command line."""

import sys
from collections.abc import Sequence

import click

from ecrec.cli.program import program

__all__ = ["main"]

_INTERRUPTED = 130


def _run(arguments: Sequence[str] | None) -> int:
    try:
        return int(program.main(arguments, "ecrec", standalone_mode=False) or 0)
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
