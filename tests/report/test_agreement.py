"""The terminal, the page and the sheet of one stored check, held against its JSON."""

import re
import tomllib

import pytest
from fastapi.testclient import TestClient

from api.cli.checks.report import print_result
from tests.report.test_sheet import _coarse_pictures, text_of  # noqa: F401
from tests.web.sending import words
from twin.examples import example_text
from twin.services.checks import checks

NUMBER = r"(-?[\d.]+)(?: (?:µm|mm|N|MPa))?"


@pytest.mark.parametrize("name", ["change-gear-helical", "undercut-pinion", "roller-screw"])
def test_the_three_media_show_the_same_verdict_figures_and_advice(service, capsys, name):
    with TestClient(service, base_url="http://localhost") as client:
        check = checks.run(client.app.state.shop, tomllib.loads(example_text(name)))
        page = words(client.get(f"/checks/{check.id}"))
        paper = text_of(client.get(f"/api/v1/checks/{check.id}/report.pdf").content)
    print_result(check)
    media = [" ".join(text.replace("−", "-").split()) for text in (capsys.readouterr().out, page, paper)]

    for text in media:
        assert re.search(rf"(?i:{check.verdict})[ ()a-z-]* {re.escape(check.reason)}", text)
        assert all(sentence in text for sentence in [*check.warnings, *(advice.text for advice in check.advice)])
    promises = [re.findall(r"It then holds with (\S+) %", text) for text in media]
    assert promises[0] == promises[1] == promises[2]
    assert len(promises[0]) == sum(advice.probability is not None for advice in check.advice)

    judged = {key: found for key, found in check.characteristics.items() if found.verdict}
    assert judged
    for key, found in judged.items():
        row = rf"{key.replace('_', ' ').capitalize()}(?:, \w+)? {' '.join([NUMBER] * 4)} (\S+) % (?:\W )?(\w+)"
        figures = (found.limit, found.expected, found.p95, found.worst_case)
        if not found.scatters:
            row = rf"{key.replace('_', ' ').capitalize()}(?:, \w+)? (?:≥ )?{NUMBER} {NUMBER} (?:\W )?(\w+)"
            figures = (found.lower_limit if found.limit is None else found.limit, found.expected)
        first, *others = (re.search(row, text).groups() for text in media)
        assert others == [first, first]
        for shown, value in zip(first, figures, strict=False):
            assert float(shown) == pytest.approx(value, abs=0.501 * 10 ** -len(shown.partition(".")[2]))
        assert first[-1] == found.verdict


def test_the_sheet_gives_the_operator_both_limits_of_the_size_in_the_drawings_unit(service):
    with TestClient(service, base_url="http://localhost") as client:
        check = checks.run(client.app.state.shop, tomllib.loads(example_text("agma-inch-gear")) | {"advise": False})
        page = words(client.get(f"/checks/{check.id}"))
        paper = " ".join(text_of(client.get(f"/api/v1/checks/{check.id}/report.pdf").content).split())
    # As the drawing has it.
    assert all("3.2880 to 3.2940 in" in text for text in (page, paper))
    assert paper.index("3.2880 to 3.2940 in") < paper.index("Characteristics")
