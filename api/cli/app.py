"""The list of commands.

Every module named here loads for any command but a check, so each imports numpy, the store and the server inside its
commands.
"""

import typer

from api.cli import demo
from api.cli.checks import check, examples, inspections, rankings, setup_sheet
from api.cli.files import compensation, diagnose, dump, imports, read
from api.cli.program import new_app
from api.cli.records import entries, events, listing, measurements, retract, same_day, showing
from api.cli.service import accounts, backups, jobs, serve, worker
from api.cli.studies import change_gears, export, hob_design, spatial_mesh
from api.cli.watch import alerts, forecast


def _group(*parts: typer.Typer) -> typer.Typer:
    """One command, whose subcommands are those of several modules, in this order."""
    group = typer.Typer(no_args_is_help=True)
    for part in parts:
        group.add_typer(part)
    return group


app = new_app()
app.add_typer(demo.commands)
app.add_typer(examples.commands)
app.add_typer(check.commands)
app.add_typer(setup_sheet.commands)
app.add_typer(rankings.commands)
app.add_typer(change_gears.commands)
app.add_typer(hob_design.commands)
app.add_typer(export.commands)
app.add_typer(compensation.commands)
app.add_typer(spatial_mesh.commands)
app.add_typer(entries.commands)
app.add_typer(measurements.commands)
app.add_typer(alerts.commands)
app.add_typer(events.commands, name="event")
app.add_typer(forecast.commands)
app.add_typer(imports.commands)
app.add_typer(inspections.commands)
app.add_typer(diagnose.commands)
app.add_typer(retract.commands)
app.add_typer(same_day.commands)
app.add_typer(dump.commands)
app.add_typer(backups.commands)
app.add_typer(read.commands)
app.add_typer(
    _group(listing.commands, accounts.list_commands, alerts.list_commands, jobs.list_commands, events.list_commands),
    name="list",
    help="List stored records.",
)
app.add_typer(_group(showing.commands, jobs.show_commands), name="show", help="Show one stored record.")
app.add_typer(serve.commands)
app.add_typer(worker.commands)
app.add_typer(jobs.commands, name="jobs")
app.add_typer(accounts.account_commands, name="account")
app.add_typer(accounts.token_commands, name="token")
