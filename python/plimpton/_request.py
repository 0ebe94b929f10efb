"""What `find`, `count` and `plot` are asked."""

import numbers
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ._values import Angles, Degrees, Filter, Number


@dataclass(frozen=True)
class Request:
    """The arguments as they were given. The native `Question` reads and checks them."""

    condition: str | None = None
    #: Each is a field's name, with its least and greatest value.
    filters: list[tuple[str, object, object]] = field(default_factory=list)
    multiples: bool = False
    #: The least and the greatest angle, as exact text.
    angle: tuple[str | None, str | None] | None = None
    sort: str | None = None
    near_angle: str | None = None
    reverse: bool = False
    limit: Number | None = None
    offset: Number = 0
    sample: Number | None = None
    seed: Number = 0
    timeout: float | None = None

    def __post_init__(self) -> None:
        if self.sort is not None and self.near_angle is not None:
            raise ValueError("near_angle= is an order of its own; leave out sort=")


def degrees(value: Degrees | None) -> str | None:
    """A number of degrees as text. A float stands for its shortest decimal, as it prints."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"an angle is a number of degrees or its text, not {type(value).__name__}")
    return str(value)


def angles(value: Angles | None) -> tuple[str | None, str | None] | None:
    if value is None:
        return None
    low, high = value if isinstance(value, tuple) else (value, value)
    return degrees(low), degrees(high)


def seed_for(sample: Number | None, seed: Number | None) -> Number:
    """The seed, or a new one, so that a search gives the same sample each time it is read."""
    if seed is None:
        return 0 if sample is None else secrets.randbits(64)
    if sample is None:
        raise ValueError("seed= is for a random sample; give its size too, as in sample=5")
    return seed


def spans(filters: Mapping[str, Filter]) -> list[tuple[str, object, object]]:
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
