"""Pack parts on to a printer's plates. Lengths are in mm, and a plate's origin is at a corner.

A part's outline is held as its reach in each of a ring of directions. Two outlines are kept apart by adding their
reaches, so round parts nest as circles do and not as squares.
"""

import io
import math
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np
import shapely

from encodercad.export.triangles import TriangleMesh
from encodercad.mechanics.gears.tooth_profile import Floats

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_CONTENT_TYPES = (
    f'<Types xmlns="{_PACKAGE}/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
)
_RELATIONSHIPS = (
    f'<Relationships xmlns="{_PACKAGE}/relationships"><Relationship Target="/3D/3dmodel.model" Id="rel0" '
    'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
)
SPACING = 6.0
_QUARTER = 12
_DIRECTIONS = np.exp(0.5j * np.pi * np.arange(4 * _QUARTER) / _QUARTER)


class Item(NamedTuple):
    """One copy of a mesh, turned a quarter about Z or not, and then moved. Copies of one name share their mesh."""

    name: str
    mesh: TriangleMesh
    x: float
    y: float
    turned: bool


def plate_3mf(items: Sequence[Item]) -> bytes:
    """The same items give the same bytes: the archive holds no time."""
    meshes = {item.name: item.mesh for item in items}
    ids = {name: number for number, name in enumerate(meshes, 1)}
    objects = "".join(_object(ids[name], name, mesh) for name, mesh in meshes.items())
    build = ""
    for name, _, x, y, turned in items:
        turn = "0 1 0 -1 0 0" if turned else "1 0 0 0 1 0"
        build += f'<item objectid="{ids[name]}" transform="{turn} 0 0 1 {x:.4f} {y:.4f} 0"/>\n'
    model = (
        '<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n'
        f'<metadata name="Application">encodercad</metadata>\n'
        f"<resources>\n{objects}</resources>\n<build>\n{build}</build>\n</model>"
    )
    files = {"[Content_Types].xml": _CONTENT_TYPES, "_rels/.rels": _RELATIONSHIPS, "3D/3dmodel.model": model}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            archive.writestr(entry, _XML + text, zipfile.ZIP_DEFLATED, compresslevel=3)
    return content.getvalue()


def _object(number: int, name: str, mesh: TriangleMesh) -> str:
    vertices = "".join(f'<vertex x="{x:.6f}" y="{y:.6f}" z="{z:.6f}"/>\n' for x, y, z in mesh.vertices.tolist())
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>\n' for a, b, c in mesh.faces.tolist())
    return (
        f'<object id="{number}" name={quoteattr(name)} type="model"><mesh>\n'
        f"<vertices>\n{vertices}</vertices>\n<triangles>\n{triangles}</triangles>\n</mesh></object>\n"
    )


@dataclass
class _Plate:
    width: float
    depth: float
    margin: float
    corners_first: bool
    placed: list[tuple[Item, Floats]] = field(default_factory=list)

    def take(self, name: str, mesh: TriangleMesh, reach: Floats) -> bool:
        """Put a part as far from the middle, or else as near to the front, as it goes. Turn it only if needed."""
        for turned in (False, True):
            own = np.roll(reach, _QUARTER * turned)
            right, back, left, front = own[::_QUARTER] + self.margin - 1e-6
            if left >= self.width - right or front >= self.depth - back:
                continue
            free = shapely.box(left, front, self.width - right, self.depth - back)
            for item, other in self.placed:
                free -= _polygon(other + np.roll(own, 2 * _QUARTER) + SPACING, complex(item.x, item.y))
            if not free.is_empty:
                x, y = min(shapely.get_coordinates(free).round(6).tolist(), key=self._rank)
                self.placed.append((Item(name, mesh, x, y, turned), own))
                return True
        return False

    def _rank(self, place: Sequence[float]) -> tuple[float, ...]:
        outwards = round(math.dist(place, (self.width / 2, self.depth / 2)), 3) if self.corners_first else 0.0
        return (-outwards, place[1], place[0])

    def centred(self) -> list[Item]:
        edges = np.array([np.add(reach[::_QUARTER], (item.x, item.y, -item.x, -item.y)) for item, reach in self.placed])
        right, back, left, front = edges.max(axis=0).tolist()
        x, y = (self.width - right + left) / 2, (self.depth - back + front) / 2
        return [item._replace(x=round(item.x + x, 4), y=round(item.y + y, 4)) for item, _ in self.placed]


def pack(copies: Sequence[tuple[str, TriangleMesh]], width: float, depth: float, margin: float) -> list[list[Item]]:
    """In rows from the front, or from the corners inwards if that takes fewer plates."""
    plates = _packed(copies, _Plate(width, depth, margin, corners_first=False))
    if len(plates) > 1:
        return min(plates, _packed(copies, _Plate(width, depth, margin, corners_first=True)), key=len)
    return plates


def _packed(copies: Sequence[tuple[str, TriangleMesh]], empty: _Plate) -> list[list[Item]]:
    """The largest parts go first. One that leaves no margin even alone gets the middle of a plate to itself."""
    width, depth = empty.width, empty.depth
    ways = np.array([_DIRECTIONS.real, _DIRECTIONS.imag])
    reaches = {name: (mesh.vertices[:, :2] @ ways).max(axis=0) for name, mesh in dict(copies).items()}
    plates: list[_Plate] = []
    alone: list[list[Item]] = []
    for name, mesh in sorted(copies, key=lambda copy: -round(float(reaches[copy[0]].sum()), 3)):
        if any(plate.take(name, mesh, reaches[name]) for plate in plates):
            continue
        if (plate := replace(empty, placed=[])).take(name, mesh, reaches[name]):
            plates.append(plate)
        else:
            across, deep = np.ptp(mesh.vertices[:, :2], axis=0)
            alone.append([Item(name, mesh, width / 2, depth / 2, bool((across - deep) * (width - depth) < -1e-6))])
    return [*alone, *(plate.centred() for plate in plates)]


def _polygon(reach: Floats, centre: complex) -> shapely.Polygon:
    """Each corner is where the lines across two neighbouring directions meet."""
    step = np.pi / 2 / _QUARTER
    corners = centre + _DIRECTIONS * (reach + 1j * (np.roll(reach, -1) - reach * np.cos(step)) / np.sin(step))
    return shapely.linestrings(np.column_stack([corners.real, corners.imag])).convex_hull
