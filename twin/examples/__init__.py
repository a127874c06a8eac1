"""Commented jobs and machines to start from. The first line of each is its title."""

from collections.abc import Mapping

from twin.base.problems import NotFoundError, suggest
from twin.processes.templates import shipped_texts


def job_texts() -> Mapping[str, str]:
    return shipped_texts("examples")


def example_titles() -> dict[str, str]:
    return _titles(job_texts())


def template_titles() -> dict[str, str]:
    return _titles(shipped_texts("templates"))


def example_text(name: str) -> str:
    texts = {**shipped_texts("templates"), **job_texts()}
    if name not in texts:
        raise NotFoundError("example", f"there is no example {name!r}; {suggest(name, texts)}")
    return texts[name]


def _titles(texts: Mapping[str, str]) -> dict[str, str]:
    return {name: text.partition("\n")[0].lstrip("# ") for name, text in texts.items()}
