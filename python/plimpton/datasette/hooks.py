"""What the plugin adds to Datasette: its routes, and links to them on Datasette's own pages."""

from typing import Any
from weakref import WeakKeyDictionary

from datasette import hookimpl
from markupsafe import Markup

from .. import load
from .._values import COLUMNS
from .permissions import may_view
from .views import csv_download, search_page, triple_page

__all__ = ["menu_links", "prepare_connection", "register_routes", "render_cell"]

#: The cells of a catalogue's row that link to its page.
LINKED = ("minor", "x", "y", "z")

#: Whether each database with a table `triples` is a catalogue. A page asks for hundreds of cells.
_verdicts: WeakKeyDictionary[Any, bool] = WeakKeyDictionary()


@hookimpl
def register_routes() -> list[tuple[str, Any]]:
    """The pages."""
    return [
        (r"^/-/triples$", search_page),
        (r"^/-/triples\.csv$", csv_download),
        (r"^/-/triple/(?P<name>.+)$", triple_page),
    ]


@hookimpl
def menu_links(datasette: Any, actor: Any) -> Any:
    """Their links, for those who may see them."""

    async def links() -> list[dict[str, str]]:
        if not await may_view(datasette, actor):
            return []
        return [
            {"href": datasette.urls.path("/-/triples"), "label": "Search triples"},
            {"href": datasette.urls.path("/-/triple/1.1"), "label": "Browse triples"},
        ]

    return links


@hookimpl
def prepare_connection(conn: Any) -> None:
    """`all_triples` in the SQL box, where Python can load it."""
    if hasattr(conn, "enable_load_extension"):
        load(conn)


@hookimpl
def render_cell(
    row: Any, value: Any, column: str, table: str | None, database: str, datasette: Any
) -> Any:
    """A link from a row of a catalogue to its page."""
    if table != "triples" or column not in LINKED or not {"major", "minor"} <= set(row.keys()):
        return None
    major, minor = row["major"], row["minor"]
    if not all(isinstance(number, int) for number in (major, minor, value)):
        return None

    async def link() -> Markup | None:
        file = datasette.get_database(database)
        if file not in _verdicts:
            _verdicts[file] = await _is_catalogue(file)
        if not _verdicts[file]:
            return None
        page = datasette.urls.path(f"/-/triple/{major}.{minor}")
        html = Markup('<a href="{}" title="The triple {}.{}">{}</a>')
        return html.format(page, major, minor, value)

    return link


async def _is_catalogue(database: Any) -> bool:
    """Whether it has both our main tables. Its owner is free to change its `application_id`."""
    for table, columns in (("triples", COLUMNS), ("coverage", ("major_from", "major_to"))):
        if not set(columns) <= set(await database.table_columns(table)):
            return False
    return True
