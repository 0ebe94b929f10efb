"""What `find`, `count` and `plot` are asked."""

import math
import numbers
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ._native import check_name, natural
from ._values import Angles, Degrees, Filter, Number

#: Arguments that people guess at, with their remedies.
GUESSES = {
    ("fields", "columns", "select"): 'choose columns afterwards, as in find(z=65).select("a", "b")',
    ("primitive", "primitives", "primitive_only", "non_primitive"): (
        "the triples are primitive unless you give multiples=True"
    ),
    ("random", "shuffle"): 'draw at random with sample=, as in find("z <= 100", sample=12)',
    ("max", "min", "max_z", "min_z", "z_max", "z_min", "to", "up_to", "upto"): (
        "give a pair (least, greatest), as in z=(None, 100)"
    ),
    ("first", "top", "head", "number", "size"): "limit= stops after so many triples",
    ("skip", "start"): "offset= skips so many triples",
    ("order", "order_by", "sort_by", "key"): 'choose the order with sort=, as in sort="z"',
    ("ascending", "descending", "desc"): "reverse=True gives the opposite order",
    ("count",): "count() counts the triples, and limit= stops after so many",
    ("where", "filter", "query"): 'give the condition first, as in find("x + y < 100")',
    ("legs", "sides"): 'write a condition, as in find("leg = 20 and leg = 21")',
    ("format", "output"): "to_pandas() makes a table, which pandas can write",
}


@dataclass(frozen=True)
class Request:
    """The arguments as plain values. The native `Question` reads them, and checks their sense."""

    condition: str | None = None
    #: Each is a field's name, with its least and greatest value.
    filters: list[tuple[str, int, int | None]] = field(default_factory=list)
    multiples: bool = False
    #: The least and the greatest angle, as exact text.
    angle: tuple[str | None, str | None] | None = None
    sort: str | None = None
    near_angle: str | None = None
    reverse: bool = False
    limit: int | None = None
    offset: int = 0
    sample: int | None = None
    seed: int = 0
    timeout: float | None = None


def request_of(
    condition: object,
    filters: Mapping[str, Filter],
    *,
    multiples: bool,
    angle: Angles | None,
    sort: str | None,
    near_angle: Degrees | None,
    reverse: bool,
    limit: Number | None,
    offset: Number,
    sample: Number | None,
    seed: Number | None,
    timeout: float | None,
) -> Request:
    """Check the type of each argument, so that a mistake is told with the argument's name."""
    if not isinstance(condition, str | None):
        kind = type(condition).__name__
        raise TypeError(f'a condition is text, like "z <= 100", not {kind}')
    if not isinstance(sort, str | None):
        raise TypeError(f'sort= takes text, like "z" or "x*y", not {type(sort).__name__}')
    if sort is not None and near_angle is not None:
        raise ValueError("near_angle= is an order of its own; leave out sort=")
    for name in filters:
        _check_filter(name)
    return Request(
        condition=condition,
        filters=[(name, *_ends(name, value)) for name, value in filters.items()],
        multiples=_switch("multiples", multiples),
        angle=_angles(angle),
        sort=sort,
        near_angle=_degrees(near_angle),
        reverse=_switch("reverse", reverse),
        limit=None if limit is None else _number("limit", limit),
        offset=_number("offset", offset),
        sample=None if sample is None else _number("sample", sample),
        seed=_seed(sample, seed),
        timeout=timeout,
    )


def _check_filter(name: str) -> None:
    for guesses, remedy in GUESSES.items():
        if name in guesses:
            raise TypeError(f"there is no argument {name}=; {remedy}")
    check_name(name)


def _number(name: str, value: object) -> int:
    try:
        return natural(value)
    except (TypeError, ValueError) as mistake:
        raise type(mistake)(f"{name}: {mistake}") from None


def _switch(name: str, value: object) -> bool:
    if _is_array(value) or value not in (False, True):
        raise TypeError(f"{name}= takes True or False")
    return bool(value)


def _is_array(value: object) -> bool:
    """Whether it is one of NumPy's arrays, a Series or the like, and not just one number."""
    return bool(getattr(value, "shape", ()))


def _degrees(value: Degrees | None) -> str | None:
    """A number of degrees as text. A float stands for its shortest decimal, as it prints."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"an angle is a number of degrees or its text, not {type(value).__name__}")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{value} is no angle; give 0 to 90 degrees, or None for an open end")
    return str(value)


def _angles(value: Angles | None) -> tuple[str | None, str | None] | None:
    match value:
        case None:
            return None
        case tuple((low, high)):
            return _degrees(low), _degrees(high)
    raise TypeError(
        "angle= takes a pair (least, greatest); for the triples nearest one angle, use near_angle="
    )


def _seed(sample: Number | None, seed: Number | None) -> int:
    """The seed, or a new one, so that a search gives the same sample each time it is read."""
    if seed is None:
        return 0 if sample is None else secrets.randbits(64)
    if sample is None:
        raise ValueError("seed= is for a random sample; give its size too, as in sample=5")
    return _number("seed", seed)


def _ends(name: str, value: object) -> tuple[int, int | None]:
    match value:
        case range(step=1):
            return _number(name, max(value.start, 1)), _number(name, max(value.stop - 1, 0))
        case range():
            raise ValueError(f'a range must have step 1; use a condition, like "{name} % 4 = 1"')
        case tuple((low, high)):
            least = 1 if _is_open(low, -math.inf) else _number(name, low)
            return least, None if _is_open(high, math.inf) else _number(name, high)
    if isinstance(value, tuple | list | set | None) or _is_array(value):
        raise TypeError(
            f"{name}= takes a number, a range or a pair (least, greatest); "
            f'for several values use a condition, like "{name} in (5, 13)"'
        )
    only = _number(name, value)
    return only, only


def _is_open(end: object, infinity: float) -> bool:
    return end is None or (isinstance(end, float) and end == infinity)
