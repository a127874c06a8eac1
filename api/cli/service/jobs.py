"""twin jobs"""

import time
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.shared import output
from api.cli.shared.lists import Cursor, Limit, print_page
from api.cli.shared.options import AsJson, open_shop, read_fields

if TYPE_CHECKING:
    from twin.services.shared.shop import Shop
    from twin.services.watch.analysis_jobs import AnalysisJob

commands = typer.Typer(help="Submit work that runs in the background.", no_args_is_help=True)
list_commands = typer.Typer()
show_commands = typer.Typer()

Wait = Annotated[bool, typer.Option("--wait", help="Return only when the job has ended.")]


@commands.command()
def submit(
    file: Annotated[str, typer.Argument(help="TOML or JSON with a list `checks`, of up to 1000. - is standard input.")],
    advise: Annotated[bool, typer.Option("--advise", help="Search for advice too, which takes longer.")] = False,
    wait: Wait = False,
    as_json: AsJson = False,
) -> None:
    """Submit a batch of checks as one job."""
    from twin.services.watch import analysis_jobs

    fields = read_fields(file) | ({"advise": True} if advise else {})
    with open_shop() as shop:
        _report(shop, analysis_jobs.submit_checks(shop, fields), wait=wait, as_json=as_json)


@commands.command()
def reevaluate(wait: Wait = False, as_json: AsJson = False) -> None:
    """Re-evaluate every saved setup now, as the nightly run does."""
    from twin.services.watch import analysis_jobs

    with open_shop() as shop:
        _report(shop, analysis_jobs.submit_reevaluation(shop), wait=wait, as_json=as_json)


@list_commands.command("jobs")
def list_jobs(limit: Limit = 50, cursor: Cursor = None, as_json: AsJson = False) -> None:
    """List the jobs, newest first."""
    from twin.present.figures import moment
    from twin.services.watch import analysis_jobs

    with open_shop() as shop:
        page = analysis_jobs.page(shop, cursor=cursor, limit=limit)
    rows = [
        (job.id, moment(job.created_at), job.kind, job.state, f"{job.finished}/{job.total}", str(job.troubled))
        for job in page.items
    ]
    header = ("Job", "Submitted", "Kind", "State", "Finished", "Trouble")
    print_page(page, rows, header=header, numbers=(4, 5), what="jobs", as_json=as_json)


@show_commands.command("job")
def show_job(
    job_id: Annotated[str, typer.Argument(metavar="ID", help="The job's id, or latest.")] = "latest",
    troubled: Annotated[bool, typer.Option("--troubled", help="Only the items that have no check.")] = False,
    limit: Limit = 50,
    cursor: Cursor = None,
    as_json: AsJson = False,
) -> None:
    """Show a job's progress, and each finished item's check or trouble."""
    from twin.present.figures import NOTHING, chance
    from twin.services.watch import analysis_jobs

    with open_shop() as shop:
        job = analysis_jobs.get(shop, job_id)
        page = analysis_jobs.items(shop, job.id, troubled=troubled, cursor=cursor, limit=limit)
    if as_json:
        output.data(job.model_dump() | page.model_dump())
        return
    output.line(_progress(job))
    rows = [
        (
            str(item.position),
            str(item.check_id or NOTHING),
            item.verdict or NOTHING,
            chance(item.probability),
            item.trouble or item.name or "",
        )
        for item in page.items
    ]
    if rows:
        output.table(rows, header=("Item", "Check", "Verdict", "Holds", "Name or trouble"), numbers=(0, 1, 3))
    if page.next:
        output.line(f"There are more: add --cursor {page.next}")


def _report(shop: "Shop", job: "AnalysisJob", *, wait: bool, as_json: bool) -> None:
    from twin.services.operations import workers
    from twin.services.watch import analysis_jobs

    if not workers.known(shop):
        output.line("warning: no worker is running; the job waits for twin serve or twin worker", err=True)
    while wait and job.finished < job.total:
        time.sleep(0.5)
        job = analysis_jobs.get(shop, job.id)
    if as_json:
        output.data(job)
    else:
        output.line(_progress(job))
        output.line(f"To see its items: {output.program()} show job {job.id}")


def _progress(job: "AnalysisJob") -> str:
    trouble = f", {job.troubled:,} of them in trouble" if job.troubled else ""
    return f"Job {job.id} ({job.kind}): {job.state}, {job.finished:,} of {job.total:,} finished{trouble}"
