"""Checking every saved setup against today's records."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass

from twin.problems import InputError
from twin.services import checks, entries
from twin.services.paging import every
from twin.services.shop import Shop, StoreError
from twin.services.views import Check, Entry

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    """Either the stored check, or why there is none."""

    setup: str
    check: Check | None = None
    trouble: str | None = None


def recheck_setups(shop: Shop) -> Iterator[Outcome]:
    """Check each setup that is not retired, as it is iterated. Only a failing database stops the run."""
    for setup in every(entries.page, shop, "setup"):
        yield _recheck(shop, setup)


def _recheck(shop: Shop, setup: Entry) -> Outcome:
    try:
        return Outcome(setup.name, check=checks.run(shop, {"setup": setup.id}))
    except StoreError:
        raise
    except InputError as error:
        return Outcome(setup.name, trouble=str(error))
    except Exception as error:
        log.exception("The check of the setup %r failed", setup.name)
        return Outcome(setup.name, trouble=f"the check failed unexpectedly: {error!r}")
