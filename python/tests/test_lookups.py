import json
import pickle
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pytest

import plimpton


@pytest.mark.parametrize(
    "sides",
    [
        (4961, 6480, 8161),
        (8161, 4961.0, numpy.int64(6480)),
        ([6480, 8161, 4961],),
        (numpy.array([4961, 6480, 8161]),),
        ("(4961, 6480, 8161)",),
        ("(4960+1, 80*81, 8161)",),
        ("4961", "80*81", 8161),
        (4961, 8161),
    ],
)
def test_sides_in_any_form_give_the_papers_address(sides):
    assert plimpton.where(*sides).address == "1640.2"


def test_a_record_has_every_measure():
    record = plimpton.where(75, 45, 60)
    x, y, z = record
    assert (x, y, z, record.k, record.address, record.ordinal) == (45, 60, 75, 15, "1.1", 1)
    assert (record.perimeter, record.area, record.inradius) == (180, 1350, 15)
    assert (record.t1, record.t2, record.leg_difference, record.euclid) == (15, 30, 15, (2, 1))
    assert repr(record) == "Record(address='1.1', x=45, y=60, z=75, k=15)"
    assert "<td>1350</td>" in record._repr_html_()
    assert {pickle.loads(pickle.dumps(record))} == {record}


def test_every_address_leads_back_to_its_sides(euclid):
    for sides in euclid[:500]:
        assert plimpton.at(plimpton.where(sides).address).sides == sides


def test_ints_are_exact_past_pythons_own_limit_on_digits():
    m = 2**8000
    record = plimpton.at(euclid=(m + 1, m))
    assert record.sides == (2 * m + 1, 2 * m * (m + 1), 2 * m * (m + 1) + 1)
    assert plimpton.where(*record) == record
    assert len(repr(record)) > 12_000
    with pytest.warns(plimpton.Caveat, match="in the tree"):
        assert plimpton.explain(record, timeout=0).to_dict()["z"] == record.z


def test_an_address_that_is_not_found_in_time_is_a_caveat(hard_sides):
    with pytest.warns(plimpton.Caveat, match="address, is unknown.*timeout=") as caught:
        record = plimpton.where(hard_sides, timeout=0.05)
    assert (record.address, record.minor, record.sides) == (None, None, hard_sides)
    assert caught[0].filename == __file__
    assert pickle.loads(pickle.dumps(record)).address is None


def test_fractions_give_their_shape_with_a_caveat():
    with pytest.warns(plimpton.Caveat, match="1/6 ×"):
        assert plimpton.where("3/2 20/3 41/6").sides == (9, 40, 41)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        ("where(3, 4, 6)", ValueError, "not a"),
        ("where(3, 4, -5)", ValueError, "negative"),
        ("where(3, 4, 5.5)", ValueError, "not a whole number"),
        ("where(3, 4, float('nan'))", ValueError, "not a number"),
        ("where(3e20, 4e20, 5e20)", ValueError, "may have been rounded"),
        ("where(3, 4, None)", TypeError, "not NoneType"),
        ("where(True, 4, 5)", TypeError, "not bool"),
        ("where(3, 4, 10**10_000)", ValueError, "limit of 10,000 digits"),
        ("where(5)", ValueError, "three sides"),
        ("where(5, 5)", ValueError, "no triple has both"),
        ("where('65')", ValueError, "say what it is"),
        ("where(3, 4, 5, timeout=-1)", ValueError, "timeout"),
        ("at(1640.2)", TypeError, "1155.10"),
        ("at(1640)", TypeError, "find(major=N)"),
        ("at('1.2')", ValueError, "1.2"),
        ("at('1.1', ordinal=1)", TypeError, "just one"),
        ("draw(3, 4, 5, figure='round')", ValueError, "connected"),
        ("draw(3, 4, 5, figure='lattice', scale=99)", ValueError, "scale="),
        ("draw(3, 4, 5).png(5)", ValueError, "200 to 4096"),
        ("draw(3, 4, 5).save('a.pdf')", ValueError, ".svg or .png"),
        ("draw(3, 4, 5).save('no/a.svg')", FileNotFoundError, "folder"),
        ("find('z <= ')", ValueError, "^"),
        ("find(w=5)", ValueError, "no field 'w'"),
        ("find(z=[5, 13])", TypeError, "z in (5, 13)"),
        ("find(z=range(1, 9, 2))", ValueError, "step 1"),
        ("find(sort='size')", ValueError, "sort: 'size' is unknown"),
        ("count()", ValueError, "limit="),
        ("plot(z=6)", ValueError, "no triple matches"),
    ],
)
def test_bad_input_is_worded_for_python(call, kind, words):
    with pytest.raises(kind) as caught:
        eval(call, vars(plimpton))
    assert words in str(caught.value)
    assert "--" not in str(caught.value)


def test_explanations_and_figures_are_the_commands(command):
    explanation = plimpton.explain("3.1", scale=4)
    assert f"{explanation}\n" == command("explain", "3.1", "--scale", "4")
    document = command("explain", "3.1", "--scale", "4", "--format", "json")
    assert explanation.to_dict() == json.loads(document)
    assert "As y &lt; x" in explanation._repr_html_()
    assert plimpton.draw(15, 8, 17)._repr_svg_() == command("draw", "15", "8", "17")
    for view in ("legs", "circle"):
        assert plimpton.plot("z <= 500", view=view).svg() == command(
            "plot", "z <= 500", "--view", view
        )
    assert plimpton.plot(z=(None, 10**5)).svg() == command("plot", "--z", "..1e5")


def test_figures_are_saved():
    figure = plimpton.draw(plimpton.at("1640.2"), figure="generating")
    figure.save("a.svg", 300)
    figure.save(Path("a.PNG"), size=200)
    assert ElementTree.parse("a.svg").getroot().get("width") == "300"
    picture = Path("a.PNG").read_bytes()
    assert (picture[1:4], int.from_bytes(picture[16:20], "big")) == (b"PNG", 200)


def test_importing_brings_in_nothing_optional():
    code = "import plimpton, sys; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "plimpton" in loaded
    assert not {"datasette", "pyspark", "pandas", "numpy", "pyarrow", "sqlite3"} & set(loaded)
