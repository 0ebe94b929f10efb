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
    assert triples.to_pandas().to_dict("list") == expected
    assert pyarrow.table(triples).to_pydict() == expected
    rows = [[str(value) for value in row] for row in zip(*expected.values(), strict=True)]
    assert displayed(triples) == [list(expected), *rows]


def test_calculations_are_exact(euclid):
    frame = plimpton.find("z <= 10^5", sort="z").select("x - y", "z/x", "-z^5").to_pandas()
    assert list(frame["x - y"]) == [x - y for x, y, _ in euclid]
    assert list(frame["z/x"]) == [str(Fraction(z, x)) for x, _, z in euclid]
    assert list(frame["-z^5"]) == [-(z**5) for _, _, z in euclid]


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
