"""Standard output and error, which may be closed, full or short of characters."""

import codecs
import io
import json
import os
import select
import sys

_ESCAPE = "ecrec.escape"


def _escape(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return json.dumps(error.object[error.start : error.end])[1:-1], error.end


def escape_what_the_locale_lacks() -> None:
    r"""Such characters are printed as \uXXXX, which keeps their meaning in JSON."""
    codecs.register_error(_ESCAPE, _escape)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors=_ESCAPE)


def reader_has_left() -> bool:
    """Whether standard output or error is a pipe whose other end is closed."""
    poll = select.poll()
    for descriptor in (1, 2):
        poll.register(descriptor, select.POLLOUT)
    return any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0))


def drop_what_cannot_be_written() -> None:
    """Python would try again as it exits, print the exception and change the exit code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
