"""Time and peak memory of `twin import`, start-up included: python -m benchmarks.imports [ROWS ...]"""

import os
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.timing import report
from twin.services.records import entries
from twin.services.shared.shop import open_shop

TOOLS = 20


def write_table(file: Path, rows: int) -> None:
    start = datetime(2020, 1, 1)
    with file.open("w") as table:
        table.write("measured_at,tool,quantity,value\n")
        for row in range(rows):
            table.write(f"{start + timedelta(minutes=row)},t{row % TOOLS},edge_form_um,{row % 997 / 10}\n")


def measure(rows: int, folder: Path) -> None:
    url, file = f"sqlite:///{folder}/shop.db", folder / "table.csv"
    with open_shop(url) as shop:
        for number in range(TOOLS):
            entries.register(shop, "tool", {"name": f"t{number}", "kind": "threading_tool"})
    write_table(file, rows)
    for what in ("new rows", "rows that are already stored"):
        start = time.perf_counter()
        command = [sys.executable, "-m", "api.cli", "--database", url, "import", str(file)]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        if status:
            raise SystemExit("The import failed.")
        report(f"{rows:,} {what}: wall time", time.perf_counter() - start, "s")
        report(f"{rows:,} {what}: processor time", usage.ru_utime + usage.ru_stime, "s")
        report(
            f"{rows:,} {what}: peak memory", usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024), "MB"
        )


if __name__ == "__main__":
    for size in map(int, sys.argv[1:] or (100_000, 1_000_000)):
        with tempfile.TemporaryDirectory() as scratch:
            measure(size, Path(scratch))
