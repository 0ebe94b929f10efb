"""The build backend: maturin's, after adding licence notices, the command and the extension.

maturin packs one product of Cargo, and the wheel needs three. The native module cannot serve as
the extension: it needs Python's symbols, and is bound to the SQLite within it. Cargo makes all
three from one compilation of the crate, which maturin then finds done.
"""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import maturin

import notices

__all__ = ["build_editable", "build_sdist", "build_wheel", "prepare_metadata_for_build_wheel"]

PACKAGE = Path("python/plimpton")
SCRIPTS = Path("python/data/scripts")
NOTICES = Path("THIRD-PARTY-NOTICES.txt")
LIBRARY_ENDINGS = (".so", ".dylib", ".dll")

#: What Cargo builds for the wheel.
PACKAGES = "--package plimpton --package plimpton-python"

INTRODUCTION = """\
Other people's work in plimpton

The native module, the command and the SQLite extension are compiled from the Rust crates listed
below. After the list come their licences and notices, each under the names of the files that hold
it. Those of the crate dejavu include the licence of the font DejaVu Sans Condensed.

They also hold SQLite (https://sqlite.org), whose authors have put it in the public domain, and
parts of Rust's standard library (https://rust-lang.org), which is copyright The Rust Project
Contributors and is licensed under MIT OR Apache-2.0.
"""

#: Rust itself needs glibc 2.17.
OLDEST_GLIBC = 17

# maturin wants this folder even for an sdist.
SCRIPTS.mkdir(parents=True, exist_ok=True)
os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"


def add_notices() -> None:
    """Write the file that pyproject.toml names among the licences. Every hook needs it."""
    if not shutil.which("cargo"):
        raise SystemExit("building plimpton needs Rust 1.92 or later; see https://rustup.rs")
    if Path("PKG-INFO").exists():
        # An sdist leaves out web/. This takes its crates off Cargo.lock, and changes no other.
        subprocess.run(["cargo", "update", "--workspace", "--quiet"], check=True)
    NOTICES.write_text(notices.gather(INTRODUCTION, PACKAGES), encoding="utf-8")


def add_products() -> list[Path]:
    """Compile everything, and put the command and the extension where maturin looks.

    Gives all three binaries.
    """
    # Left to itself, maturin would describe Python anew, and so have everything compiled again.
    os.environ["PYO3_BUILD_EXTENSION_MODULE"] = "1"
    if os.name == "posix":
        os.environ.setdefault("PYO3_CONFIG_FILE", os.path.abspath("python/pyo3-config.txt"))
    command = f"cargo build --release --locked {PACKAGES} --message-format json-render-diagnostics"
    report = subprocess.run(command.split(), stdout=subprocess.PIPE, check=True).stdout
    binaries = []
    for message in map(json.loads, report.splitlines()):
        if message["reason"] != "compiler-artifact":
            continue
        libraries = [Path(name) for name in message["filenames"] if name.endswith(LIBRARY_ENDINGS)]
        if message["executable"] and message["target"]["name"] == "plimpton":
            binaries.append(Path(shutil.copy(message["executable"], SCRIPTS)))
        elif message["target"]["name"] == "plimpton":
            binaries += [Path(shutil.copy(library, PACKAGE)) for library in libraries]
        elif message["target"]["name"] == "_native":
            binaries += libraries
    return binaries


def manylinux_tag(binaries: Iterable[Path]) -> str | None:
    """The tag for the oldest glibc that runs all the binaries, or None if they do not use glibc.

    maturin would judge by the native module alone, and the command may need a later one.
    """
    texts = (binary.read_bytes() for binary in binaries)
    versions = [int(minor) for text in texts for minor in re.findall(rb"\0GLIBC_2\.(\d+)", text)]
    return f"manylinux_2_{max(OLDEST_GLIBC, *versions)}" if versions else None


def with_tag(settings: Mapping[str, Any] | None, tag: str | None) -> Mapping[str, Any] | None:
    """The settings with this tag for the wheel, unless the builder has chosen one."""
    arguments = maturin.get_maturin_pep517_args(settings)
    if tag is None or any(
        word.startswith(("--compatibility", "--manylinux")) for word in arguments
    ):
        return settings
    # The tag is true, and a glibc that maturin has not heard of must not stop an install.
    arguments = [*arguments, "--compatibility", tag, "--auditwheel", "skip"]
    return {**(settings or {}), "maturin.build-args": arguments}


def build_sdist(sdist_directory: str, config_settings: Mapping[str, Any] | None = None) -> str:
    """Build the sdist, as PEP 517 says."""
    add_notices()
    return maturin.build_sdist(sdist_directory, config_settings)


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Mapping[str, Any] | None = None
) -> str:
    """Write the wheel's metadata, as PEP 517 says."""
    add_notices()
    return maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings)


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    """Build the wheel, as PEP 517 says."""
    add_notices()
    settings = with_tag(config_settings, manylinux_tag(add_products()))
    return maturin.build_wheel(wheel_directory, settings, metadata_directory)


def build_editable(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    """Build the wheel of `pip install -e`, as PEP 660 says."""
    add_notices()
    add_products()
    return maturin.build_editable(wheel_directory, config_settings, metadata_directory)
