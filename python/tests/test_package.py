"""The package as Python's own tools see it."""

import subprocess
import sys

import plimpton


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


def test_dir_gives_the_public_names_and_spark():
    printed = python("-c", "import plimpton; print(*dir(plimpton))").stdout
    names = {name for name in printed.split() if not name.startswith("_")}
    assert names == {*plimpton.__all__, "spark"}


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
