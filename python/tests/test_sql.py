import json
import signal
import sqlite3
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import plimpton

QUERY = "SELECT x FROM all_triples WHERE z = 65"


def test_parameters_go_by_place_or_by_name():
    rows = plimpton.sql("SELECT x, '<b>' AS tag FROM all_triples WHERE z = ?", [65])
    assert (rows, rows.columns) == ([(63, "<b>"), (33, "<b>")], ["x", "tag"])
    assert "<td>&lt;b&gt;</td>" in rows._repr_html_()
    assert list(rows.to_pandas().x) == [63, 33]
    script = "CREATE TABLE mine AS SELECT :a AS a; SELECT a, :b, :c FROM mine"
    assert plimpton.sql(script, {"a": 0.5, "b": None, "c": b"0"}) == [(0.5, None, b"0")]


def test_there_is_a_series():
    assert plimpton.sql("SELECT value FROM generate_series(?, 1, -2)", [5]) == [(5,), (3,), (1,)]


def test_ctrl_c_ends_a_statement_that_is_still_being_planned():
    slow = "SELECT * FROM all_triples('z < 100 and is_prime(2^132049 - 1)')"
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        plimpton.sql(slow, timeout=600)


def test_ints_of_any_size_go_in_and_come_out():
    t = 2**40
    z = 2 * t * (t + 1) + 1
    rows = plimpton.sql("SELECT z, '65' FROM all_triples WHERE z = ? AND l = 1", [z])
    assert rows == [(z, "65")]
    assert plimpton.sql("VALUES (?), (NULL)", [2**60 + 1]).to_pandas().iloc[0, 0] == 2**60 + 1


def test_rows_print_as_a_list_does_at_any_size():
    rows = plimpton.sql("VALUES (-1, 'it''s'), (0.5, x'00'), (NULL, 2)")
    assert repr(rows) == repr(list(rows))
    assert repr(plimpton.sql("SELECT ?", [10**5000])) == f"[(1{'0' * 5000},)]"


def test_an_answer_that_floats_may_spoil_has_a_caveat():
    with pytest.warns(plimpton.Caveat, match="may be wrong.*exact"):
        plimpton.sql("SELECT ? % 10", [10**30 + 7])
    assert plimpton.sql("SELECT exact('-?1 * 3', ?)", [10**30 + 7]) == [(-3 * (10**30 + 7),)]


@pytest.mark.parametrize(
    ("query", "parameters", "kind", "words"),
    [
        ("SELEC 1", [], ValueError, "syntax error"),
        ("SELECT a FROM all_triples", [], ValueError, "call it short_leg"),
        ("", [], ValueError, "no statement"),
        ("SELECT ?", [], ValueError, "no value"),
        ("SELECT ?", [1, 2], ValueError, "1 parameter, but got 2"),
        ("SELECT ?", "1", TypeError, "a list"),
        ("SELECT ?", [[1]], TypeError, "not list"),
        ("SELECT ?", [1e20], ValueError, "rounded"),
        ("SELECT * FROM triples", [], ValueError, "plimpton.load"),
        ("ATTACH 'a.db' AS a", [], ValueError, "opens no file"),
        ("ATTACH ? AS a", ["a.db"], ValueError, "opens no file"),
        ("VACUUM INTO 'a.db'", [], ValueError, "opens no file"),
    ],
)
def test_mistakes_are_named_and_no_file_is_touched(query, parameters, kind, words):
    with pytest.raises(kind, match=words):
        plimpton.sql(query, parameters)
    assert not list(Path().iterdir())


def test_load_points_to_sql_where_python_cannot_load():
    class Unable:
        execute = None

    able = hasattr(sqlite3.Connection, "enable_load_extension")
    with pytest.raises(sqlite3.NotSupportedError, match="plimpton.sql"):
        plimpton.load(Unable() if able else sqlite3.connect(":memory:"))


def test_load_works_beside_sql():
    able = hasattr(sqlite3.Connection, "enable_load_extension")
    code = f"""
import json, sqlite3, sys
sys.path.append({str(Path(plimpton.__file__).parents[1])!r})
import plimpton
before, connection = plimpton.sql({QUERY!r}), sqlite3.connect(":memory:")
plimpton.load(connection)
print(json.dumps([before, connection.execute({QUERY!r}).fetchall(), plimpton.sql({QUERY!r})]))
"""
    printed = subprocess.check_output([sys.executable if able else "/usr/bin/python3", "-c", code])
    assert json.loads(printed) == [[[63], [33]]] * 3


def test_the_extension_loads_in_the_shell():
    shell = ["sqlite3", ":memory:", f".load {plimpton.loadable_path()}", QUERY]
    assert subprocess.check_output(shell, text=True) == "63\n33\n"
