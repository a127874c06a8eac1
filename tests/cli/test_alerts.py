from tests.services.worm_shop import ASSETS, JOB


def test_status_and_alerts_are_right_with_no_server(twin, save):
    assert "no saved setups" in twin("status").out
    for role, fields in (ASSETS | {"setup": JOB | {"name": "job-1"}}).items():
        assert twin("register", role, save(fields)).code == 0
    assert twin("status", "--json").data["items"][0]["verdict"] == "pass"
    twin("measure", "tool", "insert-1", "edge_form_um", 30)
    assert "The setup job-1 fails." in twin("status").prose
    assert twin("status", "wheel", "--json").data["items"] == []
    assert twin("acknowledge", 1, "--note", "Ordered").code == 0
    assert "Acknowledged." in twin("list", "alerts").prose
    twin("retract", "measurement", 1)
    assert "no alerts" in twin("list", "alerts").out
    assert "Closed." in twin("list", "alerts", "--all").prose
    assert twin("acknowledge", 2).code == 2
