"""Inch sizes, other racks, a given tooth thickness, helical sizes and shaped bores."""

import math

import numpy as np
import pytest

from encodercad import SpecError, check, load
from encodercad.export.drawings import sheets_of
from encodercad.export.drawings.figure import Text
from encodercad.export.triangles import mesh_of
from encodercad.mechanics.gears.tooth_profile import half_pitch
from encodercad.solids import solid_of
from planting import advised, by_id
from rack_cutter import deviation

KEYED = {
    "module": 1.5,
    "teeth": 30,
    "face_width": 10,
    "bore": 12,
    "keyway": {"width": 4, "depth": 1.8},
    "hub": {"diameter": 24, "length": 10, "set_screw": "M4"},
}
PLAIN = {"module": 1.5, "teeth": 30, "face_width": 10}


def gear(**keys):
    return check({"kind": "gear", **keys})


def solid(**keys):
    return solid_of(gear(**keys).design.parts[0].shape)


def drawn(**keys):
    (sheet,) = sheets_of(gear(**keys).design)
    return " ".join(item.text for figure, _ in sheet.figures for item in figure.items if isinstance(item, Text))


@pytest.mark.parametrize(("shift", "tip"), [(0, 5.875), ("auto", 5.875 + 0.01605 / math.tan(math.radians(20)))])
def test_the_published_size_over_the_shops_own_pins(shift, tip):
    keys = {"tooth_thickness": "0.2124 in", "measuring_pin": "0.216 in", "profile_shift": shift}
    report = gear(teeth=45, diametral_pitch=8, **keys)
    inches = [report.values[id] / 25.4 for id in ("over_pins", "tooth_thickness", "tip_diameter")]
    assert report.passed
    assert inches == pytest.approx([5.9637, 0.2124, tip], abs=1e-4)


@pytest.mark.parametrize("internal", [False, True])
@pytest.mark.parametrize("thickness", [2.9, 3.5])
def test_a_given_thickness_leaves_the_tip_circle(internal, thickness):
    values = gear(module=2, teeth=60, internal=internal, tooth_thickness=thickness).values
    assert (values["tooth_thickness"], values["tip_diameter"]) == pytest.approx((thickness, 116 if internal else 124))


def test_a_pin_that_cannot_measure_fails_and_one_that_can_is_named():
    found = by_id(gear(module=2, teeth=30, measuring_pin=2))["measuring_pin"]
    assert found.status == "fail"
    assert gear(module=2, teeth=30, **advised(found)).passed


def test_inch_stub_teeth():
    keys = {"face_width": "3/8 in", "bore": '0.625"', "addendum": 0.8, "dedendum": 1.157}
    values = gear(teeth=24, module="16 DP", pressure_angle=14.5, **keys).values
    assert (values["tip_diameter"], values["root_diameter"]) == pytest.approx((40.64, 38.1 - 2 * 1.157 * 1.5875))


# The fillet radii of the American full-depth and stub systems: 0.209 and 0.304 over the diametral pitch.
@pytest.mark.parametrize(("angle", "addendum", "dedendum", "radius"), [(14.5, 1, 1.157, 0.209), (20, 0.8, 1, 0.304)])
def test_a_rack_with_little_clearance_has_a_smaller_corner(angle, addendum, dedendum, radius):
    form = gear(teeth=24, pressure_angle=angle, addendum=addendum, dedendum=dedendum).design.parts[0].toothings[0].form
    points = half_pitch(form, 1e-4)
    assert deviation(form, np.column_stack([points.real, points.imag]), rounding=radius) < 3e-4


# SDP/SI, Elements of Metric Gear Technology: helical gears in the normal system.
@pytest.mark.parametrize(
    ("keys", "figures"),
    [
        ((3, 24, 25, 0.4, None), {"span.teeth": 5, "span.length": 42.0085}),
        ((1, 20, 15, 0.4, 2), {"over_pins": 24.5696}),
        ((3, 12, 30, 0.09809, None), {"pitch_diameter": 41.569, "base_diameter": 38.322}),
    ],
)
def test_published_sizes_of_helical_gears(keys, figures):
    names = "module", "teeth", "helix_angle", "profile_shift", "measuring_pin"
    values = gear(face_width=30, **dict(zip(names, keys, strict=True))).values
    assert {id: values[id] for id in figures} == pytest.approx(figures, abs=5e-4)


@pytest.mark.parametrize("internal", [False, True])
def test_the_measuring_ball_touches_the_solids_flanks(internal):
    keys = {"module": 2, "teeth": 30, "helix_angle": -30, "thinning": 0.1, "internal": internal}
    values = gear(**keys).values
    ball = values["measuring_pin"]
    radius = (values["between_pins"] + ball if internal else values["over_pins"] - ball) / 2
    centre = radius * np.exp(1j * (math.pi / 30 - 5 * math.sin(math.radians(30)) / 30))
    flanks = [face for face in solid(**keys).Faces() if abs(complex(*face.Center().toTuple()[:2]) - centre) < 4]
    vertex = type(flanks[0].Vertices()[0]).makeVertex(centre.real, centre.imag, 5)
    assert min(face.distance(vertex) for face in flanks) == pytest.approx(ball / 2, abs=6e-4)


def test_a_helical_span_needs_face_width():
    keys = {"module": 3, "teeth": 24, "helix_angle": 25}
    assert "span.length" in gear(face_width=20, **keys).values
    assert "span.length" not in gear(face_width=8, **keys).values


def test_auto_shift_keeps_a_sound_tip_after_thinning():
    report = gear(module=2, teeth=8, pressure_angle=28, profile_shift="auto", thinning=0.3, process="fdm")
    assert by_id(report)["tip_thickness.gear"].value == pytest.approx(0.4, abs=0.003)


def test_a_tip_that_the_process_cannot_make_fails():
    keys = {"module": 2, "teeth": 8, "pressure_angle": 28, "thinning": 0.35}
    tips = [by_id(gear(process=process, **keys))["tip_thickness.gear"] for process in ("machined", "fdm")]
    assert 0.02 < tips[0].value < 0.1
    assert [tip.status for tip in tips] == ["warn", "fail"]


@pytest.mark.parametrize(
    ("keys", "area"),
    [
        ({"bore_shape": "square"}, 144),
        ({"bore_shape": "hexagon"}, 144 * math.sqrt(3) / 2),
        ({"bore_flat": 9}, 36 * (2 * math.pi / 3 + math.sqrt(3) / 4)),
        # Less two corners of R0.1.
        ({"keyway": True}, 36 * math.pi + 4 * 7.8 - 2 * math.sqrt(32) - 36 * math.asin(1 / 3) - 0.02 + math.pi / 200),
    ],
)
def test_the_area_of_each_bore(keys, area):
    assert solid(**PLAIN).Volume() - solid(bore=12, **PLAIN, **keys).Volume() == pytest.approx(10 * area, rel=1e-6)


def test_the_keyway_and_the_set_screw_are_in_the_solid_and_on_the_drawing():
    body = solid(**KEYED)
    assert gear(**KEYED).passed
    assert not any(body.isInside(point) for point in [(7.7, 1.9, 1), (7.7, -1.9, 19), (10, 0, 15), (11.5, 0, 16.5)])
    assert all(body.isInside(point) for point in [(7.9, 0, 1), (7, 2.1, 1), (10, 0, 17), (-10, 0, 15)])
    assert all(words in drawn(**KEYED) for words in ("4 JS9 (±0.015)", "13.8 (+0.1/0)", "M4"))


@pytest.mark.parametrize(
    "keys",
    [
        {"bore": 15, "keyway": True, "bore_chamfer": 0.5, "hub": {"diameter": 30, "length": 12, "set_screw": "M6"}},
        {"bore": 5, "bore_flat": 4.5, "process": "fdm", "hub": {"diameter": 18, "length": 8, "set_screw": "M3"}},
        {
            "bore": 8,
            "bore_shape": "hexagon",
            "helix_angle": 20,
            "hub": {"diameter": 20, "length": 8, "set_screw": "M5"},
        },
    ],
)
def test_bores_with_set_screws_make_sound_solids(keys):
    report = gear(**PLAIN, **keys)
    assert report.passed
    assert solid_of(report.design.parts[0].shape).isValid()
    assert mesh_of(report.design.parts[0].shape).watertight


@pytest.mark.parametrize(
    ("changes", "id", "status", "key"),
    [
        ({"hub.diameter": 16.4}, "hub_wall", "fail", "hub.diameter"),
        ({"hub.diameter": 16.4, "process": "machined"}, "least_wall", "fail", "hub"),
        ({"hub.diameter": 18}, "set_screw_thread", "fail", "hub.diameter"),
        ({"hub.diameter": 20}, "set_screw_thread", "warn", "hub.diameter"),
        ({"hub.length": 4.2}, "set_screw_wall", "fail", "hub.length"),
        ({"teeth": 15}, "rim.gear", "fail", "bore"),
        ({"pressure_angle": 30, "dedendum": 1.6}, "dedendum", "warn", "dedendum"),
        ({"helix_angle": 20, "herringbone": True}, "herringbone_apex", "warn", "herringbone"),
    ],
)
def test_faults_name_their_key(changes, id, status, key):
    found = by_id(check(load({"kind": "gear", **KEYED}, changes)))[id]
    assert found.status == status
    assert key in advised(found)


@pytest.mark.parametrize(("bore", "screw", "drill"), [(15, "M6", 5.1), (20, "M6", 5.0)])
def test_a_tap_drill_never_just_touches_the_sides_of_the_keyway(bore, screw, drill):
    report = gear(**PLAIN, bore=bore, keyway=True, hub={"diameter": 38, "length": 12, "set_screw": screw})
    assert report.design.parts[0].shape.cuts[-1].hole.diameter == drill


def test_the_drawing_has_a_datum_runouts_and_hardness():
    (part,) = gear(module=2, teeth=50, face_width=25, grade=7, bore=20, material="16MnCr5").design.parts
    assert [(each.letter, each.feature) for each in part.datums] == [("A", "bore")]
    # ISO 1328-1 gives a runout of 34 um and a helix of 19 um, of which the face takes 0.2 x 95 / 25.
    assert [(each.zone, each.datums) for each in part.geometric_tolerances] == [(0.034, ("A",)), (0.01, ("A",))]
    assert part.treatment.endswith("HRC, case 0.2 to 0.4 deep")


def test_the_gear_table_gives_the_helix_and_the_inch_pitch():
    words = drawn(diametral_pitch=16, teeth=30, helix_angle=-20, face_width=20)
    lead = math.pi * 30 * 1.5875 / math.sin(math.radians(20))
    assert all(
        each in words for each in ("left", f"{lead:.2f}"[:-1], "16 per inch", "Size over balls", "normal section")
    )


def test_a_coupon_sets_the_bores_allowance_and_the_thinning():
    report = gear(**PLAIN, process="fdm", bore=8, coupon={"tight_hole": 3.1, "free_hole": 3.4})
    assert (report.design.parts[0].shape.cuts[0].diameter, report.values["thinning"]) == pytest.approx((8.1, 0.15))


def test_a_resolved_spec_opens_again():
    spec = load({"kind": "gear", **KEYED, "module": None, "diametral_pitch": 12, "mate": {"teeth": 20}, "keyway": True})
    assert load(spec.model_dump(mode="json")) == spec


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"module": 1, "diametral_pitch": 16}, "module=16 DP"),
        ({"diametral_pitch": 0}, "diametral_pitch"),
        ({"module": "0 DP"}, "more than 0"),
        ({"addendum": 1.25}, "at least 1.3"),
        ({"coupon": {"tight_hole": 3.1}}, "for a printed process"),
        ({"process": "fdm", "coupon": {"free_hole": 3.1}}, "smaller tight_hole"),
        ({"herringbone": True}, "needs a helix_angle"),
        ({"helix_angle": 0.01}, "0 for spur teeth"),
        ({"tooth_thickness": 0.6, "thinning": 0.01}, "thinning=0"),
        ({"tooth_thickness": 5}, "for this rack"),
        ({"keyway": True}, "needs a bore"),
        ({"bore": 2, "keyway": True}, "6 to 110"),
        ({"bore": 8, "keyway": {"width": 7}}, "at most 6"),
        ({"bore": 8, "keyway": {"depth": 9}}, "from the bore's wall"),
        ({"bore": 5, "bore_flat": 0.5}, "between 2.5 and 5"),
        ({"bore": 8, "bore_flat": 7, "keyway": True}, "cannot be combined"),
        ({"bore": 2, "bore_shape": "square", "bore_chamfer": 0.1}, "round bore"),
        ({"bore": 2, "hub": {"diameter": 8, "length": 8, "set_screw": "M3"}}, "its own diameter"),
        ({"bore": 2, "hub": {"diameter": 8, "length": 8, "set_screw": "M7"}}, "M8"),
        ({"internal": True, "teeth": 40, "mate": {"teeth": 20}, "pinion": {"teeth": 20}}, "same as mate"),
        ({"internal": True, "teeth": 40, "mate": {"teeth": 40}}, "does not fit"),
        ({"mate": {"teeth": 40, "speed": 100}}, "needs a mate.torque"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(SpecError, match=message):
        load({"kind": "gear", **keys})
