"""Recording, listing and retracting an asset's measurements, events and inspected pieces."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web import facts
from api.web.forms import Form, Posted, Typed
from api.web.forms.wording import label_with_unit
from api.web.rendering import faults_of, form_status, page, see_other
from twin.base.assets import ROLES, Role
from twin.base.problems import InputError, NotFoundError
from twin.machines.trains.sources import PER_TOOTH
from twin.services.checks import inspections
from twin.services.records import entries, events, measurements, same_day
from twin.services.records.events import NewEvent
from twin.services.records.ground_back import is_ground_back
from twin.services.records.measurements import NewMeasurement
from twin.services.shared.lookup import in_use, sources_of
from twin.services.shared.shop import Shop
from twin.services.shared.views import Entry

PAGE_LENGTH = 50
HELPS = {
    "quantity": "",
    "measured_at": "The shop's local time. Now, if left empty.",
    "happened_at": "The shop's local time. Now, if left empty.",
    "usage_hours": "In all, by then.",
    "usage_parts": "In all, by then.",
    "gear": "If only this gear was renewed.",
}

router = APIRouter()


def _add_list(role: Role, what: str, service: Any) -> None:
    @router.get(f"/{role}s/{{key}}/{what}")
    def listing(
        request: Request, shop: OpenShop, key: str, quantity: str | None = None, cursor: str | None = None
    ) -> Response:
        entry = entries.get(shop, role, key)
        filters = {role: entry.id} | ({"quantity": quantity} if service is measurements else {})
        found = service.page(shop, include_retracted=True, cursor=cursor, limit=PAGE_LENGTH, **filters)
        sources = sources_of(entry)
        chosen = sources.get(quantity or "") if service is measurements else None
        shown = {"what": what, "found": found, "sources": sources, "chosen": chosen}
        return page(request, "records/records.html", role=role, entry=entry, say=facts, **shown)

    @router.post(f"/{role}s/{{key}}/{what}/{{number}}/retract")
    def retract(shop: OpenShop, key: str, number: str, posted: Posted) -> Response:
        entry = entries.get(shop, role, key)
        if getattr(service.get(shop, number), role) != entry.name:
            raise NotFoundError(what, f"{entry.name!r} has none with the number {number}")
        service.retract(shop, number, reason=posted.typed.get("reason", "").strip() or None)
        return see_other(f"/{role}s/{entry.id}/{what}")


def _add_form(
    role: Role, what: str, form_of: Callable[[Entry], Form], record: Callable[[Shop, Entry, Typed], None]
) -> None:
    def form_page(request: Request, entry: Entry, typed: Typed, error: InputError | None = None) -> Response:
        form = form_of(entry).filled(typed, faults_of(error))
        shown = {"role": role, "entry": entry, "form": form, "sources": sources_of(entry), "typed": typed}
        return page(request, f"records/new_{what}.html", status=form_status(error), **shown)

    @router.get(f"/{role}s/{{key}}/{what}/new")
    def new(request: Request, shop: OpenShop, key: str) -> Response:
        return form_page(request, in_use(entries.get(shop, role, key)), request.query_params)

    @router.post(f"/{role}s/{{key}}/{what}/new")
    def save(request: Request, shop: OpenShop, key: str, posted: Posted) -> Response:
        entry = entries.get(shop, role, key)
        try:
            record(shop, entry, posted.typed)
        except InputError as error:
            return form_page(request, entry, posted.typed, error)
        return see_other(f"/{role}s/{entry.id}#{what}")


@router.post("/measurements/{number}/order")
def settle_order(shop: OpenShop, number: str, posted: Posted) -> Response:
    settled = measurements.get(shop, same_day.settle(shop, number, {"measured": posted.typed.get("measured")}))
    role: Role = "tool" if settled.tool else "machine"
    return see_other(f"/{role}s/{entries.get(shop, role, getattr(settled, role)).id}")


def _measurement_form(entry: Entry) -> Form:
    quantities = {name: label_with_unit(name) for name in sources_of(entry)}
    return Form(NewMeasurement, {entry.role: entry.id}, leave_out=ROLES, offered={"quantity": quantities}, helps=HELPS)


def _record_measurement(shop: Shop, entry: Entry, typed: Typed) -> None:
    measurements.record(shop, _measurement_form(entry).read(typed))


def _event_form(entry: Entry) -> Form:
    gears = [name.removesuffix(PER_TOOTH) for name in sources_of(entry) if name.endswith(PER_TOOTH)]
    leave_out = [*ROLES, *([] if gears else ["gear"]), *([] if is_ground_back(entry) else ["ground_back_mm"])]
    kinds = [*(["sharpening"] if entry.role == "tool" else []), "repair", "replacement"]
    return Form(
        NewEvent, {entry.role: entry.id}, leave_out=leave_out, offered={"kind": kinds, "gear": gears}, helps=HELPS
    )


def _record_event(shop: Shop, entry: Entry, typed: Typed) -> None:
    ticked = [name for name in sources_of(entry) if f"quantities.{name}" in typed]
    events.record(shop, _event_form(entry).read(typed) | {"quantities": ticked or None})


for each_role in ROLES:
    _add_list(each_role, "measurements", measurements)
    _add_form(each_role, "measurements", _measurement_form, _record_measurement)
    if each_role != "part":
        _add_list(each_role, "events", events)
        _add_form(each_role, "events", _event_form, _record_event)
    if each_role != "tool":
        _add_list(each_role, "inspections", inspections)
