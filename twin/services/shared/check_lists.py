"""Stored checks as the rows of a list."""

from sqlalchemy import RowMapping, select

from twin.services.shared.views import CheckSummary
from twin.store.tables.records import checks

_COLUMNS = [checks.c[field] for field in CheckSummary.model_fields if field in checks.c]
NEWEST_CHECKS = (
    select(*_COLUMNS, checks.c.result["advice_taken"].label("advice_taken"))
    .where(checks.c.retracted_at.is_(None))
    .order_by(checks.c.id.desc())
)


def summary_of(row: RowMapping) -> CheckSummary:
    return CheckSummary.model_validate({**row, "advice_taken": row["advice_taken"] or []})
