import json

from tests.store.rows import RELEASES, execute, load
from twin.services.checks import checks, inspections
from twin.services.records import entries
from twin.services.shared.shop import open_shop


def test_inspections_of_0_1_0_gain_a_report_and_a_tool_and_count_once(tmp_path):
    url = load(RELEASES[0], tmp_path / "shop.db")
    execute(
        url,
        "UPDATE inspections SET piece = 'W-1', retracted_at = NULL, origin = 'Klingelnberg traces'",
        "UPDATE inspections SET origin = 'Klingelnberg results' WHERE id = 1",
    )
    with open_shop(url) as shop:
        [piece] = inspections.page(shop).items
        assert (piece.id, piece.tool, piece.measured) == (1, "insert-1", {"profile_total_um": 5.5})
        assert (piece.report.worst_um(), piece.report.measured_at) == ({"profile_total": 5.5}, piece.measured_at)
        assert inspections.get(shop, 2).superseded_by == 1


def test_a_limit_that_lost_its_case_stays_unjudged(tmp_path):
    url = load(RELEASES[0], tmp_path / "shop.db")
    limits = json.dumps({"fp": 300, "ff": 300, "fi″": 300, "runout": 300})
    parts = "entry_id IN (SELECT id FROM entries WHERE role = 'part')"
    execute(
        url,
        f"UPDATE revisions SET data = json_set(data, '$.tolerance.limits', json('{limits}')) WHERE {parts}",
    )
    with open_shop(url) as shop:
        assert list(entries.get(shop, "part", "worm-5").data["tolerance"]["limits"]) == ["FP", "FF", "FI''", "runout"]
        result = checks.run(shop, {"setup": "worm-job"})
    assert result.verdict != "pass"
    assert "fp is single pitch and Fp is total pitch" in result.model_dump_json()
