"""The pages: permissions, limits on a request, and its answer."""

import asyncio
import base64
import re
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias, TypeVar
from urllib.parse import quote, unquote, urlencode

from datasette import Forbidden, Response
from datasette.utils import add_cors_headers

from .. import Record
from .._display import text_of
from .._native import Reading, address_visitors, functions
from .._values import COLUMNS, on_one_core
from . import answers, documents
from .permissions import may_run_sql, may_view

T = TypeVar("T")
View: TypeAlias = Callable[[Any, Any], Awaitable[Any]]

#: The characters of a search, which have room for the longest address.
LONGEST_TEXT = 12_000

#: The digits of the number of triples that come before a page.
LONGEST_START = 100

#: A page or a download ends early once it would hold so many digits.
MOST_DIGITS = 1_000_000

#: The seconds for which a page may be held up to count the triples that it does not show.
COUNT_TIME = 0.5

#: Datasette's own flags take the first three for no.
FLAG_IS_OFF = ("0", "off", "false", "no", "")

SORTS = ("z", "x", "y", "short_leg", "long_leg", "perimeter", "area", "angle")
EXAMPLES = (
    "hypotenuse 65",
    "legs 20 and 21",
    "4961 6480 8161",
    "1640.2",
    "1155",
    "angle 30",
    "z = 1105",
    "z <= 500",
    "abs(x - y) = 1 and z < 10^30",
    "is_prime(x) and is_prime(z)",
)

NEEDS_SQL = (
    "searches, conditions and arithmetic need permission to execute SQL; "
    "give sides, an address or an angle as plain numbers"
)

#: Apart from Datasette's own threads, so that a slow search never holds up its SQL.
#: Their messages name none of Python's arguments.
THREADS = ThreadPoolExecutor(32, "plimpton", initializer=address_visitors)


class Search:
    """A request for triples, as its query string gives it."""

    def __init__(self, request: Any) -> None:
        self.text: str = request.args.get("q", "").strip()
        self.sort: str = request.args.get("sort", "")
        self.multiples = request.args.get("multiples", "").lower() not in FLAG_IS_OFF
        self._start: str = request.args.get("start", "0")
        self._may_calculate = False
        #: How the text was read, once it has been.
        self.reading: Reading | None = None

    @property
    def start(self) -> int:
        """How many triples come before those asked for."""
        if not re.fullmatch(r"[0-9]+", self._start) or len(self._start) > LONGEST_START:
            raise ValueError(f"start is a whole number of at most {LONGEST_START} digits")
        return int(self._start)

    @property
    def arguments(self) -> dict[str, Any]:
        """Those of `find` that the text gives, if it is a search."""
        if self.reading is None or not self.reading.is_search:
            return {}
        return self.reading.arguments or {}

    @property
    def is_near_angle(self) -> bool:
        """Whether it asks for the triples nearest an angle, which is an order of its own."""
        return bool(self.arguments.get("near_angle"))

    @property
    def has_multiples(self) -> bool:
        """Whether the answer includes multiples. A phrase decides that for itself."""
        return bool(self.arguments.get("multiples", self.multiples))

    @property
    def is_about_angles(self) -> bool:
        """Whether the table of its triples needs their angles."""
        return self.is_near_angle or "angle" in f"{self.text} {self.sort}".lower()

    def query(self, start: int = 0) -> str:
        """The query string of the same search, from another place."""
        pairs = {"q": self.text, "sort": self.sort, "multiples": +self.multiples, "start": start}
        return urlencode({name: value for name, value in pairs.items() if value})

    async def check(self, datasette: Any, actor: Any) -> None:
        """Refuse a search that is too long, or a calculated order from one who may not run SQL."""
        if len(self.text) + len(self.sort) > LONGEST_TEXT:
            raise ValueError(f"a search is limited to {LONGEST_TEXT:,} characters; shorten it")
        self._may_calculate = await may_run_sql(datasette, actor)
        if self.sort and not self.sort.isidentifier() and not self._may_calculate:
            raise Forbidden(NEEDS_SQL)

    def read(self, timeout: float, *, is_in_box: bool) -> Reading:
        """Read the text, which is either that of the search box or the name of one triple."""
        multiples = self.multiples if is_in_box else None
        try:
            self.reading = Reading(
                self.text, timeout, multiples=multiples, may_calculate=self._may_calculate
            )
        except PermissionError:
            raise Forbidden(NEEDS_SQL) from None
        return self.reading

    def run(self, size: int, timeout: float) -> answers.Found:
        """Up to `size` triples, or fewer if they are very long."""
        try:
            reading = self.read(timeout, is_in_box=True)
        except TimeoutError:
            return answers.Found(is_cut=True)
        found = answers.search(reading, self.sort or None, self.start, size, timeout)
        # No column is longer than z, and a digit is over 3 bits.
        bits = max((record.z.bit_length() for record in found.records), default=1)
        room = max(1, 3 * MOST_DIGITS // (bits * len(COLUMNS)))
        if len(found.records) > room:
            found.records, found.has_more, found.is_cut = found.records[:room], True, False
        return found

    def count(self, timeout: float) -> int | None:
        """How many triples match, if that can be had in time."""
        return answers.count_matches(self.reading, timeout) if self.reading else None


def with_cors(view: View) -> View:
    """The view with the headers of `--cors` on every answer, as Datasette's own views have them."""

    async def answer(datasette: Any, request: Any) -> Any:
        # A browser sends this before a request from another site, and with no credentials.
        if request.method == "OPTIONS":
            response = Response.text("ok")
        else:
            response = await view(datasette, request)
        if datasette.cors:
            add_cors_headers(response.headers)
        return response

    return answer


async def search_page(datasette: Any, request: Any) -> Any:
    """`/-/triples` and `/-/triples.json`."""
    await _ensure_may_view(datasette, request)
    search = Search(request)
    if not search.text:
        if _wants_json(request):
            return _json({"ok": True, "examples": EXAMPLES, "sorts": SORTS})
        return await _search_form(datasette, request, search)
    size = min(datasette.setting("default_page_size"), _most_rows(datasette))

    def work(timeout: float) -> tuple[answers.Found, str | None]:
        found = search.run(size, timeout)
        if _wants_json(request) or len(found.records) < 2:
            return found, None
        return found, answers.plot(found, search.start)

    try:
        await search.check(datasette, request.actor)
        deadline = _deadline(datasette)
        found, plot = await _in_time(deadline, work)
    except (Forbidden, ValueError) as mistake:
        return await _refusal(datasette, request, search, mistake, 400)
    if found.total is None and not found.is_cut:
        found.total = await _in_time(min(deadline, time.monotonic() + COUNT_TIME), search.count)
    if _wants_json(request):
        return _found_as_json(datasette, request, search, found)
    json_url = f"{datasette.urls.path('/-/triples.json')}?{search.query(search.start)}"
    return await _search_form(
        datasette, request, search, found=found, plot=plot, alternate_url_json=json_url
    )


def _found_as_json(datasette: Any, request: Any, search: Search, found: answers.Found) -> Any:
    next_url = None
    if found.has_more:
        query = search.query(search.start + len(found.records))
        path = datasette.urls.path("/-/triples.json")
        next_url = datasette.absolute_url(request, f"{path}?{query}")
    document = {
        "ok": True,
        "rows": [record.to_dict() for record in found.records],
        "count": found.total,
        "truncated": found.is_cut,
        "next_url": next_url,
        "notes": found.notes,
        "reading": search.reading and search.reading.words,
        "command": search.reading and search.reading.command,
    }
    response = _json(document)
    if next_url:
        response.headers["link"] = f'<{next_url}>; rel="next"'
    return response


async def csv_download(datasette: Any, request: Any) -> Any:
    """`/-/triples.csv`. It holds only digits, and its name says if it is not the whole answer."""
    await _ensure_may_view(datasette, request)
    search, names = Search(request), (*COLUMNS, "k")

    def work(timeout: float) -> tuple[answers.Found, str]:
        found = search.run(_most_rows(datasette), timeout)
        rows = ([getattr(record, name) or "" for name in names] for record in found.records)
        return found, "".join(",".join(map(text_of, row)) + "\r\n" for row in (names, *rows))

    try:
        await search.check(datasette, request.actor)
        found, body = await _in_time(_deadline(datasette), work)
    except (Forbidden, ValueError) as mistake:
        return await _refusal(datasette, request, search, mistake, 400)
    is_whole = not (search.start or found.has_more or found.is_cut)
    name = "triples.csv" if is_whole else f"triples-incomplete-{len(found.records)}-rows.csv"
    headers = {"content-disposition": f'attachment; filename="{name}"'}
    return Response(body, headers=headers, content_type="text/csv; charset=utf-8")


async def triple_page(datasette: Any, request: Any) -> Any:
    """`/-/triple/1640.2` or `/-/triple/45,60,75`, and the same with `.json`."""
    await _ensure_may_view(datasette, request)
    search = Search(request)
    search.text = unquote(request.url_vars["name"])

    def work(timeout: float) -> dict[str, Any]:
        page = answers.describe(search.read(timeout, is_in_box=False), timeout / 2)
        if not _wants_json(request):
            page["figures"] = answers.figures(page["record"])
        return page

    try:
        await search.check(datasette, request.actor)
        page = await _in_time(_deadline(datasette), work)
    except TimeoutError as mistake:
        if _wants_json(request):
            return await _refusal(datasette, request, search, mistake, 400)
        return await _search_form(datasette, request, search, found=answers.Found(is_cut=True))
    except (Forbidden, ValueError) as mistake:
        return await _refusal(datasette, request, search, mistake, 404)
    if _wants_json(request):
        return _json({"ok": True, **documents.of_triple(page), "notes": page["notes"]})
    path = f"/-/triple/{quote(search.text, safe=',')}.json"
    page["alternate_url_json"] = datasette.urls.path(path)
    return await _render(datasette, request, "plimpton_triple.html", page)


async def _ensure_may_view(datasette: Any, request: Any) -> None:
    if not await may_view(datasette, request.actor):
        raise Forbidden("view-instance")


def _most_rows(datasette: Any) -> int:
    """The setting `max_returned_rows`. At 0 it sets no limit, which leaves that on the digits."""
    rows: int = datasette.setting("max_returned_rows")
    return rows or MOST_DIGITS // len(COLUMNS)


def _deadline(datasette: Any) -> float:
    """When work that starts now must end, by `time.monotonic`."""
    milliseconds: int = datasette.setting("sql_time_limit_ms")
    return time.monotonic() + milliseconds / 1000


async def _in_time(deadline: float, work: Callable[[float], T]) -> T:
    """Do the work on one core, by the deadline. It is told how long it may factor."""

    def limited() -> T:
        seconds = max(0.0, deadline - time.monotonic())
        with on_one_core(seconds):
            return work(seconds * 0.8)

    return await asyncio.get_running_loop().run_in_executor(THREADS, limited)


def _wants_json(request: Any) -> bool:
    return bool(request.url_vars.get("json"))


def _json(document: dict[str, Any], status: int = 200) -> Any:
    body = documents.dumps(document)
    return Response(body, status, content_type="application/json; charset=utf-8")


async def _refusal(
    datasette: Any, request: Any, search: Search, mistake: Exception, status: int
) -> Any:
    """The answer to a mistake. A lack of permission has its own status."""
    if isinstance(mistake, Forbidden):
        status = 403
    message = "; also, ".join([str(mistake), *(search.reading.notices if search.reading else [])])
    if _wants_json(request):
        # Datasette 0.65 has `title` in its errors, and 1.0 has `errors`.
        error = {"error": message, "errors": [message], "status": status, "title": None}
        return _json({"ok": False, **error}, status)
    if request.path.endswith(".csv"):
        return Response.text(message, status=status)
    return await _search_form(datasette, request, search, status, mistake=message)


async def _search_form(
    datasette: Any, request: Any, search: Search, status: int = 200, **answer: Any
) -> Any:
    context = {
        "search": search,
        "sorts": SORTS,
        "examples": EXAMPLES,
        "functions": functions(),
        "most_rows": _most_rows(datasette),
        "time_limit": datasette.setting("sql_time_limit_ms"),
    }
    return await _render(datasette, request, "plimpton_search.html", context | answer, status)


async def _render(
    datasette: Any, request: Any, template: str, context: dict[str, Any], status: int = 200
) -> Any:
    def link(triple: Record | dict[str, Any]) -> Any:
        """A triple's page goes by its address, or else by its sides."""
        get = triple.get if isinstance(triple, dict) else lambda name: getattr(triple, name)
        address = get("address") if get("k") in (1, None) else None
        name = address or ",".join(text_of(get(side)) for side in "xyz")
        return datasette.urls.path(f"/-/triple/{name}")

    def image(svg: str) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()

    def degrees(record: Record) -> str:
        """Ten digits. A float needs `#` to keep its last zeros, and a `Decimal` refuses it."""
        angle = record.angle
        return format(angle, "#.10g" if isinstance(angle, float) else ".10g")

    helpers = {
        "link": link,
        "image": image,
        "degrees": degrees,
        "digits": text_of,
    }
    page = await datasette.render_template(template, context | helpers, request=request)
    return Response.html(page, status=status)
