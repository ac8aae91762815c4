"""Checks each mesh: contact ratio, interference as assembled, and backlash at the worst tolerances and temperatures."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from encodercad.checks.chains import with_share
from encodercad.checks.groups import Place, worst_of_each
from encodercad.findings import Check, Finding, Level, Rule, Value
from encodercad.mechanics.gears import interference, meshing
from encodercad.mechanics.gears.backlash import circular_play, play_limits
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.design import Design
from encodercad.model.joints import Mesh, Toothing
from encodercad.model.toothings import LEAST_CONTACT_RATIO, UNBROKEN_CONTACT, shortest_forms
from encodercad.remedies import Remedy, changing, lowering, raising

CONTACT_RATIO = Rule("contact_ratio", "Teeth in contact")
LOOSEST_CONTACT = Rule("contact_ratio_min", "Teeth in contact at worst")
FACE_IN_CONTACT = Rule("face_in_contact", "Width of teeth in contact", "mm")
TOOTH_OVERLAP = Rule("interference", "Teeth that overlap", "mm")
BACKLASH = Rule("backlash", "Least play of the teeth", "mm")
JAM = Rule("jam", "Teeth that may jam", "mm")
INVOLUTE = Rule("involute_interference", "Ring's tips in the pinion's roots", "mm")
TROCHOID = Rule("trochoid_interference", "Tips that collide in a ring", "mm")
TRIMMING = Rule("trimming_interference", "Fitting a pinion into its ring", "mm")
SECTOR = Rule("sector", "Reach of a sector", "degrees")
PRINT_ERRORS = Rule("print_errors", "Errors of the printer")
TOLERANCE_STANDARD = Rule("tolerance_standard", "Gear tolerances beyond their standard")

NEARLY_ENOUGH_CONTACT = 1.1
"""A contact ratio that only warns. Whether contact can break is checked at the loosest corner."""
ROLLING_ERROR = 0.0005
"""In modules: the accuracy of the computed gap between two outlines."""
LEAST_SHARED_FACE = 0.8
"""The least width in contact, as a share of the narrower face."""


def check_meshes(design: Design) -> Iterator[Finding]:
    placed = [PlacedMesh(design, mesh) for mesh in design.meshes]
    for each in placed:
        yield from (*_contact(each), each.rolled(), *_backlash(each), *_sectors(each))
        if each.mesh.budget.internal:
            yield from worst_of_each(_ring(each))
    if assumed := [each for each in placed if each.errors_are_assumed]:
        yield _print_errors(assumed)
    toothings = [toothing for part in design.parts for toothing in part.toothings]
    if stretched := [toothing for toothing in toothings if toothing.accuracy.extrapolated]:
        counts = ", ".join(dict.fromkeys(str(toothing.form.teeth) for toothing in stretched))
        text = f"The tolerances of the gears of {counts} teeth are extrapolated from {stretched[0].accuracy.source}."
        yield TOLERANCE_STANDARD.found("note", text)


def closer_tolerances(design: Design, mesh: Mesh) -> Iterator[Remedy]:
    """Make the teeth truer. A finer grade does nothing for measured errors, or beyond the finest of the process."""
    measured: Any = design.spec
    for name in f"{mesh.key}measured".split("."):
        measured = getattr(measured, name, ())
    if given := [f"{mesh.key}measured.{name}" for name, error in measured if error is not None]:
        yield from lowering(*given)
    elif design.process and min(each.grade for each in mesh.toothings) <= design.process.finest_grade:
        yield from changing(f"{mesh.key}measured")
    else:
        yield from lowering(mesh.key_of("grade"))


def centre_distance(design: Design, mesh: Mesh) -> float:
    """The distance between the axes as they are placed."""
    return round(math.dist(*(design.instance(gear).placement.centre for gear in mesh.gears)), 10)


class PlacedMesh:
    """A mesh as its two gears stand in the design."""

    def __init__(self, design: Design, mesh: Mesh) -> None:
        self.design, self.mesh = design, mesh
        self.gears = [design.instance(name) for name in mesh.gears]
        self.names = " and ".join(mesh.gears)
        self.place = Place(of=mesh.name, parts=mesh.gears)
        self.distance = centre_distance(design, mesh)
        self.tightest, self.loosest = mesh.budget.corners(self.distance)
        self.is_tapered = any(toothing.teeth.taper for toothing in mesh.toothings)
        is_printed = any(gear.part.printed for gear in self.gears)
        self.errors_are_assumed = is_printed and any(each.accuracy.source != "measured" for each in mesh.toothings)

    def face_in_contact(self) -> float:
        """The width that both toothings share, with their end play and their sway at the worst."""
        play = max(self.mesh.sway, sum(gear.rotor.reach for gear in self.gears if gear.rotor))
        return round(max(0.0, min(top - bottom for bottom, top in self._shared_faces(-play, play))), 9)

    def play(self) -> tuple[float, float]:
        """The least and most play. End play slides tapered teeth in and out, and their tightest section bears."""
        end_play = sum(gear.rotor.end_play / 2 for gear in self.gears if gear.rotor)
        limits = [
            min(
                play_limits((a.thickest, b.thickest), (a.thinnest, b.thinnest), self.distance, self.mesh.budget)
                for a, b in self.sections(lift)
            )
            for lift in ((-end_play, end_play) if self.is_tapered else (0.0,))
        ]
        return min(least for least, _ in limits), max(most for _, most in limits)

    def rolled(self) -> Check:
        """Whether the teeth, as they are placed, stay clear of each other through a pitch."""
        driver, driven = (gear.placement for gear in self.gears)
        direction = math.degrees(math.atan2(driven.y - driver.y, driven.x - driver.x))
        turned = driven.angle - meshing.driven_angle(self.mesh.forms[0], driver.angle, self.mesh.forms[1], direction)
        gap = min(interference.rolled_gap(a.form, b.form, self.distance, turned) for a, b in self.sections())
        subject = f"The gap between the teeth of {self.names}, rolled through a pitch,"
        remedies = changing(*self.mesh.shift_keys, *self.mesh.teeth_keys)
        return TOOTH_OVERLAP.at_least(gap, 0.0, subject, remedies, **self.place)

    def sections(self, lift: float = 0.0) -> list[tuple[Toothing, Toothing]]:
        """The toothings as they meet. Tapered ones are taken at both ends of the face that they share."""
        if not self.is_tapered:
            return [self.mesh.toothings]

        def at(side: int, z: float) -> Toothing:
            toothing, placement = self.mesh.toothings[side], self.gears[side].placement
            form = toothing.teeth.form_at((z - placement.z) * (-1 if placement.axis == "down" else 1))
            return replace(toothing, teeth=replace(toothing.teeth, form=form, taper=0.0))

        return [(at(0, z - lift), at(1, z)) for z in self._shared_faces(lift)[0]]

    def _shared_faces(self, *lifts: float) -> list[tuple[float, float]]:
        """The lowest and highest z of the face that both gears share, with the driver raised by each of `lifts`."""
        (bottom, top), (other_bottom, other_top) = (
            sorted(gear.placement.apply(0, 0, z)[2] for z in (toothing.teeth.bottom, toothing.teeth.top))
            for gear, toothing in zip(self.gears, self.mesh.toothings, strict=True)
        )
        return [(max(bottom + lift, other_bottom), min(top + lift, other_top)) for lift in lifts]


def _contact(placed: PlacedMesh) -> Iterator[Finding]:
    design, mesh, distance = placed.design, placed.mesh, placed.distance
    ratio = meshing.contact_ratio(*mesh.forms, distance)
    yield Value(f"centre_distance.{mesh.name}", distance)
    yield Value(f"contact_ratio.{mesh.name}", ratio)
    yield Value(f"working_pressure_angle.{mesh.name}", meshing.working_pressure_angle(*mesh.forms, distance))
    for role, form in zip(("driver", "driven"), mesh.forms, strict=True):
        yield Value(f"tip_diameter.{mesh.name}.{role}", 2 * form.tip_radius)
    coarser = raising(mesh.key_of("module"))
    # In a ring, the tips are cut back to the base circle, and a smaller angle only cuts them further.
    smaller_angle = [] if mesh.budget.internal else lowering(mesh.key_of("pressure_angle"))
    yield CONTACT_RATIO.at_least(
        ratio,
        LEAST_CONTACT_RATIO,
        f"The contact ratio of {placed.names}",
        chain(design.more_teeth(mesh), coarser, smaller_angle, changing(*mesh.shift_keys)),
        otherwise="warn" if ratio >= NEARLY_ENOUGH_CONTACT else "fail",
        formula="length of contact between true involutes / base pitch",
        inputs={"centre distance, mm": distance},
        **placed.place,
    )
    # A printer's errors are only assumed, so they fail no mesh until the user has measured them.
    loosest = LOOSEST_CONTACT.at_least(
        meshing.contact_ratio(*shortest_forms(mesh, design.process), placed.loosest),
        UNBROKEN_CONTACT,
        f"The contact ratio of {placed.names} at the loosest corner",
        chain(coarser, design.more_teeth(mesh), closer_tolerances(design, mesh)),
        otherwise="warn" if placed.errors_are_assumed else "fail",
        because="That is with all the assumed print errors at their worst." if placed.errors_are_assumed else "",
        formula="the same, with the shortest tips, and the centres parted by tolerance + play + runout + heat",
        inputs={"centre distance, mm": placed.loosest},
        **placed.place,
    )
    # A mesh that is set on assembly has no centre tolerance to spread over a batch.
    yield from with_share(loosest, lambda: _units_in_contact(mesh, placed.loosest)) if mesh.budget.centre else [loosest]
    least = LEAST_SHARED_FACE * min(mesh.face_width, *(each.teeth.top - each.teeth.bottom for each in mesh.toothings))
    subject = f"The face width that {placed.names} share at the worst of their plays"
    wider = raising(mesh.key_of("face_width"))
    yield FACE_IN_CONTACT.at_least(placed.face_in_contact(), least, subject, wider, **placed.place)


def _units_in_contact(mesh: Mesh, loosest: float) -> NDArray[np.bool_]:
    """Which units of a batch keep unbroken contact. Their centres vary; runout and heat stay at their worst."""
    made = mesh.centre_distance
    least, most = made.batch()
    centres = loosest + (least - made.least if mesh.budget.internal else most - made.most)
    samples = np.linspace(centres.min(), centres.max(), 5)
    ratios = [meshing.contact_ratio(*mesh.forms, each) for each in samples.tolist()]
    return np.interp(centres, samples, ratios) >= UNBROKEN_CONTACT


def _backlash(placed: PlacedMesh) -> Iterator[Finding]:
    mesh, budget = placed.mesh, placed.mesh.budget
    least, most = placed.play()
    yield Value(f"thermal_backlash.{mesh.name}", budget.thermal + budget.film)
    yield Value(f"normal_backlash.{mesh.name}", budget.normal_backlash)
    yield Value(f"backlash_min.{mesh.name}", least)
    yield Value(f"backlash_max.{mesh.name}", most)

    def more_play() -> Iterator[Remedy]:
        yield from chain(raising(mesh.key_of("module")), closer_tolerances(placed.design, mesh))
        if budget.thermal > 0:  # gears that grow as their housing does lose no play
            yield from changing(mesh.key_of("material"))

    yield BACKLASH.at_least(
        least,
        0.0,
        f"The play of {placed.names} at the tightest corner of tolerance and temperature",
        more_play(),
        formula=f"pi m - s1 - s2 {'-' if budget.internal else '+'} 2 a (inv(working angle) - inv(alpha)) "
        "- making errors / cos(alpha)",
        inputs={
            "heat, mm": budget.thermal,
            "oil film, mm": budget.film,
            "making errors, mm": budget.making,
            "centre tolerance, mm": budget.centre,
            "radial play, mm": budget.radial_play,
            "runout, mm": budget.runout,
            "normal backlash designed in, mm": budget.normal_backlash,
        },
        **placed.place,
    )
    sections = [(first.thickest, second.thickest) for first, second in placed.sections()]
    driver, driven = (form.thinning for form in sections[0])
    yield JAM.at_least(
        min(interference.rolled_gap(*forms, placed.tightest) for forms in sections),
        budget.making / 2,
        f"The gap between the thickest teeth of {placed.names} at their closest",
        more_play(),
        formula="least distance between the outlines, rolled through a pitch >= half the making errors",
        inputs={"centre distance, mm": placed.tightest, "driver's thinning, mm": driver, "driven's, mm": driven},
        **placed.place,
    )


def _sectors(placed: PlacedMesh) -> Iterator[Check]:
    """Rolling takes a sector for a whole wheel, so it must also have teeth where its mate stands."""
    mesh = placed.mesh
    for (gear, mate), toothing in zip((placed.gears, placed.gears[::-1]), mesh.toothings, strict=True):
        if toothing.teeth.is_sector:
            own, other = gear.placement, mate.placement
            towards = math.degrees(math.atan2(other.y - own.y, other.x - own.x)) + (180 if mesh.budget.internal else 0)
            yield SECTOR.at_least(
                toothing.teeth.half_angle - abs(math.remainder(towards - own.angle, 360)),
                360 / toothing.form.teeth,
                f"The angle from the mesh with {mate.name} to the nearer end of the sector {gear.name}",
                raising(mesh.key_of("sector")),
                of=f"{gear.name}.{mesh.name}",
                parts=(gear.name, mate.name),
            )


def _ring(placed: PlacedMesh) -> Iterator[Check]:
    """The steps of assembly slide each gear in along its axis, so trimming interference is only a note."""
    corners = placed.tightest, placed.loosest
    remedies = changing(*placed.mesh.shift_keys, *placed.mesh.teeth_keys)
    for driver, driven in placed.sections():
        pinion, ring = meshing.pinion_and_wheel(driver.form, driven.form)
        yield from ring_interferences(pinion, ring, corners, placed.place, remedies, remedies, "note")


def loaded_gap(pinion: ToothForm, ring: ToothForm) -> float:
    """The rolled gap with the flanks touching, as one pair does under load however much the teeth are thinned."""
    forms = replace(pinion, thinning=0.0), replace(ring, thinning=0.0)
    return interference.rolled_gap(*forms, meshing.working_centre_distance(*forms))


def ring_interferences(
    pinion: ToothForm,
    ring: ToothForm,
    distances: Sequence[float],
    place: Place,
    clear_roots: Sequence[Remedy],
    clear_tips: Sequence[Remedy],
    trimming: Level,
) -> Iterator[Check]:
    """The three margins, each at the worst of the centre `distances`.

    `clear_roots` are the remedies for involute interference, and `clear_tips` those for the other two. A pair with
    trimming interference runs, but goes together only along its axes: `trimming` is the level for that.
    """
    subject = f"The margin between the pinion of {pinion.teeth} teeth and the ring of {ring.teeth}"
    tips = {"pinion's tip diameter, mm": 2 * pinion.tip_radius, "ring's tip diameter, mm": 2 * ring.tip_radius}

    def check(rule: Rule, margin: Callable[..., float], formula: str, otherwise: Level, because: str) -> Check:
        least, distance = min((margin(pinion, ring, each), each) for each in distances)
        remedies = clear_roots if rule is INVOLUTE else clear_tips
        inputs = {"centre distance a, mm": distance, **tips}
        return rule.at_least(
            least, 0.0, subject, remedies, otherwise=otherwise, because=because, formula=formula, inputs=inputs, **place
        )

    formula = "rb2 tan(alpha_a2) - a sin(alpha_w)"
    because = "The ring's tips dig into the pinion's roots."
    involute = check(INVOLUTE, interference.involute_margin, formula, "fail", because)
    if involute.status == "fail" and pinion.is_undercut and loaded_gap(pinion, ring) >= -ROLLING_ERROR * ring.module:
        because = "The ring's tips clear only if the pinion is undercut as drawn."
        involute = check(INVOLUTE, interference.involute_margin, formula, "warn", because)
    yield involute

    formula = "ra2 (theta1 z1 / z2 + inv(alpha_w) - inv(alpha_a2) - theta2)"
    because = "The tips collide as they leave the mesh."
    yield check(TROCHOID, interference.trochoid_margin, formula, "fail", because)

    formula = "ra2 ((theta1 + inv(alpha_a1) - inv(alpha_w)) z1 / z2 - (theta2 + inv(alpha_a2) - inv(alpha_w)))"
    because = "The pinion goes into mesh only along its axis, not from the side."
    yield check(TRIMMING, interference.trimming_margin, formula, trimming, because)


def _has_a_reserve(placed: PlacedMesh) -> bool:
    """Whether teeth of true pitch neither bind nor skip with twice the assumed error of the centres."""
    driver, driven = placed.mesh.toothings
    error = meshing.sense(*placed.mesh.forms) * max(each.accuracy.centre_distance for each in (driver, driven))
    has_play = circular_play((driver.thickest, driven.thickest), placed.tightest - error) >= 0
    return has_play and meshing.contact_ratio(driver.form, driven.form, placed.loosest + error) >= UNBROKEN_CONTACT


def _print_errors(meshes: list[PlacedMesh]) -> Check:
    """Even where contact is unbroken, that rests on errors which nobody has measured."""
    accuracies = [toothing.accuracy for each in meshes for toothing in each.mesh.toothings]
    text = (
        f"The teeth are made for print errors of up to {max(each.centre_distance for each in accuracies):.2g} mm in "
        f"the centre distance and {max(each.runout for each in accuracies):.2g} mm of runout, which are only assumed. "
    )
    if all(map(_has_a_reserve, meshes)):
        return PRINT_ERRORS.found("note", f"{text}They run if the printer keeps within those.")
    text += "With a worse printer they may jam or skip."
    parts = tuple(dict.fromkeys(gear for each in meshes for gear in each.mesh.gears))
    return PRINT_ERRORS.found("warn", text, changing(f"{meshes[0].mesh.key}measured"), parts=parts)
