"""The keys of `kind: encoder`."""

import functools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from encodercad import catalog
from encodercad.encoder.circuit.spec import CircuitModule
from encodercad.encoder.ends.spec import HOLLOW, ShaftModule
from encodercad.remedies import changing, leaving_out, setting
from encodercad.spec.base import Choice, OrAuto, Section, Spec, settled
from encodercad.spec.catalogued import MaterialChoice, named
from encodercad.spec.coupon import COUPON, Coupon, require_printed
from encodercad.spec.document import Document
from encodercad.spec.errors import ConflictError, folded, word
from encodercad.spec.making import BED, Bed, Measured, ProcessChoice, forming_process, with_defaults
from encodercad.spec.quantities import (
    Acceleration,
    Angle,
    Count,
    Force,
    Length,
    Life,
    Number,
    Speed,
    TemperatureRange,
    Torque,
)
from encodercad.spec.reader import presets

BITS_PER_SUBMODULE = 4
FEWEST_TEETH, MOST_TEETH = 6, 300
LARGEST_DIAMETER = 3000
"""ISO 286 has no fits much beyond it."""
WHEEL_SURPLUS = 6
"""The teeth that every wheel has more than any pinion, so that a stepped gear has a step."""
USUAL_SUBMODULE = ((56, 15), (60, 14))
MOST_TURN_BITS = 16
FEWEST_WHEELS, MOST_WHEELS = 2, 4
LEAST_BORES = {"M12": 10.0, "M23": math.inf}
"""Of a hollow shaft that carries such a plug in its shell, with its mate."""

ToothCount = Annotated[Count, Field(ge=FEWEST_TEETH, le=MOST_TEETH)]
Submodule = tuple[tuple[ToothCount, ToothCount], tuple[ToothCount, ToothCount]]
Wheels = Annotated[tuple[ToothCount, ...], Field(min_length=FEWEST_WHEELS, max_length=MOST_WHEELS)]


class Duty(Section):
    """What the encoder must stand."""

    radial_load: Force = Field(80, ge=0, le=1e5, description="On the shaft, in N; 0 by default if it is hollow")
    axial_load: Force = Field(40, ge=0, le=1e5, description="On the shaft, in N; 0 by default if it is hollow")
    runout: Length = Field(0.04, ge=0, le=2, description="Of the machine's shaft in a hollow one, as the full swing")
    speed: Speed = Field(6000, gt=0, le=1e6, description="The highest, in r/min")
    life: Life = Field(1e9, gt=0, le=1e15, description="In turns of the shaft, or in hours at speed: 20000 h")
    temperature: TemperatureRange = Field((-40, 85), description="Lowest and highest of the running case, in Celsius")
    shock_factor: Number = Field(1.2, ge=1, le=3, description="1.2 for light shock, to 1.8 moderate, to 3 heavy")
    shock: Acceleration = Field(100, ge=0, le=5000, description="The peak of a shock in any direction, in g")
    vibration: Acceleration = Field(10, ge=0, le=100, description="The peak of a lasting vibration, in g")
    lubrication: Choice[Literal["grease", "oil_bath", "spray", "dry"]] = Field("grease", description="Of the teeth")


class Gearing(NamedTuple):
    """The keys of the gear module that a search can choose."""

    module: float
    submodule: Submodule
    centre_teeth: int
    wheels: tuple[int, ...] = ()
    """Only a coprime train has them, and only a cascade uses `submodule`."""

    @property
    def smallest_gear(self) -> int:
        return min(self.centre_teeth, *(self.wheels or (pinion for _, pinion in self.submodule)))


def _usual_centre_teeth(keys: dict[str, Any]) -> Any:
    return "auto" if keys["train"] == "coprime" or keys["submodule"] == "auto" else keys["submodule"][1][1]


class GearModule(Section):
    """The train that counts whole turns."""

    train: Choice[Literal["cascade", "coprime"]] = Field(
        "cascade", description="A cascade of stepped gears, or plain wheels with coprime teeth on one level"
    )
    turn_bits: Count = Field(
        12,
        ge=0,
        le=MOST_TURN_BITS,
        description="4 for each sub-module of a cascade; the least for a coprime train; 0 is single-turn: no gears",
    )
    module: OrAuto[Annotated[Length, Field(ge=0.1, le=10)]] = Field(
        0.4, description="Of all teeth; auto takes the coarsest standard one that passes in the diameter"
    )
    face_width: OrAuto[Annotated[Length, Field(ge=0.3, le=100)]] = Field(
        "auto", description="Of the wheels; auto takes 1.5 modules and 0.4 mm, or 5 modules in plastic"
    )
    pressure_angle: Angle = Field(20, ge=10, le=35, description="Of the basic rack")
    submodule: OrAuto[Submodule] = Field(
        USUAL_SUBMODULE,
        description="[wheel, pinion] of a cascade's two stepped gears; auto takes the smallest that pass",
    )
    wheels: OrAuto[Wheels] = Field(
        "auto", description="The teeth of a coprime train's 2 to 4 wheels; auto takes the smallest that pass"
    )
    centre_teeth: OrAuto[ToothCount] = Field(
        default_factory=_usual_centre_teeth,
        description="Of the pinion on the shaft; by default as a cascade's last pinion, and otherwise auto",
    )
    profile_shift: OrAuto[Annotated[Number, Field(ge=-1, le=1)]] = Field(
        "auto",
        description="Of the pinions, the wheels going in by as much; auto leaves no undercut if the contact allows",
    )
    dedendum: OrAuto[Annotated[Number, Field(ge=1.25, le=1.8)]] = Field(
        "auto", description="Of the rack, in modules; auto goes deeper than 1.25 only to keep the contact ratio"
    )
    material: MaterialChoice = named("3Cr13", "Of the gears")
    housing_material: MaterialChoice = named("brass", "Of both housings; Al6061 for a single-turn board holder")
    carrier_material: MaterialChoice = named("Al6061", "Of the turn magnets' carriers; not ferromagnetic")
    grade: Count = Field(6, ge=1, le=12, description="Accuracy of the teeth; no finer than the process can hold")
    measured: Measured = Field(default_factory=Measured, description="Figures that replace those of the grade")
    torque: OrAuto[Annotated[Torque, Field(ge=0, le=1e4)]] = Field(
        "auto", description="The most that any pinion carries; auto is 0.002 N.m at module 0.4, rising with its square"
    )
    pin_diameter: OrAuto[Annotated[Length, Field(ge=0.3, le=40)]] = Field(
        "auto", description="Where a pin runs in the housings; auto takes about 4 modules, if the pinions have room"
    )

    @property
    def gearing(self) -> Gearing:
        module, centre = settled(self.module), settled(self.centre_teeth)
        if self.train == "coprime":
            return Gearing(module, USUAL_SUBMODULE, centre, settled(self.wheels))
        return Gearing(module, settled(self.submodule), centre)

    @property
    def gearing_keys(self) -> tuple[str, ...]:
        """Those of `Gearing` that this train uses."""
        return ("module", "centre_teeth", "wheels" if self.train == "coprime" else "submodule")

    @property
    def searched_keys(self) -> list[str]:
        return [key for key in self.gearing_keys if self.turn_bits and getattr(self, key) == "auto"]

    @model_validator(mode="after")
    def _keys_suit_the_train(self) -> Self:
        if self.train == "coprime":
            return self
        if self.turn_bits % BITS_PER_SUBMODULE:
            next_up = math.ceil(self.turn_bits / BITS_PER_SUBMODULE) * BITS_PER_SUBMODULE
            remedies = setting({"turn_bits": next_up}) + setting({"train": "coprime"})
            raise ConflictError("turn_bits", f"a cascade counts 4, 8, 12 or 16 bits, not {self.turn_bits}", remedies)
        if self.wheels != "auto":
            remedies = setting({"train": "coprime"}) + setting({"wheels": "auto"})
            raise ConflictError("wheels", "only a coprime train has them", remedies)
        if self.submodule == "auto":
            return self
        wheels, pinions = zip(*self.submodule, strict=True)
        if min(wheels) < max(*pinions, 0 if self.centre_teeth == "auto" else self.centre_teeth) + WHEEL_SURPLUS:
            message = f"each gear is [wheel, pinion], and every wheel needs {WHEEL_SURPLUS} teeth more than any pinion"
            remedies = setting({"submodule": "auto", "centre_teeth": "auto"}) + changing("submodule")
            raise ConflictError("submodule", message, remedies)
        return self


class ProtectionModule(Section):
    """The shell and what seals it."""

    outer_diameter: OrAuto[Annotated[Length, Field(ge=10, le=LARGEST_DIAMETER)]] = Field(
        "auto", description="Of the shell and the body; auto takes the smallest that holds the train"
    )
    wall: OrAuto[Annotated[Length, Field(ge=0.8, le=20)]] = Field(
        "auto", description="Of the shell; auto takes what the heads of its screws need"
    )
    connector: Choice[Literal["M12", "M23", "cable_gland", "none"]] = Field(
        "M12", description="A plug, or a sealed cable; none leaves a hole for a cable, as a printed encoder has"
    )
    outlet: Choice[Literal["axial", "radial"]] = Field("axial", description="Through the shell's end, or its side")
    cable_diameter: Length = Field(6, ge=3.5, le=10, description="Over the jacket; only a cable gland needs it")
    sealed: bool = Field(True, description="With a shaft seal and an O-ring; a printed encoder has none by default")
    shaft_seal: Choice[Literal["auto", "lip", "bearing"]] = Field(
        "auto", description="A lip seal, or the seals of the bearings, which auto takes where they have any"
    )
    material: MaterialChoice = named("Al6061", "Of the shell")
    open_frame: bool = Field(
        False, description="A printed encoder with a foot and a knob, and no flange or shell, unless it has a connector"
    )

    @model_validator(mode="after")
    def _a_sealed_shell_has_no_open_hole(self) -> Self:
        if self.sealed and self.connector == "none":
            remedies = setting({"connector": "cable_gland"}) + setting({"sealed": False})
            raise ConflictError("connector", "a hole for a cable is not tight, and the shell is sealed", remedies)
        return self


_MOULDED_TEETH = {"module": 0.7, "submodule": ((72, 18), (72, 18))}
"""Plastic grows more, and needs thicker glue lines, than smaller teeth can take."""
_MOULDED_FACE = 2.5
"""In mm, with those teeth. A longer bond would be overstrained as the plastic grows."""
PRINTED_GEAR = (60, 15)
"""The wheel and pinion of both stepped gears. Wheels of one size leave the most room for the bosses that they pass."""
_RODS = {"fdm": 8, "resin": 6}
"""The thickest common rod that the usual centre pinion of each printed process goes on."""
PRINTED_TORQUE = 0.002
"""In N.m: a printed train drives nothing but its own friction."""
_NO_LOADS = {"radial_load": 0, "axial_load": 0}
PRINTED_DUTY: dict[str, float | tuple[float, float]] = {
    "radial_load": 10,
    "axial_load": 5,
    "speed": 300,
    "life": 1e6,
    "temperature": (10, 35),
    "shock": 10,
    "vibration": 0,
}
"""Turned by hand on a desk, where nothing shakes it."""
_QUICK_CHIP = "AS5047P"
"""The wheels of a coprime train run near the shaft's speed, where a slower chip reads too late."""


def _written(keys: Any, section: str, key: str, default: str = "") -> str:
    """What keys that are not yet validated hold there."""
    inner = keys.get(section) if isinstance(keys, dict) else None
    return folded(inner.get(key, default)) if isinstance(inner, dict) else default


def _is_hollow(keys: Any) -> bool:
    return any(word(_written(keys, "shaft_module", key)) == value for key, value in HOLLOW.items())


def _defaults(keys: Any) -> Iterator[dict[str, Any]]:
    """What fits the diameter, what the process can make and what its materials can stand. The first for a key holds."""

    def is_given(section: str, *names: str) -> bool:
        return any(_written(keys, section, name, "auto") != "auto" for name in names)

    process, is_coprime = forming_process(keys), _written(keys, "gear_module", "train") == "coprime"
    has_teeth = is_given("gear_module", "module", "submodule")
    if is_given("protection_module", "outer_diameter") and not has_teeth:
        yield {"gear_module": {"module": "auto"} if is_coprime else {"module": "auto", "submodule": "auto"}}
    if _is_hollow(keys):
        yield {"shaft_module": HOLLOW, "duty": _NO_LOADS}
    if is_coprime:
        yield {"gear_module": {} if process else {"module": "auto"}}
        circuit = keys.get("circuit_module")
        if _written(circuit, "shaft_sensor", "chip", "auto") == "auto" or not circuit.get("breakout"):
            yield {"circuit_module": {"turn_sensor": {"chip": _QUICK_CHIP}}}  # else the shaft's chip serves both
    if _written(keys, "gear_module", "turn_bits") == "0" and not (process and process.printed):
        yield {"gear_module": {"housing_material": "Al6061"}}  # no pin runs in it
    if process is None:
        return
    if not (process.printed or has_teeth):
        yield {"gear_module": _MOULDED_TEETH | {"face_width": _MOULDED_FACE}}
    plastic = process.material
    yield {"gear_module": {"material": plastic, "module": max(0.4, process.advised_module)}}
    if not process.printed:
        return
    if _written(keys, "protection_module", "sealed") not in ("true", "yes", "on", "1"):
        yield {"protection_module": {"connector": "none"}}
    if not (is_coprime or is_given("gear_module", "centre_teeth")):
        yield {"gear_module": {"submodule": (PRINTED_GEAR, PRINTED_GEAR)}}
    yield {"gear_module": {"housing_material": plastic, "carrier_material": plastic, "torque": PRINTED_TORQUE}}
    yield {"shaft_module": {"material": plastic, "seat_material": plastic}}
    yield {"shaft_module": {"flange": "clamping", "shaft_end": "plain", "shaft_diameter": _RODS[process.name]}}
    yield {"protection_module": {"material": plastic, "sealed": False}, "duty": PRINTED_DUTY}


class EncoderSpec(Spec):
    """A magnetic multi-turn encoder in four modules."""

    kind: Choice[Literal["encoder"]] = Field("encoder", description="What to design")
    process: ProcessChoice = Field("machined", description="How the parts are made; moulded applies to the gears")
    bed: Bed | None = Field(None, description=BED)
    coupon: Coupon | None = Field(None, description=COUPON)
    duty: Duty = Field(default_factory=Duty, description="What it must stand")
    shaft_module: ShaftModule = Field(default_factory=ShaftModule, description="Body, shaft and bearings")
    gear_module: GearModule = Field(default_factory=GearModule, description="The train that counts turns")
    circuit_module: CircuitModule = Field(default_factory=CircuitModule, description="Board, chips and magnets")
    protection_module: ProtectionModule = Field(default_factory=ProtectionModule, description="Shell and connector")

    @property
    def has_shell(self) -> bool:
        """Whether it has a flange and a shell. A sealed encoder has a connector."""
        return not self.protection_module.open_frame or self.protection_module.connector != "none"

    @property
    def has_lead(self) -> bool:
        """Whether its plug is on a short cable, since it would be too heavy for the machine's shaft or the coupling."""
        shaft, least_bore = self.shaft_module, LEAST_BORES.get(self.protection_module.connector, 0.0)
        return shaft.shaft_end == "blind_hollow" and shaft.shaft_diameter < least_bore

    @property
    def fitting(self) -> catalog.Connector | None:
        """The plug or the gland in the shell."""
        shell = self.protection_module
        if shell.connector == "cable_gland" or self.has_lead:
            return catalog.cable_gland(shell.cable_diameter)
        return None if shell.connector == "none" else catalog.connector(shell.connector)

    def with_keys(self, **sections: Mapping[str, Any]) -> Self:
        """A copy with these keys of each section replaced. They are not validated."""
        copies = {name: getattr(self, name).model_copy(update=keys) for name, keys in sections.items()}
        return self.model_copy(update=copies)

    def with_gearing(self, gearing: Gearing) -> Self:
        return self.with_keys(gear_module={key: getattr(gearing, key) for key in self.gear_module.gearing_keys})

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """The shaft loads of a preset are the rating of its solid shaft, so a hollow one does not inherit them."""
        if _is_hollow(document.data) and isinstance(duty := document.data.get("duty"), dict):
            shipped = presets().values()
            rated = [key for key in _NO_LOADS if Path(document.place_of("duty", key).source).absolute() in shipped]
            own = {key: value for key, value in duty.items() if key not in rated}
            document = replace(document, data=document.data | {"duty": own})
        return super().from_document(document)

    @model_validator(mode="after")
    def _keys_suit_the_process(self) -> Self:
        require_printed(self.process, self.coupon)
        is_printed = catalog.process(self.process).printed
        if self.shaft_module.shaft_end == "blind_hollow" and is_printed:
            solid = setting({"shaft_module.shaft_end": "plain", "shaft_module.flange": "clamping"})
            message = "a printed encoder has a plain rod for its shaft, which cannot be hollow"
            raise ConflictError("shaft_module.shaft_end", message, solid + setting({"process": "machined"}))
        if not self.has_shell and not is_printed:
            remedies = setting({"process": "fdm"}) + setting({"protection_module.open_frame": False})
            raise ConflictError("protection_module.open_frame", "is only for a printed process", remedies)
        if self.circuit_module.breakout and not (self.gear_module.turn_bits or is_printed):
            message = "the ring that holds the board of a machined single-turn encoder has no posts for it"
            remedies = leaving_out("circuit_module.breakout") + setting({"process": "fdm"})
            raise ConflictError("circuit_module.breakout", message, remedies)
        return self

    @model_validator(mode="before")
    @classmethod
    def _follow_the_other_keys(cls, keys: Any) -> Any:
        return functools.reduce(with_defaults, _defaults(keys), keys)
