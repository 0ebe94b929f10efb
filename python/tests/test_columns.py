"""The names of fields, and the columns of a table."""

import re
from fractions import Fraction

import duckdb
import pandas
import pyarrow
import pytest

import plimpton
from plimpton import _native


def test_any_name_is_a_keyword_and_an_attribute():
    expected = {"a": 20, "b": 21, "c": 29, "hypotenuse": 29, "N": 6, "semiperimeter": 35}
    for name, value in expected.items():
        (record,) = plimpton.find(t=2, **{name: value})
        assert (record.sides, getattr(record, name)) == ((21, 20, 29), value)


def test_type_checkers_know_every_attribute():
    assert set(plimpton.Record.__annotations__) == {name for name, _ in _native.attributes()}


def displayed(triples):
    lines = re.findall("<tr>(.*?)</tr>", triples._repr_html_())
    return [re.findall("<t[hd]>(.*?)</t[hd]>", line) for line in lines]


def test_a_display_a_frame_and_arrow_have_the_same_columns():
    triples = plimpton.find(z=(1, 13)).select(
        "address, c", "x*y*z as product", "z/y", "leg", "path", "stored"
    )
    expected = {
        "address": ["1.1", "2.1"],
        "c": [5, 13],
        "product": [60, 780],
        "z/y": ["5/4", "13/12"],
        "leg": [3, 5],
        "path": ["", "A"],
        "stored": [False, False],
    }
    with pytest.warns(plimpton.Caveat, match="'z/y' may hold a fraction.*//.*float") as caught:
        frame, table = triples.to_pandas(), pyarrow.table(triples)
    assert frame.to_dict("list") == table.to_pydict() == expected
    assert [warning.filename for warning in caught] == [__file__] * 2
    rows = [[str(value) for value in row] for row in zip(*expected.values(), strict=True)]
    assert displayed(triples) == [list(expected), *rows]


def test_calculations_are_exact(euclid):
    with pytest.warns(plimpton.Caveat, match="fraction"):
        frame = plimpton.find("z <= 10^5", sort="z").select("x - y", "z/x", "-z^5").to_pandas()
    assert list(frame["x - y"]) == [x - y for x, y, _ in euclid]
    assert list(frame["z/x"]) == [str(Fraction(z, x)) for x, _, z in euclid]
    assert list(frame["-z^5"]) == [-(z**5) for _, _, z in euclid]


def test_round_and_float_give_plain_numbers(euclid):
    triples = plimpton.find("z <= 10^5", sort="z").select("round(z/3) as r", "float(x/z) as f")
    expected = {"r": [round(z / 3) for _, _, z in euclid], "f": [x / z for x, _, z in euclid]}
    frame, table = triples.to_pandas(), pyarrow.table(triples)
    assert (frame.to_dict("list"), list(frame.dtypes)) == (expected, ["int64", "float64"])
    assert table.to_pydict() == expected
    assert table.schema.types == [pyarrow.int64(), pyarrow.float64()]
    asked_for_text = plimpton.find(z=5).select("round(90 - angle, 2) as d", as_text=True)
    assert pyarrow.table(asked_for_text).to_pydict() == {"d": ["53.13"]}


def test_row_counts_through_an_offset():
    triples = plimpton.find(sort="z", offset=10, limit=200_000).select("row")
    assert list(triples.to_pandas().row) == list(range(11, 200_011))
    assert pyarrow.table(triples[5:])["row"].to_pylist() == list(range(16, 200_011))
    large = plimpton.find(leg_difference=1, sort="z", offset=50, limit=3).select("row")
    assert displayed(large) == [["row"], ["51"], ["52"], ["53"]]


@pytest.mark.parametrize(
    ("column", "remedy"),
    [("hyp", "write hypotenuse"), ("line", "leave line out"), ("x, y as x", "twice")],
)
def test_select_refuses_a_mistake_at_once(column, remedy):
    with pytest.raises(ValueError, match=remedy):
        plimpton.find().select(column)


@pytest.mark.parametrize(
    "minors",
    [
        lambda triples: [record.minor for record in triples],
        lambda triples: list(triples.to_pandas().minor),
        lambda triples: pyarrow.table(triples)["minor"].to_pylist(),
        lambda triples: [row[0] for row in duckdb.sql("SELECT minor FROM triples").fetchall()],
    ],
)
def test_an_unknown_n_is_null_with_one_warning(minors):
    hard = (10**50 + 151) * (10**50 + 447)
    triples = plimpton.find(t=2, l=hard, k=(1, 3), multiples=True, timeout=0).select("k", "minor")
    with pytest.warns(plimpton.Caveat, match="is unknown") as caught:
        found = minors(triples)
    assert (list(pandas.isna(found)), len(caught)) == ([True] * 3, 1)
