"""These tests run against the installed package."""

import math
import subprocess
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PLIMPTON_DB", raising=False)


@pytest.fixture(scope="session")
def program():
    return str(Path(sysconfig.get_path("scripts"), "plimpton"))


@pytest.fixture(scope="session")
def command(program):
    """What the installed command prints."""

    def run(*arguments):
        done = subprocess.run([program, *arguments], capture_output=True, text=True, check=True)
        return done.stdout

    return run


@pytest.fixture(scope="session")
def euclid():
    """The primitives with z ≤ 10^5, by Euclid's formula, sorted by z and then by N."""
    pairs = ((m, n) for m in range(2, 317) for n in range(1, m) if (m - n) % 2)
    triples = [(m * m - n * n, 2 * m * n, m * m + n * n) for m, n in pairs if math.gcd(m, n) == 1]
    return sorted(
        ((x, y, z) for x, y, z in triples if z <= 10**5),
        key=lambda sides: (sides[2], sides[0] + sides[1], -sides[0]),
    )


@pytest.fixture(scope="session")
def hard_sides():
    """A triple whose n needs a number of 101 digits factored, which no timeout here allows."""
    t, odd = 2, (10**50 + 151) * (10**50 + 447)
    return odd * (2 * t + odd), 2 * t * (t + odd), t * t + (t + odd) ** 2
