"""Opening the shop's records. Every service is a plain function that takes the open shop first.

    from twin.services.checks import checks
    from twin.services.records import entries, measurements
    from twin.services.shared.shop import open_shop

    with open_shop() as shop:
        entries.register(shop, "tool", {"name": "insert-1", "kind": "threading_tool"})
        measurements.record(shop, {"tool": "insert-1", "quantity": "edge_form_um", "value": 30, "sd": 1})
        check = checks.run(shop, {"machine": {...}, "tool": "insert-1", "part": {...}}, as_of="2026-03-01")

- `entries`: machines, tools, parts and saved setups (the role "setup"), found by name or id.
- `measurements`: record, retract, list, and what can be measured on an asset.
- `checks`: run and store, get, list, replay.

They take plain data, as a job file holds it, and return the models of `shared.views`. Lists come a `Page` at
a time; `paging.every` walks them all. Each call is its own transaction. Whatever is refused raises `InputError`, or
its subclass `NotFoundError`, `ConflictError` or `StoreError`, and stores nothing.
"""

from twin.store.database import Database as Shop
from twin.store.engines import StoreError
from twin.store.failures import DiskFullError

__all__ = ["DiskFullError", "Shop", "StoreError", "open_shop"]


def open_shop(database_url: str | None = None) -> Shop:
    """Open, and create or migrate, the database: by default TWIN_DATABASE_URL, else the user's own file."""
    return Shop(database_url)
