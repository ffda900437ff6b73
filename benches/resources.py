"""The gain from a second core, the memory of long jobs, and how soon they stop."""

import signal
import subprocess
import sys
import time
from functools import partial

import ecrec
from peers import ROOT, timed

LONG_JOBS = {
    "an L-value at conductor 1e14": "ecrec.Curve([0, 0, 1, -11700, 5]).l_value()",
    "20 s of lattice search towards height 2766": (
        "ecrec.solve('altitude_base', 947, method='descent', timeout=20)"
    ),
}
INTERRUPTED = "ecrec solve altitude_base 947 --no-records --method"


def second_core(name: str, values: range, search: bool) -> None:
    job = partial(ecrec.table, name, values, search=search, records=False)
    one, two = (timed(partial(job, threads=n), 5, time.perf_counter)[0] for n in (1, 2))
    print(
        f"table {name} {values[0]}..{values[-1]}, search={search}: {one:.3f} s on one thread, "
        f"{two:.3f} s on two, a gain of {one / two:.2f}x",
        flush=True,
    )


def memory(title: str, job: str) -> None:
    code = f"import ecrec, peers, time; {job}; print(time.process_time(), peers.peak_megabytes())"
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=ROOT / "benches",
        capture_output=True,
        text=True,
        check=True,
    )
    seconds, megabytes = map(float, done.stdout.split())
    print(f"{title}: {seconds:.1f} CPU s, peak {megabytes:.0f} MB", flush=True)


def ctrl_c(method: str) -> None:
    with subprocess.Popen(
        [sys.executable, "-m", *INTERRUPTED.split(), method],
        stderr=subprocess.DEVNULL,
        # A job in the background of a shell inherits that the signal is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        time.sleep(3)
        process.send_signal(signal.SIGINT)
        seconds, _ = timed(process.wait, clock=time.perf_counter)
    print(f"Ctrl-C under the method {method}: the program ends after {seconds:.2f} s", flush=True)


def main() -> None:
    second_core("knight", range(1, 1000), search=False)
    second_core("altitude_base", range(1, 1000), search=False)
    second_core("knight", range(1, 1000), search=True)
    for title, job in LONG_JOBS.items():
        memory(title, job)
    for method in ("descent", "heegner", "silverman"):
        ctrl_c(method)
