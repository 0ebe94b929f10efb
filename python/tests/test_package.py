"""The package as Python's own tools see it."""

import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import plimpton


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


def test_dir_gives_the_public_names_and_spark():
    printed = python("-c", "import plimpton; print(*dir(plimpton))").stdout
    names = {name for name in printed.split() if not name.startswith("_")}
    assert names == {*plimpton.__all__, "spark"}


def test_the_version_has_both_its_names():
    assert plimpton.VERSION == plimpton.__version__ == importlib.metadata.version("plimpton")


def test_only_register_needs_spark():
    code = "import sys; sys.modules['pyspark'] = None; import plimpton; help(plimpton)"
    done = python("-c", f"{code}; plimpton.spark.register(None)")
    assert "loadable_path()" in done.stdout
    assert done.stderr.strip().endswith("install plimpton[spark]")


def test_mypy_catches_a_misspelt_name():
    done = python("-m", "mypy", "--strict", "-c", "from plimpton import count, cuont, spark")
    assert 'has no attribute "cuont"' in done.stdout
    assert "Found 1 error" in done.stdout


def test_python_m_runs_the_command():
    done = python("-m", "plimpton", "where", "4961", "6480", "8161", "--format", "csv")
    assert done.returncode == 0
    assert "\n1640,2,3280,40,41," in done.stdout
    refused = python("-m", "plimpton", "--no-such-flag")
    assert refused.returncode == 2
    assert "--no-such-flag" in refused.stderr


def installed_notices():
    package = importlib.metadata.distribution("plimpton")
    assert "THIRD-PARTY-NOTICES.txt" in package.metadata.get_all("License-File")
    return package.read_text("licenses/THIRD-PARTY-NOTICES.txt")


def test_the_notices_list_every_crate_that_the_binaries_name(program):
    """A message of a panic holds the path of its source, and so the crate's name and version."""
    binaries = (program, plimpton.loadable_path(), plimpton._native.__file__)
    source = re.compile(rb"registry/src/[^/]+/([\w-]+?)-(\d+\.\d+\.\d+[^/]*)/src/")
    crates = {crate for path in binaries for crate in source.findall(Path(path).read_bytes())}
    assert {b"pyo3", b"tiny-skia", b"parquet"} <= {name for name, _ in crates}
    notices = installed_notices().encode()
    assert [crate for crate in crates if b"\n%s %s: " % crate not in notices] == []


def test_the_notices_have_the_texts_that_the_licences_ask_for():
    notices = installed_notices()
    for words in (
        "Redistributions in binary form must reproduce",
        "The Apache Software Foundation",
        "Bitstream Vera Fonts Copyright",
        "SQLite",
    ):
        assert words in notices
