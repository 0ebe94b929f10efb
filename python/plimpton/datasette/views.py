"""What is Datasette's own in a request: permissions, settings, threads and headers."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import unquote

from datasette import Forbidden, Response
from datasette.utils import add_cors_headers
from markupsafe import Markup

from .._native import STYLE, respond
from .._values import on_one_core
from .permissions import may_run_sql, may_view

#: Apart from Datasette's own threads, so that a slow search never holds up its SQL.
THREADS = ThreadPoolExecutor(32, "plimpton")

#: The share of a request's time for which it may factor one number.
FACTORING = 0.8


def view_of(route: str) -> Callable[[Any, Any], Awaitable[Any]]:
    """The view of one of the native routes, with the headers of `--cors` on every answer."""

    async def view(datasette: Any, request: Any) -> Any:
        # A browser sends this before a request from another site, and with no credentials.
        if request.method == "OPTIONS":
            response = Response.text("ok")
        elif await may_view(datasette, request.actor):
            response = await _response(datasette, request, await _answer(datasette, request, route))
        else:
            raise Forbidden("view-instance")
        if datasette.cors:
            add_cors_headers(response.headers)
        return response

    return view


async def _settings(datasette: Any, request: Any) -> dict[str, Any]:
    """In Datasette's settings, a limit of 0 is none."""
    root = datasette.urls.path("/-/")
    most_rows = datasette.setting("max_returned_rows") or None
    return {
        "root": root,
        "absolute_root": datasette.absolute_url(request, root),
        "may_calculate": await may_run_sql(datasette, request.actor),
        "milliseconds": datasette.setting("sql_time_limit_ms"),
        "page_rows": datasette.setting("default_page_size"),
        "most_rows": most_rows,
        "table_rows": None if datasette.setting("allow_csv_stream") else most_rows,
        "table_bytes": datasette.setting("max_csv_mb") * 1_000_000 or None,
    }


async def _answer(datasette: Any, request: Any, route: str) -> dict[str, Any]:
    """Work it out on one core, within the time limit."""
    settings = await _settings(datasette, request)
    deadline = time.monotonic() + settings["milliseconds"] / 1000
    name = unquote(request.url_vars["name"]) if "name" in request.url_vars else None

    def work() -> dict[str, Any]:
        seconds = max(0.0, deadline - time.monotonic())
        with on_one_core(seconds):
            return respond(route, request.query_string, name, settings, seconds * FACTORING)

    return await asyncio.get_running_loop().run_in_executor(THREADS, work)


async def _response(datasette: Any, request: Any, answer: dict[str, Any]) -> Any:
    text, headers = answer["text"], {}
    if answer["title"]:
        # The native templates have escaped all that came from the visitor.
        page = {"title": answer["title"], "style": Markup(STYLE), "page": Markup(text)}
        text = await datasette.render_template("plimpton.html", page, request=request)
    if answer["file_name"]:
        headers["content-disposition"] = f'attachment; filename="{answer["file_name"]}"'
    if answer["next_url"]:
        headers["link"] = f'<{answer["next_url"]}>; rel="next"'
    return Response(text, answer["status"], headers, f"{answer['media_type']}; charset=utf-8")
