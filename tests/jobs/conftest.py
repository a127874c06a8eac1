import os
import subprocess
import sys

import pytest

from tests.services.worm_shop import ASSETS
from twin.services.records import entries


@pytest.fixture
def stocked(shop):
    for role, fields in ASSETS.items():
        entries.register(shop, role, fields)
    return shop


@pytest.fixture
def start(database_url):
    """Starts `twin worker` or `twin serve` as a process of its own. `announcement()` waits until it works."""
    started = []

    def start(*command, database=database_url, **settings):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("TWIN_")}
        own = {"TWIN_DATABASE_URL": database, "TWIN_TIMEZONE": "UTC"}
        own |= {"TWIN_NIGHTLY_CRON": "off", "TWIN_WORKER_TIMEOUT_S": "2", "TWIN_CHECK_PROCESSES": "0"}
        command = [sys.executable, "-m", "api.cli", *command]
        process = subprocess.Popen(command, env=inherited | own | settings, stdout=subprocess.PIPE, text=True)
        process.announcement = lambda: process.stdout.readline() + process.stdout.readline()
        started.append(process)
        return process

    yield start
    for process in started:
        with process:
            process.kill()
