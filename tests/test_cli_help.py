"""The help and docs/cli.md describe the commands and options that there are."""

import re
from pathlib import Path

import click
import pytest

from ecrec.cli.program import program

CONTEXT = click.Context(program)
COMMANDS = {name: program.get_command(CONTEXT, name) for name in program.list_commands(CONTEXT)}
PAGE = (Path(__file__).resolve().parents[1] / "docs" / "cli.md").read_text(encoding="utf-8")
OPENING = PAGE.partition("\n## Commands")[0]
SECTIONS = dict(re.findall(r"^### `ecrec (\w+)(.*?)(?=^#|\Z)", PAGE, re.MULTILINE | re.DOTALL))


def options(command):
    return [parameter for parameter in command.params if isinstance(parameter, click.Option)]


def spellings(*options):
    return {word for option in options for word in option.opts + option.secondary_opts}


def mentioned(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_json_and_help_with_examples(cli, name):
    known = spellings(*options(COMMANDS[name]))
    code, out, _ = cli(f"{name} -h")
    examples = re.findall(rf"^    .*ecrec {name}\b(.*)", out, re.MULTILINE)
    assert (code, "--json" in known, bool(examples)) == (0, True, True)
    assert mentioned(" ".join(examples)) <= known
    assert all(option.help for option in options(COMMANDS[name]))


def test_the_program_s_help_lists_the_commands(cli):
    code, out, _ = cli("--help")
    assert (code, re.findall(r"^  (\w+)", out.partition("Commands:")[2], re.M)) == (0, [*COMMANDS])
    assert cli("") == (2, "", out)


def test_the_page_has_a_section_for_each_command():
    assert set(SECTIONS) == set(COMMANDS)
    assert spellings(*options(program)) <= mentioned(OPENING)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_section_has_the_command_s_options_and_no_others(name):
    here = mentioned(SECTIONS[name]) | {"--json"}
    assert here <= spellings(*options(COMMANDS[name]))
    for option in options(COMMANDS[name]):
        assert spellings(option) & here, f"docs/cli.md lacks `ecrec {name} {option.opts[0]}`"
        assert spellings(option) <= here | mentioned(OPENING)
