"""The names of fields, and the columns of a table."""

import plimpton
from plimpton import _native


def test_any_name_is_a_keyword_and_an_attribute():
    expected = {"a": 20, "b": 21, "c": 29, "hypotenuse": 29, "N": 6, "semiperimeter": 35}
    for name, value in expected.items():
        (record,) = plimpton.find(t=2, **{name: value})
        assert (record.sides, getattr(record, name)) == ((21, 20, 29), value)


def test_type_checkers_know_every_attribute():
    assert set(plimpton.Record.__annotations__) == {name for name, _ in _native.attributes()}
