"""Many triples: found, counted, plotted and put in tables."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Literal

from ._display import SHOWN_ROWS, Figure, html_table
from ._native import Question, Search
from ._record import SHOWN, Record
from ._values import COLUMNS, Filter, Number, on_one_core

if TYPE_CHECKING:
    import pandas

#: The seconds for which a notebook waits for the rows that it shows.
GLANCE = 2.0


class Triples:
    """The answer of `find`. It is lazy, may be endless, and starts anew each time it is read.

    Iterating gives `Record`s. `to_pandas()`, pyarrow, Polars and DuckDB take it in columns, and
    refuse it if it may be endless.
    """

    __module__ = "plimpton"

    def __init__(self, question: Question, columns: tuple[str, ...], as_text: bool = False) -> None:
        self._question = question
        self._columns = columns
        self._as_text = as_text

    def __iter__(self) -> Iterator[Record]:
        return _records(self._question.records())

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def select(self, *columns: str, as_text: bool = False) -> "Triples":
        """The same triples, with these columns in a table: any names of a condition.

        With `as_text`, Arrow gets each value as its digits, so that none is too large.
        """
        if not all(isinstance(column, str) for column in columns):
            raise TypeError('give each name by itself, as in select("x", "y") or select(*names)')
        return Triples(self._question, tuple(dict.fromkeys(columns)) or self._columns, as_text)

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame. A column is int64, or Python's ints if some value is 2^63 or more."""
        import numpy
        import pandas

        arrays = (
            numpy.asarray(column, dtype=object if isinstance(column, list) else None)
            for column in self._question.columns(self._columns)
        )
        # Told nothing, pandas would look for a type that holds the large ints.
        series = [pandas.Series(array, dtype=array.dtype, copy=False) for array in arrays]
        return pandas.DataFrame(dict(zip(self._columns, series, strict=True)), copy=False)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Arrow's C stream, of int64. A value of 2^63 or more is an error: see `select`."""
        return self._question.arrow_stream(self._columns, self._as_text)

    def __repr__(self) -> str:
        return f"<Triples: a lazy search, with the columns {', '.join(self._columns)}>"

    def _repr_html_(self) -> str:
        records: list[Record] = []
        try:
            with on_one_core(GLANCE):
                records.extend(islice(self, SHOWN_ROWS + 1))
            is_cut = len(records) > SHOWN_ROWS
            note = f"These are the first {SHOWN_ROWS}." if is_cut else "These are all."
        except TimeoutError:
            note = "These were found at a glance, and there may be more."
        names = self._columns
        if names[: len(COLUMNS)] == COLUMNS:
            names = SHOWN + names[len(COLUMNS) :]
        rows = ([getattr(record, name) for name in names] for record in records[:SHOWN_ROWS])
        return html_table(names, rows, note)


def find(
    condition: str | None = None,
    *,
    multiples: bool = False,
    sort: str | None = None,
    reverse: bool = False,
    limit: Number | None = None,
    timeout: float | None = None,
    **filters: Filter,
) -> Triples:
    """The triples that pass a condition and every filter, in the paper's order or by `sort`.

    A filter has any name of a condition, or `leg` or `any` for either leg or any side. It takes a
    value, a `range`, or a pair (least, greatest) in which None leaves an end open. `timeout` is
    the seconds allowed for factoring, or for a wide search between matches: 5 unless told.

    >>> [record.x for record in find(z=1105)]
    [47, 1073, 943, 817]
    >>> [record.z for record in find("abs(x - y) = 1", sort="z", limit=4)]
    [5, 29, 169, 985]
    """
    question = Question(condition, _spans(filters), multiples, (sort, reverse), limit, timeout)
    return Triples(question, (*COLUMNS, "k") if multiples else COLUMNS)


def count(
    condition: str | None = None,
    *,
    multiples: bool = False,
    limit: Number | None = None,
    timeout: float | None = None,
    **filters: Filter,
) -> int:
    """How many triples `find` would give. Plain bounds are counted without visiting each.

    >>> count("z <= 10^6")
    159139
    """
    return Question(condition, _spans(filters), multiples, (None, False), limit, timeout).count()


def plot(
    condition: str | None = None,
    *,
    view: Literal["legs", "splits", "circle"] = "legs",
    multiples: bool = False,
    sort: str | None = None,
    reverse: bool = False,
    limit: Number | None = None,
    timeout: float | None = None,
    **filters: Filter,
) -> Figure:
    """Plot the triples that `find` would give: as (x, y), as (t, l) or on the unit circle."""
    question = Question(condition, _spans(filters), multiples, (sort, reverse), limit, timeout)
    return Figure(question.plot(view))


def _records(search: Search) -> Iterator[Record]:
    while places := search.more():
        yield from map(Record, places)


def _spans(filters: dict[str, Filter]) -> list[tuple[str, object, object]]:
    return [(name, *_ends(name, value)) for name, value in filters.items()]


def _ends(name: str, value: object) -> tuple[object, object]:
    match value:
        case range(step=1):
            return max(value.start, 1), max(value.stop - 1, 0)
        case range():
            raise ValueError(f'a range must have step 1; use a condition, like "{name} % 4 = 1"')
        case tuple((low, high)):
            return 1 if low is None else low, high
        case None | tuple() | list() | set():
            raise TypeError(
                f"{name}= takes a number, a range or a pair (least, greatest); "
                f'for several values use a condition, like "{name} in (5, 13)"'
            )
    return value, value
