"""Commented job files to start from. The first line of each is its title."""

from importlib.resources import files

from twin.problems import NotFoundError, suggest


def _texts() -> dict[str, str]:
    found = (file for file in files(__name__).joinpath("jobs").iterdir() if file.name.endswith(".toml"))
    return dict(sorted((file.name.removesuffix(".toml"), file.read_text(encoding="utf-8")) for file in found))


def example_titles() -> dict[str, str]:
    return {name: text.partition("\n")[0].lstrip("# ") for name, text in _texts().items()}


def example_text(name: str) -> str:
    texts = _texts()
    if name not in texts:
        raise NotFoundError("example", f"there is no example {name!r}; {suggest(name, texts)}")
    return texts[name]
