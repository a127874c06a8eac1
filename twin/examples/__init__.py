"""Commented jobs and machines to start from. The first line of each is its title."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from twin.problems import NotFoundError, suggest


@cache
def texts_in(folder: str) -> Mapping[str, str]:
    found = (file for file in files(__name__).joinpath(folder).iterdir() if file.name.endswith(".toml"))
    return dict(sorted((file.name.removesuffix(".toml"), file.read_text(encoding="utf-8")) for file in found))


def example_titles() -> dict[str, str]:
    return _titles("jobs")


def template_titles() -> dict[str, str]:
    return _titles("machines")


def example_text(name: str) -> str:
    texts = {**texts_in("machines"), **texts_in("jobs")}
    if name not in texts:
        raise NotFoundError("example", f"there is no example {name!r}; {suggest(name, texts)}")
    return texts[name]


def _titles(folder: str) -> dict[str, str]:
    return {name: text.partition("\n")[0].lstrip("# ") for name, text in texts_in(folder).items()}
