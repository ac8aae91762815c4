"""The views of a part's keyways and D-shaped bores."""

from collections.abc import Iterator

import shapely

from encodercad.export.drawings import dimensions
from encodercad.export.drawings.dimensions import Label
from encodercad.export.drawings.figure import Figure, Line
from encodercad.export.drawings.lettering import fit_text, number, scale_text
from encodercad.export.drawings.paper import largest_scale
from encodercad.export.drawings.part.leaders import Anchor, Leaders
from encodercad.export.drawings.symbols import frames_of, stacked
from encodercad.export.views.cutting import area_of, level_slice, mapped
from encodercad.geometry.outlines import circle
from encodercad.geometry.shapes import Flat, Keyway, polar
from encodercad.model.design import Part
from encodercad.model.keyways import longer_by

KEYWAY_VIEW = 50.0
"""The room for the shaft or the bore, in mm of paper."""
KEYWAY_GAP = 8.0
"""The gap from the outline to a dimension line, in mm of paper."""


def keyway_views(part: Part) -> Iterator[Figure]:
    """A view along the axis, with +X up the sheet, for each keyway and D-shaped bore.

    The sizes are plain lines and text: such a view has its own scale, so a CAD program would measure it wrong.
    """
    cuts = (cut for cut in part.shape.cuts if isinstance(cut, Keyway) or (isinstance(cut, Flat) and cut.in_bore))
    for cut in cuts:
        scale = largest_scale((cut.diameter, KEYWAY_VIEW))
        radius = cut.diameter / 2 * scale
        plan = area_of(cut.cutter.outline)
        if not cut.in_bore:
            plan = level_slice(part.shape, (cut.bottom + cut.top) / 2)
        elif isinstance(cut, Keyway):
            plan = area_of(circle(cut.diameter / 2)) | plan
        area = mapped(plan, (0, scale), (-scale, 0))
        left, bottom, right, top = area.buffer(2.5).bounds
        figure = Figure([Line(((left, 0), (right, 0)), "CENTRE"), Line(((0, bottom), (0, top)), "CENTRE")])
        figure.trace(area, "OUTLINE")
        if isinstance(cut, Keyway):
            _add_keyway_sizes(figure, part, cut, area, scale)
        else:
            across = Label(f"<>{fit_text(cut.across, cut.fit)}")
            diameter = Label(f"Ø<>{fit_text(cut.diameter, cut.fit)}")
            beside = -radius - KEYWAY_GAP
            figure.add(*dimensions.vertical((0, -radius), (0, cut.distance * scale), beside, across, scale).marks)
            figure.add(*dimensions.horizontal((-radius, 0), (radius, 0), beside, diameter, scale).marks)
        figure.caption(f"{cut.name.capitalize()} ({scale_text(scale)})")
        yield figure


def _add_keyway_sizes(figure: Figure, part: Part, keyway: Keyway, area: shapely.Geometry, scale: float) -> None:
    """The side view of a shaft has the keyway's length and place."""
    radius = keyway.diameter / 2 * scale
    side = keyway.width / 2 * scale
    floor = keyway.floor * scale
    if not keyway.in_bore:
        figure.hatch(area)
    depth_from, sides_end = (-radius, floor) if keyway.in_bore else (radius, area.bounds[3])
    depth = Label(f"<>{longer_by(keyway.depth_tolerance)}")
    figure.add(*dimensions.vertical((0, depth_from), (-side, floor), -radius - KEYWAY_GAP, depth, scale).marks)
    level = max(radius, floor) + KEYWAY_GAP
    width = Label(f"<>{fit_text(keyway.width, keyway.fit)}")
    figure.add(*dimensions.horizontal((-side, sides_end), (side, sides_end), level, width, scale).marks)
    leaders = Leaders(figure, area)
    if frames := frames_of(part, keyway.name):
        # In line with the width's dimension line, a frame means the middle plane.
        leaders.symbol([Anchor((way * side, level), (way, 0)) for way in (-1, 1)], stacked(frames))
    if keyway.floor_radius:
        corners = [Anchor((side, floor), polar(1.0, angle)) for angle in (20, 35, -20)]
        leaders.note(corners, f"R{number(keyway.floor_radius)}")
