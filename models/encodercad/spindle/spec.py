"""The keys of `kind: spindle`: a hollow shaft on one dense radial ball set and two thrust rows."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from encodercad.remedies import lowering, setting
from encodercad.spec.base import Choice, OrAuto, Section, Spec
from encodercad.spec.catalogued import MaterialChoice, named
from encodercad.spec.errors import ConflictError
from encodercad.spec.quantities import Angle, Count, Length, TemperatureRange
from encodercad.spindle.runout_spec import MeasuredRunoutKey

Size = Annotated[Length, Field(ge=1, le=2000)]
Pitch = Annotated[Length, Field(ge=0, le=1000)]
Error = Annotated[Length, Field(ge=0, le=0.02)]
"""So small a limit also catches a figure in micrometres that was written without its unit."""
Roughness = Annotated[Length, Field(ge=1e-6, le=0.01)]
MOST_INTERFERENCE = 0.1
Interference = Annotated[Length, Field(ge=-MOST_INTERFERENCE, le=MOST_INTERFERENCE)]
Columns = Annotated[Count, Field(ge=1, le=1000)]
NARROWEST_FIT = 0.0002
"""The drawings have each of two parts measured to 0.1 um."""


class Ball(Section):
    """The balls of all three cages, which come from one lot."""

    diameter: OrAuto[Annotated[Length, Field(ge=1, le=30)]] = Field("auto", description="auto follows the journal")
    size_spread: Error = Field(0.0001, description="From the smallest ball of the lot to the largest")
    form_error: Error = Field(0.00025, description="How far one ball departs from a sphere")
    roughness: Roughness = Field(0.000012, description="Ra")
    material: MaterialChoice | None = Field(None, description="By default that of the shaft")


class Races(Section):
    """The journal, the sleeve's bore and the four thrust faces."""

    roundness: Error = Field(0.0002, description="Of the journal, and of the bore")
    cylindricity: Error = Field(0.0005, description="Of each; also the flatness and squareness of the thrust faces")
    roughness: Roughness = Field(0.0002, description="Ra")

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        if not self.roundness:
            raise ConflictError("roundness", "must be more than 0: no race is perfectly round")
        if self.cylindricity < self.roundness:
            message = f"includes roundness, and so must be at least races.roundness, {1000 * self.roundness:g} um"
            remedies = setting({"cylindricity": self.roundness}) + lowering("roundness")
            raise ConflictError("cylindricity", message, remedies)
        return self


class RadialCage(Section):
    """Evenly spaced columns of holes, in groups. Within a group the columns climb a helix."""

    groups: OrAuto[Columns] = Field(
        "auto", description="Round the cage; auto is as many as fit and have their own tracks"
    )
    columns: Columns = Field(6, description="In each group")
    rows: OrAuto[Annotated[Count, Field(ge=1, le=100)]] = Field(
        "auto", description="Holes in each column; auto follows support_length"
    )
    helix_angle: OrAuto[Annotated[Angle, Field(ge=0, lt=90)]] = Field(
        "auto", description="At which the columns of a group climb; auto spaces the tracks evenly"
    )
    group_offset: OrAuto[Pitch] = Field(
        "auto", description="How far each group stands above the last; auto spaces the tracks evenly"
    )
    row_pitch: OrAuto[Pitch] = Field("auto", description="Between rows; auto puts the tracks furthest apart")


class ThrustCage(Section):
    """One row of balls, each on a radius of its own. Both thrust rows have the same cage."""

    balls: OrAuto[Annotated[Count, Field(ge=3, le=500)]] = Field(
        "auto", description="In each cage; auto is as many as have tracks of their own in a band four balls wide"
    )
    track_step: OrAuto[Annotated[Length, Field(ge=0, le=10)]] = Field(
        "auto", description="From one radius to the next; auto keeps the tracks apart, if that band allows"
    )


class SpindleSpec(Spec):
    """A hollow precision spindle on the Z axis."""

    kind: Choice[Literal["spindle"]] = Field("spindle", description="What to design")
    bore: OrAuto[Size] = Field("auto", description="Through the shaft; auto follows the journal, or else is 150")
    journal_diameter: OrAuto[Annotated[Length, Field(ge=10, le=2000)]] = Field(
        "auto", description="On which the radial balls run; auto follows the bore"
    )
    support_length: OrAuto[Size] = Field("auto", description="Of the sleeve; auto follows the ball")
    overhang: OrAuto[Size] = Field(
        "auto",
        description="From the sleeve to the nose, where runout counts; auto follows support_length",
    )
    material: MaterialChoice = named("GCr15", "Of the shaft and the clamp plate")
    sleeve_material: MaterialChoice | None = Field(None, description="By default that of the shaft")
    cage_material: MaterialChoice = named("brass", "Of all three cages")
    ball: Ball = Field(default_factory=Ball)
    races: Races = Field(default_factory=Races)
    radial_cage: RadialCage = Field(default_factory=RadialCage)
    thrust_cage: ThrustCage = Field(default_factory=ThrustCage)
    load: Choice[Literal["light", "heavy"]] = Field("light", description="heavy doubles the least interference")
    interference: OrAuto[tuple[Interference, Interference]] = Field(
        "auto",
        description="[least, most] across two balls at 20 C; auto keeps every ball tight in a sleeve 2 K warmer",
    )
    temperature: TemperatureRange = Field((10, 30), description="The lowest and the highest, in Celsius")
    max_runout: Annotated[Length, Field(ge=1e-6, le=0.1)] = Field(
        0.003, description="Radial, peak to peak, at the nose"
    )
    measured_runout: MeasuredRunoutKey | None = Field(
        None, description="Readings from a built spindle; a path alone stands for its file"
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.bore != "auto" and self.journal_diameter != "auto" and self.bore >= self.journal_diameter:
            remedies = setting({"journal_diameter": "auto"}) + setting({"bore": "auto"})
            raise ConflictError("bore", f"must be less than journal_diameter, {self.journal_diameter:g} mm", remedies)
        if self.interference != "auto" and self.interference[1] - self.interference[0] < NARROWEST_FIT - 1e-12:
            message = (
                f"must be [least, most], at least {1000 * NARROWEST_FIT:g} um apart: no closer fit can be measured"
            )
            raise ConflictError("interference", message, setting({"interference": "auto"}))
        return self
