"""A machine's gear trains as a form: a row for each gear, slot and differential, and a line for each step."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from api.web.forms import Form, Typed
from api.web.forms.form import Filled
from api.web.forms.parts import Input
from api.web.forms.wording import in_words
from twin.base.models import Spec
from twin.base.problems import Fault, InputError
from twin.machines.trains.specs import MOST_GEARS, ChangeGears, Gear, Slot
from twin.present.figures import capital

Data = Mapping[str, Any]

KEY = re.compile(r"[a-z][a-z0-9_]{0,59}")


class _GearRow(Gear):
    name: str


class _SlotRow(Slot):
    name: str


class _DifferentialRow(Spec):
    name: str
    gears: str
    """A central gear, the planet (or both gears of a stepped one) and the other central gear, with commas between."""
    carrier_shaft: str


@dataclass(frozen=True)
class _Table:
    model: type[BaseModel]
    path: str
    """Where a machine holds these rows, by their names."""
    spare_rows: int


TABLES = {
    "gear": _Table(_GearRow, "gears", 4),
    "slot": _Table(_SlotRow, "change_gears.slots", 1),
    "differential": _Table(_DifferentialRow, "differentials", 1),
}


@dataclass(frozen=True)
class FilledTrains:
    rows: dict[str, list[Filled]]
    stock: Filled
    chains: list[Input]
    faults: list[tuple[str | None, str]]


class TrainForm:
    """The form with what was typed in it. What it does not show, such as a chain's measured error, passes through."""

    def __init__(self, machine: Data, chains: Iterable[str], typed: Typed) -> None:
        self._machine, self._typed = machine, typed
        self._rows = {what: _rows(what, machine, typed) for what in TABLES}
        change_gears = machine.get("change_gears", {})
        self._stock = Form(ChangeGears, change_gears, prefix="change_gears", leave_out=("slots",))
        stored = machine.get("chains", {})
        self._steps = {name: "\n".join(map(_line, stored.get(name, {}).get("steps", ()))) for name in chains}

    def read(self) -> dict[str, Any]:
        """The machine's four fields for its trains. Raises `InputError` for text that cannot be read."""
        faults: list[Fault] = []
        gears, slots, differentials = (self._named_rows(what, faults) for what in TABLES)
        try:
            stock = self._stock.read(self._typed)
        except InputError as error:
            faults += error.faults
        if faults:
            raise InputError.of(faults)
        for stage in differentials.values():
            stage["gears"] = _keys(stage["gears"])
        chains = {}
        for name in self._steps:
            if steps := [_step(line, differentials) for line in self._lines(name)]:
                chains[name] = {**self._machine.get("chains", {}).get(name, {}), "steps": steps}
        return {
            "gears": gears,
            "differentials": differentials,
            "change_gears": stock | {"slots": slots},
            "chains": chains,
        }

    def filled(self, faults: Iterable[Fault] = ()) -> FilledTrains:
        """Each fault stands beside its input, whether it names the row or the machine's field."""
        left = [self._by_row(fault) for fault in faults]

        def taken(prefix: str) -> list[Fault]:
            own = [fault for fault in left if f"{fault.field}.".startswith(f"{prefix}.")]
            left[:] = [fault for fault in left if fault not in own]
            return own

        rows: dict[str, list[Filled]] = {what: [] for what in TABLES}
        summary: list[tuple[str | None, str]] = []
        for what, forms in self._rows.items():
            for at, form in enumerate(forms):
                rows[what].append(row := form.filled(self._typed, taken(f"{what}.{at}")))
                title = f"{capital(what)} {self._name(what, at) or f'in row {at + 1}'}"
                summary += [(name, f"{title}. {text}") for name, text in row.faults]
        stock = self._stock.filled(self._typed, taken("change_gears"))
        chains = [self._chain_input(name, taken(f"chains.{name}")) for name in self._steps]
        summary += stock.faults + [(each.name, f"{each.label}. {text}") for each in chains for text in each.faults]
        return FilledTrains(rows, stock, chains, summary + [(None, _of_the_machine(fault)) for fault in left])

    def _named_rows(self, what: str, faults: list[Fault]) -> dict[str, dict[str, Any]]:
        found: dict[str, dict[str, Any]] = {}
        stored = len(_stored(what, self._machine))
        for at, form in enumerate(self._rows[what]):
            name = self._name(what, at)
            if not name and (at < stored or not form.changes(self._typed)):
                continue
            if name in found:
                faults.append(Fault(f"{what}.{at}.name", f"another {what} has it already"))
            elif name and not KEY.fullmatch(name):
                faults.append(
                    Fault(f"{what}.{at}.name", "must begin with a letter, and hold up to 60 of a to z and 0 to 9")
                )
            try:
                found[name] = {key: value for key, value in form.read(self._typed).items() if key != "name"}
            except InputError as error:
                faults += error.faults
        return found

    def _name(self, what: str, at: int) -> str:
        stored = list(_stored(what, self._machine))
        return _key(self._typed.get(f"{what}.{at}.name", stored[at] if at < len(stored) else ""))

    def _by_row(self, fault: Fault) -> Fault:
        for what, table in TABLES.items():
            for at in range(len(self._rows[what])):
                if f"{fault.field}.".startswith(f"{(path := f'{table.path}.{self._name(what, at)}')}."):
                    return Fault(f"{what}.{at}{fault.field.removeprefix(path)}", fault.message)
        return fault

    def _lines(self, chain: str) -> list[str]:
        text = self._typed.get(f"chains.{chain}", self._steps[chain])
        return [line.strip() for line in text.splitlines() if line.strip()]

    def _chain_input(self, chain: str, faults: list[Fault]) -> Input:
        text = "\n".join(self._lines(chain))
        field = Input(chain, f"chains.{chain}", f"{capital(chain)} chain", "long_text", self._steps[chain], text=text)
        for fault in faults:
            step = re.search(r"\.steps\.(\d+)", fault.field)
            message = in_words(fault.message)
            if "pattern" in message:
                message = "a name here is not one of those above; put commas between names"
            field.faults.append(f"Line {int(step[1]) + 1}: {message}" if step else capital(message))
        return field


def _stored(what: str, machine: Data) -> Data:
    for key in TABLES[what].path.split("."):
        machine = machine.get(key, {})
    return machine


def _rows(what: str, machine: Data, typed: Typed) -> list[Form]:
    """The stored rows, those that were typed after them, and some empty ones."""
    table, rows = TABLES[what], [{**fields, "name": name} for name, fields in _stored(what, machine).items()]
    if what == "differential":
        rows = [row | {"gears": ", ".join(row["gears"])} for row in rows]
    sent = (re.fullmatch(rf"{what}\.(\d{{1,3}})\.\w+", name) for name, text in typed.items() if text.strip())
    used = max([len(rows), *(min(int(found[1]) + 1, 2 * MOST_GEARS) for found in sent if found)])
    rows += [{}] * (used + table.spare_rows - len(rows))
    return [Form(table.model, row, prefix=f"{what}.{at}", leave_out=("description",)) for at, row in enumerate(rows)]


def _key(text: str) -> str:
    """A name as it is stored: "Index worm" is index_worm."""
    return re.sub(r"[\s-]+", "_", text.strip().lower())


def _keys(text: str) -> list[str]:
    return [_key(name) for name in text.split(",") if name.strip()]


def _line(step: Data) -> str:
    return ", ".join(step.get("gears") or filter(None, (step["through"], step.get("to_shaft"))))


def _step(line: str, differentials: Data) -> dict[str, Any]:
    first, _, rest = line.partition(",")
    if not _keys(rest):
        return {"through": _key(first)}
    return (
        {"through": _key(first), "to_shaft": rest.strip()} if _key(first) in differentials else {"gears": _keys(line)}
    )


def _of_the_machine(fault: Fault) -> str:
    """A fault that no input here can mend."""
    if fault.field in ("", "gears"):
        return capital(in_words(fault.message))
    name = fault.field.removeprefix("errors.").partition(".")[0]
    return f"Under “Revise”, the machine's {in_words(name)}: {in_words(fault.message)}"
