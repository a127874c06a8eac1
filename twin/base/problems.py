"""The errors that bad input raises. Each names its field and says in plain words what is wrong."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from twin.base.spelling import nearest


@dataclass(frozen=True)
class Fault:
    field: str
    message: str

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class InputError(ValueError):
    """Input that cannot be used. Each of `faults` has a dotted `field` and a `message`."""

    def __init__(self, field: str, message: str, *more: Fault) -> None:
        self.faults = (Fault(field, message), *more)
        super().__init__(field, message, *more)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> "InputError":
        first, *more = faults
        return cls(first.field, first.message, *more)


class NotFoundError(InputError):
    """The record that was asked for does not exist."""


class ConflictError(InputError):
    """The request clashes with what is stored."""


@contextmanager
def faults_within(field: str) -> Iterator[None]:
    """Put `field` before the field of each fault that is raised within."""
    try:
        yield
    except InputError as error:
        raise InputError.of(Fault(f"{field}.{each.field}".rstrip("."), each.message) for each in error.faults) from None


def suggest(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else the choices."""
    choices = list(known)
    if match := nearest(name, choices):
        return f"did you mean {match!r}?"
    if not choices:
        return "there are none"
    return "choose from " + ", ".join(choices[:30]) + (", …" if len(choices) > 30 else "")
