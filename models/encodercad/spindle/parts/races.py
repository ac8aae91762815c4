"""The three parts that the balls run on: shaft, sleeve and clamp plate. Each is drawn where it stands.

They also form a labyrinth round each thrust row. A tongue on the sleeve stands in a groove of the flange, and another
in a groove of the plate. Dust has to pass up one side of a tongue, over its tip and down the other side.
"""

import math
from dataclasses import replace
from functools import partial

from encodercad.geometry.shapes import Hole, Point, Shape
from encodercad.model.callouts import Datum, Distance, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import tapped_hole
from encodercad.model.turning import Turning
from encodercad.spindle.patterns import ThrustRow
from encodercad.spindle.plan import (
    BALL_SIZE_TOLERANCE,
    HOLE_POSITION,
    SLEEVE_LENGTH_TOLERANCE,
    SpindlePlan,
    micrometre_text,
    roughness_within,
)

LAPPING_STOCK = round(SLEEVE_LENGTH_TOLERANCE + 2 * BALL_SIZE_TOLERANCE + 0.01, 6)
"""The metal left on the shaft's end: it covers the sleeve's length and the balls' size, and leaves some to lap."""
CONE_SHARE, CONE_ANGLE = 0.7, 30.0
"""The cone's share of a lead-in, which leaves the rest for its tolerance and its blend; and its angle in degrees."""
SHORTEST_NOSE = 3.0
"""With less overhang than the flange and this, the flange itself is the nose."""
MOUNTING_THREAD = 1.5
"""The length of the threads in the nose, in screw diameters."""
GROUND = 0.4
"""Ra in um of a ground face that no ball runs on."""
MOUNTING_RUNOUT = 0.005
"""The runout of the sleeve's pilot and seat. They stand still, so they only place the axis."""
PLATE_PARALLELISM = 0.01
"""Enough for the screws' heads to seat evenly."""
HARDEN = "Drill, and turn with stock left all over. Harden and stabilise, then turn to size and grind."


def shaft_part(plan: SpindlePlan, row: ThrustRow, interference: tuple[float, float]) -> Part:
    """The nose carries the user's work. Only the races are hardened, so every thread is cut in soft steel."""
    edge = plan.edge
    face = plan.front_race
    end = plan.rear_race
    runout = plan.spec.races.cylindricity
    nose_roughness = min(GROUND, roughness_within(runout))
    rim = plan.rim(row.race_radius)

    nose = partial(Turning(start=0.0).step, "nose", fit="h6", roughness=nose_roughness, chamfer=edge)
    if face - plan.plate >= SHORTEST_NOSE:
        outside = nose(diameter=plan.journal, to=face - plan.plate, relief=True)
        outside = outside.step("flange", diameter=rim, to=face, chamfer=edge, end_chamfer=edge)
    else:
        outside = nose(diameter=rim, to=face, end_chamfer=edge)
    outside = (
        outside.step("groove", diameter=rim - 2 * plan.tongue, to=face - plan.groove_depth)
        .step("thrust face", diameter=2 * row.race_radius, to=face, end_chamfer=edge)
        .groove("relief", diameter=plan.journal - 2 * plan.relief_depth, width=plan.ball / 2)
        .step("journal", diameter=plan.journal, to=end, fit="h5", roughness=plan.race_roughness, end_chamfer=edge)
    )
    bore = Turning(start=0.0, is_bore=True).step(
        "bore", diameter=plan.bore, to=end, fit="H8", chamfer=edge, end_chamfer=edge
    )
    thread = round_up(MOUNTING_THREAD * plan.screw.diameter, 0.5)
    mounting = _tapped(plan, "mounting", plan.screw_sites(plan.screw_radius, between=True), 0.0, thread)
    least, most = plan.hardening_depth
    notes = (
        "Quench and temper the blank to 28 to 35 HRC, and rough-turn it. Surface-harden only the journal and the "
        f"flange's face up to Ø{2 * row.race_radius:g}, as by induction: without a seam, and {least:g} to {most:g} "
        "deep when finished.",
        "Then drill and tap the holes, which all lie in soft steel. Turn to size, and stabilise before grinding.",
        "Grind the nose and its face in one set-up with the journal. Lap the journal, the flange's face and the end.",
        "Measure the journal at 20 °C and mark its size in the bore: the sleeve is made to suit it.",
        f"Keep the end at least {end - face + LAPPING_STOCK:.7g} from the flange's face until sleeve and balls are at "
        "hand. Then grind and lap it to the measured length of the sleeve plus two balls of the lot's mean size, "
        f"less {micrometre_text(*interference)}, all at 20 °C.",
    )
    return Part(
        "shaft",
        "Hollow shaft",
        Shape((outside.solid(bore),), (*clamp_holes(plan), *mounting)),
        plan.spec.material,
        # Without the distance both faces have the general tolerance, and the shaft may be too short to lap.
        callouts=(*outside.callouts, *bore.callouts, Distance("to suit the sleeve", face, end, LAPPING_STOCK)),
        notes=notes,
        key=("bore", "journal_diameter", "overhang", "support_length"),
        faces=(
            Face("nose face", 0.0, nose_roughness),
            Face("thrust face", face, plan.race_roughness),
            Face("end face", end, plan.race_roughness),
        ),
        datums=(Datum("A", "journal"),),
        geometric_tolerances=(
            *_race_tolerances(plan, "journal", "thrust face", "end face"),
            GeometricTolerance("runout", "nose", runout, ("A",)),
            GeometricTolerance("runout", "nose face", runout, ("A",)),
            _position("clamp plate", "A"),
            _position("mounting", "A"),
        ),
        treatment=f"Races only: {plan.spec.material.treatment}",
    )


def clamp_holes(plan: SpindlePlan) -> list[Hole]:
    return _tapped(plan, "clamp plate", plan.screw_sites(plan.screw_radius), plan.rear_race, -plan.clamp.thread)


def _tapped(plan: SpindlePlan, name: str, sites: list[Point], z: float, depth: float) -> list[Hole]:
    return [replace(tapped_hole(name, plan.screw, site, z, depth), position_tolerance=HOLE_POSITION) for site in sites]


def sleeve_part(plan: SpindlePlan, row: ThrustRow, interference: tuple[float, float]) -> Part:
    """It enters its housing with the clamp plate first. The screws of its flange are reached from the nose."""
    edge = plan.edge
    front = plan.overhang
    rear = plan.sleeve_end
    # Outside the tracks both faces stand back, so that a grinding wheel and a lap can run out before the tongue.
    set_back = min(plan.relief_depth, plan.length / 10)
    tongue_height = plan.ball + plan.groove_depth - plan.labyrinth_gap
    tongue_bore = 2 * (row.race_radius + plan.labyrinth_gap)
    neck = plan.neck(row.race_radius)
    seat = round(front + set_back + plan.sleeve_flange, 2)
    pilot = plan.pilot(row.race_radius)

    outside = (
        Turning(start=front)
        .step("front face", diameter=2 * row.land_radius, to=front + set_back)
        .step("inside of the tongue", diameter=tongue_bore, to=front - tongue_height, end_chamfer=edge)
        .step("tongue", diameter=neck, to=front + set_back, chamfer=edge)
        .step("flange", diameter=plan.flange(row.race_radius), to=seat, chamfer=edge, end_chamfer=edge)
        .groove("neck", diameter=neck, width=min(round_up((pilot - neck) / 3, 0.5), plan.length / 4))
        .step("pilot", diameter=pilot, to=rear - set_back, fit="g6", roughness=GROUND, end_chamfer=edge)
        .step("tongue", diameter=neck, to=rear + tongue_height, end_chamfer=edge)
        .step("inside of the tongue", diameter=tongue_bore, to=rear - set_back, chamfer=edge)
        .step("rear face", diameter=2 * row.land_radius, to=rear)
    )
    race = "bore, to suit the journal"
    cone = round_down(CONE_SHARE * plan.lead_in, 0.05)
    mouth = plan.sleeve_bore + 2 * cone * math.tan(math.radians(CONE_ANGLE))
    bore = (
        Turning(start=front, is_bore=True)
        .taper(from_diameter=mouth, diameter=plan.sleeve_bore, to=front + cone)
        .step(race, diameter=plan.sleeve_bore, to=rear - cone, roughness=plan.race_roughness)
        .taper(diameter=mouth, to=rear)
    )
    # Hardening moves these holes, so they get all the clearance that the housing's threads leave.
    position = round((plan.screw.clearance_hole - plan.screw.diameter) / 2 - HOLE_POSITION, 2)
    holes = tuple(
        Hole("mounting", site, plan.screw.clearance_hole, seat, front + set_back, position_tolerance=position)
        for site in plan.screw_sites(plan.mounting_radius(row.race_radius))
    )
    notes = (
        HARDEN,
        f"In place of any general tolerance, make the bore {2 * plan.ball - sum(interference) / 2:.3f} "
        f"±{BALL_SIZE_TOLERANCE:g} larger than the finished journal. Lap it for form, and blend the lead-ins into it.",
        f"Each lead-in, with its blend, ends within {plan.lead_in:g} of the finished face and of the bore.",
        "Measure the bore at 20 °C. Only then order the balls, in the gauge in which the journal plus two balls is "
        f"{micrometre_text(*interference)} more than the bore.",
        "Finish both faces inside the tongues with a ring lap. Measure between them: the shaft is lapped to that.",
    )
    length = Distance("between the thrust faces", front, rear, SLEEVE_LENGTH_TOLERANCE)
    return Part(
        "sleeve",
        "Sleeve",
        Shape((outside.solid(bore),), holes),
        plan.sleeve_material,
        callouts=(*bore.callouts, *outside.callouts, length),
        notes=notes,
        key=("journal_diameter", "ball.diameter", "support_length"),
        faces=(
            Face("front face", front, plan.race_roughness),
            Face("rear face", rear, plan.race_roughness),
            Face("seat", seat, min(GROUND, roughness_within(plan.seat_flatness))),
        ),
        datums=(Datum("A", race),),
        geometric_tolerances=(
            *_race_tolerances(plan, race, "front face", "rear face"),
            GeometricTolerance("runout", "pilot", MOUNTING_RUNOUT, ("A",)),
            GeometricTolerance("flatness", "seat", plan.seat_flatness),
            GeometricTolerance("perpendicularity", "seat", max(MOUNTING_RUNOUT, 2 * plan.seat_flatness), ("A",)),
            GeometricTolerance("position", "mounting", 2 * position, ("A",)),
        ),
    )


def clamp_plate_part(plan: SpindlePlan, row: ThrustRow) -> Part:
    """It has no spigot, so that its seat and its race are one plane that can be lapped."""
    face = plan.rear_race
    back = face + plan.plate
    edge = min(plan.edge, 0.2 * plan.screw.diameter)
    rim = plan.rim(row.race_radius)
    outside = (
        Turning(start=face)
        .step("thrust face", diameter=2 * row.race_radius, to=face + plan.groove_depth, chamfer=edge)
        .step("groove", diameter=rim - 2 * plan.tongue, to=face)
        .step("rim", diameter=rim, to=back, fit="h9", chamfer=edge, end_chamfer=edge)
    )
    bore = Turning(start=face, is_bore=True).step("bore", diameter=plan.bore, to=back, chamfer=edge, end_chamfer=edge)
    holes = tuple(
        Hole("clamp screw", site, plan.screw.clearance_hole, back, face, position_tolerance=HOLE_POSITION)
        for site in plan.screw_sites(plan.screw_radius)
    )
    return Part(
        "clamp_plate",
        "Clamp plate",
        Shape((outside.solid(bore),), holes),
        plan.spec.material,
        callouts=outside.callouts,
        notes=(HARDEN, "Lap face A, which is both seat and thrust race."),
        key=("bore", "journal_diameter"),
        faces=(Face("thrust face", face, plan.race_roughness), Face("outer face", back, GROUND)),
        datums=(Datum("A", "thrust face"), Datum("B", "rim")),
        geometric_tolerances=(
            GeometricTolerance("flatness", "thrust face", plan.spec.races.cylindricity),
            GeometricTolerance("parallelism", "outer face", PLATE_PARALLELISM, ("A",)),
            _position("clamp screw", "A", "B"),
        ),
    )


def _race_tolerances(plan: SpindlePlan, cylinder: str, *faces: str) -> tuple[GeometricTolerance, ...]:
    """The form of a cylinder, which is datum A, and of the faces that must be flat and square to it."""
    races = plan.spec.races
    return (
        GeometricTolerance("roundness", cylinder, races.roundness),
        GeometricTolerance("cylindricity", cylinder, races.cylindricity),
        *(GeometricTolerance("perpendicularity", face, races.cylindricity, ("A",)) for face in faces),
    )


def _position(holes: str, *datums: str) -> GeometricTolerance:
    return GeometricTolerance("position", holes, 2 * HOLE_POSITION, datums)
