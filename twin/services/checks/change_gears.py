"""Change gears for a registered machine, or for a job that names stored things. Nothing is stored."""

from collections.abc import Mapping
from typing import Any

from twin.base.models import parse
from twin.services.records import entries
from twin.services.records.resolving import resolve
from twin.services.shared.computing.calls import computed
from twin.services.shared.lookup import in_use
from twin.services.shared.shop import Shop
from twin.studies.change_gears.answer import answer
from twin.studies.change_gears.question import ChangeGearAnswer, ChangeGearQuestion


@computed
def find(shop: Shop, fields: Mapping[str, Any]) -> ChangeGearAnswer:
    question = parse(ChangeGearQuestion, fields)
    if question.job is not None:
        return answer(question, job=resolve(shop, question.job).job)
    if isinstance(question.machine, str):
        machine = in_use(entries.get(shop, "machine", question.machine))
        question = question.model_copy(update={"machine": machine.data})
    return answer(question)
