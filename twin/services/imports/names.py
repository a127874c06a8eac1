"""Matching a file's names to our quantities: of which asset or inspected part, and in which unit."""

from collections.abc import Sequence
from dataclasses import dataclass

from twin.base.assets import ROLES, Role
from twin.base.problems import InputError, NotFoundError, suggest
from twin.errors.sources import Source
from twin.formats.contents import Reading
from twin.formats.reports import LEAST_BARE_UM
from twin.formats.units import factor, split_unit
from twin.inspection import figures
from twin.services.checks.inspections import Subject, subject_of
from twin.services.imports import mappings
from twin.services.imports.letter_case import (
    alike_but_for_case,
    rival_quantities,
    spelling,
    symbol_quantity,
    symbols_in,
)
from twin.services.imports.likeness import flank_in, is_ours, other_spellings
from twin.services.imports.mappings import Meaning, Rule, Rules
from twin.services.imports.run import ImportOptions, ImportRun
from twin.services.shared.lookup import find, fold, in_use, sources_of
from twin.services.shared.views import Entry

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
        return other_spellings(name, self.choices)


def _factor(unit: str, quantity: str) -> float:
    own_unit = split_unit(quantity)[1] or quantity.rpartition("_")[2]
    try:
        return 1 if fold(unit) == own_unit else factor(unit, own_unit)
    except ValueError as error:
        raise InputError(quantity, str(error)) from None


def given_rules(options: ImportOptions) -> Rules:
    return Rules(Rule(name, Meaning.of(ours)) for name, ours in options.map.items())


class Names:
    def __init__(self, run: ImportRun, readings: Sequence[Reading]) -> None:
        self._run = run
        self._given = given_rules(run.options)
        self._remembered = mappings.remembered(run.connection)
        self._in_file = {role: {getattr(reading, role) for reading in readings} - {None} for role in ROLES}
        self._names = {reading.quantity for reading in readings}
        self._by_case = alike_but_for_case(self._names)
        self._places: dict[OwnNames, tuple[dict[str, list[Place]], list[InputError]]] = {}
        symbols = {name for name in self._names if figures.place_named(name)}
        self._bare_are_um = any(
            abs(reading.value) >= LEAST_BARE_UM
            for reading in readings
            if not reading.unit and reading.quantity in symbols
        )
        self._note_given()

    def _note_given(self) -> None:
        """Note the given mappings that the file uses, to be remembered, and warn of the others."""
        used = {rule.name for rule in self._run.mapped}
        for name in sorted(self._names):
            if rule := self._rule(self._given, name):
                minds_case = spelling(name) in self._by_case or bool(symbols_in(name))
                self._run.mapped.append(Rule(name if minds_case else rule.name, rule.meaning, minds_case))
                used.add(rule.name)
        for name in self._run.options.map:
            if name not in used:
                self._run.warn(f"The file has no {name!r} to map; {suggest(name, sorted(self._names))}")

    def _rule(self, rules: Rules, name: str) -> Rule | None:
        return rules.find(name, exact=spelling(name) in self._by_case)

    def is_ignored(self, name: str) -> bool:
        """Whether this import is told to leave out one of our own names."""
        rule = self._rule(self._given, name)
        return rule is not None and rule.meaning.quantity is None

    def meaning(self, own: OwnNames, name: str, unit: str | None) -> Matched | Unmapped | None:
        """What a name in the file means, or None if it is to be ignored."""
        if own not in self._places:
            self._places[own] = self._places_for(own)
        places, missing = self._places[own]
        given = self._rule(self._given, name)
        rule = given or (None if name in places else self.recalled(name))
        mapped = rule.meaning if rule else None
        if mapped and mapped.quantity is None:
            return None
        if name not in places and not mapped and (found := self._figure(name, unit, places)):
            return found
        quantity = (mapped and mapped.quantity) or name
        if quantity not in places:
            if missing:
                raise missing[0]
            if given:
                like = next(iter(other_spellings(quantity, places)), "")
                raise InputError("map", f"{quantity!r} cannot be measured here; {suggest(like, places)}")
            return Unmapped(list(places))
        place, *others = places[quantity]
        if others:
            raise InputError("", f"{quantity} could be of more than one of the machine, tool and part; name only one")
        if not mapped:
            return Matched(place, _factor(unit, place.quantity) if unit else 1)
        if (named := name if is_ours(name) else symbol_quantity(name)) not in (None, quantity):
            self._run.warn(f"{name!r} is mapped to {quantity}, though it stands for {named}. Is that meant?")
        written = figures.place_named(name)
        figure = figures.Place(quantity.removesuffix("_um"), *(written[1:] if written else (flank_in(name), None)))
        if unit := unit or mapped.unit:
            return Matched(place, _factor(unit, place.quantity), figure)
        self._run.warn(
            f"{name!r} has no unit in the file, and is taken in that of {place.quantity}. "
            f'If it has another, map it as in "{name}={place.quantity}:mm".'
        )
        return Matched(place, 1, figure)

    def recalled(self, name: str) -> Rule | None:
        """The remembered mapping. Version 0.1.0 may have kept that of Fp under fp, and such a one does not hold."""
        rule = self._rule(self._remembered, name)
        if rule and not rule.minds_case and symbol_quantity(name) and rule.meaning.quantity in rival_quantities(name):
            self._run.warn(f"An old mapping of {name!r} to {rule.meaning.quantity} is not used, since case matters.")
            return None
        return rule

    def _figure(self, name: str, unit: str | None, places: dict[str, list[Place]]) -> Matched | None:
        """A checker's symbol, with any flank."""
        if (figure := figures.place_named(name)) is None or not (unit or self._bare_are_um):
            return None
        quantity = f"{figure.characteristic}_um"
        if (place := next((each for each in places.get(quantity, []) if each.subject), None)) is None:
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
