"""The pages as JSON. Every number is written with all its digits."""

import json
from decimal import Decimal
from typing import Any

from .._native import digits


class Numeral(str):
    """A number as it was written in JSON."""


def loads(document: str) -> Any:
    """Read JSON, and keep each number as its text."""
    return json.loads(document, parse_int=Numeral, parse_float=Numeral)


def dumps(value: object) -> str:
    """Write JSON. `json.dumps` alone refuses an int of more than 4,300 digits."""
    if isinstance(value, Numeral):
        return value
    if type(value) is int:
        return digits(value)
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, dict):
        members = (f"{json.dumps(key)}: {dumps(item)}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(dumps, value)) + "]"
    return json.dumps(value)


def of_triple(page: dict[str, Any]) -> dict[str, Any]:
    """The fields of `plimpton explain`, and the other facts on a triple's page."""
    measures = {name: getattr(page["record"], name) for name in ("perimeter", "area", "inradius")}
    place = {name: page.get(name) for name in ("ordinal", "previous", "next")}
    return {**page["facts"], **measures, **place}
