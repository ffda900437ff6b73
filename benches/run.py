"""Runs the benchmarks named on the command line, or all of them. Keep the machine idle."""

import importlib
import sys

import ecrec
from peers import UnavailableError

BENCHMARKS = [
    "tables", "kernels", "groups", "heegner", "losses", "reach", "methods", "costs", "resources",
    "sweeps",
]  # fmt: skip


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in BENCHMARKS]:
        sys.exit(f"no benchmark {unknown[0]}; there are {', '.join(BENCHMARKS)}")
    ecrec.table("knight", [10])  # Imports pandas, which is no part of any job.
    for name in names or BENCHMARKS:
        module = importlib.import_module(name)
        print(f"\n{name}: {(module.__doc__ or '').splitlines()[0]}", flush=True)
        try:
            module.main()
        except UnavailableError as why:
            print(f"skipped: {why}")


if __name__ == "__main__":
    main(sys.argv[1:])
