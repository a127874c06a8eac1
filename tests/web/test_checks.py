import re
import tomllib
from datetime import timedelta

import pytest

from tests.services.worm_shop import INSERT, JOB, WORM, edge
from tests.web.sending import words
from twin.examples import job_texts
from twin.services.checks import checks
from twin.services.records import entries, measurements
from twin.services.shared.times import now

EXAMPLES = {name: tomllib.loads(text) for name, text in job_texts().items()}
MARKUP = '<b id="x">&"bold'


def check(client, job=JOB, **when):
    return checks.run(client.app.state.shop, job, **when)


def apply(client, made, field):
    number = next(at for at, advice in enumerate(made.advice, 1) if field in advice.changes)
    assert f'action="/checks/{made.id}/advice/{number}"' in client.get(f"/checks/{made.id}").text
    page = client.post(f"/checks/{made.id}/advice/{number}")
    return checks.get(client.app.state.shop, page.url.path.rpartition("/")[2]), made.advice[number - 1]


def wear(shop, tool="insert-1", first_um=4):
    """By 2 µm in 100 parts."""
    for step in range(5):
        when = now() - timedelta(days=40 - 10 * step)
        measurements.record(shop, edge(first_um + 2 * step, when, tool=tool, usage_parts=100 * step, sd=0.1))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_page_and_a_form_that_gives_its_verdict_again(empty_client, name):
    made = check(empty_client, EXAMPLES[name] | {"advise": False})
    page = empty_client.get(f"/checks/{made.id}")
    assert made.reason in words(page)
    assert all(each.replace("_", " ").capitalize() in page.text for each in made.characteristics)
    assert f'src="/checks/{made.id}/pictures/' in page.text
    assert f'href="/api/v1/checks/{made.id}/report.pdf"' in page.text
    assert not re.search(r"\bNone\b(?! was sought)|\bnan\b| style=", page.text)
    assert made.reason in words(empty_client.get(f"/checks/new?from={made.id}"))


def test_pictures_are_files_and_what_does_not_exist_is_told(client):
    page = client.get(f"/checks/{check(client).id}")
    picture = client.get(re.search(r'src="(/checks/[^"]+)"', page.text)[1])
    assert (picture.headers["content-type"], picture.text[:4]) == ("image/svg+xml", "<svg")
    for address in ("/checks/2", "/checks/" + "9" * 30, "/checks/1/pictures/none.svg", "/checks/new?from=x"):
        assert client.get(address).status_code == 404
    assert [client.post(f"/checks/1/advice/{number}").status_code for number in (0, 1)] == [404, 404]


def test_applied_advice_passes_as_promised_and_revises_no_record(client):
    shop = client.app.state.shop
    measurements.record(shop, edge(30))
    failed = check(client)
    after, advice = apply(client, failed, "tool.errors.edge_form_um")
    assert (failed.verdict, after.verdict, after.probability) == ("fail", "pass", advice.probability)
    assert after.evidence["tool"].measurements == {}
    assert re.search(
        f"Change this first. {advice.text} .* pass after the change", words(client.get(f"/checks/{after.id}"))
    )
    assert "pass after a change" in words(client.get("/checks"))
    assert entries.get(shop, "tool", "insert-1").revision == 1
    assert check(client).verdict == "fail"


def test_advice_for_the_end_of_a_batch_is_applied_to_the_end_of_that_batch(client):
    shop = client.app.state.shop
    entries.register(shop, "tool", INSERT | {"name": "insert-2"})
    wear(shop, first_um=10)
    wear(shop, "insert-2", first_um=0)
    failed = check(client, after_parts=200)
    after, _ = apply(client, failed, "tool")
    assert (failed.verdict, after.verdict, after.evidence["tool"].name) == ("fail", "pass", "insert-2")
    assert after.job["tool"]["errors"]["edge_form_um"]["value"] == pytest.approx(8 + 4, abs=1)
    assert "last part of a batch of 200" in words(client.get(f"/checks/{after.id}"))
    assert failed.reason in words(client.get(f"/checks/new?from={failed.id}"))


def test_a_change_of_the_drawing_is_marked(empty_client):
    made = check(empty_client, EXAMPLES["undercut-pinion"])
    assert '<span class="tag caution">changes the drawing' in empty_client.get(f"/checks/{made.id}").text
    assert apply(empty_client, made, "part.profile_shift")[0].verdict == "pass"


def test_a_provisional_result_says_what_to_measure_and_where_to_put_it(client):
    made = check(client, JOB | {"assume": "typical"})
    (advice,) = (each for each in made.advice if each.kind == "measure")
    text = words(client.get(f"/checks/{made.id}"))
    assert "provisional" in text
    assert re.search(re.escape(advice.text) + " (Record|Enter) it", text)


def test_checking_again_takes_todays_records_and_seeks_advice(client):
    made = check(client, JOB | {"advise": False})
    assert "Check again with advice" in client.get(f"/checks/{made.id}").text
    measurements.record(client.app.state.shop, edge(30))
    text = words(client.post(f"/checks/{made.id}/again"))
    assert "will miss its tolerance" in text
    assert "Apply" in text


def test_the_list_pages_searches_and_filters(client, monkeypatch):
    def listed(address):
        return re.findall(r">Check (\d+)<", client.get(address).text)

    assert "Make the first one" in client.get("/checks").text
    monkeypatch.setattr("api.web.checks.pages.CHECKS_PER_PAGE", 2)
    check(client, JOB | {"name": MARKUP})
    measurements.record(client.app.state.shop, edge(30))
    check(client, JOB | {"advise": False})
    check(client, JOB | {"advise": False})
    assert listed("/checks") == ["3", "2"]
    assert listed("/checks" + re.search(r'href="(\?cursor=\d+)"', client.get("/checks").text)[1]) == ["1"]
    assert listed("/checks?verdict=pass") == listed("/checks?search=BOLD&verdict=") == ["1"]
    assert listed("/checks?search=lathe&verdict=fail") == ["3", "2"]
    assert client.get("/checks?verdict=good").status_code == 422
    for address in ("/checks?verdict=pass", "/checks/1"):
        assert MARKUP in words(client.get(address))
        assert MARKUP not in client.get(address).text


def test_a_search_knows_any_letter_case_and_no_wildcard(shop):
    entries.register(shop, "part", WORM | {"name": "Ślimak"})
    checks.run(shop, JOB | {"machine": {"kind": "lathe"}, "tool": {"kind": "threading_tool"}, "part": "Ślimak"})
    assert [len(checks.page(shop, search=text).items) for text in ("śLIM", "%", "_", "worm")] == [1, 0, 0, 0]


def test_a_checks_page_takes_a_piece_and_shows_it_beside_the_prediction(client):
    address = f"/checks/{check(client).id}"
    assert "No piece has been held against this check" in words(client.get(address))
    refused = client.post(f"{address}/inspections", data={"piece": "P7", "profile_total_um": "-3"})
    assert (refused.status_code, 'value="P7"' in refused.text, "cannot be negative" in refused.text) == (
        422,
        True,
        True,
    )
    page = client.post(f"{address}/inspections", data={"piece": "P7", "profile_total_um": "25,5"})
    assert re.search("P7 .* out of tolerance .* Profile total 25.5 µm .* 20 µm", words(page))
