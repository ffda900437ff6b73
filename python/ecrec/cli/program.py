"""The `ecrec` program, which finds its commands in the package `commands`."""

import pkgutil
from importlib import import_module

import click

import ecrec
from ecrec.cli import commands
from ecrec.cli.options import PROBLEM_FILE, VERBOSE
from ecrec.exact import shortened
from ecrec.names import suggestion

COMPLETION_REQUEST = "_ECREC_COMPLETE"
"""The variable that a shell sets when it runs the program to complete a word."""


class _Commands(click.Group):
    """Imports a command's module only when the command is wanted."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            hint = "a command's options go after it, as in `ecrec list --json`"
            raise click.UsageError(f"there is no option {error.option_name} here; {hint}") from None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, known = args[0], self.list_commands(ctx)
        if name in known or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        if name in ecrec.problems.names():
            hint = f"; did you mean `ecrec solve {name}`?"
        else:
            hint = suggestion(name, known) or "; `ecrec --help` lists them"
        raise click.UsageError(f"there is no command {shortened(name)}{hint}")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(ecrec.__version__, prog_name="ecrec")
@PROBLEM_FILE
@VERBOSE
def program() -> None:
    """Number puzzles solved through elliptic curves.

    \b
      ecrec list
      ecrec solve congruent 157
      ecrec table knight 1..999 --store work.db --out knight.csv
      ecrec solve --help
    """
