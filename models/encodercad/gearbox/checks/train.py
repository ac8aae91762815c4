"""A gearbox's ratio, travel, inertia and angle error, its wear, and whether it keeps its oil in."""

import cmath
import math
from collections.abc import Iterator

from encodercad.checks.gears.meshes import centre_distance
from encodercad.checks.groups import worst_of
from encodercad.findings import Check, Finding, Rule, Value, figure
from encodercad.gearbox.design import GearboxDesign
from encodercad.gearbox.layout.loads import on_bearings
from encodercad.gearbox.shafts.drives import REDUCER_ENVELOPE
from encodercad.gearbox.stage_spec import Motor
from encodercad.gearbox.stages import SERVICE_FACTOR, Pair, Stages, ideal_ratios
from encodercad.gearbox.teeth.budgets import measured_band
from encodercad.geometry.swept import polar_moment
from encodercad.mechanics.gears import backlash as formulas
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.plastic_life import worn_volume
from encodercad.model.joints import Mesh
from encodercad.remedies import Remedy, changing, lowering, raising, setting

RATIO_ERROR = Rule("ratio.error", "Error of the ratio")
SECTOR_TRAVEL = Rule("sector_travel", "Travel of a sector", "deg")
SECTOR_STOPS = Rule("sector_stops", "Stops of a sector", "deg")
TOOTH_WEAR = Rule("tooth_wear", "Wear of the teeth", "mm")
OIL_TIGHT = Rule("oil_tight", "Oil stays in")
MOTOR_HEAT = Rule("motor_heat", "Heat of the motor", "C")
FLANK_LENGTH, MOST_WEAR = 2.0, 0.1
"""In modules: the working length of a flank, and the least that VDI 2736 lets it wear."""
STOP_ERROR = 0.05
"""In degrees: what the rounding of a stop's position may add to the travel."""


def check_train(design: GearboxDesign) -> Iterator[Finding]:
    spec = design.spec
    stages = design.train.stages
    total = abs(1 / stages.all[-1].turns[1])
    yield Value("ratio.total", round(total, 9))
    yield Value("torque.output", stages.torque)
    yield Value("torque.input", stages.load(stages.all[0], 0))
    if spec.ratio is not None:
        yield Value("ratio.error", error := round(total / spec.ratio - 1, 12) + 0.0)
        yield from (Value(f"ratio.ideal.mesh_{number}", each) for number, each in enumerate(ideal_ratios(spec), 1))
        subject = f"The share by which the nearest ratio of whole teeth, {total:.6g}, is off"
        remedies = raising("min_teeth", "stage_count", "ratio_tolerance")
        yield RATIO_ERROR.at_most(abs(error), spec.ratio_tolerance, subject, remedies)
    # In kg.mm2 at the input, without reducers, bearings, and the keys and springs that ride on the gears.
    turning = ((each.part, each.rotor.ratio) for each in design.instances if each.rotor and not each.carried)
    yield Value("inertia.reflected", sum(polar_moment(p.shape) * p.material.density * 1e-6 * n**2 for p, n in turning))
    travels = []
    errors = 0.0
    for mesh, pair in design.spur_stages:
        yield from (Value(f"{id}.{mesh.name}", number) for id, number in _figures(design, pair).items())
        # From peak to peak: both gears' runout and base pitch errors.
        arc = sum(each.accuracy.runout + each.accuracy.base_pitch for each in mesh.toothings) / math.cos(pair.angle)
        errors += stages.weight(pair) * arc
        if (teeth := mesh.toothings[1].teeth).is_sector:
            travel = formulas.sector_travel(mesh.forms, centre_distance(design, mesh), teeth.half_angle)
            travels.append(travel / stages.ratio_after(pair))
            subject = f"The travel of the sector {mesh.gears[1]}"
            wider = raising(mesh.key_of("sector"))
            pitch = 360 / teeth.form.teeth
            yield SECTOR_TRAVEL.at_least(travel, pitch, subject, wider, of=mesh.name, parts=mesh.gears[1:])
            yield _stops(design, mesh, pair, travel)
    yield Value("transmission_error.output", errors)
    if travels:
        yield Value("travel.output", min(travels))
    if spec.duty.in_oil:
        yield _oil(design)
    yield from _wear(design)
    if spec.motor and spec.has_plastic:
        yield _motor_heat(design, spec.motor)
    if keys := [each.key for each in stages.reducers if not each.reducer.envelope]:
        text = "The reducer is drawn as a placeholder, so the plate may not suit the real one."
        yield REDUCER_ENVELOPE.found("warn", text, changing(*(f"{key}reducer.envelope" for key in keys)))
    elif stages.reducers:
        yield REDUCER_ENVELOPE.found("pass", "The reducer is drawn at its stated size")


def _figures(design: GearboxDesign, pair: Pair) -> dict[str, float]:
    driver, driven = pair.forms
    gain = formulas.as_arc(2 * pair.stage.plating, driver)
    figures = {"ratio": driven.teeth / driver.teeth, "driver_teeth": driver.teeth, "driven_teeth": driven.teeth}
    figures |= {"module": pair.module, "face_width": pair.face}
    figures["pitch_line_speed"] = pair.conditions.pitch_line_speed
    own = {
        "eccentricity": design.train.settings[pair].eccentricity,
        "taper": pair.taper,
        "shim_travel": design.train.shafts[pair][1].travel,
        "plating_gain": gain,
    }
    figures |= {id: size for id, size in own.items() if size}
    if (first := measured_band(pair, 0)) and (second := measured_band(pair, 1)):  # Xiao's method
        swing = math.tan(pair.angle) * (pair.runout + 2 * pair.centre_tolerance)
        least, most = first[0] + second[0] - swing, first[1] + second[1] + swing
        figures |= {"measured_play_min": least, "measured_play_max": most, "plated_play_min": least - gain}
        shift = meshing.sense(driver, driven) * (least - gain) / (2 * math.tan(pair.angle))
        figures["corrected_centre_distance"] = pair.distance - shift
    return figures


def _stops(design: GearboxDesign, mesh: Mesh, pair: Pair, travel: float) -> Check:
    """From where the stops stand: how far each lets the sector turn from the middle of its travel."""
    key = mesh.key_of("sector")
    stops = tuple(each.name for each in design.instances if each.name.startswith(f"stop_{mesh.number}_"))
    if not stops:
        text = f"The sector {mesh.gears[1]} has no room for stops. It runs out of mesh after {travel:.4g} degrees."
        return SECTOR_STOPS.found("warn", text, lowering(key) + pair.larger_gears, of=mesh.name, parts=(mesh.gears[1],))
    centre, pinion = (complex(*design.instance(name).placement.centre) for name in mesh.gears[::-1])
    edges = []
    for stop in map(design.instance, stops):
        seen = complex(*stop.placement.centre) - centre
        radius = stop.space.box.right - stop.placement.x
        edges.append(abs(cmath.phase(seen / (pinion - centre))) - math.asin(min(1.0, radius / abs(seen))))
    turn = math.degrees(max(edges)) - mesh.toothings[1].teeth.half_angle
    subject = f"The turn that its stops allow the sector {mesh.gears[1]} from the middle of its travel"
    return SECTOR_STOPS.at_most(turn, travel / 2 + STOP_ERROR, subject, changing(key), of=mesh.name, parts=stops)


def _wear(design: GearboxDesign) -> Iterator[Check]:
    """All gears are of one material, and the ratings of ISO 6336 cover fatigue alone."""
    material = design.spec.material
    is_dry = design.spec.duty.lubrication == "dry"
    cure = {"duty.lubrication": "grease"} if is_dry else {}
    if material.plastic:
        yield worst_of([_plastic_wear(design, *each, setting(cure) if cure else []) for each in design.spur_stages])
    elif is_dry or material.family != "steel":
        turns = 60 * design.spec.duty.life_hours * max(shaft.speed for shaft in design.shafts)
        text = (
            f"Teeth of {material.name} run {'dry ' if is_dry else ''}on each other for {figure(turns, 2)} turns. "
            "They carry their load only once they have worn in, and only a test can tell how much backlash wear adds."
        )
        steel = {} if material.family == "steel" else {"material": "3Cr13"}
        yield TOOTH_WEAR.found("warn", text, setting(cure | steel))


def _plastic_wear(design: GearboxDesign, mesh: Mesh, pair: Pair, remedies: list[Remedy]) -> Check:
    """The smaller gear wears deeper, since it has less flank to wear."""
    duty = design.spec.duty
    side = 1 - pair.larger
    teeth = pair.forms[side].teeth, pair.forms[1 - side].teeth
    volume = worn_volume(mesh.torque, design.train.stages.cycles(pair, side), teeth, duty.lubrication == "dry")
    return TOOTH_WEAR.at_most(
        volume / (teeth[0] * pair.face * FLANK_LENGTH * pair.module),
        MOST_WEAR * pair.module,
        f"The estimated wear of the flanks of {mesh.gears[side]} in {duty.life_hours:g} h",
        remedies
        + raising(pair.key_of("face_width"), pair.module_key)
        + lowering("duty.life_hours", "torque", "duty.speed"),
        otherwise="warn",
        because="It thins the teeth and adds to the backlash.",
        parts=(mesh.gears[side],),
        formula=f"Archard: wear coefficient x force x sliding / flank area <= {MOST_WEAR:g} module",
    )


def copper_loss(stages: Stages, motor: Motor) -> float:
    """In W, at the current that the guide gives."""
    return (SERVICE_FACTOR * stages.load(stages.all[0], 0) / motor.constant) ** 2


def _motor_heat(design: GearboxDesign, motor: Motor) -> Check:
    """Plastic takes no heat from the motor, and so is as warm as that where they touch."""
    loss = copper_loss(design.train.stages, motor) + motor.iron_loss(design.spec.duty.speed)
    warmest = design.spec.duty.temperature[1] + math.ceil(loss / motor.cooling)
    return MOTOR_HEAT.at_most(
        warmest,
        min(design.spec.duty.hot),
        "The estimated temperature of the motor, and of the pinion and the plate that touch it,",
        setting(dict.fromkeys(("duty.gear_temperature", "duty.housing_temperature"), min(warmest, 150)))
        + raising("motor.length")
        + lowering("torque"),
        otherwise="warn",
        because="The plastic is rated only for the lower temperature.",
        formula=f"the highest at rest + iron and copper loss at {SERVICE_FACTOR:g} x load / what still air takes",
        inputs={"loss, W": loss},
    )


def _oil(design: GearboxDesign) -> Check:
    """Only a lip seal keeps oil in. A narrow gap lets even spray creep out along the shaft."""
    unsealed = [each for _, each in on_bearings(design.beams) if each.overhung_from or (each.is_end and not each.seal)]
    grease = setting({"duty.lubrication": "grease"})
    if not design.spec.is_covered:
        return OIL_TIGHT.found("warn", "No cover keeps the oil in.", setting({"housing.cover": "auto"}) + grease)
    leaks = ["Oil can enter a motor that has no shaft seal."] if design.spec.motor else []
    if unsealed:
        leaks.append(f"No lip seal fits {' or '.join(shaft.name for shaft in unsealed)}, so oil creeps out there.")
    text = " ".join(leaks) or "The cover and the seals keep the oil in"
    return OIL_TIGHT.found("warn" if leaks else "pass", text, raising(*(each.size_key for each in unsealed)) + grease)
