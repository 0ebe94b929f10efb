"""Telling plain numbers from expressions, which need permission.

This lists what is plain, so an operator that conditions gain later needs permission too.
"""

import re

from .answers import JOINED_SIDES, PATH, PLACE, is_condition, near_angle

#: The ways to write one number: 1000000, 1_000_000, 1.5e6 and 10^6.
NUMBER = re.compile(r"[0-9][0-9_]*(\^[0-9]+|(\.[0-9]+)?([eE][+-]?[0-9]+)?)")

# The patterns below see the text with 0 in the place of each number.

#: Numbers, words and punctuation, like `(3, 4, 5)`, `x=3 y=4 z=5` and `1640.2`.
LIST = re.compile(r"[0A-Za-z_\s,;:.=?()\[\]{}]*")
CALL = re.compile(r"[A-Za-z_]0?\s*[(\[{]")

#: `3² + 4² = 5²`, which only names three sides.
SQUARE = r"\s*0(²|\*\*?0)?\s*"
EQUATION = re.compile(rf"{SQUARE}\+{SQUARE}={SQUARE}")


def is_calculated_order(sort: str) -> bool:
    """Whether the order is by anything more than one name."""
    return not re.fullmatch(r"([A-Za-z_][A-Za-z_0-9]*)?", sort)


def is_expression(text: str) -> bool:
    """Whether the text is a condition, or has a number to work out, like `2^128+1`."""
    if near := near_angle(text):
        return near.condition is not None or not NUMBER.fullmatch(near.degrees.rstrip("° "))
    if is_condition(text):
        return True
    if named := PLACE.fullmatch(text):
        if named[1].lower() == "path":
            return False
        text = named[2]
    elif PATH.fullmatch(text) or JOINED_SIDES.fullmatch(text):
        return False
    shape = NUMBER.sub("0", text.strip().removeprefix("is "))
    if EQUATION.fullmatch(shape):
        return False
    return not LIST.fullmatch(shape) or CALL.search(shape) is not None
