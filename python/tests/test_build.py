import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import plimpton


def test_a_catalogue_is_built_and_extended_with_no_command_on_the_path(monkeypatch, command):
    monkeypatch.setenv("PATH", "")
    path = plimpton.build(Path("-my triples.db"), to=10, index=["z"])
    plimpton.build(path, to=1e5, index=[])
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("SELECT count(*) FROM triples").fetchone() == (528_413,)
    command("verify", f"--db={path}")


def test_pythons_own_lock_survives_a_build():
    plimpton.build(to=10)
    with closing(sqlite3.connect("triples.db", isolation_level=None)) as connection:
        connection.execute("BEGIN IMMEDIATE")
        # The build says that it waits, and here a warning is an error.
        with pytest.raises(plimpton.Caveat, match="waiting"):
            plimpton.build(to=20)
        other = ["sqlite3", "triples.db", "BEGIN IMMEDIATE"]
        assert "locked" in subprocess.run(other, capture_output=True, text=True).stderr


def test_refusals_name_the_arguments():
    plimpton.build(to=10)
    with pytest.raises(ValueError, match="from_=11") as caught:
        plimpton.build(from_=50, to=60)
    assert "--" not in str(caught.value)
    with pytest.raises(ValueError, match="no column 'w'"):
        plimpton.build(index=["w"])
    with pytest.raises(OSError, match="folder"):
        plimpton.build("no/triples.db")


def test_ctrl_c_stops_a_build_and_leaves_nothing():
    code = """
import glob, os, plimpton, signal, threading, time
def interrupt():
    while not glob.glob(".*plimpton-tmp"):
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt, daemon=True).start()
plimpton.build(to=2_000_000)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert (done.returncode, list(Path().iterdir())) == (-signal.SIGINT, [])


def test_the_command_has_the_packages_version_and_minds_a_closed_pipe(command, program):
    assert command("--version").split() == ["plimpton", plimpton.__version__]
    pipe = subprocess.PIPE
    with subprocess.Popen([program, "find", "--z", "..1e12"], stdout=pipe, stderr=pipe) as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.wait(60), child.stderr.read()) == (0, b"")
