"""Fields' names and faults in a person's words."""

import re

from twin.present.figures import capital, name_and_unit
from twin.processes.registry import characteristics

MORE_UNITS = {"_hours": "h", "_diametral_pitch": "1/in"}
LABELS = {
    "youngs_modulus_mpa": "Young's modulus",
    "poisson_ratio": "Poisson's ratio",
    "usage_hours": "Hours run",
    "usage_parts": "Parts cut",
    "sd": "Standard deviation",
    "din3967": "DIN 3967",
    "classes": "Classes of single characteristics",
    "thickness": "Tooth thickness",
    "errors": "Known errors",
    "limits": "Limits from the drawing",
    "stock": "Stock of change gears",
}
REWORDED = {
    "give a number, { value, sd } or { min, max }": "give a value, or both min and max",
    "String should have": "must have",
    "List should have": "must have",
    " after validation": "",
}
# What is in quotes is the user's own text.
FIELD_NAME = re.compile(r"""'[^']*'|"[^"]*"|`?\b([a-z]+(?:_[a-z0-9]+)+)\b`?""")


def label_and_unit(key: str) -> tuple[str, str]:
    words, unit = name_and_unit(key)
    if key.startswith("max_"):
        words = words.replace("max", "largest", 1)
    more = next((more for ending, more in MORE_UNITS.items() if key.endswith(ending)), "")
    return LABELS.get(key, capital(words)), unit or more


def label_with_unit(key: str) -> str:
    return ", ".join(filter(None, label_and_unit(key)))


def in_words(message: str) -> str:
    for old, new in REWORDED.items():
        message = message.replace(old, new)
    return FIELD_NAME.sub(lambda found: name_and_unit(found[1])[0] if found[1] else found[0], message)


def limit_units() -> dict[str, str]:
    """The unit of each characteristic's limit."""
    return {name: each.unit for name, each in characteristics().items()}


def label_with_symbol(name: str) -> str:
    """Such as "Total pitch Fp"."""
    declared = characteristics().get(name)
    return " ".join([label_and_unit(name)[0], *(declared.symbols[:1] if declared else ())])
