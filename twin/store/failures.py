"""What the drivers raise, in words that a user can act on."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import exc

from twin.store.engines import StoreError
from twin.store.write_queue import QueueTimeoutError

# SQLite says "full" for a full disk alone. A used-up quota or a limit on a file's size is a failed write.
SQLITE_FULL = ("SQLITE_FULL", "SQLITE_IOERR_SHMSIZE")
SQLITE_FAILED_WRITE = "SQLITE_IOERR_WRITE"
POSTGRESQL_FULL = "53100"
POSTGRESQL_UNTRANSLATABLE = "22P05"
UNICODE_REMEDY = "make one in UTF8, with: CREATE DATABASE name TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'"
SYSTEM_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


class DiskFullError(StoreError):
    """The disk is full. Reading still works, and writing does again once there is room."""


def lack_of_room(error: BaseException | None) -> str | None:
    """A message that the disk is full, if this error or one that led to it says so."""
    while error is not None:
        code = getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None)
        if code in (*SQLITE_FULL, POSTGRESQL_FULL) or (isinstance(error, OSError) and error.errno in SYSTEM_FULL):
            return "the disk is full"
        if code == SQLITE_FAILED_WRITE:
            return "the disk is full or failing"
        error = error.__cause__ or error.__context__
    return None


def cause_of(error: BaseException) -> str:
    """The driver's own message, without the statement, which may hold a password's hash."""
    told = getattr(error, "orig", None) or getattr(error, "strerror", None) or error
    return str(told).strip().partition("\n")[0]


@contextmanager
def in_plain_words(location: str) -> Iterator[None]:
    """Turn the driver's errors within the block into a `StoreError` that says what to do."""
    too_busy = f"the database {location} is too busy; try again"
    try:
        yield
    except exc.DBAPIError as error:
        if getattr(error.orig, "sqlstate", None) == POSTGRESQL_UNTRANSLATABLE and "UTF8" in cause_of(error):
            lack = f"the encoding of the database {location} lacks a character that is needed, and nothing was stored"
            raise StoreError.because(f"{lack}; {UNICODE_REMEDY}, and restore a backup into that") from error
        if isinstance(error, exc.IntegrityError | exc.DataError):
            # These are faults of the statement, not of the database.
            raise
        if full := lack_of_room(error):
            remedy = f"make room for the database {location}, and try again"
            raise DiskFullError("", f"{full}, and nothing was stored; {remedy}") from error
        if getattr(error.orig, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            raise StoreError.because(too_busy) from error
        raise StoreError.because(f"the database {location} cannot be used: {cause_of(error)}") from error
    except (exc.TimeoutError, QueueTimeoutError) as error:
        raise StoreError.because(too_busy) from error
