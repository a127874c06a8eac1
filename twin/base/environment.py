"""Settings as pydantic-settings models: their common base, and those of checks, times and forecasts.

Each model is read and validated by itself, so a bad setting stops only the work that needs it.
"""

import os
import re
from functools import cache, lru_cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationError
from pydantic_core import PydanticUseDefault
from pydantic_settings import BaseSettings, SettingsConfigDict

from twin.base.problems import InputError


def _trimmed(text: object) -> str:
    if not (trimmed := str(text).strip()):
        raise PydanticUseDefault
    return trimmed


def _digits(text: str) -> str:
    # pydantic would also read "+5", "5.0" and "1_0" as whole numbers.
    if not re.fullmatch("[0-9]{1,9}", text):
        raise ValueError("not digits alone")
    return text


Trimmed = Annotated[str, BeforeValidator(_trimmed)]
"""Text without the spaces around it. Spaces alone leave the default."""
WholeNumber = Annotated[int, BeforeValidator(_digits), BeforeValidator(_trimmed)]


class Settings(BaseSettings):
    """A field's alias is its environment variable. Its description, if any, says what a value must be."""

    model_config = SettingsConfigDict(
        case_sensitive=True, env_ignore_empty=True, validate_default=False, frozen=True, defer_build=True
    )

    @classmethod
    def variables(cls) -> dict[str, str | None]:
        """The description of each variable, by its name."""
        return _variables(cls)

    @classmethod
    def read(cls) -> Self:
        """The settings as the environment holds them now. Raises `InputError`, naming the variable."""
        return _read(cls, tuple(map(os.environ.get, cls.variables())))


@cache
def _variables(model: type[Settings]) -> dict[str, str | None]:
    return {str(field.alias): field.description for field in model.model_fields.values()}


@lru_cache(maxsize=64)
def _read(model: type[Settings], _texts: tuple[str | None, ...]) -> Any:
    """Cached by the variables' texts, since an import asks for the time zone on every row."""
    try:
        return model()
    except ValidationError as error:
        fault = error.errors()[0]
        variable, text = str(fault["loc"][0]), fault["input"]
        raise InputError(variable, f"must be {model.variables()[variable]}, not {text!r:.60}") from None


class CheckSettings(Settings):
    pass_probability: float | None = Field(
        None, alias="TWIN_PASS_PROBABILITY", ge=0.5, le=0.999, description="a number from 0.5 to 0.999"
    )


class TimeSettings(Settings):
    zone: Trimmed = Field("", alias="TWIN_TIMEZONE")


class AlertSettings(Settings):
    horizon_days: WholeNumber = Field(
        30, alias="TWIN_ALERT_HORIZON_DAYS", le=365, description="a whole number from 0 to 365"
    )


class MeasuringSettings(Settings):
    every_days: WholeNumber = Field(
        365, alias="TWIN_MEASURE_EVERY_DAYS", ge=1, le=100_000, description="a whole number from 1 to 100,000"
    )
