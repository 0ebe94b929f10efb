"""The licence notices of other people's code in the wheel or the web page, from the crates' files.

cargo-about does this too, but everyone who builds those would first have to compile it.
"""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

#: The names that crates give to their licences and notices.
NOTICE_FILE = re.compile(r"(UN)?LICEN[CS]E|COPYING|COPYRIGHT|NOTICE", re.IGNORECASE)

RULE = "=" * 100


def gather(introduction: str, selection: str) -> str:
    """The notices of what these flags of `cargo tree` select. A shared text is given once."""
    listing = []
    files_with_text = defaultdict(list)
    for crate in _crates(selection):
        name = f"{crate['name']} {crate['version']}"
        folder = Path(crate["manifest_path"]).parent
        files = _notice_files(folder, crate["license_file"])
        listing.append(f"{name}: {crate['license'] or 'see its files'}")
        if not files:
            listing.append(_credit(crate))
        for file in files:
            text = file.read_text(encoding="utf-8", errors="replace").strip("\n")
            files_with_text[text].append(f"{name}: {file.relative_to(folder).as_posix()}")

    parts = [introduction, "\n".join(listing)]
    for text, names in files_with_text.items():
        parts += ["\n".join([RULE, *names, RULE]), text]
    return "\n\n".join(part.rstrip() for part in parts) + "\n"


def _crates(selection: str) -> list[dict[str, Any]]:
    """Cargo's record of each crate that is not ours, less those only for tests or build scripts."""
    tree = _cargo(f"tree {selection} --edges normal --prefix none --color never")
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(_cargo("metadata --format-version 1"))
    return [
        crate
        for crate in metadata["packages"]
        if (crate["name"], f"v{crate['version']}") in used
        and crate["id"] not in metadata["workspace_members"]
    ]


def _cargo(arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments.split(), "--locked"], encoding="utf-8")


def _notice_files(folder: Path, declared: str | None) -> list[Path]:
    """Subfolders are searched too, as a font or a table of Unicode's has a licence of its own."""
    files = {
        path
        for path in folder.rglob("*")
        if NOTICE_FILE.match(path.name) and path.suffix != ".rs" and path.is_file()
    }
    if declared:
        files.add(folder / declared)
    return sorted(files)


def _credit(crate: dict[str, Any]) -> str:
    """What stands for the notice of a crate that comes with none."""
    if not crate["license"]:
        raise SystemExit(f"the crate {crate['name']} states no licence; use another")
    authors = ", ".join(crate["authors"]) or "its authors"
    return (
        "    It comes with no licence file, so the standard text applies.\n"
        f"    Copyright {authors}. See {crate['repository'] or 'its source'}."
    )
