"""A blind hollow shaft. The encoder hangs on the machine's shaft, which reaches in as far as the front bearing.

A bought clamp ring closes the slotted mouth, and a stator coupling holds the body. Sizes are in mm.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from encodercad import catalog
from encodercad.catalog import Bearing, ClampRing
from encodercad.encoder.bearings import OwnLoads
from encodercad.encoder.ends.coupling import FOOT_SCREW, OFFSETS, SETTING, coupling_for, coupling_of, spacer_part
from encodercad.encoder.ends.solid import ShaftEnd
from encodercad.encoder.ends.spec import least_journal
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.shell import plug_in_words
from encodercad.encoder.plan import SHAFT, EncoderPlan, flange_holes
from encodercad.encoder.spec import EncoderSpec
from encodercad.geometry.outlines import moved, rectangle, tube
from encodercad.geometry.shapes import DRILL_POINT_SLOPE, Cut, Hole, Placement, Prism, Shape
from encodercad.mechanics.shock import weight
from encodercad.model.builder import AssemblyBuilder, AssemblySequence
from encodercad.model.design import Part, Supply
from encodercad.model.joints import fit_clearance
from encodercad.model.process_rules import round_up
from encodercad.model.screws import ScrewJoint
from encodercad.model.turning import Turning

BORE, BORE_FIT, MACHINE_FIT = "blind bore", "H7", "g6"
BORE_RUNOUT = 0.02
LEAD_IN = 4.0
"""The start of the bore, which clears the machine's shaft. That frets where it first touches: here it is bent less."""
REAMER_LEAD = 2.0
"""The end of the bore, which may be under size."""
LIGHT_BEARING, LARGE_BEARING = "61802", "61804"
"""Both leave room in a body of 58 mm. The second passes over every bore."""
LIGHT_BORE, LIGHT_DIAMETER = 12.0, 60.0
"""Up to this bore and this body it takes the light bearings, since the machine's shaft carries every gram."""
SMALL_JOURNAL, CRAMPED_JOURNAL, CRAMPED_DIAMETER = 10.0, 8.0, 40.0
"""In class 36; and in a body under this diameter, where a gear module leaves less room."""
MOUTH_WALL, WIDEST_MOUTH = 1.75, 18.0
BEHIND_RING = 4.5
"""From the clamp ring to the body: room for the coupling and its screws, and length for the fingers to bend in."""
SLOT_WIDTH, SLOT_LAND = 0.8, 0.5
SLOT_AZIMUTHS = (45.0, 135.0)
"""In degrees: a section on X or Y then shows the wall."""
CLOSED_BORE = 6.0
"""How far the machine's shaft must reach beyond the slots."""
MACHINE_GAP = 1.0
"""The least from the shaft's tip to the machine's face."""
AXIAL_BAND, AXIAL_GAIN = 200.0, 1.1
"""In Hz: a vibration along the shaft is rated up to here, with this gain. The stator resonates on the rear bearing at
660 Hz or more (Hertz, without play), and no spring that the bearings could carry would keep it loaded there."""
KEY = ("shaft_module.shaft_diameter", "shaft_module.bore_depth")


class Stator(NamedTuple):
    """What the spring and the span are chosen for, so that they do not change with the outlet."""

    diameter: float
    mass: float
    """In g."""
    span: float
    """On a shorter one a shock would dent the bearings, or their play would tilt the centre pinion too far."""


SMALL_STATOR, LIGHT_STATOR, LARGE_STATOR = Stator(36, 200, 16.0), Stator(58, 310, 14.5), Stator(58, 450, 16.0)
SINGLE_TURN_SPAN = 9.5


@dataclass(frozen=True)
class BlindHollow(ShaftEnd):
    """`diameter` is that of the bore. `runout` and `vibration` are the duty's."""

    depth: float
    ring: ClampRing
    journal: float
    """The least bore of the bearings. It is settled before they and the body are."""
    is_small: bool
    """Whether its body is of class 36."""
    is_short: bool
    """Whether it is light and has no gears, so that the bearings can stand close together."""
    runout: float
    vibration: float
    overhang = 0.0
    """The coupling pulls at the pilot's face."""
    held_by = "a rod in its bore, under the clamp ring"

    @property
    def least_insertion(self) -> float:
        return self.length + CLOSED_BORE

    @property
    def play(self) -> float:
        """The most that the machine's shaft leaves in the bore, on the diameter."""
        return fit_clearance(self.diameter, BORE_FIT, MACHINE_FIT)[1]

    @property
    def eccentricity(self) -> float:
        """The radius of the circle that the body is led round with every turn."""
        return (self.runout + BORE_RUNOUT + self.play) / 2

    def bearings(self) -> list[Bearing]:
        listed = (*catalog.bearings(), catalog.bearing(LIGHT_BEARING), catalog.bearing(LARGE_BEARING))
        return [each for each in listed if each.bore >= self.journal] or [listed[-1]]

    def least_span(self, bearing: Bearing, nose: float) -> float:
        """The drill's point must stop before the rear bearing's middle."""
        drilled = self.depth + self.diameter / 2 * DRILL_POINT_SLOPE
        span = SINGLE_TURN_SPAN if self.is_short else self._stator(bearing).span
        return max(span, drilled - self.length - nose - bearing.width / 2)

    def own_loads(self, bearing: Bearing, design: EncoderDesign | None = None) -> OwnLoads:
        """The stator's weight counts as if it hung half a diameter behind the coupling."""
        diameter, mass, _ = self._stator(bearing)
        if design:
            diameter, mass = design.plan.outer_diameter, _stator_mass(design)
        own_weight = weight(mass)
        stiffness = coupling_for(diameter).most_stiffness
        return OwnLoads(
            radial=stiffness.radial * (OFFSETS.radial + self.eccentricity) + own_weight,
            axial=stiffness.axial * (OFFSETS.axial + SETTING) + own_weight,
            moment=stiffness.tilt * OFFSETS.tilt + own_weight * diameter / 2,
            shaking=own_weight * self.vibration * AXIAL_GAIN,
        )

    def mounting_face(self, plan: EncoderPlan) -> float:
        return round(plan.stack.pilot_face - _hub_joint(plan).grip - self._spacer_length(plan), 6)

    def in_words(self, plan: EncoderPlan) -> str:
        return f"Blind hollow, Ø{self.diameter:g} {BORE_FIT}, {self.depth:g} mm deep; stator coupling"

    def outline(self, plan: EncoderPlan) -> Turning:
        face = plan.stack.pilot_face
        return Turning(self.tip(plan)).step(
            "shaft end", diameter=self.ring.bore, to=face, fit="f8", chamfer=0.1, called_at=face - SLOT_LAND / 2
        )

    def cuts(self, plan: EncoderPlan) -> tuple[Cut, ...]:
        tip = self.tip(plan)
        bore = Hole(BORE, (0, 0), self.diameter, tip, tip + self.depth, "drilled", fit=BORE_FIT)
        lead_in = Hole("lead-in", (0, 0), round(self.diameter + 0.4, 1), tip, tip + LEAD_IN, "flat")
        slots = (moved(rectangle(self.ring.bore + 2, SLOT_WIDTH), angle=each) for each in SLOT_AZIMUTHS)
        return bore, lead_in, *(Prism(slot, tip, plan.stack.pilot_face - SLOT_LAND) for slot in slots)

    def finished(self, shaft: Part) -> Part:
        frames = tuple(
            replace(each, feature=BORE, zone=BORE_RUNOUT) if each.feature == "shaft end" else each
            for each in shaft.geometric_tolerances
        )
        notes = (
            f"Inspect the bore and its runout first. Then saw two crossing slots, {SLOT_WIDTH:g} wide and "
            f"{self.length - SLOT_LAND:g} deep, with a round-edged saw. Deburr them inside.",
            f"Round the edge behind the lead-in. The last {REAMER_LEAD:g} of the bore may be under size.",
        )
        return replace(shaft, geometric_tolerances=frames, notes=(*shaft.notes, *notes), key=(*shaft.key, *KEY))

    def add(self, builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[Supply, ...]:
        coupling, joint = coupling_of(plan), _hub_joint(plan)
        front = round(plan.stack.pilot_face - joint.grip, 6)
        builder.place("coupling", coupling.part(plan), SHAFT, Placement(z=front))
        for number, hole in enumerate(flange_holes(plan.flange, plan.stack.mounting_face), 1):
            head = Placement(*hole.centre, front, axis="down")
            builder.screw(f"screw_coupling_{number}", joint, SHAFT, head, "body", hole)
        builder.place("clamp_ring", _ring_part(self.ring), SHAFT, Placement(z=self.tip(plan)), plan.rotors[0])
        builder.catalogued.append(self.ring)
        spacer = spacer_part(self._spacer_length(plan))
        for number, foot in enumerate(coupling.feet, 1):
            builder.place(f"spacer_{number}", spacer, SHAFT, Placement(*foot, self.mounting_face(plan)))
        length = round_up(self._spacer_length(plan) + 2 * catalog.screw(FOOT_SCREW).diameter, 5)
        order = f"ISO 4762 {FOOT_SCREW}x{length:g} A2, with a washer of ISO 7089"
        screws = Supply("screw_foot", "Screw for a foot of the coupling", 2, order)
        if not plan.spec.has_lead:
            return (screws,)
        return screws, Supply("plug", "Plug on the cable", 1, f"Shielded cable {plug_in_words(plan)}, male thread")

    def steps(self, builder: AssemblyBuilder, plan: EncoderPlan, encoder: AssemblySequence) -> None:
        text = "Lay the coupling on the body's nose, its feet in line with the shell's screws. Never lift by it."
        encoder.add(text, "coupling", direction="up")
        text = f"Screw it on, to {_hub_joint(plan).torque:.2g} N.m with thread locker."
        encoder.add(text, *builder.named("screw_coupling_"), direction="up")
        text = "Slide the clamp ring on, flush with the tip and with its gaps over a slot. Never tighten it empty."
        encoder.add(text, "clamp_ring", direction="up")
        encoder.add(self.mounting_text(plan), *builder.named("spacer_"), direction="up")

    def mounting_text(self, plan: EncoderPlan) -> str:
        gap = self.tip(plan) - self.mounting_face(plan)
        return (
            "Mount it only on such a shaft as the data sheet asks for, and degrease that and the bore. Pass a screw "
            "through a washer, each foot and its spacer. Start both screws, push the encoder home, and leave them "
            "loose. Hold the encoder so that a straight edge shows the coupling flat. With the clamp ring on a feeler "
            f"of {gap:.1f} mm at the machine's face, tighten its screws in turns to {self.ring.torque:g} N.m, and see "
            f"that it turns freely. Only then tighten the feet to {catalog.screw(FOOT_SCREW).tightening_torque:.1g} "
            f"N.m, with a long blade of 4 mm at most. Tie the {'plug' if plan.spec.has_lead else 'cable'} to the "
            "machine within 100 mm, with the cable slack: a pull on it turns the encoder."
        )

    def _spacer_length(self, plan: EncoderPlan) -> float:
        return round_up(self.length + MACHINE_GAP - _hub_joint(plan).grip, 1)

    def _stator(self, bearing: Bearing) -> Stator:
        if self.is_small and bearing.bore <= SMALL_JOURNAL:
            return SMALL_STATOR
        return LIGHT_STATOR if bearing.bore < WIDEST_MOUTH else LARGE_STATOR


def hollow_for(spec: EncoderSpec) -> BlindHollow:
    module, duty, has_gears = spec.shaft_module, spec.duty, spec.gear_module.turn_bits > 0
    bore, body = module.shaft_diameter, _expected_diameter(spec)
    is_small = body < catalog.flange(module.flange, 58).least_diameter or module.flange_size == 36
    if module.named_bearing:
        journal = module.named_bearing.bore
    elif is_small and least_journal(bore) <= SMALL_JOURNAL:
        journal = max(CRAMPED_JOURNAL if has_gears and body < CRAMPED_DIAMETER else SMALL_JOURNAL, least_journal(bore))
    else:
        journal = catalog.bearing(
            LIGHT_BEARING if bore <= LIGHT_BORE and body <= LIGHT_DIAMETER else LARGE_BEARING
        ).bore
    ring = catalog.clamp_ring(min(journal, WIDEST_MOUTH, bore + 2 * MOUTH_WALL))
    length, is_short = ring.width + BEHIND_RING, not has_gears and body <= LIGHT_DIAMETER
    return BlindHollow(bore, length, module.bore_depth, ring, journal, is_small, is_short, duty.runout, duty.vibration)


def _expected_diameter(spec: EncoderSpec) -> float:
    """The body's diameter. Under `auto` it is roughly a multiple of the teeth's module, which is usually 0.4."""
    gears, asked = spec.gear_module, spec.protection_module.outer_diameter
    if asked != "auto":
        return asked
    modules = 0 if gears.turn_bits == 0 else 130 if gears.turn_bits <= 12 else 175
    return modules * (0.4 if gears.module == "auto" else gears.module)


def _stator_mass(design: EncoderDesign) -> float:
    """In g, of all that hangs on the rear bearing's outer ring, with the cable."""
    turning, fitting = design.instance("shaft").rotor, design.spec.fitting
    held_otherwise = ("bearing_front", "coupling", "spacer")
    stator = (
        each for each in design.instances if each.rotor is not turning and not each.name.startswith(held_otherwise)
    )
    return sum(each.part.mass for each in stator) + (fitting.cable_mass if fitting else 0.0)


def _hub_joint(plan: EncoderPlan) -> ScrewJoint:
    screw = catalog.screw(plan.flange.holes[0][0])
    return ScrewJoint(screw, coupling_of(plan).frame.thickness, plan.spec.shaft_module.material)


def _ring_part(ring: ClampRing) -> Part:
    """In two halves, since a ring in one piece spends much of its screw's force on bending itself."""
    shape = Shape((tube(ring.bore, ring.outer_diameter, 0.0, ring.width, 0.3),))
    order = (
        f"Two-piece clamp collar {ring.bore:g}x{ring.outer_diameter:g}x{ring.width:g} of steel, "
        f"with two {ring.screw} screws of class 12.9 (as Ruland {ring.name})"
    )
    return Part("clamp_ring", "Clamp ring", shape, catalog.material("C45"), order, key=KEY)
