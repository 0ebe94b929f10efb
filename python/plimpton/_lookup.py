"""One triple: by its sides or by its place, and then explained or drawn."""

import warnings
from collections.abc import Iterable
from typing import Literal, TypeAlias

from ._display import Explanation, Figure
from ._native import Place, Reading
from ._record import Record
from ._values import Caveat, Number

FigureName: TypeAlias = Literal[
    "connected", "even", "odd", "generating", "lattice", "merged", "triangle"
]

NO_FLOAT = 'an address is text, like "1640.2": as floats, 1155.1 and 1155.10 would be the same'


def where(*sides: Number | Iterable[Number], timeout: float | None = None) -> Record:
    """The triple with these sides, in any order. A multiple has its primitive's address.

    Give three sides or two, one sequence of them, or text that names one triple, like
    "(3, 4, 5)" or "leg 5, hypotenuse 13". If factoring takes more than `timeout` seconds (5 unless
    told), the address is None, with a warning.

    >>> where(4961, 6480, 8161).address
    '1640.2'
    """
    return Record(_warned(*_of_sides(sides, timeout)))


def at(
    address: Number | None = None,
    minor: Number | None = None,
    *,
    ordinal: Number | None = None,
    euclid: tuple[Number, Number] | None = None,
    path: str | None = None,
    timeout: float | None = None,
) -> Record:
    """The triple at an address, an ordinal, Euclid's pair or a path in Berggren's tree.

    >>> at("1640.2") == at(1640, 2) == at(ordinal=5937) == at(euclid=(81, 40))
    True
    >>> at(path="BB").sides
    (119, 120, 169)
    """
    given = sum(place is not None for place in (address, ordinal, euclid, path))
    if given != 1 or (minor is not None and address is None):
        raise TypeError("give just one of an address, ordinal=, euclid= and path=")
    if ordinal is not None:
        place = Place.at_ordinal(ordinal, timeout)
    elif euclid is not None:
        m, n = euclid
        place = Place.of_euclid(m, n, timeout)
    elif path is not None:
        place = Place.of_path(path, timeout)
    elif minor is not None:
        place = Place.at_pair(address, minor, timeout)
    elif isinstance(address, str):
        place = Place.at_text(address, timeout)
    elif isinstance(address, float):
        raise TypeError(NO_FLOAT)
    else:
        raise TypeError('give "N.n", or both N and n; find(major=N) lists every triple of one N')
    return Record(_warned(place))


def explain(
    *triple: Number | Iterable[Number], scale: Number = 1, timeout: float | None = None
) -> Explanation:
    """Work through a triple's split, its gnomons, Euclid's pair and its place in the tree.

    The triple is a `Record`, an address, or what `where` takes. `scale` multiplies every side.
    """
    place = _warned(*_subject(triple, timeout)).scaled(scale)
    text, document, caveat = place.explain(timeout)
    if caveat:
        warnings.warn(caveat, Caveat, stacklevel=2)
    return Explanation(text, document)


def draw(
    *triple: Number | Iterable[Number],
    figure: FigureName = "connected",
    scale: Number = 1,
    timeout: float | None = None,
) -> Figure:
    """Draw a triple's squares and gnomons, or its triangle, to scale.

    The triple is a `Record`, an address, or what `where` takes. `scale` multiplies every side,
    which the figures "lattice" and "merged" show as copies.
    """
    return Figure(_warned(*_subject(triple, timeout)).scaled(scale).draw(figure, timeout))


def _of_sides(sides: tuple[object, ...], timeout: float | None) -> tuple[Place, list[str]]:
    """The place of the arguments of `where`, and any caveats about them."""
    if len(sides) == 1:
        (only,) = sides
        if isinstance(only, Record):
            return only._place, []
        if isinstance(only, str):
            reading = Reading(only, timeout)
            return reading.place(timeout), reading.notices
        if isinstance(only, Iterable) and not isinstance(only, bytes):
            sides = tuple(only)
    return Place.of_sides(sides, timeout), []


def _subject(triple: tuple[object, ...], timeout: float | None) -> tuple[Place, list[str]]:
    if len(triple) == 1 and isinstance(triple[0], float):
        raise TypeError(NO_FLOAT)
    return _of_sides(triple, timeout)


def _warned(place: Place, caveats: Iterable[str] = ()) -> Place:
    for message in filter(None, (*caveats, place.caveat())):
        warnings.warn(message, Caveat, stacklevel=3)
    return place
