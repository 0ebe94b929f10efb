"""What the plugin adds to Datasette: its routes, and links to them on Datasette's own pages."""

from typing import Any
from weakref import WeakKeyDictionary

from datasette import hookimpl
from jinja2.ext import Extension
from markupsafe import Markup

from .. import load
from .._values import COLUMNS
from .permissions import may_view
from .views import view_of

__all__ = [
    "extra_template_vars",
    "menu_links",
    "prepare_connection",
    "prepare_jinja2_environment",
    "register_routes",
    "render_cell",
]

#: The cells of a catalogue's row that link to its page.
LINKED = ("minor", "x", "y", "z")

#: What a catalogue's page starts with.
START = Markup(
    '<p>Start with <a href="{}">triangles</a>: the sides a, b and c of each stored triple, '
    "with its perimeter, area and inradius.</p>"
)

#: Whether each database with a table `triples` is a catalogue. A page asks for hundreds of cells.
_verdicts: WeakKeyDictionary[Any, bool] = WeakKeyDictionary()


@hookimpl
def register_routes() -> list[tuple[str, Any]]:
    """The pages."""
    return [
        (r"^/-/triples$", view_of("search")),
        (r"^/-/triples\.json$", view_of("search.json")),
        (r"^/-/triples\.csv$", view_of("rows.csv")),
        (r"^/-/triples/table\.csv$", view_of("table.csv")),
        (r"^/-/triples/worksheet\.html$", view_of("worksheet.html")),
        (r"^/-/triple/(?P<name>.+)\.json$", view_of("triple.json")),
        (r"^/-/triple/(?P<name>.+)$", view_of("triple")),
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


class _RoomForLink(Extension):
    """Puts `plimpton_link` above the description on Datasette's pages.

    Datasette 0.65 has no hook for a page's content, and a template of ours in the place of its own
    would hide those of other plugins. So this adds to whichever template is chosen.
    """

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        if name == "_description_source_license.html":
            return "{{ plimpton_link | default('') }}" + source
        return source


@hookimpl
def prepare_jinja2_environment(env: Any) -> None:
    """Room for the link to the search."""
    env.add_extension(_RoomForLink)


@hookimpl
def extra_template_vars(
    template: str, view_name: str | None, database: str | None, request: Any, datasette: Any
) -> Any:
    """The link to the search on the home page, and on a catalogue's page after one to its view."""

    async def variables() -> dict[str, Markup]:
        if template == "index.html":
            is_wanted = True
        elif view_name == "database" and database in datasette.databases:
            is_wanted = await _is_catalogue(datasette.get_database(database))
        else:
            is_wanted = False
        if not is_wanted or request is None or not await may_view(datasette, request.actor):
            return {}
        html = Markup('<p><a href="{}">Search Pythagorean triples</a> of any size.</p>')
        links = html.format(datasette.urls.path("/-/triples"))
        if view_name == "database" and await _has_triangles(datasette.get_database(database)):
            links = START.format(datasette.urls.table(database, "triangles")) + links
        return {"plimpton_link": links}

    return variables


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


async def _has_triangles(catalogue: Any) -> bool:
    """False for an older format, and where something of the owner's has the name."""
    columns = await catalogue.table_columns("triangles")
    return {"address", "a", "b", "c", "perimeter", "area", "inradius"} <= set(columns)
