"""A machine that may have gear trains, and a setup that may name their change gears."""

from collections.abc import Mapping
from typing import ClassVar, Self

from pydantic import Field, model_validator

from twin.base.problems import InputError, suggest
from twin.errors.sources import Source
from twin.machines.machine import Machine, MachiningSetup
from twin.machines.trains.sources import change_gear_names, gear_sources
from twin.machines.trains.specs import MOST_GEARS, Chain, ChangeGears, Differential, Gear, GearSet, Key
from twin.machines.trains.train import lay_out


class GearedMachine(Machine):
    CHAINS: ClassVar[Mapping[str, str]] = {}
    """The chains that this kind of machine can have, each with where it runs."""
    LAST_MESH_ERRORS: ClassVar[tuple[str, ...]] = ()
    """Its own errors, in arcsec, that a chain's last mesh makes: once per turn of the output, then once per tooth."""
    RIPPLE_ERROR: ClassVar[str | None] = None
    """Its own error, in arcsec of a chain's first shaft, that the teeth of all that chain's gears make together."""

    gears: dict[Key, Gear] = Field(default_factory=dict, max_length=MOST_GEARS)
    differentials: dict[Key, Differential] = Field(default_factory=dict, max_length=12)
    change_gears: ChangeGears = ChangeGears()
    chains: dict[Key, Chain] = Field(default_factory=dict, max_length=12)

    def sources(self) -> dict[str, Source]:
        kinds = {name: gear.kind for name, gear in self.gears.items()}
        kinds |= dict.fromkeys(change_gear_names(self.change_gears.stock), "spur")
        return super().sources() | {source.name: source for pair in kinds.items() for source in gear_sources(*pair)}

    @model_validator(mode="after")
    def _chains_connect(self) -> Self:
        names = [*self.gears, *self.differentials, *self.change_gears.slots]
        for name in names:
            if names.count(name) > 1 or name.startswith("change_gear_"):
                raise InputError("gears", f"{name!r} is taken: gears, differentials and slots each need their own name")
        for name in self.chains:
            if name not in self.CHAINS:
                raise InputError(f"chains.{name}", f"a {self.kind} has no such chain; {suggest(name, self.CHAINS)}")
            lay_out(self, name, {})
        return self


class GearedSetup(MachiningSetup):
    change_gears: dict[Key, GearSet] = Field(default_factory=dict, max_length=12)
    """The gears a, b, c, d in each slot, for the ratio a/b × c/d. The check picks those that are left out."""
