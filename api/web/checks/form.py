"""The form of a new check: what it offers for the chosen part, and the job that its typing makes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import Field

from api.web.checks.other_class import FIELD as CLASS_FIELD
from api.web.checks.other_class import OtherClass
from api.web.forms import Form, Typed
from api.web.forms.wording import in_words
from twin.base import settings
from twin.base.assets import Role
from twin.base.options import JobOptions
from twin.base.problems import Fault, InputError, NotFoundError
from twin.present.figures import capital, moment, words
from twin.processes.registry import CUTTING, kind_of, kind_taken, kinds_taken, processes_for
from twin.services.checks import checks, follow_ups
from twin.services.records import entries
from twin.services.shared.lookup import fold, in_use
from twin.services.shared.paging import every
from twin.services.shared.shop import Shop
from twin.services.shared.views import Entry

Data = Mapping[str, Any]

# The setup's fields that mean something only on a machine with this field.
NEEDING = {"feed_screw": ("feed_force_n", "feed_safety_factor"), "axes": ("axis_position_mm", "axis_direction")}
NOT_CARRIED = ("name", "description", "advise")
OF_ONE_CHECK = ("as_of", "after_parts")


class Options(JobOptions):
    pass_probability: float = Field(default_factory=settings.pass_probability)
    """The least that counts as a pass, such as 0.99. The shop's setting if left empty."""
    after_parts: int | None = None
    """Check the last part of a batch of this many."""


@dataclass
class Pick:
    """The choice of a part, a machine or a tool."""

    role: Role
    names: list[str]
    own: Data | None
    """What the earlier job gave in full. It is offered under the empty name."""
    name: str = ""
    data: Data | None = None
    faults: list[str] = field(default_factory=list)


class CheckForm:
    """`from` names a check to start from, and `setup` a saved setup."""

    def __init__(self, shop: Shop, typed: Typed, *, completing: bool, seen: Entry | None = None) -> None:
        """With `completing`, a machine or tool that cannot cut the part gives way to the only one that can.

        `seen` is the revision of the saved setup to start from, if not its newest.
        """
        self._shop, self.typed, self._completing = shop, typed, completing
        self.saved = seen or (in_use(entries.get(shop, "setup", typed["setup"])) if typed.get("setup") else None)
        self._start = self._starting_job()
        self._unpicked: list[Fault] = []
        part = self._pick("part", [])
        self.picks, self._setup = [part], None
        self.other_class = OtherClass(part.data) if part.data and OtherClass.suits(part.data) else None
        able = processes_for(part.data["kind"]) if part.data else []
        for role in CUTTING:
            if (wanted := kinds_taken(able, role)) or not able:
                self.picks.append(pick := self._pick(role, wanted))
                # The machine picks the process, and so the kinds of tool on offer.
                able = [each for each in able if pick.data and kind_taken(each, role) == pick.data["kind"]] or able
        if able:
            process = able[0]
            # The fields of another process would be refused, and could not be seen or cleared.
            setup = self._start.get("setup", {}) if self._started_as() == kind_of(process.part) else {}
            machine = next((pick.data for pick in self.picks if pick.role == "machine"), None) or {}
            idle = [name for needed, names in NEEDING.items() if not machine.get(needed) for name in names]
            self._setup = Form(
                process.setup,
                setup,
                prefix="setup",
                leave_out=[name for name in idle if not _is_stated(process.setup, setup, name)],
                offered={"change_gears": list(machine.get("change_gears", {}).get("slots", ()))},
            )
        options = {name: value for name, value in self._start.items() if name in Options.model_fields}
        self._options = Form(Options, options, leave_out=NOT_CARRIED)
        self._stored_date = moment(self._start["as_of"])[:10] if "as_of" in self._start else ""
        self.date = typed.get("as_of", self._stored_date).strip()

    @property
    def is_picked(self) -> bool:
        return bool(self._unpicked) or all(pick.data for pick in self.picks)

    def question(self) -> dict[str, Any]:
        """The job, with its date and batch. Raises `InputError` with all that is wrong with the typing."""
        faults = self._unpicked or [Fault(pick.role, "is required") for pick in self.picks if not pick.data]
        read = []
        for form in filter(None, (self._options, self._setup)):
            try:
                read.append(form.read(self.typed))
            except InputError as error:
                faults = [*faults, *error.faults]
        assets = {pick.role: pick.name or pick.data for pick in self.picks}
        try:
            if self.other_class and (grade := self.other_class.grade(self.typed)) is not None:
                assets["part"] = self.other_class.part_in(grade)
        except InputError as error:
            faults = [*faults, *error.faults]
        if faults:
            raise InputError.of(faults)
        options, setup = read
        as_of = self._start.get("as_of") if self.date == self._stored_date else self.date
        return options | assets | {"setup": setup} | ({"as_of": as_of} if as_of else {})

    def changes(self) -> dict[str, str]:
        """What was typed or chosen differently from the job that the form started from."""
        found = {name: text for name, text in self.typed.items() if name in ("as_of", "name")}
        for pick in self.picks:
            if (pick.name or pick.data) != self._start.get(pick.role):
                found[pick.role] = pick.name
        for form in filter(None, (self._options, self._setup, self.other_class.form if self.other_class else None)):
            found |= form.changes(self.typed)
        return found

    def filled(self, faults: Iterable[Fault]) -> dict[str, Any]:
        """The template's values, with each fault beside its field, and all of them in one list."""
        picks: dict[str, Pick] = {pick.role: pick for pick in self.picks}
        of_class, of_setup, of_options = [], [], []
        listed: list[tuple[str | None, str]] = []
        plain: dict[str, list[str]] = {"as_of": [], "name": []}
        for fault in faults:
            owner, _, within = fault.field.partition(".")
            if self.other_class and fault.field == CLASS_FIELD:
                of_class.append(fault)
            elif owner in picks or owner in plain:
                message = in_words(fault.message)
                message = f"{words(within)}: {message}" if within else message
                (picks[owner].faults if owner in picks else plain[owner]).append(capital(message))
                listed.append((owner, f"{'Date' if owner == 'as_of' else capital(owner)}: {message}"))
            elif owner == "setup" and self._setup:
                of_setup.append(fault)
            else:
                of_options.append(fault)
        setup = self._setup.filled(self.typed, of_setup) if self._setup else None
        options = self._options.filled(self.typed, of_options)
        if other_class := self.other_class and self.other_class.form.filled(self.typed, of_class):
            listed += other_class.faults
        for group in setup.root.groups if setup else ():
            group.starts_open = group.look == "errors"
        return {
            "other_class": other_class,
            "setup": setup,
            "options": options,
            "plain_faults": plain,
            "faults": [*listed, *(setup.faults if setup else ()), *options.faults],
        }

    def _starting_job(self) -> dict[str, Any]:
        if self.saved:
            job = dict(self.saved.data)
        elif self.typed.get("from"):
            job = follow_ups.question_of(checks.get(self._shop, self.typed["from"]))
            if job.get("pass_probability") == settings.pass_probability():
                del job["pass_probability"]
        else:
            job = {}
        return {name: value for name, value in job.items() if name not in NOT_CARRIED}

    def _started_as(self) -> str | None:
        part = self._start.get("part")
        return entries.get(self._shop, "part", part).data["kind"] if isinstance(part, str) else part and part["kind"]

    def _pick(self, role: Role, wanted: list[str]) -> Pick:
        """`wanted` are the kinds that would do. With none, any does."""
        fitting = [each for each in every(entries.page, self._shop, role) if not wanted or each.data["kind"] in wanted]
        earlier = self._start.get(role)
        own = earlier if isinstance(earlier, Mapping) and (not wanted or earlier["kind"] in wanted) else None
        pick = Pick(role, [each.name for each in fitting], own)
        name = self.typed.get(role, earlier if isinstance(earlier, str) else "")
        chosen = next((each for each in fitting if fold(name) in (fold(each.name), each.id)), None)
        if name and not chosen and (fault := self._objection(role, name, " or a ".join(wanted))):
            self._unpicked.append(fault)
            # Kept on offer, or the next preview would quietly be for another one.
            pick.name, pick.names = name, [name, *pick.names]
            return pick
        if not chosen and not own and self._completing and wanted and len(fitting) == 1:
            chosen = fitting[0]
        pick.name, pick.data = (chosen.name, chosen.data) if chosen else ("", own)
        return pick

    def _objection(self, role: Role, name: str, kind: str) -> Fault | None:
        try:
            entry = entries.get(self._shop, role, name)
        except NotFoundError as error:
            return error.faults[0]
        if entry.retired:
            return Fault(role, f"{entry.name!r} is retired; reinstate it, or choose another")
        return None if self._completing else Fault(role, f"this part needs a {kind}, and {entry.name!r} is none")


def _is_stated(model: Any, setup: Data, name: str) -> bool:
    return name in setup and setup[name] != model.model_fields[name].default
