"""A gear as a part: its shape, the datum and runouts of its drawing, and the hardness of its teeth."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from encodercad.geometry.outlines import tube
from encodercad.geometry.shapes import Body, Cut, Hole, Shape, Teeth
from encodercad.model.callouts import Datum, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.process_rules import round_down
from encodercad.model.turning import Turning

NECK_RELIEF = 0.1
"""How far a neck stays below the smaller root circle, in modules, so that the cutter does not touch it."""
SECTOR_BOSS = 2.0
"""The diameter of the boss that closes the bore of a sector without a hub, as a multiple of the bore."""
SHORTEST_NECK = 1e-6
"""In mm. Toothings that are closer than this touch."""
FACE_RUNOUT_SHARE = 0.2
"""The share of the helix tolerance that a wobbling face, on which the blank is clamped, may use up."""
FINEST_FACE_RUNOUT = 0.01
"""In mm: what turning the face and the bore in one set-up holds."""
CASE_DEPTH = (0.1, 0.2)
"""The depth of a case in modules, by rule of thumb. A thinner one is crushed; a thicker one hardens whole tips."""


def gear_shape(
    toothings: Sequence[Teeth],
    bore: float = 0.0,
    *,
    bore_chamfer: float = 0.0,
    bore_fit: str | None = None,
    hub_diameter: float = 0.0,
    hub_above: float = 0.0,
    hub_chamfer: float = 0.0,
) -> Shape:
    """A gear of toothings at their own heights, with a neck wherever two stand apart. Sizes are in mm.

    The hub stands `hub_above` on the top face. A `bore` of 0 leaves the gear solid; its chamfer is at both
    ends. A sector gets a boss all round its bore. A ring gets no web: the caller adds one.
    """
    stack = sorted(toothings, key=lambda teeth: teeth.bottom)
    top = stack[-1].top + hub_above
    bodies: list[Body] = list(stack)
    if boss := hub_diameter or SECTOR_BOSS * bore:
        bodies += [tube(0, boss, teeth.bottom, teeth.top) for teeth in stack if teeth.is_sector]
    for lower, upper in itertools.pairwise(stack):
        if upper.bottom - lower.top > SHORTEST_NECK:
            radius = min(teeth.form.root_radius - NECK_RELIEF * teeth.form.module for teeth in (lower, upper))
            bodies.append(tube(0, 2 * radius, lower.top, upper.bottom))
    if hub_above:
        hub = Turning(stack[-1].top).step("hub", diameter=hub_diameter, to=top, end_chamfer=hub_chamfer)
        bodies.append(hub.solid())
    cuts: list[Cut] = []
    if bore:
        cuts.append(Hole("bore", (0.0, 0.0), bore, stack[0].bottom, top, chamfer=bore_chamfer, fit=bore_fit))
    if bore and bore_chamfer:  # a `Hole` has a chamfer only at its mouth, so the other end needs a cut of its own
        cone = Turning(top - bore_chamfer).taper(from_diameter=bore, diameter=bore + 2 * bore_chamfer, to=top)
        cuts.append(cone.solid())
    return Shape(tuple(bodies), tuple(cuts))


def with_gear_datums(part: Part, axis: str = "bore") -> Part:
    """The part with the feature named `axis` as datum A, and the runout of its teeth and of its lowest toothed face."""
    lowest = min(part.toothings, key=lambda toothing: toothing.teeth.bottom)
    read_at = lowest.teeth.rim or 2 * lowest.form.root_radius  # beside the roots, or at the rim of a ring
    wobble = FACE_RUNOUT_SHARE * lowest.accuracy.helix * read_at / (lowest.teeth.top - lowest.teeth.bottom)
    face = Face("gear face", lowest.teeth.bottom)
    runouts = [(f"{each.form.teeth} teeth, at the reference circle", each.accuracy.runout) for each in part.toothings]
    runouts.append((face.name, max(FINEST_FACE_RUNOUT, round_down(wobble, 0.005))))
    tolerances = (GeometricTolerance("runout", feature, round(zone, 4), ("A",)) for feature, zone in runouts)
    return replace(
        part,
        treatment=part.treatment or _treatment(part),
        faces=(*part.faces, face),
        datums=(*part.datums, Datum("A", axis)),
        geometric_tolerances=(*part.geometric_tolerances, *tolerances),
    )


def _treatment(part: Part) -> str:
    usual = part.material.treatment
    if not usual.startswith("Case-hardened"):
        return usual
    least, most = (share * min(each.form.module for each in part.toothings) for share in CASE_DEPTH)
    return f"{usual}, case {least:.2g} to {most:.2g} deep"
