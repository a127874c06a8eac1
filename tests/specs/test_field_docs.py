from pydantic import BaseModel, ConfigDict, Field

from twin.base.models import Spec


class Ours(Spec):
    plain: int
    told: int = 1
    """Two lines,
    both kept."""

    stated: int = Field(1, description="Stated.")
    """Not this."""


class Pydantics(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    plain: int
    told: int = 1
    """Two lines,
    both kept."""

    stated: int = Field(1, description="Stated.")
    """Not this."""


def test_fields_are_described_as_pydantic_describes_them():
    assert Ours.model_json_schema()["properties"] == Pydantics.model_json_schema()["properties"]
    assert Ours.model_fields["told"].description == "Two lines,\nboth kept."
