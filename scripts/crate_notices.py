"""Prints the licence notices of the crates that are linked into the extension."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
TARGETS = [
    f"{processor}-{system}"
    for processor in ("x86_64", "aarch64")
    for system in ("unknown-linux-gnu", "apple-darwin")
]
HEADING = """\
The Rust crates in ecrec's extension module, with their licence notices. A crate that offers a
choice of licences is used under the MIT licence. `make notices` writes this file.
"""


def linked_crates() -> list[dict[str, Any]]:
    """What ecrec depends on, leaving out what only runs during a build or a test."""
    command = ["cargo", "metadata", "--locked", "--all-features", "--format-version=1"]
    command += [f"--filter-platform={target}" for target in TARGETS]
    metadata = json.loads(subprocess.check_output(command, cwd=ROOT))
    crates = {crate["id"]: crate for crate in metadata["packages"]}
    needs = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    linked, pending = set(), [metadata["resolve"]["root"]]
    while pending:
        for need in needs[pending.pop()]:
            is_ordinary = any(use["kind"] is None for use in need["dep_kinds"])
            is_macro = any("proc-macro" in x["kind"] for x in crates[need["pkg"]]["targets"])
            if is_ordinary and not is_macro and need["pkg"] not in linked:
                linked.add(need["pkg"])
                pending.append(need["pkg"])
    return sorted(map(crates.get, linked), key=lambda crate: (crate["name"], crate["version"]))


def notice(crate: dict[str, Any]) -> str:
    if "GPL" in crate["license"]:
        return "See NOTICE.md, LGPL-3.0.txt and GPL-3.0.txt."
    files = [
        path
        for path in sorted(Path(crate["manifest_path"]).parent.iterdir())
        if path.name.upper().startswith(("LICEN", "COPYING", "COPYRIGHT", "NOTICE"))
        and not ("MIT" in crate["license"] and "APACHE" in path.name.upper())
    ]
    if not files:
        authors = ", ".join(author.partition(" <")[0] for author in crate["authors"])
        if "Apache-2.0" not in crate["license"]:
            sys.exit(f"{crate['name']} has no licence file")
        return f"By {authors}.\nThe crate has no licence file, and is used under LICENSE-APACHE."
    return "\n\n".join(path.read_text(encoding="utf-8").strip() for path in files)


def main() -> None:
    by_notice = defaultdict(list)
    for crate in linked_crates():
        by_notice[notice(crate)].append(f"{crate['name']} {crate['version']} ({crate['license']})")
    sections = [
        "\n".join(["=" * 80, *names, "=" * 80, "", text, ""]) for text, names in by_notice.items()
    ]
    sys.stdout.buffer.write("\n".join([HEADING, *sections]).encode())


if __name__ == "__main__":
    main()
