"""Completion in real shells; each is skipped where it is not installed."""

import os
import pty
import shlex
import shutil
import subprocess
import sys

import pytest

COMPLETED = {
    "ecrec sol": "ecrec solve",
    "ecrec solve two_": "ecrec solve two_cubes",
    "ecrec show kni": "ecrec show knight",
    "ecrec verify a.csv --problem kni": "ecrec verify a.csv --problem knight",
    "ecrec plot curve fru": "ecrec plot curve fruit",
    "ecrec plot heights min": "ecrec plot heights mine.py",
    "ecrec search chi_n": "ecrec search chi_near_misses",
    "ecrec table knight -5..5 --sche": "ecrec table knight -5..5 --scheduler",
    "ecrec solve knight -4 --method hee": "ecrec solve knight -4 --method heegner",
    "ecrec solve knight 3 --method=des": "ecrec solve knight 3 --method=descent",
    "ecrec solve --problem-file min": "ecrec solve --problem-file mine.py",
    "ecrec solve --problem-file mine.py fru": "ecrec solve --problem-file mine.py fruit",
}
INTERACTIVE = {
    "bash": (["--norc", "-i"], ""),
    "zsh": (["--no-rcs", "-i"], "bindkey -e; autoload -U compinit; compinit -u -D"),
}


@pytest.fixture
def setting(tmp_path):
    """A folder with the program on the path, and a problem file that Tab must not run."""
    program = tmp_path / "bin" / "ecrec"
    program.parent.mkdir()
    program.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m ecrec "$@"\n')
    program.chmod(0o755)
    (tmp_path / "mine.py").write_text("open('ran', 'w').close()")
    own = {"HOME": str(tmp_path), "TERM": "dumb", "PATH": f"{program.parent}:{os.environ['PATH']}"}
    yield {"cwd": tmp_path, "env": os.environ | own, "timeout": 300, "check": True}
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("shell", INTERACTIVE)
def test_tab_completes_the_line(shell, setting):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    if shell == "bash" and subprocess.call([shell, "-c", "((BASH_VERSINFO < 4))"]) == 0:
        pytest.skip("bash is too old")
    options, start = INTERACTIVE[shell]
    # Ctrl-A goes to the start of the line, to record it and not run it.
    keys = [f"{line}\t\x01echo >>lines " for line in COMPLETED]
    typed = [start, f'eval "$(ecrec completion {shell})"', *keys, "exit 0", ""]
    keyboard, terminal = pty.openpty()
    with open(keyboard, "wb", 0) as keyboard, open(terminal, "wb", 0) as terminal:
        keyboard.write("\n".join(typed).encode())
        ends = {"stdin": terminal, "stdout": terminal, "stderr": terminal}
        subprocess.run([shell, *options], start_new_session=True, **ends, **setting)
    assert (setting["cwd"] / "lines").read_text().splitlines() == list(COMPLETED.values())


def test_fish_offers_the_word(setting):
    if not shutil.which("fish"):
        pytest.skip("fish is not installed")
    script = ["ecrec completion fish | source", *(f"complete -C '{line}'" for line in COMPLETED)]
    done = subprocess.run(["fish", "-N", "-c", ";".join(script)], stdout=subprocess.PIPE, **setting)
    offered = [line.partition("\t")[0] for line in done.stdout.decode().splitlines()]
    assert offered == [line.split()[-1] for line in COMPLETED.values()]
