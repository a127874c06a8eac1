"""twin example"""

from typing import Annotated

import typer

from api.cli.shared import output
from api.cli.shared.options import AsJson
from twin.examples import example_text, example_titles, template_titles

commands = typer.Typer()


@commands.command()
def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.")] = None, as_json: AsJson = False
) -> None:
    """List the example jobs and the machine templates, or print one to start from."""
    if name is None:
        _list_examples(as_json=as_json)
    elif as_json:
        from twin.formats.job_file import parse_job_file

        output.data(parse_job_file(example_text(name).encode(), label=name))
    else:
        output.file_text(example_text(name))


def _list_examples(*, as_json: bool) -> None:
    titles = example_titles()
    if as_json:
        items, templates = (
            [{"name": name, "title": title} for name, title in found.items()] for found in (titles, template_titles())
        )
        output.data({"items": items, "templates": templates})
        return
    output.table(list(titles.items()))
    output.heading('Machine templates, for template = "NAME"')
    output.table(list(template_titles().items()), indent=2)
    output.heading("To start from one")
    output.line(f"  {output.program()} example spur-gear > job.toml")
    output.line(f"  {output.program()} check job.toml")
