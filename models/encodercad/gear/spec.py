"""The keys of `kind: gear`: one spur or helical gear, which is plain, stepped or a ring."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from encodercad import catalog
from encodercad.remedies import changing, leaving_out, lowering, raising, setting
from encodercad.spec.base import Choice, OrAuto, Section, Spec, refuse_any
from encodercad.spec.catalogued import MaterialChoice, named
from encodercad.spec.coupon import COUPON, Coupon, measured_process, require_printed
from encodercad.spec.errors import ConflictError, folded, shown
from encodercad.spec.making import BED, Bed, ProcessChoice, forming_process, with_defaults
from encodercad.spec.numbers import HANDS, INCH, narrow, read_number
from encodercad.spec.quantities import Angle, Count, Length, Number, Speed, Torque
from encodercad.spec.units import ANGLE

COARSEST_PITCH, FINEST_PITCH = 0.508, 508
"""The diametral pitches of the largest and the smallest module."""
LEAST_SHIFT, MOST_SHIFT = -1.5, 2.0
LEAST_ROOT_CLEARANCE, USUAL_CLEARANCE = 0.05, 0.25
"""The gap in modules between a tip and its mate's root."""
LEAST_HELIX = 0.1
"""The least helix angle in degrees. A smaller one is more likely a slip, such as radians, than a design."""
WIDEST_KEY = 0.75
"""The widest keyway, as a share of the bore. A wider one leaves too little bore to centre the gear."""
KEYED_BORES = (6.0, 110.0)
"""The bores in mm for which DIN 6885 gives a key."""
USUAL_FLAT, USUAL_HUB = 0.9, 1.6
"""The size over a D-shaped bore's flat, and the diameter of a hub, as multiples of the bore."""


def _hand_as_word(value: object) -> object:
    """`LH` is left. In a table, a dash stands beside a spur gear."""
    text = folded(value)
    hands = (hand for hand, patterns in HANDS.items() if re.fullmatch("|".join(patterns), text))
    return None if text in ("-", "–", "none") else next(hands, value)


def _signed_helix(value: object) -> object:
    """`15 LH` and `left 15°` are -15. A value that names no hand is returned as it is."""
    for hand, patterns in HANDS.items() if isinstance(value, str) else ():
        word = "|".join(patterns)
        if match := re.fullmatch(rf"(?i)(?:{word})\s*([\d.].*)|(.*?\d.*?)[\s,(]*(?:{word})\)?", narrow(str(value))):
            angle = read_number(match[1] or match[2], ANGLE)
            if hand == "right" and angle < 0:
                raise ValueError(f"{shown(value)} has both hands: a negative angle is left")
            return angle if hand == "right" else -abs(angle)
    return value


def _helix(angle: float) -> float:
    if 0 < abs(angle) < LEAST_HELIX:
        raise ValueError(f"must be 0 for spur teeth, or at least {LEAST_HELIX} degrees")
    return angle


def _known_thread(name: object) -> str | None:
    try:
        return None if name is None else catalog.screw(str(name)).name
    except catalog.UnknownEntryError as error:
        raise ValueError(f"must be one of {', '.join(error.allowed)}, not {shown(name)}") from None


Thread = Annotated[str | None, BeforeValidator(_known_thread)]
Module = Annotated[Length, Field(ge=0.05, le=50)]
Helix = Annotated[Angle, Field(ge=-45, le=45), AfterValidator(_helix), BeforeValidator(_signed_helix)]
Hand = Annotated[Choice[Literal["left", "right"]] | None, BeforeValidator(_hand_as_word)]
ToothCount = Annotated[Count, Field(ge=6, le=1000)]
Size = Annotated[Length, Field(ge=0.01, le=5000)]
SizeOrNone = Annotated[Length, Field(ge=0, le=5000)]
RingDiameter = Annotated[Length, Field(ge=0.01, le=60_000)]
Shift = OrAuto[Annotated[Number, Field(ge=LEAST_SHIFT, le=MOST_SHIFT)]]

SHIFT = "Profile shift in modules; auto is the least that avoids undercut"
THINNING = "Taken off the arc tooth thickness at the reference circle"
SMALLEST_FEATURE = 0.01
_BORE_SHAPES = ("bore_shape", "bore_flat", "keyway")


class Hub(Section):
    """A boss on top of the teeth."""

    diameter: Size = Field(description="Outside diameter of the hub")
    length: Size = Field(description="How far the hub stands out")
    set_screw: Thread = Field(None, description="Thread of a radial set screw in the middle of the hub, such as M4")


class Keyway(Section):
    """A keyway right through the bore. `keyway: true` is the one that DIN 6885 gives for the bore."""

    width: Size | None = Field(None, description="Width of the key; by default that of DIN 6885")
    depth: Size | None = Field(None, description="Depth in the hub (t2), from the bore; by default that of DIN 6885")

    def sizes(self, bore: float) -> tuple[float, float]:
        """Its width and depth in this bore."""
        if self.width and self.depth:
            return self.width, self.depth
        key = catalog.key(bore)
        return self.width or key.width, self.depth or key.hub_depth


KeywayKey = Annotated[Keyway, BeforeValidator(lambda keys: keys, json_schema_input_type=Keyway | bool)]
"""Editors are told that `true` will do too."""


class SecondToothing(Section):
    """The upper toothing of a stepped gear."""

    teeth: ToothCount = Field(description="Number of teeth")
    module: Module | None = Field(None, description="Module; by default that of the first toothing")
    face_width: Size | None = Field(None, description="Face width; by default that of the first toothing")
    helix_angle: Helix | None = Field(None, description="Helix angle; by default that of the first toothing")
    profile_shift: Shift = Field(0.0, description=SHIFT)
    thinning: SizeOrNone = Field(0.0, description=THINNING)
    gap: SizeOrNone | None = Field(
        None, description="Length of the neck where the cutter runs out; by default 1.5 modules if machined, else 0"
    )


class MatingPinion(Section):
    """The pinion that is to run in a ring. It is checked against the ring, and not made."""

    teeth: ToothCount = Field(description="Number of teeth")
    profile_shift: Shift = Field(0.0, description=SHIFT)


class Mate(Section):
    """The external gear that this one runs with. It has the same rack, face, material and thinning, and is not made."""

    teeth: ToothCount = Field(description="Number of teeth")
    profile_shift: Shift | None = Field(None, description=f"{SHIFT}. By default 0, or what centre_distance needs")
    centre_distance: RingDiameter | None = Field(None, description="By default, what the two shifts need")
    torque: Annotated[Torque, Field(ge=0, le=1e7)] | None = Field(
        None, description="Torque on the gear that is made, not on the mate; with it the teeth are rated"
    )
    speed: Annotated[Speed, Field(ge=0, le=200_000)] = Field(
        0.0, description="Speed of the gear that is made, which sets the dynamic load"
    )


class GearSpec(Spec):
    """One gear on the Z axis."""

    kind: Literal["gear"] = "gear"
    process: ProcessChoice | None = Field(None, description="How it is made; by default no process's rules apply")
    bed: Bed | None = Field(None, description=BED)
    coupon: Coupon | None = Field(None, description=COUPON)
    module: Module = Field(0.4, description="Normal module, or a diametral pitch such as 16 DP")
    diametral_pitch: Annotated[Number, Field(ge=COARSEST_PITCH, le=FINEST_PITCH)] | None = Field(
        None, description="Normal diametral pitch, in teeth for each inch of diameter, in place of module"
    )
    teeth: ToothCount = Field(14, description="Number of teeth")
    face_width: Size = Field(
        default_factory=lambda keys: 5 * keys.get("module", 1.0), description="Face width; by default 5 modules"
    )
    pressure_angle: Annotated[Angle, Field(ge=5, le=45)] = Field(20.0, description="Pressure angle of the rack")
    addendum: Annotated[Number, Field(ge=0.5, le=1.5)] = Field(1.0, description="Of the rack, in modules")
    dedendum: Annotated[Number, Field(ge=0.6, le=2)] = Field(1.25, description="Of the rack, in modules")
    hand: Hand = Field(None, description="Of the helix; by default the sign of helix_angle gives it")
    helix_angle: Helix = Field(0.0, description="At the reference circle: positive is right hand, negative left")
    herringbone: bool = Field(False, description="The lower half has helix_angle, and the upper half the other hand")
    profile_shift: Shift = Field(0.0, description=SHIFT)
    shift_sign: Choice[Literal["outward", "iso"]] = Field(
        "outward", description="Of a ring's profile_shift: positive moves the teeth outward, or inward as in ISO 21771"
    )
    thinning: SizeOrNone = Field(0.0, description=THINNING)
    tooth_thickness: Size | None = Field(
        None, description="Normal arc thickness at the reference circle, in place of thinning"
    )
    measuring_pin: Size | None = Field(None, description="Diameter of your pins or balls; by default a common size")
    measuring_with: Choice[Literal["balls", "pins"]] | None = Field(
        None, description="By default balls on helical teeth, and pins on spur teeth"
    )
    grade: Annotated[Count, Field(ge=1, le=12)] = Field(6, description="Accuracy, which sets the thickness limits")
    bore: SizeOrNone = Field(0.0, description="Diameter of the bore, or its size across flats; 0 leaves the gear solid")
    bore_chamfer: SizeOrNone = Field(0.0, description="Chamfer at both ends of the bore")
    bore_shape: Choice[Literal["round", "hexagon", "square"]] = Field("round", description="Shape of the bore")
    bore_flat: Size | None = Field(None, description="Of a D-shaped bore: from its flat to the far side")
    keyway: KeywayKey | None = Field(None, description="A keyway in the bore; true gives that of DIN 6885")
    internal: bool = Field(False, description="Teeth on the inside of a ring")
    outside_diameter: RingDiameter | None = Field(
        None, description="Of a ring; by default it leaves 3.5 modules behind the roots"
    )
    inside_diameter: RingDiameter | None = Field(
        None, description="A ring's tip circle, enlarged to clear a small pinion; by default the teeth have full height"
    )
    pinion: MatingPinion | None = Field(None, description="The pinion that a ring is checked against")
    mate: Mate | None = Field(None, description="The gear that this one runs with: the pair is checked and rated")
    material: MaterialChoice = named("3Cr13", "Of the gear")
    hub: Hub | None = Field(None, description="A boss on top of the teeth")
    second: SecondToothing | None = Field(None, description="A second toothing above the first: a stepped gear")

    @property
    def outward_shift(self) -> float | Literal["auto"]:
        """The profile shift, with the sign that moves teeth away from the axis."""
        if self.profile_shift == "auto" or not self.internal or self.shift_sign == "outward":
            return self.profile_shift
        return 0.0 - self.profile_shift

    @field_validator("helix_angle", mode="wrap")
    @classmethod
    def _takes_the_hand(cls, value: object, validate: Callable[[object], float], info: ValidationInfo) -> float:
        angle = validate(value)
        return 0.0 - abs(angle) if info.data.get("hand") == "left" and _signed_helix(value) is value else angle

    @model_validator(mode="before")
    @classmethod
    def _fill_in_defaults(cls, keys: Any) -> Any:
        """Two gears that are thinned by default have the process's running clearance as their backlash."""
        if isinstance(keys, dict) and keys.get("module") is None and keys.get("diametral_pitch") is not None:
            with suppress(ValueError):  # the key's own validation reports it
                pitch = read_number(keys["diametral_pitch"], key="diametral_pitch")
                if COARSEST_PITCH <= pitch <= FINEST_PITCH:
                    keys = keys | {"module": round(INCH / pitch, 12)}
        process = forming_process(keys)
        if process is None:
            return keys
        with suppress(ValueError):  # the key's own validation reports it
            process = measured_process(process.name, Coupon.model_validate(keys.get("coupon") or {}))
        thinning = {"thinning": process.fit_clearance / 2}
        defaults = {"material": process.material, "module": max(0.4, process.advised_module)}
        defaults |= thinning if keys.get("tooth_thickness") is None else {}
        return with_defaults(keys, defaults | ({"second": thinning} if "second" in keys else {}))

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        require_printed(self.process, self.coupon)
        self._check_rack()
        self._check_helix()
        self._check_ring_and_mate()
        self._check_bore_shape()
        self._check_bore_and_hub()
        return self

    def _check_rack(self) -> None:
        if self.diametral_pitch and not math.isclose(self.module * self.diametral_pitch, INCH, rel_tol=1e-4):
            remedies = setting({"module": f"{self.diametral_pitch:g} DP"}) + leaving_out("diametral_pitch")
            raise ConflictError("diametral_pitch", f"is not a module of {self.module:g} mm", remedies)
        least = round(self.addendum + LEAST_ROOT_CLEARANCE, 9)
        if self.dedendum < least:
            message = f"must be at least {least:g} modules, to clear the addendum of a mate"
            usual = round(self.addendum + USUAL_CLEARANCE, 9)
            raise ConflictError("dedendum", message, setting({"dedendum": usual}) + lowering("addendum"))
        if self.outward_shift != "auto" and self.outward_shift < LEAST_SHIFT:
            message = f"must be at most {-LEAST_SHIFT:g} with the sign of ISO"
            raise ConflictError("profile_shift", message, lowering("profile_shift"))
        if self.tooth_thickness and self.thinning:
            remedies = setting({"thinning": 0}) + leaving_out("tooth_thickness")
            raise ConflictError("tooth_thickness", "already includes any thinning", remedies)
        if self.tooth_thickness:
            per_shift = (-2 if self.internal else 2) * math.tan(math.radians(self.pressure_angle))
            least, most = sorted(self.module * (math.pi / 2 + per_shift * x) for x in (LEAST_SHIFT, MOST_SHIFT))
            if not least <= self.tooth_thickness <= most:
                message = f"must be {max(0, least):.4g} to {most:.4g} mm for this rack"
                raise ConflictError("tooth_thickness", message, leaving_out("tooth_thickness") + changing("module"))

    def _check_helix(self) -> None:
        for key in ("herringbone", "hand"):
            if getattr(self, key) and not self.helix_angle:
                raise ConflictError(key, "needs a helix_angle", raising("helix_angle") + self.resetting(key))
        if self.hand and (self.hand == "left") != (self.helix_angle < 0):
            remedies = setting({"helix_angle": abs(self.helix_angle)}) + leaving_out("hand")
            raise ConflictError("hand", f"is {self.hand}, but helix_angle has the other hand", remedies)
        if self.measuring_with == "pins" and self.internal and self.helix_angle:
            message = "a straight pin does not seat in the helical spaces of a ring"
            raise ConflictError("measuring_with", message, setting({"measuring_with": "balls"}))

    def _check_ring_and_mate(self) -> None:
        """A ring's `bore` is only warned of, so that `internal` alone turns any plain gear into a ring."""
        if self.internal:
            given = [key for key in ("hub", "second", *_BORE_SHAPES) if not self.has_default(key)]
            refuse_any(ConflictError(key, "a ring has none", self.resetting(key)) for key in given)
        else:
            given = [key for key in ("outside_diameter", "inside_diameter", "pinion") if getattr(self, key)]
            as_ring = setting({"internal": True})
            refuse_any(ConflictError(key, "is only for a ring", as_ring + leaving_out(key)) for key in given)
        if self.pinion and self.mate:
            raise ConflictError("pinion", "says the same as mate", leaving_out("pinion"))
        if self.internal and (pinion := self.pinion or self.mate) and pinion.teeth >= self.teeth:
            key = "pinion.teeth" if self.pinion else "mate.teeth"
            message = f"a pinion of {pinion.teeth} teeth does not fit in a ring of {self.teeth}"
            raise ConflictError(key, message, lowering(key) + raising("teeth") + setting({"internal": False}))
        if self.mate and self.mate.speed and self.mate.torque is None:
            message = "needs a mate.torque, since it only enters the rating"
            raise ConflictError("mate.speed", message, changing("mate.torque") + setting({"mate.speed": 0}))

    def _check_bore_shape(self) -> None:
        undo = {key: self.resetting(key) for key in _BORE_SHAPES if not self.has_default(key)}
        shapes = list(undo)
        if len(shapes) > 1:
            raise ConflictError(shapes[1], f"cannot be combined with {shapes[0]}", undo[shapes[1]] + undo[shapes[0]])
        if shapes and not self.bore:
            raise ConflictError(shapes[0], "needs a bore", raising("bore") + undo[shapes[0]])
        if shapes and not self.keyway and self.bore_chamfer:
            remedies = setting({"bore_chamfer": 0}) + undo[shapes[0]]
            raise ConflictError("bore_chamfer", "is only for a round bore", remedies)
        if self.bore_flat and not self.bore / 2 < self.bore_flat <= self.bore - SMALLEST_FEATURE:
            message = f"is from the flat to the far side of the bore: between {self.bore / 2:g} and {self.bore:g} mm"
            raise ConflictError("bore_flat", message, setting({"bore_flat": round(USUAL_FLAT * self.bore, 3)}))
        if self.keyway:
            self._check_keyway(self.keyway)
        if self.hub and self.hub.set_screw and catalog.screw(self.hub.set_screw).diameter > self.bore:
            message = f"needs a bore of at least its own diameter, not {self.bore:g} mm"
            raise ConflictError("hub.set_screw", message, raising("bore") + leaving_out("hub.set_screw"))

    def _check_keyway(self, keyway: Keyway) -> None:
        smallest, largest = KEYED_BORES
        is_standard = smallest <= self.bore <= largest
        if not (keyway.width and keyway.depth) and not is_standard:
            message = f"needs its width and depth: DIN 6885 has them only for bores of {smallest:g} to {largest:g} mm"
            raise ConflictError("keyway", message, changing("keyway.width", "keyway.depth") + leaving_out("keyway"))
        width, depth = keyway.sizes(self.bore)
        smaller = leaving_out if is_standard else lowering
        if width > WIDEST_KEY * self.bore:
            message = f"must be at most {WIDEST_KEY * self.bore:g} mm in this bore"
            raise ConflictError("keyway.width", message, smaller("keyway.width"))
        if depth >= self.bore:
            message = "is measured from the bore's wall, and must be less than the bore"
            raise ConflictError("keyway.depth", message, smaller("keyway.depth"))

    def _check_bore_and_hub(self) -> None:
        for key in ("bore", "bore_chamfer"):
            if 0 < getattr(self, key) < SMALLEST_FEATURE:
                raise ConflictError(key, f"must be 0 or at least {SMALLEST_FEATURE} mm")
        if self.bore_chamfer and not self.bore:
            raise ConflictError("bore_chamfer", "needs a bore", raising("bore") + setting({"bore_chamfer": 0}))
        if 2 * self.bore_chamfer >= self.face_width:
            message = f"must be less than half the face width, {self.face_width / 2:g} mm"
            remedies = setting({"bore_chamfer": round(self.face_width / 10, 2)}) + raising("face_width")
            raise ConflictError("bore_chamfer", message, remedies)
        allowance = measured_process(self.process, self.coupon).hole_allowance if self.process and self.bore else 0.0
        least = self.bore + allowance + 2 * (self.bore_chamfer + SMALLEST_FEATURE)
        if self.hub and self.hub.diameter < least:
            message = f"must be at least {least:g} mm, to leave a wall around the bore"
            remedies = setting({"hub.diameter": math.ceil(USUAL_HUB * least)}) + lowering("bore")
            raise ConflictError("hub.diameter", message, remedies)
