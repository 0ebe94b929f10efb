"""Polars beside `plimpton export`: the seconds that it takes to write ours.parquet's rows from
memory, with the same compression. It first checks those rows against ours.csv."""

import os
import statistics
import timeit

import polars

frame = polars.read_parquet("ours.parquet").rechunk()
assert frame.equals(polars.read_csv("ours.csv"))


def write() -> None:
    """As `export` does, this waits for the disk."""
    with open("theirs.parquet", "wb") as file:
        frame.write_parquet(file, compression="snappy")
        file.flush()
        os.fsync(file.fileno())


def once() -> float:
    """The time of one file, which is then removed."""
    seconds = timeit.timeit(write, number=1)
    os.remove("theirs.parquet")
    return seconds


print(statistics.median(once() for _ in range(3)))
