"""What the operator sets for the cut: the swivel, the feed and the speeds, with the chip and the time that follow."""

from twin.present.blocks import Facts, Section
from twin.present.facts import computed_groups
from twin.verdict.result import Result


def cutting_data(result: Result) -> Section:
    return Section(
        "Cutting data", [Facts(computed_groups(result.details.get("cutting", {}), "One cut"))], key="cutting"
    )
