"""`ecrec completion`."""

import json

import click

from ecrec.cli.completion import SHELLS, completer
from ecrec.cli.options import JSON


@click.command("completion")
@click.argument("shell", type=click.Choice(list(SHELLS)))
@JSON
def command(shell: str, as_json: bool) -> None:
    """Print a script that makes Tab complete ecrec's arguments.

    Put one of these lines in ~/.bashrc, ~/.zshrc or ~/.config/fish/config.fish:

    \b
      eval "$(ecrec completion bash)"
      eval "$(ecrec completion zsh)"
      ecrec completion fish | source
    """
    script = completer(shell).source()
    click.echo(json.dumps({"shell": shell, "script": script}) if as_json else script)
