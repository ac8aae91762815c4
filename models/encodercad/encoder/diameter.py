"""The outer diameter: what fits in it, the least that will do, and the failure of one that is too small. In mm."""

import functools
import math
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import Literal

from encodercad import catalog
from encodercad.catalog import Screw
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.layout import LARGEST_ON_THREE_POSTS, Contents
from encodercad.encoder.model import new_teeth, small_shaft
from encodercad.encoder.parts.construction import Construction
from encodercad.encoder.plan import EncoderPlan, ShellRing, flange_thread, head_sink, process_rules
from encodercad.encoder.spec import BITS_PER_SUBMODULE, LARGEST_DIAMETER, EncoderSpec
from encodercad.findings import Check, ObstacleError, Rule
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.model.screws import ScrewJoint
from encodercad.remedies import Remedy, lowering, setting
from encodercad.spec.series import MODULES

OUTER_DIAMETER = Rule("outer_diameter", "Room inside the shell", "mm")
FLANGE_ROOM = Rule("flange_room", "Room for the mounting screws", "mm")
DIAMETER_STEP = 0.5
SMALL_DIAMETER = 45.0
"""Below it a single-turn encoder takes smaller screws, which leave room for its bearings."""
CORDS = (1.78, 2.62)
RING_STRETCH = (1.012, 1.048)
"""Just inside what the O-ring's check allows."""
THICKER_WALLS = 16
"""O-rings come in coarse steps, so an `auto` wall grows by up to this many tenths of a mm to suit one."""
GROOVE_ALLOWANCE = 0.05
"""The fits of groove and bore both deepen the gland, so the groove's root is drawn this much larger."""
QUIET_SPACING = 15.0
"""Magnets this far apart hardly disturb each other."""
LEAST_SPREAD = 0.3
"""The least that is worth moving the magnets by."""
COMPACT_DIAMETERS = (36, 50)
"""Between these, the train and the magnets must shrink together."""
_SIZED_BY_THE_TRAIN = (
    "gear_module.module",
    "gear_module.submodule",
    "gear_module.centre_teeth",
    "gear_module.torque",
    "circuit_module.shaft_sensor.magnet",
)


def contents_of(spec: EncoderSpec, construction: Construction, pair: BearingPair, spacing: float = 0.0) -> Contents:
    """With the train wound as tightly as it goes, but for a cascade's magnets at least `spacing` apart."""
    gear_rules, rules = process_rules(spec)
    train, levels, screw = construction.lay_out(spec, pair, spacing)
    return Contents(spec, construction, rules, gear_rules, pair, train, levels, screw, is_slender=False)


def plan_in_shell(contents: Contents) -> EncoderPlan:
    """A diameter that is too small gives way, and `too_small` fails it. It can raise `ObstacleError`."""
    wanted = contents.spec.protection_module.outer_diameter
    plan = None if wanted == "auto" else _fit(wanted, contents)
    if plan is None:
        plan = least_plan(contents)
        needed, most = plan.outer_diameter, LARGEST_DIAMETER
        if needed > most:
            text = f"The train needs a diameter of {needed:g} mm, and no encoder may be larger than {most} mm."
            remedies = lowering("gear_module.module") + setting(new_teeth(plan.spec))
            raise ObstacleError(OUTER_DIAMETER.found("fail", text, remedies, value=most, limit=needed))
        if wanted != "auto":
            plan = _fit(wanted, replace(contents, is_slender=True)) or least_plan(contents, wanted)
    if plan.outer_diameter > (plan.flange.largest_diameter or math.inf):
        raise ObstacleError(_flange_too_small(plan))
    return _spread(plan) if plan.train.wheels and not plan.train.is_coprime else plan


def least_plan(contents: Contents, above: float = 0.0) -> EncoderPlan:
    """The smallest that holds everything. Once the rim is outside the wheels there is always room."""
    diameter = round_up(max(above, 2 * contents.train.swept_radius), DIAMETER_STEP)
    while (plan := _fit(diameter, contents)) is None:
        diameter += DIAMETER_STEP
    return plan


def _fit(diameter: float, contents: Contents) -> EncoderPlan | None:
    """None if the train, its screws, the flange or the bearings do not fit in `diameter`."""
    spec = contents.spec
    train = contents.train
    rules = contents.rules
    pair = contents.pair
    shaft, protection = spec.shaft_module, spec.protection_module
    if diameter < SMALL_DIAMETER and not (train.wheels or rules.process.printed):
        contents = replace(contents, screw=catalog.screw("M1.6"))
    size = shaft.flange_size
    if size == "auto":  # the small flange gives way to the large one when the shaft does not fit in it
        small, mouth = catalog.flange(shaft.flange, 36), rules.hole(pair.mouth_diameter) + 2 * rules.wall(0.5)
        is_inside_holes = mouth <= small.bolt_circle - flange_thread(small)
        has_room = is_inside_holes and mouth + 2 * rules.wall(0) <= small.pilot_diameter
        size = 36 if has_room and diameter < catalog.flange(shaft.flange, 58).least_diameter else 58
    flange = catalog.flange(shaft.flange, size)
    if diameter < flange.least_diameter:
        return None
    round_bearing = rules.hole(pair.bearing.outer_diameter) / 2 + rules.process.least_wall
    rear_diameter = contents.construction.mounting(pair.bearing).rear_diameter
    for wall, ring in _shell_walls(diameter, contents.screw, protection.wall, protection.sealed, rules):
        bore = diameter - 2 * wall
        joint = ScrewJoint(contents.screw, wall - head_sink(contents.screw, diameter), shaft.material, countersunk=True)
        if bore < 2 * (train.swept_radius + train.clearance) - 1e-9 or bore / 2 - joint.depth < round_bearing:
            continue
        housing = round(bore - 2 * max(0.2, rules.process.running_clearance - 0.1), 6)
        if not train.wheels and not spec.circuit_module.breakout:  # one chip needs no larger board
            housing = min(housing, max(LARGEST_ON_THREE_POSTS, 2 * rear_diameter))
        if sites := contents.construction.sites(housing, contents):
            plan = EncoderPlan(
                **vars(contents),
                outer_diameter=diameter,
                wall=wall,
                housing_diameter=housing,
                ring=ring,
                flange_size=size,
                flange=flange,
                sites=sites,
            )
            if plan.spigot_diameter >= rear_diameter:
                return plan
    return None


@functools.lru_cache(maxsize=256)
def _shell_walls(
    diameter: float, screw: Screw, given: float | Literal["auto"], sealed: bool, rules: ProcessRules
) -> tuple[tuple[float, ShellRing | None], ...]:
    """Each with its O-ring, the best first."""
    countersink = (screw.countersink_diameter - screw.clearance_hole) / 2 + head_sink(screw, diameter)
    thinnest = round_up(countersink + rules.process.least_wall, 0.1)
    walls = [round(thinnest + 0.1 * step, 6) for step in range(THICKER_WALLS + 1)] if given == "auto" else [given]
    if not sealed:
        return ((walls[0], None),)
    rings = [(wall, _ring(diameter - 2 * wall, cord, rules)) for cord in CORDS for wall in walls]
    listed = [(wall, ring) for wall, ring in rings if ring.is_listed]
    # The thin cord is worth a thicker wall, since its groove is shorter; but the train comes first.
    return tuple(dict.fromkeys([listed[0], min(listed, key=lambda each: each[0])] if listed else rings[:1]))


def _ring(bore: float, cord: float, rules: ProcessRules) -> ShellRing:
    gland = catalog.gland(cord)
    root = round(rules.hole(bore, running=True) - 2 * gland.depth + GROOVE_ALLOWANCE, 6)
    sizes = (each.inside_diameter for each in catalog.o_rings(cord))
    listed = next((size for size in sizes if RING_STRETCH[0] <= root / size <= RING_STRETCH[1]), None)
    return ShellRing(gland, listed or round_down(2 * root / sum(RING_STRETCH), 0.5), root, listed is not None)


def _spread(plan: EncoderPlan) -> EncoderPlan:
    """Where the shell has room to spare, a cascade's magnets move apart, so that they disturb each other less."""
    nearest = min(math.hypot(*axis) for axis in plan.magnet_axes[1:])
    furthest = plan.shell_seat.diameter / 2 - plan.train.clearance - plan.train.wheel(2).tip_radius
    spare = min(QUIET_SPACING, furthest) - nearest
    spec = plan.spec.with_keys(protection_module={"wall": plan.wall})
    for step in (share * spare for share in (0.95, 0.6, 0.3) if share * spare >= LEAST_SPREAD):
        with suppress(ObstacleError):
            wider = contents_of(spec, plan.construction, plan.pair, round(nearest + step, 1))
            if roomy := _fit(plan.outer_diameter, wider):
                return roomy
    return plan


def _flange_too_small(plan: EncoderPlan) -> Check:
    """A square flange is screwed on from behind, past the body."""
    diameter, largest = plan.outer_diameter, plan.flange.largest_diameter
    text = f"A body of {diameter:g} mm covers the screws of this flange, which has room for {largest:g} mm."
    other: dict[str, str | int] = {"shaft_module.flange": "clamping"}
    if diameter <= catalog.flange("square", 58).largest_diameter:
        other = {"shaft_module.flange_size": 58}
    remedies = setting(other) + lowering("protection_module.outer_diameter")
    return FLANGE_ROOM.found("fail", text, remedies, value=diameter, limit=largest)


def too_small(plan: EncoderPlan, least: EncoderPlan) -> tuple[Check, ...]:
    """A failure if the encoder is larger than its spec asks."""
    spec = plan.spec
    wanted, needed = spec.protection_module.outer_diameter, plan.outer_diameter
    if wanted == "auto" or needed <= wanted:
        return ()
    round_train = 2 * (least.train.swept_radius + least.wall + least.pillar)
    train_is_limit = least.flange.least_diameter < least.outer_diameter <= round_train
    cause = "The gears and their screws" if train_is_limit else "The flange and the bearings"
    text = f"{cause} need a diameter of {needed:g} mm, not {wanted:g}. The parts are laid out and checked at that size."
    remedies = setting({"protection_module.outer_diameter": needed})
    if train_is_limit:
        remedies += _finer_teeth(spec, wanted / needed) + setting(new_teeth(spec))
    elif wanted >= COMPACT_DIAMETERS[0]:
        remedies += small_shaft(spec)
    remedies += compact(spec, wanted)
    parts = ("shell",) if spec.has_shell else ()
    return (OUTER_DIAMETER.found("fail", text, remedies, value=wanted, limit=needed, parts=parts),)


def _finer_teeth(spec: EncoderSpec, scale: float) -> list[Remedy]:
    """The standard module that shrinks the train by `scale`, with a face and an assumed torque to suit it."""
    least = catalog.process(spec.process).least_module
    modules = [each for each in MODULES if least <= each <= scale * spec.gear_module.gearing.module]
    if not modules:
        return []
    return setting({"gear_module.module": modules[-1], "gear_module.face_width": "auto", "gear_module.torque": "auto"})


def compact(spec: EncoderSpec, wanted: float) -> list[Remedy]:
    """Leaves the teeth and the magnets to auto, where the diameter calls for it. Shaft, chips and duty stay."""
    least, most = COMPACT_DIAMETERS
    is_long_cascade = spec.gear_module.train == "cascade" and spec.gear_module.turn_bits > BITS_PER_SUBMODULE
    given = [key for key in _SIZED_BY_THE_TRAIN if attrgetter(key)(spec) != "auto"]
    if not (least <= wanted < most and spec.process == "machined" and is_long_cascade and given):
        return []
    return setting(dict.fromkeys(given, "auto"))
