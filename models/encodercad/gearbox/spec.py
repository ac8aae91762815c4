"""The keys of `kind: gearbox`: a train of spur stages between plates."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from encodercad import catalog
from encodercad.gearbox.stage_spec import FaceWidth, Grade, Module, MotorKey, ShaftDiameter, Stage
from encodercad.remedies import changing, leaving_out, setting
from encodercad.spec.base import Choice, OrAuto, Section, Spec, refuse_any
from encodercad.spec.catalogued import MaterialChoice
from encodercad.spec.coupon import COUPON, Coupon, require_printed
from encodercad.spec.errors import ConflictError
from encodercad.spec.making import BED, Bed, Measured, ProcessChoice, forming_process, with_defaults
from encodercad.spec.quantities import (
    Acceleration,
    Angle,
    Celsius,
    Count,
    Force,
    Hours,
    Number,
    Speed,
    TemperatureRange,
    Torque,
)

MOST_STAGES = 12
USUAL_MODULE = 0.5
_DESIGNING_KEYS = ("optimise", "stage_count", "max_stage_ratio", "min_teeth", "ratio_tolerance")
_MEANS_KEYS = {"eccentricity": "eccentric", "taper": "shim", "springs": "split", "spring_torque": "split"}


def _usual_module(process: catalog.Process | None) -> float:
    return max(USUAL_MODULE, process.advised_module if process else 0.0)


class GearboxDuty(Section):
    """What the train runs in. It is made and set at 20 C."""

    speed: Speed = Field(1000, gt=0, le=1e6, description="Of the input, in r/min")
    temperature: TemperatureRange = Field(
        (20, 20), description="The lowest and the highest of the whole gearbox at rest, in Celsius"
    )
    gear_temperature: Celsius | None = Field(None, description="When running hot; by default the highest at rest")
    housing_temperature: Celsius | None = Field(None, description="When running hot; by default the highest at rest")
    lubrication: Choice[Literal["grease", "oil_bath", "spray", "dry"]] = Field("grease", description="Of the teeth")
    life_hours: Hours = Field(
        10_000, gt=0, le=1e7, description="That bearings and plastic teeth must last at this duty"
    )
    radial_load: Force = Field(0, ge=0, le=1e7, description="On the middle of the output's free end, or on its ring")
    axial_load: Force = Field(0, ge=0, le=1e7, description="On the output, either way")
    moment: Torque = Field(0, ge=0, le=1e7, description="That tilts the output, besides that of radial_load")
    load_direction: Choice[Literal["any", "across", "steady"]] = Field(
        "any",
        description="Of radial_load and moment; across is square to the last line of centres. "
        "steady never changes, so meshes are set under it",
    )
    shock: Acceleration = Field(0, ge=0, le=10_000, description="The peak, in any direction")

    @property
    def in_oil(self) -> bool:
        return self.lubrication in ("oil_bath", "spray")

    @property
    def extremes(self) -> tuple[float, float]:
        """The lowest and the highest temperature of any part."""
        return min(*self.temperature, *self.hot), max(*self.temperature, *self.hot)

    @property
    def hottest_gear(self) -> float:
        return max(self.hot[0], self.temperature[1])

    @property
    def hot(self) -> tuple[float, float]:
        """The temperatures of the gears and of the housing."""
        given = self.gear_temperature, self.housing_temperature
        gear, housing = (self.temperature[1] if each is None else each for each in given)
        return gear, housing

    @property
    def states(self) -> tuple[tuple[float, float], ...]:
        """The same when hot, and then at rest at the lowest and at the highest."""
        return self.hot, *((each, each) for each in self.temperature)


class Housing(Section):
    """The plates and posts."""

    material: MaterialChoice = Field("Al6061", validate_default=True, description="Of the plates, posts and sleeves")
    cover: Choice[Literal["auto", "closed", "open"]] = Field(
        "auto", description="Whether a wall closes the space between the plates; auto closes it for oil"
    )


class GearboxSpec(Spec):
    """A train of spur stages, given stage by stage or designed for a ratio."""

    kind: Choice[Literal["gearbox"]] = Field("gearbox", description="What to design")
    process: ProcessChoice = Field("machined", description="How the gears and the housing are made")
    bed: Bed | None = Field(None, description=BED)
    coupon: Coupon | None = Field(None, description=COUPON)
    module: OrAuto[Module] = Field(
        "auto",
        description="Of every stage that has none, or a diametral pitch such as 32 DP; auto sizes each for the torque. "
        "With stages, the default is 0.5",
    )
    face_width: OrAuto[FaceWidth] = Field(
        "auto", description="Of every stage that has none; auto takes 8 modules, or more where module is auto"
    )
    pressure_angle: Angle = Field(20, ge=14, le=30, description="Of the basic rack")
    material: MaterialChoice = Field("3Cr13", validate_default=True, description="Of the gears")
    grade: Grade = Field(7, description="Accuracy of every stage that has none; no finer than the process can hold")
    measured: Measured = Field(default_factory=Measured, description="Figures that replace those of the grade")
    housing: Housing = Field(default_factory=Housing, description="The plates and posts")
    duty: GearboxDuty = Field(default_factory=GearboxDuty, description="What it runs in")
    torque: OrAuto[Annotated[Torque, Field(gt=0, le=1e6)]] = Field(
        "auto", description="At the output; auto is a light load, which suits the teeth and any springs"
    )
    input_diameter: ShaftDiameter = Field("auto", description="Of the input shaft; auto suits the duty")
    motor: MotorKey | None = Field(
        None, description="Carries the first pinion on its own shaft; by default there is none"
    )
    max_backlash: Annotated[Angle, Field(gt=0, le=360)] | None = Field(
        None, description="The most at the output; thickness limits are narrowed to hold it. By default no limit"
    )
    centre_distance: Choice[Literal["fixed", "adjustable", "corrected"]] = Field(
        "fixed", description="adjustable gives each stage an eccentric sleeve; corrected bores for the measured spans"
    )
    stages: Annotated[tuple[Stage, ...], Field(min_length=1, max_length=MOST_STAGES)] | None = Field(
        None, description="From input to output; or give ratio"
    )
    ratio: Annotated[Number, Field(ge=1, le=1e7)] | None = Field(
        None, description="Input turns for one of the output, for which the stages are designed; or give stages"
    )
    optimise: Choice[Literal["inertia", "weight", "error"]] = Field(
        "weight", description="With ratio: split it for the least inertia at the input, weight or output error"
    )
    stage_count: OrAuto[Annotated[Count, Field(ge=1, le=MOST_STAGES)]] = Field(
        "auto", description="With ratio: auto takes the fewest stages that keep within max_stage_ratio"
    )
    max_stage_ratio: Number = Field(
        7, ge=1.5, le=15, description="With ratio: the most that one stage is meant to take"
    )
    min_teeth: Count = Field(18, ge=6, le=60, description="With ratio: the fewest on any pinion")
    ratio_tolerance: Number = Field(0.005, ge=0, le=0.2, description="With ratio: how far off it may be, as a share")

    @property
    def is_covered(self) -> bool:
        return self.duty.in_oil if self.housing.cover == "auto" else self.housing.cover == "closed"

    @property
    def has_rods(self) -> bool:
        """Whether the gears sit on plain rods, since they cannot be cut on their shafts or pressed on."""
        return self.process != "machined" or self.material.plastic

    @property
    def has_plastic(self) -> bool:
        return self.material.plastic or self.housing.material.plastic

    @property
    def least_module(self) -> float:
        """The module that is given, or else the one from which auto starts."""
        return _usual_module(catalog.process(self.process)) if self.module == "auto" else self.module

    @model_validator(mode="before")
    @classmethod
    def _follow_the_process(cls, keys: Any) -> Any:
        process = forming_process(keys)
        if isinstance(keys, dict) and keys.get("stages") is not None:
            keys = {"module": _usual_module(process)} | keys
        if process is None:
            return keys
        return with_defaults(keys, {"material": process.material, "housing": {"material": process.material}})

    @model_validator(mode="after")
    def _one_train(self) -> Self:
        require_printed(self.process, self.coupon)
        refuse_any(self._conflicts())
        return self

    def _conflicts(self) -> Iterator[ConflictError]:
        stages = self.stages or ()
        if stages and self.ratio is not None:
            message = "give either ratio or stages, not both: ratio designs the stages for you"
            yield ConflictError("ratio", message, leaving_out("stages", "ratio"))
        elif not stages and self.ratio is None:
            message = "give the stages, such as [{driver: 20, driven: 60}], or a ratio to design them for"
            yield ConflictError("stages", message, ())
        elif stages:
            message = "applies only with ratio, and here the stages are given"
            for key in _DESIGNING_KEYS:
                if not self.has_default(key):
                    yield ConflictError(key, message, self.resetting(key))
            if all(stage.reducer for stage in stages):
                yield ConflictError("stages", "needs at least one spur stage besides the reducers", changing("stages"))
        if self.centre_distance == "corrected" and not any(stage.is_measured for stage in stages):
            message = "corrected needs a stage with the measured spans of both its gears"
            yield ConflictError("centre_distance", message, self.resetting("centre_distance"))
        for index, stage in enumerate(stages):
            for conflict in (*stage.conflicts_after(stages[:index], self.least_module), *self._unused_keys(stage)):
                yield conflict.within("stages", index)
            if stage.slewing_bearing:
                yield from self._pedestal_conflicts(stages, index)
        yield from self._end_conflicts(stages)

    def _unused_keys(self, stage: Stage) -> Iterator[ConflictError]:
        if stage.centres and stage.is_measured and self.centre_distance == "corrected":
            message = "cannot be given where centre_distance: corrected finds it"
            yield ConflictError("centres", message, leaving_out("centres"))
        means = stage.means(self.centre_distance == "adjustable")
        for key, needed in _MEANS_KEYS.items():
            if means != needed and not stage.has_default(key):
                remedies = setting({"anti_backlash": needed}) + stage.resetting(key)
                yield ConflictError(key, f"applies only with anti_backlash: {needed}", remedies)

    def _pedestal_conflicts(self, stages: tuple[Stage, ...], index: int) -> Iterator[ConflictError]:
        """A pedestal is one pinion in a slewing bearing, on a base of metal and with no housing."""
        key = f"stages.{index}.slewing_bearing"
        if index < len(stages) - 1 or not all(stage.reducer for stage in stages[:index]):
            yield ConflictError(key, "must be in the last stage, with only reducers before it", leaving_out(key))
        elif not index and not self.motor:
            message = "needs a reducer before it, or a motor, to carry its pinion"
            yield ConflictError(key, message, setting({"motor": "NEMA23"}) + leaving_out(key))
        if self.process != "machined":
            yield ConflictError("process", "must be machined with a slewing bearing", self.resetting("process"))
        if self.duty.in_oil:
            remedies = setting({"duty.lubrication": "grease"})
            yield ConflictError("duty.lubrication", "cannot be oil: a slewing bearing's teeth are open", remedies)
        if self.housing.cover == "closed":
            remedies = setting({"housing.cover": "auto"})
            yield ConflictError("housing.cover", "does not apply to a slewing bearing", remedies)

    def _end_conflicts(self, stages: tuple[Stage, ...]) -> Iterator[ConflictError]:
        """What cannot be at the input or at the output."""
        if self.motor and stages and stages[0].reducer:
            message = "cannot drive a reducer here: the reducer has a flange of its own for that"
            yield ConflictError("motor", message, leaving_out("motor"))
        if self.motor and self.input_diameter != "auto":
            message = "does not apply with a motor, whose shaft is motor.shaft_diameter"
            yield ConflictError("input_diameter", message, self.resetting("input_diameter"))
        for key in ("radial_load", "axial_load", "moment") if stages and stages[-1].reducer else ():
            if getattr(self.duty, key):
                message = "would act on the reducer at the output: compare it with that one's data sheet"
                yield ConflictError(f"duty.{key}", message, setting({f"duty.{key}": 0}))
