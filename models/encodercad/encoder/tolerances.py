"""The encoder's tolerance chains, link by link from the sizes and fits that its parts carry. Sizes are in mm."""

import math
from dataclasses import replace

from encodercad import catalog
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.layout import peg_lever
from encodercad.encoder.parts import board, body, housings, magnets, pins, shaft
from encodercad.encoder.parts.bearings import JOURNAL_FIT, bore_growth, front_fit, rear_fits
from encodercad.encoder.parts.gears import as_hobbed, gear_fixing, pinion_fixing
from encodercad.encoder.plan import EncoderPlan
from encodercad.mechanics.bearings import offset_from_play
from encodercad.mechanics.chains import Chain, Link
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE, MeshConditions, backlash_budget, pitch_line_speed
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.mechanics.shafts import Bending, Section, ShaftBeam, SideLoad, lever_rule
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.toothings import MeshPlan

HOT_PLAY = "the body's bores, hot"


def _in_service(name: str, tolerance: float) -> Link:
    return Link(name, 0.0, -tolerance, tolerance, in_service=True)


def shaft_bending(plan: EncoderPlan, height: float, pair: BearingPair | None = None) -> Bending:
    """The bending under the radial load, of a plain shaft on the shortest span unless `pair` has another.

    A flange that needs a longer body only stiffens it, so the gears are the same for every flange.
    """
    pair = pair or plan.pair
    rear = plan.levels.rear_bearing - pair.bearing.width / 2
    front = rear - pair.span
    load = SideLoad(front - pair.overhang, pair.side_load(plan.spec.duty))
    plain = Section(front, rear, pair.bearing.bore)
    modulus = plan.spec.shaft_module.shaft_material.elastic_modulus
    beam = ShaftBeam(sections=(plain,), modulus=modulus, supports=(front, rear), balls=pair.bearing.balls)
    return beam.bent(load, height)


def ring_plays(plan: EncoderPlan) -> list[float]:
    """How far the outer rings of the front and the rear bearing can stand off the axes of their loosest bores."""
    bearing, fits = plan.bearing, (front_fit(plan), rear_fits(plan)[0])
    return [(catalog.deviations(bearing.outer_diameter, fit)[1] + bearing.precision().outside) / 2 for fit in fits]


def _shaft_offset(builder: AssemblyBuilder, plan: EncoderPlan, height: float) -> list[Link]:
    """What lets the axis of the shaft's journals, at `height`, stand off that of the lower housing."""
    bearing = plan.bearing
    front = _front_share(plan, height)
    rear = 1 + front
    round_front, round_rear = ring_plays(plan)
    in_front, in_rear = (-catalog.deviations(bearing.bore, fit)[0] / 2 for fit in (JOURNAL_FIT, rear_fits(plan)[1]))
    recess, spigot = plan.rules.close(*body.SPIGOT_FITS)
    return [
        Link.within("spigot in the body", plan.rules.play(plan.spigot_diameter, recess, spigot)),
        builder.part("body").offset(body.RECESS),
        Link.within("tilt from the shaft in its bearings", front * in_front + rear * in_rear),
        Link.within("shaft bent by its nut", shaft.NUT_BEND * (height - plan.levels.rear_bearing)),
        Link.within("tilt from the front bearing's bore", front * builder.part("body").offset(body.FRONT_BORE).upper),
        Link.within("tilt from the bearings in their bores", front * round_front + rear * round_rear),
        Link.within("tilt from the bearings' own play", (front + rear) * bearing.radial_play / 2),
        _in_service("shaft and balls bending under the radial load", abs(shaft_bending(plan, height).deflection)),
    ]


def _hot_play(plan: EncoderPlan, height: float) -> float:
    """What the shaft's offset gains when the body outgrows the bearings and the lower housing."""
    rise = max(0.0, plan.spec.duty.temperature[1] - REFERENCE_TEMPERATURE)
    unequal = plan.spec.shaft_module.material.expansion - plan.spec.gear_module.housing_material.expansion
    at_spigot = max(0.0, unequal) * rise * plan.spigot_diameter
    return ((1 + 2 * _front_share(plan, height)) * max(0.0, bore_growth(plan)[1]) + at_spigot) / 2


def _front_share(plan: EncoderPlan, height: float) -> float:
    """How far an offset of the front bearing moves the shaft at this height. The rear one moves it by 1 more."""
    return (height - plan.levels.rear_bearing + plan.bearing.width / 2) / plan.pair.span


def between_housings(builder: AssemblyBuilder, plan: EncoderPlan, gear: int, share: float = 1.0) -> list[Link]:
    """What lets the upper housing lie off the lower on a gear's axis, each times `share`."""
    share *= peg_lever(plan.sites.pegs, plan.train.axes[gear])
    on_pegs = Link.within("upper housing on its pegs", share * plan.levels.plays.peg[1] / 2)
    return [*peg_places(builder, share), on_pegs]


def peg_places(builder: AssemblyBuilder, lever: float) -> list[Link]:
    """The errors of the pegs and of their holes, where they move the upper housing `lever` times as far."""
    pegs, holes = (builder.part(name).offset(housings.PEG).upper for name in ("housing_lower", "housing_upper"))
    return [Link.within("position of the pegs", lever * pegs), Link.within("position of their holes", lever * holes)]


def misalignment(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> Chain:
    """How far the two holes of a pin can be out of line."""
    holes = (builder.part(name).offset(housings.PIN) for name in ("housing_lower", "housing_upper"))
    return Chain(f"misalignment.pin_{gear}", (*holes, *between_housings(builder, plan, gear)))


def _on_pin(builder: AssemblyBuilder, plan: EncoderPlan, gear: int, teeth: ToothForm) -> list[Link]:
    """What lets these teeth stand off their place round the line through the holes of their pin."""
    fixing = gear_fixing(plan)
    # Pressing swells a gear, since the metal keeps its volume.
    swelling = -fixing.clearance[0] * fixing.diameter / (2 * teeth.root_radius) if fixing.is_pressed else 0.0
    return [
        Link.within(f"pin_{gear} in its holes", plan.levels.plays.pivot[1] / 2),
        Link.within(f"pin_{gear}: {pins.SEAT}", builder.part(f"pin_{gear}").offset(pins.SEAT).upper),
        Link.within(f"growth of the gear that is pressed on pin_{gear}", swelling / 2),
        Link.within(f"gear on pin_{gear}", fixing.play),
    ]


def plan_mesh(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> MeshPlan:
    """The centre distance of the mesh that drives a gear, and the backlash that follows from it."""
    train, levels = plan.train, plan.levels
    on_wheel = _on_pin(builder, plan, gear, train.wheel(gear))
    if driver := train.driver(gear):  # an upper housing that lies off the lower leans both pins alike
        on_pinion = _on_pin(builder, plan, driver, train.driving_pinion(gear))
        return budgeted_mesh(builder, plan, gear, on_pinion + on_wheel, hot=0.0)
    height = levels.wheel_top(0) - levels.face / 2
    on_shaft = [
        *_shaft_offset(builder, plan, height),
        builder.part("shaft").offset(shaft.PINION_SEAT),
        Link.within("gear_0 on the shaft", pinion_fixing(plan).play),
        *between_housings(builder, plan, gear, lever_rule(levels.pivots, height)[1]),
    ]
    return budgeted_mesh(builder, plan, gear, on_shaft + on_wheel, hot=_hot_play(plan, height))


def budgeted_mesh(builder: AssemblyBuilder, plan: EncoderPlan, gear: int, plays: list[Link], hot: float) -> MeshPlan:
    """The same, from what lets the two gears stand off their holes. `hot` is the play that heat adds."""
    train, levels, gears, duty = plan.train, plan.levels, plan.spec.gear_module, plan.spec.duty
    forms = train.driving_pinion(gear), train.wheel(gear)
    driver, distance = train.driver(gear), train.distance(gear)
    # The first mesh lies between one pin and the spigot, which is the datum of all pins.
    holes = builder.part("housing_lower").offset(housings.PIN).upper * (2 if driver else 1)
    if gears.measured.centre_distance is not None:
        holes = gears.measured.centre_distance
    measured = dict(gears.measured)
    graded = (plan.gear_rules.accuracy(plan.grade, form, levels.face, measured) for form in forms)
    first, second = (replace(each, centre_distance=holes) for each in graded)
    # The play that heat adds can only close the mesh by what the heat has not opened it, and the cold not closed it.
    coldest, hottest = duty.temperature
    opened = max(0.0, gears.housing_material.expansion - gears.material.expansion) * distance * (hottest - coldest)
    hot_closing = max(0.0, hot - opened)
    conditions = MeshConditions(
        (gears.material.expansion, gears.material.expansion),
        gears.housing_material.expansion,
        ((coldest, coldest), (hottest, hottest)),
        duty.lubrication,
        pitch_line_speed(forms[0], duty.speed * train.ratio(driver)),
        round(math.fsum(link.upper for link in plays) + hot_closing, 4),
    )
    budget = backlash_budget(forms, (first, second), distance, conditions)
    budget = replace(budget, opening=budget.opening + hot - hot_closing)
    links = (Link.within("pin holes, between the axes", holes, distance), *plays, Link.within(HOT_PLAY, hot))
    forms = forms[0], as_hobbed(forms[1], plan.gear_rules.process)
    chain = Chain(f"centre_distance.mesh_{gear}", tuple(link for link in links if link.nominal or link.upper))
    return MeshPlan(forms, (first, second), chain, budget, "gear_module.", plan.is_draft)


def end_play(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> Chain:
    links = (
        builder.part("housing_lower").link(housings.PILLARS),
        Link.within("flatness of both housings", plan.rules.height_tolerance),
        -builder.part(f"pin_{gear}").link(pins.LENGTH),
    )
    return Chain(f"end_play.gear_{gear}", links).heated(plan.spec.duty.temperature)


def sensor(builder: AssemblyBuilder, plan: EncoderPlan, number: int) -> Sensor:
    holder = f"carrier_{number}" if number else "magnet_seat"
    along, across = _carrier_links(builder, plan, number) if number else _seat_links(builder, plan)
    flush = Link.within(f"magnet_{number} bonded flush", magnets.FLUSH)
    in_pocket = Link.within("magnet in its pocket", magnets.Pocket(plan, number).fixing.play)
    pocket = builder.part(holder).offset(magnets.POCKET)
    return sensor_from(builder, plan, number, holder, [flush, *along], [in_pocket, pocket, *across])


def sensor_from(
    builder: AssemblyBuilder, plan: EncoderPlan, number: int, holder: str, to_posts: list[Link], to_housing: list[Link]
) -> Sensor:
    """`to_posts` leads from the magnet's face up to the posts' tops, and `to_housing` across to their part."""
    chip, magnet = plan.sensor(number).chip, plan.magnet(number)
    name = f"sensor_{number}"
    to_board = (*to_posts, Link("solder", 0.0, -board.SOLDER, 0.0))
    package = Link.within(f"{chip.name}: height", chip.height_tolerance, chip.height)
    die = Link.within(f"{chip.name}: sensing plane", chip.die_height_tolerance, chip.height - chip.die_depth)
    locator = builder.part(plan.construction.board_holder).offset(housings.board_locator(plan))
    to_package = (*to_housing, locator, *board.radial_links(plan))
    off_axis = (*(link for link in to_package if link.upper), Link.within("die in its package", chip.die_offset))
    temperatures = plan.spec.duty.temperature
    return Sensor(
        number,
        chip,
        magnet.grade,
        magnet.diameter,
        magnet.height,
        holder,
        Chain(f"air_gap.{name}", (*to_board, -package)).heated(temperatures),
        Chain(f"sensing_distance.{name}", (*to_board, -die)).heated(temperatures),
        Chain(f"off_axis.{name}", off_axis),
        temperatures,
    )


def feeler(plan: EncoderPlan) -> float:
    """The gap from the upper housing to a carrier, when its pin is raised against that housing."""
    return round(plan.levels.carrier - plan.levels.lid_top + plan.levels.end_play / 2, 6)


def _carrier_links(builder: AssemblyBuilder, plan: EncoderPlan, number: int) -> tuple[list[Link], list[Link]]:
    """From a carrier's face up to the posts' tops, and across to its place on the upper housing."""
    levels, housing = plan.levels, builder.part("housing_upper")
    gear, face = plan.train.magnet_gears[number], plan.magnet_face(1)
    drawn = levels.end_play / 2  # the gear is drawn in the middle of its play, and can be anywhere in it
    along = [
        -builder.part(f"carrier_{number}").link(magnets.LENGTH),
        -Link.within("carrier set on a feeler", plan.rules.height_tolerance, feeler(plan)),
        Link(f"end play of gear_{gear}", drawn, -drawn, end_play(builder, plan, gear).most - drawn, in_service=True),
        housing.link(housings.TOP_TO_BOARD),
    ]
    lower, upper = map(abs, lever_rule(levels.pivots, face))  # it overhangs its pin's upper pivot
    on_pin = offset_from_play(magnets.carrier_fixing(plan).play, levels.pin_top - levels.carrier, face - levels.pin_top)
    return along, [
        Link.within("carrier on its pin", on_pin),
        Link.within("pin in its holes", (lower + upper) * levels.plays.pivot[1] / 2),
        Link.within("holes for the pin", (lower + upper) * housing.offset(housings.PIN).upper),
        *between_housings(builder, plan, gear, lower),
    ]


def _seat_links(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[list[Link], list[Link]]:
    """The same for the shaft's magnet seat."""
    rules, stem, face = plan.rules, plan.train.stem, plan.magnet_face(0)
    along = [
        -builder.part("magnet_seat").link(magnets.LENGTH),
        -builder.part("shaft").link(shaft.TO_STOP),
        _in_service("axial play of the rear bearing", plan.bearing.axial_play / 2),
        builder.part("body").link(body.SHOULDER_TO_REAR_FACE),
    ]
    hole, pilot = rules.close(*magnets.PILOT_FITS)
    across = [
        Link.within("seat on its pilot", rules.play(magnets.Socket(stem).pilot, hole, pilot)),
        Link.within("seat tilted by its stop", rules.coaxiality / stem * (face - magnets.stop_height(plan))),
        builder.part("shaft").offset(shaft.PILOT),
        *_shaft_offset(builder, plan, face),
        Link.within(HOT_PLAY, _hot_play(plan, face)),
    ]
    if plan.train.wheels:
        along.append(builder.part("housing_lower").link(housings.HEIGHT))
        across += between_housings(builder, plan, 0)
    posts = builder.part(plan.construction.board_holder).link(housings.UNDERSIDE_TO_BOARD)
    tilt = abs(shaft_bending(plan, face).slope) * plan.magnet(0).diameter / 2
    return [*along, posts, _in_service("magnet's edge, as the shaft bends", tilt)], across
