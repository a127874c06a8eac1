"""Matching a file's names to our quantities: of which asset or inspected part, and in which unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from twin.base.assets import ROLES, Role
from twin.base.problems import InputError, NotFoundError, suggest
from twin.errors.sources import Source
from twin.formats.contents import Reading
from twin.formats.reports import LEAST_BARE_UM
from twin.formats.units import factor, split_unit
from twin.inspection import figures
from twin.services.checks.inspections import Subject, subject_of
from twin.services.imports import mappings
from twin.services.imports.mappings import Meaning
from twin.services.imports.run import ImportRun
from twin.services.shared.lookup import find, fold, in_use, sources_of
from twin.services.shared.views import Entry
from twin.tolerances.names import symbols_like

OwnNames = tuple[str | None, str | None, str | None]


@dataclass(frozen=True)
class Place:
    """Where a value goes: to an asset's error source, or to an inspected piece."""

    quantity: str
    asset: Entry | None = None
    source: Source | None = None
    subject: Subject | None = None


@dataclass(frozen=True)
class Matched:
    """A name that is understood: where its values go, and the factor to our unit."""

    place: Place
    factor: float
    figure: figures.Place | None = None
    """Where the name is a checker's symbol, or names a flank."""


@dataclass(frozen=True)
class Unmapped:
    """A name that is not understood, with the quantities that it could be mapped to."""

    choices: list[str]

    def suggestions(self, name: str) -> list[str]:
        return get_close_matches(fold(name)[:200].replace(" ", "_"), self.choices, n=3, cutoff=0.5)


def _factor(unit: str, quantity: str) -> float:
    own_unit = split_unit(quantity)[1] or quantity.rpartition("_")[2]
    try:
        return 1 if fold(unit) == own_unit else factor(unit, own_unit)
    except ValueError as error:
        raise InputError(quantity, str(error)) from None


class Names:
    def __init__(self, run: ImportRun, readings: Sequence[Reading]) -> None:
        self._run = run
        self._given = {fold(name): Meaning.of(ours) for name, ours in run.options.map.items()}
        self._remembered = mappings.remembered(run.connection)
        self._in_file = {role: {getattr(reading, role) for reading in readings} - {None} for role in ROLES}
        self._places: dict[OwnNames, tuple[dict[str, list[Place]], list[InputError]]] = {}
        symbols = {name for name in {reading.quantity for reading in readings} if figures.place_named(name)}
        self._bare_are_um = any(
            abs(reading.value) >= LEAST_BARE_UM
            for reading in readings
            if not reading.unit and reading.quantity in symbols
        )
        quantities = {fold(name): name for name in {reading.quantity for reading in readings}}
        for name in run.options.map:
            if fold(name) in quantities:
                run.mapped[name] = self._given[fold(name)]
            else:
                run.warn(f"The file has no {name!r} to map; {suggest(name, sorted(quantities.values()))}")

    def meaning(self, own: OwnNames, name: str, unit: str | None) -> Matched | Unmapped | None:
        """What a name in the file means, or None if it is to be ignored."""
        if own not in self._places:
            self._places[own] = self._places_for(own)
        places, missing = self._places[own]
        mapped = self._given.get(fold(name)) or (None if name in places else self._remembered.get(fold(name)))
        if mapped and mapped.quantity is None:
            return None
        if name not in places and fold(name) not in self._given and (found := self._figure(name, unit, places, mapped)):
            return found
        quantity = mapped.quantity if mapped else name
        if quantity not in places:
            if missing:
                raise missing[0]
            if fold(name) in self._given:
                raise InputError("map", f"{quantity!r} cannot be measured here; {suggest(quantity or '', places)}")
            return Unmapped(list(places))
        place, *others = places[quantity]
        if others:
            raise InputError("", f"{quantity} could be of more than one of the machine, tool and part; name only one")
        if not mapped:
            return Matched(place, _factor(unit, place.quantity) if unit else 1)
        if unit := unit or mapped.unit:
            return Matched(place, _factor(unit, place.quantity))
        self._run.warn(
            f"{name!r} has no unit in the file, and is taken in that of {place.quantity}. "
            f'If it has another, map it as in "{name}={place.quantity}:mm".'
        )
        return Matched(place, 1)

    def _figure(
        self, name: str, unit: str | None, places: dict[str, list[Place]], remembered: Meaning | None
    ) -> Matched | None:
        """A checker's symbol. A remembered meaning holds over it, unless it is that of the symbol in another case."""
        if (figure := figures.place_named(name)) is None or not (unit or self._bare_are_um):
            return None
        quantity = f"{figure.characteristic}_um"
        others = {f"{each.name}_um" for each in symbols_like(name.replace(" ", "_").partition("_")[0]).values()} - {
            quantity
        }
        place = next((each for each in places.get(quantity, []) if each.subject), None)
        if place is None or (remembered and remembered.quantity not in others):
            return None
        if not unit:
            self._run.warn("The checker's symbols have no unit in the file, and are taken in µm.")
        return Matched(place, _factor(unit, quantity) if unit else 1, figure)

    def _places_for(self, own: OwnNames) -> tuple[dict[str, list[Place]], list[InputError]]:
        places: dict[str, list[Place]] = {}
        missing: list[InputError] = []
        assets: dict[Role, Entry] = {}
        for role, name in zip(ROLES, own, strict=True):
            try:
                if asset := self._asset(role, name):
                    assets[role] = asset
            except InputError as error:
                # A Q-DAS file always names a part, also where a machine or tool was measured.
                if role != "part" or not (self._run.options.machine or self._run.options.tool):
                    missing.append(error)
        for asset in assets.values():
            for quantity, source in sources_of(asset).items():
                places.setdefault(quantity, []).append(Place(quantity, asset, source))
        check_id, part = self._run.options.check, assets.get("part")
        if check_id is not None or part is not None:
            subject = subject_of(self._run.connection, check_id=check_id, part_id=part.id if part else None)
            is_report = check_id is not None or (self._run.options.part and not self._run.options.tool)
            for quantity in subject.quantities:
                same_name = [] if is_report else places.get(quantity, [])
                places[quantity] = [*same_name, Place(quantity, subject=subject)]
        if check_id is not None:
            # A report's header names its machine and part in the checker's words. One of many parts must be known.
            if len(self._in_file["part"]) > 1 and own[2] and part is None:
                raise missing[-1]
            missing = []
        elif not assets:
            trouble = "say what was measured: give --machine, --tool, --part or --check"
            missing = [*missing, InputError("", trouble)]
        return places, missing

    def _asset(self, role: Role, own: str | None) -> Entry | None:
        """The asset that a row names, else the option's.

        The option also replaces a file's single, unregistered name.
        """
        given = getattr(self._run.options, role)
        try:
            asset = in_use(find(self._run.connection, role, own or given)) if own or given else None
        except NotFoundError:
            if given is None or len(self._in_file[role]) > 1:
                raise
            self._run.warn(f"The file's {role} {own!r} is not registered, and is taken as {given!r}.")
            return self._asset(role, None)
        if asset and given not in (None, asset.name):
            self._run.warn(f"Rows that name the {role} {asset.name!r} go to it, not to {given!r}.")
        return asset
