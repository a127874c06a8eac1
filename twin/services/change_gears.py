"""Change gears for a registered machine, or for a job that names stored things. Nothing is stored."""

from collections.abc import Mapping
from typing import Any

from twin.chains.question import ChangeGearAnswer, ChangeGearQuestion
from twin.change_gears import answer
from twin.services import entries
from twin.services.lookup import in_use
from twin.services.resolving import resolve
from twin.services.shop import Shop
from twin.specs.base import parse


def find(shop: Shop, fields: Mapping[str, Any]) -> ChangeGearAnswer:
    question = parse(ChangeGearQuestion, fields)
    if question.job is not None:
        return answer(question, job=resolve(shop, question.job).job)
    if isinstance(question.machine, str):
        machine = in_use(entries.get(shop, "machine", question.machine))
        question = question.model_copy(update={"machine": machine.data})
    return answer(question)
