"""A diagnosis as blocks."""

from collections.abc import Iterator, Sequence

from twin.learning.diagnosis.answer import Cause, Diagnosis, Effect, Piece, Size
from twin.present.blocks import (
    Block,
    Cell,
    Column,
    Form,
    Gauge,
    Item,
    Items,
    Notice,
    Pictures,
    Row,
    Section,
    Table,
    Text,
    for_form,
)
from twin.present.charts.diagnosis import piece_pictures, spectrum_picture
from twin.present.figures import NOTHING, amount, capital, share, with_unit, words

# Causes that take less of a limit are listed with no advice.
ADVISED_SHARE, MOST_ADVISED = 0.25, 4
MOST_PIECES_DRAWN = 3


def diagnosis_blocks(diagnosis: Diagnosis, form: Form) -> list[Block]:
    blemishes = [f"{piece.name}: {each.text}" for piece in diagnosis.pieces for each in piece.blemishes]
    corrections = [Item(each.text) for each in diagnosis.corrections]
    blocks: list[Block] = [
        Section("Diagnosis", [Text(diagnosis.summary), *_causes(diagnosis.causes)], "causes"),
        Notice("Single flanks", blemishes),
        Section("What to do", [Items(list(_steps(diagnosis.causes)), "steps")], "steps"),
        Section("Corrections for the next piece", [Items(corrections, "steps")], "corrections"),
        Section("Mounting of each piece", _mountings(diagnosis.pieces)),
        *_charts(diagnosis.pieces),
        *_orders(diagnosis),
        Section("Left unexplained", _unexplained(diagnosis), "unexplained"),
        Section("Every source", [_sources(diagnosis)], is_folded=True, forms=Form.FULL | Form.PAGE),
        Section("Notes", [Items([Item(note) for note in diagnosis.notes])]),
    ]
    return for_form(blocks, form)


def _causes(causes: Sequence[Cause]) -> list[Block]:
    columns = [
        Column("Cause", "label"),
        Column("Lies in", is_minor=True),
        Column("Size", "number", is_minor=True),
        Column("Alone, it leaves"),
        Column("Of the limit", "number"),
        Column(kind="gauge", is_minor=True),
    ]
    widest = max([1.0, *(cause.effect.share or 0 for cause in causes)])
    rows = [
        Row(
            [
                capital(cause.title),
                ", ".join(cause.lies_in),
                _size(cause.size) if cause.size else "a group" if len(cause.sources) > 1 else NOTHING,
                _effect(cause.effect),
                _share(cause.effect),
                Gauge((0, 98 * (cause.effect.share or 0) / widest), limits=[98 / widest] if cause.effect.share else []),
            ]
        )
        for cause in causes
    ]
    note = "± is one standard deviation. Each cause is shown alone, on the piece where it is worst."
    return [Table(columns, rows), Text(note, "note")] if rows else []


def _steps(causes: Sequence[Cause]) -> Iterator[Item]:
    for at, cause in enumerate(causes[:MOST_ADVISED]):
        if not at or cause.effect.share is None or cause.effect.share >= ADVISED_SHARE:
            alike = "These reports cannot tell them apart." if len(cause.sources) > 1 else ""
            text = " ".join(filter(None, [alike, cause.remedy, cause.to_separate]))
            yield Item(text, Cell(capital(cause.title)))


def _mountings(pieces: Sequence[Piece]) -> list[Block]:
    """The errors that differ from piece to piece."""
    fitted = [piece for piece in pieces if piece.errors]
    names = list(fitted[0].errors) if fitted else []
    names = [name for name in names if any(piece.errors[name].is_seen for piece in fitted)]
    rows = [Row([piece.name, *(_size(piece.errors[name]) for name in names)]) for piece in fitted if names]
    return [Table([Column("Piece", "label"), *(Column(capital(words(name)), "number") for name in names)], rows)]


def _charts(pieces: Sequence[Piece]) -> Iterator[Block]:
    drawn = [piece for piece in pieces if piece.curves][:MOST_PIECES_DRAWN]
    for at, piece in enumerate(drawn):
        pictures = Pictures(piece.name, list(piece_pictures(piece, at + 1)), forms=Form.PAGE)
        yield Section(f"Charts of {piece.name}", [pictures], is_folded=True) if at else pictures


def _orders(diagnosis: Diagnosis) -> Iterator[Block]:
    if spectrum := diagnosis.spectrum:
        columns = [Column("Order", "number"), Column("Peak to peak", "number"), Column("Whose it is")]
        rows = [Row([str(each.order), _um(each.peak_to_peak_um), each.text]) for each in spectrum.peaks]
        note = "A fast wave shows at the distance of its order from the nearest multiple of the tooth count."
        yield Pictures("Orders", [spectrum_picture(spectrum)], forms=Form.PAGE)
        yield Section(
            "Orders in the pitch tables", [Table(columns, rows), Text(note, "note")] if rows else [], "orders"
        )


def _unexplained(diagnosis: Diagnosis) -> list[Block]:
    columns = [
        Column("In", "label"),
        Column("Left over"),
        Column("Of the limit", "number"),
        Column("Scatter", "number"),
    ]
    rows = [
        Row([capital(each.kind), _effect(each.effect), _share(each.effect), _um(each.scatter_um)])
        for each in diagnosis.unexplained
    ]
    note = "Cutting forces, heat and hardening are not modelled, and would show here. Scatter is from point to point."
    return [Table(columns, rows), Text(note, "note")] if rows else []


def _sources(diagnosis: Diagnosis) -> Table:
    def remark(size: Size) -> str:
        alike = f"not told from {', '.join(map(words, size.shared_with))}" if size.shared_with else ""
        return alike if size.is_seen else "not seen in these reports"

    rows = [
        Row([f"{capital(words(name))} ({role})", _size(size), remark(size)])
        for role, sizes in diagnosis.learned
        for name, size in sizes.items()
    ]
    return Table([Column("Source", "label"), Column("Size", "number"), Column("Remark")], rows)


def _size(size: Size) -> str:
    decimals = 0 if size.sd >= 3 else 1 if size.sd >= 0.1 else 2
    return with_unit(f"{size.value:z.{decimals}f} ± {size.sd:.{decimals}f}", size.unit) if size.is_seen else NOTHING


def _effect(effect: Effect) -> str:
    doubt = f" ± {max(effect.sd_um, 0.1):.1f}" if effect.sd_um else ""
    return f"{amount(effect.um, 'µm')}{doubt} µm of {words(effect.characteristic)}"


def _share(effect: Effect) -> str:
    return NOTHING if effect.share is None else share(effect.share)


def _um(value_um: float) -> Cell:
    return Cell(amount(value_um, "µm"), "µm")
