"""The shaft and the pins as beams on two bearings, with all that turns with them."""

import functools
import math
from dataclasses import replace

from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.gear_module import tooth_loads
from encodercad.geometry.bands import limits
from encodercad.geometry.swept import polar_moment
from encodercad.geometry.volume import volume
from encodercad.mechanics import shock
from encodercad.mechanics.shafts import Section, ShaftBeam, SideLoad
from encodercad.model.design import Instance

GAUSS_POINTS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))
"""Shares of a length. Half its mass at each of them stands for the whole."""


def stem_response(design: EncoderDesign) -> shock.BeamResponse:
    supports = design.plan.stack.supports
    return _response(shaft_beam(design, "shaft", supports), _turning_with(design, "shaft"), (), above=supports[1])


def pin_response(design: EncoderDesign, gear: int) -> shock.BeamResponse:
    beam = shaft_beam(design, f"pin_{gear}", design.plan.levels.pivots)
    return _response(beam, _turning_with(design, f"pin_{gear}"), tooth_loads(design.plan, gear))


def shaft_beam(design: EncoderDesign, name: str, supports: tuple[float, float]) -> ShaftBeam:
    """A shaft or a pin, with the magnet's holder on its end. A cone counts at its weaker end."""
    shaft, modulus = design.instance(name), design.material_of(name).elastic_modulus
    holders = (design.instance(sensor.holder) for sensor in design.sensors)
    sections = []
    for each in (shaft, *(holder for holder in holders if holder.rotor is shaft.rotor)):
        as_stiff = (each.part.material.elastic_modulus / modulus) ** 0.25
        for band in each.turned_section:
            outer, inner = 2 * as_stiff * min(band.outer), 2 * as_stiff * max(band.inner)
            sections += [Section(band.bottom, band.top, outer, inner)] if outer > inner else []
    return ShaftBeam(sections=tuple(sections), modulus=modulus, supports=supports)


def _turning_with(design: EncoderDesign, name: str) -> tuple[Instance, ...]:
    rotor = design.instance(name).rotor
    return tuple(each.on_the_axis for each in design.instances if each.rotor is rotor)


@functools.lru_cache(maxsize=128)  # a pin is the same wherever it stands
def _response(
    beam: ShaftBeam, turning: tuple[Instance, ...], steady: tuple[SideLoad, ...], above: float = -math.inf
) -> shock.BeamResponse:
    """What a beam does under the masses `above` a height. Their effects add by size, as in Dunkerley's sum."""
    weights = [SideLoad(z, shock.weight(mass)) for each in turning for z, mass in mass_points(each, above)]
    sag = sum(beam.bent(load, load.z).deflection for load in weights)
    for wheel in (each for each in turning if each.part.toothings):  # a wide wheel rocks as its pin bends
        bottom, top, _, _ = limits(wheel.turned_section)
        inertia = polar_moment(wheel.part.shape) * wheel.part.material.density / 2000
        slopes = [beam.bent(SideLoad(z, 1.0), (bottom + top) / 2).slope for z in (bottom, top)]
        sag += shock.weight(inertia) * abs(slopes[1] - slopes[0]) / (top - bottom)
    # The stem's end moves most; on a pin it is the wheel that has little room.
    watched = steady[0].z if steady else max(load.z for load in weights)

    def under(loads: tuple[SideLoad, ...]) -> shock.Response:
        stress = max((stress for stress, _, _ in replace(beam, loads=loads).stresses()), default=0.0)
        return shock.Response(stress, sum(abs(beam.bent(load, watched).deflection) for load in loads))

    return shock.BeamResponse(under(tuple(weights)), under(steady), shock.natural_frequency(sag))


def mass_points(instance: Instance, above: float) -> list[tuple[float, float]]:
    """Two heights, each with a mass in g, that have the centre and the spread of a turning part above a height."""
    points = []
    for band in (each for each in instance.turned_section if each.top > above):
        length = band.top - max(band.bottom, above)
        size = length * (sum(band.outer) ** 2 - sum(band.inner) ** 2) * math.pi / 8
        points += [(band.top - share * length, size) for share in GAUSS_POINTS]
    if not (swept := sum(size for _, size in points)):
        return []
    mass = min(swept, volume(instance.part.shape)) * instance.part.material.density / 1000
    centre = sum(z * size for z, size in points) / swept
    spread = math.sqrt(sum((z - centre) ** 2 * size for z, size in points) / swept)
    return [(centre - spread, mass / 2), (centre + spread, mass / 2)]
