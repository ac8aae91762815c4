"""The most torque that a gearbox carries at its output, and what limits it."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from encodercad.checks.fits import BOND_SHEAR, PRESS_GRIP, fit_checks
from encodercad.checks.gears.strength import rated_pair
from encodercad.checks.shock import check_shock
from encodercad.findings import ROUNDING, Check, Finding, Level, Rule, Value
from encodercad.gearbox.checks.backlash import SPRING_TORQUE
from encodercad.gearbox.checks.shafts import FACE_LOAD, under_load
from encodercad.gearbox.checks.train import MOTOR_HEAT, copper_loss
from encodercad.gearbox.design import GearboxDesign
from encodercad.model.joints import Bond, PressFit
from encodercad.model.process_rules import round_down
from encodercad.remedies import Remedy, changing, lowering, raising

RATED_TORQUE = Rule("rated_torque", "Torque that it carries", "N.m")
ASSUMED_TORQUE = Rule("assumed_torque", "No torque was given")
PRECISION = 0.01
"""The search ends when the limit is known to this share."""
SEARCH_RANGE = 1e-4
"""The lowest torque that is tried, as a share of what the teeth carry. What fails even there is rated at 0."""


class Limit(NamedTuple):
    """What gives way once the load is multiplied by more than `factor`."""

    factor: float
    cause: str
    parts: tuple[str, ...]
    remedies: Sequence[Remedy]


def check_rating(design: GearboxDesign) -> Iterator[Finding]:
    torque = design.train.stages.torque
    calculated = min(_calculated_limits(design), key=lambda each: each.factor)
    limits = _searched_limit(design, calculated.factor) or calculated, _heat_limit(design)
    limit = min(filter(None, limits), key=lambda each: each.factor)
    drag = design.train.stages.load(design.train.stages.all[-1], 1) - torque  # it does not grow with the torque
    digits, exponent = f"{max(0.0, limit.factor * (torque + drag) - drag):.9e}".split("e")
    rated = float(f"{round_down(float(digits), 0.01)}e{exponent}")  # to three figures
    yield Value("rated_torque", rated)
    text = (
        f"These parts carry {rated:g} N.m after friction, backlash aside, and their load is {torque:g} N.m. "
        f"They are limited at {' and '.join(limit.parts)} ({limit.cause.lower()})."
    )
    level: Level = "pass"
    if limit.factor < 1 - ROUNDING:  # the tilt of a shaft and a motor's heat are only estimated
        is_sure = calculated.factor < 1 or any(each.status == "fail" for each in _overloads(design, 1.0))
        level = "fail" if is_sure else "warn"
    is_overloaded_anyway = limit.cause == FACE_LOAD.title and calculated.factor < 1
    remedies = calculated.remedies if is_overloaded_anyway else limit.remedies
    yield RATED_TORQUE.found(level, text, remedies, value=rated, limit=torque, parts=limit.parts)
    if design.train.stages.spec.torque == "auto":
        text = f"It was sized for a light load of {torque:g} N.m at the output, and carries up to {rated:g} N.m."
        yield ASSUMED_TORQUE.found("note", text)


def _calculated_limits(design: GearboxDesign) -> Iterator[Limit]:
    stages = design.train.stages
    drawn = ""
    for each in stages.reducers:
        drawn = each.name if design.instances_of(each.name) else drawn  # a row of them is one part
        remedies = raising(f"{each.key}reducer.torque") + lowering("torque")
        yield Limit(stages.ordered_torque(each) / stages.load(each, 1), "Torque of the reducer", (drawn,), remedies)
    for mesh, pair in design.spur_stages:
        remedies = raising(mesh.key_of("face_width"), pair.module_key) + changing("material") + lowering("torque")
        remedies += lowering("duty.life_hours") if design.spec.material.plastic else []
        driving = pair.pinion_torque(stages.force(pair))
        factor = max(0.0, 1 + (rated_pair(design, mesh).capacity() - mesh.torque) / driving)
        yield Limit(factor, "Strength of the teeth", mesh.gears, remedies)
        if split := design.splits.get(pair):
            factor = split.least_torque / split.driving_torque / (1 + PRECISION)
            remedies = raising(f"{pair.key}spring_torque", pair.module_key) + lowering("torque")
            yield Limit(factor, SPRING_TORQUE.title, mesh.gears, remedies)


def _heat_limit(design: GearboxDesign) -> Limit | None:
    """Where plastic is rated for some of a motor's heat: the load at which the motor makes it that warm."""
    spec = design.spec
    if not ((motor := spec.motor) and spec.has_plastic):
        return None
    allowed = (min(spec.duty.hot) - spec.duty.temperature[1]) * motor.cooling - motor.iron_loss(spec.duty.speed)
    if allowed <= 0:
        return None
    remedies = raising("duty.gear_temperature", "duty.housing_temperature", "motor.length") + lowering("torque")
    return Limit((allowed / copper_loss(design.train.stages, motor)) ** 0.5, MOTOR_HEAT.title, ("motor",), remedies)


def _searched_limit(design: GearboxDesign, high: float) -> Limit | None:
    """The weakest link, if any gives way below the factor `high`."""
    if not high or not (weakest := next(_overloads(design, high), None)):
        return None
    # The given torque is tried first, so that the rating and the verdict cannot disagree.
    low = SEARCH_RANGE * high
    carried = 0.0
    trial = 1.0 if low < 1 < high else low
    while high > (1 + PRECISION) * low:
        if failed := next(_overloads(design, trial), None):
            high = trial
            weakest = failed
        else:
            low = carried = trial
        trial = (low * high) ** 0.5
    return Limit(carried, weakest.title, weakest.parts, weakest.remedies)


def _overloads(design: GearboxDesign, factor: float) -> Iterator[Check]:
    """The checks of shafts, bearings, hubs, stops and skewed teeth that are missed at `factor` times the load."""
    stops = {each.fixed for each in design.stops}
    stages = design.train.stages
    more = {mesh.name: (factor - 1) * pair.pinion_torque(stages.force(pair)) for mesh, pair in design.spur_stages}
    scaled = replace(
        design,
        meshes=tuple(replace(mesh, torque=mesh.torque + more[mesh.name]) for mesh in design.meshes),
        beams=tuple(each.scaled(factor) for each in design.beams),
        cantilevers=tuple(replace(each, load=factor * each.load) for each in design.cantilevers if each.part in stops),
    )
    fits: tuple[PressFit | Bond, ...] = (*design.press_fits, *design.bonds)
    loaded = (replace(each, torque=factor * each.torque) for each in fits if each.torque)
    grips = (check for fit in loaded for check in fit_checks(design, fit) if check.rule in (PRESS_GRIP, BOND_SHEAR))
    for each in itertools.chain(grips, under_load(scaled), check_shock(scaled)):
        if isinstance(each, Check) and (each.status == "fail" or (each.status == "warn" and each.rule is FACE_LOAD)):
            yield each
