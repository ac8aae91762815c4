"""The balls, which are bought as one lot, and the cages that space them."""

import math

from encodercad.findings import micrometres
from encodercad.geometry.outlines import sphere, tube
from encodercad.geometry.shapes import Hole, RadialHole, Shape
from encodercad.mechanics.ball_tracks import Helices
from encodercad.model.callouts import Datum, Diameter, Distance, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down, round_up
from encodercad.spindle.patterns import ThrustRow, helix_angle
from encodercad.spindle.plan import (
    CAGE_TOLERANCE,
    GUIDE_FIT,
    POCKET_FIT,
    POCKET_POSITION,
    THRUST_BORE_FIT,
    SpindlePlan,
    micrometre_text,
)

FLATNESS = 0.05
SLIDING = 0.8
"""Ra in um of a face that slides on another."""
GUIDE_RUNOUT = 0.05
"""The runout of the radial cage's outside to its bore: a small part of its gap to the races."""
DEBURR = "Ream the holes and deburr both ends without a countersink. A ball must fall through each."
GRADES = {
    "G100": (2.5, 0.1, 5.0),
    "G40": (1.0, 0.06, 2.0),
    "G20": (0.5, 0.032, 1.0),
    "G16": (0.4, 0.025, 0.8),
    "G10": (0.25, 0.020, 0.5),
    "G5": (0.13, 0.014, 0.25),
    "G3": (0.08, 0.010, 0.13),
}
"""The limits of ISO 3290-1 in um: the form error, Ra and size spread of a lot."""


def ball_part(plan: SpindlePlan) -> Part:
    """Ordered by the coarsest grade that meets the spec. Beyond the finest grade, the lot must be sorted."""
    keys = plan.spec.ball
    asked = {"form": keys.form_error, "Ra": keys.roughness, "size spread": keys.size_spread}

    def beyond(grade: str) -> list[str]:
        limits = zip(asked.items(), GRADES[grade], strict=True)
        return [f"{name} {micrometre_text(size)}" for (name, size), limit in limits if micrometres(size) < limit]

    grade = next((each for each in GRADES if not beyond(each)), "G3")
    designation = (
        f"Ball {plan.ball:g} {plan.ball_material.name} ISO 3290 {grade}, one lot with spares, gauge to suit the sleeve"
    )
    key: tuple[str, ...] = ("ball.diameter",)
    if sorted_for := beyond(grade):
        designation += f", sorted to {' and '.join(sorted_for)}"
        key = ("ball.size_spread", "ball.form_error", "ball.roughness", *key)
    shape = Shape((sphere(plan.ball),))
    return Part("ball", "Ball", shape, plan.ball_material, designation, key=key, unlisted=bool(sorted_for))


def _edge(plan: SpindlePlan) -> float:
    return min(0.2, round_down(plan.ball / 15, 0.1))


def radial_holes(plan: SpindlePlan, pattern: Helices) -> list[RadialHole]:
    """Centred on the sleeve, with the first column on +X."""
    inner, outer = plan.cage_radii
    end = round_down(math.sqrt(inner**2 - plan.pocket**2 / 4) - 0.05, 0.01)
    hole = Hole("ball", (0.0, 0.0), plan.pocket, outer, end, fit=POCKET_FIT, position_tolerance=POCKET_POSITION)
    lowest = round(plan.overhang + (plan.length - pattern.height) / 2, 3)
    return [RadialHole(hole, azimuth, round(lowest + height, 9)) for azimuth, height in pattern.places()]


def radial_cage_part(plan: SpindlePlan, pattern: Helices) -> Part:
    """A tube between the flange and the clamp plate. The thrust cages turn on its ends."""
    inner, outer = plan.cage_radii
    holes = radial_holes(plan, pattern)
    low, high = plan.front_race + plan.cage_play / 2, plan.rear_race - plan.cage_play / 2
    callouts = (
        Diameter("bore", 2 * inner, (low + high) / 2, "H9"),
        Diameter("guide of the thrust cages", 2 * outer, (low + high) / 2, GUIDE_FIT, SLIDING),
        Distance("length", low, high, CAGE_TOLERANCE),
    )
    notes = (
        f"{len(holes)} holes in {pattern.groups} groups of {pattern.columns} columns of {pattern.rows}. With group g, "
        f"column c and row r counted from 0, a hole is at the angle {pattern.column_angle:.7g}° × ({pattern.columns} g "
        f"+ c) and at Z = {holes[0].height - low:.3f} + {pattern.offset:g} g + {pattern.rise:g} c + "
        f"{pattern.row_pitch:g} r. The columns of a group lie on a {helix_angle(plan, pattern):.2f}° helix.",
        "Drill on a mandrel, so that the tube stays round. " + DEBURR,
    )
    shape = Shape((tube(2 * inner, 2 * outer, low, high, _edge(plan)),), tuple(holes))
    key = ("radial_cage.groups", "radial_cage.rows", "ball.diameter", "support_length")
    return Part(
        "radial_cage",
        "Radial cage",
        shape,
        plan.spec.cage_material,
        None,
        callouts,
        notes=notes,
        key=key,
        faces=(Face("front end", low, SLIDING), Face("rear end", high, SLIDING)),
        datums=(Datum("A", "bore"), Datum("B", "front end")),
        geometric_tolerances=(
            GeometricTolerance("runout", "guide of the thrust cages", GUIDE_RUNOUT, ("A",)),
            GeometricTolerance("position", "ball", 2 * POCKET_POSITION, ("A", "B")),
        ),
    )


def thrust_cage_part(plan: SpindlePlan, row: ThrustRow) -> Part:
    """A flat ring, centred on z = 0. It is thick enough to guide its balls even when it lies on a race."""
    half = plan.ball / 2 - plan.cage_gap
    bore = 2 * plan.cage_radii[1] + plan.cage_play / 2
    diameter = round_up(2 * (row.last + plan.web) + plan.pocket, 0.1)
    holes = tuple(
        Hole("ball", site, plan.pocket, half, -half, fit=POCKET_FIT, position_tolerance=POCKET_POSITION)
        for site in row.sites()
    )
    callouts = (
        Diameter("bore", bore, 0.0, THRUST_BORE_FIT, SLIDING),
        Distance("thickness", -half, half, CAGE_TOLERANCE),
    )
    notes = (
        f"{row.count} holes, {360 / row.count:.7g}° apart, on radii from {row.first:g} to {row.last:.7g} in steps of "
        f"{row.step:g}. They do not lie on a circle: take each from the table.",
        DEBURR,
    )
    shape = Shape((tube(bore, diameter, -half, half, _edge(plan)),), holes)
    faces = (Face("front face", -half, SLIDING), Face("rear face", half, SLIDING))
    key = ("thrust_cage.balls", "thrust_cage.track_step", "ball.diameter")
    return Part(
        "thrust_cage",
        "Thrust cage",
        shape,
        plan.spec.cage_material,
        None,
        callouts,
        notes=notes,
        key=key,
        faces=faces,
        datums=(Datum("A", "bore"), Datum("B", "front face")),
        geometric_tolerances=(
            *(GeometricTolerance("flatness", face.name, FLATNESS) for face in faces),
            GeometricTolerance("position", "ball", 2 * POCKET_POSITION, ("B", "A")),
        ),
    )
