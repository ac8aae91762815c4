"""The keys of `circuit_module`."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from encodercad import catalog
from encodercad.remedies import Remedy, changing, lowering, raising, setting
from encodercad.spec.base import OrAuto, Section
from encodercad.spec.catalogued import ChipChoice, MagnetGradeChoice, named
from encodercad.spec.errors import ConflictError
from encodercad.spec.making import with_defaults
from encodercad.spec.quantities import Angle, Length

BREAKOUT_SCREWS = ("M3", "M2.5", "M2", "M1.6")
Offset = Annotated[Length, Field(ge=-100, le=100)]


class Magnet(Section):
    """A cylinder that is magnetised across its diameter."""

    diameter: Length = Field(6, ge=1, le=40, description="Of the magnet")
    height: Length = Field(2.5, ge=0.5, le=20, description="Of the magnet")
    grade: MagnetGradeChoice = named("N35H", "A grade, or figures of your own")


class SmallMagnet(Magnet):
    """A cylinder that is magnetised across its diameter."""

    diameter: Length = Field(3, ge=1, le=40, description="Of the magnet")
    height: Length = Field(2, ge=0.5, le=20, description="Of the magnet")


class SensorSection(Section):
    """A chip and its magnet."""

    chip: ChipChoice = named("AS5047P", "A name, or figures of your own")
    magnet: OrAuto[Magnet] = Field(
        "auto", description="The magnet under the chip; auto takes a weaker one where the other chips are near"
    )
    air_gap: OrAuto[Annotated[Length, Field(gt=0, le=20)]] = Field(
        "auto", description="Magnet face to the top of the package; auto takes the most margin in the field window"
    )


class TurnSensorSection(SensorSection):
    """A chip and its magnet, on each sub-module."""

    chip: ChipChoice = named("AS5600", "A name, or figures of your own")
    magnet: OrAuto[SmallMagnet] = Field(
        "auto", description="The magnet under the chip; auto takes the smallest that keeps the count safe"
    )


class Breakout(Section):
    """A bought board with one chip. Places are [x, y] from its centre, seen from the chip's side, with x along it."""

    length: Length = Field(ge=5, le=100, description="Of the board")
    width: Length = Field(ge=5, le=100, description="Of the board")
    holes: tuple[tuple[Offset, Offset], ...] = Field(
        min_length=2, max_length=4, description="Each [x, y] from the board's centre, seen from the chip's side"
    )
    hole_diameter: Length = Field(ge=1.7, le=5, description="It takes the largest screw up to M3 that passes")
    chip_at: tuple[Offset, Offset] = Field((0, 0), description="The chip's centre, given as the holes are")
    thickness: Length = Field(1.6, ge=0.6, le=3.2, description="Of the board, as measured")
    back_height: Length = Field(4, ge=4, le=20, description="The room behind the board, for its pins and wires")

    @property
    def screw(self) -> catalog.Screw:
        return next(each for each in map(catalog.screw, BREAKOUT_SCREWS) if each.diameter < self.hole_diameter)

    @property
    def corners(self) -> tuple[tuple[float, float], ...]:
        """Its outline about the chip, seen from the back."""
        x, y = self.length / 2, self.width / 2
        return tuple(map(self.from_chip, ((-x, y), (x, y), (x, -y), (-x, -y))))

    def from_chip(self, site: tuple[float, float]) -> tuple[float, float]:
        """The user measures from the chip's side, which is the mirror image of the view from the back."""
        return site[0] - self.chip_at[0], self.chip_at[1] - site[1]

    @model_validator(mode="after")
    def _all_lies_on_the_board(self) -> Self:
        for key, sites, margin in (("holes", self.holes, self.hole_diameter / 2), ("chip_at", (self.chip_at,), 1.0)):
            for x, y in sites:
                if abs(x) + margin >= self.length / 2 or abs(y) + margin >= self.width / 2:
                    message = (
                        f"[{x:g}, {y:g}] is not within a board of {self.length:g} x {self.width:g} mm; "
                        "measure from the board's centre, not from a corner"
                    )
                    raise ConflictError(key, message, changing(key) + raising("length", "width"))
        for number, hole in enumerate(self.holes):
            if any(math.dist(hole, other) < self.screw.head_diameter + 1 for other in self.holes[:number]):
                message = f"two are too close for the heads of {self.screw.name} screws"
                raise ConflictError("holes", message, changing("holes") + lowering("hole_diameter"))
        return self


def _using(key: str, chip: catalog.Chip) -> list[Remedy]:
    """A chip with figures of the user's own has no name to set."""
    return setting({key: chip.name}) if chip in catalog.chips() else changing(key)


class CircuitModule(Section):
    """The board and its chips."""

    shaft_sensor: SensorSection = Field(default_factory=SensorSection, description="Reads the angle")
    turn_sensor: TurnSensorSection = Field(default_factory=TurnSensorSection, description="Reads whole turns")
    board_thickness: Length = Field(1.6, ge=0.6, le=5, description="Of the circuit board")
    processor_room: bool = Field(False, description="Keep room on the board for a processor and a line driver")
    accuracy: Annotated[Angle, Field(gt=0, le=180)] | None = Field(
        None, description="The most that the shaft's angle may read wrong at rest, without calibration"
    )
    breakout: Breakout | None = Field(None, description="Bought boards, one to a chip, in place of the board")

    @property
    def stack_height(self) -> float:
        """From the posts that carry the module to its top."""
        if self.breakout is None:
            return self.board_thickness
        return round(self.breakout.thickness + self.breakout.back_height, 6)

    @model_validator(mode="before")
    @classmethod
    def _a_breakouts_chip_serves_both(cls, keys: Any) -> Any:
        """With a breakout, the chip need be named for only one of the sensors."""
        if not isinstance(keys, dict) or not keys.get("breakout"):
            return keys
        names = ("shaft_sensor", "turn_sensor")
        chips = [keys[name]["chip"] for name in names if isinstance(keys.get(name), dict) and "chip" in keys[name]]
        return with_defaults(keys, {name: {"chip": chips[0]} for name in names}) if chips else keys

    @model_validator(mode="after")
    def _one_breakout_holds_one_chip(self) -> Self:
        shaft, turn = self.shaft_sensor.chip, self.turn_sensor.chip
        if self.breakout and shaft != turn:
            message = f"every sensor is on this one kind of board, but the chips are {shaft.name} and {turn.name}"
            remedies = _using("turn_sensor.chip", shaft) + _using("shaft_sensor.chip", turn)
            raise ConflictError("breakout", message, remedies)
        return self
