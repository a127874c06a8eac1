"""The hobber, as a job states it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from twin.base.models import Length
from twin.base.problems import InputError
from twin.machines.hobber.sources import HOBBER_SOURCES
from twin.machines.trains.machine import GearedMachine
from twin.machines.trains.train import lay_out

HOBBER_CHAINS = {
    "index": "from the hob's spindle to the index wheel on the table",
    "feed": "from the table to the slide's leadscrew or rack",
    "differential": "from the slide's leadscrew or rack to the table",
}


class Hobber(GearedMachine):
    """The index chain runs from hob to table, feed from table to slide, and differential from slide to table."""

    SOURCES = HOBBER_SOURCES
    CHAINS = HOBBER_CHAINS
    LAST_MESH_ERRORS = ("table_error_arcsec", "table_cyclic_arcsec")
    AXES = ("feed",)

    kind: Literal["hobber"] = "hobber"
    generic: bool = False
    """Marks a template that describes no real make, so that results say so. Clear it once the figures are your own."""
    index_wheel_teeth: int | None = Field(None, ge=10, le=2000)
    """The table's cyclic error repeats this often in a turn. An index chain gives it."""
    can_crown: bool | None = None
    """Whether the hob can plunge along the face. If left out, the machine is taken to be able to."""
    max_diameter_mm: Length | None = None
    """The largest tip diameter that the machine takes."""
    max_face_width_mm: Length | None = None
    max_module_mm: Length | None = None
    max_helix_angle_deg: float | None = Field(None, ge=0, le=90)
    max_hob_diameter_mm: Length | None = None

    @model_validator(mode="after")
    def _chains_have_their_ends(self) -> Self:
        trains = {name: lay_out(self, name, {}) for name in self.chains}
        for name, train in trains.items():
            has_linear_ends = bool(train.input_mm_per_turn), bool(train.output_mm_per_turn)
            if has_linear_ends != (name == "differential", name == "feed"):
                raise InputError(f"chains.{name}", f"must run {self.CHAINS[name]}")
        if "index" in trains:
            if not self.chains["index"].steps[-1].gears:
                raise InputError("chains.index", f"must run {self.CHAINS['index']}")
            if self.index_wheel_teeth not in (None, self.wheel_teeth):
                message = (
                    f"is {self.index_wheel_teeth}, but the index chain's wheel has {self.wheel_teeth}; leave it out"
                )
                raise InputError("index_wheel_teeth", message)
        return self

    @property
    def wheel_teeth(self) -> int | None:
        last_gears = self.chains["index"].steps[-1].gears if "index" in self.chains else None
        return self.gears[last_gears[-1]].teeth if last_gears else self.index_wheel_teeth
