"""The page on which a machine's gear trains are entered, and drawn as they grow."""

import base64
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Request, Response

from api.shared.inputs import OpenShop
from api.web.assets.train_form import TrainForm
from api.web.conflicts import Comparison, seen_entry
from api.web.forms import Posted, Typed
from api.web.rendering import faults_of, form_status, page, see_other
from twin.base.models import parse
from twin.base.problems import ConflictError, Fault, InputError, NotFoundError
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.specs import Trains
from twin.machines.trains.train import Train, lay_out
from twin.present.charts.chain import train_picture
from twin.processes.registry import kinds, parse_asset
from twin.services.records import entries
from twin.services.shared.lookup import in_use
from twin.services.shared.views import Entry

router = APIRouter()


@dataclass(frozen=True)
class Drawing:
    source: str
    """The picture itself, as a data address: what it shows is not stored yet."""
    caption: str


def chains_of(machine: Mapping[str, Any]) -> Mapping[str, str]:
    """The chains that this kind of machine can have, each with where it runs."""
    kind = kinds("machine")[machine["kind"]]
    return kind.CHAINS if issubclass(kind, GearedMachine) else {}


@router.get("/machines/{key}/trains")
def edit_trains(request: Request, shop: OpenShop, key: str) -> Response:
    entry = in_use(entries.get(shop, "machine", key))
    return _page(request, entry, entry, {})


@router.post("/machines/{key}/trains")
def draw_or_save_trains(request: Request, shop: OpenShop, key: str, posted: Posted) -> Response:
    typed = posted.typed
    # The rows are numbered as in the revision that the form was opened on, also after a conflict.
    opened = seen_entry(shop, "machine", key, typed)
    seen = seen_entry(shop, "machine", key, {"revision": typed.get("seen", "")})
    is_saving = typed.get("action") == "save"
    try:
        current = in_use(entries.get(shop, "machine", opened.id))
        sides = entries.sides_of(opened, current, {**opened.data, **_form(opened, typed).read()})
        machine = sides.merged()
        if any(seen.data.get(field) != current.data.get(field) for field in Trains.model_fields):
            return _page(request, opened, current, typed, status=409, comparison=Comparison(sides))
        parse_asset("machine", machine)
        if not is_saving:
            return _page(request, opened, seen, typed)
        entries.revise(shop, "machine", opened.id, machine, expected_revision=current.revision)
    except InputError as error:
        is_unfinished = not is_saving and not isinstance(error, ConflictError)
        return _page(
            request, opened, seen, typed, faults_of(error), status=200 if is_unfinished else form_status(error)
        )
    return see_other(f"/machines/{opened.id}#trains")


def _form(opened: Entry, typed: Typed) -> TrainForm:
    if not (chains := chains_of(opened.data)):
        raise NotFoundError("", "This kind of machine has no gear trains.")
    return TrainForm(opened.data, chains, typed)


def _page(
    request: Request,
    opened: Entry,
    seen: Entry,
    typed: Typed,
    faults: Iterable[Fault] = (),
    *,
    status: int = 200,
    comparison: Comparison | None = None,
) -> Response:
    form = _form(opened, typed)
    drawings = {}
    with suppress(InputError):
        trains = parse(Trains, form.read())
        drawings = {name: drawing for name in trains.chains if (drawing := _drawing(trains, name))}
    reply = page(
        request,
        "records/trains.html",
        status=status,
        role="machine",
        entry=opened,
        seen=seen,
        comparison=comparison,
        form=form.filled(faults),
        ends=chains_of(opened.data),
        drawings=drawings,
    )
    reply.headers["Content-Security-Policy"] += "; img-src 'self' data:"
    return reply


def _drawing(trains: Trains, name: str) -> Drawing | None:
    """The chain as far as it connects."""
    chain = trains.chains[name]
    for count in range(len(chain.steps), 0, -1):
        shorter = trains.model_copy(update={"chains": {name: chain.model_copy(update={"steps": chain.steps[:count]})}})
        with suppress(InputError):
            train = lay_out(shorter, name, {})
            svg = base64.b64encode(train_picture(shorter, name).svg().encode()).decode()
            caption = _ratio(train) if count == len(chain.steps) else f"It connects as far as line {count}."
            return Drawing(f"data:image/svg+xml;base64,{svg}", caption)
    return None


def _ratio(train: Train) -> str:
    """A figure to hold against the machine's handbook."""
    turns = f"{train.ratio} turn{'s' * (train.ratio > 1)} of the last"
    gears = "With change gears of 1:1, one" if train.slots else "One"
    travel = (
        f", or {float(train.ratio * train.output_mm_per_turn):.5g} mm of travel" if train.output_mm_per_turn else ""
    )
    return f"{gears} turn of the first shaft gives {turns}{travel}."
