"""`print/`: each printed part lying as it should print, plates that hold every copy, a list of both, and a coupon."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from encodercad.catalog import Process
from encodercad.checks.printability import bed_margin
from encodercad.export.html.page import render
from encodercad.export.printing.plates import Item, pack, plate_3mf
from encodercad.export.tables import Cell, write_csv
from encodercad.export.triangles import TriangleMesh, mesh_of
from encodercad.geometry.print_pose import best_pose
from encodercad.geometry.shapes import Body, Shape, Teeth
from encodercad.model.coupon import coupon_shapes
from encodercad.model.design import Design, Part
from encodercad.model.process_rules import ProcessRules, round_up
from encodercad.model.toothings import sound_tip_shortening
from encodercad.spec import coupon

USUAL_BED = 220.0
"""In mm: the side of the plates when the spec gives no bed. They grow to hold the largest part."""
_HEADER = (
    *("part", "quantity", "material", "plates", "way up", "support", "brim"),
    *("overhang, mm2", "width, mm", "depth, mm", "height, mm"),
)


def write_printing(design: Design, folder: Path) -> None:
    parts = [part for part in design.parts if part.printed]
    meshes = {part.name: _on_the_bed(part) for part in parts}
    plates = _plates(design, meshes)
    folder /= "print"
    folder.mkdir(parents=True, exist_ok=True)
    for name, mesh in meshes.items():
        (folder / f"{name}.stl").write_bytes(mesh.stl())
    for number, items in enumerate(plates, 1):
        (folder / f"plate_{number}.3mf").write_bytes(plate_3mf(items))
    if design.process and design.process.printed:
        _write_coupon(design, design.process, folder / "coupon")
    write_csv(folder / "parts.csv", _HEADER, (_row(part, meshes[part.name], plates) for part in parts))


def _on_the_bed(part: Part) -> TriangleMesh:
    """Its better way up, standing on z = 0, centred on the Z axis, and corrected for what a coupon showed."""
    assert part.process is not None
    mesh = mesh_of(thinned(part.shape, part.process.swell))
    vertices = mesh.vertices / (part.process.scale, part.process.scale, 1.0)
    vertices *= (1, -1, -1) if best_pose(part.shape).flipped else (1, 1, 1)
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    return TriangleMesh(vertices - (*(low + high)[:2] / 2, low[2]) + 0.0, mesh.faces)


def _plates(design: Design, meshes: Mapping[str, TriangleMesh]) -> list[list[Item]]:
    """A plate has one material. Support, once switched on, would also grow into the teeth of the gears beside it."""
    copies = [each.part for each in design.instances if each.part.printed]
    groups: dict[tuple[bool, bool, str], list[Part]] = {}
    for part in copies:
        supported = best_pose(part.shape).needs_support
        groups.setdefault((supported, supported and bool(part.toothings), part.material.name), []).append(part)
    widths = (np.ptp(meshes[part.name].vertices[:, :2], axis=0).max() + 2 * bed_margin(part) for part in copies)
    width, depth = design.bed[:2] if design.bed else (max(USUAL_BED, math.ceil(max(widths))),) * 2
    return [
        plate
        for _, group in sorted(groups.items())
        for plate in pack([(part.name, meshes[part.name]) for part in group], width, depth, max(map(bed_margin, group)))
    ]


def _row(part: Part, mesh: TriangleMesh, plates: Sequence[Sequence[Item]]) -> tuple[Cell, ...]:
    pose = best_pose(part.shape)
    copies = Counter(number for number, items in enumerate(plates, 1) for item in items if item.name == part.name)
    return (
        *(part.name, copies.total(), part.material.name, " ".join(map(str, copies))),
        "upside down" if pose.flipped else "as drawn",
        *("yes" if needed else "no" for needed in (pose.needs_support, pose.needs_brim)),
        *(round(figure, 1) for figure in (pose.overhang, *np.ptp(mesh.vertices, axis=0).tolist())),
    )


def _write_coupon(design: Design, process: Process, folder: Path) -> None:
    """It is never scaled, so that its readings mean the same whichever build it came from."""
    module = min((each.form.module for part in design.parts for each in part.toothings), default=process.advised_module)
    folder.mkdir()
    for name, shape in coupon_shapes(process, module).items():
        (folder / f"{name}.stl").write_bytes(mesh_of(thinned(shape, process.swell)).stl())
    how = render(
        __package__,
        "coupon.txt",
        name=design.spec.name,
        sizes=coupon,
        tight=coupon.GAUGE_PIN + process.hole_allowance,
        free=round_up(coupon.GAUGE_PIN + process.hole_allowance + process.fit_clearance, 0.1),
        bore=process.scale * coupon.BORE - ProcessRules(process).allowance(coupon.BORE),
        pin=process.scale * coupon.PRINTED_PIN + process.swell,
        length=process.scale * coupon.PLATE_LENGTH + process.swell,
    )
    (folder / "README.txt").write_bytes(f"{how}\n".encode())


def thinned(shape: Shape, swell: float) -> Shape:
    """The shape with half of `swell`, in mm, taken off each flank and tip."""

    def thin(body: Body) -> Body:
        if not isinstance(body, Teeth):
            return body
        form = body.form
        form = replace(form, thinning=form.thinning + swell, tip_shortening=form.tip_shortening + swell / 2)
        return replace(body, form=replace(form, tip_shortening=sound_tip_shortening(form)))

    return replace(shape, bodies=tuple(map(thin, shape.bodies))) if swell else shape
