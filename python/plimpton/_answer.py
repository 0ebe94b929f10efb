"""The rows behind a search, by position.

Most slices are the same request with another offset and limit, and so are as lazy as it is. The
rest are found at once, and held.
"""

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import TypeAlias

from ._native import Question, Search
from ._record import Record
from ._request import Request
from ._values import Caveat

#: The most triples that a slice may hold.
MOST_HELD = 1_000_000

#: Up to this step, reading past the rows between is quicker than going to each by its offset.
LONGEST_READ_STEP = 1000

Answer: TypeAlias = "Lazy | Held"


class Held:
    """Triples that have been found already."""

    def __init__(self, records: list[Record], timeout: float | None) -> None:
        self._records = records
        self._timeout = timeout

    @property
    def question(self) -> Question:
        return Question.holding([record._place for record in self._records], self._timeout)

    def __iter__(self) -> Iterator[Record]:
        return iter(self._records)

    def sliced(self, start: int | None, stop: int | None, step: int) -> "Held":
        return Held(self._records[start:stop:step], self._timeout)


class Lazy:
    """The answer to a request, which is worked out whenever it is read."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self.question = Question(request, request.timeout)

    def __reduce__(self) -> tuple[type["Lazy"], tuple[Request]]:
        return Lazy, (self._request,)

    def __iter__(self) -> Iterator[Record]:
        # Planned now, so that a mistake shows before the first record is asked for.
        return self._records(self.question.records())

    def _records(self, search: Search) -> Iterator[Record]:
        process, given, has_warned = os.getpid(), 0, False
        while os.getpid() == process:
            places = search.more()
            if not places:
                return
            # A triple whose n may be out of reach comes by itself.
            if not has_warned and (caveat := places[0].caveat()):
                has_warned = True
                warnings.warn(f"for one triple or more, {caveat}", Caveat, stacklevel=2)
            given += len(places)
            yield from map(Record, places)
        # A fork has left the search's thread behind.
        yield from self.sliced(given, None, 1)

    def sliced(self, start: int | None, stop: int | None, step: int) -> Answer:
        """As a list is sliced. The answer is counted only if a position depends on that."""
        request = self._request
        if request.sample is not None:
            return self._sample.sliced(start, stop, step)
        if step > 0 and (start or 0) >= 0 and (stop or 0) >= 0:
            part = self._between(start or 0, stop)
            return part if step == 1 else part._at(range(0, part.question.count(), step))
        if request.offset == 0 and request.limit is None:
            # The opposite order has at ~i the triple that this one has at i.
            opposite = Lazy(replace(request, reverse=not request.reverse))
            if step < 0:
                return opposite.sliced(_mirrored(start), _mirrored(stop), -step)
            if start is not None and -MOST_HELD <= start < 0 and (stop is None or stop < 0):
                last_rows = list(opposite._between(-(stop or 0), -start))
                return Held(last_rows[::-1][::step], request.timeout)
        positions = range(self.question.count())[start:stop:step]
        return self._between(positions.start, positions.stop) if step == 1 else self._at(positions)

    @cached_property
    def _sample(self) -> Held:
        return Held(list(self), self._request.timeout)

    def _between(self, start: int, stop: int | None) -> "Lazy":
        request = self._request
        ends = [end for end in (stop, request.limit) if end is not None]
        limit = max(min(ends) - start, 0) if ends else None
        # No rows are the same anywhere, so their place, which may be out of reach, is not sought.
        offset = 0 if limit == 0 else request.offset + start
        return Lazy(replace(request, offset=offset, limit=limit))

    def _at(self, positions: range) -> Held:
        """The triples at these positions, which are all within the answer."""
        if positions[MOST_HELD:]:
            raise ValueError(
                f"a slice with a step is past the limit of {MOST_HELD:,} triples; take fewer"
            )
        rising = positions if positions.step > 0 else positions[::-1]
        if rising and rising.step <= LONGEST_READ_STEP:
            records = list(islice(self._between(rising[0], rising[-1] + 1), 0, None, rising.step))
        else:
            records = [record for at in rising for record in self._between(at, at + 1)]
        return Held(records if positions.step > 0 else records[::-1], self._request.timeout)


def _mirrored(position: int | None) -> int | None:
    return None if position is None else ~position
