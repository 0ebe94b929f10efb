"""What the modules share: the kinds of argument, the warning, and limits on a thread's work."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import SupportsIndex, TypeAlias

from . import _native

#: An int, a whole float below 2^53, or text like "2^128+1".
Number: TypeAlias = SupportsIndex | float | str

#: One value, a `range`, or the least and the greatest value, of which either may be None.
Filter: TypeAlias = Number | range | tuple[Number | None, Number | None]

#: A number of degrees. Text, a `Decimal` or a `Fraction` may have any number of digits.
Degrees: TypeAlias = float | str | Decimal | Fraction

#: The least and the greatest angle, of which either may be None.
Angles: TypeAlias = tuple[Degrees | None, Degrees | None]

#: The columns of a catalogue and of `plimpton export`.
COLUMNS = ("major", "minor", "s", "t", "l", "x", "y", "z", "t1", "t2", "gnomon_side")


class Caveat(UserWarning):
    """Something that an answer lacks, or that may be wrong with it."""

    __module__ = "plimpton"


@contextmanager
def on_one_core(seconds: float | None = None) -> Iterator[None]:
    """Keep the work that starts within this to one core, and end it after so many seconds."""
    _native.restrict(seconds, True)
    try:
        yield
    finally:
        _native.restrict(None, False)
