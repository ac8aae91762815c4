"""The sizes that a spindle's parts share. Z = 0 is the shaft's nose, and Z points to the clamp plate."""

import math
from operator import attrgetter
from typing import Literal, TypeVar

from encodercad.catalog import deviations, screws
from encodercad.findings import micrometres
from encodercad.geometry.shapes import Point, polar
from encodercad.mechanics.ball_tracks import STEP
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import ScrewJoint
from encodercad.remedies import Remedy, setting
from encodercad.spindle.spec import SpindleSpec

T = TypeVar("T")

STOCK_BALLS = (2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0)
SMALLEST_USUAL_BALL = 2.5
"""A smaller one is soon dented by the usual errors of form, at the fit that keeps it tight."""
BALL_SIZE_TOLERANCE = 0.01
"""How far the mean size of a lot may be from the nominal one."""
SLEEVE_LENGTH_TOLERANCE = 0.02
"""The shaft is lapped to the sleeve's measured length, so an ordinary tolerance will do."""
CAGE_TOLERANCE = 0.05
"""Of the radial cage's length, and of a thrust cage's thickness."""
RACE_RESERVE = 1 / 8
"""The least way from a ball's centre to the edge of its race, in balls: four times the half width of any contact."""
CLAMP_TORQUE_SHARE = 1 / 3
"""The clamp screws' share of their usual torque. More would only bend the lapped plate and swell the journal."""
POCKET_FIT = "H9"
POCKET_POSITION = 0.02
GUIDE_FIT = "h8"
THRUST_BORE_FIT = "H8"
HOLE_POSITION = 0.05
"""How far a screw's hole may lie from its place. Two of these stay within the clearance of the smallest screw."""
LEAST_LABYRINTH_GAP = 0.2
"""What is left of the labyrinth's gap when the clamp plate lies as far off centre as its screws allow."""
HARDENING_DEPTH = 0.1
"""The least depth of a race's hard layer, in ball diameters: SKF's figure for raceways on shafts, at full load."""
HARDENING_TRANSITION = 0.5
"""The depth below a hard layer in which the steel is still too hard to tap."""
ROUGHNESS_SHARE = 0.2
"""The most Ra of a surface, over its tolerance of form. The peaks of a rougher one would fill the whole zone."""
THINNEST_FLANGE = 2.5
WALL_IN_SCREWS = 2.0
"""The shaft's wall is at least this many screw diameters, so that tightening them hardly swells the journal."""


def given(value: T | Literal["auto"], otherwise: T) -> T:
    return otherwise if value == "auto" else value


def micrometre_text(*sizes: float) -> str:
    """One size in mm, or a range of two, as text in um."""
    return " to ".join(f"{round(1000 * size, 3):g}" for size in sizes) + " µm"


def roughness_within(zone: float) -> float:
    """The Ra in um that suits a tolerance of form."""
    return round(1000 * ROUGHNESS_SHARE * zone, 6)


class SpindlePlan:
    """`bore`, `journal` and `ball` are diameters. Sizes round the balls are shares of a ball."""

    def __init__(self, spec: SpindleSpec) -> None:
        self.spec = spec
        self.sleeve_material = spec.sleeve_material or spec.material
        self.ball_material = spec.ball.material or spec.material
        self._size_races()
        self._size_cages()
        self._size_clamp()
        self._set_tolerances()

    def _size_races(self) -> None:
        spec = self.spec
        self.bore: float = given(spec.bore, 150.0)
        self.journal: float = given(spec.journal_diameter, self.bore + 2 * max(5, round(self.bore / 15)))
        if spec.bore == "auto":
            self.bore = self.journal - 2 * min(max(5, round(self.journal / 17)), round_down(0.4 * self.journal, 0.5))
        wanted_ball = max(0.3 * math.sqrt(self.journal), min(SMALLEST_USUAL_BALL, self.journal / 6))
        usual_ball = min(STOCK_BALLS, key=lambda size: abs(size - wanted_ball))
        self.ball: float = given(spec.ball.diameter, usual_ball)
        self.length: float = given(spec.support_length, round_up(8.75 * self.ball, 5))
        self.plate = max(4.0, round_up(0.055 * self.journal, 1))
        """The thickness of the clamp plate and of the shaft's flange."""
        self.overhang: float = given(spec.overhang, max(self.length, self.ball + self.plate))
        self.sleeve_bore = self.journal + 2 * self.ball
        self.sleeve_end = self.overhang + self.length
        self.front_race = self.overhang - self.ball
        """The z of the flange's thrust face."""
        self.rear_race = self.sleeve_end + self.ball
        """The z of the shaft's end, and of the clamp plate's thrust face."""
        self.nose_lever = self.overhang + self.length / 2
        """The distance from the middle of the sleeve to the nose."""
        self.edge = min(1.0, max(0.2, round_down(self.journal / 300, 0.1)))
        """The chamfer of the steel parts."""
        self.relief_depth = min(0.4, self.ball / 10)
        """The depth of an undercut in which a grinding wheel runs out."""
        self.lead_in = round_up(self.ball / 4, 0.1)
        """How far from the face and from the bore the cone that takes the balls in may reach, with its blend."""

    def _size_cages(self) -> None:
        self.pocket = self.ball + round_up(0.02 * self.ball, 0.05)
        """The diameter of a ball's hole."""
        self.web = max(0.5, round_up(0.2 * self.ball, 0.1))
        """The least metal between two holes of a cage, and from a hole to its edge."""
        self.cage_gap = max(0.2, round_down(0.15 * self.ball, 0.05))
        """The gap from a cage to each race."""
        self.cage_radii = self.journal / 2 + self.cage_gap, self.sleeve_bore / 2 - self.cage_gap
        self.cage_play = max(0.2, round_up(0.1 * self.ball, 0.1))
        """The end play of the radial cage between flange and plate. A thrust cage turns on it with half as much."""
        self.ball_wander = self.pocket + deviations(self.pocket, POCKET_FIT)[1] - self.ball + 2 * POCKET_POSITION
        """How much nearer two balls can come than they are drawn, by the play and the position of their holes."""
        guide = 2 * self.cage_radii[1]
        fits = deviations(guide, THRUST_BORE_FIT)[1] - deviations(guide, GUIDE_FIT)[0]
        self.thrust_cage_play = self.cage_play / 2 + fits + self.ball_wander
        """The most play across a thrust cage: its own on the radial cage, and that of the radial cage on its balls."""
        self.radial_drift = (self.cage_play + self.ball_wander) / 2 + CAGE_TOLERANCE + BALL_SIZE_TOLERANCE
        """How far a radial ball can leave its track. A short cage floats further, and large balls move its stops."""
        self.thrust_drift = (self.thrust_cage_play + self.ball_wander) / 2
        self.track_margin = self.lead_in + self.radial_drift + RACE_RESERVE * self.ball + STEP
        """From a face of the sleeve to the nearest ball's centre, whose height is rounded to a step."""
        self.track_room = self.length - 2 * self.track_margin
        """The length of the sleeve on which tracks may lie."""

    def _size_clamp(self) -> None:
        wall = (self.journal - self.bore) / 2
        largest = min(wall / WALL_IN_SCREWS, 0.7 * self.plate, self.journal / 6)
        self.screw = next((each for each in reversed(screws()) if each.diameter <= largest + 1e-9), screws()[0])
        """The largest that suits the shaft's wall and the plate, and whose heads have room round a small bore."""
        self.clamp = ScrewJoint(self.screw, self.plate, self.spec.material)
        self.clamp_torque = float(f"{CLAMP_TORQUE_SHARE * self.clamp.torque:.2g}")
        """The torque in N.m, to two figures."""
        self.screw_radius = self.journal / 2 - min(wall / 2, 2 * self.screw.diameter)
        self.room_for_hardening = self.journal / 2 - self.screw_radius - self.screw.diameter / 2 - HARDENING_TRANSITION
        """How deep the journal can be hardened while the steel at the threads stays soft."""
        least_depth = max(0.3, round_up(HARDENING_DEPTH * self.ball, 0.1))
        self.hardening_depth = least_depth, max(2 * least_depth, round_down(self.room_for_hardening, 0.1))
        """The least and the most depth of the shaft's hard layer. A hardener needs a range of two to one."""
        off_centre = (self.screw.clearance_hole - self.screw.diameter) / 2 + 2 * HOLE_POSITION
        self.labyrinth_gap = round_up(off_centre + LEAST_LABYRINTH_GAP, 0.1)
        self.tongue = max(1.5, round_up(self.plate / 4, 0.5))
        """The thickness of a labyrinth's tongue, and of the wall outside its groove."""
        self.groove_depth = self.plate / 2
        self.sleeve_flange = min(max(THINNEST_FLANGE, round_up(0.7 * self.screw.diameter, 0.5)), self.length / 4)
        """Its thickness."""

    def _set_tolerances(self) -> None:
        ball, races = self.spec.ball, self.spec.races
        # The fit and the budget of runout follow Liang et al. (2010, doi 10.3788/gzxb20103912.2194).
        self.needed_interference = 2 * (races.roughness + ball.roughness) * (1 if self.spec.load == "light" else 2)
        """What is left of the fit once the peaks of both races and the ball have worn off must not be play."""
        self.fit_tolerance = max(0.001, round_up(1e-5 * self.journal, 0.0005))
        """From the least interference to the most, unless the spec says. A large journal is measured less closely."""
        self.runout_terms = {
            "ball_size": ball.size_spread,
            "roundness": races.roundness,
            "ball_form": ball.form_error * (self.overhang + self.length / 2) / self.length,
            "cylindricity": 2 * races.cylindricity,
        }
        self.predicted_runout = math.hypot(*self.runout_terms.values())
        self.race_roughness = min(micrometres(races.roughness), roughness_within(races.roundness))
        """Ra in um, as a drawing states it. The fit is still planned for `races.roughness`, which is safe."""
        self.seat_flatness = 2 * races.cylindricity
        """The flatness of the sleeve's seat and of the housing's face. The screws bend the sleeve to them."""

    def back_to_auto(self, *keys: str) -> list[Remedy]:
        """The remedy that sets these keys to auto. There is none if they all are."""
        values = {key: "auto" for key in keys if attrgetter(key)(self.spec) != "auto"}
        return setting(values) if values else []

    def rim(self, race_radius: float) -> float:
        """The diameter of the shaft's flange and of the clamp plate, over the labyrinth."""
        return round(2 * (race_radius + 2 * self.labyrinth_gap + 2 * self.tongue), 6)

    def pilot(self, race_radius: float) -> float:
        """The sleeve's diameter in its housing, whose bore must clear the clamp plate."""
        return round_up(self.rim(race_radius) + 2 * self.labyrinth_gap, 2)

    def neck(self, race_radius: float) -> float:
        """The diameter over the sleeve's tongues. Its flange is free from there, so a coned seat hardly twists it."""
        return round(2 * (race_radius + self.labyrinth_gap + self.tongue), 6)

    def mounting_radius(self, race_radius: float) -> float:
        return round_up(self.pilot(race_radius) / 2 + self.screw.diameter + 1, 0.5)

    def flange(self, race_radius: float) -> float:
        """The diameter of the sleeve's flange, which is the spindle's largest."""
        return 2 * round_up(self.mounting_radius(race_radius) + self.screw.head_diameter / 2 + self.edge + 0.5, 0.5)

    def screw_sites(self, radius: float, between: bool = False) -> list[Point]:
        """Evenly round a circle, from +X or half a pitch on. All circles have as many, about eight diameters apart."""
        count = min(48, max(4, 2 * round(math.pi * self.screw_radius / (8 * self.screw.diameter))))
        return [polar(radius, 360 * (index + between / 2) / count) for index in range(count)]
