"""The sizes of a split gear, in its own frame and in mm. A loose half turns on a hub, behind a retaining ring.

The loose half lies below a driven gear and above a driver. Springs turn the two halves against each other. They are
drawn wound up by a whole number of teeth, so that the teeth of the two halves stand in line.
"""

import itertools
import math
from collections.abc import Iterator

from encodercad import catalog
from encodercad.catalog import Entry, Screw
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.shafts.shaft import length_tolerance
from encodercad.gearbox.stages import Pair
from encodercad.gearbox.teeth.plan import TrainPlan
from encodercad.geometry.shapes import Arc, Cut, Hole, Outline, Placement, Point, Prism, arc_bulge, polar
from encodercad.mechanics.gears.backlash import circular_play
from encodercad.mechanics.springs import ALLOWED_SHEAR, Spring, choose_spring
from encodercad.model.bought_parts import ring_lug_diameter
from encodercad.model.keyways import Span
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import tapped_through
from encodercad.remedies import changing, raising, setting

SPRING_ROOM = Rule("spring_room", "Room for the springs")
SPRING_MARGIN = 1.5
"""The springs' torque over the driving torque."""
RIM_HEIGHTS = 0.58
"""The rim between the springs and the roots, in tooth heights. ISO 6336-3 rates none below 0.5."""
SEAT_GAP = 0.005
"""Between a spring's rim and each end of its slots as drawn, so that the solids do not touch along an edge."""
COUNTS = (3, 4, 6)
"""Three springs give no net radial force. More are used only where three are too weak."""
WINDINGS = range(1, 7)
"""In teeth."""
SEAT_ERROR, LENGTH_SHARE = 0.1, 0.05
"""By how much a spring may be wound less than drawn: in pitches at each seat, and as a share of its length."""
SLOT_ERROR, COIL_ERROR = 0.05, 0.025
"""By how much the radius of a slot's end may be larger than drawn, and that of a coil smaller."""
SCREW_ENGAGEMENT = 1.5
"""In its diameters: how deep the screw of a tension spring goes in."""


class Slots:
    """Compression springs, each half in a blind slot of either half. `circle` is the radius of the slots' middle."""

    overhang = 0.0

    def __init__(self, spring: Spring, stock: Entry | None, count: int, circle: float, teeth: int) -> None:
        self.spring = spring
        self.stock = stock
        self.count = count
        self.circle = circle
        self.teeth = teeth
        self.width = _slot_width(spring.diameter)
        self.half_chord = spring.length / 2 - self._reach()
        """Between the centres of a slot's round ends."""
        self.sinking = 2 * (self._reach(SLOT_ERROR, COIL_ERROR) - self._reach())
        """How much further than drawn a thin coil goes into both ends of wide slots."""
        self.drawn_length = 2 * (self.half_chord - SEAT_GAP) + math.sqrt(self.width**2 - spring.diameter**2)
        """Of a plain tube that meets both ends as the spring does."""
        self.radius = math.sqrt(circle**2 - self.half_chord**2)
        """The arm of the springs' force."""
        self.turns = range(0, 360, 360 // count)
        self.free_site = polar(circle, 180 / count)

    def _reach(self, slot_error: float = 0.0, coil_error: float = 0.0) -> float:
        """How far an end coil, which is of round wire, goes on beyond the centre of a slot's round end."""
        wire = self.spring.wire / 2
        slot, coil = self.width / 2 + slot_error, self.spring.diameter / 2 - coil_error
        return wire + math.sqrt((slot - wire) ** 2 - (coil - wire) ** 2)

    def cuts(self, split: "Split", loose: bool) -> list[Cut]:
        half = math.degrees(math.asin(self.half_chord / self.circle))
        wound = math.degrees(self.spring.deflection / self.circle)
        start, end, way = (-half - wound, half, 1) if loose else (-half, half + wound, -1)
        heights = split.span(0.0, way * (self.spring.diameter + 0.1) / 2)
        return [Prism(_arc_slot(self.circle, self.width, turn + start, turn + end), *heights) for turn in self.turns]

    def places(self, split: "Split") -> list[Placement]:
        return [Placement(*polar(self.radius, turn), split.joint, turn + 90.0, "radial") for turn in self.turns]


class Screws:
    """Two tension springs over the loose half, along the chords at x = plus and minus `radius`.

    Each is hooked from a screw in the loose half to one in the fixed half, which comes through a window.
    """

    stock = None
    count = 2
    sinking = 0.0

    def __init__(self, spring: Spring, screw: Screw, lengths: list[float], radius: float, split: "Split") -> None:
        self.spring = spring
        self.screw = screw
        self.lengths = lengths
        """Of the screws in the loose half and in the fixed half."""
        self.radius = radius
        self.teeth = round(spring.deflection / split.pitch(radius))
        self.engagement = min(split.face, SCREW_ENGAGEMENT * screw.diameter)
        self.head_depths = split.face + lengths[0] - self.engagement, lengths[1] - self.engagement
        """From the joint of the halves to the underside of the heads of those screws."""
        self.overhang = max(self.head_depths) - split.face + screw.head_height
        self.drawn_length = spring.length - 2 * screw.diameter
        """Without its hooks."""
        self.free_site = 0.0, radius

    def sites(self, loose: bool) -> list[Point]:
        along = (self.spring.length - self.screw.diameter) / 2 * (1 if loose else -1)
        return [(self.radius, along), (-self.radius, -along)]

    def cuts(self, split: "Split", loose: bool) -> list[Cut]:
        ends = (split.at(split.face), split.joint) if loose else (split.joint, split.at(-split.face))
        cuts: list[Cut] = [tapped_through("screw", self.screw, at, *ends) for at in self.sites(loose)]
        for x, y in self.sites(False) if loose else ():
            angle = math.degrees(math.atan2(y, x))
            swing = math.degrees(self.spring.deflection / self.radius)
            window = _arc_slot(math.hypot(x, y), self.screw.clearance_hole, angle - 1, angle + swing)
            cuts.append(Prism(window, *split.span(0.0, split.face)))
        return cuts

    def places(self, split: "Split") -> list[Placement]:
        level = split.at(split.face + self.spring.diameter / 2 + 0.2)
        return [Placement(side * self.radius, 0.0, level, 90.0, "radial") for side in (1, -1)]


class Split:
    """The gear on one `side` of a mesh, and its springs. Torques are in N.m, on this gear."""

    joint = 0.0
    """The height at which its halves meet, once the levels are stacked. The loose one lies towards `way` from there."""

    def __init__(self, train: TrainPlan, pair: Pair, side: int) -> None:
        shaft = train.shafts[pair][side]
        rules = shaft.rules
        toothings = [train.toothings[pair.side(each)] for each in (0, 1)]
        form = toothings[side].form
        self.pair = pair
        self.side = side
        self.way = -1 if side else 1
        self.face = pair.face
        self.driving_torque = train.stages.force(pair) * form.pitch_radius / 1000
        given = pair.stage.spring_torque
        self.wanted_torque = SPRING_MARGIN * self.driving_torque if given == "auto" else given

        wall = rules.wall(max(0.4, 1.2 * pair.module), 0.1)
        rings = catalog.shaft_rings()
        self.ring = next((each for each in rings if each.groove_diameter >= shaft.gear_bore + 2 * wall), rings[-1])
        self.gap = round_up(3 * length_tolerance(pair.face, rules), 0.05)
        """Between the loose half and its ring."""
        self.land = round_up(rules.wall(self.ring.edge_margin + 0.1, 0.1), 0.1)
        """Of the hub, beyond the ring's groove."""
        self.hub_overhang = round(self.gap + self.ring.groove_width + self.land, 6)
        self.wire = round_up(max(0.5, pair.face / 8), 0.1)
        """The diameter of a wire through both halves. It keeps them wound until they are in mesh."""

        # The springs lie between these two radii, and the play of the teeth relaxes them by `_slack` radians.
        self._inner = self.ring.nominal / 2 + wall
        self._outer = form.root_radius - rules.wall(RIM_HEIGHTS * (form.tip_radius - form.root_radius))
        self._wall = rules.wall(0.3)
        loosest = train.plans[pair].budget.corners(train.distance(pair))[1]
        self._slack = circular_play((toothings[0].thinnest, toothings[1].thinnest), loosest) / form.pitch_radius
        lugs = ring_lug_diameter(self.ring) / 2
        springs = self._in_slots() if pair.stage.springs == "arc_slots" else self._on_screws(lugs)
        if springs is None or lugs > form.root_radius or self.ring.groove_diameter <= shaft.gear_bore:
            teeth = f"The {form.teeth} teeth of {shaft.gear}"
            text = f"{teeth} leave no room for springs between their hub and their roots."
            remedies = setting({f"{pair.key}springs": "arc_slots"}) if pair.stage.springs == "screws" else []
            remedies += raising(pair.teeth_keys[side], pair.module_key) + changing(pair.means_key)
            raise ObstacleError(SPRING_ROOM.found("fail", text, remedies, parts=(shaft.gear,)))
        self.springs: Slots | Screws = springs
        self.least_torque = self._torque_of(springs)
        self.holds = self.least_torque > self.driving_torque
        self.swing = math.atan2(self.driving_torque, 2 * self.least_torque * math.tan(pair.angle))
        """In radians: how far the driving torque turns the force on the shaft away from the line of centres."""
        self.tooth_force = springs.count * springs.spring.most_force * springs.radius / form.pitch_radius
        """In N: the most with which the springs press each half against its mate."""

    def at(self, depth: float) -> float:
        """The height that lies so far into the loose half."""
        return round(self.joint + self.way * depth, 6)

    def span(self, start: float, end: float) -> Span:
        low, high = sorted((self.at(start), self.at(end)))
        return low, high

    def cuts(self, loose: bool) -> tuple[Cut, ...]:
        """All that the springs need in one half. The hole for the wire also shows how the halves go together."""
        end = self.at(self.face if loose else -self.face)
        return *self.springs.cuts(self, loose), Hole("locking wire", self.springs.free_site, self.wire, self.joint, end)

    def pitch(self, radius: float) -> float:
        return math.tau * radius / self.pair.forms[self.side].teeth

    def _unwinding(self, radius: float, length: float) -> float:
        """The most by which the play and the tolerances relax a spring."""
        return self._slack * radius + 2 * SEAT_ERROR * self.pitch(radius) + length_error(length)

    def _torque_of(self, springs: Slots | Screws) -> float:
        force = springs.spring.least_force(self._unwinding(springs.radius, springs.spring.length) + springs.sinking)
        return springs.count * force * springs.radius / 1000

    def _lack(self, springs: Slots | Screws) -> float:
        return max(0.0, self.wanted_torque - self._torque_of(springs))

    def _in_slots(self) -> Slots | None:
        """The best is strong enough, or else strongest; then of stock springs, and few, and no stronger than needed."""
        found = [each for each in self._stock_slots() if each.half_chord > 0]
        if all(map(self._lack, found)):
            found += [each for each in self._special_slots() if each.half_chord > 0]
        found.sort(key=lambda each: (not each.stock, each.count, each.spring.most_force * each.radius))
        return min(found, key=self._lack, default=None)

    def _stock_slots(self) -> Iterator[Slots]:
        for count, size in itertools.product(COUNTS, catalog.spring_sizes()):
            diameter = round(size.mean_diameter + size.wire, 6)
            circle, arc = self._slot_room(count, diameter)
            for (coils, free), teeth in itertools.product(zip(size.coils, size.free_lengths, strict=True), WINDINGS):
                wound = teeth * self.pitch(circle)
                spring = Spring(diameter, size.wire, coils, free - wound, wound)
                if self._fits(spring, circle, arc):
                    yield Slots(spring, size, count, circle, teeth)

    def _special_slots(self) -> Iterator[Slots]:
        """The largest spring that there is room for, made to order."""
        widest = min(self._outer - self._inner, 0.45 * self._outer)
        diameter = round_down(min(widest / 1.4, 2 * (self.face - self._wall) - 0.1, 1.2 * self.face), 0.1)
        for count, teeth in itertools.product(COUNTS, WINDINGS) if diameter > 0 else ():
            circle, arc = self._slot_room(count, diameter)
            length = round_down(min(0.4 * arc, math.sqrt(1.2 * circle * diameter)), 0.1)
            force = 1000 * self.wanted_torque / (count * 0.9 * circle)
            slack = self._unwinding(circle, length) + 4 * (SLOT_ERROR + COIL_ERROR)  # the most that it can sink
            spring = choose_spring(diameter, length, [teeth * self.pitch(circle)], slack, force, in_tension=False)
            if spring and self._fits(spring, circle, arc):
                yield Slots(spring, None, count, circle, teeth)

    def _slot_room(self, count: int, diameter: float) -> tuple[float, float]:
        """The radius of the slots for springs of this diameter, and the arc that each may take with its winding."""
        circle = round_down(self._outer - _slot_width(diameter) / 2, 0.05)
        return circle, math.tau * circle / count - 1.05 * (_slot_width(diameter) + self.wire + 2 * self._wall)

    def _fits(self, spring: Spring, circle: float, arc: float) -> bool:
        width = _slot_width(spring.diameter)
        if circle - width / 2 < self._inner or (spring.diameter + 0.1) / 2 + self._wall > self.face:
            return False
        is_sound = spring.fits and spring.stress <= ALLOWED_SHEAR
        lies_straight = spring.length**2 <= 4 * circle * (width - spring.diameter)
        return is_sound and lies_straight and spring.length + 2 * spring.deflection <= arc

    def _on_screws(self, lugs: float) -> Screws | None:
        """The smallest screws whose springs are strong enough, or else the strongest. They pass the ring's `lugs`."""
        found = []
        for size in (each for each in catalog.screws() if each.diameter <= self.face):
            diameter = 2 * size.diameter
            reach = self._outer - size.head_diameter / 2
            radius = round_up(max(lugs + 1.1 * size.diameter + 0.2, 0.45 * self._outer), 0.1)
            if reach <= radius:
                break
            length = round_down(min(2 * math.sqrt(reach**2 - radius**2) + size.diameter, 8 * diameter), 0.1)
            winds = [teeth * self.pitch(radius) for teeth in WINDINGS if teeth * self.pitch(radius) <= length / 4]
            force = 500 * self.wanted_torque / radius
            spring = choose_spring(diameter, length, winds, self._unwinding(radius, length), force, in_tension=True)
            least = min(self.face, SCREW_ENGAGEMENT * size.diameter) + diameter + 0.4
            if spring and least + self.face <= size.lengths[-1]:
                lengths = [min(each for each in size.lengths if each >= least + more) for more in (0.0, self.face)]
                found.append(Screws(spring, size, lengths, radius, self))
        return min(found, key=self._lack, default=None)


def length_error(length: float) -> float:
    """The tolerance of the free length of a spring that is so long as installed."""
    return round_up(LENGTH_SHARE * length, 0.05)


def _slot_width(spring: float) -> float:
    return round_up(1.3 * spring, 0.1)


def _arc_slot(radius: float, width: float, start: float, end: float) -> Outline:
    """What an end mill cuts between two angles."""
    inner, outer = radius - width / 2, radius + width / 2
    return (
        Arc(*polar(outer, start), arc_bulge(end - start)),
        Arc(*polar(outer, end), 1.0),
        Arc(*polar(inner, end), arc_bulge(start - end)),
        Arc(*polar(inner, start), 1.0),
    )
