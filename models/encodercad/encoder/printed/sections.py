"""The mass and the stiffness of a print. In filament it is a thin-walled box round a sparse core. Sizes are in mm."""

from typing import NamedTuple

from encodercad.catalog import Process
from encodercad.geometry.print_pose import SKIN, WALL, printed_volume
from encodercad.geometry.volume import volume
from encodercad.model.design import Part


class Section(NamedTuple):
    """Second moments of area, in mm4."""

    upright: float
    """The one for bending in the direction of its depth."""
    sideways: float
    torsion: float


def mass_as_printed(part: Part, process: Process) -> float:
    """The mass of a part in g, with the sparse core of a filament print."""
    is_hollow = process.name == "fdm" and part.made and part.material.plastic
    return (printed_volume(part.shape) if is_hollow else volume(part.shape)) * part.material.density / 1000


def bar(width: float, depth: float, process: Process, skin: float = SKIN) -> Section:
    """It lies on the bed, with walls at its sides and `skin` above and below. A sparse core is not counted."""
    if process.name != "fdm":
        upright, sideways = width * depth**3 / 12, depth * width**3 / 12
        return Section(upright, sideways, (width * depth) ** 4 / (40 * (upright + sideways)))  # Saint-Venant
    across, high = width - 2 * WALL, depth - 2 * skin
    middle_width, middle_depth = width - WALL, depth - skin
    return Section(
        (width * depth**3 - across * high**3) / 12,
        (depth * width**3 - high * across**3) / 12,
        2 * (middle_width * middle_depth) ** 2 / (middle_width / skin + middle_depth / WALL),  # Bredt
    )
