"""The data source that `plimpton.spark.register` adds to a session."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

try:
    import pyarrow
    from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
    from pyspark.sql.types import LongType, StructField, StructType
except ImportError as error:
    raise ImportError(f"{error}; install plimpton[spark]") from error

from . import at, count, find
from ._native import natural
from ._values import COLUMNS, on_one_core

OPTIONS = ("from", "to", "condition", "partitions")
CAN_PUSH_FILTERS = hasattr(DataSourceReader, "pushFilters")

SCHEMA = StructType([StructField(name, LongType(), nullable=False) for name in COLUMNS])

#: Up to this N every value fits a bigint. It is the limit of `plimpton export` too.
LAST_MAJOR = 10**9

#: The rows of a partition, unless their number is given. They repay the start of a task.
PARTITION_ROWS = 5_000_000
MOST_PARTITIONS = 100_000

#: The seconds that planning may spend to learn where the matches begin and end.
SURVEY = 1.0

SIGNS = {
    "EqualTo": "=",
    "EqualNullSafe": "=",
    "GreaterThan": ">",
    "GreaterThanOrEqual": ">=",
    "LessThan": "<",
    "LessThanOrEqual": "<=",
}


@dataclass
class _Majors(InputPartition):
    """A range of N, with both its ends."""

    first: int
    last: int


class _Reader(DataSourceReader):
    def __init__(self, options: Mapping[str, str], schema: StructType = SCHEMA) -> None:
        self.schema = _arrow_schema(schema)
        if unknown := sorted(set(options) - set(OPTIONS)):
            raise ValueError(f"there is no option {unknown[0]!r}; give {', '.join(OPTIONS)}")
        if "to" not in options:
            raise ValueError('give the last N, as in .option("to", 10**6)')
        self.first, self.last = natural(options.get("from", 1)), natural(options["to"])
        if not 1 <= self.first <= self.last <= LAST_MAJOR:
            raise ValueError("give a range of N with 1 ≤ from ≤ to ≤ 10^9")
        self.parts = natural(options["partitions"]) if "partitions" in options else None
        if self.parts is not None and not 1 <= self.parts <= MOST_PARTITIONS:
            raise ValueError(f"give from 1 to {MOST_PARTITIONS:,} partitions")
        self.condition = options.get("condition")
        find(self.condition)  # A mistake in it shows now.

    def partitions(self) -> list[InputPartition]:
        first, last = self._ends()
        before, rows = at(first, 1).ordinal, count(major=(first, last))
        parts = self.parts or math.ceil(rows / PARTITION_ROWS)
        starts = sorted({at(ordinal=before + rows * part // parts).major for part in range(parts)})
        ends = [start - 1 for start in starts[1:]] + [last]
        return [_Majors(start, end) for start, end in zip(starts, ends, strict=True)]

    def _ends(self) -> list[int]:
        """The N of the first and the last match, or the range's own end where that is slow."""
        ends = [self.first, self.last]
        for index, reverse in enumerate((False, True)):
            with suppress(TimeoutError, ValueError), on_one_core(SURVEY / 2):
                majors = (self.first, self.last)
                for match in find(self.condition, major=majors, reverse=reverse, limit=1):
                    ends[index] = match.major
        return ends

    def read(self, partition: InputPartition) -> Iterator[Any]:
        assert isinstance(partition, _Majors)
        # With no timeout, the rows depend on nothing but the range and the condition.
        majors = (partition.first, partition.last)
        columns = [name.lower() for name in self.schema.names]
        with on_one_core():
            triples = find(self.condition, major=majors, timeout=math.inf)
            batches = pyarrow.RecordBatchReader.from_stream(triples.select(*columns))
        with batches:
            for batch in batches:
                yield pyarrow.RecordBatch.from_arrays(batch.columns, schema=self.schema)


class _FilteredReader(_Reader):
    def pushFilters(self, filters: list[Any]) -> Iterable[Any]:
        for spark_filter in filters:
            if (clause := _clause(spark_filter)) is None:
                yield spark_filter
                continue
            both = clause if self.condition is None else f"{clause} and ({self.condition})"
            try:
                find(both)
                self.condition = both
            except ValueError:  # The condition has grown past its limit.
                yield spark_filter


def _clause(spark_filter: Any) -> str | None:
    """One of Spark's filters as a condition, if it compares a column with whole numbers."""
    kind = type(spark_filter).__name__
    if kind == "Not":
        inner = _clause(spark_filter.child)
        return inner and f"not ({inner})"
    name, value = ".".join(spark_filter.attribute), getattr(spark_filter, "value", None)
    if name in COLUMNS and kind in SIGNS and type(value) is int:
        return f"{name} {SIGNS[kind]} {value}"
    if name in COLUMNS and kind == "In" and value and all(type(one) is int for one in value):
        return f"{name} in ({', '.join(map(str, value))})"
    return None


def _arrow_schema(schema: StructType) -> "pyarrow.Schema":
    """Spark's schema, which may be a user's, as Arrow's. As in Spark, a name may have capitals."""
    if not schema.fields:
        raise ValueError("the schema has no columns; give some, or leave out .schema()")
    seen = set()
    for field in schema.fields:
        column = field.name.lower()
        if column not in COLUMNS:
            raise ValueError(f"there is no column {field.name!r}; choose from {', '.join(COLUMNS)}")
        if column in seen:
            raise ValueError(f"the schema has the column {column!r} twice; give it once")
        if field.dataType != LongType():
            raise ValueError(
                f"the column {field.name!r} is bigint, not {field.dataType.simpleString()}; "
                "give bigint in the schema, and cast it after load()"
            )
        seen.add(column)
    return pyarrow.schema(
        [pyarrow.field(field.name, pyarrow.int64(), field.nullable) for field in schema.fields]
    )


class Source(DataSource):
    @classmethod
    def name(cls) -> str:
        return "plimpton"

    def schema(self) -> StructType:
        _Reader(self.options)  # So `load()` itself refuses a bad option.
        return SCHEMA

    def reader(self, schema: StructType) -> DataSourceReader:
        return _Reader(self.options, schema)


class FilteredSource(Source):
    def reader(self, schema: StructType) -> DataSourceReader:
        return _FilteredReader(self.options, schema)
