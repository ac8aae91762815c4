"""The tolerance chains of a printed encoder. No link is set by hand: each part stops on another. Sizes are in mm."""

import cmath
import math
from dataclasses import replace

from encodercad.encoder import tolerances
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.parts.body import FRONT_BORE
from encodercad.encoder.parts.housings import PIN, UNDERSIDE_TO_BOARD
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.printed import gears, housings, levels, shaft
from encodercad.encoder.printed.levels import DRUM, MAGNET_TOLERANCE, PIN_DEPTH, PUSH_PLAY, WARP, Station
from encodercad.geometry.shapes import Point
from encodercad.mechanics.bearings import offset_from_play
from encodercad.mechanics.chains import Chain, Link
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.toothings import MeshPlan

DIRECTIONS = 24


def peg_lever(pegs: tuple[Point, ...], site: Point) -> float:
    """The most that a plate moves at `site`, when it settles between springy pegs that are each astray by 1."""
    middle = sum(complex(*peg) for peg in pegs) / len(pegs)
    arms = [complex(*peg) - middle for peg in pegs]
    offset, moment = complex(*site) - middle, sum(abs(arm) ** 2 for arm in arms)

    def along(way: complex) -> float:
        """Each peg shifts the plate, and turns it about the pegs' middle."""
        turning = (way * offset.conjugate()).imag / moment
        return sum(abs(way / len(arms) + turning * 1j * arm) for arm in arms)

    return max(along(cmath.rect(1, math.pi * step / DIRECTIONS)) for step in range(DIRECTIONS))


def _on_pin(plan: EncoderPlan, gear: int, height: float) -> list[Link]:
    """What lets a wheel's axis, at `height`, stand off that of its hole in the frame."""
    station = Station(plan, gear)
    above, bore = height - station.wheel_bottom, station.bore_length
    on_pin = offset_from_play(plan.levels.plays.pivot[1] / 2, bore, max(0.0, above - bore))
    in_boss = offset_from_play(PUSH_PLAY, PIN_DEPTH, above)
    return [Link.within(f"pin_{gear} in its boss", in_boss), Link.within(f"gear on pin_{gear}", on_pin)]


def _on_shaft(builder: AssemblyBuilder, plan: EncoderPlan, height: float) -> list[Link]:
    """What lets the centre pinion's axis, at `height`, stand off that of the rear bearing's bore."""
    front = (height - plan.levels.rear_bearing + plan.bearing.width / 2) / plan.stack.pair.span
    end = shaft.rod_end(plan)
    on_rod = offset_from_play(PUSH_PLAY, end - plan.levels.centre_pinion[0] + DRUM, max(0.0, height - end))
    bending = abs(tolerances.shaft_bending(plan, height, plan.stack.pair).deflection)
    front_bore = builder.part("housing_lower").offset(FRONT_BORE).upper
    return [
        Link.within("tilt from the front bearing's bore", front * front_bore),
        Link.within("tilt from the bearings in their bores", (1 + 2 * front) * PUSH_PLAY),
        Link.within("tilt from the bearings' own play", (1 + 2 * front) * plan.bearing.radial_play / 2),
        Link.within(f"{shaft.holder_of(plan, 0)} on the shaft", on_rod),
        replace(Link.within("shaft and balls bending under the radial load", bending), in_service=True),
    ]


def plan_mesh(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> MeshPlan:
    height = plan.levels.wheel_top(plan.train.level(gear)) - plan.levels.face / 2
    driver = plan.train.driver(gear)
    plays = _on_pin(plan, driver, height) if driver else _on_shaft(builder, plan, height)
    return tolerances.budgeted_mesh(builder, plan, gear, [*plays, *_on_pin(plan, gear, height)], hot=0.0)


def neck_offset(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> Chain:
    """How far a wheel's neck can stand off the middle of its hole in the upper housing."""
    links = (
        builder.part("housing_lower").offset(PIN),
        *_on_pin(plan, gear, plan.levels.lid_top),
        *tolerances.peg_places(builder, peg_lever(plan.sites.pegs, plan.train.axes[gear])),
        builder.part("housing_upper").offset(housings.NECK),
    )
    return Chain(f"misalignment.gear_{gear}", links)


def end_play(builder: AssemblyBuilder, plan: EncoderPlan, gear: int) -> Chain:
    links = (
        builder.part("housing_lower").link(Station(plan, gear).boss_to_pillars),
        Link.within("warp of both housings", WARP),
        -Link.within("lower washer", levels.WASHER_TOLERANCE, levels.WASHER),
        -builder.part(f"gear_{gear}").link(gears.HUB),
        -Link.within("upper washer", levels.WASHER_TOLERANCE, levels.WASHER),
    )
    return Chain(f"end_play.gear_{gear}", links).heated(plan.spec.duty.temperature)


def rim_gap(plan: EncoderPlan) -> Chain:
    """From the rim of the lowest wheel to the clamp under it, or in a cascade to the wheel that passes over it."""
    heights, train = plan.levels, plan.train
    wheels = (1,) if train.is_coprime else (1, 2)
    links = (
        Link("as drawn", heights.first_wheel - heights.centre_pinion[0] if train.is_coprime else heights.gap, 0.0, 0.0),
        Link.within("end play", len(wheels) * heights.most_end_play / 2),
        Link.within("heights of the two parts", 2 * plan.rules.height_tolerance),
        Link.within("lean on the pins", sum(train.wheel(n).tip_radius * Station(plan, n).lean for n in wheels)),
    )
    return Chain("rim_gap.gear_1", links)


def sensor(builder: AssemblyBuilder, plan: EncoderPlan, number: int) -> Sensor:
    gear, face, bearing = plan.train.magnet_gears[number], plan.magnet_face(number), plan.bearing
    holder, frame = shaft.holder_of(plan, gear), builder.part("housing_lower")
    if number:
        # On its lower washer, the boss and that washer place a wheel. On the upper one only that washer does, since
        # the pocket is as true to the hub's shoulder as to the underside.
        boss = frame.link(Station(plan, gear).boss_to_pillars)
        half = plan.levels.end_play / 2
        to_pillars = [
            replace(boss, name="boss to pillars, if the wheel is down", lower=0.0),
            Link("warp of both housings", 0.0, 0.0, WARP),
            -Link.within("washer that it bears on", levels.WASHER_TOLERANCE, levels.WASHER),
            Link(f"end play of gear_{gear}", -half, -half, half, in_service=True),
        ]
        in_frame = [*_on_pin(plan, gear, face), frame.offset(PIN)]
    else:  # the collar holds the centre pinion down on the spacer
        to_pillars = [
            -builder.part("spacer").link(shaft.WIDTH),
            -Link("rear bearing: width", bearing.width, -bearing.precision().width, 0.0),
            replace(Link.within("axial play of the rear bearing", bearing.axial_play / 2), in_service=True),
            frame.link(housings.LEDGE_TO_TOP),
        ]
        in_frame = _on_shaft(builder, plan, face)
    to_board = [
        -Link.within(f"magnet_{number}: height", MAGNET_TOLERANCE, plan.magnet(number).height),
        -builder.part(holder).link(gears.TO_POCKET),
        *to_pillars,
        builder.part("housing_upper").link(UNDERSIDE_TO_BOARD),
    ]
    in_pocket = Link.within("magnet in its pocket", MAGNET_TOLERANCE), builder.part(holder).offset(gears.POCKET)
    on_pegs = tolerances.peg_places(builder, peg_lever(plan.sites.pegs, plan.train.axes[gear]))
    return tolerances.sensor_from(builder, plan, number, holder, to_board, [*in_pocket, *in_frame, *on_pegs])
