"""The orders, angles and samples of a search, and what is said of a wrong argument."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy
import pandas
import pytest

import plimpton
from plimpton import count, find, plot

BOUND = "z <= 10^5"


def sides(triples):
    return [record.sides for record in triples]


def angle_of(triple):
    return math.degrees(math.atan2(min(triple[:2]), max(triple[:2])))


def test_an_offset_and_a_calculated_order(euclid):
    assert sides(find(sort="z", offset=9000, limit=5)) == euclid[9000:9005]
    assert count(BOUND, offset=9000) == len(euclid) - 9000
    assert sides(find(sort="x*y*z", limit=50)) == sorted(euclid, key=math.prod)[:50]


def test_orders_and_ranges_of_angles(euclid):
    assert sides(find(BOUND, sort="angle")) == sorted(euclid, key=angle_of)
    for target in (30, 60, 30.0, "30°", Fraction(30), Decimal(30), numpy.float64(30)):
        nearest = sorted(euclid, key=lambda triple: abs(angle_of(triple) - 30))[:20]
        assert sides(find(BOUND, near_angle=target, limit=20)) == nearest
    within = [triple for triple in euclid if 20 < angle_of(triple) < 20.5]
    assert sides(find(BOUND, angle=(20, 20.5), sort="z")) == within
    assert count(BOUND, angle=(None, Fraction(1, 3))) == sum(
        angle_of(triple) < 1 / 3 for triple in euclid
    )
    assert f"{len(within)} primitive triples" in repr(plot(BOUND, angle=(20, 20.5)))


def test_the_angle_is_the_same_in_a_record_a_column_and_sql(euclid):
    search = find(BOUND, sort="z", limit=50)
    angles = [record.angle for record in search]
    assert angles == pytest.approx([angle_of(triple) for triple in euclid[:50]], rel=1e-14)
    assert list(search.select("angle").to_pandas().angle) == angles
    assert plimpton.sql("SELECT triple_angle(3, 4, 5)") == [(angles[0],)]
    assert "36.87" in plimpton.draw(3, 4, 5, figure="triangle").svg()


def test_an_angle_too_small_for_a_float_keeps_its_digits():
    # With Euclid's pair (n + 1, n), the angle is 1/n radians, very nearly.
    angle = plimpton.at(euclid=(10**400 + 1, 10**400)).angle
    assert float(angle.scaleb(400)) == pytest.approx(math.degrees(1))


def test_a_sample_is_fixed_by_its_seed_or_else_when_it_is_asked_for(euclid):
    seeded = sides(find(BOUND, sample=20, seed=7))
    assert len(set(seeded) & set(euclid)) == count(BOUND, sample=20) == 20
    assert seeded == sides(find(BOUND, sample=20, seed=7)) != sides(find(BOUND, sample=20, seed=8))
    unseeded = find(BOUND, sample=20)
    assert sides(unseeded) == sides(unseeded) != sides(find(BOUND, sample=20))
    assert "A sample of 20" in repr(plot(BOUND, sample=20, seed=7))


def test_arguments_that_have_one_plain_meaning_are_taken():
    assert count("z <= 100", sort="z", reverse=True) == 16
    assert count(z=(-math.inf, 100), x=(1, math.inf), y=(numpy.int64(1), numpy.inf)) == 16
    assert find("z <= 100", sort="z", reverse=1, multiples=numpy.False_)[0].z == 97


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ({"z": numpy.array([5, 13])}, TypeError, r"z in \(5, 13\)"),
        ({"z": pandas.Series([5, 13])}, TypeError, r"z in \(5, 13\)"),
        ({"z": (1, 1e20)}, ValueError, "z: the float 1e20"),
        ({"limit": -1}, ValueError, "limit: a number is negative"),
        ({"offset": [1]}, TypeError, "offset: expected a whole number"),
        ({"reverse": "no"}, TypeError, "reverse= takes True or False"),
        ({"sort": ["z", "x"]}, TypeError, "sort= takes text"),
        ({"sort": "z", "near_angle": 30}, ValueError, "leave out sort="),
        ({"condition": 5}, TypeError, "a condition is text"),
        ({"angle": 30}, TypeError, "use near_angle="),
        ({"angle": (1, math.inf)}, ValueError, "None for an open end"),
        ({"angle": (50, 60)}, ValueError, "from 30 to 40"),
        ({"seed": 1}, ValueError, "sample=5"),
        ({"sample": 1, "seed": 2**64}, ValueError, "seed is past the limit"),
        ({"timeout": -1}, ValueError, "timeout: "),
    ],
)
def test_a_wrong_argument_is_named_with_its_remedy(arguments, kind, words):
    for function in (find, count, plot):
        with pytest.raises(kind, match=words):
            function(**arguments)
