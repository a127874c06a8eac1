"""The command `twin demo`, which fills a fictional shop and shows its verdicts."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.service.serve import serve
from api.cli.shared import output
from api.cli.shared.options import AsJson, database_in_use, sqlite_url
from twin.base import settings
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.examples.demo import Finding

commands = typer.Typer()


@commands.command()
def demo(
    and_serve: Annotated[bool, typer.Option("--serve", help="Then serve the shop's pages, until Ctrl+C.")] = False,
    as_json: AsJson = False,
) -> None:
    """See four verdicts, an outlook and a worn worm found from reports, in a small, fictional shop.

    The shop has its own file, which each run fills afresh. Your own database is not touched.
    """
    from api.cli.checks.report import print_verdict
    from twin.examples.demo import fill_demo_shop, learn_from_reports, read_demo
    from twin.services.shared.shop import open_shop
    from twin.services.watch import outlooks

    if and_serve and as_json:
        raise InputError("--serve", "cannot go with --json")
    story = read_demo()
    file = settings.data_folder() / "demo.db"
    with TemporaryDirectory() as folder:
        draft = Path(folder, "demo.db")
        with open_shop(sqlite_url(draft)) as shop:
            checks = fill_demo_shop(shop, story)
            outlook = outlooks.outlook(shop, story["outlook"])
            finding = learn_from_reports(shop, story["unmeasured"])
        _replace(file, draft)
    if as_json:
        output.data({"database": str(file), "checks": checks, "outlook": outlook, "learning": finding})
        return

    output.paragraph(story["introduction"])
    for check in checks:
        output.heading(check.job["name"])
        output.paragraph(check.job["description"])
        print_verdict(check)
    output.heading(f"The outlook for {outlook.setup}")
    output.paragraph(outlook.summary)
    output.heading("A machine that nobody has measured")
    _print_finding(finding, story["unmeasured"]["description"])
    output.heading("Try next")
    twin = output.program()
    for step in story["next"]:
        output.paragraph(step["why"], lead="  ")
        database = f" --database {output.quoted(str(file))}" if step.get("in_shop", True) else ""
        for command in step["commands"]:
            output.line(f"    {twin}{database} {command}")
    if and_serve:
        output.heading("The shop's pages")
        _serve(file)


def _print_finding(finding: "Finding", story: str) -> None:
    from twin.verdict.phrases import amount, label

    output.paragraph(story)
    output.paragraph(f"{finding.before.verdict}. {finding.before.reason}", lead="  Before: ")
    if (source := finding.source).learned and source.assumed:
        value, sd, assumed = (
            amount(each, source.unit) for each in (source.learned.value, source.learned.sd, source.assumed["max"])
        )
        text = f"{label(source.name)} is {value} (sd {sd}), where at most {assumed} was assumed."
        output.paragraph(text, lead="  Learned: ")
    output.paragraph(f"{finding.after.verdict}. {finding.after.reason}", lead="  After: ")


def _serve(file: Path) -> None:
    from twin.services.watch.notifying import channels

    # Fictional alerts must not reach the shop's real people.
    channels.switch_off()
    with database_in_use(sqlite_url(file)):
        try:
            serve()
        except InputError as error:
            if error.faults[0].field != "--port":
                raise
            # The usual port may well be taken by the shop's real service.
            serve(port=0)


def _replace(file: Path, draft: Path) -> None:
    # Through SQLite, not by renaming: a server may have the earlier demo open.
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(draft)) as source, closing(sqlite3.connect(file)) as target:
            source.backup(target)
    except (OSError, sqlite3.Error) as error:
        raise InputError(str(file), f"cannot be written ({error}); delete it, or make its folder writable") from None
