"""The stator coupling: a flat frame of spring steel that keeps the body from turning, and lets it follow the shaft.

Two spokes on X join the frame to a hub on the body's nose. Two feet on Y stand on spacers on the machine. The frame is
symmetric, so an offset of the shaft does not turn the body. Sizes are in mm.
"""

import functools
import math

from encodercad import catalog
from encodercad.encoder.plan import EncoderPlan
from encodercad.geometry.outlines import moved, tube
from encodercad.geometry.shapes import Arc, Cut, Hole, Outline, Prism, Shape, arc_bulge, polar
from encodercad.mechanics.flexure import Frame, Movement, response
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down

OFFSETS = Movement(radial=0.1, twist=0.0, axial=0.25, tilt=math.radians(0.5))
"""The steady offsets that it is rated for. The holes in its feet take up more while it is mounted."""
SETTING = 0.15
"""How far from flat it may be clamped, by a straight edge."""
STEEL = catalog.material("1.4310")
FOOT_SCREW = "M3"
FOOT_HOLE, MACHINE_POSITION = 4.4, 0.4
"""The feet float by 0.7, so that the shaft places them: 0.5 for our own holes, and 0.2 for the machine's zone."""
USUAL_CIRCLES = (46.0, 63.0)
"""The circles of the feet of bought encoders of 36 and of 58 mm."""
PAST_BODY = 5.0
"""By how much the feet's circle exceeds the body, so that a key reaches their screws."""
FOOT_RADIUS, FOOT_FILLET = 3.8, 4.0
"""A foot is a round pad on the frame's centre line. So the arms are as long as the feet's circle allows."""
SPACER_BORE, SPACER_DIAMETER = 3.2, 8.0
SPOKE = 4.8
"""From the middle of a spoke to the centre of the round end of each window."""
HUB_GAP = 4.0
CORNER_SHARE = 0.1
"""The radius of the frame's corners, as a share of half its side."""
WIDTH_SCALE, NARROWING = 400.0, 0.3
"""The arms are as wide as half the side, squared, over the first, less the second: then any size stands OFFSETS."""
HOLD = 4.2
"""How far a spoke or a foot holds an arm from its middle, at most."""
ROOT_GIVE = 1.25
"""In widths of an arm: how much less it holds at least, since it gives way too. Finite elements lie between."""
WIDTH_TOLERANCE = 0.05
SHEETS = (0.6, 0.8, 1.0)
"""Stock thicknesses."""
KEY = ("protection_module.outer_diameter",)


class Coupling:
    """The coupling of a body of this diameter. Its feet stand on a usual `circle` if one is wide enough."""

    def __init__(self, diameter: float) -> None:
        least = diameter + PAST_BODY
        self.circle = next((each for each in USUAL_CIRCLES if each >= least), math.ceil(least))
        side = self.circle / 2
        self.feet = (0.0, side), (0.0, -side)
        width = round(min(side**2 / WIDTH_SCALE - NARROWING, side / 10), 1)
        thickness = min(SHEETS, key=lambda each: abs(each - side / 38))
        self.frame = Frame(side, round(CORNER_SHARE * side), HOLD, width, thickness, STEEL.elastic_modulus)
        softest = self.frame._replace(held=HOLD - ROOT_GIVE * width, width=width - WIDTH_TOLERANCE)
        self.least_stiffness, when_soft = response(softest)
        self.most_stiffness, self.stress = response(self.frame._replace(width=width + WIDTH_TOLERANCE))
        """In MPa for a unit of each movement of the stiffest frame. Finite elements find less, even at the fillets."""
        self.stress_per_torque = when_soft.twist / self.least_stiffness.twist
        """In MPa for each N.mm. Under a given load, it is the softest frame that is stressed most."""

    def part(self, plan: EncoderPlan) -> Part:
        """Its face towards the machine is at z = 0."""
        frame, flange = self.frame, plan.flange
        ((name, _, azimuths),) = flange.holes
        screw, top = catalog.screw(name), frame.thickness
        opening = round_down(flange.bolt_circle - screw.head_diameter - 1, 1)
        cuts: tuple[Cut, ...] = (
            Hole("opening", (0.0, 0.0), opening, 0.0, top),
            *(Hole("body", polar(flange.bolt_circle / 2, each), screw.clearance_hole, 0.0, top) for each in azimuths),
            *(Hole("mounting", foot, FOOT_HOLE, 0.0, top) for foot in self.feet),
            Prism(self._window(), 0.0, top),
            Prism(moved(self._window(), angle=180), 0.0, top),
        )
        side = 2 * frame.half_side + frame.width
        notes = (
            f"The frame is {side:g} square outside. Its four arms are {frame.width:g} ±{WIDTH_TOLERANCE:g} wide.",
            "The arms flex with every turn: start no cut on them, and round their edges by tumbling. Do not bend.",
        )
        shape = Shape((Prism((*self._side(1), *moved(self._side(1), angle=180)), 0.0, top),), cuts)
        return Part("coupling", "Stator coupling", shape, STEEL, notes=notes, key=KEY, is_sheet=True)

    def _side(self, outwards: int) -> Outline:
        """The outer (1) or the inner (-1) edge of the frame on +Y, from +X round both corners and the foot."""
        frame, quarter = self.frame, arc_bulge(90)
        edge = frame.half_side + outwards * frame.width / 2
        straight = frame.half_side - frame.corner_radius
        pad = max(FOOT_RADIUS, frame.width / 2 + FOOT_FILLET / 2)
        angle = math.degrees(math.asin((frame.width / 2 + FOOT_FILLET) / (pad + FOOT_FILLET)))
        root, _ = polar(pad + FOOT_FILLET, angle)
        x, y = polar(pad, outwards * angle)
        fillet = -outwards * arc_bulge(90 - angle)
        return (
            Arc(edge, straight, quarter),
            (straight, edge),
            Arc(root, edge, fillet),
            Arc(x, frame.half_side + y, outwards * arc_bulge(180 - 2 * angle)),
            Arc(-x, frame.half_side + y, fillet),
            (-root, edge),
            Arc(-straight, edge, quarter),
            (-edge, straight),
        )

    def _window(self) -> Outline:
        """The opening between the hub and the frame on +Y. Each of its round ends touches both."""
        edge = self.frame.half_side - self.frame.width / 2
        hub = edge - HUB_GAP
        end_radius = (SPOKE**2 + edge**2 - hub**2) / (2 * (edge + hub))
        angle = math.degrees(math.atan2(SPOKE, edge - end_radius))
        round_end = arc_bulge(180 - angle)
        return (
            (edge, SPOKE),
            *self._side(-1),
            Arc(-edge, SPOKE, round_end),
            Arc(*polar(hub, 180 - angle), arc_bulge(2 * angle - 180)),
            Arc(*polar(hub, angle), round_end),
        )


coupling_for = functools.lru_cache(maxsize=16)(Coupling)


def coupling_of(plan: EncoderPlan) -> Coupling:
    return coupling_for(plan.outer_diameter)


def spacer_part(length: float) -> Part:
    order = f"Plain round spacer {SPACER_BORE:g}x{SPACER_DIAMETER:g}x{length:g} of aluminium, both from one lot"
    shape = Shape((tube(SPACER_BORE, SPACER_DIAMETER, 0.0, length),))
    return Part("spacer", "Spacer", shape, catalog.material("Al6061"), order, key=KEY)
