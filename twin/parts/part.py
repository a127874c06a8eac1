"""What every drawing has: a kind, a name and a tolerance."""

from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar

from twin.base.assets import Asset
from twin.base.problems import InputError
from twin.inspection.characteristics import BUILT_IN, Characteristic
from twin.parts.tolerance import Tolerance
from twin.tolerances import iso1328_2
from twin.tolerances.limits import DRAWING, Limit
from twin.tolerances.names import characteristic_of
from twin.tolerances.standard import GearSize, Standard

ROLL_TEST_STANDARDS = (iso1328_2.EDITION_1997,)
TYPE_THEM = "type the drawing's limits under limits"


class Part(Asset):
    CHARACTERISTICS: ClassVar[tuple[Characteristic, ...]] = ()
    """Those for which its drawing may give a limit."""
    STANDARDS: ClassVar[tuple[Standard, ...]] = ()
    """Those that its drawing may name, the usual one first."""

    tolerance: Tolerance | None = None

    def size(self) -> GearSize:
        """What its standards go by. A part that has standards must give it."""
        raise NotImplementedError

    def named_standard(self) -> Standard | None:
        """The one that the drawing names."""
        if self.tolerance is None or self.tolerance.standard is None:
            return None
        return _standard_called(self.tolerance.standard, self.STANDARDS, "part.tolerance.standard")

    def covering_standard(self) -> Standard | None:
        """The first of its usual standards that covers its size."""
        for standard in (each for each in self.STANDARDS if not each.only_if_named):
            with suppress(InputError):
                standard.limits_um(self.size(), standard.classes[0])
                return standard
        return None

    @property
    def has_tolerance(self) -> bool:
        """Whether the drawing says how accurate the flanks must be."""
        tolerance = self.tolerance
        return tolerance is not None and bool(tolerance.standard or tolerance.roll_test or tolerance.limits)

    def limits(self) -> dict[str, Limit]:
        """All that the drawing asks, by characteristic. A typed limit comes before the standard's."""
        tolerance, declared = (
            self.tolerance or Tolerance(),
            {each.name: each for each in (*BUILT_IN, *self.CHARACTERISTICS)},
        )
        limits = self._limits_by_class(tolerance) | self._roll_test_limits(tolerance)
        limits |= {each.name: limit for each, limit in self.size_limits().items()}
        for name, value in tolerance.typed_limits().items():
            limited = declared[name].limited if name in declared else "above"
            if limited == "both" and name in limits:
                raise InputError(f"part.tolerance.limits.{name}", "has its two limits elsewhere on the drawing")
            limits[name] = Limit.at_least(value, DRAWING) if limited == "below" else Limit(value, DRAWING)
        return limits

    def size_limits(self) -> dict[Characteristic, Limit]:
        """The limits that the drawing gives outside its `tolerance`, such as that of the tooth thickness."""
        return {}

    def class_limits(self, standard: Standard, grade: int, field: str = "part.tolerance.class") -> dict[str, Limit]:
        """The limits of one class of a standard for this part, by characteristic. `field` gives that class."""
        if grade not in standard.classes:
            span = f"{min(standard.classes)} to {max(standard.classes)}"
            has = "is built in for" if standard.has_more_classes else "has"
            raise InputError(field, f"{standard.name} {has} the classes {span}, not {grade}")
        return standard.limits(self.size(), grade)

    def left_out_of_class(self) -> list[str]:
        """In words: what the drawing's class limits too, and neither we nor the drawing have a limit for."""
        tolerance, standard = self.tolerance or Tolerance(), self.named_standard()
        if standard is None or standard.left_out is None or tolerance.grade is None:
            return []
        limited = tuple(name.replace("_", " ") for name in self.limits() if characteristic_of(name))
        return [words for words in standard.left_out(self.size(), tolerance.grade) if not words.startswith(limited)]

    def _limits_by_class(self, tolerance: Tolerance) -> dict[str, Limit]:
        if (standard := self.named_standard()) is None or tolerance.grade is None:
            return {}
        if not (limits := self.class_limits(standard, tolerance.grade)):
            title = standard.title_of(tolerance.grade)
            raise InputError("part.tolerance.class", f"{title} is not built in for this size; {TYPE_THEM}")
        for name, grade in (tolerance.classes or {}).items():
            field = f"part.tolerance.classes.{name}"
            if (limit := self.class_limits(standard, grade, field).get(name)) is None:
                raise InputError(field, f"has no built-in limit in {standard.title_of(grade)}; type it under limits")
            limits[name] = limit
        return limits

    def _roll_test_limits(self, tolerance: Tolerance) -> dict[str, Limit]:
        if (test := tolerance.roll_test) is None:
            return {}
        field, able = "part.tolerance.roll_test", [each for each in self.STANDARDS if each in ROLL_TEST_STANDARDS]
        standard = _standard_called(test.standard, able, f"{field}.standard")
        if standard == self.named_standard():
            raise InputError(field, f"names {standard.name} a second time; give it only once")
        try:
            return self.class_limits(standard, test.grade)
        except InputError as error:
            (fault,) = error.faults
            raise InputError(fault.field.replace("part.tolerance", field), fault.message) from None


def _standard_called(name: str, standards: Sequence[Standard], field: str) -> Standard:
    if found := next((each for each in standards if each.is_called(name)), None):
        return found
    choices = "".join(f'"{each.name}", ' for each in standards)
    remedy = f"choose {choices}or {TYPE_THEM}" if choices else TYPE_THEM
    raise InputError(field, f"{name!r} is not built in for this kind of part; {remedy}")
