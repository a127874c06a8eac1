from tests.learning.drawn_by_hand import drawn, spur_job


def test_a_report_of_another_gear_is_refused_unless_the_user_insists(twin, save):
    report = drawn(0, eccentricity_um=20, traced=()).model_dump(mode="json") | {"gear": {"face_width_mm": 25}}
    arguments = "diagnose", save(spur_job()), save(report, "piece.json")
    refused, insisted = twin(*arguments), twin(*arguments, "--insist")
    assert (refused.code, "of another gear" in refused.err, "--insist" in refused.err) == (2, True, True)
    assert "lies in the mounting: eccentric blank" in insisted.prose
    assert "used all the same" in insisted.prose


def test_a_job_alone_is_not_enough(twin, save):
    assert "reports after the job" in twin("diagnose", save(spur_job())).err
