"""Bought parts other than screws: their outer shapes, each standing on z = 0."""

import math

from encodercad import catalog
from encodercad.catalog import Bearing, Material, RetainingRing, ShaftSeal, WaveSpring
from encodercad.geometry.outlines import Chamfer, tube, turned
from encodercad.geometry.shapes import Arc, Hole, Point, Prism, Revolved, Shape, arc_bulge, polar
from encodercad.model.design import Part


def file_stem(text: str) -> str:
    return "".join(character if character.isalnum() and character.isascii() else "_" for character in text.lower())


def bearing_part(bearing: Bearing, key: tuple[str, ...], *, shielded: bool = False) -> Part:
    """A bearing with both rings to size, and the space of the balls and cage set back between them.

    `shielded` orders it with two shields (-2Z), if it can be had so at its width: see `Bearing.shields_fit`.
    """
    bore, outside = bearing.bore / 2, bearing.outer_diameter / 2
    inner, outer = bearing.inner_shoulder / 2, bearing.outer_shoulder / 2
    width = bearing.width

    def face(z: float, recess: float) -> list[Chamfer | Point]:
        """One face of the section, from the bore outward."""
        shoulders = [(inner, z), (inner, z + recess), (outer, z + recess), (outer, z)]
        return [Chamfer(bore, z, bearing.corner_radius), *shoulders, Chamfer(outside, z, bearing.corner_radius)]

    body = turned(*face(0, width / 8), *reversed(face(width, -width / 8)))
    suffix = "-2Z" if shielded and bearing.shields_fit and not bearing.name.upper().endswith(("2Z", "ZZ", "RS")) else ""
    designation = f"{bearing.name}{suffix} ({bearing.bore:g}x{bearing.outer_diameter:g}x{width:g})"
    return Part("bearing", "Deep-groove ball bearing", Shape((body,)), catalog.material("GCr15"), designation, key=key)


def ring_lug_diameter(ring: RetainingRing) -> float:
    """The diameter that the lugs reach once the ring has sprung into its groove."""
    return ring.clearance_diameter + ring.groove_diameter - ring.nominal


def retaining_ring_part(ring: RetainingRing, key: tuple[str, ...]) -> Part:
    seat = ring.groove_diameter / 2
    lug = ring_lug_diameter(ring) / 2
    middle = (seat + lug) / 2
    edge = seat + 0.55 * (lug - seat)
    opening = 12.0  # degrees from the middle of the gap to each lug
    spread = math.degrees(0.8 * abs(lug - seat) / middle)
    shoulder = opening + spread
    outline = (
        Arc(*polar(seat, opening), arc_bulge(360 - 2 * opening)),
        polar(seat, -opening),
        Arc(*polar(lug, -opening), arc_bulge(-spread)),
        polar(lug, -shoulder),
        Arc(*polar(edge, -shoulder), arc_bulge(2 * shoulder - 360)),
        polar(edge, shoulder),
        Arc(*polar(lug, shoulder), arc_bulge(-spread)),
        polar(lug, opening),
    )
    centres = (polar(middle, side * (opening + spread / 2)) for side in (1, -1))
    eyes = tuple(Hole("for pliers", centre, 0.4 * abs(lug - seat), 0, ring.thickness) for centre in centres)
    in_bore = lug < seat
    return Part(
        "ring_bore" if in_bore else "ring_shaft",
        "Retaining ring",
        Shape((Prism(outline, 0.0, ring.thickness),), eyes),
        catalog.material("spring-steel"),
        f"DIN {472 if in_bore else 471} {ring.nominal:g}x{ring.thickness:g}",
        key=key,
    )


def _compound(rubber: Material) -> str:
    """Compounds of one rubber differ, above all in the cold, so an order states the range."""
    return f"{rubber.name} for {rubber.min_temperature:g} to {rubber.max_temperature:g} C"


def shaft_seal_part(seal: ShaftSeal, key: tuple[str, ...], rubber: Material) -> Part:
    """A lip seal that opens towards z = 0, where the liquid is."""
    bore, outside = seal.bore / 2, seal.outer_diameter / 2
    width = seal.width
    skin = min((outside - bore) / 4, width / 4)
    case = (outside - skin, 0), (outside, 0), Chamfer(outside, width, skin / 2), (bore + skin / 2, width)
    lip = (bore + skin / 2, 0.6 * width), (bore, 0.35 * width), (bore, 0.3 * width), (bore + skin / 2, 0.2 * width)
    hollow = (bore + 1.5 * skin, 0.2 * width), (bore + 1.5 * skin, width - skin), (outside - skin, width - skin)
    body = turned(*case, *lip, *hollow)
    designation = f"Lip seal {seal.bore:g}x{seal.outer_diameter:g}x{width:g} {_compound(rubber)}"
    return Part("shaft_seal", "Radial shaft seal", Shape((body,)), rubber, designation, key=key)


def o_ring_part(
    ring_diameter: float, cord: float, root: float, bore: float, key: tuple[str, ...], rubber: Material
) -> Part:
    """An O-ring on z = 0, squeezed between the diameters `root` and `bore` with its volume kept."""
    depth = (bore - root) / 2
    area = math.pi * cord**2 / 4 * (ring_diameter + cord) / (root + depth)
    flat = max(0.05 * cord, area / depth - math.pi * depth / 4) / 2
    section = (Arc(root / 2, -flat, 1.0), (bore / 2, -flat), Arc(bore / 2, flat, 1.0), (root / 2, flat))
    listed = next((each for each in catalog.o_rings(cord) if each.inside_diameter == ring_diameter), None)
    code = f" (ISO 3601-1 size {listed.name})" if listed else ""
    designation = f"O-ring {ring_diameter:g}x{cord:g}{code} {_compound(rubber)}"
    return Part("o_ring", "O-ring", Shape((Revolved(section),)), rubber, designation, key=key, unlisted=not listed)


def wave_spring_part(spring: WaveSpring, height: float, count: int, key: tuple[str, ...]) -> Part:
    """The ring that `count` nested springs take up when they are pressed to `height`."""
    body = tube(spring.inside_diameter, spring.bore, 0, height)
    nested = f"Set of {count}, nested: " if count > 1 else ""
    rating = f"{spring.load:g} N at {spring.work_height:g} mm"
    designation = f"{nested}Wave spring {spring.name} for a {spring.bore:g} mm bore, {rating}"
    return Part("wave_spring", "Wave spring", Shape((body,)), catalog.material("spring-steel"), designation, key=key)
