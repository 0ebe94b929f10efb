"""One triple, with its place."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar, overload

from ._display import html_table
from ._native import Place, digits

T = TypeVar("T")

#: The columns of a record that a notebook shows.
SHOWN = ("address", "s", "t", "l", "x", "y", "z")


class _Field(Generic[T]):
    """A read-only attribute that the native place works out."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, record: None, owner: type) -> "_Field[T]": ...
    @overload
    def __get__(self, record: "Record", owner: type) -> T: ...
    def __get__(self, record: "Record | None", owner: type) -> Any:
        return self if record is None else record._place.get(self._name)


class Record:
    """A triple, from `where`, `at` or `find`. It unpacks as `x, y, z`.

    `major`, `minor`, `s`, `t`, `l`, the address, the ordinal, Euclid's pair and the path describe
    its primitive. The rest describe the triangle itself, and so grow with `k`.
    """

    __module__ = "plimpton"
    __slots__ = ("_place",)

    major = _Field[int]("The paper's N, which is t·l.")
    minor = _Field[int | None]("The paper's n, or None if factoring ran out of time.")
    s = _Field[int]("The side of the generating square, 2N.")
    t = _Field[int]("The factor of N that holds all its twos.")
    l = _Field[int]("The odd factor of N.")  # noqa: E741
    x = _Field[int]("The leg that is odd in the primitive.")
    y = _Field[int]("The leg that is even in the primitive.")
    z = _Field[int]("The hypotenuse.")
    k = _Field[int]("The multiplier: 1 for a primitive triple.")
    t1 = _Field[int]("z − y, the thickness of the gnomon of area x².")
    t2 = _Field[int]("z − x, the thickness of the gnomon of area y².")
    gnomon_side = _Field[int]("The side of both gnomons, which is z.")
    perimeter = _Field[int]("x + y + z.")
    area = _Field[int]("x·y/2.")
    inradius = _Field[int]("(x + y − z)/2.")
    short_leg = _Field[int]("The shorter leg.")
    long_leg = _Field[int]("The longer leg.")
    leg_difference = _Field[int]("|x − y|.")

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
