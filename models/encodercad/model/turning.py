"""Turned outlines as named steps: one statement gives a feature its size, its fit and its name on the drawing."""

from __future__ import annotations

import math
from dataclasses import replace

from encodercad.geometry.outlines import Chamfer, Corner, turned
from encodercad.geometry.shapes import Revolved
from encodercad.model.callouts import Diameter
from encodercad.records import record

RELIEF_DEPTH, RELIEF_WIDTH = 0.1, 0.6
"""The size in mm of the undercut at a shoulder, where a grinding wheel runs out and a sharp-edged mate finds room."""


@record
class Turning:
    """The outside or the bore of a turned part, from the height `start` along Z in either direction. Sizes are in mm.

    Each method returns the longer outline. `callouts` are for the part's drawing, and `solid` is its body.
    """

    start: float
    is_bore: bool = False
    corners: tuple[Corner, ...] = ()
    callouts: tuple[Diameter, ...] = ()

    @property
    def end(self) -> float:
        """The height that the outline has reached."""
        return self.corners[-1][1] if self.corners else self.start

    def step(
        self,
        name: str,
        *,
        diameter: float,
        to: float,
        fit: str | None = None,
        roughness: float | None = None,
        chamfer: float = 0.0,
        end_chamfer: float = 0.0,
        relief: bool = False,
        called_at: float | None = None,
    ) -> Turning:
        """A cylinder up to the height `to`. It gets a callout if it has a fit, a roughness (Ra, um) or `called_at`.

        `chamfer` breaks its first edge and `end_chamfer` its last; `relief` undercuts the shoulder at `to`.
        The callout stands at `called_at`, by default in the middle. A step of no length is left out.
        """
        start = self.end
        radius = diameter / 2
        if math.isclose(start, to, abs_tol=1e-9):
            return self
        last: tuple[Corner, ...] = (Chamfer(radius, to, end_chamfer),)
        if relief:
            width = math.copysign(min(RELIEF_WIDTH, abs(to - start) / 4), to - start)
            floor = radius + (RELIEF_DEPTH if self.is_bore else -RELIEF_DEPTH)
            last = ((radius, to - width), (floor, to - width), (floor, to))
        callouts = self.callouts
        if fit or roughness or called_at is not None:
            at = (start + to) / 2 if called_at is None else called_at
            callouts += (Diameter(name, diameter, at, fit, roughness, relief=relief),)
        return Turning(self.start, self.is_bore, (*self.corners, Chamfer(radius, start, chamfer), *last), callouts)

    def groove(
        self, name: str, *, diameter: float, width: float, fit: str | None = None, roughness: float | None = None
    ) -> Turning:
        """A groove that begins here. `width` is negative where the outline runs down."""
        return self.step(name, diameter=diameter, to=self.end + width, fit=fit, roughness=roughness)

    def thread(self, name: str, *, size: str, core: float, to: float) -> Turning:
        """A metric thread such as M8 or M23x0.5, up to the height `to`. It is drawn at its `core` diameter."""
        called = f"{size}-{'6H' if self.is_bore else '6g'}"
        callout = Diameter(name, core, (self.end + to) / 2, thread=called)
        return replace(self.step(name, diameter=core, to=to), callouts=(*self.callouts, callout))

    def taper(self, *, diameter: float, to: float, from_diameter: float | None = None) -> Turning:
        """A cone that ends with `diameter` at `to`. It starts from the last diameter, or from `from_diameter`."""
        first = () if from_diameter is None else ((from_diameter / 2, self.end),)
        return replace(self, corners=(*self.corners, *first, (diameter / 2, to)))

    def solid(self, bore: Turning | None = None) -> Revolved:
        """The body inside this outline, less a `bore` that runs the same way."""
        if bore is None:
            return turned((0.0, self.start), *self.corners, (0.0, self.end))
        return turned(*self.corners, *reversed(bore.corners))

    def hollow(self) -> Revolved:
        """The space inside this bore, to cut from a body that is not turned."""
        far = 2 * max(corner[0] for corner in self.corners)
        ring = turned((far, self.start), *self.corners, (far, self.end))
        return Revolved(tuple((0.0 if each[0] == far else each[0], each[1]) for each in ring.section))
