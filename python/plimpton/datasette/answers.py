"""What the pages say. Nothing here knows of Datasette, and the caller limits the time."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from .. import Record, Triples, find
from .._native import Question, Reading, digits
from . import documents


@dataclass
class Found:
    """Some of an answer's triples."""

    records: list[Record] = field(default_factory=list)
    has_more: bool = False
    #: Whether the time ran out before the triples did.
    is_cut: bool = False
    notes: list[str] = field(default_factory=list)
    #: How many triples the whole answer has, if that is known.
    total: int | None = None


def search(reading: Reading, sort: str | None, start: int, size: int, timeout: float) -> Found:
    """At most `size` triples of the answer, after the first `start`."""
    found = Found(notes=reading.notices)
    try:
        if reading.is_search:
            found.records.extend(_triples(reading, sort, timeout)[start : start + size + 1])
        else:
            place = reading.place(timeout)
            found.records = [Record(place)][start:]
            found.notes += filter(None, [place.caveat()])
    except TimeoutError:
        found.is_cut = len(found.records) <= size
    found.has_more = len(found.records) > size
    del found.records[size:]
    # An empty later page may be any distance past the end.
    if not (found.has_more or found.is_cut) and (found.records or start == 0):
        found.total = start + len(found.records)
    return found


def count_matches(reading: Reading, timeout: float) -> int | None:
    """How many triples a search gives, unless that is endless or slow to count."""
    with suppress(TimeoutError, ValueError):
        return _triples(reading, None, timeout).count() if reading.is_search else None
    return None


def _triples(reading: Reading, sort: str | None, timeout: float) -> Triples:
    """Its search. The visitor's order comes before its own, unless that is by nearness."""
    arguments = reading.arguments or {}
    if sort and not arguments["near_angle"]:
        arguments["sort"] = sort
    return find(**arguments, timeout=timeout)


def plot(found: Found, start: int) -> str:
    """The SVG of the triples found."""
    last = start + len(found.records)
    is_whole = not (start or found.has_more or found.is_cut)
    title = f"All {last:,} triples" if is_whole else f"Triples {start + 1:,} to {last:,}"
    return Question.plot_places([record._place for record in found.records], title).svg(None)


def describe(reading: Reading, timeout: float) -> dict[str, Any]:
    """The facts on the page of one triple. Each step may factor for `timeout` seconds."""
    place = reading.place(timeout)
    record = Record(place)
    # Drawn first, since its angles ask the clock, and factoring may use up the time.
    triangle = place.draw("triangle", timeout)
    words, document, unplaced = place.explain(timeout)
    # The page only shows these numbers, so they stay digits.
    facts = documents.loads(document)
    page = {
        "record": record,
        "triangle": triangle.svg(None),
        "facts": facts,
        "explanation": words,
        "notes": list(filter(None, (*reading.notices, place.caveat(), unplaced))),
    }
    if record.minor is not None:
        with suppress(ValueError):
            page["ordinal"] = record.ordinal
        page |= _neighbours(record.major, record.minor, facts["split_count"], timeout)
    return page


def figures(record: Record) -> list[tuple[str, str]]:
    """The name and the SVG of each gnomon figure on a triple's page."""
    names = ("connected", "even", "odd", "generating")
    return [(name, record._place.draw(name, None).svg(None)) for name in names]


def _neighbours(major: int, minor: int, splits: str | None, timeout: float) -> dict[str, Any]:
    """The addresses before and after this one, and which of them could not be found in time."""
    pairs, unknown = {}, []
    if minor > 1:
        pairs["previous"] = major, minor - 1
    elif major > 1:
        try:
            (last,) = find(major=major - 1, reverse=True, limit=1, timeout=timeout)
            pairs["previous"] = major - 1, last.minor or 0
        except (TimeoutError, ValueError):
            unknown.append("previous")
    if splits is None:
        unknown.append("next")
    else:
        pairs["next"] = (major, minor + 1) if minor < int(splits) else (major + 1, 1)
    return {key: ".".join(map(digits, pair)) for key, pair in pairs.items()} | {"unknown": unknown}
