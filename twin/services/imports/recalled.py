"""The names in a file that a remembered mapping would settle, so that a preview can offer to correct them."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from twin.base.models import parse
from twin.base.problems import InputError
from twin.formats.contents import Reading, ReadOptions
from twin.formats.reading import read_file
from twin.services.imports import mappings
from twin.services.imports.mappings import Meaning
from twin.services.imports.names import Names, Unmapped
from twin.services.imports.run import ImportOptions, ImportRun
from twin.services.shared.shop import Shop
from twin.services.shared.times import now
from twin.services.shared.views import UnmappedName


def recalled_names(
    shop: Shop, content: bytes, *, file_name: str, options: Mapping[str, Any]
) -> list[tuple[UnmappedName, Meaning]]:
    """Each such name as it would be listed if it were unknown, with what it is remembered to mean."""
    if not mappings.page(shop).items:
        return []
    chosen = parse(ImportOptions, options)
    reading = ReadOptions(**{name: getattr(chosen, name) for name in ReadOptions.model_fields})
    try:
        readings = read_file(content, label=file_name, options=reading).records
    except InputError:
        # A dump has no names, and the preview tells of any other trouble.
        return []
    counts = Counter(each.quantity for each in readings)
    firsts = {each.quantity: each for each in reversed(readings)}
    found = []
    with shop.reading() as connection:
        names = Names(ImportRun(connection, 0, file_name, chosen, now(), True, lambda *_: None), readings)
        for name, count in counts.items():
            first = firsts[name]
            if (rule := names.recalled(name)) and (choices := _choices(names, first)) and name not in choices:
                place = {"name": name, "unit": first.unit, "first_row": first.row, "count": count}
                found.append((UnmappedName(**place, suggestions=[], choices=choices), rule.meaning))
    return found


def _choices(names: Names, reading: Reading) -> list[str]:
    """What can be measured on whatever the reading is of: the choices that an unknown name is given."""
    try:
        unknown = names.meaning((reading.machine, reading.tool, reading.part), "", None)
    except InputError:
        return []
    return unknown.choices if isinstance(unknown, Unmapped) else []
