"""Lines, paragraphs, tables and JSON on the terminal. All output goes through here, so users' text stays text."""

import io
import os
import shlex
import shutil
import subprocess
import sys
import textwrap
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import asdict
from typing import Any

import typer

from twin.base.problems import InputError

WIDEST = 110
COLOURS = {"pass": "green", "marginal": "yellow", "fail": "red", "unknown": "magenta"}
SPELLED_OUT = {
    "µ": "u", "μ": "u", "°": " deg", "±": "+/-", "×": "x", "−": "-", "–": "-", "—": "-", "…": "...", "′": "'", "’": "'",
    "≤": "<=", "≥": ">=", "≈": "~", "α": "alpha", "β": "beta", "σ": "sigma", "Δ": "d", "φ": "phi",
}  # fmt: skip


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def plain(text: str) -> str:
    """The text as one line, with control characters escaped and letters that the console lacks spelled out."""
    encoding = getattr(sys.stdout, "encoding", None) or "ascii"
    return "".join(_letter(letter, encoding) for letter in text)


def _letter(letter: str, encoding: str) -> str:
    if letter.isspace():
        return " "
    if unicodedata.category(letter) in ("Cc", "Cf", "Cs"):
        return ascii(letter)[1:-1]
    if letter.encode(encoding, "ignore"):
        return letter
    unaccented = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return SPELLED_OUT.get(letter) or unaccented or ascii(letter)[1:-1]


def _write(content: str | bytes, *, err: bool = False) -> None:
    try:
        typer.echo(content, nl=False, err=err, color=False if os.environ.get("NO_COLOR") else None)
    except BrokenPipeError:
        # The reader has seen enough. The command runs on to its own exit code.
        os.dup2(os.open(os.devnull, os.O_WRONLY), (sys.stderr if err else sys.stdout).fileno())


def _width() -> int:
    return max(60, min(shutil.get_terminal_size().columns, WIDEST))


def line(text: str = "", *, err: bool = False) -> None:
    """Print one line. It is never wrapped, so that a command or a path can be copied."""
    _write(plain(text) + "\n", err=err)


def _wrapped(text: str, first: str) -> str:
    # A no-break space keeps a number with its percent sign while the line is broken.
    joined = plain(text).replace(" %", "\xa0%")
    lines = textwrap.wrap(
        joined,
        _width(),
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace("\xa0", " ") + "\n"


def paragraph(text: str, *, lead: str = "") -> None:
    _write(_wrapped(text, lead))


def verdict(word: str, reason: str) -> None:
    label = word.upper()
    text = _wrapped(reason, f"{label}  ").removeprefix(label)
    _write(typer.style(label, fg=COLOURS[word], bold=True) + text)


def heading(text: str) -> None:
    _write("\n" + typer.style(plain(text), bold=True) + "\n")


def bullets(title: str, items: Sequence[str]) -> None:
    if items:
        heading(title)
    for item in items:
        paragraph(item, lead="  - ")


def table(
    rows: Sequence[Sequence[str]], *, header: Sequence[str] = (), numbers: Collection[int] = (), indent: int = 0
) -> None:
    """Columns in `numbers` are set flush right. What is too wide wraps in the widest column; nothing is cut."""
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[plain(cell) for cell in row] for row in ([header, *rows] if header else rows)]
    columns = list(zip(*cells, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    least = [max((cell_len(word) for cell in column for word in cell.split()), default=0) for column in columns]
    room = _width() - indent
    gap = 1 if len(widths) > 5 and sum(widths) + 2 * (len(widths) - 1) > room else 2
    room -= gap * (len(widths) - 1)
    while sum(widths) > room and (loose := [index for index, width in enumerate(widths) if width > least[index]]):
        widths[max(loose, key=lambda index: widths[index])] -= 1

    grid = Table.grid(padding=(0, gap, 0, 0))
    for index, width in enumerate(widths):
        grid.add_column(justify="right" if index in numbers else "left", width=width, overflow="fold")
    for row in cells:
        grid.add_row(*map(Text, row))
    console = Console(file=io.StringIO(), width=sum(widths) + gap * len(widths) + 1, legacy_windows=False)
    for segments in console.render_lines(grid, pad=False):
        line(" " * indent + "".join(segment.text for segment in segments).rstrip())


def data(value: Any) -> None:
    """JSON in ASCII, which every console and every reader takes. Models are written as their fields."""
    from pydantic_core import to_json

    _write(to_json(value, indent=2, ensure_ascii=True, by_alias=True, inf_nan_mode="null").decode() + "\n")


def tell(record: object, sentence: str, *, as_json: bool) -> None:
    if as_json:
        data(record)
    else:
        paragraph(sentence)


def file_text(text: str) -> None:
    """A file's content: as UTF-8 where it is redirected, whatever the console's code page."""
    if sys.stdout.isatty():
        for row in text.splitlines():
            line(row)
    else:
        _write(text.encode())


def faults(error: InputError, *, as_json: bool) -> None:
    for fault in error.faults:
        line(f"error: {fault}", err=True)
    if as_json:
        data({"errors": [asdict(fault) for fault in error.faults]})


def usage_error(error: Any) -> None:
    message = error.format_message()
    if message.startswith("Usage:"):
        for row in message.splitlines():
            line(row, err=True)
        return
    line(f"error: {' '.join(message.split())}", err=True)
    if context := getattr(error, "ctx", None):
        line(f"For help: {context.command_path} --help", err=True)


def program() -> str:
    """How to call this program from the user's shell, where its environment may not be active."""
    called = sys.argv[0]
    if os.path.basename(called).removesuffix(".exe") != "twin":
        return f"{quoted(sys.executable)} -m api.cli"
    on_path = shutil.which("twin")
    if on_path and os.path.dirname(os.path.realpath(on_path)) == os.path.dirname(os.path.realpath(called)):
        return "twin"
    inside = os.path.abspath(called).removeprefix(os.getcwd() + os.sep)
    return quoted(inside if os.sep in inside else os.path.join(os.curdir, inside))


def quoted(word: str) -> str:
    return subprocess.list2cmdline([word]) if os.name == "nt" else shlex.quote(word)
