"""What a part's process adds to it: notes, and the tolerances of every size that states none. Sizes are in mm."""

import functools
from dataclasses import replace

from encodercad.catalog import Process
from encodercad.geometry.shapes import Teeth
from encodercad.model.callouts import Diameter
from encodercad.model.design import Part

TIP_TOLERANCE = 0.05
"""How far a tip diameter may be under size, in modules. The general tolerance would use up the tip clearance."""
GENERAL_ROUGHNESS, FIT_ROUGHNESS = 3.2, 1.6
"""Ra in micrometres: what ordinary turning and milling leave, and what a finishing cut or a reamer leaves."""
CORNER_RADIUS, FIT_CORNER_RADIUS = 0.2, 0.1
"""The largest radius in an inner corner. Where a mate seats, it must be less than the mate's broken edge."""


@functools.lru_cache(maxsize=1024)  # equal parts become one object, which every later cache finds at once
def made_by(part: Part, process: Process) -> Part:
    """The part as this process makes it. A printed one has no roughness to hold, and notes its work by hand."""
    if not part.made:
        return part
    if not process.printed:
        return replace(part, process=process)
    allowance = f"Bores are drawn {process.hole_allowance:g} large, since they print small."
    notes = [*part.notes, f"{allowance} Measure that allowance on the coupon first."]
    if any(hole.thread for hole in part.holes):
        notes.append("Threads are not printed: the screws cut their own. Clear a tight hole with its tap drill.")
    callouts = tuple(replace(each, roughness=None) if isinstance(each, Diameter) else each for each in part.callouts)
    faces = tuple(replace(each, roughness=None) for each in part.faces)
    return replace(part, process=process, notes=tuple(notes), callouts=callouts, faces=faces, treatment="", finish="")


def treatment_of(part: Part) -> str:
    """Its own hardness or temper, or else the usual one of its material."""
    return part.treatment or ("" if part.printed else part.material.treatment)


def general_tolerances(part: Part) -> tuple[str, ...]:
    """What holds unless a size or a surface states otherwise.

    Turned diameters may only lose material, since the checks take clearances at the sizes as drawn.
    """
    if part.process and not part.machined:
        return (f"Sizes ±{part.process.tolerance:g}, surfaces as made.",)
    if part.is_sheet:
        return (f"Cut by laser or water jet to outlines/{part.name}.dxf, within 0.1, from sheet as rolled.",)
    fine = "fits and flanks" if part.toothings else "fits"
    return (
        "Turned diameters H11 inside and h11 outside (ISO 286), other sizes ISO 2768-fH.",
        f"Ra {FIT_ROUGHNESS:g} on {fine}, Ra {GENERAL_ROUGHNESS:g} elsewhere. Edges deburred.",
        f"Inner corners R{CORNER_RADIUS:g} at most; R{FIT_CORNER_RADIUS:g} at most beside a fit.",
    )


def tip_deviations(part: Part, teeth: Teeth) -> tuple[float, float] | None:
    """The deviations of a machined tip diameter, which only ever shorten the teeth. Other parts have none."""
    if not part.machined:
        return None
    size = TIP_TOLERANCE * teeth.form.module
    return (0.0, size) if teeth.form.internal else (-size, 0.0)
