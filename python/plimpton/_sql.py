"""SQL over every triple: in the SQLite within this package, or in one of the user's."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._display import SHOWN_ROWS, html_table
from ._values import Caveat

if TYPE_CHECKING:
    import sqlite3

    import pandas


class Rows(list[tuple[Any, ...]]):
    """The answer of `sql`: a list of tuples, which also knows the names of its `columns`."""

    __module__ = "plimpton"

    def __init__(self, rows: Iterable[tuple[Any, ...]] = (), columns: Sequence[str] = ()) -> None:
        super().__init__(rows)
        self.columns = list(columns)

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame. A column of mixed kinds keeps Python's values, so none is rounded."""
        import pandas

        frame = pandas.DataFrame(list(self), columns=range(len(self.columns)), dtype=object)
        for index in frame:
            if len(set(map(type, frame[index]))) == 1:
                frame[index] = frame[index].infer_objects()
        return frame.set_axis(self.columns, axis="columns")

    def __repr__(self) -> str:
        return f"[{', '.join(map(_repr_of, self))}]"

    def _repr_html_(self) -> str:
        note = f"These are the first {SHOWN_ROWS} of {len(self):,} rows."
        return html_table(self.columns, self[:SHOWN_ROWS], note if len(self) > SHOWN_ROWS else "")


def _repr_of(value: object) -> str:
    """`repr` of a row or a cell. Python's own refuses an int of more than 4,300 digits."""
    if type(value) is int:
        return _native.digits(value)
    if type(value) is tuple:
        cells = ", ".join(map(_repr_of, value))
        return f"({cells},)" if len(value) == 1 else f"({cells})"
    return repr(value)


def sql(
    query: str,
    parameters: Sequence[object] | Mapping[str, object] = (),
    *,
    timeout: float | None = None,
) -> Rows:
    """Run SQL over `all_triples` and `all_multiples`, and give the last statement's rows.

    It works on any Python, and opens no file: for a catalogue, see `load`. An int past 2^63 goes
    to SQLite as its digits, and such digits come back as an int. If SQLite's own arithmetic may
    have spoilt the answer, there is a warning.

    >>> sql("SELECT x FROM all_triples WHERE z = ?", [65])
    [(63,), (33,)]
    """
    if isinstance(parameters, str | bytes):
        raise TypeError("give the parameters as a list or a dict, like [65]")
    given = dict(parameters) if isinstance(parameters, Mapping) else parameters
    columns, rows, doubt = _native.sql(query, given, timeout)
    if doubt:
        warnings.warn(doubt, Caveat, stacklevel=2)
    return Rows(rows, columns)


def loadable_path() -> str:
    """The file of the SQLite extension, which any SQLite from 3.31 on can load."""
    for name in ("libplimpton.so", "libplimpton.dylib", "plimpton.dll"):
        if (path := Path(__file__).with_name(name)).exists():
            return str(path)
    raise FileNotFoundError("this plimpton lacks its SQLite extension; build it with pip")


def load(connection: "sqlite3.Connection") -> None:
    """Give a connection `all_triples`, `all_multiples` and the functions.

    The loading of extensions is off afterwards, so that SQL cannot load others. On a Python that
    cannot load any, this raises `sqlite3.NotSupportedError`; `sql` works there.
    """
    if not hasattr(connection, "execute"):
        raise TypeError(f"expected a sqlite3.Connection, not {type(connection).__name__}")
    if not hasattr(connection, "enable_load_extension"):
        import sqlite3

        raise sqlite3.NotSupportedError(
            "this Python's sqlite3 cannot load extensions, as it has no enable_load_extension; "
            "plimpton.sql(query) runs the same SQL without it"
        )
    connection.enable_load_extension(True)
    try:
        connection.load_extension(loadable_path())
    finally:
        connection.enable_load_extension(False)
