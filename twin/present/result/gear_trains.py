"""A result's gear trains: the change gears to mount, the error that each train leaves, and its worst gears."""

from collections.abc import Iterator, Mapping
from typing import Any

from twin.machines.change_gears.mounting import written
from twin.present.blocks import Block, Cell, Column, Form, Row, Section, Table, Text
from twin.present.figures import NOTHING, amount, capital, scalar, share, words
from twin.present.result.characteristics import LEAST_SHARE, figure
from twin.verdict.result import Result

Chain = Mapping[str, Any]

MOST_GEARS = 4
TRAIN_COLUMNS = (
    Column("Chain"),
    Column("Change gears"),
    Column(kind="remark", forms=Form.PAGE),
    Column("Ratio error", "number"),
    Column("Predicted", "number"),
    Column(kind="remark", forms=Form.PAGE),
    Column("Bound", "number"),
    Column("Bound", "number", forms=Form.TERMINAL),
    Column("Largest share", forms=Form.PAGE),
)
TRAINS_NOTE = (
    "Predicted is what the gears' errors leave on the part at random phases, and is what the verdict uses. The "
    "bound is by the published interval method: every error at its worst, even those that leave nothing."
)


def change_gears(result: Result) -> Section:
    """The change gears that the operator mounts, and the sense in which a chain must turn the table."""
    chains = result.details.get("chains", {})
    rows = [_mounted(name, chain) for name, chain in chains.items() if chain.get("change_gears")]
    columns = [Column(title) for title in ("Chain", "Teeth, a/b × c/d", "Ratio", "Chain's ratio error", "Chosen by")]
    note = Text("In each pair, the gear before the stroke drives the one after it.", "note")
    mounted: list[Block] = [Table(columns, rows), note] if rows else []
    return Section("Change gears to mount", [*mounted, *_senses(chains)])


def _mounted(name: str, chain: Chain) -> Row:
    """The error is the whole chain's, as everywhere else. The set's own has the other sign where it divides."""
    mounted, error = chain["change_gears"], NOTHING
    if mounted.get("exact"):
        error = "none"
    elif "error_ppm" in mounted:
        error = f"{amount(chain.get('ratio_error_ppm', mounted['error_ppm']), 'ppm')} ppm"
        if (error_um := mounted.get("error_um")) is not None:
            error += (
                f", {'under 0.1' if abs(error_um) < 0.1 else amount(abs(error_um), 'µm')} µm of {mounted['effect']}"
            )
    return Row([capital(words(name)), _teeth(mounted), f"{mounted['ratio']:.7g}", error, _chosen_by(mounted)])


def _teeth(mounted: Mapping[str, Any]) -> Cell:
    return Cell(written(mounted["gears"]), emphasis="strong")


def _chosen_by(mounted: Mapping[str, Any]) -> str:
    return "this check" if mounted.get("picked") else "the setup"


def _senses(chains: Mapping[str, Chain]) -> Iterator[Text]:
    for name, chain in chains.items():
        if sense := chain.get("table_runs"):
            yield Text(f"The {words(name)} chain must make the table run {sense}.")


def gear_trains(result: Result) -> Section:
    """Each train's predicted error beside its interval bound. The terminal, having no charts, ranks the gears too."""
    chains = result.details.get("chains", {})
    blocks: list[Block] = []
    if chains:
        rows = [_train(name, chain) for name, chain in chains.items()]
        blocks = [Table(TRAIN_COLUMNS, rows), *_senses(chains), Text(TRAINS_NOTE, "note")]
    for name, chain in chains.items():
        blocks += [_ranking(name, chain), _interval_table(name, chain)]
    return Section("Change gears and gear trains", blocks, key="chains")


def _train(name: str, chain: Chain) -> Row:
    mounted, gears = chain.get("change_gears"), chain.get("gears")
    remarks = [f"chosen by {_chosen_by(mounted)}"] if mounted else []
    if feed := chain.get("feed_mm_per_rev"):
        remarks.append(f"for {scalar(feed, 'mm/rev')}")
    return Row(
        [
            capital(words(name)),
            _teeth(mounted) if mounted else NOTHING,
            ", ".join(remarks),
            figure(chain.get("ratio_error_ppm"), "ppm"),
            figure(chain.get("predicted_um"), "µm"),
            words(chain.get("predicted_characteristic") or ""),
            figure(chain.get("bound_um"), "µm"),
            figure(chain.get("bound_percent"), "%"),
            f"{gears[0]['gear'].replace('_', ' ')}, {share(gears[0]['share'])}" if gears else NOTHING,
        ]
    )


def _ranking(name: str, chain: Chain) -> Section:
    columns = [Column("Gear"), *(Column(title, "number") for title in ("Alone", "Share", "Order", "Mesh order"))]
    rows = [
        Row(
            [
                gear["gear"],
                figure(gear["rms_um"], "µm"),
                share(gear["share"]),
                amount(gear["order"]),
                amount(gear["mesh_order"]),
            ],
            forms=Form.ALL if rank < MOST_GEARS and gear["share"] >= LEAST_SHARE else Form.FULL,
        )
        for rank, gear in enumerate(chain.get("gears") or [])
    ]
    title = f"Gears of the {words(name)} chain, by share (orders are per turn of its output)"
    return Section(title, [Table(columns, rows)], forms=Form.TERMINAL)


def _interval_table(name: str, chain: Chain) -> Section:
    columns = [Column("Gear"), *(Column(title, "number") for title in ("Teeth", "Turns", "F", "Δφ"))]
    rows = [
        Row(
            [
                row["place"],
                amount(row["teeth"]),
                amount(row["turns"]),
                figure(row["error_um"], "µm"),
                figure(row["angle_error_deg"], "°"),
            ]
        )
        for row in chain.get("interval_table") or []
    ]
    return Section(f"Interval method for the {words(name)} chain", [Table(columns, rows)], forms=Form.FULL)
