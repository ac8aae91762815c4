"""The sizes of the two sorts of shaft that are made for a gearbox, in mm.

A metal gear's shaft has the pinion cut on it, and the wheel pressed on. A plastic gear is only pushed onto a plain rod,
since it passes its torque within itself. At the input and the output a grooved pin through the rod drives it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from encodercad import catalog
from encodercad.checks.fits import SLIP_SAFETY, Hub
from encodercad.checks.shock import YIELD_SAFETY
from encodercad.gearbox.shafts.bearings import OwnShaft, end_length
from encodercad.gearbox.shafts.shaft import SHAFT_STEEL, SMALLEST_KEYED, KeyJoint, Offset, ShaftChoices
from encodercad.gearbox.spec import GearboxSpec
from encodercad.gearbox.stages import Pair
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.mechanics.gears.plastic_life import warm_share
from encodercad.mechanics.gears.strength import LoadedMesh, elasticity_factor, rate_pair
from encodercad.model.joints import fit_clearance, fit_interference
from encodercad.model.keyways import key_length
from encodercad.model.process_rules import PRINTED_GLUE_LINE, round_down, round_up
from encodercad.model.screws import seat_limit

KEY_STEEL = "C45"
JOURNAL_FITS = ((3, "g5"), (8, "h5"), (17, "js5"), (math.inf, "k5"))
"""Up to each bore, the fit of an inner ring that turns under its load. A tighter one takes a small bearing's play."""
SLIDING_FITS = ("f5", "e5")
"""In a cartridge no tool can back the shaft, so it gets the first of these that always slides."""
GEAR_BORE_FIT, PRESS_FITS = "H6", ("p6", "r6", "s6")
BORE_SMOOTHING = 0.002
"""With Ra 1.6 on Ra 0.8, DIN 7190-1 takes off about 4 um: this much more than for a ground pair."""
BONDED_FIT = "g6"
"""A gear is bonded on the bench where every press fit would burst it or let it slip."""
SMALL_BAR, LARGEST_PINION = 30.0, 3.2
"""Teeth are cut on their shaft if its bar is then no thicker than the first, or than the second in shoulders."""
PINION_TRUNK, PLAIN_TRUNK = 1.6, 1.2
"""The most diameter between the shoulders of a shaft with a pinion on it and of any other, in shoulders."""
SEAT_RUNOUT = 0.005
PASSING_GAP = 0.1
"""On the diameter: between a shaft and a spacer, or a gear on the way to its seat."""
LONGEST_HUB = 2.0
"""In diameters of its bore."""
KEY_SHARE = 0.5
"""The pressure that a key may bear, as a share of the lower yield strength of key and shaft."""

ROD_STEEL, ROD_FIT = "304", "h8"
"""Ground stainless rod, which can be sawn and drilled. A hardened linear rail cannot."""
PIN_STEEL = "A2"
PIN_SHARE = 0.4
"""The thickest pin, as a share of its rod."""
PIN_DIAMETERS = (1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0)  # those of ISO 8734
PIN_LENGTHS, SLENDEREST_PIN = (4, 6, 8, 10, 12, 14, 16, 18, 20, 24, 28, 32, 40, 50, 60, 80), 13.4
"""Usual lengths of grooved pins, and the longest of each size in its diameters; unverified."""
SAG = 0.2
"""Of the printed roof of a pin's slot."""
SHIELD_GAP = 0.6
"""On the diameter, between a hub and the outer ring of the bearing that it bears on."""
THINNEST_TUBE = 0.8
"""On the diameter: how much thicker than its rod a steel spacer is at the least."""


class Press:
    """The `fit` of one gear on its shaft, and the `length` of its seat."""

    def __init__(self, shaft: OwnShaft, pair: Pair, side: int, fit: str, length: float) -> None:
        seat = shaft.gear_bore
        self.fit = fit
        self.length = length
        self.hub_diameter = hub_of(pair, side, seat, length)
        least, most = fit_interference(seat, GEAR_BORE_FIT, fit)
        self.interference = least - BORE_SMOOTHING, most
        hub = Hub((shaft.material, shaft.spec.material), seat, self.hub_diameter, shaft.spec.duty.extremes)
        self.is_harmless = hub.is_unharmed(self.interference)
        shear = hub.friction * hub.least_pressure(self.interference)
        self.torque = shear * math.pi * seat**2 * length / 2000 / SLIP_SAFETY
        """In N.m: what it holds safely."""


class CutShaft(OwnShaft):
    """A shaft that is turned, for metal gears."""

    def __init__(self, choices: ShaftChoices, run: Sequence[Pair], index: int) -> None:
        super().__init__(choices, run, index)
        cut = [side for pair, side in self.toothed_sides if self._is_cut_on(pair, side)]
        pressed = [(pair, side) for pair, side in self.toothed_sides if side not in cut]
        self.has_two_gears = len(self.toothed_sides) == 2 and bool(pressed)
        self.name = self.gear_of(cut[0]) if cut else self.name
        self.material = self.spec.material if cut else catalog.material(SHAFT_STEEL)
        self._mount(run, self._journal_fit())
        self._plan_end_play(lengths=1)
        if self.is_end and self.bearing.bore >= SMALLEST_KEYED:
            self.key_joint = self._end_key()

        stout = self.shoulder * (PINION_TRUNK if cut and pressed else PLAIN_TRUNK)
        if any(pair.taper for pair, _ in self.sides):  # the thick end of a tapered mate reaches far
            stout = self.shoulder
        step = 0.1 if self.shoulder < 15 else 0.5
        trunk = max(self.shoulder, round_down(min(stout, self.room, self.clear_of_mates), step))
        meets_teeth = bool(pressed) and cut == [self.smaller[1]] and self._can_lengthen()
        self.lengthened = cut[0] if meets_teeth else None
        seat = max(trunk, round(self.shoulder + step, 6))
        if (cut and not meets_teeth) or not all(self._has_rim(*each, seat) for each in pressed):
            seat = round(self.shoulder + step, 6)
        self.gear_bore = seat
        self.diameter = max(trunk, seat) if pressed else trunk
        self.trunk = max(self.shoulder, seat - PASSING_GAP) if pressed else trunk
        """Its diameter between the shoulders, where no gear is."""
        self.collar = round_up(max(trunk, seat + max(0.4, seat / 8)), 0.1) if pressed and not meets_teeth else 0.0
        """The diameter against which gears are pressed; 0 where they meet the ends of its own teeth."""
        self.collar_length = round_up(seat / 8, 0.5) if self.collar and not self.has_two_gears else 0.0

        self.presses = {side: self._press(pair, side, choices.stages.load(*self.sides[-1])) for pair, side in pressed}
        """By side. The teeth of any other side are cut on the shaft."""
        beyond = {side: round(self.presses[side].length - pair.face, 6) for pair, side in pressed}
        self.extensions = beyond.get(0, 0.0), beyond.get(1, 0.0)
        self.offsets += [Offset("runout of the gear's seat", SEAT_RUNOUT / 2, turns=True)] if pressed else []

    def _is_cut_on(self, pair: Pair, side: int) -> bool:
        if pair.forms[side].internal or (side and pair.stage.sector):
            return False
        if not self._has_rim(pair, side, 1.3 * self.shoulder):
            return True
        needs_hard_track = self.seal and self.spec.material.family != "steel"
        if needs_hard_track or pair.split_side == side or (pair, side) != self.smaller:
            return False
        return 2 * pair.forms[side].tip_radius <= max(SMALL_BAR, LARGEST_PINION * self.shoulder)

    def _journal_fit(self) -> str:
        """A preloaded ring is always tight, so that only its seat has a clearance."""
        bore = self.bearing.bore
        if self.overhung_from:
            under = self.bearing.precision().bore
            return next((fit for fit in SLIDING_FITS if fit_clearance(bore, "H5", fit)[0] >= under), SLIDING_FITS[-1])
        return JOURNAL_FITS[-1][1] if self.is_preloaded else next(fit for most, fit in JOURNAL_FITS if bore <= most)

    def _press(self, pair: Pair, side: int, torque: float) -> Press:
        """The lightest fit that holds all that the teeth can carry, or else the tightest that harms neither part.

        The hub is longer than the teeth only if the torque that is asked for needs that.
        """
        presses = (Press(self, pair, side, fit, pair.face) for fit in PRESS_FITS)
        if not (harmless := [each for each in presses if each.is_harmless]):
            return Press(self, pair, side, BONDED_FIT, pair.face)
        wanted = max(torque, min(self._tooth_torque(*each) for each in self.sides))
        press = next((each for each in harmless if each.torque >= wanted), harmless[-1])
        while press.torque < torque and press.length < LONGEST_HUB * self.gear_bore and pair.split_side != side:
            press = Press(self, pair, side, press.fit, round_up(1.1 * press.length, 0.5))
        holds = press.torque >= torque and press.is_harmless
        return press if holds else Press(self, pair, side, BONDED_FIT, press.length)

    def _tooth_torque(self, pair: Pair, side: int) -> float:
        """A bound on the torque in N.m that the flanks of one gear carry."""
        pinion, wheel = meshing.pinion_and_wheel(*pair.forms)
        elasticity = elasticity_factor((self.spec.material.elastic_modulus,) * 2)
        stress = rate_pair(LoadedMesh(pinion, wheel, pair.distance, pair.face, 1.0, elasticity)).contact_stress_nominal
        return (self.spec.material.contact_limit / stress) ** 2 * pair.forms[side].teeth / pinion.teeth / 1.5

    def _end_key(self) -> KeyJoint:
        diameter = self.bearing.bore
        key = catalog.key(diameter)
        length = key_length((0.0, end_length(diameter)))
        area = (key.height - key.shaft_depth) * max(length - key.width, length / 4)
        weakest = min(self.material.yield_strength, catalog.material(KEY_STEEL).yield_strength)
        return KeyJoint("key", 2000 / (diameter * area), KEY_SHARE * weakest, "2 T / (d (h - t1) (l - b))")


class Pin(NamedTuple):
    diameter: float
    length: float
    slot_width: float
    slot_depth: float


class Rod(OwnShaft):
    """Its gear stands between two distance pieces of the diameter `diameter`."""

    def __init__(self, choices: ShaftChoices, run: Sequence[Pair], index: int) -> None:
        super().__init__(choices, run, index)
        size = self.bearing.bore
        formed = round_up(max(self.shoulder, size + 2 * self.rules.wall(size / 4)), 0.1)
        thickest = min(self.bearing.outer_shoulder - SHIELD_GAP, self.clear_of_mates, self.room)
        self.has_plastic_spacers = formed <= thickest
        """Where they would be too thin to form, they are cut from steel tube."""
        self.diameter = formed if self.has_plastic_spacers else max(self.shoulder, size + THINNEST_TUBE)
        first, first_side = self.toothed_sides[0]
        widest_at_bottom = len(self.toothed_sides) == 1 or self.smaller[1] == 0
        self.has_hub = self.has_plastic_spacers and widest_at_bottom and not first.forms[first_side].internal
        """Whether the upper distance piece is a hub on the gear. That prints only with the largest teeth down."""
        self.lengthened = self.smaller[1] if self._can_lengthen() else None  # so that no tooth hangs in the air
        self.material = catalog.material(ROD_STEEL)
        self._mount(run, ROD_FIT)
        self._plan_end_play(lengths=2 if self.has_hub else 3)

        self.pin = self._pin() if self.is_end and not self.overhung_from else None
        if self.pin:
            self.key_joint = self._pin_joint(self.pin)
            self.slack = 2 * self.rules.process.tolerance / self.pin.length
        self.is_loose = not (self.is_end or self.overhung_from)
        self.is_bonded = not (self.is_loose or self.pin)
        """A gear is bonded if it must drive its rod and no pin fits, or if no bearing keeps it on."""
        rate = size * (self.spec.material.expansion - self.material.expansion)
        clearance = max(0.0, rate * (self.spec.duty.extremes[1] - REFERENCE_TEMPERATURE))
        cause = "growth of the gear on its rod; its printed bore counts as play"
        if not self.rules.process.printed:
            cause = "gear on its rod"
            clearance += (glue_line(self.spec) if self.is_bonded else 0.0) - 2 * catalog.deviations(size, ROD_FIT)[0]
        self.offsets.append(Offset(cause, clearance / 2, turns=True))

    def _pin(self) -> Pin | None:
        """The thickest and longest pin whose slot has a wall behind it and at both its ends."""
        pair, side = self.smaller
        if pair.split_side == side or (side and pair.stage.sector):
            return None
        solid = pair.face / 2 if pair.forms[side].internal else pair.face  # a ring has only its web
        for size in reversed(PIN_DIAMETERS):
            slot = round(self.rules.hole(size), 2)
            has_wall = slot + SAG + self.rules.wall(size / 2) <= solid
            lengths = (each for each in PIN_LENGTHS if each <= SLENDEREST_PIN * size)
            fitting = [each for each in lengths if self._has_rim(pair, side, each + size)]
            if has_wall and fitting and size / PIN_SHARE <= self.bearing.bore <= fitting[-1] / 1.5:
                return Pin(size, fitting[-1], slot, slot + SAG)
        return None

    def _pin_joint(self, pin: Pin) -> KeyJoint:
        """The pressure rises in a straight line to the pin's ends. A steady torque must not bend it at the rod."""
        modulus = pin.diameter * (pin.length**3 - self.gear_bore**3) / (6 * pin.length)
        end, root = pin.length / 2, self.gear_bore / 2
        moment_per_pressure = pin.diameter / end * ((end**3 - root**3) / 3 - root * (end**2 - root**2) / 2)
        strength = catalog.material(PIN_STEEL).yield_strength / YIELD_SAFETY
        bending = strength * math.pi * pin.diameter**3 / 32 / moment_per_pressure
        formula = "6 T L / (d (L^3 - D^3)), bedded in; at most what the plastic bears, or what would bend the pin"
        return KeyJoint("pin", 1000 / modulus, min(plastic_pressure(self.spec), bending), formula)


def hub_of(pair: Pair, side: int, seat: float, length: float = 0.0) -> float:
    """The outside of the thinnest part of a gear round its seat. Only a plain disc is solid out to its roots."""
    core = round_down(2 * pair.core_radii[side], 0.1)
    is_plain = length <= pair.face and not pair.forms[side].internal and not (side and pair.stage.sector)
    return max(seat + 0.1, core if is_plain else min(core, round_up(2 * seat, 0.5)))


def glue_line(spec: GearboxSpec) -> float:
    """On the diameter of a bonded bore. Plastic grows more than its shaft, so the adhesive must be able to give."""
    return PRINTED_GLUE_LINE if spec.material.plastic else 0.0


def plastic_pressure(spec: GearboxSpec) -> float:
    """The pressure in MPa that the gears' plastic bears for years, at its highest temperature."""
    return seat_limit(spec.material) * warm_share(spec.duty.hottest_gear, spec.material.max_temperature)
