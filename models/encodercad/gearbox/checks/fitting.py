"""What the assembly must get right: screws on their seats, eccentrics that stay put, and holes that can be bored."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import shapely

from encodercad.checks.groups import group_name, worst_of_each
from encodercad.checks.remedies import helpful_keys, other_materials
from encodercad.findings import ROUNDING, Check, Finding, Rule
from encodercad.gearbox.design import GearboxDesign
from encodercad.gearbox.layout.loads import LoadedShaft
from encodercad.gearbox.parts.seats import SPANNER_HOLE
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.geometry.areas import annulus
from encodercad.geometry.space import Space, boxes_overlap, face_heights, plan_at
from encodercad.model.design import Design, Instance
from encodercad.model.joints import Fastening
from encodercad.model.screws import BEARING_FACE, seat_limit
from encodercad.remedies import changing, lowering, raising

SEAT_PRESSURE = Rule("seat_pressure", "Pressure under a screw", "MPa")
SLEEVE_HOLD = Rule("sleeve_hold", "Hold of an eccentric", "N.m")
POSITION_SPAN = Rule("position_span", "Hole positions on a large plate")
LARGE_PLATE = Rule("large_plate", "Size of a plate", "mm")
TRAVEL = 600.0
"""In mm: about the most that an ordinary lathe swings, or that an ordinary mill moves across."""
FLANGE_FRICTION, TOE_SHARE = 0.1, 0.5
"""Of a greased flange; and the share of a screw's force that its clamp's toe gets, while the heel takes the rest."""
SHOP_DRIFT = 1.0
"""In K: how closely an ordinary shop knows the temperature of a part on its machine."""
_PROBE = 1e-4
"""In mm: how far from a face its material is looked for."""


def check_fitting(design: GearboxDesign) -> Iterator[Finding]:
    tightened = (each for each in _hardest_pressed(design) if each.torque)
    yield from worst_of_each(_pressure(design, screw, *seat) for screw in tightened for seat in _seats(design, screw))
    yield from (_sleeve_hold(design, beam) for beam in design.beams if beam.shaft.eccentric.turn)
    plates = [each for each in design.instances if each.name.startswith("housing_") and each.part.machined]
    yield from _position_span(design, plates)
    if plates:
        widths = {each.name: min(np.subtract(each.space.box[3:5], each.space.box[:2])) for each in plates}
        widest, width = max(widths.items(), key=lambda each: each[1])
        last = design.train.stages.pairs[-1]
        smaller = changing(f"{last.key}slewing_bearing") if last.stage.slewing_bearing else lowering(last.module_key)
        because = "Only a shop with a large vertical lathe or a portal mill can make it."
        subject = f"The width of {widest}"
        yield LARGE_PLATE.at_most(width, TRAVEL, subject, smaller, otherwise="warn", because=because, parts=(widest,))


def _hardest_pressed(design: Design) -> Iterator[Fastening]:
    """One screw for all that differ only in their last number, and go into like parts.

    Of a sleeve's it is the nearest to a spanner hole, which can take area from under a clamp's toe.
    """
    likes: dict[tuple[str, str], list[Fastening]] = {}
    for screw in design.fastenings:
        likes.setdefault((screw.screw.rpartition("_")[0], group_name(screw.host)), []).append(screw)
    for (stem, _), screws in likes.items():
        sleeve = (each for each in design.instances if each.name == stem.removeprefix("screw_"))
        drilled = ((each.placement, hole) for each in sleeve for hole in each.part.holes if hole.name == SPANNER_HOLE)
        holes = [frame.apply(*hole.centre, 0.0)[:2] for frame, hole in drilled]
        sites = {design.instance(each.screw).placement.centre: each for each in reversed(screws)}
        yield sites[min(sites, key=lambda site: min((math.dist(site, hole) for hole in holes), default=0.0))]


def _pressure(design: Design, screw: Fastening, part: Instance, area: float) -> Check:
    return SEAT_PRESSURE.at_most(
        screw.force / area if area else math.inf,
        seat_limit(part.part.material),
        f"The pressure of {screw.screw} on {part.name}, at {screw.torque:g} N.m,",
        other_materials(design, [part]) + raising(*helpful_keys(design, ["module"], [part.name])),
        of=group_name(screw.screw),
        parts=(screw.screw, part.name),
        formula="the screw's whole force / area, against the yield strength, or a quarter of it in plastic",
        inputs={"force, N": screw.force, "area, mm2": area},
    )


def _seats(design: Design, screw: Fastening) -> list[tuple[Instance, float]]:
    """Each face that passes the force on, as the weaker of its two parts and the area in mm2 on which they touch.

    They are measured on the placed parts, from the head down to the thread, and no further out than the head is wide.
    """
    head = design.instance(screw.screw)
    reach = screw.size.head_diameter
    x, y = head.placement.centre
    z = head.placement.z
    way = -1 if head.placement.axis == "up" else 1
    low, high = sorted((z, z + way * screw.length))
    box = (x - reach, y - reach, low, x + reach, y + reach, high)
    screws = {each.screw for each in design.fastenings}
    others = (each for each in design.instances if each.name not in screws)
    near = {each.name: each for each in others if boxes_overlap(box, each.space.box)}

    def material(space: Space, height: float, face: shapely.Geometry) -> shapely.Geometry:
        groups = ((each for each in group if boxes_overlap(box, each.box)) for group in (space.pieces, space.hollows))
        solid, hollow = (plan_at(group, height) for group in groups)
        return (face & solid) - hollow

    def under(face: shapely.Geometry, level: float) -> tuple[float, str]:
        height = level + way * _PROBE
        level_with = (each for each in near.values() if each.space.box.bottom < height < each.space.box.top)
        areas = ((material(each.space, height, face).area, each.name) for each in level_with)
        touching = [(area, name) for area, name in areas if area > _PROBE]
        # A cover may stand on a plate beside the post that takes the force.
        return max(touching, key=lambda each: (each[1] == screw.host, each[0]), default=(0.0, ""))

    seats: list[tuple[Instance, float]] = []
    upper = head
    area, name = under(annulus((x, y), 0.0, BEARING_FACE * reach / 2), z)
    while area:
        part = near.pop(name)
        seats.append((min(part, upper if seats else part, key=lambda each: seat_limit(each.part.material)), area))
        if name == screw.host:
            return seats
        upper = part
        area = 0.0
        start = z
        bodies = *part.space.pieces, *part.space.hollows
        levels = face_heights(each for each in bodies if boxes_overlap(box, each.box))
        for z in sorted((each for each in levels if way * (each - start) > _PROBE), reverse=way < 0):
            area, name = under(material(part.space, z - way * _PROBE, annulus((x, y), 0.0, reach)), z)
            if area:
                break
    return [*seats, (upper, 0.0)]  # it rests on nothing


def _sleeve_hold(design: GearboxDesign, beam: LoadedShaft) -> Check:
    """The forces on its shaft turn an eccentric out of its setting, unless friction on its flange holds it."""
    names = tuple(f"sleeve_{beam.shaft.label}_{plate}" for plate in beam.shaft.held_by)
    forces = (sum(each.force for each in design.fastenings if each.screw.startswith(f"screw_{n}_")) for n in names)
    reaction = beam.torque if isinstance(beam.shaft, DriveShaft) else 0.0  # a drive is screwed to its sleeve
    return SLEEVE_HOLD.at_least(
        FLANGE_FRICTION * TOE_SHARE * min(forces) * beam.shaft.hole_diameter / 1000,
        sum(load.force for load in beam.loads) * beam.shaft.eccentric.eccentricity / 1000 + reaction,
        f"The friction that keeps {names[0]} from turning",
        changing("housing.material") + lowering("torque"),
        otherwise="warn",
        because="The load can turn it out of its setting.",
        of=beam.shaft.sides[-1][0].name,
        parts=names,
        formula=f"{FLANGE_FRICTION:g} x half the screws' force on both faces x radius >= load x eccentricity + drive",
    )


def _position_span(design: GearboxDesign, plates: Iterable[Instance]) -> Iterator[Check]:
    """A zone that is smaller than a plate's growth between its holes can be neither bored nor measured."""
    faults = {}
    for part in (each.part for each in plates):
        centres = {hole.name: hole.centre for hole in part.holes}
        datums = {each.letter: centres.get(each.feature) for each in part.datums}
        for frame in (each for each in part.geometric_tolerances if each.characteristic == "position"):
            span = max((math.dist(centres[frame.feature], at) for x in frame.datums if (at := datums[x])), default=0.0)
            if frame.zone < SHOP_DRIFT * span * part.material.expansion - ROUNDING:
                faults[part.name] = f"{frame.zone:g} mm over {span:.0f} mm on {part.name}"
    if faults:
        text = (
            f"A hole is placed within {next(iter(faults.values()))}, and the plate grows by more in {SHOP_DRIFT:g} K. "
            "Only a shop with a controlled temperature can bore it."
        )
        remedies = raising(*(pair.centre_tolerance_key for pair in design.train.shafts))
        yield POSITION_SPAN.found("warn", text, remedies + changing("housing.material"), parts=tuple(faults))
