"""Many triples: found, counted, plotted and put in tables."""

import copy
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from ._display import SHOWN_ROWS, Figure, html_table
from ._native import Question, Search, headings
from ._record import SHOWN, Record
from ._request import Request, angles, degrees, seed_for, spans
from ._values import COLUMNS, Angles, Caveat, Degrees, Filter, Number, on_one_core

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
        # Until others are selected, a display has the paper's columns.
        self._shown = SHOWN + columns[len(COLUMNS) :]
        self._as_text = as_text

    def __iter__(self) -> Iterator[Record]:
        return _records(self._question.records())

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def select(self, *columns: str, as_text: bool = False) -> "Triples":
        """The same triples, with these columns in a table. They are written as for `--fields`.

        A column that may hold a fraction is text, like "5/4". With `as_text`, Arrow gets each
        integer as its digits too, so that none is too large.

        >>> find(z=5).select("a", "x*y*z as product", "z/y").to_pandas()
           a  product  z/y
        0  3       60  5/4
        """
        if not all(isinstance(column, str) for column in columns):
            raise TypeError('give each name by itself, as in select("x", "y") or select(*names)')
        selected = copy.copy(self)
        selected._as_text = as_text
        if columns:
            headings(columns, None)  # A mistake in them shows now.
            selected._columns = selected._shown = columns
        return selected

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame. Integers are int64, or Python's ints if one is unknown or past 2^63 − 1."""
        import numpy
        import pandas

        def series(column: object) -> "pandas.Series":
            values, dtype = column if isinstance(column, tuple) else (column, None)
            array = numpy.asarray(values, dtype=dtype)
            # Told nothing, pandas would look for a type that holds the large ints.
            return pandas.Series(array, dtype=array.dtype, copy=False)

        columns = map(series, self._question.columns(self._columns))
        named = zip(headings(self._columns, None), columns, strict=True)
        return pandas.DataFrame(dict(named), copy=False)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Arrow's C stream. Integers are int64, and a larger one is an error: see `select`."""
        return self._question.arrow_stream(self._columns, self._as_text)

    def __repr__(self) -> str:
        names = ", ".join(headings(self._columns, None))
        return f"<Triples: a lazy search, with the columns {names}>"

    def _repr_html_(self) -> str:
        rows: list[tuple[object, ...]] = []
        try:
            with on_one_core(GLANCE):
                search = self._question.records()
                while len(rows) <= SHOWN_ROWS:
                    columns = search.glance(self._shown, SHOWN_ROWS + 1 - len(rows))
                    if not columns:
                        break
                    rows.extend(zip(*columns, strict=True))
            is_cut = len(rows) > SHOWN_ROWS
            note = f"These are the first {SHOWN_ROWS}." if is_cut else "These are all."
        except TimeoutError:
            note = "These were found at a glance, and there may be more."
        return html_table(headings(self._shown, None), rows[:SHOWN_ROWS], note)


def find(
    condition: str | None = None,
    *,
    multiples: bool = False,
    angle: Angles | None = None,
    sort: str | None = None,
    near_angle: Degrees | None = None,
    reverse: bool = False,
    limit: Number | None = None,
    offset: Number = 0,
    sample: Number | None = None,
    seed: Number | None = None,
    timeout: float | None = None,
    **filters: Filter,
) -> Triples:
    """The triples that pass a condition and every filter, in the paper's order or by `sort`.

    A filter has any name of a condition, or `leg` or `any` for either leg or any side. It takes a
    value, a `range`, or a pair (least, greatest) in which None leaves an end open. `timeout` is
    the seconds allowed for factoring, or for a wide search between matches: 5 unless told.

    `sort` is a name or a calculation, like "x*y*z". `offset` skips so many triples. `sample` draws
    so many at random, the same ones for the same `seed`.

    `angle` is a pair (least, greatest) for the smaller acute angle, in degrees. `sort="angle"` goes
    by that angle, and `near_angle=30` by its distance from 30 degrees.

    >>> [record.x for record in find(z=1105)]
    [47, 1073, 943, 817]
    >>> [record.z for record in find("abs(x - y) = 1", sort="z", limit=4)]
    [5, 29, 169, 985]
    """
    request = Request(
        condition=condition,
        filters=spans(filters),
        multiples=multiples,
        angle=angles(angle),
        sort=sort,
        near_angle=degrees(near_angle),
        reverse=reverse,
        limit=limit,
        offset=offset,
        sample=sample,
        seed=seed_for(sample, seed),
        timeout=timeout,
    )
    question = Question(request)
    return Triples(question, (*COLUMNS, "k") if multiples else COLUMNS)


def count(
    condition: str | None = None,
    *,
    multiples: bool = False,
    angle: Angles | None = None,
    limit: Number | None = None,
    offset: Number = 0,
    timeout: float | None = None,
    **filters: Filter,
) -> int:
    """How many triples `find` would give. Plain bounds are counted without visiting each.

    >>> count("z <= 10^6")
    159139
    """
    request = Request(
        condition, spans(filters), multiples, angles(angle), limit=limit, offset=offset, timeout=timeout
    )
    return Question(request).count()


def plot(
    condition: str | None = None,
    *,
    view: Literal["legs", "splits", "circle"] = "legs",
    multiples: bool = False,
    angle: Angles | None = None,
    sort: str | None = None,
    near_angle: Degrees | None = None,
    reverse: bool = False,
    limit: Number | None = None,
    offset: Number = 0,
    sample: Number | None = None,
    seed: Number | None = None,
    timeout: float | None = None,
    **filters: Filter,
) -> Figure:
    """Plot the triples that `find` would give: as (x, y), as (t, l) or on the unit circle."""
    request = Request(
        condition=condition,
        filters=spans(filters),
        multiples=multiples,
        angle=angles(angle),
        sort=sort,
        near_angle=degrees(near_angle),
        reverse=reverse,
        limit=limit,
        offset=offset,
        sample=sample,
        seed=seed_for(sample, seed),
        timeout=timeout,
    )
    question = Question(request)
    return Figure(question.plot(view))


def _records(search: Search) -> Iterator[Record]:
    has_warned = False
    while places := search.more():
        # A triple whose n may be out of reach comes by itself.
        if not has_warned and (caveat := places[0].caveat()):
            has_warned = True
            warnings.warn(f"for one triple or more, {caveat}", Caveat, stacklevel=2)
        yield from map(Record, places)
