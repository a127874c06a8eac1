"""DIN 3962, AGMA 2000-A88, ISO 1328-2 and GOST 3675, against printed values."""

from itertools import pairwise, product

import pytest

import twin
from tests.tolerances.drawn import figures, gear, gear_job, limits, worm
from twin.base.problems import InputError
from twin.processes.registry import parse_asset
from twin.tolerances import agma2000, din3962, gost3675, iso1328_2
from twin.tolerances.standard import GearSize

DIN_7 = {"standard": "DIN 3962", "class": 7}
ISO_8 = {"standard": "ISO 1328-1:2013", "class": 8}
ROLL_TEST = {"standard": "ISO 1328-2", "class": 7}


def test_din_gives_a_real_checkers_limits_and_says_which_are_estimates():
    printed = {"single_pitch": 10, "adjacent_pitch": 12, "total_pitch": 32, "runout": 22, "profile_slope": 7}
    assert (printed | {"helix_slope": 11, "helix_total": 13}).items() <= figures(gear(DIN_7)).items()
    found = limits(gear(DIN_7))
    assert {name for name, each in found.items() if each.plausible} == {"profile_total", "profile_form"}
    assert all(("estimate" in each.source) == bool(each.plausible) for each in found.values())
    assert found["runout"].source.startswith("DIN 3962 quality 7 (from a checker's printout")


def test_dins_recalled_formulas_lie_within_one_step_of_the_scanned_table():
    for (each, rows), band, quality in product(din3962.PITCH_UM.items(), range(6), range(1, 7)):
        size = GearSize(20, 1.5, din3962.DIAMETER_BANDS_MM[band + 1], 20)
        estimate, scanned = din3962.estimates_um(size, quality)[each], rows[band][quality - 1]
        assert abs(din3962.STEPS_UM.index(estimate) - din3962.STEPS_UM.index(scanned)) <= 1


@pytest.mark.parametrize("standard", [din3962.STANDARD, agma2000.STANDARD, iso1328_2.EDITION_1997, gost3675.STANDARD])
def test_a_coarser_class_is_never_tighter_and_an_estimate_lies_within_its_range(standard):
    for module, diameter, face in product((1, 2, 3, 10), (9, 52, 300, 1000), (10, 150)):
        by_class = [standard.limits(GearSize(30, module, diameter, face, 15), each) for each in standard.classes]
        for finer, coarser in pairwise(by_class):
            assert all(finer[name].upper <= limit.upper for name, limit in coarser.items())
            assert all(
                each.plausible[0] <= each.upper <= each.plausible[1] for each in finer.values() if each.plausible
            )


def test_dins_largest_gear_has_limits():
    assert all(din3962.STANDARD.limits(GearSize(140, 70, 10_000, 900), 12).values())


@pytest.mark.parametrize(
    ("quality", "pitch", "diameter_in", "runout", "single_pitch"),
    [(9, 4, 3, 27.5, 6.6), (10, 8, 3, 14.0, 4.0), (11, 12, 6, 9.7, 2.9), (12, 8, 12, 10.0, 2.5)],
)
def test_agma_gives_a_handbooks_table_in_tenths(quality, pitch, diameter_in, runout, single_pitch):
    tolerance = {"standard": "ANSI/AGMA 2000-A88", "class": f"Q{quality}"}
    found = limits(gear(tolerance, normal_module_mm=25.4 / pitch, teeth=pitch * diameter_in))
    assert found["runout"].upper / 2.54 == pytest.approx(runout, abs=0.07)
    assert found["single_pitch"].upper / 2.54 == pytest.approx(single_pitch, abs=0.07)
    assert found["runout"].source.startswith(f"AGMA 2000-A88 Q{quality} (")
    assert {name for name, each in found.items() if each.plausible} == {"profile_total", "helix_total"}


def test_the_roll_test_stands_alone_or_beside_another_standard():
    # By hand: 2 (10.119 + 8.980 + 6.4) = 51.00 and 2 (9.360 + 0.089 + 0.8) = 20.498.
    sizes = {"normal_module_mm": 3, "teeth": 30}
    alone = figures(gear(ROLL_TEST, **sizes))
    assert alone == {"radial_composite_total": 51, "radial_composite_tooth": 20}
    assert figures(gear(ISO_8 | {"roll_test": ROLL_TEST}, **sizes)) == figures(gear(ISO_8, **sizes)) | alone


def test_gost_gives_the_handbooks_cells_and_names_what_it_lacks():
    assert figures(worm({"standard": "GOST 3675", "class": 8})) == {"axial_pitch": 24, "profile_total": 36, "lead": 67}
    coarse = {"standard": "ГОСТ 3675-81", "class": 9}
    assert parse_asset("part", worm(coarse)).left_out_of_class()[:2] == ["lead", "runout"]
    assert "lead" not in parse_asset("part", worm(coarse | {"limits": {"lead": 99}})).left_out_of_class()


def test_a_class_may_differ_by_characteristic():
    assert figures(gear(DIN_7 | {"classes": {"Fβ": "Q6"}})) == figures(gear(DIN_7)) | {"helix_total": 9}


@pytest.mark.parametrize(
    "tolerance",
    [{"standard": "din 3961/62", "class": 7}, {"standard": "AGMA 2000", "class": "Q10"}, {"roll_test": ROLL_TEST}],
)
def test_a_perfect_gear_passes(tolerance):
    assert twin.check(gear_job(tolerance)).verdict == "pass"


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (gear({"standard": "DIN 3963", "class": 7}), "standard: 'DIN 3963' is not built in"),
        (gear({"standard": "AGMA 2015", "class": 7}), "standard: 'AGMA 2015' is not built in"),
        (gear({"standard": "ISO 1328", "class": 7}), "standard: 'ISO 1328' is not built in"),
        (gear(ISO_8 | {"class": "Q10"}), "class: Q10 is a class of AGMA or DIN"),
        (gear(DIN_7, normal_module_mm=0.8), "standard: DIN 3962 covers normal modules from 1 to 70"),
        (gear(DIN_7 | {"classes": {"FP": 6}}), "classes.FP: .*fp is single pitch and Fp is total pitch"),
        (gear(DIN_7 | {"classes": {"Fr": 6, "runout": 7}}), "classes.runout: is a second class"),
        (gear(DIN_7 | {"classes": {"Fr": 13}}), "classes.runout: DIN 3962 has the classes 1 to 12"),
        (gear(ISO_8 | {"classes": {"fu": 6}}), "classes.adjacent_pitch: has no built-in limit"),
        (gear({"classes": {"Fr": 6}}), "standard: is required"),
        (gear({"roll_test": DIN_7}), "roll_test.standard: 'DIN 3962' is not built in"),
        (gear({"roll_test": ROLL_TEST | {"class": 2}}), "roll_test.class: ISO 1328-2:1997 has the classes 4 to 12"),
        (worm({"standard": "GOST 3675", "class": 4}), "class: GOST 3675-81 is built in for the classes 5 to 10"),
        (
            worm({"standard": "GOST 3675", "class": 5}, axial_module_mm=20, reference_diameter_mm=160),
            "class: GOST 3675-81 grade 5 is not built in for this size",
        ),
    ],
)
def test_what_is_not_built_in_is_refused(part, message):
    with pytest.raises(InputError, match=f"part.tolerance.{message}"):
        limits(part)


def test_a_pass_names_what_the_standard_limits_and_is_not_judged():
    said = "Not judged, though DIN 3962 limits them too: base pitch"
    result = twin.check(gear_job(DIN_7))
    assert said in result.reason
    # The checker's printout gives it.
    assert result.characteristics["thickness_variation"].limit == 14
