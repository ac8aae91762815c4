"""The encoder's bearings carry their real reactions for their life, at their speed, against sound abutments."""

import math
from collections.abc import Iterator
from dataclasses import replace

from encodercad import catalog
from encodercad.checks.groups import Place
from encodercad.checks.remedies import NOTABLE_SHARE, milder_temperatures
from encodercad.checks.shafts import LIFE_FORMULA, bearing_inputs
from encodercad.checks.temperature import grease_life, seal_life
from encodercad.encoder.bearings import LEAST_PRELOAD, REAR, SHIELDED, plan_pair, usable_bearings
from encodercad.encoder.checks.figures import self_heating
from encodercad.encoder.ends.hollow import AXIAL_BAND
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.bearings import (
    BEARINGS,
    LOAD_BY_BALL_LOAD,
    rear_fits,
    rear_play,
    seal_rubber,
    squeezed_life,
)
from encodercad.findings import Finding, Rule, Value
from encodercad.geometry.bands import limits
from encodercad.mechanics import bearings as formulas
from encodercad.model.bearings import LoadedBearings
from encodercad.model.design import Instance
from encodercad.remedies import Remedy, changing, lowering, setting

GREASE_LIFE = Rule("bearing.grease_life", "Life of the grease", "h")
DYNAMIC_RATING = Rule("bearing.dynamic_rating", "Dynamic rating of the bearings", "N")
STATIC_RATING = Rule("bearing.static_rating", "Static rating of the bearings", "N")
LIFE = Rule("bearing.life", "Life of the bearings", "revolutions")
SHOCK_LIFE = Rule("bearing.shock_life", "Bearing life under shocks", "revolutions")
PRELOAD = Rule("bearing.preload", "Preload of the bearings", "N")
SPEED = Rule("bearing.speed", "Speed of the bearings", "r/min")
SHIELDS = Rule("bearing.shields", "Shields on the bearings")
SHAFT_ABUTMENT = Rule("bearing.shaft_abutment", "Shoulders for the inner rings", "mm")
HOUSING_ABUTMENT = Rule("bearing.housing_abutment", "Shoulder for the outer ring", "mm")
REMAINING_PLAY = Rule("bearing.remaining_play", "Play left in the rear bearing", "mm")
SQUEEZE = Rule("bearing.squeeze", "Squeeze on the rear bearing", "N")
SQUEEZED_LIFE = Rule("bearing.squeezed_life", "Bearing life at the tightest fits", "revolutions")

BEARING_KEY = "shaft_module.bearing"
BEARING_WARMING = 0.5
"""How much warmer the bearings are than the case, as a share of the case's own warming. Our own estimate."""


def check_bearings(design: EncoderDesign) -> Iterator[Finding]:
    bearing, loaded = design.plan.bearing, design.bearings.under(design.spec.duty)
    for check in (_ratings, _life, _ageing):
        yield from check(design, loaded)
    subject = f"The speed of the {bearing.name} bearings"
    yield SPEED.at_most(design.speed, bearing.speed_limit(), subject, _other_bearing(design, "speed"), parts=BEARINGS)
    if not bearing.shields_fit:
        text = f"The {bearing.name} is not sold with shields at this width, and would lose its grease."
        yield SHIELDS.found("warn", text, _other_bearing(design), parts=BEARINGS)
    yield from _abutments(design)
    if not design.plan.rules.process.printed:
        yield from _preload(design)
        yield from _rear_fit(design, loaded)


def _other_bearing(design: EncoderDesign, *duty_keys: str) -> Iterator[Remedy]:
    """The smallest bearing whose pair meets the duty. Then lower `duty_keys`."""
    spec, plan = design.spec, design.plan
    pairs = (plan_pair(spec, each, plan.construction, plan.rules) for each in usable_bearings(plan.construction))
    if lasting := next((each for each in pairs if each.reserve(spec.duty) >= 1), None):
        yield from setting({BEARING_KEY: lasting.bearing.name})
    yield from lowering(*map(design.duty_key, duty_keys))


def _less_load(design: EncoderDesign, *duty_keys: str) -> Iterator[Remedy]:
    """Another bearing, a shorter shaft, and less of each load that costs the pair a notable share of its life."""
    pair, duty = design.bearings, design.spec.duty
    longer = (1 + NOTABLE_SHARE) * pair.under(duty).life
    loads = [key for key in ("radial_load", "axial_load") if pair.under(duty.model_copy(update={key: 0})).life > longer]
    yield from _other_bearing(design)
    if "radial_load" in loads and design.plan.construction.end.overhang:
        yield from lowering("shaft_module.shaft_length")
    yield from lowering(*map(design.duty_key, (*loads, *duty_keys)))


def _ratings(design: EncoderDesign, loaded: LoadedBearings) -> Iterator[Finding]:
    pair, duty = design.bearings, design.spec.duty
    load, rating = pair.sizing(duty)
    yield Value("bearing.equivalent_load", load)
    yield Value("bearing.required_dynamic_rating", rating)
    yield DYNAMIC_RATING.at_least(
        pair.bearing.dynamic_rating,
        rating,
        f"The dynamic rating of the {pair.bearing.name} bearings",
        _other_bearing(design, "axial_load" if load > duty.radial_load else "radial_load", "life"),
        parts=BEARINGS,
        formula="Liu: C >= P (life / 1e6)^(1/3) fm fd / fT, with P = X Fr + Y Fa",
        inputs={
            "radial load Fr, N": duty.radial_load,
            "axial load Fa, N": duty.axial_load,
            "equivalent load P, N": load,
            "life, revolutions": duty.life,
            "fm": formulas.SMALL_MOMENT,
            "fd": duty.shock_factor,
            "fT": formulas.temperature_factor(duty.temperature[1]),
        },
    )
    needed = formulas.STATIC_SAFETY * loaded.static_load
    yield Value("bearing.required_static_rating", needed)
    yield STATIC_RATING.at_least(
        pair.bearing.static_rating,
        needed,
        f"The static rating of the {pair.bearing.name} bearings",
        _less_load(design),
        parts=BEARINGS,
        formula="ISO 76: C0 >= 2 max(0.6 Fr + 0.5 Fa, Fr), for each bearing",
        inputs=bearing_inputs(loaded, BEARINGS),
    )


def _life(design: EncoderDesign, loaded: LoadedBearings) -> Iterator[Finding]:
    pair, duty = design.bearings, design.spec.duty
    for side, load, life in zip(("front", "rear"), loaded.loads, loaded.lives, strict=True):
        yield Value(f"bearing.reaction.{side}", load.radial)
        if math.isfinite(life):
            yield Value(f"bearing.life.{side}", life)
    if math.isinf(loaded.life):
        return
    yield Value("bearing.life", loaded.life)
    yield LIFE.at_least(
        loaded.life,
        duty.life,
        f"The life of the pair of {pair.bearing.name} bearings",
        _less_load(design, "life"),
        parts=BEARINGS,
        formula=LIFE_FORMULA,
        inputs=bearing_inputs(loaded, BEARINGS) | {"span, mm": pair.span, "overhang, mm": pair.overhang},
    )
    if loaded.life >= duty.life:
        shortening = duty.shock_factor**3
        yield SHOCK_LIFE.at_least(
            loaded.life / shortening,
            duty.life,
            f"With the loads times the shock factor of {duty.shock_factor:g}, the life of the bearings",
            _less_load(design, "life"),
            otherwise="warn",
            parts=BEARINGS,
            formula="the life under steady loads / fd^3",
            inputs={"life under steady loads, revolutions": loaded.life, "fd": duty.shock_factor},
        )


def _ageing(design: EncoderDesign, loaded: LoadedBearings) -> Iterator[Finding]:
    """The lives of grease and seal, as if the whole life were run at full speed and at the highest temperature."""
    pair, duty = design.bearings, design.spec.duty
    hours = duty.life / design.speed / 60
    warming = BEARING_WARMING * self_heating(design)
    warm = replace(loaded, temperature=design.temperatures[1] + warming)
    checks = [grease_life(design, GREASE_LIFE, BEARINGS, warm, design.speed, hours, "duty.life")]
    if pair.sealing != SHIELDED:
        place = Place(of="shaft_seal", parts=("shaft_seal" if pair.sealing.lip else "bearing_front",))
        warming = catalog.LIP_HEATING if pair.sealing.running_drag else warming
        checks.append(seal_life(design, place, seal_rubber(design.plan), warming, hours, "duty.life"))
    for check in checks:
        yield from (check, Value(check.id, check.value or 0.0))


def _preload(design: EncoderDesign) -> Iterator[Finding]:
    pair = design.bearings
    band = f", for a vibration along the shaft of up to {AXIAL_BAND:g} Hz," if pair.own_loads.shaking else ""
    if pair.preload:
        yield Value("bearing.preload_min", pair.preload.least)
        yield Value("bearing.preload_max", pair.preload.most)
    yield PRELOAD.at_least(
        pair.preload.least if pair.preload else 0.0,
        pair.own_loads.least_preload(pair.bearing),
        f"The least force of the wave spring{band}",
        changing(BEARING_KEY) + (lowering("duty.vibration") if pair.own_loads.shaking else []),
        otherwise="warn",
        because="Without a load the balls can skid.",
        parts=BEARINGS,
        formula=f"{LEAST_PRELOAD:g} C; on a hollow shaft at least the shaking force, and the axial load on top",
        inputs={"coupling's pull and weight, N": pair.own_loads.axial, "shaking, N": pair.own_loads.shaking},
    )


def _rear_fit(design: EncoderDesign, loaded: LoadedBearings) -> Iterator[Finding]:
    """The fits of the rear bearing leave it some play, and do not squeeze its balls."""
    bearing = design.bearings.bearing
    ball_count, ball_diameter = bearing.balls
    usual, least, shrinkage = rear_play(design.plan, *rear_fits(design.plan))
    remedies = changing("shaft_module.material") + milder_temperatures(design)
    inputs = {"shrinkage of the body, mm": shrinkage}
    yield REMAINING_PLAY.at_least(
        usual,
        0.0,
        "The radial play of bearing_rear at the middle of its tolerances, when the body is tightest,",
        remedies,
        otherwise="warn",
        because="The balls of most units then run squeezed.",
        parts=("bearing_rear", "body"),
        inputs=inputs,
    )
    duty = design.spec.duty
    if least < 0 and loaded.life >= duty.life * duty.shock_factor**3:
        yield SQUEEZED_LIFE.at_least(
            squeezed_life(design.bearings, duty, least),
            duty.life,
            "The life of the pair under shocks, with bearing_rear in its tightest fits and always cold,",
            remedies + changing(BEARING_KEY),
            otherwise="warn",
            parts=("bearing_rear", "body"),
            formula=f"as the life, with {LOAD_BY_BALL_LOAD:g} Z Q added to the rear bearing's equivalent load",
            inputs=inputs | {"least play, mm": least},
        )
    squeezed = formulas.ball_load_without_play(-least, ball_diameter)
    yield SQUEEZE.at_most(
        loaded.radial_loads[REAR] + squeezed * ball_count / formulas.MOST_LOADED_BALL,
        bearing.static_rating / formulas.STATIC_SAFETY,
        "The static load on bearing_rear at its tightest fits, with the squeeze on its balls as a radial load,",
        remedies,
        parts=("bearing_rear", "body"),
        formula=f"Fr + Z Q / 5 <= C0 / {formulas.STATIC_SAFETY:g}, with Q from the lost play (Palmgren)",
        inputs=inputs | {"least play, mm": least, "squeeze Q on each ball, N": squeezed},
    )


def _abutments(design: EncoderDesign) -> Iterator[Finding]:
    """The shoulders, as measured on the parts that touch the rear bearing."""
    bearing, front = design.plan.bearing, design.instance("bearing_rear").placement.z
    turning = [each for each in design.instances if each.rotor is design.instance("shaft").rotor]
    ends = (front, "top"), (front + bearing.width, "bottom")
    faces = ((_face(each, z, end)[1], each.name) for each in turning for z, end in ends)
    inner, part = min(face for face in faces if face[0] > bearing.bore)
    remedies = changing(BEARING_KEY)
    yield SHAFT_ABUTMENT.at_least(inner, bearing.shaft_abutment, f"The face of {part}", remedies, parts=(part,))
    housing = "housing_lower" if design.plan.rules.process.printed else "body"
    outer, _ = _face(design.instance(housing), front, "top")
    subject = f"The bore through the shoulder of {housing}"
    yield HOUSING_ABUTMENT.at_most(outer, bearing.housing_abutment, subject, remedies, parts=(housing,))


def _face(instance: Instance, z: float, end: str) -> tuple[float, float]:
    """The inner and outer diameter, chamfers aside, of the bands whose `end` lies at height `z`; empty without any."""
    touching = tuple(row for row in instance.turned_section if abs(getattr(row, end) - z) < 1e-5)
    inner, outer = limits(touching)[2:] if touching else (math.inf, 0.0)
    return 2 * inner, 2 * outer
