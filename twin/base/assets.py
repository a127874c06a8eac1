"""What a machine, a tool and a part have in common."""

from typing import Literal

from twin.base.models import Name, Spec, Text

Role = Literal["machine", "tool", "part"]
ROLES: tuple[Role, ...] = ("machine", "tool", "part")


class Asset(Spec):
    kind: str
    name: Name | None = None
    description: Text | None = None
