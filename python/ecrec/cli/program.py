"""The `ecrec` program, which finds its commands in the package `commands`."""

import pkgutil
from importlib import import_module

import click

import ecrec
from ecrec.cli import commands
from ecrec.cli.options import PROBLEM_FILE, VERBOSE


class _Commands(click.Group):
    """Imports a command's module only when the command is wanted."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(ecrec.__version__, prog_name="ecrec")
@PROBLEM_FILE
@VERBOSE
def program() -> None:
    """Number puzzles solved through elliptic curves."""
