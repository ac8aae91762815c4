"""What the checks and the writers need to know of an encoder, beyond its parts and joints."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from encodercad import catalog
from encodercad.encoder.bearings import BearingPair
from encodercad.encoder.circuit.sensor import Sensor
from encodercad.encoder.circuit.wiring import BusPlan, Wiring, plan_buses, plan_wiring, reversed_chips
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.spec import PRINTED_DUTY, PRINTED_GEAR, PRINTED_TORQUE, EncoderSpec
from encodercad.mechanics.readout import Readout
from encodercad.model.design import Design, Instance
from encodercad.model.joints import Mesh
from encodercad.remedies import Remedy, setting

GEAR_RATIO = 4
ADVISED_PINION, MORE_TEETH = 15, 3
"""The fewest teeth that a remedy gives a pinion, and how many it adds to one that has them already."""
MUCH_HEAT_PLAY = 0.05
"""In modules. With more play for heat, larger gears lose more contact by their growth than their teeth add."""
SMALL_SHAFT = 6
"""In mm: the thickest shaft that the 36 mm flange has room for."""
_LEFT_TO_AUTO = (
    "gear_module.face_width",
    "shaft_module.bearing",
    "circuit_module.shaft_sensor.magnet",
    "protection_module.outer_diameter",
)
_FORGIVING_CHIP = "AS5047P"
"""It may lie 0.5 mm off its magnet's axis."""


@dataclass(frozen=True, kw_only=True)
class EncoderDesign(Design):
    spec: EncoderSpec
    sensors: tuple[Sensor, ...]
    plan: EncoderPlan = field(compare=False, repr=False)

    @cached_property
    def bearings(self) -> BearingPair:
        """With the loads of its real size and mass."""
        return replace(self.plan.stack.pair, own_loads=self.plan.construction.end.own_loads(self.plan.bearing, self))

    @property
    def mounting_face(self) -> float:
        """Its height, in mm."""
        return self.plan.construction.end.mounting_face(self.plan)

    @property
    def shell(self) -> Instance | None:
        """An open frame has none."""
        return self.instance("shell") if self.spec.has_shell else None

    @property
    def is_open(self) -> bool:
        return not self.spec.has_shell

    @property
    def is_shielded(self) -> bool:
        return self.shell is not None and self.shell.part.material.ferromagnetic

    @property
    def base(self) -> str:
        """The instance by which the encoder is mounted."""
        return "body" if self.spec.has_shell else "housing_lower"

    def meshes_to(self, sensor: Sensor) -> tuple[Mesh, ...]:
        """The meshes that drive its magnet, from the shaft outwards."""
        rotor = self.instance(sensor.magnet).rotor
        gear = next((gear for gear, each in enumerate(self.plan.rotors) if each is rotor), 0)
        return self.meshes[:gear][-1:] if self.plan.train.is_coprime else self.meshes[:gear]

    @cached_property
    def ratios(self) -> tuple[Fraction, ...]:
        """Turns of the shaft for one turn of each magnet, by the teeth; negative where it turns the other way."""
        steps = {mesh.number: Fraction(-mesh.forms[1].teeth, mesh.forms[0].teeth) for mesh in self.meshes}
        return tuple(Fraction(math.prod(steps[mesh.number] for mesh in self.meshes_to(each))) for each in self.sensors)

    @cached_property
    def readout(self) -> Readout | None:
        """None for a cascade in which some magnet does not turn a whole number of times slower than the one before."""
        chips = [sensor.chip for sensor in self.sensors]
        counted = (-ratio if back else ratio for ratio, back in zip(self.ratios, reversed_chips(chips), strict=True))
        readout = Readout(tuple(chip.bits for chip in chips), tuple(counted))
        return readout if readout.is_cascade or self.plan.train.is_coprime else None

    @cached_property
    def buses(self) -> BusPlan:
        return plan_buses([sensor.chip for sensor in self.sensors])

    @cached_property
    def wiring(self) -> Wiring | None:
        chips = [sensor.chip for sensor in self.sensors]
        return plan_wiring(chips, on_breakouts=self.spec.circuit_module.breakout is not None)

    def more_teeth(self, mesh: Mesh) -> list[Remedy]:
        """Larger gears that count the same turns. No tooth count can change alone."""
        if mesh.budget.thermal > MUCH_HEAT_PLAY * mesh.forms[0].module:
            return []
        gearing = self.spec.gear_module.gearing
        if gearing.wheels:
            return setting(new_teeth(self.spec))
        fewest = gearing.smallest_gear
        pinion = ADVISED_PINION if fewest < ADVISED_PINION else fewest + MORE_TEETH
        gear = [GEAR_RATIO * pinion, pinion]
        return setting({"gear_module.submodule": [gear, gear], "gear_module.centre_teeth": pinion})

    def sparing_the_seal(self) -> list[Remedy]:
        """The bearings' own seals can do without a lip. It runs on their seat, so smaller ones slow it."""
        return setting({"protection_module.shaft_seal": "bearing"}) + small_shaft(self.spec)

    def suiting_the_process(self) -> list[Remedy]:
        return printable(self.spec)


def new_teeth(spec: EncoderSpec) -> dict[str, str]:
    """The settings that leave every tooth count to the search."""
    return {f"gear_module.{key}": "auto" for key in spec.gear_module.gearing_keys if key != "module"}


def small_shaft(spec: EncoderSpec) -> list[Remedy]:
    smaller = setting({"shaft_module.shaft_diameter": SMALL_SHAFT, "shaft_module.bearing": "auto"})
    return smaller if spec.shaft_module.shaft_diameter > SMALL_SHAFT else []


def printable(spec: EncoderSpec) -> list[Remedy]:
    """What turns an encoder that was meant for metal into a printed one. No single change does that."""
    process = catalog.process(spec.process)
    if not process.printed or spec.gear_module.material.plastic:
        return []
    gears = {"module": process.advised_module, "material": process.material, "torque": PRINTED_TORQUE}
    values: dict[str, Any] = {f"gear_module.{key}": value for key, value in gears.items()}
    values |= dict.fromkeys(_LEFT_TO_AUTO, "auto") | new_teeth(spec)
    if spec.gear_module.train == "cascade":  # its usual printed teeth spare a slow search
        values["gear_module.submodule"] = [list(PRINTED_GEAR), list(PRINTED_GEAR)]
        values["gear_module.centre_teeth"] = PRINTED_GEAR[1]
    values["circuit_module.turn_sensor.chip"] = _FORGIVING_CHIP
    for key, usual in PRINTED_DUTY.items():
        asked = getattr(spec.duty, key)
        if isinstance(usual, tuple):
            shared = [max(asked[0], usual[0]), min(asked[1], usual[1])]
            if shared[0] <= shared[1] and shared != list(asked):
                values[f"duty.{key}"] = shared
        elif usual < asked:
            values[f"duty.{key}"] = usual
    return setting(values)
