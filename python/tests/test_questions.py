"""Questions in words, which the command's own tests cover in full."""

import csv
import pickle

import pytest

import plimpton


@pytest.mark.parametrize(
    "question", ["hypotenuse 65", "side 60", "primitive, perimeter 1716", "3 ? 5", "1640.2", "6 8"]
)
def test_ask_gives_what_the_command_does(command, question):
    rows = csv.reader(command(question, "--fields", "x,y,z", "--format", "csv").splitlines()[1:])
    expected = [tuple(map(int, row)) for row in rows]
    answer = plimpton.ask(question)
    assert [record.sides for record in answer] == expected != []
    assert answer.count() == len(answer.to_pandas()) == len(expected)


@pytest.mark.parametrize("question", ["hypotenuse up to 100", "legs 6 and 8", "c < 99, angle 30"])
def test_the_reading_has_the_call_that_asks_the_same(question):
    answer = plimpton.ask(question)
    call = answer.reading.partition(": ")[2]
    assert list(eval(call, {"find": plimpton.find})) == list(answer) != []
    assert answer.reading in repr(pickle.loads(pickle.dumps(answer)))
    assert "was read as" in answer._repr_html_()


def test_no_triple_is_an_empty_answer_with_its_reason():
    with pytest.warns(plimpton.Caveat, match="√194"):
        assert list(plimpton.ask("legs 5 and 13")) == []


def test_where_takes_a_question_that_has_one_answer():
    for question in ("legs 5 and 12", "area 30 hypotenuse 13", "5 ? 13", "2.1"):
        assert plimpton.where(question).sides == (5, 12, 13)
    for question, words in (
        ("legs 5 and 13", "√194"),
        ("hypotenuse 7", "there are none"),
        ("hypotenuse 65", r"several; ask\(\)"),
        ("hypotenuze 65", "'hypotenuse'"),
    ):
        with pytest.raises(ValueError, match=words):
            plimpton.where(question)


@pytest.mark.parametrize("function", [plimpton.ask, plimpton.where, plimpton.explain])
def test_an_unknown_word_is_named(function):
    with pytest.warns(plimpton.Caveat, match="'altitude'") as caught:
        function("altitude 12 and 13")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("function", [plimpton.find, plimpton.count, plimpton.plot])
@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ({"fields": "a,b,c"}, r"\.select\("),
        ({"columns": ["a", "b"]}, r"\.select\("),
        ({"primitive": True}, "multiples=True"),
        ({"random": 12}, "sample=12"),
        ({"max_z": 100}, r"z=\(None, 100\)"),
        ({"hypotenus": True}, "write hypotenuse"),
        ({"condition": "hypotenuse 65"}, r'"hypotenuse = 65".* ask\(\)'),
    ],
)
def test_a_wrong_guess_gets_its_hint(function, arguments, hint):
    with pytest.raises((TypeError, ValueError), match=hint):
        function(**arguments)
