"""Many triples: found, counted, plotted and put in tables."""

import copy
import numbers
import operator
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Literal, SupportsIndex, overload

from ._answer import Answer, Lazy
from ._display import SHOWN_ROWS, Figure, html_table
from ._native import Question, headings
from ._record import SHOWN, Record
from ._request import Request, request_of
from ._values import COLUMNS, Angles, Degrees, Filter, Number, on_one_core

if TYPE_CHECKING:
    import pandas

#: The seconds for which a notebook waits for the rows that it shows.
GLANCE = 2.0


class Triples:
    """The answer of `find`. It is lazy, may be endless, and starts anew each time it is read.

    As with a list, iterating gives `Record`s, and `T[5]`, `T[:10]` and `(3, 4, 5) in T` work.
    `T.count()` stands for `len`. `to_pandas()`, pyarrow, Polars and DuckDB take it in columns, and
    refuse it if it may be endless.
    """

    __module__ = "plimpton"

    #: How `ask` read its question, in words and as a call of `find`.
    reading: str | None = None

    def __init__(self, answer: Answer, columns: tuple[str, ...], as_text: bool = False) -> None:
        self._answer = answer
        self._columns = columns
        # Until others are selected, a display has the paper's columns.
        self._shown = SHOWN + columns[len(COLUMNS) :]
        self._as_text = as_text

    @property
    def _question(self) -> Question:
        return self._answer.question

    def __iter__(self) -> Iterator[Record]:
        return iter(self._answer)

    def __reversed__(self) -> Iterator[Record]:
        return iter(self[::-1])

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __len__(self) -> int:
        # `list` asks for the length first, and would then search twice. It ignores a TypeError.
        raise TypeError("a search has no len(), since counting can take long; call its count()")

    def count(self) -> int:
        """How many triples there are. Plain bounds are counted without visiting each."""
        return self._question.count()

    @overload
    def __getitem__(self, index: SupportsIndex) -> Record: ...
    @overload
    def __getitem__(self, index: slice) -> "Triples": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "Record | Triples":
        if isinstance(index, slice):
            start, stop, step = (
                None if part is None else _position(part)
                for part in (index.start, index.stop, index.step)
            )
            if step == 0:
                raise ValueError("the step of a slice cannot be zero")
            sliced = copy.copy(self)
            sliced._answer = self._answer.sliced(start, stop, step or 1)
            return sliced
        position = _position(index)
        if position < 0:
            only = self._answer.sliced(position, position - 1, -1)
        else:
            only = self._answer.sliced(position, position + 1, 1)
        for record in only:
            return record
        raise IndexError("the search has no triple at that position; count() tells how many it has")

    def __contains__(self, triple: object) -> bool:
        """Whether a `Record`, or three sides in any order, is among these triples."""
        sides = []
        if isinstance(triple, Iterable) and not isinstance(triple, str | bytes):
            sides = list(islice(triple, 4))
        if len(sides) != 3:
            raise TypeError("give a Record or three sides, as in (3, 4, 5) in find(z=5)")
        return all(map(_may_be_side, sides)) and self._question.has(sides)

    def select(self, *columns: str, as_text: bool = False) -> "Triples":
        """The same triples, with these columns in a table. They are written as for `--fields`.

        A column that may hold a fraction is text, like "5/4", and brings a `Caveat`: `//`, `round`
        and `float` give plain numbers. With `as_text`, Arrow gets each integer as its digits too,
        so that none is too large.

        >>> find(z=5).select("a", "x*y*z as product", "float(z/y) as ratio").to_pandas()
           a  product  ratio
        0  3       60   1.25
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
        if self.reading:
            return f"<Triples, from a question that was read as {self.reading}>"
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
        if self.reading:
            note += f" The question was read as {self.reading}."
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

    `sort` is a name or a calculation, like "x*y*z", or several, like "z, y".
    `offset` skips so many triples. `sample` draws so many at random, the same ones for the same
    `seed`.

    `angle` is a pair (least, greatest) for the smaller acute angle, in degrees. `sort="angle"` goes
    by that angle, and `near_angle=30` by its distance from 30 degrees.

    >>> [record.x for record in find(z=1105)]
    [47, 1073, 943, 817]
    >>> [record.z for record in find("abs(x - y) = 1", sort="z", limit=4)]
    [5, 29, 169, 985]
    """
    request = request_of(
        condition,
        filters,
        multiples=multiples,
        angle=angle,
        sort=sort,
        near_angle=near_angle,
        reverse=reverse,
        limit=limit,
        offset=offset,
        sample=sample,
        seed=seed,
        timeout=timeout,
    )
    return Triples(Lazy(request), (*COLUMNS, "k") if multiples else COLUMNS)


def count(
    condition: str | Triples | None = None,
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
) -> int:
    """How many triples a search has, or `find` would give. Plain bounds are counted by formula.

    >>> count("z <= 10^6")
    159139
    """
    request = request_of(
        None if isinstance(condition, Triples) else condition,
        filters,
        multiples=multiples,
        angle=angle,
        sort=sort,
        near_angle=near_angle,
        reverse=reverse,
        limit=limit,
        offset=offset,
        sample=sample,
        seed=seed,
        timeout=timeout,
    )
    return _question_of(condition, request).count()


def plot(
    condition: str | Triples | None = None,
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
    """Plot a search, or what `find` would give: as (x, y), as (t, l) or on the unit circle."""
    request = request_of(
        None if isinstance(condition, Triples) else condition,
        filters,
        multiples=multiples,
        angle=angle,
        sort=sort,
        near_angle=near_angle,
        reverse=reverse,
        limit=limit,
        offset=offset,
        sample=sample,
        seed=seed,
        timeout=timeout,
    )
    return Figure(_question_of(condition, request).plot(view))


def _question_of(subject: str | Triples | None, request: Request) -> Question:
    if not isinstance(subject, Triples):
        return Question(request, request.timeout)
    if request != Request():
        raise TypeError("a search has its own filters, order and timeout; give those to find()")
    return subject._question


def _position(index: object) -> int:
    if isinstance(index, SupportsIndex):
        return operator.index(index)
    raise TypeError(
        f"a position in a search is an int, not {type(index).__name__}; "
        'for columns, use select("x", "y")'
    )


def _may_be_side(side: object) -> bool:
    """False for a number that is no positive integer. Anything else is for the native check."""
    return not isinstance(side, numbers.Real) or (not side <= 0 and side % 1 == 0)
