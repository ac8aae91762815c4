"""The keys of one stage of a gearbox, and of a motor whose shaft carries the first pinion."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from encodercad import catalog
from encodercad.remedies import changing, leaving_out, lowering, raising, setting
from encodercad.spec.base import Choice, OrAuto, Section, refuse_any
from encodercad.spec.catalogued import SlewingBearingChoice
from encodercad.spec.errors import ConflictError, folded
from encodercad.spec.quantities import Angle, Count, Force, Length, Number, Torque

Means = Literal["none", "eccentric", "shim", "split"]
COARSEST_MODULE = 12
LEAST_SHIFT, MOST_SHIFT = -1, 1.5
RING_SURPLUS = 6
"""The fewest teeth that a ring may have more than its pinion; the checks decide whether that is enough."""
_SIZES = (
    *("width", "length", "pilot_diameter", "pilot_height", "hole_spacing", "screw", "thread_depth"),
    *("shaft_diameter", "shaft_length", "radial_load"),
)
FRAMES = {
    "NEMA11": (28.2, 32, 22, 2, 23, "M2.5", 2.5, 5, 20, 28),
    "NEMA14": (35.2, 36, 22, 2, 26, "M3", 4.5, 5, 21, 28),
    "NEMA17": (42.3, 40, 22, 2, 31, "M3", 4.5, 5, 24, 28),
    "NEMA23": (56.4, 51, 38.1, 1.6, 47.14, "M4", 0, 6.35, 24, 75),
}
"""Faces and shafts after the stepper tables of nophead/NopSCADlib and BelfrySCAD/BOSL2. Lengths differ by maker.

The pilot, spacing and thread of NEMA 11, and all radial loads, are typical figures and unverified.
"""


def _has_bearing(diameter: float) -> float:
    bores = [each.bore for each in catalog.train_bearings()]
    if diameter not in bores:
        raise ValueError(f"no bearing has a bore of {diameter:g} mm: use one of {', '.join(f'{b:g}' for b in bores)}")
    return diameter


def _twice(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _both_auto(value: Any) -> Any:
    return _twice(value) if isinstance(value, str) and folded(value) == "auto" else value


Module = Annotated[Length, Field(ge=0.1, le=COARSEST_MODULE)]
ScrewSize = Choice[Literal["M2", "M2.5", "M3", "M4", "M5", "M6", "M8", "M10", "M12"]]
FaceWidth = Annotated[Length, Field(ge=0.5, le=300)]
Grade = Annotated[Count, Field(ge=1, le=12)]
ShaftDiameter = OrAuto[Annotated[Length, Field(ge=1, le=100), AfterValidator(_has_bearing)]]
_Teeth = Annotated[Count, Field(ge=6, le=500)]
_Shift = OrAuto[Annotated[Number, Field(ge=LEAST_SHIFT, le=MOST_SHIFT)]]
_Size = Annotated[Length, Field(ge=1, le=5000)]
_MotorSize = Annotated[Length, Field(ge=1, le=1000)]
_Span = Annotated[Length, Field(gt=0, le=5000)]
_Small = Annotated[Length, Field(ge=0, le=2)]


class Motor(Section):
    """A motor with a square face, screwed to the lower plate. A frame gives every size that is left out."""

    frame: Choice[Literal["NEMA11", "NEMA14", "NEMA17", "NEMA23"]] | None = Field(
        None, description="A stepper motor's frame size; `motor: NEMA17` is short for it. Or give all sizes"
    )
    width: _MotorSize = Field(description="Of its square face")
    length: _MotorSize = Field(description="Of its body")
    pilot_diameter: _MotorSize = Field(description="Of the boss that centres it")
    pilot_height: Length = Field(ge=0.5, le=20, description="Of that boss")
    hole_spacing: _MotorSize = Field(description="The side of the square of its four screws")
    screw: ScrewSize = Field(description="The size of those screws")
    thread_depth: Length = Field(ge=0, le=50, description="Of its tapped holes; 0 for plain holes through its flange")
    shaft_diameter: Length = Field(ge=1, le=50, description="Of its shaft")
    shaft_length: _MotorSize = Field(description="From its face")
    radial_load: Force = Field(gt=0, le=1e5, description="The most side load that its maker allows on the shaft")

    @property
    def constant(self) -> float:
        """In N.m for each root of a watt of copper loss: typical of a stepper of this size, and unverified."""
        return 2e-6 * self.width**2 * self.length

    @property
    def cooling(self) -> float:
        """In W for each K, to still air that takes 12 W for each K and m2."""
        return 12e-6 * 2 * self.width * (self.width + 2 * self.length)

    def iron_loss(self, speed: float) -> float:
        """In W at this speed in r/min: typical of a stepper of this size at part current, and unverified."""
        return 2e-8 * self.width**2 * self.length * speed

    @model_validator(mode="before")
    @classmethod
    def _follow_the_frame(cls, keys: Any) -> Any:
        keys = {"frame": keys} if isinstance(keys, str | int) else keys
        if not isinstance(keys, dict) or keys.get("frame") is None:
            return keys
        number = "".join(folded(keys["frame"]).replace("-", " ").split()).removeprefix("nema")
        if (frame := f"NEMA{number}") not in FRAMES:
            message = f"must be one of {', '.join(FRAMES)}; for another motor give its sizes instead"
            raise ConflictError("frame", message)
        return dict(zip(_SIZES, FRAMES[frame], strict=True)) | keys | {"frame": frame}

    @model_validator(mode="after")
    def _can_exist(self) -> Self:
        refuse_any(self._conflicts())
        return self

    def _conflicts(self) -> Iterator[ConflictError]:
        screw = catalog.screw(self.screw)
        if self.hole_spacing + screw.clearance_hole >= self.width:
            remedies = lowering("hole_spacing") + raising("width")
            yield ConflictError("hole_spacing", "puts the screws outside width", remedies)
        pilot_room = 2**0.5 * self.hole_spacing - screw.head_diameter - 2
        if self.pilot_diameter > min(pilot_room, self.width):
            yield ConflictError("pilot_diameter", "leaves no room for the screws", lowering("pilot_diameter"))
        if self.shaft_diameter + 2 > self.pilot_diameter:
            remedies = lowering("shaft_diameter") + raising("pilot_diameter")
            yield ConflictError("shaft_diameter", "must be 2 mm less than the pilot", remedies)
        if self.shaft_length <= self.pilot_height:
            yield ConflictError("shaft_length", "must reach beyond the pilot", raising("shaft_length"))
        if 0 < self.thread_depth < screw.diameter:
            yield ConflictError("thread_depth", "must be 0, or the screw's diameter or more", raising("thread_depth"))
        if self.length < self.thread_depth + 3 * screw.diameter:
            yield ConflictError("length", "is too short for the screws", raising("length"))


MotorKey = Annotated[Motor, BeforeValidator(lambda keys: keys, json_schema_input_type=Motor | str)]
"""A motor, which the schema also lets an editor give by its frame alone."""


class Envelope(Section):
    """The body of a reducer, and its output face. A size of that face which is left out is chosen to suit."""

    diameter: _Size = Field(description="Of the body")
    length: _Size = Field(description="From face to face")
    shaft_diameter: Annotated[Length, Field(ge=1, le=100)] | None = Field(None, description="Of its output shaft")
    shaft_length: _Size | None = Field(None, description="From its output face")
    pilot_diameter: _Size | None = Field(None, description="Of the boss that centres it")
    bolt_circle: _Size | None = Field(None, description="Of the four tapped holes in its output face")
    screw: ScrewSize | None = Field(None, description="The size of those threads")


class Reducer(Section):
    """A bought-in reducer, with its input and output on one axis."""

    ratio: Number = Field(ge=1, le=1e5, description="Input turns for one of its output")
    backlash: Angle = Field(ge=0, le=30, description="At its own output")
    torque: Annotated[Torque, Field(gt=0, le=1e6)] | None = Field(
        None, description="The most at its own output; by default the parts list asks for 1.5 times its load"
    )
    envelope: Envelope | None = Field(None, description="Its size; by default a placeholder is drawn")
    radial_load: Annotated[Force, Field(gt=0, le=1e7)] | None = Field(
        None, description="The most on the middle of its output shaft; by default the parts list says what is needed"
    )


class Span(Section):
    """A span as it was measured, before any plating."""

    teeth: Count = Field(ge=2, le=100, description="How many teeth are spanned; on a ring, spaces")
    length: Annotated[tuple[_Span, _Span], BeforeValidator(_twice, json_schema_input_type=Any)] = Field(
        description="One length, or [least, most]"
    )

    @model_validator(mode="after")
    def _least_first(self) -> Self:
        if self.length[0] > self.length[1]:
            raise ConflictError("length", "must be [least, most], in that order")
        return self


class Spans(Section):
    """Gears that exist already. One that is left out is cut to suit."""

    driver: Span | None = Field(None, description="Of the driver")
    driven: Span | None = Field(None, description="Of the driven gear")


class Stage(Section):
    """One spur mesh, or one bought-in reducer."""

    driver: _Teeth | None = Field(None, description="Teeth; left out, the gear driven before is an idler")
    driven: _Teeth | None = Field(None, description="Teeth; of a sector, those of the whole circle")
    reducer: Reducer | None = Field(None, description="A bought-in reducer, in place of all other keys")
    module: Module | None = Field(None, description="By default the gearbox's, or the idler's")
    face_width: FaceWidth | None = Field(None, description="That carries the load; by default the gearbox's")
    grade: Grade | None = Field(None, description="By default the gearbox's")
    profile_shift: Annotated[tuple[_Shift, _Shift], BeforeValidator(_both_auto, json_schema_input_type=Any)] = Field(
        ("auto", "auto"), description="[driver, driven]; auto avoids undercut. By default the centres follow the shifts"
    )
    centres: _Span | None = Field(None, description="The centre distance; a profile shift that is auto follows it")
    internal: bool = Field(False, description="The driven gear is a ring")
    slewing_bearing: SlewingBearingChoice | None = Field(
        None, description="The ring is the inner ring of this bought bearing: a designation, or its figures"
    )
    sector: Annotated[Angle, Field(ge=10, le=340)] | None = Field(
        None, description="The driven gear has teeth over this angle only"
    )
    shaft_diameter: ShaftDiameter = Field("auto", description="Of the driven gear's journals; auto suits the duty")
    runout: tuple[_Small, _Small] | None = Field(
        None, description="[driver, driven] as mounted and rolled, pitch errors included; by default the grade's"
    )
    centre_tolerance: _Small | None = Field(None, description="Plus or minus; by default the grade's")
    spans: Spans = Field(default_factory=Spans, description="As measured on gears that exist already")
    plating: _Small = Field(0, description="Thickness of nickel on the driver's flanks")
    anti_backlash: Choice[Means] = Field(
        "none", description="An eccentric sleeve, a shim with tapered teeth, or a split gear"
    )
    eccentricity: OrAuto[Annotated[Length, Field(ge=0.005, le=20)]] = Field(
        "auto", description="Of the eccentric sleeve; auto covers the play within 25 degrees each way"
    )
    taper: OrAuto[Annotated[Angle, Field(ge=0.2, le=10)]] = Field(
        "auto", description="Of shimmed teeth; auto changes the profile shift by 0.3 to 0.5 across the face"
    )
    springs: Choice[Literal["arc_slots", "screws"]] = Field(
        "arc_slots", description="Of a split gear: compression springs in slots, or tension springs on screws"
    )
    spring_torque: OrAuto[Annotated[Torque, Field(gt=0, le=1e6)]] = Field(
        "auto", description="The least between the halves of a split gear; auto takes 1.5 times the driving torque"
    )

    @property
    def is_measured(self) -> bool:
        return bool(self.spans.driver and self.spans.driven)

    def means(self, adjustable: bool) -> Means:
        """What takes its backlash out, in a gearbox whose centres are `adjustable` or not."""
        return "eccentric" if adjustable and self.anti_backlash == "none" and not self.reducer else self.anti_backlash

    @model_validator(mode="after")
    def _one_kind_of_stage(self) -> Self:
        if self.reducer:
            others = [key for key in type(self).model_fields if key != "reducer" and not self.has_default(key)]
            message = "does not apply to a reducer, which is a stage of its own"
            refuse_any(ConflictError(key, message, self.resetting(key)) for key in others)
        elif self.driven is None:
            raise ConflictError("driven", "is missing: a stage needs the teeth of its driven gear, or a reducer")
        elif self.internal and self.sector:
            remedies = leaving_out("sector") + setting({"internal": False})
            raise ConflictError("sector", "a ring cannot be a sector", remedies)
        elif self.slewing_bearing and not self.internal:
            remedies = setting({"internal": True}) + leaving_out("slewing_bearing")
            raise ConflictError("slewing_bearing", "has internal teeth", remedies)
        elif self.slewing_bearing and self.anti_backlash in ("shim", "split"):
            remedies = setting({"anti_backlash": "eccentric"})
            raise ConflictError("anti_backlash", "can only be an eccentric with a slewing bearing", remedies)
        elif self.slewing_bearing and self.shaft_diameter != "auto":
            message = "does not apply to a slewing bearing, which has no shaft"
            raise ConflictError("shaft_diameter", message, self.resetting("shaft_diameter"))
        elif self.centres and self.driver is None and self.profile_shift[1] != "auto":
            message = "needs the driven gear's profile_shift left at auto, as the idler's is fixed"
            raise ConflictError("centres", message, setting({"profile_shift": "auto"}) + leaving_out("centres"))
        elif self.plating and self.spans.driven and not self.spans.driver:
            message = "needs the driver's measured span too, or no measured span at all"
            raise ConflictError("plating", message, changing("spans.driver") + setting({"plating": 0}))
        return self

    def conflicts_after(self, before: Sequence["Stage"], module: float) -> Iterator[ConflictError]:
        """What is wrong with it as the next stage of a train. `module` is the gearbox's."""
        if self.driven is None:
            return
        driver = self.driver
        if driver is None:
            if not before or before[-1].reducer:
                place = "after a reducer" if before else "in the first stage"
                message = f"is missing: {place} there is no gear before it to be an idler"
                yield ConflictError("driver", message, changing("driver"))
                return
            driver = before[-1].driven or 0
            yield from self._idler_conflicts(before, module)
        least = driver + RING_SURPLUS
        if self.internal and self.driven < least:
            message = f"a ring of {self.driven} teeth cannot hold a pinion of {driver}: it needs at least {least}"
            yield ConflictError("driven", message, setting({"internal": False}) + raising("driven"))

    def _idler_conflicts(self, before: Sequence["Stage"], module: float) -> Iterator[ConflictError]:
        if before[-1].internal or before[-1].sector:
            message = f"is missing: a {'sector' if before[-1].sector else 'ring'} cannot be an idler"
            yield ConflictError("driver", message, changing("driver"))
        first = next((stage for stage in reversed(before) if stage.driver), before[-1])
        if self.module not in (None, own := first.module or module):
            yield ConflictError("module", f"must be that of the idler, {own:g} mm", leaving_out("module"))
        if self.profile_shift[0] != "auto":
            message = "must start with auto: the idler's shift belongs to the stage before"
            yield ConflictError("profile_shift", message, setting({"profile_shift": ["auto", self.profile_shift[1]]}))
        if self.spans.driver:
            message = "the idler's span belongs to the stage before, as its driven gear's"
            yield ConflictError("spans", message, leaving_out("spans.driver"))
        if self.plating:
            message = "an idler cannot be plated for one of its two meshes"
            yield ConflictError("plating", message, setting({"plating": 0}))
