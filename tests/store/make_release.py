"""Writes this release's database to `releases/`, for all later releases to open.

    python -m tests.store.make_release

Run it last before a release. A released file is never edited or made again.
"""

import os
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from tests.store.full_shop import fill
from twin.services.shared.shop import open_shop

# The installed version may be an earlier one, whose file must stay as it is.
VERSION = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"][
    "version"
]


def make(file):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("TWIN_")}
    with patch.dict(os.environ, inherited, clear=True, TWIN_TIMEZONE="UTC"), TemporaryDirectory() as folder:
        database = Path(folder, "shop.db")
        with open_shop(f"sqlite:///{database}") as shop:
            fill(shop)
        with closing(sqlite3.connect(database)) as connection:
            lines = [line.rstrip() for statement in connection.iterdump() for line in statement.split("\n")]
    heading = f"-- A fictional shop, as Machine Twin {VERSION} stored it. See ../make_release.py."
    file.write_text("\n".join([heading, *lines, ""]), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    written = Path(__file__).with_name("releases") / f"{VERSION}.sql"
    make(written)
    print(f"Wrote {written} ({written.stat().st_size / 1000:.0f} kB)")
