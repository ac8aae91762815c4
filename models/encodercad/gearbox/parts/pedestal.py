"""A pedestal: a bought slewing bearing on a steel base, driven by a pinion on the shaft of a reducer. Sizes are in mm.

Z = 0 is the top of the base. The outer ring is bolted to it, and the inner ring turns with the antenna.
"""

import math
from dataclasses import replace

from encodercad import catalog
from encodercad.catalog import SlewingBearing
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.layout.sites import clamp_sites
from encodercad.gearbox.parts.bench import TRAIN, Bench, made
from encodercad.gearbox.parts.drives import add_pinion
from encodercad.gearbox.parts.seats import add_sleeves, plate_holes, say_how_to_set
from encodercad.gearbox.shafts.drives import REGISTER_FITS, DriveShaft, SlewingRing
from encodercad.gearbox.teeth.plan import RING_GAP
from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Hole, Point, Shape, polar
from encodercad.model.builder import AssemblySequence
from encodercad.model.callouts import Face
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import ScrewJoint, head_area, tapped_hole, tapped_through
from encodercad.remedies import Remedy, changing, lowering, setting

SLEWING_ROOM = Rule("slewing_room", "Room in the slewing bearing", "mm")
RECESS_DEPTH = 3.0
"""Of the recess that centres the outer ring."""
PINION_GAP = 1.0
"""Along Z, between the pinion and both the base and the antenna's foot."""
BASE_RIM = 20.0
"""Of the base, between the cable bore and the clamps."""
BASE_ROUGHNESS = 3.2
"""Ra in um, of both its faces."""
SEAT_FLATNESS = 0.15e-3
"""As a share of the balls' circle: about what makers allow under a four-point bearing."""
LEAST_FREE_PLAY = 0.02
"""A maker holds less axial play only by preloading the bearing."""
OUTER_RING = "slewing_bearing"


class RingBolt(ScrewJoint):
    """A bolt of the outer ring. Makers of slewing bearings ask for class 8.8, and it is tightened to half of that."""

    @property
    def part(self) -> Part:
        designation = str(super().part.designation).replace("A2", "8.8, zinc flake")
        return replace(super().part, designation=designation, material=catalog.material("C45"))


def ring_bolt(ring: SlewingRing) -> RingBolt:
    bolt = ring.bearing.bolt
    grip = ring.bearing.total_height - ring.bearing.ring_offset
    return RingBolt(bolt, grip, ring.spec.housing.material, seats=((head_area(bolt, ring.rules), ring.material),))


def lay_out_pedestal(plates: Plates, ring: SlewingRing) -> None:
    """The base counts as a lower plate, and the antenna's foot as the upper. It is as thick as its bolts need."""
    pinion = plates.shafts[0]
    pair = plates.pairs[0]
    assert isinstance(pinion, DriveShaft)
    bottom, top = ring.bearing.ring_offset - RECESS_DEPTH, ring.bearing.total_height - RECESS_DEPTH
    start = max(bottom, PINION_GAP + pinion.extensions[0])
    bolt = ring_bolt(ring)
    pinion.centre = plates.train.distance(pair), 0.0
    pinion.throw = 90.0
    plates.thickness = round_up(max(pinion.floor, RECESS_DEPTH + bolt.length - bolt.grip, 2 * plates.screw.diameter), 5)
    plates.height = top
    plates.faces = {(1, 0): (start, start + pair.face), (1, 1): (bottom, bottom + ring.bearing.tooth_width)}
    plates.spans = {(1, 0): (start - pinion.extensions[0], start + pair.face), (1, 1): (bottom, top)}
    tip = plates.drive_tip(pinion)
    smaller = lowering(pair.teeth_keys[1], pair.module_key)
    if tip > start + pair.face:
        shorter = lowering(f"{pinion.drive.key}.shaft_length")
    else:  # only this stage has to fit the bearing
        shorter = setting({f"{pair.key}face_width": round_down(top - PINION_GAP - start, 1)})

    def require(size: float, room: float, subject: str, remedies: list[Remedy]) -> None:
        if size > room:
            raise ObstacleError(SLEWING_ROOM.at_most(size, room, subject, remedies + changing(pair.key + OUTER_RING)))

    subject = f"The diameter that {pair.forms[1].teeth} teeth need inside the bolts of {ring.bearing.name}"
    inside_bolts = ring.bearing.inner_bolt_circle - bolt.size.clearance_hole
    require(2 * (pair.forms[1].root_radius + pair.module), inside_bolts, subject, smaller)
    subject = f"The tip diameter of {pair.forms[1].teeth} teeth, in the inner ring of {ring.bearing.name},"
    require(2 * pair.forms[1].tip_radius, ring.bearing.inside_diameter, subject, smaller)
    subject = f"The height of {pinion.gear} and its shaft, under the top of {ring.bearing.name},"
    require(max(start + pair.face, tip), top - PINION_GAP, subject, shorter)


def assemble_pedestal(bench: Bench, ring: SlewingRing) -> AssemblySequence:
    pinion = bench.shafts[0]
    joint = ring_bolt(ring)
    assert isinstance(pinion, DriveShaft)
    base = bench.add(bench.housing("lower"), _base_part(bench, pinion, ring))
    rings = _add_rings(bench, ring)
    bolts = [bench.add_screw(f"screw_{OUTER_RING}_{n}", joint, base, at) for n, at in bench.threads(base, "outer ring")]
    whole = bench.start(base)
    text = f"Stand the base on trestles.{bench.hoist(base)} Lower the slewing bearing into its recess."
    whole.add(text + bench.hoist(*rings), *rings)
    whole.add(f"Tighten its bolts dry and crosswise in three passes, to {joint.torque:g} N.m.", *bolts)
    add_sleeves(bench, "lower", whole)
    add_pinion(bench, pinion, whole)
    bench.say(f"Brush the teeth with {bench.grease}. Grease the raceway as its maker asks.")
    say_how_to_set(bench)
    return whole


def flatness_of(bearing: SlewingBearing) -> float:
    """Of the base, and of what that stands on."""
    return round_down(SEAT_FLATNESS * bearing.ball_circle, 0.01) or 0.01


def _bolt_sites(circle: float, count: int, offset: float = 0.0) -> list[Point]:
    return [polar(circle / 2, 360 * (index + offset) / count) for index in range(count)]


def _base_part(plates: Plates, pinion: DriveShaft, ring: SlewingRing) -> Part:
    """A disc cut from plate. It is bolted down through its rim, outside the bearing."""
    sleeve = pinion.sleeve
    assert sleeve
    bottom = -plates.thickness
    bolt = ring.bearing.bolt
    nearest = math.hypot(*pinion.hole_centre) - sleeve.clamp_radius - sleeve.clamp_room
    cable_bore = round_down(2 * (nearest - BASE_RIM), 10)
    recess = Hole(ring.hole_name, ring.centre, ring.bearing.outside_diameter, 0.0, -RECESS_DEPTH, "flat")
    holes = [replace(recess, fit=REGISTER_FITS[0], position_tolerance=ring.position_tolerance)]
    holes += [Hole("cables", (0.0, 0.0), cable_bore, -RECESS_DEPTH, bottom)] if cable_bore > 0 else []
    holes += plate_holes(plates, pinion, "lower", clamp_sites(pinion, sleeve, []), RECESS_DEPTH)
    sites = _bolt_sites(ring.bearing.outer_bolt_circle, ring.bearing.bolts)
    holes += [tapped_through("outer ring", bolt, site, -RECESS_DEPTH, bottom) for site in sites]
    circle = round_up(ring.bearing.outside_diameter + 1.5 * bolt.head_diameter, 10)
    holes += [Hole("mounting", site, bolt.clearance_hole, bottom, 0.0) for site in _bolt_sites(circle, len(sites), 0.5)]
    disc = tube(0, round_up(circle + 1.5 * bolt.head_diameter, 10), bottom, 0.0)
    part = made(plates.housing("lower"), "Base", plates.spec.housing.material, disc, *holes, key=("housing.material",))
    part = part.extended(notes=["Cut it from plate, and relieve its stress before machining."])
    faces = Face("ring's seat", -RECESS_DEPTH, BASE_ROUGHNESS), Face("mounting face", bottom, BASE_ROUGHNESS)
    part = replace(part, faces=faces, finish="Painted, but for the faces and bores that carry a part")
    part = part.with_datums("ring's seat", recess.name).toleranced("flatness", "ring's seat", flatness_of(ring.bearing))
    part = part.toleranced("parallelism", "mounting face", flatness_of(ring.bearing), "A")
    return part.toleranced("position", pinion.hole_name, 2 * ring.position_tolerance, "A", "B")


def _add_rings(bench: Bench, ring: SlewingRing) -> tuple[str, str]:
    """The outer and the inner ring, which are bought as one. The balls are not drawn."""
    bearing = ring.bearing
    bolt = bearing.bolt
    top = bench.height
    toothing = bench.toothing(bench.pairs[0], 1)
    teeth = toothing.teeth
    form = toothing.form
    thread = round_down(min(2 * bolt.diameter, (top - teeth.bottom) / 2), 1.0)
    play = f"{'preloaded: ' if bearing.axial_play < LEAST_FREE_PLAY else ''}axial play at most {bearing.axial_play:g}"
    designation = (
        f"Slewing bearing {bearing.name}, {play}, outside {REGISTER_FITS[1]} with "
        f"edges broken by 1 at most; inner ring tapped {bearing.bolts} x {bolt.name}, {thread:g} deep from the top; "
        f"{form.teeth} internal teeth, cut to order: module {form.module:g}, shift {form.profile_shift:g}, tips "
        f"{2 * form.tip_radius:.2f}, grade {toothing.grade}, runout {toothing.accuracy.runout:g} with its "
        f"innermost tooth marked, teeth thinned by {toothing.least_thinning:.3f} to {toothing.most_thinning:.3f}"
    )
    ends = top - bearing.ring_offset, -RECESS_DEPTH
    sites = _bolt_sites(bearing.outer_bolt_circle, bearing.bolts)
    holes = (Hole("bolt", site, bolt.clearance_hole, *ends) for site in sites)
    shape = Shape((tube(bearing.ball_circle + RING_GAP, bearing.outside_diameter, *ends[::-1]),), tuple(holes))
    key = (bench.pairs[0].key + OUTER_RING,)
    outer = Part(OUTER_RING, "Slewing bearing", shape, ring.material, designation, key=key)
    above = [tube(bearing.inside_diameter, teeth.rim, teeth.top, top)] if top > teeth.top else []
    sites = _bolt_sites(bearing.inner_bolt_circle, bearing.bolts)
    shape = Shape((teeth, *above), tuple(tapped_hole("mounting", bolt, site, top, -thread) for site in sites))
    inner = Part(ring.gear, "Its inner ring", shape, ring.material, "Part of the slewing bearing", key=key)
    inner = replace(inner, toothings=(toothing,))
    bench.builder.catalogued += [bearing, bolt]
    return bench.add(OUTER_RING, outer, module=TRAIN), bench.add_turning(ring.gear, inner, ring)
