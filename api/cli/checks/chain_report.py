"""The gear trains of a result: both analyses side by side, and the gears that matter most."""

from collections.abc import Mapping
from typing import Any

from api.cli.shared import output
from twin.present.figures import NOTHING, amount, scalar, share

MOST_GEARS = 4
EXPLANATION = (
    "Predicted is what the gears' errors leave on the part at random phases, and is what the verdict uses. The "
    "interval bound is the published method: every error at its worst, even those that leave nothing."
)


def print_chains(chains: Mapping[str, Mapping[str, Any]], *, full: bool) -> None:
    if not chains:
        return
    output.heading("Gear trains")
    rows = [
        (
            name,
            _change_gears(chain.get("change_gears")),
            amount(chain.get("ratio_error_ppm")),
            amount(chain.get("predicted_um"), "µm"),
            amount(chain.get("bound_um"), "µm"),
            amount(chain.get("bound_percent")),
        )
        for name, chain in chains.items()
    ]
    header = ("Chain", "Change gears", "Ratio, ppm", "Predicted, µm", "Bound, µm", "Bound, %")
    output.table(rows, header=header, numbers=range(2, 6), indent=2)
    output.paragraph(EXPLANATION, lead="  ")
    for name, chain in chains.items():
        _print_ranking(name, chain.get("gears", []), full=full)
        if full and chain.get("interval_table"):
            _print_interval_table(name, chain["interval_table"])


def _change_gears(mounted: Mapping[str, Any] | None) -> str:
    gears = mounted["gears"] if mounted else []
    return " × ".join(f"{a}/{b}" for a, b in zip(gears[::2], gears[1::2], strict=True)) or NOTHING


def _print_ranking(name: str, gears: list[Mapping[str, Any]], *, full: bool) -> None:
    shown = gears if full else [gear for gear in gears[:MOST_GEARS] if gear["share"] >= 0.01]
    rows = [
        (
            share(gear["share"]),
            scalar(gear["rms_um"], "µm"),
            amount(gear["order"]),
            amount(gear["mesh_order"]),
            gear["gear"],
        )
        for gear in shown
    ]
    if rows:
        output.heading(f"Gears of the {name} chain, by share (orders are per turn of its output)")
        output.table(rows, header=("Share", "Alone", "Order", "Mesh order", "Gear"), numbers=range(4), indent=2)


def _print_interval_table(name: str, table: list[Mapping[str, Any]]) -> None:
    rows = [
        (
            row["place"],
            amount(row["teeth"]),
            amount(row["turns"]),
            amount(row["error_um"], "µm"),
            amount(row["angle_error_deg"]),
        )
        for row in table
    ]
    output.heading(f"Interval method for the {name} chain")
    output.table(rows, header=("Gear", "Teeth", "Turns", "F, µm", "Δφ, °"), numbers=range(1, 5), indent=2)
