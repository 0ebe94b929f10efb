"""What the pages say. Nothing here knows of Datasette, and the caller limits the time."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from .. import Record, Triples, find
from .._lookup import ADDRESS
from .._native import Place, Question, digits, natural
from . import documents

#: Text with one of these is a condition, unless it names all three sides of a triple.
CONDITION = re.compile(r"[<>=≤≥≠]|\b(between|in|is_\w+)\b", re.IGNORECASE)

#: What `plimpton at` takes after a flag, here with or without the dashes.
PLACE = re.compile(r"(?:--)?(ordinal|euclid|path)[\s=:]+(.*)", re.IGNORECASE | re.DOTALL)
PATH = re.compile(r"root|([ABC](\^\d+|[⁰¹²³⁴-⁹]+)?\s*)+")

#: Three sides like `3-4-5`, which are not to be subtracted or divided.
JOINED_SIDES = re.compile(r"[0-9]+\s*([-–/])\s*[0-9]+\s*\1\s*[0-9]+")

#: `angle 30`, `nearest 30°` or just `30°`, and then perhaps a condition.
NEAR_ANGLE = re.compile(
    r"(?P<word>(?:(?:--)?near(?:est)?[\s-]+(?:angle\s+)?|angle\s+))?(?P<degrees>.+?)"
    r"(?:\s(?:with|where|and)\s(?P<condition>.+))?",
    re.IGNORECASE | re.DOTALL,
)

#: Ever larger triples come ever nearer to an angle, so one asked for with no condition gets this.
NEAR_ANGLE_BOUND = "z <= 1000"


@dataclass
class NearAngle:
    """A search for the triples nearest to an angle."""

    degrees: str
    condition: str | None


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


def near_angle(text: str) -> NearAngle | None:
    """The angle that the text asks for, unless it is anything else, like `angle < 30`."""
    parts = NEAR_ANGLE.fullmatch(text)
    if not parts or CONDITION.search(parts["degrees"]):
        return None
    degrees = parts["degrees"].strip()
    if not (parts["word"] or degrees.endswith("°")):
        return None
    return NearAngle(degrees, parts["condition"])


def is_condition(text: str) -> bool:
    """Whether the text is to be searched for, rather than looked up."""
    if PLACE.fullmatch(text) or not CONDITION.search(text):
        return False
    # Like `x=3, y=4, z=5` and `3² + 4² = 5²`.
    names_sides = re.fullmatch(r"(\w\s*=\s*\d+[\s,;]*){3}|[\d\s^*²+]+=[\d\s^*²]+", text)
    return not names_sides


def place_of(text: str, timeout: float) -> tuple[Place, str | None]:
    """The one triple that `where` or `at` would give, and any caveat about the text."""
    if ADDRESS.fullmatch(text):
        return Place.at_text(text, timeout), None
    if PATH.fullmatch(text):
        return Place.of_path(text, timeout), None
    named = PLACE.fullmatch(text)
    if not named:
        return Place.of_text(text, timeout)
    match named[1].lower(), named[2].strip("() ").replace(",", " ").split():
        case "ordinal", _:
            return Place.at_ordinal(named[2], timeout), None
        case "path", _:
            return Place.of_path(named[2], timeout), None
        case _, [m, n]:
            return Place.of_euclid(m, n, timeout), None
    raise ValueError("Euclid's pair is two numbers, like euclid 81, 40")


def search(text: str, order: dict[str, Any], start: int, size: int, timeout: float) -> Found:
    """At most `size` triples of the answer, after the first `start`."""
    found = Found()
    if (near := near_angle(text)) and near.condition is None:
        found.notes.append(
            f"these are the triples with {NEAR_ANGLE_BOUND}, nearest first. "
            f"Larger ones come nearer: try “{text} with z <= 10^6”"
        )
    try:
        triples = _triples(text, **order, timeout=timeout)
        if triples is not None:
            found.records.extend(triples[start : start + size + 1])
        else:
            place, caveat = place_of(text, timeout)
            found.records = [Record(place)][start:]
            found.notes += filter(None, (caveat, place.caveat()))
    except TimeoutError:
        found.is_cut = len(found.records) <= size
    found.has_more = len(found.records) > size
    del found.records[size:]
    # An empty later page may be any distance past the end.
    if not (found.has_more or found.is_cut) and (found.records or start == 0):
        found.total = start + len(found.records)
    return found


def count_matches(text: str, *, multiples: bool, timeout: float) -> int | None:
    """How many triples a search gives, unless that is endless or slow to count."""
    with suppress(TimeoutError, ValueError):
        triples = _triples(text, sort=None, multiples=multiples, timeout=timeout)
        return None if triples is None else triples.count()
    return None


def _triples(text: str, *, sort: str | None, multiples: bool, timeout: float) -> Triples | None:
    """The search that the text asks for, unless it names just one triple."""
    if near := near_angle(text):
        condition = near.condition or NEAR_ANGLE_BOUND
        return find(condition, near_angle=near.degrees, multiples=multiples, timeout=timeout)
    if is_condition(text):
        return find(text, sort=sort, multiples=multiples, timeout=timeout)
    if (major := _major(text)) is not None:
        return find(major=major, sort=sort, multiples=multiples, timeout=timeout)
    return None


def _major(text: str) -> int | None:
    """The N that the text gives alone. `3,4,5` and `3-4-5` are no numbers."""
    if "." in text or JOINED_SIDES.fullmatch(text):
        return None
    with suppress(ValueError):
        return natural(text)
    return None


def plot(found: Found, start: int) -> str:
    """The SVG of the triples found."""
    last = start + len(found.records)
    is_whole = not (start or found.has_more or found.is_cut)
    title = f"All {last:,} triples" if is_whole else f"Triples {start + 1:,} to {last:,}"
    return Question.plot_places([record._place for record in found.records], title).svg(None)


def describe(text: str, timeout: float) -> dict[str, Any]:
    """The facts on the page of one triple. Each step may factor for `timeout` seconds."""
    place, caveat = place_of(text, timeout)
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
        "notes": list(filter(None, (caveat, place.caveat(), unplaced))),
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
