"""The pages, through Datasette's own client and in Chromium against a server on localhost."""

import asyncio
import csv
import html
import json
import math
import os
import re
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

import datasette
import pytest
from datasette.app import Datasette
from datasette.utils import value_as_boolean
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.expected_conditions import url_changes
from selenium.webdriver.support.wait import WebDriverWait

import plimpton
from plimpton.datasette.versions import is_known

ENDLESS = "z = 5 or is_square(area)"
IS_1_0 = datasette.__version__.startswith("1.")
SQL_BOX = "/triples/-/query.json" if IS_1_0 else "/triples.json"


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return str(plimpton.build(tmp_path_factory.mktemp("site") / "triples.db", to=100))


@pytest.fixture
def get(catalogue):
    def request(path, rules=None, settings=None, visitor=None, files=(), **query):
        settings = {"sql_time_limit_ms": 20_000} | (settings or {})
        rules = {"config" if IS_1_0 else "metadata": rules}
        site = Datasette([catalogue, *files], settings=settings, **rules)
        cookies = {"ds_actor": site.sign({"a": {"id": visitor}}, "actor")} if visitor else {}
        return asyncio.run(site.client.get(path, params=query or None, cookies=cookies))

    return request


def pages_linked(response):
    pages = re.findall(r'href="/-/triple/([^"]+)"', response.text.partition("<section")[2])
    return [page for page in pages if not page.endswith(".json")]


def triples_shown(response):
    """Those of a table, or the one whose own page it is."""
    own = re.findall(r'href="/-/triple/([^"]+)\.json"', response.text)
    return own or pages_linked(response)


def text_of(response, name):
    """The text of an element that has no other within it."""
    return html.unescape(re.search(rf'id="{name}"[^>]*>([^<]*)<', response.text)[1])


@pytest.mark.parametrize(
    ("text", "pages"),
    [
        *(
            (text, ["1640.2"])
            for text in (
                "4961 6480 8161",
                "(8161, 4961, 80*81)",
                "x=4961, y=6480, z=8161",
                "4961, 8161",
                "1640.2",
                "ordinal 5937",
                "--euclid 81,40",
            )
        ),
        ("3,4,5", ["1.1"]),
        ("3-4-5", ["1.1"]),
        ("3² + 4² = 5²", ["1.1"]),
        ("75 45 60", ["45,60,75"]),
        ("hypotenuse 25", ["15,20,25", "3.2"]),
        ("hypotenuse = 25", ["3.2"]),
        ("3 ? 5", ["1.1"]),
        ("a = 6 and c = 10", []),
        ("10^30.2", [f"{10**30}.2"]),
        ("BB", ["35.2"]),
        ("B²", ["35.2"]),
        ("15", ["15.1", "15.2", "15.3", "15.4"]),
        ("z = 1105", ["23.2", "116.1", "207.2", "228.2"]),
    ],
)
def test_the_box_takes_what_where_and_at_take_or_a_condition(get, text, pages):
    assert triples_shown(get("/-/triples", q=text)) == pages


def test_a_page_says_how_it_read_the_question(get):
    page = get("/-/triples", q="side 60")
    assert text_of(page, "reading") == "The triples with a side 60, multiples included"
    assert text_of(page, "extent") == "14 triples"
    assert 'data-name="k"' in page.text
    answer = get("/-/triples.json", q="primitive side 60", multiples="1", sort="x").json()
    assert [row["x"] for row in answer["rows"]] == [11, 91, 221, 899]
    assert answer["command"] == 'plimpton find "side = 60" --sort z'
    page = get("/-/triples", q="z = 5")
    assert text_of(page, "reading") == "The primitive triples for which z = 5"


def test_a_page_drops_no_word(get):
    assert "√194" in get("/-/triples", q="legs 5 and 13").text
    assert "√34" in get("/-/triple/a=3 b=5.json").json()["error"]
    assert "'altitude'" in get("/-/triples.json", q="altitude 12 and 13").json()["notes"][0]
    assert "'foo'" in get("/-/triples.json", q="foo 3 4 6").json()["error"]


def test_a_remedy_is_one_that_a_visitor_can_take(get):
    error = get("/-/triples.json", q="z > 0", sort="angle").json()["error"]
    assert error.endswith("add a bound such as z <= 1000")
    # Python's own callers still hear of its arguments.
    with pytest.raises(ValueError, match="limit="):
        plimpton.find("z > 0").to_pandas()


def test_a_phrase_that_searches_needs_the_permission_of_a_condition(get):
    assert get("/-/triples", {"allow_sql": False}, q="hypotenuse 65").status_code == 403
    assert get("/-/triples", {"allow_sql": False}, q="legs 3 and 4").status_code == 200


def test_the_empty_search_page_names_the_functions(get):
    page = get("/-/triples").text
    assert re.search(r"<code>abs min max gcd [a-z_ ]*digit_sum[a-z_ ]*</code>", page)


def test_a_triple_links_to_its_relatives(get):
    assert pages_linked(get("/-/triple/3.1"))[:5] == ["2.1", "3.2", "3.1", "3.2", "1.1"]
    assert pages_linked(get("/-/triple/4.1"))[:2] == ["3.2", "5.1"]
    assert pages_linked(get("/-/triple/1.1")) == ["2.1", "1.1", "2.1", "6.1", "3.1"]
    assert get("/-/triple/1.2").status_code == 404


def test_a_triple_too_hard_to_place_still_has_a_page(get, hard_sides):
    page = get(f"/-/triple/{','.join(map(str, hard_sides))}", settings={"sql_time_limit_ms": 500})
    assert str(hard_sides[2]) in page.text
    assert "address, is unknown" in page.text
    assert "timeout=" not in page.text


def test_a_page_says_how_many_triples_match(get, euclid):
    multiples = sum(1000 // z for _, _, z in euclid)
    for query, heading in (
        ({"q": "z <= 10^5"}, f"Triples 1 to 100 of {len(euclid):,}"),
        ({"q": "z <= 1000", "start": "100"}, "Triples 101 to 158 of 158"),
        ({"q": "z <= 1000", "multiples": "1"}, f"Triples 1 to 100 of {multiples}"),
        # Seven odd primes give 2^7 splits.
        ({"q": str(3 * 5 * 7 * 11 * 13 * 17 * 19)}, "Triples 1 to 100 of 128"),
        # One has no end, and the other would take far too long to count.
        ({"q": "z > 0"}, "Triples 1 to 100 of a list that may have no end"),
        ({"q": "is_prime(z) and z <= 10^11"}, "Triples 1 to 100"),
    ):
        assert text_of(get("/-/triples", **query), "extent") == heading


def test_json_goes_through_a_search_page_by_page(get, euclid):
    first = get("/-/triples.json", q="z <= 1000", sort="z").json()
    second = get(first["next_url"].removeprefix("http://localhost")).json()
    rows = first["rows"] + second["rows"]
    assert [(row["x"], row["y"], row["z"]) for row in rows] == euclid[:158]
    assert (first["count"], first["truncated"], second["next_url"]) == (158, False, None)


def test_a_far_page_is_reached_by_its_offset(get):
    rows = get("/-/triples.json", q="z > 0", start=str(10**10)).json()["rows"]
    assert rows[0]["address"] == plimpton.at(ordinal=10**10 + 1).address


def angle_of(sides):
    return math.degrees(math.atan2(min(sides[:2]), max(sides[:2])))


@pytest.mark.parametrize(
    ("text", "degrees", "bound"),
    [
        ("angle 30", 30, 1000),
        ("60°", 30, 1000),
        ("Nearest 22.5°", 22.5, 1000),
        ("--near-angle 100/3", 100 / 3, 1000),
        ("angle 30 with z <= 10^4 and z > 0", 30, 10**4),
    ],
)
def test_the_box_gives_the_triples_nearest_an_angle(get, euclid, text, degrees, bound):
    within = [sides for sides in euclid if sides[2] <= bound]
    nearest = sorted(within, key=lambda sides: abs(angle_of(sides) - degrees))
    answer = get("/-/triples.json", q=text, sort="z", start="50").json()
    assert [(row["x"], row["y"], row["z"]) for row in answer["rows"]] == nearest[50:150]
    assert answer["count"] == len(within)
    assert len(answer["notes"]) == (bound == 1000)
    assert f">{angle_of(nearest[0]):#.10g}°</td>" in get("/-/triples", q=text).text


def test_a_range_of_angles_is_a_condition_and_one_angle_is_told_what_to_ask(get, euclid):
    answer = get("/-/triples.json", q="angle between 20 and 30 and z <= 1000").json()
    assert answer["count"] == sum(20 < angle_of(sides) < 30 for sides in euclid[:158])
    refusal = get("/-/triples.json", q="angle = 30 or z = 5").json()["error"]
    assert "ask for the triples nearest" in refusal


def test_only_a_plain_angle_or_order_needs_no_permission(get):
    rules = {"allow_sql": False}
    for text in ("angle 30", "29.5°", "near 1e-1"):
        assert pages_linked(get("/-/triples", rules, q=text))
    for text in ("angle 100/3", "angle isqrt(900)", "2*15°", "angle 30 with z < 99", "angle < 30"):
        assert get("/-/triples", rules, q=text).status_code == 403
    for sort, status in (("angle", 200), ("x*y", 403), ("x mod 7", 403), ("2x", 403)):
        assert get("/-/triples", rules, q="15", sort=sort).status_code == status


def test_a_triples_page_opens_with_its_triangle_and_gives_its_angles(get):
    page = get("/-/triple/1.1").text
    assert page.index('id="triangle"') < page.index('id="measures"')
    smaller = angle_of((3, 4, 5))
    assert f"smaller angle</th><td>{smaller:.13f}°" in page
    assert f"larger angle</th><td>{90 - smaller:.13f}°" in page


def test_json_says_what_it_does_not_know(get):
    cut = get("/-/triples.json", settings={"sql_time_limit_ms": 500}, q=ENDLESS).json()
    assert (cut["truncated"], cut["count"]) == (True, None)
    assert get("/-/triples.json", q="z <= 1000", start="500").json()["count"] == 158


def test_json_has_the_facts_on_a_triples_page(get):
    facts = get("/-/triple/1640.2.json").json()
    assert [facts[name] for name in ("x", "y", "z", "area")] == [4961, 6480, 8161, 4961 * 3240]
    assert (facts["ordinal"], facts["previous"], facts["next"]) == (5937, "1640.1", "1640.3")
    assert facts["euclid"] == {"m": 81, "n": 40}


def test_json_has_every_digit_past_pythons_own_limit(get):
    # With t = 10^2200 and l = 1, z = 2t² + 2t + 1.
    z = "2" + "0" * 2199 + "2" + "0" * 2199 + "1"
    name = "euclid 1" + "0" * 2199 + "1,1e2200"

    def read(response):
        return json.loads(response.text, parse_int=lambda text: ("int", text))

    assert read(get("/-/triples.json", q=name))["rows"][0]["z"] == ("int", z)
    assert read(get(f"/-/triple/{quote(name)}.json"))["z"] == ("int", z)


@pytest.mark.parametrize(("path", "status"), [("triples.json?q=z<", 400), ("triple/1.2.json", 404)])
def test_a_mistake_is_explained_in_json(get, path, status):
    answer = get(f"/-/{path}")
    assert (answer.status_code, answer.json()["ok"]) == (status, False)
    assert answer.json()["error"]


def test_a_mistake_has_all_that_one_of_datasettes_own_has(get):
    own, ours = get("/triples/absent.json").json(), get("/-/triples.json?q=z<").json()
    assert own["ok"] is False
    assert own.keys() <= ours.keys()
    assert (ours["errors"], ours["status"]) == ([ours["error"]], 400)
    download = get("/-/triples.csv?q=z<")
    assert (download.status_code, download.text) == (400, ours["error"])


@pytest.mark.parametrize("value", ["1", "on", "true", "TRUE", "0", "off", "false", "Off"])
def test_a_flag_is_read_as_datasette_reads_its_own(get, value):
    count = get("/-/triples.json", q="z <= 100", multiples=value).json()["count"]
    assert count == (52 if value_as_boolean(value) else 16)


@pytest.mark.parametrize("cors", [True, False])
def test_every_answer_has_the_cors_headers_of_datasettes_own(catalogue, cors):
    client = Datasette([catalogue], cors=cors).client

    def headers(path, method="GET"):
        response = asyncio.run(client.request(method, path))
        assert method == "GET" or response.text == "ok"
        return {name: text for name, text in response.headers.items() if "access-control" in name}

    own = headers("/triples/triples.json")
    assert bool(own) == cors
    for path in ("triples.csv?q=15", "triples.csv?q=z<", "triples.json?q=15", "triple/1.2.json"):
        assert headers(f"/-/{path}") == headers(f"/-/{path}", "OPTIONS") == own


def test_no_page_has_more_rows_than_datasette_allows(get):
    few = {"max_returned_rows": 7}
    answer = get("/-/triples.json", settings=few, q="z <= 100")
    assert (len(answer.json()["rows"]), answer.json()["count"]) == (7, 16)
    assert answer.links["next"]["url"] == answer.json()["next_url"]
    assert len(pages_linked(get("/-/triples", settings=few, q="z <= 100"))) == 7
    # In Datasette, 0 sets no limit.
    whole = get("/-/triples.csv", settings={"max_returned_rows": 0}, q="z <= 10^4")
    assert len(whole.text.splitlines()) == 1 + 1593


def test_a_download_is_whole_or_says_that_it_is_not(get, euclid):
    whole = get("/-/triples.csv", q="z <= 1000", sort="z")
    rows = csv.DictReader(whole.text.splitlines())
    assert [tuple(int(row[side]) for side in "xyz") for row in rows] == euclid[:158]
    assert '"triples.csv"' in whole.headers["content-disposition"]
    cut = get("/-/triples.csv", q="z > 0", settings={"max_returned_rows": 7})
    assert len(cut.text.splitlines()) == 8
    assert "incomplete-7-rows" in cut.headers["content-disposition"]


def test_a_pages_own_download_has_its_columns_and_every_row(get, euclid):
    link = re.search(r'id="download"[^>]* href="([^"]+)"', get("/-/triples?q=z<=10^4&sort=z").text)
    whole = get(html.unescape(link[1]))
    rows = list(csv.DictReader(whole.text.splitlines()))
    assert list(rows[0]) == ["address", "x", "y", "z", "perimeter", "area"]
    assert [tuple(int(row[side]) for side in "xyz") for row in rows] == euclid[:1593]
    assert '"triples.csv"' in whole.headers["content-disposition"]
    cut = get(html.unescape(link[1]), settings={"allow_csv_stream": False})
    assert "incomplete-1000-rows" in cut.headers["content-disposition"]


def test_the_csv_for_programs_keeps_its_columns(get):
    assert get("/-/triples.csv", q="45 60 75").text == (
        "major,minor,s,t,l,x,y,z,t1,t2,gnomon_side,k\r\n1,1,2,1,1,45,60,75,15,30,75,15\r\n"
    )


def test_a_row_of_json_is_the_record_of_the_library(get):
    rows = get("/-/triples.json", q="side 60").json()["rows"]
    assert rows == [record.to_dict() for record in plimpton.ask("side 60")]


def test_a_worksheet_is_that_of_the_command(get, command):
    sheet = get("/-/triples/worksheet.html", q="c <= 100", seed="5")
    assert sheet.text == command("worksheet", "c <= 100", "--seed", "5")
    page = get("/-/triples", q="c <= 100", show="worksheet").text
    assert page.count("A right triangle with legs") == 12


@pytest.mark.parametrize(
    "query", [{"q": "z=5" + " or z=5" * 2000}, {"q": "z > 0", "start": "9" * 101}]
)
def test_a_request_has_a_limit_on_its_size(get, query):
    assert get("/-/triples", **query).status_code == 400


def test_a_slow_search_ends_says_so_and_holds_up_nothing(catalogue):
    async def race():
        site = Datasette([catalogue], settings={"sql_time_limit_ms": 3000})
        await site.client.get("/triples/triples")
        slow = [site.client.get("/-/triples", params={"q": ENDLESS}) for _ in range(4)]
        slow = [asyncio.create_task(request) for request in slow]
        await asyncio.sleep(0.2)
        quick = await site.client.get(f"{SQL_BOX}?sql=SELECT+1")
        return quick, [task.done() for task in slow], await asyncio.gather(*slow)

    quick, were_done, slow = asyncio.run(race())
    assert (quick.status_code, were_done) == (200, [False] * 4)
    assert pages_linked(slow[0]) == ["1.1"]
    assert "There may be other triples" in slow[0].text


@pytest.mark.parametrize(
    "path",
    [
        "/-/triples",
        "/-/triples.csv?q=1.1",
        "/-/triples/table.csv?q=15",
        "/-/triples/worksheet.html",
        "/-/triples.json",
        "/-/triple/1.1",
        "/-/triple/1.1.json",
    ],
)
def test_the_pages_are_for_those_who_may_view_the_site(get, path):
    rules = {"allow": {"id": "ada"}}
    refusal = get(path, rules)
    assert refusal.status_code == 403
    assert "Search triples" not in refusal.text
    assert get(path, rules, visitor="ada").status_code == 200


@pytest.mark.parametrize(
    "rules",
    [
        {"allow_sql": {"id": "ada"}},
        {"databases": {"triples": {"allow_sql": {"id": "ada"}}}},
        {"databases": {"triples": {"allow": {"id": "ada"}}}},
    ],
)
def test_a_condition_is_for_those_who_may_run_sql(get, rules):
    for path in ("/-/triples", "/-/triples.csv", "/-/triples.json"):
        assert get(path, rules, visitor="bob", q="z = 5").status_code == 403
        assert get(path, rules, visitor="ada", q="z = 5").status_code == 200
        assert get(path, rules, q="3 4 5").status_code == 200


@pytest.mark.parametrize(
    "text",
    [
        "2^2+1, 3, 4",
        "3 4 2*3-1",
        "(8161, 4961, 80*81)",
        "3, 4, isqrt(25)",
        "3, 4, isqrt (5^2)",
        "3, 2^2^1, 5",
        "ordinal 2^10+1",
        "ordinal gcd(6, 9)",
        "ordinal 3²",
        "euclid 1+1, 1",
        "euclid 6/3, 1",
    ],
)
def test_arithmetic_needs_the_same_permission_as_a_condition(get, text):
    rules = {"allow_sql": {"id": "ada"}}
    text = quote(text, safe="")
    for path in (
        "triples?q={}",
        "triples.csv?q={}",
        "triples.json?q={}",
        "triple/{}",
        "triple/{}.json",
    ):
        assert get(f"/-/{path.format(text)}", rules).status_code == 403
    assert get(f"/-/triple/{text}", rules, visitor="ada").status_code == 200


def test_an_n_alone_is_worked_out_only_with_permission(get):
    assert get("/-/triples", {"allow_sql": False}, q="2^128+1").status_code == 403
    assert pages_linked(get("/-/triples", q="2^128+1"))[0] == f"{2**128 + 1}.1"
    assert pages_linked(get("/-/triples", {"allow_sql": False}, q="20-3-4")) == []


@pytest.mark.parametrize(
    "text",
    [
        "45,60,75",
        "[3, 4, 5]",
        "is (3, 4, 5) a triple?",
        "x=3, y=4, z=5",
        "3-4-5",
        "3/4/5",
        "1.5 2 2.5",
        "3e6 4e6 5_000_000",
        "3² + 4² = 5²",
        "3^2 + 4^2 = 5^2",
        "1640.2",
        "10^30.2",
        "ordinal 1e+3",
        "--euclid (81, 40)",
        "path ABA^5",
        "AB^2",
        "AB¹²C",
    ],
)
def test_plain_numbers_need_no_permission(get, text):
    rules = {"allow_sql": False}
    assert pages_linked(get("/-/triples", rules, q=text, sort="short_leg"))
    assert get(f"/-/triple/{quote(text, safe='')}", rules).status_code == 200


def test_the_setting_that_turns_sql_off_turns_conditions_off(get):
    assert get("/-/triples", settings={"default_allow_sql": False}, q="z = 5").status_code == 403


@pytest.mark.parametrize("path", ["/", "/triples", "/triples/triples", "/triples/triples/3,2"])
def test_datasettes_own_pages_still_answer(get, path):
    assert get(path).status_code == 200


def test_which_versions_are_known():
    assert all(map(is_known, ["0.65", "0.65.7", "1.0a41", "1.0a100", "1.0rc1", "1.0", "1.0.2"]))
    assert not any(map(is_known, ["", "0.64.8", "0.650", "1.0a9", "1.0a40", "1.1", "2.0", "11.0"]))


def test_on_an_unknown_version_the_plugin_does_nothing(catalogue):
    code = f"""
import asyncio, importlib, sys
from datasette.app import Datasette, pm
import datasette, plimpton.datasette
pm.unregister(name="plimpton")
del sys.modules["plimpton.datasette"]
datasette.__version__ = "2.0"
plugin = importlib.import_module("plimpton.datasette")
pm.register(plugin, "plimpton")
site = Datasette([{catalogue!r}])
pages = [asyncio.run(site.client.get(path)) for path in ("/", "/-/triple/1.1")]
print(pm.get_hookcallers(plugin), "/-/triples" in pages[0].text, *(p.status_code for p in pages))
"""
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"[] False 200 404"


@pytest.fixture
def other_database(tmp_path):
    """A user's chords, in a table that happens to have our name and two of our columns."""
    connection = sqlite3.connect(tmp_path / "music.db")
    connection.executescript(
        "CREATE TABLE triples (major, minor); INSERT INTO triples VALUES (4, 3)"
    )
    connection.close()
    return str(tmp_path / "music.db")


def test_only_a_catalogues_rows_get_links(get, other_database):
    theirs = get("/music/triples", files=[other_database])
    assert (theirs.status_code, pages_linked(theirs)) == (200, [])
    assert pages_linked(get("/triples/triples", files=[other_database], z=29)) == ["6.1"] * 4


def test_the_home_page_and_a_catalogues_page_link_to_the_search(get, other_database):
    for path, links in (("/", 1), ("/triples", 1), ("/music", 0)):
        content = get(path, files=[other_database]).text.partition("<section")[2]
        assert content.count('href="/-/triples"') == links, path


def test_a_catalogues_page_starts_with_the_view_triangles_if_it_has_that(get, tmp_path):
    older = shutil.copy(Path(__file__).parents[2] / "tests/fixtures/format-1.db", tmp_path)
    assert 'Start with <a href="/triples/triangles">' in get("/triples").text
    page = get("/format-1", files=[older]).text
    assert "Search Pythagorean triples" in page
    assert "Start with" not in page


def test_the_filters_of_the_view_triangles_find_their_rows(get):
    for name, value in {"a": 20, "b": 21, "perimeter": 70, "area": 210, "address": "6.1"}.items():
        rows = get("/triples/triangles.json", _shape="array", c=29, **{name: value}).json()
        assert [row["x"] for row in rows] == [21], name


def test_the_link_is_not_shown_to_a_visitor_who_cannot_follow_it(get):
    page = get("/triples", {"allow": False, "databases": {"triples": {"allow": True}}})
    assert page.status_code == 200
    assert "/-/triples" not in page.text


def test_links_keep_the_base_url(get):
    page = get("/-/triples", settings={"base_url": "/maths/"}, q="1.1")
    assert 'href="/maths/-/triple/1.1"' in page.text


def test_the_sql_box_has_every_triple_where_python_can_load_it(catalogue):
    able = hasattr(sqlite3.Connection, "enable_load_extension")
    command = [sys.executable if able else "/usr/bin/python3", "-m", "datasette", catalogue]
    command += ["--get", f"{SQL_BOX}?_shape=arrayfirst&sql=SELECT+x+FROM+all_triples+WHERE+z=65"]
    packages = {"PYTHONPATH": str(Path(plimpton.__file__).parents[1])}
    assert subprocess.check_output(command, env=os.environ | packages).strip() == b"[63, 33]"


@pytest.fixture(scope="module")
def site(catalogue):
    command = [sys.executable, "-m", "datasette", catalogue, "--port", "0"]
    command += ["--setting", "sql_time_limit_ms", "20000"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as server:
        addresses = (re.search(rb"http://127\.0\.0\.1:\d+", line) for line in server.stderr)
        yield next(filter(None, addresses))[0].decode()
        server.terminate()


@pytest.fixture(scope="module")
def browser():
    """A phone's screen, with JavaScript off."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync" + " no-sandbox" * (os.geteuid() == 0)
    for flag in flags.split():
        options.add_argument(f"--{flag}")
    service = webdriver.ChromeService(shutil.which("chromedriver"))
    with webdriver.Chrome(options, service) as driver:
        screen = {"width": 375, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        driver.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
        yield driver


def follow(browser, by, value):
    before = browser.current_url
    browser.find_element(by, value).click()
    WebDriverWait(browser, 30).until(url_changes(before))


def assert_fits_and_is_local(browser, site):
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 375
    assert browser.execute_script("return [...document.images].every(one => one.naturalWidth)")
    fetched = browser.execute_script("return performance.getEntriesByType('resource')")
    assert all(entry["name"].startswith(site) for entry in fetched)


def test_a_visitor_goes_from_the_menu_to_a_triple(browser, site):
    browser.get(site)
    browser.find_element(By.CSS_SELECTOR, ".nav-menu summary").click()
    follow(browser, By.LINK_TEXT, "Search triples")
    follow(browser, By.CSS_SELECTOR, "[value='sides up to 50']")
    assert browser.find_element(By.ID, "extent").text == "20 triples"
    assert len(browser.find_elements(By.TAG_NAME, "img")) == 1
    assert_fits_and_is_local(browser, site)
    follow(browser, By.LINK_TEXT, "3.1")
    follow(browser, By.CSS_SELECTOR, "[rel=next]")
    assert browser.find_element(By.ID, "triple").text == "(7, 24, 25)"
    browser.find_element(By.ID, "k").send_keys(Keys.RIGHT)
    follow(browser, By.CSS_SELECTOR, "#gnomons button")
    figure = browser.find_element(By.CSS_SELECTOR, "#gnomon img")
    assert figure.get_attribute("alt").endswith("(14, 48, 50)")
    assert_fits_and_is_local(browser, site)


@pytest.mark.parametrize("path", ["/", "/triples"])
def test_a_visitor_reaches_the_search_without_the_menu(browser, site, path):
    browser.get(site + path)
    follow(browser, By.LINK_TEXT, "Search Pythagorean triples")
    assert browser.find_element(By.NAME, "q").is_displayed()


def test_every_example_answers_and_more_goes_on(browser, site):
    browser.get(f"{site}/-/triples")
    for number in range(len(browser.find_elements(By.NAME, "example"))):
        browser.get(f"{site}/-/triples?sort=area")
        follow(browser, By.CSS_SELECTOR, f"[name=example]:nth-child({number + 1})")
        assert browser.find_elements(By.CSS_SELECTOR, "#triples a, #triple"), browser.current_url
        assert browser.find_element(By.NAME, "sort").get_attribute("value") == "area"
        assert_fits_and_is_local(browser, site)
    browser.get(f"{site}/-/triples?q=z>0")
    follow(browser, By.CSS_SELECTOR, "[rel=next]")
    first = browser.find_element(By.CSS_SELECTOR, "#triples tbody a").text
    assert first == plimpton.at(ordinal=101).address


def test_a_mistake_is_explained_and_stays_text(browser, site):
    text = 'z < "><b id=mine>bold</b>'
    browser.get(f"{site}/-/triples")
    browser.find_element(By.NAME, "q").send_keys(text)
    follow(browser, By.ID, "ask")
    assert text in browser.find_element(By.ID, "mistake").text
    assert browser.find_element(By.NAME, "q").get_attribute("value") == text
    assert not browser.find_elements(By.ID, "mine")


def test_a_stored_row_links_to_its_page(browser, site):
    browser.get(f"{site}/triples/triples?z=29")
    follow(browser, By.CSS_SELECTOR, "td.col-z a")
    assert browser.find_element(By.ID, "triple").text == "(21, 20, 29)"
