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


CLASS = "part.tolerance.class"
GEAR = "/checks/new?part=gear+part&assume=perfect&setup.feed_mm_per_rev=1&" + ECCENTRICITY + "=8"


def test_another_class_is_tried_on_a_copy_that_says_so(client, shop):
    # The runout is twice the eccentricity, 16 µm. The drawing's own limit for it is 25 µm, in any class.
    # The table's 40 arcsec are 12 µm of total pitch. ISO 1328-1 allows about 10 µm in class 3, and 150 in class 11.
    drawn = entries.get(shop, "part", "gear part")
    assert 'class="banner fail"' in client.get(f"{GEAR}&{CLASS}=3").text
    page = client.get(f"{GEAR}&{CLASS}=11")
    assert 'class="banner pass"' in page.text
    assert f"class 11, not the drawing's {drawn.data['tolerance']['class']}" in words(page)
    send(client, page)
    part = checks.get(shop, 1).job["part"]
    assert (part["name"], part["tolerance"]["class"]) == ("gear part, tried in class 11", 11)
    send(client, client.get("/checks/new?from=1"), {CLASS: "10"})
    assert checks.get(shop, 2).job["part"]["name"] == "gear part, tried in class 10"
    assert entries.get(shop, "part", "gear part") == drawn


def test_the_drawing_s_own_class_keeps_the_registered_part(client, shop):
    send(client, client.get(GEAR), {CLASS: str(entries.get(shop, "part", "gear part").data["tolerance"]["class"])})
    assert checks.get(shop, 1).evidence["part"].name == "gear part"
    assert CLASS not in inputs(client.get(START))


@pytest.mark.parametrize("text", ["fine", "7.5", "-1", "19", "Q9", MARKUP])
def test_what_is_no_class_of_the_standard_gives_no_verdict(client, shop, text):
    page = client.get("/checks/new", params=inputs(client.get(GEAR)) | {CLASS: text})
    assert fault_beside(page, CLASS)
    assert 'class="banner' not in page.text
    assert MARKUP not in page.text
