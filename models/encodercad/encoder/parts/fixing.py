"""How a bore is fixed on a seat: pressed where some fit holds without overstrain, and otherwise bonded."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from encodercad import catalog
from encodercad.catalog import Material
from encodercad.checks.fits import Hub
from encodercad.encoder.plan import EncoderPlan
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.joints import Bond, PressFit, fit_clearance, fit_interference

Fits = tuple[str, str]
"""The fits of the hole and of the shaft."""
Materials = tuple[Material, Material]
"""The materials of the seat and of the hub."""
BONDED_FITS = ("H6", "h6")
UNLIKE_GLUE_LINE = 0.1
"""In mm on the diameter, between plastic and metal, to take up their unequal growth."""


@dataclass(frozen=True)
class Fixing:
    """Sizes are in mm."""

    diameter: float
    bore: float
    """The hub's bore, as it is drawn."""
    hole_fit: str | None
    shaft_fit: str | None
    clearance: tuple[float, float]
    """The least and the most, on the diameter. Both are negative in a press fit."""

    @property
    def is_pressed(self) -> bool:
        return self.clearance[1] < 0

    @property
    def play(self) -> float:
        """How far the bore can stand off the seat's axis."""
        return max(0.0, self.clearance[1] / 2)

    @property
    def bore_notes(self) -> tuple[str, ...]:
        """With a pin of Ra 0.2, this finish keeps the smoothing within what the checks of a press fit deduct."""
        return ("The bore for the pin is a press fit: ream it to Ra 0.8.",) if self.is_pressed else ()

    def add(self, builder: AssemblyBuilder, inner: str, outer: str, **joint: Any) -> None:
        """Adds the joint for the checks. `joint` has the other fields of a `HubFit`."""
        least, most = self.clearance
        if self.is_pressed:
            builder.press_fits.append(
                PressFit(inner, outer, diameter=self.diameter, interference=(-most, -least), **joint)
            )
            return
        adhesive = catalog.adhesive("retaining compound")  # it cures only between metals, in a close fit
        if most > adhesive.largest_gap / 2 or any(builder.part(name).material.plastic for name in (inner, outer)):
            adhesive = catalog.adhesive("epoxy")
        builder.bonds.append(
            Bond(inner, outer, diameter=self.diameter, clearance=self.clearance, adhesive=adhesive, **joint)
        )


def bonded(plan: EncoderPlan, diameter: float, materials: Materials, fits: Fits = BONDED_FITS) -> Fixing:
    hole, shaft = plan.rules.close(*fits)
    extra = UNLIKE_GLUE_LINE if materials[0].plastic != materials[1].plastic else 0.0
    least, most = fit_clearance(diameter, hole, shaft)
    return Fixing(diameter, round(diameter + extra, 6), hole, shaft, (least + extra, most + extra))


def pressed(plan: EncoderPlan, seat: float, hub: float, materials: Materials, choices: Iterable[Fits]) -> Fixing | None:
    """The first of `choices` that holds a hub of this outer diameter on its seat. Plastic would creep."""
    if materials[1].plastic or hub <= seat:
        return None
    for hole, shaft in (plan.rules.close(*fits) for fits in choices):
        if Hub(materials, seat, hub, plan.spec.duty.temperature).can_press(fit_interference(seat, hole, shaft)):
            return Fixing(seat, seat, hole, shaft, fit_clearance(seat, hole, shaft))
    return None


def mass_of(builder: AssemblyBuilder, *instances: str) -> float:
    """The mass of these instances together, in g."""
    return sum(builder.part(name).mass for name in instances)


def adhesive_of(builder: AssemblyBuilder, instance: str) -> str:
    """The name of the adhesive that fixes an instance on its seat."""
    return next(bond.adhesive.name for bond in builder.bonds if bond.outer == instance)
