"""What is bought with its bearings: a motor or a reducer that carries the first pinion, and a slewing ring. In mm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from encodercad import catalog
from encodercad.catalog import Material, Screw, SlewingBearing
from encodercad.checks.fits import Hub
from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.shafts.own import GEAR_BORE_FIT, hub_of, plastic_pressure
from encodercad.gearbox.shafts.shaft import SHAFT_SCALES, SHAFT_STEEL, KeyJoint, Offset, Shaft, ShaftChoices
from encodercad.gearbox.stages import BoughtReducer, Pair, Stages
from encodercad.geometry.print_pose import LEDGE
from encodercad.mechanics.bearings import radial_deflection
from encodercad.model.joints import fit_clearance, fit_interference
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.screws import HEAD_SINK, ScrewJoint, counterbore, least_engagement, screw_of
from encodercad.remedies import lowering, raising

REDUCER_ENVELOPE = Rule("reducer_envelope", "Size of the reducer")
PILOT_HOLE_FIT = "H7"
# Usual figures on the drawings of stepper motors, unverified. The last three are indicator readings.
PILOT_TOLERANCE, SHAFT_TOLERANCE, CONCENTRICITY, MOTOR_RUNOUT, MOTOR_PLAY = 0.05, 0.013, 0.075, 0.05, 0.02
REDUCER_PILOT_FIT, REDUCER_CONCENTRICITY, REDUCER_RUNOUT = "h7", 0.04, 0.02
"""What the parts list asks of a reducer's pilot and shaft."""
SHRINK_FITS = ("R6", "h6")
SMALLEST_SHRUNK = 12.0
"""A steel pinion is shrunk onto a reducer's shaft from this size up, which has a thread in its end to draw it on by."""
FLAT_DEPTH = 0.1
"""Of the flat on a shaft, as a share of its diameter."""
FLANGE_THICKNESS = 5.0
"""Of a motor's flange that has plain holes."""
REDUCER_BODY = "Al6061"
REDUCER_SHAFTS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 22, 25, 32, 40, 50)
SHAFT_MODULES = 7
"""The shaft of a reducer whose spec gives none, in modules."""
SET_SCREW_STRESS = 100.0
"""In MPa on its section: what a tight set screw pushes with."""
SET_SCREW_FRICTION, SET_SCREW_TIP = 0.15, 0.35
"""The second is the radius of its tip, in its diameters. With that arm it holds the flat."""
SLEWING_FRICTION, SLEWING_SEALS = 0.006, 40.0
"""The makers' usual figure for four-point bearings; and the higher of Xiao's two without load, in N.m for each m."""
REGISTER_FITS = ("H8", "h9")
"""Of the recess that centres a slewing bearing, and of its outer ring."""


@dataclass(frozen=True, kw_only=True)
class Drive:
    """A motor or a row of reducers. Four screws on `bolt_circle` hold it by its output face."""

    name: str
    key: str
    """The section of the spec that gives its sizes."""
    width: float
    """The side of a motor's square face, or the diameter of a reducer."""
    length: float
    pilot_diameter: float
    pilot_height: float
    bolt_circle: float
    screw: Screw
    thread_depth: float
    """0 for plain holes through its flange."""
    shaft_diameter: float
    shaft_length: float | None
    """None where the shaft is to be as long as its pinion needs."""
    radial_load: float | None
    reducers: tuple[BoughtReducer, ...] = ()

    @property
    def outside(self) -> float:
        """The diameter that it takes up."""
        return max(self.width, self.bolt_circle + 2 * self.screw.diameter) if self.reducers else self.width * 2**0.5

    @property
    def body(self) -> Material:
        """What its threads are taken to be cut in."""
        return catalog.material(REDUCER_BODY if self.reducers else SHAFT_STEEL)


class DriveShaft(Shaft):
    """Its pinion is held without play: by a shrink fit, else by a set screw in a hub under it, else by adhesive."""

    overhung_from = "lower"
    is_shrunk = False
    set_screw: Screw | None = None
    hub_diameter = 0.0

    def __init__(self, choices: ShaftChoices, run: Sequence[Pair]) -> None:
        super().__init__(choices.stages, run, 0)
        pair = run[0]
        reducers = choices.stages.reducers_beside(pair, -1)[::-1]
        self.drive = drive = self._reducer_drive(reducers, choices.scale) if reducers else self._motor_drive()
        self.diameter = self.gear_bore = size = drive.shaft_diameter
        if pair.core_radii[0] - size / 2 < self.rules.wall(pair.module):
            thinner = lowering(f"{drive.key}.shaft_diameter") if reducers else []
            raise self._no_room(f"the shaft of {size:g} mm of the {drive.name}", thinner)
        self.name = drive.name
        self.id = self._id_for(size) if reducers else "motor"
        self.material = catalog.material(SHAFT_STEEL)
        self.housed_diameter = pilot = drive.pilot_diameter
        self.has_sleeve = pair.means == "eccentric" or bool(pair.stage.slewing_bearing)

        is_whole = pair.split_side != 0
        if is_whole and reducers and size >= SMALLEST_SHRUNK and self.spec.material.family == "steel":
            hub = Hub((self.material, self.spec.material), size, hub_of(pair, 0, size), self.spec.duty.extremes)
            self.is_shrunk = hub.can_press(fit_interference(size, *SHRINK_FITS))
        if is_whole and not self.is_shrunk and (reducers or choices.scale > SHAFT_SCALES[-1]):
            self._add_set_screw(pair)

        loose = self.rules.process.tolerance if self.rules.process.printed else 0.0  # of its bore, and the pilot's
        self.play = (loose + (0.0 if reducers else MOTOR_PLAY)) / 2  # a reducer's is part of its stated backlash
        on_shaft = 0.0 if self.is_shrunk else self.rules.limits(size, GEAR_BORE_FIT)[1] - size + SHAFT_TOLERANCE + loose
        undersize = -catalog.deviations(pilot, REDUCER_PILOT_FIT)[0] if reducers else PILOT_TOLERANCE
        self.offsets = [
            Offset("pinion on its shaft", on_shaft / 2, turns=True),
            Offset("runout of that shaft", (REDUCER_RUNOUT if reducers else MOTOR_RUNOUT) / 2, turns=True),
            Offset("that shaft against its pilot", (REDUCER_CONCENTRICITY if reducers else CONCENTRICITY) / 2),
            Offset("pilot in its hole", (self.rules.limits(pilot, PILOT_HOLE_FIT)[1] - pilot + undersize) / 2),
        ]
        self._add_sleeve_offsets(drive.outside)

    @property
    def floor(self) -> float:
        """The least thickness of what the drive is screwed to. It makes up the length of a stock screw."""
        screw = self.drive.screw
        if not self.drive.thread_depth:
            thread = ScrewJoint(screw, FLANGE_THICKNESS, self.spec.housing.material).length - FLANGE_THICKNESS
            return max(self.drive.pilot_height, thread)
        length = ScrewJoint(screw, self.rules.wall(0.5 * screw.diameter), self.drive.body).length
        grip = length - least_engagement(screw, self.drive.body)
        return round_up(max(self.drive.pilot_height, grip + screw.head_height + HEAD_SINK), 0.5)

    def _motor_drive(self) -> Drive:
        motor = self.spec.motor
        assert motor
        sizes = motor.model_dump(exclude={"frame", "hole_spacing", "screw"})
        circle = math.sqrt(2) * motor.hole_spacing
        return Drive(name="motor", key="motor", bolt_circle=circle, screw=catalog.screw(motor.screw), **sizes)

    def _reducer_drive(self, reducers: Sequence[BoughtReducer], scale: float) -> Drive:
        """`reducers` run from the input on. The last one's face has the usual proportions where the spec has none."""
        last = reducers[-1].reducer
        key = f"{reducers[-1].key}reducer.envelope"
        given = last.envelope.model_dump(exclude_none=True) if last.envelope else {}
        thickest = min(scale * SHAFT_MODULES * self.module, given.get("diameter", math.inf) / 3)
        fitting = [each for each in REDUCER_SHAFTS if each <= thickest and self._has_rim(*self.smaller, 2 * each)]
        shaft = float(given.get("shaft_diameter", max(fitting, default=REDUCER_SHAFTS[0])))
        screw = catalog.screw(given["screw"]) if "screw" in given else screw_of(max(2.0, shaft / 3))
        pilot = given.get("pilot_diameter", round_up(2.2 * shaft + 2, 1))
        least_circle = round_up(pilot + counterbore(screw, self.rules) + 2 * self.rules.wall(0.5), 1)
        if pilot < shaft + 2 or given.get("bolt_circle", least_circle) < least_circle:
            text = f"The shaft, the pilot and the screws of {reducers[0].name} leave no room for each other."
            remedies = raising(f"{key}.{'pilot_diameter' if pilot < shaft + 2 else 'bolt_circle'}")
            raise ObstacleError(REDUCER_ENVELOPE.found("fail", text, remedies))
        width, length = reducer_size(reducers, shaft)
        if length < (needed := 4 * screw.diameter):
            text = f"To take its shaft and its screws, {reducers[0].name} needs a length of {needed:.3g} mm."
            remedies = raising(*(f"{each.key}reducer.envelope.length" for each in reducers if each.reducer.envelope))
            raise ObstacleError(REDUCER_ENVELOPE.found("fail", text, remedies, value=length, limit=needed))
        return Drive(
            name=reducers[0].name,
            key=key,
            width=width,
            length=length,
            pilot_diameter=pilot,
            pilot_height=round_up(shaft / 8, 0.5),
            bolt_circle=given.get("bolt_circle", least_circle),
            screw=screw,
            thread_depth=2 * screw.diameter,
            shaft_diameter=shaft,
            shaft_length=given.get("shaft_length"),
            radial_load=last.radial_load,
            reducers=tuple(reducers),
        )

    def _add_set_screw(self, pair: Pair) -> None:
        """The largest that has room, with its hub. A hob runs out over a metal hub."""
        size = self.diameter
        self.across_flat = flat = round((1 - FLAT_DEPTH) * size, 1)
        core = round_down(2 * pair.core_radii[0], 0.1)
        thickest = max(min(0.6 * size, 4.0), size / 4)
        for screw in (each for each in reversed(catalog.screws()) if 2 <= each.diameter <= thickest):
            arm = SET_SCREW_TIP * screw.diameter + SET_SCREW_FRICTION * flat
            if self.spec.material.plastic:
                nut = catalog.nut(screw.name)
                self.nut_radius = round_up(size / 2 + self.rules.wall(screw.diameter / 3), 0.1)
                """From the axis to the inner face of the nut that is captive in a plastic hub."""
                hub = round_up(2 * (self.nut_radius + nut.square_height + screw.diameter), 0.5)
                if hub > core + 2 * LEDGE:  # it would overhang the roots, so it reaches the tips and they print on it
                    hub = max(hub, round_up(2 * pair.forms[0].tip_radius, 0.1))
                length = round_up(self.rules.hole(nut.across_flats) + 0.2, 0.5)
                of_nut = (nut.across_flats**2 - math.pi / 4 * screw.clearance_hole**2) * arm
                of_flat = 4 * flat * (size - flat) * (length + pair.face / 2) / 12  # the shaft ends mid-face at worst
                formula = "T / (the nut's area x the screw's arm + the flat's width^2 x length / 12)"
                allowed = plastic_pressure(self.spec)
                self.key_joint = KeyJoint("flat and the captive nut", 1000 / (of_nut + of_flat), allowed, formula)
            elif (hub := round_up(size + 2 * least_engagement(screw, self.spec.material), 0.5)) <= core:
                hub = min(core, max(hub, round_up(1.6 * size, 0.5)))
                length = round_up(screw.diameter + 2 * self.rules.wall(screw.diameter / 3), 0.5)
                formula = "T / (area x (the tip's radius + friction x the size across the flat))"
                self.key_joint = KeyJoint("set screw", 1000 / (screw.stress_area * arm), SET_SCREW_STRESS, formula)
            if self.key_joint:
                self.set_screw = screw
                self.hub_diameter = hub
                self.extensions = length, 0.0
                return


class SlewingRing(Shaft):
    """The inner ring of a slewing bearing, which is its own shaft.

    Its teeth run true to its tracks within their own runout. With four points of contact, its plays are alike.
    """

    overhung_from = "lower"

    def __init__(self, stages: Stages, run: Sequence[Pair], bearing: SlewingBearing) -> None:
        super().__init__(stages, run, len(run))
        duty = self.spec.duty
        self.bearing = bearing
        self.name = self.gear
        self.id = f"pin_{self.label}"
        self.material = catalog.material("42CrMo4")
        self.housed_diameter = bearing.outside_diameter
        in_recess = fit_clearance(bearing.outside_diameter, *REGISTER_FITS)[1] / 2
        self.offsets.append(Offset("slewing bearing in its recess", in_recess))
        self.end_play = bearing.axial_play
        self.play = bearing.axial_play / 2
        circle = bearing.ball_circle / 1000
        # At 45 degrees, a moment M presses the worst ball as a radial load of 1.25 M / D would.
        give = math.sqrt(2) * radial_deflection(1.25 * duty.moment / circle, bearing.ball_count, bearing.ball_diameter)
        self.tilt = 2 * (bearing.axial_play + give) / bearing.ball_circle
        self.cocking = (bearing.axial_play + 2 * give) / bearing.ball_circle if duty.radial_load or duty.moment else 0.0
        loading = 4.4 * duty.moment + circle * (duty.axial_load + 3.8 * duty.radial_load)
        self.drag = SLEWING_FRICTION / 2 * loading + SLEWING_SEALS * circle


def reducer_size(reducers: Sequence[BoughtReducer], shaft: float) -> tuple[float, float]:
    """The diameter and the length of reducers in a row. A placeholder is sized for a shaft of this diameter."""
    placeholder = round_up(max(15.0, 4 * shaft), 5)
    envelopes = [each.reducer.envelope for each in reducers]
    diameter = max(each.diameter if each else placeholder for each in envelopes)
    return diameter, sum(each.length if each else round_up(1.5 * placeholder, 5) for each in envelopes)
