"""One triple, with its place."""

from collections.abc import Iterator
from decimal import Decimal
from functools import total_ordering
from typing import Any, Generic, SupportsIndex, TypeVar, overload

from ._display import html_table
from ._native import Place, attributes, digits
from ._values import COLUMNS

T = TypeVar("T")

#: The columns of a record that a notebook shows.
SHOWN = ("address", "s", "t", "l", "x", "y", "z")

#: The keys of `to_dict`.
FIELDS = ("address", *COLUMNS, "k", "perimeter", "area", "angle")


class _Field(Generic[T]):
    """A read-only attribute that the native place works out."""

    def __init__(self, name: str, doc: str) -> None:
        self._name = name
        self.__doc__ = doc

    @overload
    def __get__(self, record: None, owner: type) -> "_Field[T]": ...
    @overload
    def __get__(self, record: "Record", owner: type) -> T: ...
    def __get__(self, record: "Record | None", owner: type) -> Any:
        return self if record is None else record._place.get(self._name)


@total_ordering
class Record:
    """A triple, from `where`, `at` or `find`. It unpacks and is indexed like `(x, y, z)`.

    Records sort in the paper's order, with the multiples of a primitive after it.

    `major`, `minor`, `s`, `t`, `l`, the address, the ordinal, Euclid's pair and the path describe
    its primitive. The rest describe the triangle itself, and so grow with `k`. `minor` is None
    if factoring ran out of time.
    """

    __module__ = "plimpton"
    __slots__ = ("_place",)

    # These are only for type checkers. The attributes come from the native table of names.
    major: _Field[int]
    N: _Field[int]
    minor: _Field[int | None]
    s: _Field[int]
    t: _Field[int]
    l: _Field[int]  # noqa: E741
    x: _Field[int]
    y: _Field[int]
    z: _Field[int]
    c: _Field[int]
    hypotenuse: _Field[int]
    t1: _Field[int]
    t2: _Field[int]
    gnomon_side: _Field[int]
    k: _Field[int]
    perimeter: _Field[int]
    area: _Field[int]
    inradius: _Field[int]
    short_leg: _Field[int]
    a: _Field[int]
    shorter_leg: _Field[int]
    short: _Field[int]
    long_leg: _Field[int]
    b: _Field[int]
    longer_leg: _Field[int]
    long: _Field[int]
    leg_difference: _Field[int]
    semiperimeter: _Field[int]
    euclid_m: _Field[int]
    euclid_n: _Field[int]

    def __init__(self, place: Place) -> None:
        self._place = place

    @property
    def address(self) -> str | None:
        """N.n, or None if factoring ran out of time."""
        return self._place.address()

    @property
    def sides(self) -> tuple[int, int, int]:
        """(x, y, z)."""
        return self.x, self.y, self.z

    @property
    def ordinal(self) -> int:
        """The position in the paper's order, from 1. Past N = 10^14 it raises `ValueError`."""
        return self._place.ordinal()

    @property
    def euclid(self) -> tuple[int, int]:
        """Euclid's pair (m, n)."""
        return self._place.euclid()

    @property
    def path(self) -> str:
        """The way down Berggren's tree from (3, 4, 5)."""
        return self._place.path()

    @property
    def angle(self) -> float | Decimal:
        """The smaller acute angle in degrees. It is a `Decimal` only if too small for a float."""
        return self._place.angle()

    def to_dict(self) -> dict[str, Any]:
        """The address, the columns of `plimpton export`, k, the perimeter, area and angle."""
        return {name: getattr(self, name) for name in FIELDS}

    def __len__(self) -> int:
        return 3

    @overload
    def __getitem__(self, index: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[int, ...]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> int | tuple[int, ...]:
        if isinstance(index, str):
            raise TypeError("a Record is indexed like (x, y, z); for names, use r.z or r.to_dict()")
        return self.sides[index]

    def __lt__(self, other: "Record") -> bool:
        if not isinstance(other, Record):
            return NotImplemented
        # Within one N, n rises with t, which is known even where n is not.
        return (self.major, self.t, self.k) < (other.major, other.t, other.k)

    def __iter__(self) -> Iterator[int]:
        return iter(self.sides)

    def __eq__(self, other: object) -> bool:
        return self.sides == other.sides if isinstance(other, Record) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.sides)

    def __getstate__(self) -> list[int]:
        return self._place.state()

    def __setstate__(self, state: list[int]) -> None:
        self._place = Place.of_state(state)

    def __str__(self) -> str:
        return self._place.headline()

    def __repr__(self) -> str:
        names = ("x", "y", "z") if self.k == 1 else ("x", "y", "z", "k")
        values = ", ".join(f"{name}={digits(getattr(self, name))}" for name in names)
        return f"Record(address={self.address!r}, {values})"

    def _repr_html_(self) -> str:
        names = (*SHOWN, "k", "perimeter", "area")
        return html_table(names, [[getattr(self, name) for name in names]])


for _name, _about in attributes():
    setattr(Record, _name, _Field(_name, _about))
