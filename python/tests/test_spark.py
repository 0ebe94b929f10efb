import os
import sys

import pyarrow.parquet
import pytest
from pyspark.sql import SparkSession
from pyspark.sql.datasource import EqualTo, GreaterThan, In, IsNull, Not

import plimpton
from plimpton import _spark


@pytest.fixture(scope="module")
def spark():
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    session = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    session = session.getOrCreate()
    plimpton.spark.register(session)
    yield session
    session.stop()


def load(spark, **options):
    return spark.read.format("plimpton").options(**options).load()


def rows(table):
    return list(zip(*table.to_pydict().values(), strict=True))


@pytest.fixture
def exported(command):
    command("export", "--from", "100", "--to", "20000", "-o", "exported.parquet")
    return pyarrow.parquet.read_table("exported.parquet")


def test_the_rows_are_those_of_export(spark, exported):
    frame = load(spark, **{"from": 100, "to": 20_000, "partitions": 3})
    assert frame.columns == exported.column_names
    assert rows(frame.toArrow()) == rows(exported)


@pytest.mark.parametrize("pushes", [False, True])
def test_a_condition_and_filters_agree_with_plain_tests(spark, exported, pushes):
    plimpton.spark.register(spark, push_filters=pushes)
    frame = load(spark, **{"from": 100, "to": "2e4", "condition": "z % 5 = 0 or l = 1"})
    kept = [row for row in exported.to_pylist() if row["z"] % 5 == 0 or row["l"] == 1]
    filtered = frame.where("z < 1000000 AND minor IN (1, 2) AND t != 4 AND x % 3 = 0")
    assert filtered.toArrow().to_pylist() == [
        row
        for row in kept
        if row["z"] < 10**6 and row["minor"] <= 2 and row["t"] != 4 and row["x"] % 3 == 0
    ]
    # Spark no longer makes a test that it has pushed.
    assert ("< 1000000" in filtered._jdf.queryExecution().executedPlan().toString()) != pushes


def test_one_querys_filters_do_not_reach_the_next(spark):
    plimpton.spark.register(spark)
    frame = load(spark, to=1000)
    assert (frame.where("z < 1000").count(), frame.count()) == (158, 3416)


@pytest.mark.parametrize("pushes", [False, True])
def test_a_users_schema_chooses_the_columns_by_name(spark, exported, pushes):
    plimpton.spark.register(spark, push_filters=pushes)
    source = spark.read.format("plimpton").options(**{"from": 100, "to": 20_000})
    backwards = exported.column_names[::-1]
    frame = source.schema(", ".join(f"{name} bigint" for name in backwards)).load()
    assert frame.toArrow().to_pydict() == exported.to_pydict()
    few = source.schema("Z bigint, x bigint").load().where("Z < 2000 AND x > 500")
    assert few.toArrow().to_pylist() == [
        {"Z": row["z"], "x": row["x"]}
        for row in exported.to_pylist()
        if row["z"] < 2000 and row["x"] > 500
    ]


@pytest.mark.parametrize(
    ("schema", "words"),
    [
        ("x bigint, hyp bigint", "no column 'hyp'"),
        ("x bigint, z int", "'z' is bigint, not int"),
    ],
)
def test_a_schema_that_cannot_be_honoured_is_refused(spark, schema, words):
    with pytest.raises(Exception, match=words):
        spark.read.format("plimpton").schema(schema).option("to", 10).load().collect()


def test_a_bad_option_is_named_by_load(spark):
    with pytest.raises(Exception, match="no option 'form'"):
        load(spark, form=1, to=10)


def test_partitions_are_even_and_a_retry_gives_the_same_rows():
    reader = _spark._Reader({"to": "1e9", "partitions": "7"})
    parts = reader.partitions()
    assert [part.first for part in parts] == [1] + [part.last + 1 for part in parts[:-1]]
    sizes = [plimpton.count(major=(part.first, part.last)) for part in parts]
    assert (len(parts), parts[-1].last) == (7, 10**9)
    assert max(sizes) - min(sizes) < 1000
    # A billion rows, of which only the first batch is made.
    assert next(reader.read(parts[3])) == next(reader.read(parts[3]))
    assert len(_spark._Reader({"to": "2", "partitions": "9"}).partitions()) == 2


def test_filters_narrow_the_partitions_and_others_are_left_to_spark():
    reader = _spark._FilteredReader({"to": "1e9"})
    others = [IsNull(("x",)), GreaterThan(("x",), 0.5), In(("x",), (3, None))]
    ours = [Not(GreaterThan(("major",), 1000)), Not(EqualTo(("major",), -1))]
    assert list(reader.pushFilters(ours + others)) == others
    assert [(part.first, part.last) for part in reader.partitions()] == [(1, 1000)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "the last N"),
        ({"to": "1e10"}, "10\\^9"),
        ({"from": "9", "to": "3"}, "from ≤ to"),
        ({"to": "9", "partitions": "0"}, "partitions"),
        ({"to": "9", "condition": "z <"}, "\\^"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        _spark._Reader(options)
