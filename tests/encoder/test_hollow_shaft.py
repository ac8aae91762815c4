"""The blind hollow shaft, its clamp ring and its stator coupling."""

import functools
import math

import ezdxf
import gmsh
import numpy as np
import pytest
import shapely
import skfem
from skfem.models.elasticity import linear_elasticity

from encodercad import check, load
from encodercad.analysis.mesher import gmsh_model
from encodercad.encoder.ends.coupling import coupling_of
from encodercad.encoder.ends.hollow import AXIAL_BAND, AXIAL_GAIN
from encodercad.encoder.export.datasheet import datasheet_pages
from encodercad.encoder.export.mounting_drawing import mounting_sizes
from encodercad.export.drawings.dxf import write_flat_pattern
from encodercad.geometry.outlines import circle, flatten
from encodercad.geometry.shapes import Prism
from encodercad.model.part_numbers import module_number
from encodercad.spec.errors import SpecError
from encodercad.spec.fields import overridden_values
from planting import by_id

HOLLOW = {"shaft_module.shaft_end": "blind_hollow", "shaft_module.flange": "stator_coupling"}
SMALL = (
    ("protection_module.outer_diameter", 36),
    ("gear_module.turn_bits", 0),
    ("shaft_module.shaft_diameter", "1/4 in"),
    ("protection_module.connector", "cable_gland"),
)


@functools.cache
def report_of(*keys, preset="encoder58-hollow"):
    return check(load(preset, dict(keys)))


def faults(report):
    return {each.id: each for each in report.checks if each.status != "pass"}


def test_the_preset_has_no_warning_and_another_bore_changes_only_the_shaft_and_its_ring():
    report = report_of(("shaft_module.shaft_diameter", "9/16 in"))
    assert faults(report) == faults(report_of()) == {}
    hole, _ = report.design.instance("shaft").part.holes
    assert (hole.diameter, hole.fit) == (pytest.approx(14.2875), "H7")
    for name in ("body", "coupling", "bearing_front"):
        assert report.design.instance(name).part == report_of().design.instance(name).part


@pytest.mark.parametrize(
    ("bits", "connector", "outlet"), [(12, "M23", "axial"), (12, "cable_gland", "radial"), (0, "M12", "radial")]
)
def test_it_goes_with_each_other_option_and_keeps_its_shaft_module(bits, connector, outlet):
    turns = (("gear_module.turn_bits", bits),) if not bits else ()
    report = report_of(*turns, ("protection_module.connector", connector), ("protection_module.outlet", outlet))
    assert faults(report) == {}
    own, usual = (
        module_number([part for part in each.design.instances if part.module == "shaft_module"])
        for each in (report, report_of(*turns))
    )
    assert own == usual


@pytest.mark.parametrize("outlet", ["axial", "radial"])
def test_a_bought_single_turn_encoder_of_36_mm_can_be_typed(outlet):
    keys = {"shaft_module.shaft_end": "blind hollow", "duty.speed": "6000 r/min", "protection_module.outlet": outlet}
    report = check(load({"kind": "encoder"}, dict(SMALL) | keys))
    assert report.passed
    assert report.values["diameter"] == 36
    assert outlet == "radial" or faults(report) == {}


def test_a_bearing_that_cannot_pass_over_the_hollow_shaft_gives_way_with_a_notice():
    spec = load("encoder58", HOLLOW)
    (notice,) = overridden_values(spec, check(spec).design.spec)
    assert notice.startswith("shaft_module.bearing: 61802")


@pytest.mark.parametrize(
    ("connector", "bore", "has_lead"), [("M12", 10, False), ("M12", 9.525, True), ("M23", 15, True)]
)
def test_a_plug_that_is_too_heavy_is_put_on_a_cable(connector, bore, has_lead):
    keys = ("protection_module.connector", connector), ("shaft_module.shaft_diameter", bore)
    design = report_of(*keys, ("protection_module.outlet", "radial")).design
    assert design.instance("connector").part.name == ("cable_gland" if has_lead else "connector")
    assert [connector in each.designation for each in design.supplies if each.name == "plug"] == [True] * has_lead


def test_the_least_diameter_is_no_larger_than_one_that_passes():
    report = report_of(("shaft_module.shaft_diameter", 15))
    assert faults(report) == {}
    assert report.values["least_diameter"] == report.values["diameter"] == 58


def test_it_works_with_the_coprime_train_and_with_outside_loads():
    sizes = ("shaft_module.shaft_diameter", 15), ("duty.radial_load", 80), ("duty.axial_load", 40)
    report = report_of(*HOLLOW.items(), *sizes, preset="encoder58-flat")
    assert faults(report) == {}
    assert report.values["bearing.reaction.front"] > report_of().values["bearing.reaction.front"] + 80


def test_it_takes_the_shaft_loads_of_the_user_but_not_those_of_a_preset(tmp_path):
    own = tmp_path / "own.yaml"
    own.write_text("extends: encoder58\nduty: {radial_load: 80}\n")
    duties = [
        load(source, keys).duty for source, keys in (("encoder58", HOLLOW), (own, HOLLOW), (own, {"process": "fdm"}))
    ]
    assert [(each.radial_load, each.axial_load) for each in duties] == [(0, 0), (80, 0), (80, 40)]


@pytest.mark.parametrize("key", HOLLOW)
def test_either_key_brings_the_other_and_takes_the_shaft_loads_away(key):
    spec = load({"kind": "encoder"}, {key: HOLLOW[key].replace("_", " ")})
    assert (spec.shaft_module.shaft_end, spec.shaft_module.flange) == tuple(HOLLOW.values())
    assert (spec.duty.radial_load, spec.duty.axial_load) == (0, 0)


@pytest.mark.parametrize(
    ("preset", "keys", "blamed"),
    [
        ("encoder58-hollow", {"shaft_end": "through hollow"}, "shaft_end"),
        ("encoder58-hollow", {"flange": "square"}, "flange"),
        ("encoder58-hollow", {"shaft_end": "keyway"}, "flange"),
        ("encoder58-hollow", {"shaft_diameter": 4}, "shaft_diameter"),
        ("encoder58-hollow", {"shaft_diameter": 19}, "shaft_diameter"),
        ("encoder58-hollow", {"flange_size": 36}, "flange_size"),
        ("encoder58-hollow", {"bore_depth": 25}, "bore_depth"),
        ("encoder58", {"shaft_end": "blind_hollow"}, "flange"),
        ("encoder58", {"shaft_end": "through_hollow"}, "shaft_end"),
    ],
)
def test_what_cannot_be_built_is_refused_and_each_remedy_opens(preset, keys, blamed):
    keys = {f"shaft_module.{key}": value for key, value in keys.items()}
    with pytest.raises(SpecError) as refusal:
        load(preset, keys)
    (problem,) = refusal.value.problems
    assert problem.key == f"shaft_module.{blamed}"
    assert {load(preset, keys | remedy.settings).kind for remedy in problem.remedies} == {"encoder"}


@pytest.mark.parametrize("keys", [{}, {"shaft_module.bearing": "608"}])
def test_the_spec_of_its_report_gives_the_same_parts(keys):
    keys = keys | HOLLOW | {"shaft_module.shaft_diameter": 6, "gear_module.turn_bits": 0, "duty.speed": 3000}
    report = check(load({"kind": "encoder"}, keys))
    assert report.passed
    assert module_number(check(report.to_dict()["spec"]).design.instances) == module_number(report.design.instances)


def test_the_coupling_of_a_large_body_is_one_sound_outline():
    design = report_of(("protection_module.outer_diameter", 200), ("gear_module.turn_bits", 0)).design
    shape = design.instance("coupling").part.shape
    rim, *windows = (flatten(each.outline, 0.01) for each in (*shape.bodies, *shape.cuts[-2:]))
    assert shapely.Polygon(rim, windows).is_valid


def test_the_groove_that_lightens_a_large_body_stays_inside_its_nose():
    report = report_of(("protection_module.outer_diameter", 70), ("gear_module.module", 0.5))
    assert by_id(report)["least_wall"].status == "pass"


def test_a_printed_encoder_cannot_be_hollow():
    with pytest.raises(SpecError) as refusal:
        load({"kind": "encoder", "process": "fdm"}, HOLLOW)
    (problem,) = refusal.value.problems
    assert problem.remedies[0].settings == {"shaft_module.shaft_end": "plain", "shaft_module.flange": "clamping"}


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("duty.runout", 0.4, {"coupling.fatigue": "fail"}),
        (
            "duty.vibration",
            70,
            dict.fromkeys(("coupling.fatigue", "hanging.sleeve.vibration", "bearing.preload"), "warn"),
        ),
        ("duty.shock", 800, dict.fromkeys(("clamp_grip", "hanging.bearings", "hanging.sleeve.shock"), "fail")),
        ("duty.speed", 20000, dict.fromkeys(("coupling.resonance", "hanging.resonance"), "fail")),
        (
            "shaft_module.shaft_diameter",
            6,
            dict.fromkeys(("hanging.machine_shaft.shock", "hanging.machine_shaft.vibration"), "warn"),
        ),
    ],
)
def test_too_hard_a_duty_is_found_and_its_key_is_named(key, value, expected):
    found = faults(report_of((key, value)))
    assert {id: found[id].status for id in expected} == expected
    assert all(key in [remedy.key for remedy in found[id].remedies] for id in expected)


def test_the_spring_outweighs_the_couplings_pull_and_the_shaken_stator():
    report = report_of()
    names = ("shaft", "nut", "clamp_ring", "bearing_front", "coupling", "spacer_1", "spacer_2")
    stator = report.values["mass"] - sum(report.design.instance(name).part.mass for name in names) + 20  # a plug
    pull = (0.25 + 0.15) * coupling_of(report.design.plan).most_stiffness.axial
    assert by_id(report)["bearing.preload"].limit == pytest.approx(pull + (1 + 1.1 * 10) * 0.00981 * stator, rel=0.02)
    calm = by_id(report_of(("duty.vibration", 0)))["bearing.preload"]
    assert calm.value > calm.limit == pytest.approx(0.005 * 4000 + pull + 0.00981 * stator, rel=0.02)


@pytest.mark.parametrize("keys", [(("protection_module.connector", "M23"),), SMALL], ids=["58", "36"])
def test_the_gain_along_the_shaft_covers_the_rated_band(keys):
    """Without play, Fa = Z D^2 K sin(a) (1 / cos(a) - 1)^1.5, with K = 900 MPa for B = 0.04 (Harris)."""
    pair = report_of(*keys).design.bearings
    (count, ball), force = pair.bearing.balls, pair.preload.least
    angle = (2**1.5 * force / (count * ball**2 * 900)) ** 0.25
    stiffness = 4 * force / (0.04 * ball * angle)
    sag = pair.own_loads.shaking / 10 / AXIAL_GAIN / stiffness
    assert 1 / (1 - AXIAL_BAND**2 * 4 * math.pi**2 * sag / 9807) < AXIAL_GAIN


def test_the_grip_is_what_the_fingers_and_the_heat_leave_of_the_screws_force():
    """An 80 degree sector between Ø15 and Ø18 has about 10 mm4. M5 has 8 kN at 8 N.m, and 8 mm of it are free."""
    grip = by_id(report_of())["clamp_grip"]
    closing = 12 * 215_000 * 10 * 0.0175 / (4 + math.sqrt(8.25 * 1.5)) ** 3  # guided, from the ring into the tube
    ring, screws = math.pi * 27 / (206_000 * 9 * 13), 2 * 8 / (210_000 * math.pi / 4 * 5**2)
    hot = (11.5e-6 - 10.5e-6) * 65 * math.pi * 18 / (ring + screws)
    assert grip.inputs["to close, N"] == pytest.approx(closing, rel=0.1)
    assert grip.value == pytest.approx(0.4 * (8000 - closing - hot), rel=0.03)


def test_the_bearings_carry_the_coupling_and_the_weight():
    report = report_of()
    design, stiffness = report.design, coupling_of(report.design.plan).most_stiffness
    front, rear = (sum(design.instance(name).space.box[2::3]) / 2 for name in ("bearing_front", "bearing_rear"))
    pull = stiffness.radial * (0.1 + (0.04 + 0.02 + 0.035) / 2)  # 15 H7/g6 leaves up to 0.035
    from_coupling = pull * (rear - design.instance("coupling").space.box[5]) / (rear - front)
    weight = report.values["mass"] * 0.00981
    assert from_coupling + weight < report.values["bearing.reaction.front"] < from_coupling + 8 * weight


def test_in_a_shock_the_clamp_ring_does_not_relieve_the_bearings():
    report = report_of(("shaft_module.shaft_diameter", 10))
    checks, design = by_id(report), report.design
    front, rear = (sum(design.instance(name).space.box[2::3]) / 2 for name in ("bearing_front", "bearing_rear"))
    mass, arm = (checks["hanging.resonance"].inputs[each] for each in ("mass, g", "its centre from the machine, mm"))
    moment = mass * (design.mounting_face + arm - front) + 47.6 * (front - design.mounting_face - 6.8)
    assert 1 < checks["hanging.bearings"].value / (1.766 * moment / (rear - front)) < 1.1


def test_the_shafts_are_checked_as_cantilevers_that_share_nothing():
    """A loose machine's shaft does not help the sleeve. The 19 mm groove is stronger than the slotted 18 mm mouth."""
    checks = by_id(report_of())
    force = checks["hanging.sleeve.vibration"].inputs["force at resonance, N"]
    arm = checks["hanging.resonance"].inputs["its centre from the machine, mm"]
    assert force == pytest.approx((report_of().values["mass"] + 20) * 0.00981 * 100, rel=0.01)
    at_slots = force * (arm - 1.3 - 13) + 0.981 * (77.5 + 7.5 + 4.2) * 6.5  # the ring, the fingers and the spacers
    slotted = math.pi * (18**4 - 15**4) / (32 * 18) * (1 - 4 * 0.8 / (math.pi * 16.5))
    assert checks["hanging.sleeve.vibration"].value == pytest.approx(at_slots / slotted, rel=0.01)
    pull = coupling_of(report_of().design.plan).most_stiffness.radial * 0.1475 + 3  # and the stator's weight
    at_clamp = force * (arm - 1.3 - 4) + pull * (17.5 - 4) + 150
    assert checks["hanging.machine_shaft.vibration"].value == pytest.approx(at_clamp / (math.pi * 15**3 / 32), rel=0.01)


def test_the_shafts_last_as_din_743_says_with_fretting_and_with_closed_fingers():
    keys = ("protection_module.connector", "M12"), ("shaft_module.shaft_diameter", 10)
    checks = by_id(report_of(*keys, ("protection_module.outlet", "radial")))
    assert checks["hanging.machine_shaft.vibration"].limit == pytest.approx(550 / (2.695 / 0.981) / 1.2, rel=0.002)
    reversing = 400 / (2 / 0.958 + 1 / 0.855 - 1)  # 3Cr13 at 14 mm, sawn
    closed = reversing * (1 - 650 / (1600 - reversing))
    assert checks["hanging.sleeve.vibration"].limit == pytest.approx(closed / 1.2, rel=0.002)


def test_the_coupling_follows_the_body_across_the_clearance_of_its_bearings():
    report = report_of()
    bores = {each.name: each.fit for each in report.design.instance("body").part.callouts if hasattr(each, "fit")}
    widest = {"H6": 0.016, "G6": 0.025, "F6": 0.041}  # ISO 286 at 32 mm; the ring is up to 0.011 under size
    front, rear = ((widest[bores[f"{side} bearing bore"]] + 0.011 + 0.024) / 2 for side in ("front", "rear"))  # hot
    stress, tilt = coupling_of(report.design.plan).stress, (front + rear) / 16
    rattling = stress.radial * (front + 6.3 * tilt) + stress.tilt * tilt
    assert rattling < by_id(report)["coupling.fatigue"].inputs["from vibration, MPa"] < rattling + 25


def test_a_radial_outlet_makes_the_vibration_swing_the_body():
    radial = report_of(("protection_module.connector", "cable_gland"), ("protection_module.outlet", "radial"))
    # The gland's box has its middle 13.2 off the axis, and 5 g of cable hang at 40.
    torque = 0.981 * (14.8 * 13.2 + 5 * 40) / 1000
    stiffness = by_id(radial)["coupling.twist"].inputs["torsional stiffness, N.m/rad"]
    assert radial.values["coupling.swing"] == pytest.approx(math.degrees(torque / stiffness), abs=0.01)
    assert report_of().values["coupling.swing"] < 0.02


def test_the_ring_nut_of_a_thin_bearing_is_wide_enough_for_a_pin_spanner():
    for bore, pin in ((10, 2), (15, 1.5)):
        nut = report_of(("shaft_module.shaft_diameter", bore)).design.instance("ring_nut").part
        assert [hole.diameter for hole in nut.holes] == [pin, pin]


def test_the_twist_is_counted_in_the_accuracy():
    report = report_of(("circuit_module.accuracy", 4))
    checks = by_id(report)
    stiffness = checks["coupling.twist"].inputs["torsional stiffness, N.m/rad"]
    twist = math.degrees(5 * report.values["starting_torque"] / stiffness)
    assert report.values["coupling.twist"] == pytest.approx(twist, rel=0.05)
    assert report.values["accuracy"] == pytest.approx(sum(checks["accuracy"].inputs.values()) + 180 / 2**14)
    assert checks["coupling.twist"].value in checks["accuracy"].inputs.values()


def test_the_data_sheet_gives_the_machines_sizes_and_stays_on_its_pages():
    report = report_of(("protection_module.connector", "cable_gland"), ("protection_module.outlet", "radial"))
    rows = dict(mounting_sizes(report.design, report.values))
    assert "Ø63" in rows["Machine's face"]
    assert "Ø15 g6, 24.8 to 31.3" in rows["Machine's shaft"]
    thin = report_of(("shaft_module.shaft_diameter", 8))
    assert "too weak" in dict(mounting_sizes(thin.design, thin.values))["Its steel"]
    assert [each.designation[:14] for each in report.design.supplies if each.name == "screw_foot"] == ["ISO 4762 M3x25"]
    for page in datasheet_pages(report):
        *content, foot = ((y + figure.box[1], y + figure.box[3]) for figure, (_, y) in page.figures)
        assert min(bottom for bottom, _ in content) > foot[1]


def test_the_flat_pattern_is_the_part_at_full_size(tmp_path):
    write_flat_pattern(report_of().design.instance("coupling").part, tmp_path / "coupling.dxf")
    space = ezdxf.readfile(tmp_path / "coupling.dxf").modelspace()
    holes = sorted((round(2 * each.dxf.center.magnitude, 6), 2 * each.dxf.radius) for each in space.query("CIRCLE"))
    assert holes == [(0, 33), *[(40, 3.4)] * 3, *[(63, 4.4)] * 2]
    outlines = space.query("LWPOLYLINE")
    assert [each.closed for each in outlines] == [True] * 3
    assert max(point.y for point in ezdxf.path.make_path(outlines[0]).flattening(0.001)) == pytest.approx(
        35.3, abs=0.01
    )


@pytest.mark.parametrize("keys", [(), SMALL], ids=["58", "36"])
def test_finite_elements_lie_within_the_bounds_of_the_beam_model(keys):
    design = report_of(*keys).design
    coupling, part = coupling_of(design.plan), design.instance("coupling").part
    opening, *screws = part.holes
    outlines = [each.outline for each in (*part.shape.bodies, *part.shape.cuts) if isinstance(each, Prism)]
    basis = skfem.Basis(meshed([*outlines, circle(opening.diameter / 2)]), skfem.ElementVector(skfem.ElementTriP2()))
    lame, shear = part.material.elastic_modulus * 0.3 / 0.91, part.material.elastic_modulus / 2.6  # plane stress
    matrix = linear_elasticity(lame, shear).assemble(basis) * coupling.frame.thickness
    (x, y), is_x = basis.doflocs, np.arange(basis.N) % 2 == 0

    def under(name, x, y, radius):
        return np.any(
            [np.hypot(x - each.centre[0], y - each.centre[1]) < radius for each in screws if each.name == name], 0
        )

    hub, feet = (under(name, x, y, 2.2 if name == "body" else 3) for name in ("body", "mounting"))
    free = ~np.any([under(name, *np.array(basis.global_coordinates()), 3.3) for name in ("body", "mounting")], 0)
    for way, movement in (("radial", 1.0 * is_x), ("radial", 1.0 * ~is_x), ("twist", np.where(is_x, -y, x))):
        moved = skfem.solve(*skfem.condense(matrix, x=movement * hub, D=np.flatnonzero(hub | feet)))
        assert getattr(coupling.least_stiffness, way) < moved @ matrix @ moved < getattr(coupling.most_stiffness, way)
        (xx, xy), (yx, yy) = basis.interpolate(moved).grad
        along, across = (lame * (xx + yy) + 2 * shear * each for each in (xx, yy))
        von_mises = np.sqrt(along**2 + across**2 - along * across + 3 * (shear * (xy + yx)) ** 2)
        assert 0.6 < von_mises[free].max() / getattr(coupling.stress, way) < 0.95
    assert 0.7 < von_mises[free].max() / (moved @ matrix @ moved) / coupling.stress_per_torque < 1


def meshed(outlines):
    with gmsh_model():
        model, loops = gmsh.model.geo, []
        for outline in outlines:
            points = [model.addPoint(x, y, 0, 1.0) for x, y in flatten(outline, 0.004)]
            loops.append(model.addCurveLoop(list(map(model.addLine, points, [*points[1:], points[0]]))))
        model.addPlaneSurface(loops)
        model.synchronize()
        gmsh.model.mesh.generate(2)
        tags, places, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(2)[1]
    nodes = places.reshape(-1, 3)[tags.argsort(), :2]
    return skfem.MeshTri(nodes.T.copy(), corners.reshape(-1, 3).T.astype(int, order="C") - 1)
