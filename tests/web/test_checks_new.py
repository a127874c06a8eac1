import pytest

from tests.services.worm_shop import JOB, LATHE, edge
from tests.web.sending import fault_beside, inputs, send, words
from tests.web.test_checks import EXAMPLES, MARKUP
from twin.services.checks import checks
from twin.services.records import entries, measurements

START = "/checks/new?part=worm-5&assume=perfect"
ECCENTRICITY = "setup.errors.blank_eccentricity_um.value"


@pytest.fixture
def shop(client):
    """It can also hob a gear."""
    shop = client.app.state.shop
    for role in ("machine", "tool", "part"):
        entries.register(shop, role, EXAMPLES["spur-gear"][role] | {"name": f"gear {role}"})
    return shop


def test_an_empty_shop_is_told_to_register_a_part(empty_client):
    page = empty_client.get("/checks/new")
    assert "Choose a part to see the verdict" in page.text
    assert 'href="/parts/new"' in page.text
    assert fault_beside(send(empty_client, page), "part") == "Is required"


def test_the_verdict_follows_the_values_and_nothing_is_stored(client, shop):
    measurements.record(shop, edge(5, "2024-03-01T08:00:00Z"))
    measurements.record(shop, edge(30, "2024-03-09T08:00:00Z"))
    assert 'class="banner fail"' in client.get(START).text
    assert 'class="banner pass"' in client.get(START + "&as_of=2024-03-02").text
    assert not checks.page(shop).items


def test_each_part_brings_its_own_machines_and_fields(client, shop):
    worm = inputs(client.get(START))
    page = client.get("/checks/new", params=worm | {"part": "gear part"})
    gear = inputs(page)
    assert (worm["machine"], gear["machine"], gear["tool"]) == ("lathe-1", "gear machine", "gear tool")
    assert "setup.feed_mm_per_rev" in gear.keys() - worm.keys()
    assert "setup.errors.centre_height_um.value" in worm.keys() - gear.keys()
    assert fault_beside(page, "setup.feed_mm_per_rev") == "Is required"


def test_no_machine_is_chosen_for_the_user_where_that_could_mislead(client, shop):
    mistyped = client.get(START + "&machine=lathe-9")
    assert "did you mean 'lathe-1'" in fault_beside(mistyped, "machine")
    assert inputs(mistyped)["machine"] == "lathe-9"
    assert "needs a lathe" in fault_beside(send(client, client.get(START), {"machine": "gear machine"}), "machine")
    entries.register(shop, "machine", LATHE | {"name": "lathe-2"})
    assert "Choose a machine to see the verdict" in client.get(START).text
    assert not checks.page(shop).items


@pytest.mark.parametrize(
    ("name", "text"),
    [(ECCENTRICITY, MARKUP), (ECCENTRICITY, "nan"), ("as_of", "soon"), ("after_parts", "-1"), ("name", "x" * 201)],
)
def test_a_fault_stands_beside_its_field_with_the_typing_kept(client, name, text):
    page = send(client, client.get(START), {name: text, "parts_per_day": "12,5"})
    assert page.status_code == 422
    assert fault_beside(page, name)
    assert (inputs(page)[name], inputs(page)["parts_per_day"]) == (text, "12,5")
    assert 'class="banner' not in page.text
    assert MARKUP not in page.text


def test_a_kept_check_is_the_job_that_was_typed(client):
    page = send(client, client.get(START), {ECCENTRICITY: "2,5", "name": "Order 7"})
    typed = JOB | {"name": "Order 7", "setup": {"errors": {"blank_eccentricity_um": 2.5}}}
    assert "Check 1: Order 7" in words(page)
    assert checks.get(client.app.state.shop, 1).job == checks.run(client.app.state.shop, typed).job


@pytest.mark.parametrize("name", ["change-gear-helical", "published-bevel-pinion", "roller-screw"])
def test_a_check_passes_through_the_form_unchanged(empty_client, name):
    shop = empty_client.app.state.shop
    first = checks.run(shop, EXAMPLES[name])
    send(empty_client, empty_client.get("/checks/new?from=1"))
    unnamed = {key: value for key, value in first.job.items() if key not in ("name", "description")}
    assert checks.get(shop, 2).job == unnamed
