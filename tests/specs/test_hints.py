"""A hint mends a slip or a unit, and never offers another quantity."""

import pytest

from twin.base.spelling import nearest
from twin.formats.entry_fields import fields_of, models_of
from twin.formats.tables.quantities import source_names
from twin.processes.registry import characteristics


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("normal_diametrical_pitch", "normal_diametral_pitch"),
        ("diametral_pitch", "normal_diametral_pitch"),
        ("facewidth", "face_width_mm"),
        ("face_widht_cm", "face_width_mm"),
        ("face_width_mn", "face_width_mm"),
        ("tip_dia_mm", "tip_diameter_mm"),
        ("center_distance_mm", "centre_distance_mm"),
        ("table_error_arcmin", "table_error_arcsec"),
        ("feed_mm", "feed_mm_per_rev"),
        ("pitch_total", "total_pitch"),
        ("run_out", "runout"),
        ("Pfauter P40", "Pfauter P400"),
    ],
)
def test_a_slip_or_another_unit_is_mended(typed, meant):
    assert nearest(typed, [meant, "teeth"]) == meant


@pytest.mark.parametrize(
    ("typed", "other"),
    [
        ("axial_diametral_pitch", "normal_diametral_pitch"),
        ("transverse_module_mm", "normal_module_mm"),
        ("root_radius_mm", "tip_radius_mm"),
        ("tip_radius_mm", "tip_diameter_mm"),
        ("min_diameter_mm", "max_diameter_mm"),
        ("module_mm", "max_module_mm"),
        ("axial_module_mm", "module_mm"),
        ("axial_runout_um", "radial_runout_um"),
        ("dedendum_factor", "addendum_factor"),
        ("dedendun_factor", "addendum_factor"),
        ("lead_mm", "lead_angle_deg"),
        ("hub_eccentricity_um", "hob_eccentricity_um"),
        ("tangential_composite_total", "radial_composite_total"),
        ("base_pitch", "single_pitch"),
    ],
)
def test_another_quantity_is_not_offered(typed, other):
    assert nearest(typed, [other]) is None


def test_no_declared_name_is_offered_for_another():
    for names in (
        set(fields_of(models_of("part"))),
        set(fields_of(models_of("tool"))),
        source_names(),
        set(characteristics()),
    ):
        assert {
            name: meant
            for name in names
            if (meant := nearest(name, names - {name, name + "s", name.removesuffix("s")}))
        } == {}
