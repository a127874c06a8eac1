"""Where the buttons and the pictures of a stored check's page lead."""

from dataclasses import dataclass
from urllib.parse import quote

from twin.present.blocks import Action
from twin.present.charts.picture import Picture
from twin.services.shared.views import Check


@dataclass(frozen=True)
class Button:
    label: str
    address: str
    posts: bool = False


@dataclass(frozen=True)
class CheckLinks:
    check: Check

    def button(self, action: Action) -> Button | None:
        """An action's button. There is none for measuring a machine or a tool that is not in the records."""
        address = f"/checks/{self.check.id}"
        if action.kind == "apply":
            return Button("Apply", f"{address}/advice/{action.target}", posts=True)
        if action.kind == "seek_advice":
            return Button("Check again with advice", f"{address}/again", posts=True)
        if action.target == "setup":
            return Button("Enter it", f"/checks/new?from={self.check.id}")
        used = next((used for role, used in self.check.evidence.items() if role == action.target), None)
        return Button("Record it", f"/{action.target}s/{used.id}") if used else None

    def picture(self, picture: Picture) -> str:
        return f"/checks/{self.check.id}/pictures/{quote(picture.name)}.svg"
