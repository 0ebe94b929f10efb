"""Primitive Pythagorean triples in Aleshkevich's order N.n, exact at any size.

>>> import plimpton
>>> plimpton.where(4961, 6480, 8161).address
'1640.2'
>>> [record.x for record in plimpton.find(z=1105)]
[47, 1073, 943, 817]

Bad input raises `ValueError` or `TypeError`, work that runs out of time raises `TimeoutError`, and
anything that an answer lacks is told in a `Caveat` warning.
"""

from . import spark as spark
from ._ask import ask
from ._build import build
from ._display import Explanation, Figure
from ._lookup import at, draw, explain, where
from ._native import VERSION as VERSION
from ._record import Record
from ._search import Triples, count, find, plot
from ._sql import Rows, load, loadable_path, sql
from ._values import Caveat

__version__ = VERSION

# `spark` is left out, so that `from plimpton import *` keeps a user's session of that name.
__all__ = [
    "Caveat",
    "Explanation",
    "Figure",
    "Record",
    "Rows",
    "Triples",
    "ask",
    "at",
    "build",
    "count",
    "draw",
    "explain",
    "find",
    "load",
    "loadable_path",
    "plot",
    "sql",
    "where",
]


def __dir__() -> list[str]:
    """`VERSION` is an older name of `__version__`, and is not offered."""
    return [name for name in globals() if name != "VERSION"]
