"""A search as a lazy sequence. Python's own lists say what is right."""

import copy
import math
import multiprocessing
import pickle
import random
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import permutations

import numpy
import polars
import pyarrow
import pytest

import plimpton
from plimpton import find

SEARCHES = [
    {},
    {"reverse": True},
    {"sort": "z", "offset": 5},
    {"sort": "area", "limit": 10, "reverse": True},
    {"sort": "x*y*z", "offset": 3, "limit": 7},
    {"sort": "z % 7", "offset": 3, "limit": 11},
    {"sort": "leg", "offset": 2, "limit": 30, "multiples": True},
    {"sort": "minor", "offset": 4, "limit": 9},
    {"sort": "angle", "offset": 4, "limit": 25, "multiples": True, "reverse": True},
    {"near_angle": 30, "offset": 2, "limit": 9, "multiples": True},
    {"angle": (20, 40), "x": (10, 50)},
    {"offset": 12, "limit": 1000},
    {"offset": 1000},
    {"limit": 0},
    {"sample": 9, "seed": 1},
    {"sample": 6, "seed": 2, "sort": "z", "offset": 4, "limit": 10, "reverse": True},
]
each_search = pytest.mark.parametrize("options", SEARCHES, ids=str)


@each_search
def test_positions_and_slices_are_those_of_the_list(options):
    search = find("z <= 100", **options)
    listed = list(search)
    size = len(listed)
    assert search.count() == plimpton.count(search) == size
    assert list(reversed(search)) == listed[::-1]
    assert [search[at] for at in range(-size, size)] == listed * 2
    for at in (size, -size - 1, 10**30, -(10**30)):
        with pytest.raises(IndexError, match="count"):
            search[at]
    ends, choose = [None, 0, 1, 4, 11, 99, -1, -2, -7, -99], random.Random(size).choice
    for _ in range(25):
        part, expected = search, listed
        for _ in range(2):
            cut = slice(choose(ends), choose(ends), choose([None, None, 1, 2, 5, -1, -3]))
            part, expected = part[cut], expected[cut]
            assert (list(part), part.count()) == (expected, len(expected)), cut


@each_search
def test_in_agrees_with_the_list(options):
    search = find("z <= 100", **options)
    everything = list(find("z <= 101", multiples=True))
    for part in (search, search[1:-1], search[::2]):
        assert [record for record in everything if record in part] == sorted(part)


def test_far_positions_are_reached_without_reading_up_to_them():
    assert find()[5936].address == "1640.2"
    assert find()[10**10 - 1] == plimpton.at(ordinal=10**10)
    assert find()[5 : 10**10].count() == 10**10 - 5
    far = find()[10**9 - 1 : 4 * 10**9 : 10**9]
    assert [record.ordinal for record in far] == [step * 10**9 for step in (1, 2, 3, 4)]
    # OEIS A101931 has 1591549475 triples with z ≤ 10^10.
    last, beyond = find(sort="z")[1_591_549_474:][:2]
    assert last.z <= 10**10 < beyond.z
    assert last in find(sort="z", limit=1_591_549_475)
    assert beyond not in find(sort="z", limit=1_591_549_475)


def test_the_end_is_reached_without_counting():
    search = find(major=(1, 10**18))
    # 10^18 has one odd prime, and so two splits.
    assert [record.address for record in search[-2:]] == [f"{10**18}.1", f"{10**18}.2"]
    assert search[-1] == search[::-1][0] == plimpton.at(10**18, 2)


def test_an_endless_search_has_no_end_to_go_by():
    for use in (lambda every: every[-1], lambda every: every[::2], lambda every: every.count()):
        with pytest.raises(ValueError, match="may be infinite"):
            use(find())
    assert [record.address for record in find()[:3][::-1]] == ["3.1", "2.1", "1.1"]


def test_limits_and_offsets_past_a_machine_word_are_exact():
    multiples = {"major": 1, "multiples": True}
    assert plimpton.count(**multiples, k=(1, 2**70), limit=2**64 + 1) == 2**64 + 1
    assert find(**multiples)[2**64].k == 2**64 + 1
    assert find(**multiples, limit=2**64)[-1].k == 2**64
    assert next(iter(find(limit=2**64))).sides == (3, 4, 5)


def test_in_takes_sides_in_any_order_and_scans_nothing(hard_sides):
    assert all(sides in find(z=17) for sides in permutations((8, 15, 17)))
    assert numpy.array([3, 4, 5]) in find(limit=10**40)
    assert hard_sides in find()
    assert hard_sides not in find("is_square(area)")
    assert (3, 4, 5) in find("z = 5 or is_square(area)", limit=10)
    for sides in ((3, 4, 6), (0, 5, 5), (-3, 4, 5), (1.5, 2, 2.5), (6, 8, 10), (3, 4, math.inf)):
        assert sides not in find()
    for other in (5, "345", (3, 4), find()):
        with pytest.raises(TypeError, match="three sides"):
            assert other in find()


def test_len_names_count_and_other_indices_are_explained():
    with pytest.raises(TypeError, match=r"count\(\)"):
        len(find(z=5))
    with pytest.raises(TypeError, match="select"):
        find()["x"]
    with pytest.raises(ValueError, match="cannot be zero"):
        find()[::0]
    with pytest.raises(ValueError, match="limit of 1,000,000"):
        find()[: 10**8 : 2]


@pytest.mark.parametrize("cut", [slice(2, 9), slice(40, 2, -7), slice(-3, None), slice(9, 2, 2)])
def test_a_slice_keeps_its_columns_in_every_table(euclid, cut):
    part = find("z <= 10^5", sort="z").select("z", "address")[cut]
    expected = {
        "z": [z for _, _, z in euclid[cut]],
        "address": [plimpton.where(sides).address for sides in euclid[cut]],
    }
    assert part.to_pandas().to_dict("list") == expected
    assert pyarrow.table(part).to_pydict() == expected
    assert polars.DataFrame(part).to_dict(as_series=False) == expected
    assert part._repr_html_().count("<tr>") == len(euclid[cut]) + 1


def test_plot_takes_a_search():
    search = find("z <= 100", sort="z")
    assert plimpton.plot(search, view="circle").svg() == (
        plimpton.plot("z <= 100", sort="z", view="circle").svg()
    )
    assert "The first 5 primitive triples" in repr(plimpton.plot(search[:5]))
    assert "8 chosen triples" in repr(plimpton.plot(search[::2]))
    for function in (plimpton.plot, plimpton.count):
        with pytest.raises(TypeError, match="give those to find"):
            function(search, x=3)


def test_searches_and_figures_reach_a_process_pool(euclid):
    search = find("z <= 10^5", sort="z")
    parts = [search[:9000], search[9000:], search[50::-5], find("z <= 999", sample=5)]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        first, rest, stepped, sample = pool.map(list, parts)
        frame = pool.submit(plimpton.Triples.to_pandas, search.select("x*y")[:2]).result()
        figures = list(pool.map(plimpton.plot, parts))
        png = pool.submit(plimpton.Figure.png, figures[2], 200).result()
    assert [record.sides for record in first + rest] == euclid
    assert [record.sides for record in stepped] == euclid[50::-5]
    assert sample == list(parts[3])
    assert frame.to_dict("list") == {"x*y": [12, 60]}
    assert [one.svg() for one in figures] == [plimpton.plot(part).svg() for part in parts]
    assert png == plimpton.plot(parts[2]).png(200)


def test_a_copy_of_a_figure_is_the_same_at_any_size():
    figure = plimpton.draw(20, 21, 29, figure="triangle")
    for copied in (pickle.loads(pickle.dumps(figure)), copy.deepcopy(figure)):
        assert copied.svg(300) == figure.svg(300)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no fork")
def test_after_a_fork_records_go_on_and_a_stream_says_why_it_cannot():
    code = """
import itertools, os, signal, plimpton, pyarrow
records = iter(plimpton.find())
stream = pyarrow.RecordBatchReader.from_stream(plimpton.find(major=(1, 10**6)))
next(records), stream.read_next_batch()
child = os.fork()
signal.alarm(50)
if child:
    os.waitpid(child, 0)
print(next(itertools.islice(records, 29_998, None)).ordinal, flush=True)
try:
    stream.read_next_batch()
except Exception as error:
    print(error, flush=True)
os._exit(0)
"""
    in_child, error, in_parent = subprocess.check_output([sys.executable, "-c", code]).splitlines()
    assert in_child == in_parent == b"30000"
    assert b"read the search anew" in error


def test_records_sort_in_the_papers_order():
    records = list(find(major=(1, 40), k=(1, 3), multiples=True))
    shuffled = random.Random(1).sample(records, len(records))
    assert sorted(shuffled) == sorted(shuffled, key=lambda one: (one.major, one.minor, one.k))
    assert max(find(z=1105)).address == "228.2"
    assert records[0] <= records[0] < records[1]
    with pytest.raises(TypeError):
        assert records[0] < (5, 12, 13)


def test_a_record_is_indexed_like_its_sides_and_gives_a_dict():
    record = plimpton.where(6, 8, 10)
    assert (record[0], record[-1], record[:2], len(record)) == (6, 10, (6, 8), 3)
    with pytest.raises(TypeError, match="to_dict"):
        record["x"]
    assert record.to_dict() == {
        **{"address": "1.1", "major": 1, "minor": 1, "s": 2, "t": 1, "l": 1, "k": 2},
        **{"x": 6, "y": 8, "z": 10, "t1": 2, "t2": 4, "gnomon_side": 10},
        **{"perimeter": 24, "area": 24, "angle": pytest.approx(math.degrees(math.atan(3 / 4)))},
    }


@pytest.mark.parametrize("sort", ["z", "x*y*z", None])
def test_no_row_is_sought_past_a_searchs_own_limit(sort):
    ten = plimpton.find(sort=sort, limit=10)
    for far in (10, 10**30, 10**20_000):
        with pytest.raises(IndexError):
            ten[far]
        for part in (ten[far:], ten[far : far + 5], ten[far::2], ten[far:][3:]):
            assert (list(part), part.count(), len(part.to_pandas())) == ([], 0, 0)
    assert list(plimpton.find(sort=sort)[10**30 : 10**30]) == []
