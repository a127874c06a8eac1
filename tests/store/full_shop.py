"""A fictional shop with rows in every table, entered through the services."""

import os
from contextlib import suppress
from unittest.mock import patch

from tests.jobs.rigs import webhook_that_fails_once
from tests.services.worm_shop import ASSETS, INSERT, JOB, edge
from twin.base.authors import Act, acting
from twin.base.problems import InputError
from twin.services.access import accounts, logins, tokens
from twin.services.checks import checks, inspections
from twin.services.imports import imports
from twin.services.operations import workers
from twin.services.records import entries, events, measurements
from twin.services.watch import alerts, analysis_jobs, statuses
from twin.services.watch.notifying import channels

PASSWORD = "a fictional password"
READINGS = "measured_at,quantity,value,unit\n2024-03-02,Schneide Ø,0.006,mm\n2024-03-03,Schneide Ø,0.03,mm\n".encode()
RACK = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
GEAR_JOB = {
    "name": "pinion",
    "machine": {"kind": "hobber"},
    "tool": {"kind": "hob", "tip_diameter_mm": 70, "gashes": 12, **RACK},
    "part": {"kind": "cylindrical_gear", "teeth": 21, "face_width_mm": 20, **RACK}
    | {"tolerance": {"standard": "ISO 1328-1:2013", "class": 8}},
    "setup": {"feed_mm_per_rev": 1},
}


def fill(shop):
    """Leaves a due setup, a half-done job and an alert whose first delivery has failed."""
    for number, step in enumerate((_assets, _records, _imports, _checks, _watching, _access)):
        with acting(Act("office", f"step {number}", f"key-{number}", 64 * str(number))):
            step(shop)


def _assets(shop):
    for role, fields in ASSETS.items():
        entries.register(shop, role, fields)
    entries.revise(shop, "tool", "insert-1", INSERT | {"description": 'Nóż tokarski; it\'s "new", 5 µm'})
    entries.register(shop, "tool", INSERT | {"name": "old-insert"})
    entries.retire(shop, "tool", "old-insert")
    entries.register(shop, "setup", JOB | {"name": "worm-job"})


def _records(shop):
    measurements.record(shop, edge(5, "2024-03-01T08:00:00.123456+02:00", origin="projector", usage_parts=400))
    measurements.retract(shop, measurements.record(shop, edge(500)).id, reason="A slip of the pen")
    sharpening = {"tool": "insert-1", "kind": "sharpening", "happened_at": "2024-02-01"}
    events.record(shop, sharpening | {"quantities": ["edge_form_um"]})
    events.retract(shop, events.record(shop, sharpening | {"kind": "repair"}).id, reason="It was another tool")


def _imports(shop):
    def take(file_name, content, **options):
        return imports.store(shop, content, file_name=file_name, options=options)

    take("edges.csv", READINGS, tool="insert-1", map=["Schneide Ø=edge_form_um"])
    again = take("more edges.csv", READINGS + "2024-03-04,Schneide Ø,0.9,mm\n".encode(), tool="insert-1")
    imports.retract(shop, again.id, reason="The wrong file")
    take("edges again.csv", READINGS + "2024-03-05,Schneide Ø,0.03,mm\n".encode(), tool="insert-1")
    take("gears.csv", b"teeth,count\n20,2\n127,1\n", machine="lathe-1")


def _checks(shop):
    check = checks.run(shop, JOB | {"name": "early worm"}, as_of="2024-03-01")
    checks.run(shop, GEAR_JOB | {"advise": False})
    trace = {"kind": "profile", "flank": "left", "tooth": 1, "positions_mm": [1, 2, 3], "deviations_um": [0, 2, -1]}
    piece = {"check": check.id, "measured": {"profile_total": 5.5}, "measured_at": "2024-03-02"}
    inspections.record(shop, piece | {"piece": "W-1", "traces": [trace]})
    inspections.retract(shop, inspections.record(shop, piece | {"piece": "W-2"}).id, reason="Entered twice")


def _watching(shop):
    statuses.reevaluate(shop, statuses.all_setup_ids(shop))
    [overdue] = alerts.page(shop, kind="overdue").items
    alerts.acknowledge(shop, overdue.id, note="The projector is away")
    alerts.acknowledge(shop, overdue.id, note="It is back on Monday")
    [failing] = alerts.page(shop, kind="verdict").items
    with (
        webhook_that_fails_once() as (url, _),
        patch.dict(os.environ, TWIN_WEBHOOK_URL=url, TWIN_WEBHOOK_SECRET=32 * "s"),
        suppress(channels.DeliveryError),
    ):
        channels.deliver(shop, failing.id)
    job = analysis_jobs.submit_checks(shop, {"checks": [JOB, {"setup": "absent"}, JOB | {"name": "left waiting"}]})
    analysis_jobs.work_on(shop, job.id, range(2))
    measurements.record(shop, edge(31, "2024-03-06T08:00:00Z"))
    workers.beat(shop, "office-pc-1")


def _access(shop):
    accounts.add(shop, {"name": "office", "role": "administrator", "password": PASSWORD})
    accounts.add(shop, {"name": "checker", "role": "editor"})
    tokens.add(shop, {"account": "checker", "label": "gear checker"})
    tokens.revoke(shop, tokens.add(shop, {"account": "checker"}).id)
    logins.log_in(shop, "office", PASSWORD, address="127.0.0.1")
    with suppress(InputError):
        logins.log_in(shop, "nobody", PASSWORD, address="127.0.0.1")
