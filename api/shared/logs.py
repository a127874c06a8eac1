"""The log of a running service: one JSON object to a line, on standard error."""

import json
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from pydantic import Field

from twin.base.environment import Settings, Trimmed
from twin.base.problems import InputError

LEVELS = {"info": logging.INFO, "warning": logging.WARNING, "error": logging.ERROR}


class LogSettings(Settings):
    level: Trimmed = Field("warning", alias="TWIN_LOG_LEVEL")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


@contextmanager
def structured_logs() -> Iterator[None]:
    name = LogSettings.read().level.lower()
    if name not in LEVELS:
        raise InputError("TWIN_LOG_LEVEL", f"must be info, warning or error, not {name!r:.60}")
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonLines())
    for package in ("api", "jobs", "twin"):
        logging.getLogger(package).setLevel(LEVELS[name])
    # DBOS adds a plain handler of its own to a logger that has none.
    loggers = [logging.getLogger(), logging.getLogger("dbos")]
    loggers[1].propagate = False
    for logger in loggers:
        logger.addHandler(handler)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeHandler(handler)
