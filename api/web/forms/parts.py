"""What a form is made of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from api.web.forms.values import Shape, as_text


@dataclass
class Input:
    key: str
    name: str
    """The dotted path."""
    label: str
    shape: Shape
    stored: str
    """The text of the value that the form was opened on."""
    unit: str = ""
    help: str = ""
    required: bool = False
    leads: bool = False
    """It stands among the first."""
    default: Any = None
    choices: Mapping[str, tuple[Any, str]] = field(default_factory=dict)
    """By the text that is sent: the value, and its label."""
    text: str = ""
    faults: list[str] = field(default_factory=list)

    @property
    def default_text(self) -> str:
        return as_text(self.default)


@dataclass
class Group:
    key: str
    name: str
    label: str
    help: str = ""
    look: Literal["fields", "range", "errors", "error"] = "fields"
    """A table of errors has a group of the look "error" for each row. A range is drawn like one input."""
    required: bool = False
    starts_open: bool = False
    unit: str = ""
    is_minor: bool = False
    """An error of a single gear, of which a machine has dozens."""
    inputs: list[Input] = field(default_factory=list)
    groups: list["Group"] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def walk(self) -> Iterator["Input | Group"]:
        yield self
        yield from self.inputs
        for group in self.groups:
            yield from group.walk()

    def all_inputs(self) -> list[Input]:
        return [part for part in self.walk() if isinstance(part, Input)]

    @property
    def has_faults(self) -> bool:
        return any(part.faults for part in self.walk())

    @property
    def is_used(self) -> bool:
        return self.has_faults or any(each.text not in ("", each.default_text) for each in self.all_inputs())
