"""A question in ordinary words."""

import json
import warnings

from ._answer import Held
from ._native import Reading
from ._record import Record
from ._search import Triples, find
from ._values import COLUMNS, Caveat


def ask(question: str, *, timeout: float | None = None) -> Triples:
    """The triples that a question in words asks for, as `plimpton "…"` gives them.

    They include multiples unless it says "primitive". The answer's `reading` tells how the question
    was understood, and the call of `find` that asks the same.

    >>> [record.sides for record in ask("primitive, hypotenuse 65")]
    [(63, 16, 65), (33, 56, 65)]
    """
    if not isinstance(question, str):
        raise TypeError(f'a question is text, like "hypotenuse 65", not {type(question).__name__}')
    reading = Reading(question, timeout)
    caveats = [*reading.notices, reading.why_none]
    if reading.is_search and reading.arguments:
        triples = find(**reading.arguments, timeout=timeout)
    else:
        places = [] if reading.why_none else [reading.place(timeout)]
        caveats += [place.caveat() for place in places]
        triples = Triples(Held(list(map(Record, places)), timeout), (*COLUMNS, "k"))
    for caveat in filter(None, caveats):
        warnings.warn(caveat, Caveat, stacklevel=2)
    triples.reading = _described(reading)
    return triples


def _described(reading: Reading) -> str | None:
    if not reading.arguments:
        return reading.words
    written = []
    for name, value in reading.arguments.items():
        if value:
            text = json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)
            written.append(text if name == "condition" else f"{name}={text}")
    return f"{reading.words}: find({', '.join(written)})"
