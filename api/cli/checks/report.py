"""A check's result on the terminal."""

from api.cli.shared.drawing import draw
from twin.present.result.outlines import terminal_blocks
from twin.present.result.verdict import verdict
from twin.verdict.result import Result


def print_result(result: Result, *, full: bool = False) -> None:
    draw(terminal_blocks(result, full=full))


def print_verdict(result: Result) -> None:
    draw([verdict(result)])
