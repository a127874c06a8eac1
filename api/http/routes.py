"""The routes of the HTTP API, in the order of its documentation."""

from fastapi import FastAPI

from api.http.checks import checks, diagnoses, inspections, rankings, setup_sheet
from api.http.files import compensation, dump, imports, reading
from api.http.records import entries, measurements, wear
from api.http.service import accounts, alerts, jobs, monitoring
from api.http.studies import change_gears, export, hob_design, spatial_mesh
from api.shared.problems import PROBLEM_RESPONSES
from twin.services.shared.views import ENTRY_ROLES

PREFIX = "/api/v1"


def add_routes(app: FastAPI) -> None:
    for router in (
        *map(entries.router_for, ENTRY_ROLES),
        measurements.router,
        checks.router,
        setup_sheet.router,
        rankings.router,
        alerts.router,
        jobs.router,
        wear.router,
        inspections.router,
        diagnoses.router,
        imports.router,
        dump.router,
        change_gears.router,
        hob_design.router,
        export.router,
        compensation.router,
        spatial_mesh.router,
        reading.router,
        accounts.router,
    ):
        app.include_router(router, prefix=PREFIX, responses=PROBLEM_RESPONSES)
    app.include_router(monitoring.router)
