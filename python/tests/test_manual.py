"""The examples in docs/python.md and in the docstrings."""

import doctest
import re
from pathlib import Path

import pytest

import plimpton

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def passes(text, names):
    test = doctest.DocTestParser().get_doctest(text, names, "examples", None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    return tried > 0 and not failed


def test_the_page_shows_what_happens():
    assert passes("\n".join(re.findall(r"```pycon\n(.*?)```", PAGE.read_text(), re.DOTALL)), {})


@pytest.mark.parametrize("name", ["where", "at", "find", "count", "sql"])
def test_a_docstring_shows_what_happens(name):
    assert passes(getattr(plimpton, name).__doc__, dict(vars(plimpton)))


def test_the_package_is_typed_and_documented():
    assert Path(plimpton.__file__).with_name("py.typed").exists()
    assert all(getattr(plimpton, name).__doc__ for name in plimpton.__all__)
    assert passes(plimpton.__doc__, {})
