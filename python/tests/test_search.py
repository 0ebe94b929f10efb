import math
import subprocess
import sys
from itertools import islice

import duckdb
import polars
import pyarrow
import pytest

import plimpton

PELL = "abs(x - y) = 1"


def sides(triples):
    return [record.sides for record in triples]


def test_a_search_agrees_with_euclid(euclid):
    assert sides(plimpton.find("z <= 10^5", sort="z")) == euclid
    assert sides(plimpton.find(z=(None, 1e5), sort="z", reverse=True, limit=3)) == euclid[:-4:-1]
    assert sides(plimpton.find(z=range(13, 29), sort="z")) == euclid[1:4]
    squares = [one for one in euclid if math.isqrt(one[0] + one[1]) ** 2 == one[0] + one[1]]
    assert sides(plimpton.find("is_square(x + y)", z=(1, 10**5), sort="z")) == squares
    assert plimpton.count(z=(1, 10**5), multiples=True) == sum(10**5 // z for _, _, z in euclid)
    assert not plimpton.find(z=range(0))


def test_a_large_count_is_the_published_one():
    assert plimpton.count("z <= 10^10") == 1_591_549_475  # OEIS A101931


def test_an_endless_search_is_lazy_and_can_be_read_again(euclid):
    every = plimpton.find(sort="z")
    assert sides(islice(every, 9000)) == euclid[:9000]
    assert next(iter(every)).sides == (3, 4, 5)
    assert "These are the first 20." in every._repr_html_()
    assert [r.k for r in islice(plimpton.find(major=1, multiples=True), 3)] == [1, 2, 3]
    for table in (pyarrow.table, plimpton.Triples.to_pandas):
        with pytest.raises(ValueError, match="may be infinite.*limit="):
            table(every)


def test_a_search_that_gives_up_says_so():
    records = iter(plimpton.find("z = 5 or is_square(area)", timeout=0))
    assert next(records).z == 5
    with pytest.raises(TimeoutError, match="incomplete.*timeout="):
        next(records)


def test_each_kind_of_table_has_the_exported_rows(command):
    command("export", "--to", "60000", "-o", "exported.parquet")
    exported = polars.read_parquet("exported.parquet").cast(polars.Int64)
    triples = plimpton.find(major=(1, 60_000))
    assert pyarrow.table(triples).column(0).num_chunks > 1
    assert polars.from_arrow(pyarrow.table(triples)).equals(exported)
    assert polars.DataFrame(triples).equals(exported)
    assert polars.from_pandas(triples.to_pandas()).equals(exported)
    assert duckdb.sql("SELECT sum(z) FROM triples").fetchall() == [(exported["z"].sum(),)]


def test_a_sorted_frame_has_each_n_and_can_be_changed(euclid):
    frame = plimpton.find("z <= 10^5", sort="z").to_pandas()
    assert list(zip(frame.x, frame.y, frame.z, strict=True)) == euclid
    assert list(frame.minor[-50:]) == [plimpton.where(one).minor for one in euclid[-50:]]
    frame.loc[0, "x"] = 7
    assert frame.x[0] == 7


def test_an_empty_table_keeps_its_columns():
    nothing = plimpton.find(z=6, multiples=True)
    assert nothing.to_pandas().shape == pyarrow.table(nothing).shape == (0, 12)


def test_values_past_int64_are_exact_or_refused():
    triples = plimpton.find(PELL, sort="z", limit=40).select("z", "area", "leg_difference")
    expected = [5, 29]
    while len(expected) < 40:
        expected.append(6 * expected[-1] - expected[-2])  # OEIS A001653
    frame = triples.to_pandas()
    assert list(frame.z) == expected
    assert list(frame.area) == [(z * z - 1) // 4 for z in expected]
    assert (list(frame.leg_difference), frame.leg_difference.dtype) == ([1] * 40, "int64")
    with pytest.raises(ValueError, match="past 2\\^63.*as_text=True"):
        pyarrow.table(triples)
    assert pyarrow.table(triples.select(as_text=True))["z"].to_pylist() == list(map(str, expected))


@pytest.mark.parametrize(
    "work",
    [
        "count('z <= 10^21')",
        "next(iter(find('is_square(area)', timeout=1e9)))",
        "find('z <= 10^12 and is_square(area)', timeout=1e9).to_pandas()",
        "pyarrow.table(find('z <= 10^12 and is_square(area)', timeout=1e9))",
        "find(z=(10**14, None), sort='z', limit=10**6).select('ordinal').to_pandas()",
        "plot('z <= 10^12 and is_square(area)', timeout=1e9)",
        "plot(major=1, k=(1, 10**9), multiples=True)",
        "at((10**50 + 151) * (10**50 + 447), 2, timeout=1e9)",
        "sql('WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n FROM c) SELECT max(n) FROM c')",
        "sql('SELECT * FROM all_triples WHERE x = ?', [(10**50+151) * (10**50+447)], timeout=1e9)",
    ],
)
def test_long_work_lets_other_threads_run_and_stops_on_ctrl_c(work):
    # The signal comes from a Python thread, which can run only if the GIL is free.
    code = f"""
import os, signal, threading
{"import pandas, pyarrow" if "pandas" in work or "pyarrow" in work else ""}
from plimpton import *
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
{work}
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    kind, _, message = done.stderr.splitlines()[-1].partition(":")
    assert "KeyboardInterrupt" in (message if "pyarrow" in work else kind)


def test_a_list_of_columns_is_told_how_to_come():
    with pytest.raises(TypeError, match="each name by itself"):
        plimpton.find(z=5).select(["x", "y"])
