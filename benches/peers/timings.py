"""The times, in seconds, that python.rs reports."""

import math
import os
import statistics
import sys
import timeit
from collections.abc import Callable

import plimpton

LAST_Z = 10**7


def medians(rounds: int, *contenders: Callable[[], object]) -> list[float]:
    """The median time of each. They take turns, so that drift affects all alike."""
    times = [[timeit.timeit(work, number=1) for work in contenders] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def library() -> list[float]:
    """A DataFrame of every column, of the sides, and by plain Python; then one `where`."""
    import pandas

    def plain() -> pandas.DataFrame:
        rows = []
        for m in range(2, math.isqrt(LAST_Z) + 1):
            for n in range(1 + m % 2, min(m, math.isqrt(LAST_Z - m * m) + 1), 2):
                if math.gcd(m, n) == 1:
                    rows.append((m * m - n * n, 2 * m * n, m * m + n * n))
        rows.sort(key=lambda row: row[2])
        return pandas.DataFrame(rows, columns=["x", "y", "z"])

    triples = plimpton.find("z <= 10^7", sort="z")
    sides = triples.select("x", "y", "z")
    ours, theirs = (
        frame.sort_values(["z", "x"], ignore_index=True) for frame in (sides.to_pandas(), plain())
    )
    assert ours.equals(theirs)
    lookups = timeit.repeat(lambda: plimpton.where(4961, 6480, 8161).address, number=100_000)
    frames = medians(5, triples.to_pandas, sides.to_pandas, plain)
    return [*frames, statistics.median(lookups) / 100_000]


def spark(last: str, workers: str) -> list[float]:
    """The count and the greatest z, on a warm Spark. With no workers, the batches alone."""
    from pyspark.sql import SparkSession

    from plimpton._spark import _Reader
    from plimpton.spark import register

    rows = plimpton.count(major=(1, last))
    if workers == "0":
        reader = _Reader({"to": last})

        def read() -> None:
            assert (
                sum(len(one) for part in reader.partitions() for one in reader.read(part)) == rows
            )

        return medians(3, read)

    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    builder = SparkSession.builder.master(f"local[{workers}]")
    session = builder.config("spark.ui.enabled", "false").getOrCreate()
    register(session)

    def query() -> None:
        frame = session.read.format("plimpton").option("to", last).load()
        assert frame.selectExpr("count(*)", "max(z)").collect()[0][0] == rows

    query()
    return medians(3, query)


if __name__ == "__main__":
    print(*(library() if sys.argv[1] == "library" else spark(*sys.argv[2:])))
