"""Click's shell completion, extended to words such as --method=descent."""

import click
from click import shell_completion
from click.shell_completion import CompletionItem, ShellComplete

from ecrec.cli.program import COMPLETION_REQUEST, program


class _Bash(shell_completion.BashComplete):
    """Bash makes three words of --method=descent, and replaces only the last."""

    def get_completion_args(self) -> tuple[list[str], str]:
        words, incomplete = super().get_completion_args()
        return [word for word in words if word != "="], incomplete.removeprefix("=")


class _WholeWord(ShellComplete):
    """Other shells replace the whole of --method=descent."""

    def get_completions(self, args: list[str], incomplete: str) -> list[CompletionItem]:
        items = super().get_completions(args, incomplete)
        option, equals, _ = incomplete.partition("=")
        for item in items:
            if equals and option.startswith("--"):
                item.value = f"{option}={item.value}"
        return items


class _Zsh(_WholeWord, shell_completion.ZshComplete):
    pass


class _Fish(_WholeWord, shell_completion.FishComplete):
    pass


SHELLS: dict[str, type[ShellComplete]] = {"bash": _Bash, "zsh": _Zsh, "fish": _Fish}


def completer(shell: str) -> ShellComplete:
    return SHELLS[shell](program, {}, "ecrec", COMPLETION_REQUEST)


def answer(request: str) -> int:
    """Serves a request in click's form: bash_complete from a script, or bash_source for one."""
    shell, _, action = request.partition("_")
    if shell not in SHELLS or action not in ("complete", "source"):
        raise click.UsageError(f"{COMPLETION_REQUEST} cannot be {request!r}")
    click.echo(completer(shell).source() if action == "source" else completer(shell).complete())
    return 0
