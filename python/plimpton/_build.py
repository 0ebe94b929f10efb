"""Building a catalogue, which the command does in a process of its own.

Two copies of SQLite in one process drop each other's locks, and `sqlite3` is a second copy.
"""

import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

from ._native import digits, natural
from ._values import Caveat, Number


def build(
    path: str | os.PathLike[str] = "triples.db",
    *,
    from_: Number | None = None,
    to: Number | None = None,
    cover_z: Number | None = None,
    index: str | Iterable[str] | None = None,
    replace: bool = False,
    repair: bool = False,
    threads: Number | None = None,
) -> Path:
    """Store a range of N in a SQLite catalogue, or extend one to it, and give its path.

    The range is N = 1 to 100,000 unless told, and `cover_z` chooses the one with every triple up
    to that hypotenuse. `index` is some columns, "all" or "none". `replace` starts the file over,
    and `repair` mends it. Ctrl-C leaves the file as it was.
    """
    import subprocess

    if cover_z is not None and (from_ is not None or to is not None):
        raise TypeError("cover_z= chooses the range; leave out from_= and to=")
    if replace and repair:
        raise TypeError("give replace= or repair=, not both")
    numbers = {"from": from_, "to": to, "cover-z": cover_z, "threads": threads}
    flags = [f"--{name}={digits(natural(n))}" for name, n in numbers.items() if n is not None]
    if index is not None:
        flags.append(f"--index={index if isinstance(index, str) else ','.join(index) or 'none'}")
    flags += ["--replace"] * bool(replace) + ["--repair"] * bool(repair)

    with subprocess.Popen(
        [_command(), "build", f"--db={os.fspath(path)}", *flags],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as child:
        said = []
        try:
            for line in child.stderr or ():
                if line.startswith("note: "):
                    warnings.warn(_reworded(line), Caveat, stacklevel=2)
                else:
                    said.append(line)
        except BaseException:
            # The command clears up after this signal.
            child.terminate()
            child.wait()
            raise
    if child.returncode:
        message = _reworded("".join(said[:1])) or f"the build ended with code {child.returncode}"
        is_storage = child.returncode != 2 or message.startswith("cannot ")
        raise OSError(message) if is_storage else ValueError(message)
    return Path(path)


def _command() -> str:
    """The command that was installed with this package, whether or not it is on the PATH."""
    import importlib.metadata
    import shutil

    files = importlib.metadata.files("plimpton") or ()
    own = (str(file.locate()) for file in files if file.name in ("plimpton", "plimpton.exe"))
    # `pip install --target` puts it beside the package.
    beside = str(Path(__file__).parents[1] / "bin" / "plimpton")
    for command in filter(None, map(shutil.which, (*own, beside, "plimpton"))):
        return command
    raise FileNotFoundError("the plimpton command is missing; install the package again")


def _reworded(line: str) -> str:
    """The command's message, with the arguments of `build` in place of its flags."""
    for pattern, words in (
        (r"^(error|note): | with --db|; until then, .*", ""),
        (r"`plimpton build --repair`|--repair", "repair=True"),
        (r"`plimpton (\w+)`", r"plimpton.\1()"),
        (r"(?<![\w/-])--from\b", "from_="),
        (r"(?<![\w/-])--cover-z\b", "cover_z="),
        (r"(?<![\w/-])--(to|index|replace|threads)\b", r"\1="),
        (r"(?<=\w)= (<\w+>|(?=\d))", "="),
    ):
        line = re.sub(pattern, words, line)
    return line.strip()
