"""From a spindle's spec to its `Design`."""

import math
from dataclasses import dataclass, replace

from encodercad import catalog
from encodercad.findings import Check, Rule
from encodercad.geometry.shapes import Placement
from encodercad.mechanics.ball_tracks import Helices
from encodercad.model.builder import AssemblyBuilder, AssemblySequence
from encodercad.model.design import AssemblyStep, Design, Rotor
from encodercad.model.finishing import made_by
from encodercad.model.joints import Journal
from encodercad.model.process_rules import round_up
from encodercad.remedies import lowering, setting
from encodercad.spindle import patterns
from encodercad.spindle.parts import cages, races
from encodercad.spindle.patterns import ThrustRow
from encodercad.spindle.plan import WALL_IN_SCREWS, SpindlePlan, given, micrometre_text
from encodercad.spindle.preload import BallFit, ball_fits
from encodercad.spindle.spec import SpindleSpec

SHAFT_WALL = Rule("shaft_wall", "Wall of the shaft", "mm")
OVERHANG = Rule("overhang", "Room for the flange", "mm")
SHAFT = Rotor("shaft", 1.0)
FEWEST_GROUPS = 2
"""Opposite balls of a single group press at different heights, and tilt the shaft."""
FITTING_PLAY = 0.01
"""The play in mm that warming gives the sleeve while it goes over the balls."""
LEAST_WARMING, MOST_WARMING = 20, 60
"""In K: enough to last while it is lowered, and no more than gloves can hold."""


@dataclass(frozen=True)
class BallSet:
    """The instances of one cage and its balls. A track is a height on the radial races, and else a radius."""

    cage: str
    balls: tuple[str, ...]
    fit: BallFit
    land: tuple[float, float]
    """The band of tracks in which both races are true."""
    drift: float
    """How far a ball can leave its track each way, with its cage and in its hole."""
    wander: float
    """How much nearer two tracks can come than they are drawn."""


@dataclass(frozen=True, kw_only=True)
class SpindleDesign(Design):
    spec: SpindleSpec
    plan: SpindlePlan
    radial: BallSet
    front: BallSet
    rear: BallSet

    @property
    def fits(self) -> tuple[BallFit, BallFit]:
        """The radial fit, and the one that both thrust rows share."""
        return self.radial.fit, self.front.fit

    @property
    def thrust_radii(self) -> list[float]:
        """How far each ball of a thrust row stands from the axis."""
        return [math.hypot(*self.instance(name).placement.centre) for name in self.front.balls]


def design_spindle(spec: SpindleSpec) -> Design:
    plan = SpindlePlan(spec)
    if obstacles := tuple(check for check in _room(plan) if check.status == "fail"):
        return Design(spec, obstacles=obstacles)
    pattern = patterns.radial_pattern(plan)
    row = patterns.thrust_row(plan)
    if isinstance(pattern, Check) or isinstance(row, Check):
        return Design(spec, obstacles=tuple(each for each in (pattern, row) if isinstance(each, Check)))
    pattern = _thinned_out(plan, pattern, row)
    radial_fit, thrust_fit = ball_fits(plan, pattern, row)

    builder = AssemblyBuilder(greases=[catalog.grease_for(*spec.temperature)])
    _add_races(builder, plan, row, radial_fit.drawn)
    radial = _add_radial_set(builder, plan, pattern, radial_fit)
    front = _add_thrust_set(builder, row, thrust_fit, "front", "shaft", plan.front_race + plan.ball / 2)
    rear = _add_thrust_set(builder, row, thrust_fit, "rear", "clamp_plate", plan.rear_race - plan.ball / 2)
    process = catalog.process("machined")
    diameter = plan.flange(row.race_radius)
    design = SpindleDesign(
        spec=_resolved(plan, pattern, row, radial_fit.drawn),
        instances=tuple(replace(each, part=made_by(each.part, process)) for each in builder.instances.values()),
        steps=_steps(builder, radial_fit),
        afterwards=(
            f"Read the radial runout at the nose, which may be {micrometre_text(spec.max_runout)}. Oil all bare faces. "
            "Turn it slowly, and keep to the loads and the uneven heat that report.html allows.",
            "To take it apart, stand it on its nose in a tray, and take off the clamp plate and the rear thrust row. "
            f"Warm only the sleeve by {_warming(radial_fit):g} K, and lift it straight off. Keep the balls as one lot.",
        ),
        values={"balls.radial": len(radial.balls), "balls.thrust": row.count, "diameter": diameter},
        process=process,
        temperatures=spec.temperature,
        plan=plan,
        radial=radial,
        front=front,
        rear=rear,
    )
    return builder.complete(design)


def _thinned_out(plan: SpindlePlan, pattern: Helices, row: ThrustRow) -> Helices:
    """The pattern with as many groups as have tracks of their own, if it is left to `auto`."""
    if plan.back_to_auto("radial_cage.groups", *patterns.TRACK_KEYS):
        return pattern
    while pattern.groups > FEWEST_GROUPS and pattern.spacing < ball_fits(plan, pattern, row)[0].usual_track:
        if isinstance(fewer := patterns.radial_pattern(plan, pattern.groups - 1), Check):
            break
        pattern = fewer
    return pattern


def _room(plan: SpindlePlan) -> list[Check]:
    subject = "The shaft's wall, which takes the clamp plate's screws,"
    remedies = plan.back_to_auto("journal_diameter") + lowering("bore")
    wall = SHAFT_WALL.at_least((plan.journal - plan.bore) / 2, WALL_IN_SCREWS * plan.screw.diameter, subject, remedies)
    subject = "The overhang, which holds the front thrust row and the flange,"
    least = plan.ball + plan.plate
    return [wall, OVERHANG.at_least(plan.overhang, least, subject, setting({"overhang": least}))]


def _add_races(builder: AssemblyBuilder, plan: SpindlePlan, row: ThrustRow, interference: tuple[float, float]) -> None:
    builder.place("shaft", races.shaft_part(plan, row, interference), "shaft", Placement(), SHAFT)
    builder.place("sleeve", races.sleeve_part(plan, row, interference), "sleeve", Placement())
    builder.place("clamp_plate", races.clamp_plate_part(plan, row), "shaft", Placement(), SHAFT)
    for number, hole in enumerate(races.clamp_holes(plan), 1):
        name = f"screw_clamp_{number}"
        builder.screw(name, plan.clamp, "shaft", Placement(*hole.centre, plan.rear_race + plan.plate), "shaft", hole)
        builder.instances[name] = replace(builder.instances[name], rotor=SHAFT, carried=True)
        builder.fastenings[-1] = replace(builder.fastenings[-1], torque=plan.clamp_torque)


def _add_balls(
    builder: AssemblyBuilder, plan: SpindlePlan, name: str, cage: str, places: list[Placement], *on: str
) -> tuple[str, ...]:
    """They go round with their cage, and bear `on` their races."""
    in_cage = replace(builder.instances[cage], part=cages.ball_part(plan), carried=True)
    names = tuple(f"ball_{name}_{number}" for number in range(1, len(places) + 1))
    for ball, placement in zip(names, places, strict=True):
        builder.instances[ball] = replace(in_cage, name=ball, placement=placement)
        builder.journals += [Journal(ball, race) for race in on]
    return names


def _add_radial_set(builder: AssemblyBuilder, plan: SpindlePlan, pattern: Helices, fit: BallFit) -> BallSet:
    orbit = plan.journal + plan.ball
    rotor = Rotor("radial_cage", plan.journal / orbit / 2, plan.cage_play)
    builder.place("radial_cage", cages.radial_cage_part(plan, pattern), "radial_set", Placement(), rotor)
    builder.journals += [Journal("radial_cage", "shaft"), Journal("radial_cage", "clamp_plate")]
    places = [replace(hole.placement, reach=orbit / 2) for hole in cages.radial_holes(plan, pattern)]
    balls = _add_balls(builder, plan, "radial", "radial_cage", places, "shaft", "sleeve")
    land = (plan.overhang + plan.lead_in, plan.sleeve_end - plan.lead_in)
    return BallSet("radial_cage", balls, fit, land, plan.radial_drift, plan.ball_wander)


def _add_thrust_set(builder: AssemblyBuilder, row: ThrustRow, fit: BallFit, end: str, race: str, z: float) -> BallSet:
    plan = fit.plan
    cage = f"thrust_cage_{end}"
    builder.place(cage, cages.thrust_cage_part(plan, row), f"{end}_thrust_set", Placement(z=z), Rotor(cage, 0.5))
    builder.journals += [Journal(cage, other) for other in ("radial_cage", race, "sleeve")]
    balls = _add_balls(builder, plan, end, cage, [Placement(*site, z) for site in row.sites()], race, "sleeve")
    land = (plan.sleeve_bore / 2 + plan.lead_in, row.land_radius - patterns.turning_loss(row.land_radius))
    # The cage can run off centre, which swings its tracks in and out.
    return BallSet(cage, balls, fit, land, plan.thrust_drift, plan.ball_wander + plan.thrust_cage_play)


def _warming(radial: BallFit) -> float:
    """By how many K the sleeve is warmed to go over the balls, or to come off."""
    needed = round_up((radial.drawn[1] + FITTING_PLAY) / radial.outer.growth, 5)
    return min(max(needed, LEAST_WARMING), MOST_WARMING)


def _steps(builder: AssemblyBuilder, radial: BallFit) -> tuple[AssemblyStep, ...]:
    plan = radial.plan
    order = AssemblySequence([], "shaft")
    order.add(
        "Stand the clean shaft nose down on a soft pad, and lower the radial cage onto the flange.", "radial_cage"
    )
    order.add("Lay a thrust cage on the flange, round the radial cage.", "thrust_cage_front")
    order.add(
        f"Fill the radial cage's holes with {builder.greases[0].name}, and press a ball into each until it meets the "
        "journal. Only the grease holds them.",
        *builder.named("ball_radial"),
        direction="inward",
    )
    order.add(
        "Put a ball and a little grease in each hole of the thrust cage. Keep the flange's groove dry.",
        *builder.named("ball_front"),
    )
    order.add(
        "Stand three screw jacks where they will carry the rim of the sleeve's flange, with their tops "
        f"{plan.ball + 2:g} mm above the shaft's thrust face. Warm the sleeve by {_warming(radial):g} K, and see that "
        "every radial ball touches the journal. Lower the sleeve onto the jacks in one move, flange first, level and "
        "turning it slowly. Let them down evenly, and take them away. If it sticks, lift it and warm it again: "
        "pressing or dropping it scores or dents the races.",
        "sleeve",
    )
    order.add("Lay the other thrust cage on the sleeve, inside the tongue.", "thrust_cage_rear")
    order.add("Put a ball and a little grease in each of its holes.", *builder.named("ball_rear"))
    order.add(
        "When all is at one temperature, lay the clamp plate on, groove down, and centre it on the bore.", "clamp_plate"
    )
    order.add(
        f"Oil its screws and tighten them crosswise to {plan.clamp_torque:g} N.m, in three even steps, turning "
        "the sleeve between the steps. More bends the plate. Mount the spindle with the same torque, in a housing of "
        f"steel whose face is flat within {micrometre_text(plan.seat_flatness)}.",
        *builder.named("screw_"),
    )
    return tuple(order.steps)


def _resolved(plan: SpindlePlan, pattern: Helices, row: ThrustRow, interference: tuple[float, float]) -> SpindleSpec:
    """The spec with what `auto` chose, which gives the same design again."""
    spec = plan.spec
    sections = {
        "ball": {"diameter": plan.ball, "material": plan.ball_material},
        "radial_cage": {
            "groups": pattern.groups,
            "rows": pattern.rows,
            "helix_angle": given(spec.radial_cage.helix_angle, round(patterns.helix_angle(plan, pattern), 6)),
            "group_offset": pattern.offset,
            "row_pitch": pattern.row_pitch,
        },
        "thrust_cage": {"balls": row.count, "track_step": row.step},
    }
    chosen = {
        "bore": float(plan.bore),
        "journal_diameter": plan.journal,
        "support_length": float(plan.length),
        "overhang": float(plan.overhang),
        "sleeve_material": plan.sleeve_material,
        "interference": interference,
        **{name: getattr(spec, name).model_copy(update=keys) for name, keys in sections.items()},
    }
    return spec.model_copy(update=chosen)
