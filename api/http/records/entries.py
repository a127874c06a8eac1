"""Routes for machines, tools, parts and saved setups, which all behave alike."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Path, Query
from pydantic import BaseModel, ConfigDict, Field
from starlette.convertors import PathConvertor, register_url_convertor

from api.http.examples import EXAMPLE_NAMES, entry_example
from api.http.openapi import entry_schema, request_body
from api.shared.inputs import AsOf, Fields, OpenShop, Paging, Parameters
from twin.services.records import entries, knowledge
from twin.services.shared.paging import Page
from twin.services.shared.views import Entry, EntryRole, Quantity


class KeyConvertor(PathConvertor):
    """A path parameter for a name, which may hold a slash, as drawing numbers do."""

    regex = ".+"


class StoredEntry(BaseModel):
    """The fields that were stored, with defaults filled in, beside these."""

    model_config = ConfigDict(extra="allow")

    id: str
    name: str
    revision: int
    retired: bool
    created_at: datetime
    revised_at: datetime
    revised_by: str


class EntryFilter(Paging):
    include_retired: bool = False


class Expectation(Parameters):
    revision: int | None = Field(None, ge=1)
    """Refuse with 409 unless this is still the latest revision."""


def _flat(entry: Entry) -> StoredEntry:
    return StoredEntry.model_validate(entry.as_data())


def _flat_page(page: Page[Entry]) -> Page[StoredEntry]:
    return Page(items=[_flat(entry) for entry in page.items], next=page.next)


def router_for(role: EntryRole) -> APIRouter:
    register_url_convertor("key", KeyConvertor())
    router = APIRouter(prefix=f"/{role}s", tags=[f"{role}s"])
    name_or_id = Path(description="Its name or id.", openapi_examples={role: {"value": EXAMPLE_NAMES[role]}})
    example = entry_example(role)
    new = request_body(entry_schema(role), {f"A {role}": example})
    revised = request_body(entry_schema(role), {"With a description": example | {"description": "Bay 2"}})

    @router.post("", status_code=201, name=f"register_{role}", openapi_extra=new)
    def register(shop: OpenShop, fields: Fields) -> StoredEntry:
        """`name` is required, and must be new in any letter case."""
        return _flat(entries.register(shop, role, fields))

    @router.get("", name=f"list_{role}s")
    def page(shop: OpenShop, query: Annotated[EntryFilter, Query()]) -> Page[StoredEntry]:
        """In the order of their names."""
        return _flat_page(entries.page(shop, role, **query.model_dump()))

    @router.get("/{key:key}/history", name=f"list_{role}_revisions")
    def history(
        shop: OpenShop, key: Annotated[str, name_or_id], query: Annotated[Paging, Query()]
    ) -> Page[StoredEntry]:
        """Newest first."""
        return _flat_page(entries.history(shop, role, key, **query.model_dump()))

    if role != "setup":

        @router.get("/{key:key}/sources", name=f"list_{role}_error_sources")
        def sources(shop: OpenShop, key: Annotated[str, name_or_id], query: Annotated[AsOf, Query()]) -> Page[Quantity]:
            """What can be measured on it, how, and what is assumed, learned and measured of each."""
            return Page(items=knowledge.sources(shop, role, key, as_of=query.as_of), next=None)

    @router.post("/{key:key}/retire", name=f"retire_{role}")
    def retire(shop: OpenShop, key: Annotated[str, name_or_id], query: Annotated[Expectation, Query()]) -> StoredEntry:
        """Take it out of lists and new checks. Nothing is deleted."""
        return _flat(entries.retire(shop, role, key, expected_revision=query.revision))

    @router.post("/{key:key}/reinstate", name=f"reinstate_{role}")
    def reinstate(
        shop: OpenShop, key: Annotated[str, name_or_id], query: Annotated[Expectation, Query()]
    ) -> StoredEntry:
        return _flat(entries.reinstate(shop, role, key, expected_revision=query.revision))

    # These two come last, because their key would also match the paths above.
    @router.get("/{key:key}", name=f"get_{role}")
    def get(shop: OpenShop, key: Annotated[str, name_or_id], query: Annotated[AsOf, Query()]) -> StoredEntry:
        return _flat(entries.get(shop, role, key, as_of=query.as_of))

    @router.put("/{key:key}", name=f"revise_{role}", openapi_extra=revised)
    def revise(
        shop: OpenShop, key: Annotated[str, name_or_id], fields: Fields, query: Annotated[Expectation, Query()]
    ) -> StoredEntry:
        """Replace all fields, as a new revision. The body of a GET may be sent back, with its `revision`."""
        return _flat(entries.revise(shop, role, key, fields, expected_revision=query.revision))

    return router
