from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from tests.charts.checked import checked, checked_example, conjugate_roller_screw, eccentric_gear
from twin.base.problems import NotFoundError
from twin.present.charts.chain import chain_picture
from twin.present.charts.history import history_picture, outlook_picture
from twin.present.charts.picture import SETTINGS, WIDTH_IN
from twin.present.charts.pictures import pictures_of

# matplotlib warns of a missing letter and of a layout that does not fit.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

WANTED = {
    "undercut-pinion": ["profile", "helix", "pitch", "tooth"],
    "change-gear-worm": ["error-map", "chain-thread"],
    "published-worm-wheel": ["profile", "pitch", "meshing"],
    "spiral-bevel": ["profile", "pitch", "chain-indexing", "chain-generating"],
    "roller-screw": ["contact"],
}


def drawn(picture):
    """The figure, and each text that it shows with its box."""
    with matplotlib.rc_context(SETTINGS):
        figure = Figure((WIDTH_IN, picture.height_in), layout="constrained")
        renderer = FigureCanvasAgg(figure).get_renderer()
        picture.draw(figure)
        figure.draw(renderer)
        shown = []
        renderer.draw_text = lambda *_, mtext=None, **__: shown.append(mtext)
        figure.set_layout_engine("none")
        figure.draw(renderer)
        return figure, [(text.get_text(), text.get_window_extent(renderer)) for text in set(shown) if text]


def assert_legible(picture):
    figure, texts = drawn(picture)
    assert texts
    for (one, box), (other, other_box) in combinations(texts, 2):
        assert not box.padded(-0.5).overlaps(other_box.padded(-0.5)), (picture.name, one, other)
    for text, box in texts:
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners()), (picture.name, text)
    return figure, [text for text, _ in texts]


def named(pictures, name):
    return next(picture for picture in pictures if picture.name == name)


@pytest.mark.parametrize("example", WANTED)
def test_each_process_has_its_pictures_and_no_label_overlaps_or_is_cut_off(example):
    pictures = pictures_of(*checked_example(example))
    assert [picture.name for picture in pictures] == WANTED[example]
    for picture in pictures:
        assert_legible(picture)


def test_a_figure_beyond_its_limit_is_marked_in_text():
    """The runout is twice the eccentricity."""
    _, texts = assert_legible(named(pictures_of(*checked(eccentric_gear(15, 20))), "pitch"))
    (marked,) = [text for text in texts if "✗" in text]
    assert marked.endswith("µm, limit 20 µm ✗")
    assert float(marked.split()[2]) == pytest.approx(30, rel=0.02)


def test_a_contact_line_peaks_at_the_results_stress():
    job, result = checked(conjugate_roller_screw())
    figure, _ = assert_legible(pictures_of(job, result)[0])
    peaks_mpa = [max(line.get_ydata()) for line in figure.axes[0].lines if line.get_label().startswith("Against")]
    assert max(peaks_mpa) == result.details["max_contact_stress_mpa"]


def test_the_marked_undercut_ends_at_the_results_diameter():
    job, result = checked_example("undercut-pinion")
    figure, _ = drawn(named(pictures_of(job, result), "tooth"))
    marked = next(line for line in figure.axes[0].lines if line.get_label() == "Undercut")
    diameters_mm = 2 * np.hypot(*marked.get_data())
    assert diameters_mm.max() == pytest.approx(result.details["undercut"]["diameter_mm"], abs=0.05)
    assert diameters_mm.min() > result.details["root_diameter_mm"]


def test_a_result_of_another_model_version_gets_no_fresh_traces():
    job, result = checked_example("undercut-pinion")
    older = result.model_copy(update={"model_version": "0"})
    assert [picture.name for picture in pictures_of(job, older)] == ["tooth"]


def history(**fields):
    readings = [{"usage": 100 * at, "value": 3 * at, "sd": 1, "wild": at == 2, "current": at > 0} for at in range(5)]
    band = [{"usage": usage, "low": usage / 40, "expected": usage / 33, "high": usage / 25} for usage in (100, 900)]
    plain = {"name": "hob", "quantity": "edge_form_um", "unit": "µm", "against": "parts", "limit": 20}
    return history_picture(plain | {"readings": readings, "band": band, "events": []} | fields)


def test_a_history_shows_its_band_limit_and_events():
    _, texts = assert_legible(history(events=[{"usage": 50, "kind": "sharpening"}]))
    assert {"90 % band", "Limit, 20 µm", "sharpening", "Edge form, µm", "Parts cut", "Wild reading"} <= set(texts)


def test_events_close_together_do_not_write_over_each_other():
    events = [{"usage": usage, "kind": kind} for usage, kind in ((50, "repair"), (51, "sharpening"), (600, "repair"))]
    assert {"repair, sharpening", "repair"} <= set(assert_legible(history(events=events))[1])


def test_dollars_and_brackets_stay_text():
    picture = history(name="<b>$x$", events=[{"usage": 50, "kind": r"$\nope$ <a> --> &"}])
    assert "<b>$x$" in picture.caption
    assert r"$\nope$ <a> --> &" in assert_legible(picture)[1]
    svg = picture.svg()
    assert not [each for each in ElementTree.fromstring(svg).iter() if each.tag.endswith("}a")]
    assert svg == picture.svg()


def test_an_outlook_names_the_day_on_which_it_stops_passing():
    points = [{"on": f"2027-0{month}-01", "parts": None, "probability": 1.1 - month / 10} for month in range(1, 8)]
    picture = outlook_picture({"points": points, "pass_probability": 0.95, "stops_passing": points[1]})
    assert "Stops passing on 2027-02-01" in assert_legible(picture)[1]


def test_a_chain_shows_each_gears_share():
    machine = {"template": "change-gear-hobber"}
    _, texts = assert_legible(chain_picture(machine, "index", {"index_wheel": 0.8, "index_worm": 0.2}))
    assert {"index wheel", "96", "80 %", "20 %"} <= set(texts)
    with pytest.raises(NotFoundError, match="index"):
        chain_picture(machine, "indx")
