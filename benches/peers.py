"""The peers, the clocks and the line that every benchmark prints."""

import csv
import os
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

ROOT = Path(__file__).resolve().parent.parent


class UnavailableError(Exception):
    """A peer or a table of curves is missing, so the benchmark is skipped."""


def program(name: str) -> str:
    """The path of a peer: from the variable of that name in capitals, `.peers`, or the PATH."""
    path = os.environ.get(name.upper()) or shutil.which(name, path=ROOT / ".peers" / "bin")
    if path := path or shutil.which(name):
        return path
    raise UnavailableError(f"{name} not found; run `make peers`, or set {name.upper()}")


def reference_table(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in the folder `$ECREC_REFERENCE/data`."""
    path = Path(os.environ.get("ECREC_REFERENCE", ROOT.parent / "shared")) / "data" / name
    if not path.exists():
        raise UnavailableError(f"no data/{name} in $ECREC_REFERENCE")
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def gp(job: str, setup: str = "") -> tuple[float, str]:
    """The CPU seconds that PARI takes for `job` on one thread, and the value of its last part."""
    script = f"{setup}\nstart = getabstime(); answer = iferr({job}, error, error);\n"
    script += "print(getabstime() - start); print(answer)\n"
    command = [program("gp"), "-q", "-f", "-D", "nbthreads=1", "-s", "1G"]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    *_, milliseconds, answer = done.stdout.strip().splitlines()
    if answer.startswith("error(") or done.stderr.strip():
        raise RuntimeError(f"PARI failed: {answer} {done.stderr}")
    return int(milliseconds) / 1000, answer


def child_seconds() -> float:
    """The CPU time of all the child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux that figure starts from the peak of the parent.
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    return int(status.partition("VmHWM:")[2].split()[0]) / 2**10


def timed(
    job: Callable[[], T], repeats: int = 1, clock: Callable[[], float] = time.process_time
) -> tuple[float, T]:
    """The mean time of `repeats` runs, by default CPU time over all threads, and the value."""
    start = clock()
    values = [job() for _ in range(repeats)]
    return (clock() - start) / repeats, values[0]


def agree(job: str, ours: object, theirs: object) -> None:
    """A ratio means nothing unless both programs got the same answer."""
    if str(ours) != str(theirs):
        raise AssertionError(f"{job}: ecrec gives {ours}, and the peer {theirs}")


def report(job: str, ours: float, peer: str, theirs: float, note: str = "") -> None:
    line = f"{job:<44} {ours:9.3f} s   {peer:<24} {theirs:9.3f} s   {theirs / ours:8.2f}x"
    print(f"{line}   {note}".rstrip(), flush=True)
