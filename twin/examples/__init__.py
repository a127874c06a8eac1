"""Commented jobs and machines to start from. The first line of each is its title."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from twin.base.problems import NotFoundError, suggest
from twin.machines.templates import template_texts, toml_texts


@cache
def job_texts() -> Mapping[str, str]:
    return toml_texts(files(__name__) / "jobs")


def example_titles() -> dict[str, str]:
    return _titles(job_texts())


def template_titles() -> dict[str, str]:
    return _titles(template_texts())


def example_text(name: str) -> str:
    texts = {**template_texts(), **job_texts()}
    if name not in texts:
        raise NotFoundError("example", f"there is no example {name!r}; {suggest(name, texts)}")
    return texts[name]


def _titles(texts: Mapping[str, str]) -> dict[str, str]:
    return {name: text.partition("\n")[0].lstrip("# ") for name, text in texts.items()}
