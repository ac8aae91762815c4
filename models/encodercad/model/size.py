"""The outer size and the mass of a design that has parts, without the CAD kernel."""

import shapely

from encodercad.geometry.space import Slab
from encodercad.model.design import Design


def diameter(design: Design) -> float:
    """The diameter in mm as the design states it, or else that of the smallest circle round all parts."""
    if "diameter" in design.values:
        return design.values["diameter"]
    plans = [
        piece.plan if isinstance(piece, Slab) else shapely.Point(piece.centre).buffer(piece.radius, quad_segs=32)
        for instance in design.instances
        for piece in instance.turning_space.pieces
    ]
    return 2 * float(shapely.minimum_bounding_radius(shapely.GeometryCollection(plans)))


def length(design: Design) -> float:
    """The length in mm over all parts, along the main axis."""
    boxes = [instance.turning_space.box for instance in design.instances]
    return max(box.top for box in boxes) - min(box.bottom for box in boxes)


def mass(design: Design) -> float:
    """The mass in g, to four digits."""
    return float(f"{sum(each.part.mass for each in design.instances):.4g}")
