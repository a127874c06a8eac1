"""Each format is read back, and its points are held against the closed forms of the involute and the hob."""

import csv
import io
import tomllib
from math import cos, pi, radians, tan
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest

from tests.hob_design.pump import pump_job
from twin.base.problems import InputError
from twin.examples import example_text
from twin.formats.cad.outlines import export
from twin.processes.registry import parse_job

SVG = "{http://www.w3.org/2000/svg}"
WHEEL = tomllib.loads(example_text("published-worm-wheel"))


def content(job, what, file_format):
    return export(parse_job(job), what=what, file_format=file_format).content.decode()


def read(job, what, file_format):
    text, curves = content(job, what, file_format), {}
    if file_format == "csv":
        for name, *point in list(csv.reader(io.StringIO(text)))[1:]:
            curves.setdefault(name, []).append(point)
    elif file_format == "svg":
        for shape in ElementTree.fromstring(text)[1:]:
            points = np.array([point.split(",") for point in shape.get("points").split()], float) * [1, -1]
            curves[shape.get("id")] = [*points, *points[: shape.tag == f"{SVG}polygon"]]
    else:
        document = ezdxf.read(io.StringIO(text))
        assert document.header["$INSUNITS"] == 4  # millimetres
        assert not document.audit().has_errors
        for entity in document.modelspace():
            points = [entity.dxf.location.xyz] if entity.dxftype() == "POINT" else list(entity.vertices())
            curves.setdefault(entity.dxf.layer, []).extend(points + points[: getattr(entity, "closed", 0)])
    return {name: np.array(points, float) for name, points in curves.items()}


@pytest.mark.parametrize("file_format", ["dxf", "svg", "csv"])
def test_a_gear_is_closed_and_even_its_chords_lie_on_the_involute(file_format):
    points = read(pump_job(tool={"flank": "ZI"}), "gear", file_format)["gear"] @ [1j, 1]
    assert points[0] == points[-1]
    assert np.abs(np.diff(points)).min() > 0
    assert (abs(points).min(), abs(points).max()) == pytest.approx((12.35, 19.05), abs=2e-5)
    assert abs(np.angle(points[1:] / points[:-1]).sum()) == pytest.approx(2 * pi)

    middles = (points[1:] + points[:-1]) / 2
    middles, base_mm = middles[(abs(middles) > 14.15) & (abs(middles) < 19.049)], 15 * cos(radians(20))
    pressure = np.arccos(base_mm / abs(middles))
    half = (pi / 2 + 2 * 0.3485 * tan(radians(20))) / 10 + tan(radians(20)) - radians(20) - np.tan(pressure) + pressure
    assert len(middles) > 1000
    assert base_mm * np.abs(np.abs(np.angle(middles**10)) / 10 - half).max() < 1e-4


@pytest.mark.parametrize("file_format", ["dxf", "svg", "csv"])
def test_a_za_hob_is_straight_in_its_axial_section_and_shows_its_auxiliary_flank(file_format):
    tool = {"flank": "ZA", "tip_radius_mm": 0, "auxiliary_flank": {"height_mm": 1.2, "pressure_angle_deg": 30}}
    curves = read(pump_job(tool=tool), "hob", file_format)
    width_mm, radius_mm = curves["axial_section"][:3].T
    lead_cosine = np.sqrt(1 - (1.5 / (40 - 3 * 1.23183)) ** 2)
    assert radius_mm[1:] == pytest.approx([38.8, 40])
    assert np.diff(width_mm) / np.diff(radius_mm) * lead_cosine == pytest.approx(np.tan(np.radians([20, 30])), abs=1e-5)
    assert np.ptp(curves["normal_section"][:, 0]) == pytest.approx(-2 * width_mm[0] * lead_cosine, abs=0.005)


def test_a_tooth_spans_one_pitch():
    ends = read(pump_job(), None, "csv")["tooth"][[0, -1]] @ [1j, 1]
    assert np.angle(ends) == pytest.approx([-pi / 10, pi / 10], abs=1e-6)


def test_an_svg_unit_is_a_millimetre_and_the_page_holds_the_drawing():
    page = ElementTree.fromstring(content(pump_job(), "gear", "svg"))
    left, top, width, height = page.get("viewBox").split()
    assert (page.get("width"), page.get("height")) == (f"{width}mm", f"{height}mm")
    assert float(top) < -19.05 < 19.05 < float(top) + float(height)
    assert float(left) == pytest.approx(-float(width) / 2)


def test_a_wheels_two_flanks_are_the_same_in_both_formats_and_reach_the_throat():
    table, drawing = read(WHEEL, "flank", "csv"), read(WHEEL, "flank", "dxf")
    assert table["flank_minus_y"] == pytest.approx(table["flank_plus_y"] * [1, -1, -1])
    x_mm, y_mm, z_mm = table["flank_plus_y"].T
    assert np.abs(z_mm).max() <= WHEEL["part"]["face_width_mm"] / 2
    assert np.hypot(x_mm, y_mm)[z_mm == 0].max() == pytest.approx(WHEEL["part"]["throat_diameter_mm"] / 2, abs=1e-4)
    for name, points in table.items():
        assert np.abs(drawing[name] - points).max() < 2e-6


def test_a_wheels_hob_has_the_worms_arc_in_its_axial_section():
    width_mm, radius_mm = read(WHEEL, "hob", "csv")["axial_section"].T
    centre_mm = 12.5 * pi / 4 + np.sqrt(50**2 - (69.5 - 48.75) ** 2)
    assert np.hypot(centre_mm - abs(width_mm), 69.5 - radius_mm)[width_mm != 0] == pytest.approx(50, abs=1e-5)
    assert radius_mm.max() == pytest.approx(48.75 + 12.5)


def test_a_name_stays_text():
    name = '</title><script>"Шестерня" & ^J \\U+000A\u202e'
    job = pump_job(name=name)
    page = ElementTree.fromstring(content(job, "tooth", "svg"))
    assert [child.tag for child in page] == [f"{SVG}title", f"{SVG}polyline"]
    assert page[0].text == f"{name[:-1]}  (tooth)"
    title = ezdxf.read(io.StringIO(content(job, "tooth", "dxf"))).header.custom_vars.get("Title")
    assert title == '</title><script>"Шестерня" & ^ J /U+000A  (tooth)'


@pytest.mark.parametrize(
    ("job", "what", "file_format", "field"),
    [
        (pump_job(), "flank", "csv", "what"),
        (pump_job(), "tooth", "step", "format"),
        (WHEEL, "flank", "svg", "format"),
        (tomllib.loads(example_text("turned-worm")), None, "dxf", "part.kind"),
    ],
)
def test_what_cannot_be_exported_is_named(job, what, file_format, field):
    with pytest.raises(InputError) as raised:
        content(job, what, file_format)
    assert raised.value.faults[0].field == field
