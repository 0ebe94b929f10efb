"""What a visitor may do. Datasette 0.65 and 1.0 are asked the same questions in different ways."""

from typing import Any


async def may_view(datasette: Any, actor: Any) -> bool:
    """Whether the visitor may see the pages."""
    return await _is_allowed(datasette, actor, "view-instance")


async def may_run_sql(datasette: Any, actor: Any) -> bool:
    """Whether the visitor may run SQL on some database that they can view."""
    for name in datasette.databases.keys() - {"_internal"}:
        is_visible = await _is_allowed(datasette, actor, "view-database", name)
        if is_visible and await _is_allowed(datasette, actor, "execute-sql", name):
            return True
    return False


async def _is_allowed(datasette: Any, actor: Any, action: str, database: str | None = None) -> bool:
    if hasattr(datasette, "allowed"):
        from datasette.resources import DatabaseResource

        resource = None if database is None else DatabaseResource(database)
        return bool(await datasette.allowed(action=action, resource=resource, actor=actor))
    if hasattr(datasette, "permission_allowed"):
        return bool(await datasette.permission_allowed(actor, action, database, default=True))
    # A later pre-release may have neither. Its own pages then lose only our links.
    return False
