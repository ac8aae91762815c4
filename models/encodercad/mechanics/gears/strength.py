"""The load on teeth by ISO 6336 (2006). Units are mm, N, N.m and MPa.

Nominal stresses follow method B of parts 2 and 3, and load factors part 1 and DIN 3990-11. Those are for steel. They
are scaled to other materials by stiffness, and take no credit for running-in.
"""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from encodercad.mechanics.bisection import boundary
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.accuracy import GearAccuracy
from encodercad.mechanics.gears.backlash import pitch_line_speed
from encodercad.mechanics.gears.tooth import ToothForm, involute
from encodercad.mechanics.gears.tooth_profile import ring_fillet

LOAD_FACTOR = 1.2
"""The handbook's figure for all load factors together, in a smooth drive at moderate speed."""
DYNAMIC_ALLOWANCE = 1.1
"""The part of `LOAD_FACTOR` that stands for dynamic load."""
RESONANCE_INDEX = 10.0
"""The `speed_index`, in m/s, up to which a mesh runs well below resonance and `dynamic_factor` holds."""
LEAST_LINE_LOAD = 100.0
"""In N/mm. Below it, tooth errors raise the stress by more than the load factors say."""
MESH_STIFFNESS = 20.0
"""In N for each mm of face and each um of deflection."""
PINION_DEFLECTION = 1.33 * 0.023
"""The misalignment in um for each N/mm, of a pinion as wide as its diameter, midway between its bearings."""
HELIX_SLOPE_SHARE = 2 / 3
"""Of the total helix tolerance: the slope, which is what misaligns the flanks."""
STEEL_ELASTICITY = 189.8
"""The elasticity factor of steel on steel, in root MPa."""
SHARPEST_FLANK = 0.01
"""In modules. An involute has no radius of curvature on its base circle, where the stress would be infinite."""
LEAST_RIM, STIFF_RIM = 0.5, 1.2
"""In tooth heights. The standard rates no thinner rim than the first, and takes nothing off from the second on."""
LEAST_RING_RIM, STIFF_RING_RIM = 1.75, 3.5
"""The same for a ring, in modules."""
# K1 of spur teeth by ISO 1328 grade; that of grade 12 is extrapolated. Helical teeth have a fixed share of it.
_ERROR_TERMS = {5: 7.5, 6: 14.9, 7: 26.8, 8: 39.1, 9: 52.8, 10: 76.6, 11: 102.6, 12: 145.0}
_HELICAL_SHARE = 0.89
_SPUR_TERM, _HELICAL_TERM = 0.0193, 0.0087
# The handbook's constants for the least size of a pair, of steel on steel at 20 degrees.
_DIAMETER_CONSTANT, _CENTRE_DISTANCE_CONSTANT = 766.0, 483.0
_ZONE_FACTOR = math.sqrt(4 / math.sin(math.radians(2 * 20.0)))


@dataclass(frozen=True)
class LoadedMesh:
    """Two gears under load. `torque` is on the pinion, the smaller; `face_width` is the width in contact."""

    pinion: ToothForm
    wheel: ToothForm
    centre_distance: float
    face_width: float
    torque: float
    elasticity: float = STEEL_ELASTICITY
    herringbone: bool = False

    @property
    def ratio(self) -> float:
        return self.wheel.teeth / self.pinion.teeth

    @property
    def curvature(self) -> float:
        """u + 1; or u - 1 in a ring, whose hollow flank fits the pinion's more closely."""
        return self.ratio + self.wheel.sense

    @property
    def force(self) -> float:
        """Tangential, at the reference circle."""
        return 1000 * abs(self.torque) / self.pinion.pitch_radius

    @property
    def steel_line_load(self) -> float:
        """The N/mm that would bend steel teeth as far as these are bent, and at least `LEAST_LINE_LOAD`."""
        return max(LEAST_LINE_LOAD, self.force / self.face_width * (STEEL_ELASTICITY / self.elasticity) ** 2)

    @cached_property
    def path(self) -> tuple[float, float]:
        """Where contact starts and ends on the line of action."""
        return meshing.path_of_contact(self.pinion, self.wheel, self.centre_distance)

    @cached_property
    def line(self) -> float:
        """The length of the line of action."""
        return meshing.line_of_action(self.pinion, self.wheel, self.centre_distance)

    @cached_property
    def contact_ratio(self) -> float:
        """Transverse. Below 1 it counts as 1, since one pair of teeth then carries everything."""
        return max(1.0, (self.path[1] - self.path[0]) / self.pinion.base_pitch)

    @property
    def overlap_ratio(self) -> float:
        """Of one helix."""
        return meshing.overlap_ratio(self.pinion, self.face_width / (2 if self.herringbone else 1))

    def flank_radii(self, along: float) -> tuple[float, float]:
        """Of curvature, of the pinion's flank and the wheel's, where they touch `along` the line of action."""
        least = SHARPEST_FLANK * self.pinion.module
        return max(least, along), max(least, self.line - self.wheel.sense * along)

    def top_of_contact(self, side: int) -> float:
        """The radius at which contact ends on the pinion (`side` 0) or the wheel; without contact, that of its tips."""
        form = (self.pinion, self.wheel)[side]
        start, end = self.path
        along = start if side else end
        return math.hypot(form.base_radius, self.flank_radii(along)[side]) if start < end else form.tip_radius


class PairRating(NamedTuple):
    """The stress at the pitch point without load factors, Z_H, Z_E, Z_epsilon, Z_beta and Y_beta, by their ids."""

    contact_stress_nominal: float
    zone_factor: float
    elasticity_factor: float
    contact_ratio_factor: float
    contact_helix_factor: float
    root_helix_factor: float


class GearRating(NamedTuple):
    """One gear's root stress without load factors, Z_B (Z_D on the wheel), Y_F, Y_S and Y_B, by their ids."""

    root_stress_nominal: float
    single_pair_factor: float
    form_factor: float
    stress_correction_factor: float
    rim_factor: float


def elasticity_factor(moduli: tuple[float, float], poisson_ratios: tuple[float, float] = (0.3, 0.3)) -> float:
    """Z_E of two materials, from their Young's moduli in MPa."""
    compliance = sum((1 - ratio**2) / modulus for modulus, ratio in zip(moduli, poisson_ratios, strict=True))
    return 1 / math.sqrt(math.pi * compliance)


@lru_cache(maxsize=256)
def rate_pair(mesh: LoadedMesh) -> PairRating:
    working = math.radians(meshing.working_pressure_angle(mesh.pinion, mesh.wheel, mesh.centre_distance))
    if not working:
        raise ValueError(f"gears of {mesh.pinion.teeth} and {mesh.wheel.teeth} teeth have no line of action")
    reference = math.radians(mesh.pinion.transverse_pressure_angle)
    zone = math.sqrt(2 * math.cos(mesh.pinion.base_helix) / math.tan(working)) / math.cos(reference)
    transverse = mesh.contact_ratio
    overlap = min(1.0, mesh.overlap_ratio)
    # The formula for spur teeth holds up to a contact ratio of 2.5.
    sharing = math.sqrt((4 - min(transverse, 2.5)) / 3 * (1 - overlap) + overlap / transverse)
    helix = 1 / math.sqrt(mesh.pinion.helix_cosine)
    load = mesh.force / (2 * mesh.pinion.pitch_radius * mesh.face_width) * mesh.curvature / mesh.ratio
    nominal = zone * mesh.elasticity * sharing * helix * math.sqrt(load)
    root_helix = 1 - overlap * min(30.0, abs(mesh.pinion.helix_angle)) / 120
    return PairRating(nominal, zone, mesh.elasticity, sharing, helix, root_helix)


def rate_gear(mesh: LoadedMesh, side: int, rim: float = math.inf) -> GearRating:
    """Of the pinion (`side` 0) or the wheel, with `rim` mm of material behind its roots."""
    form = (mesh.pinion, mesh.wheel)[side]
    start, end = mesh.path
    pitch = mesh.pinion.base_pitch
    # M_1 or M_2: the Hertzian stress at its inner point of single contact, over that at the pitch point.
    inner_point = min(end, start + pitch) if side else max(start, end - pitch)
    rise = math.sqrt(math.prod(mesh.flank_radii(mesh.line / mesh.curvature)) / math.prod(mesh.flank_radii(inner_point)))
    single_pair = 1.0 if form.internal else max(1.0, rise - min(1.0, mesh.overlap_ratio) * (rise - 1))

    shape, notch = root_factors(form, mesh.contact_ratio, mesh.top_of_contact(side))
    thin_rim = rim_factor(form, rim)
    factors = shape * notch * rate_pair(mesh).root_helix_factor * thin_rim
    return GearRating(mesh.force / (mesh.face_width * form.module) * factors, single_pair, shape, notch, thin_rim)


def virtual_teeth(form: ToothForm) -> float:
    """The number of teeth of the spur gear that has the normal section of this helical one."""
    return form.teeth / (math.cos(form.base_helix) ** 2 * form.helix_cosine)


@lru_cache(maxsize=1024)
def root_factors(form: ToothForm, contact_ratio: float = 1.0, top: float | None = None) -> tuple[float, float]:
    """The form factor Y_F and the stress correction factor Y_S, for the tooth as thinned.

    The load stands at the outer point of single contact, which a transverse `contact_ratio` of 1 puts on the tip.
    `top` is the radius at which contact ends, if that is short of the tip circle.
    """
    # Lengths are in modules from here on, and belong to the virtual spur gear.
    teeth = virtual_teeth(form)
    angle = math.radians(form.pressure_angle)
    if form.internal:
        teeth = round(teeth)
        chord, level, fillet = _ring_section(replace(form, teeth=teeth, helix_angle=0.0))
    else:
        chord, level, fillet = _root_section(form, teeth)
    base, tip = teeth / 2 * math.cos(angle), teeth / 2 + ((top or form.tip_radius) - form.pitch_radius) / form.module
    shared = min(max(contact_ratio / math.cos(form.base_helix) ** 2, 1.0), 2.0) - 1
    roll = max(0.0, math.sqrt(max(0.0, (tip / base) ** 2 - 1)) - form.sense * shared * 2 * math.pi / teeth)
    load_angle = roll - form.sense * form.thickness / (form.module * teeth) - involute(angle)
    arm = form.sense * (base / math.cos(load_angle) - level)  # to where the load's line meets the centre line
    if min(chord, arm, fillet) <= 0:
        raise ValueError(
            f"{form.teeth} teeth with a profile shift of {form.profile_shift:g} leave no root that can be rated"
        )
    form_factor = 6 * arm * math.cos(load_angle) / (chord**2 * math.cos(angle))
    # The fit holds from a notch parameter of 1; a blunter fillet gets no further credit.
    notch = max(1.0, chord / (2 * fillet))
    return form_factor, (1.2 + 0.13 * chord / arm) * math.pow(notch, 1 / (1.21 + 2.3 * arm / chord))


def rim_factor(form: ToothForm, rim: float) -> float:
    """Y_B, for `rim` mm of material behind the roots. A rim too thin to be rated gets the factor of the thinnest."""
    if form.internal:
        modules = rim / form.module
        return max(1.0, 1.15 * math.log(8.324 / max(LEAST_RING_RIM, modules))) if modules < STIFF_RING_RIM else 1.0
    heights = rim / (form.tip_radius - form.root_radius)
    return 1.6 * math.log(2.242 / max(LEAST_RIM, heights)) if heights < STIFF_RIM else 1.0


def _root_section(form: ToothForm, teeth: float) -> tuple[float, float, float]:
    """At the 30 degree tangents, in modules: the chord, its distance from the axis and the fillet's radius."""
    tool = form.cutter
    # The standard calls the next two G and H.
    height = tool.tip_radius - tool.depth + form.profile_shift
    offset = (math.pi - 2 * tool.half_land - form.thinning / form.module) / teeth - math.pi / 3
    turning_point = math.acos(math.sqrt(min(1.0, max(0.0, 2 * height / teeth))))
    theta = boundary(lambda angle: angle + offset <= 2 * height / teeth * math.tan(angle), 0.0, turning_point)
    reach = height / math.cos(theta) - tool.tip_radius
    chord = teeth * math.sin(math.pi / 3 - theta) + math.sqrt(3) * reach
    bend = math.cos(theta) * (teeth * math.cos(theta) ** 2 - 2 * height)
    fillet = tool.tip_radius + 2 * height**2 / bend if bend > 0 else 0.0
    return chord, (teeth * math.cos(math.pi / 3 - theta) + reach) / 2, fillet


def _ring_section(form: ToothForm) -> tuple[float, float, float]:
    """The same for a ring, at the 60 degree tangents to its own fillet."""
    centre, radius, to_flank = ring_fillet(form)
    point = (centre + cmath.rect(radius, max(to_flank, -math.pi / 6))) / form.module
    return 2 * point.imag, point.real, radius / form.module


def least_sizes(mesh: LoadedMesh, allowed_stress: float) -> tuple[float, float]:
    """The handbook's least pinion diameter and centre distance of a spur pair, as Liu (2025) uses them.

    Each is for the mesh's own ratio of face width to that size, and scaled to its materials and pressure angle.
    """
    scale = rate_pair(mesh).zone_factor / _ZONE_FACTOR * mesh.elasticity / STEEL_ELASTICITY
    load = LOAD_FACTOR * abs(mesh.torque) / (mesh.ratio * mesh.face_width) * (scale / allowed_stress) ** 2
    diameter = _DIAMETER_CONSTANT * math.cbrt(load * mesh.curvature * 2 * mesh.pinion.pitch_radius)
    distance = meshing.reference_centre_distance(mesh.pinion, mesh.wheel)
    return diameter, _CENTRE_DISTANCE_CONSTANT * mesh.curvature * math.cbrt(load * distance)


def speed_index(mesh: LoadedMesh, speed: float) -> float:
    """z1 v / 100 sqrt(u^2 / (1 + u^2)), in m/s, with the pinion at `speed` r/min."""
    return mesh.pinion.teeth * pitch_line_speed(mesh.pinion, speed) / 100 * mesh.ratio / math.hypot(1, mesh.ratio)


def dynamic_factor(mesh: LoadedMesh, speed: float, grade: int) -> float:
    """K_V, with the pinion at `speed` r/min."""
    errors = _ERROR_TERMS[max(grade, min(_ERROR_TERMS))] / mesh.steel_line_load
    spur, helical = errors + _SPUR_TERM, _HELICAL_SHARE * errors + _HELICAL_TERM
    return 1 + (spur + min(1.0, mesh.overlap_ratio) * (helical - spur)) * speed_index(mesh, speed)


def load_factor(dynamic: float) -> float:
    """The factor K with which a mesh is rated, given its `dynamic_factor`."""
    return LOAD_FACTOR * max(1.0, dynamic / DYNAMIC_ALLOWANCE)


def face_load_factor(mesh: LoadedMesh, accuracy: GearAccuracy, lean: float) -> float:
    """K_H beta, from the helix tolerance, the `lean` of the axes in radians, and the pinion's own deflection."""
    load = mesh.steel_line_load
    slenderness = mesh.face_width / (2 * mesh.pinion.pitch_radius)
    misalignment = 1000 * (HELIX_SLOPE_SHARE * accuracy.helix + lean * mesh.face_width)
    misalignment += PINION_DEFLECTION * load * slenderness**2
    unevenness = MESH_STIFFNESS * misalignment / (2 * load)
    return 1 + unevenness if unevenness <= 1 else 2 * math.sqrt(unevenness)  # beyond 1, part of the face is unloaded


def transverse_load_factors(mesh: LoadedMesh, accuracy: GearAccuracy) -> tuple[float, float]:
    """K_H alpha and K_F alpha. At their most, one pair of teeth carries everything."""
    transverse = mesh.contact_ratio
    total = transverse + mesh.overlap_ratio
    error = 0.4 * MESH_STIFFNESS * 1000 * accuracy.base_pitch / mesh.steel_line_load
    factor = max(1.0, total / 2 * (0.9 + error) if total <= 2 else 0.9 + math.sqrt(2 - 2 / total) * error)
    credit = rate_pair(mesh).contact_ratio_factor
    return min(factor, total / (transverse * credit**2)), min(factor, total / (0.25 * transverse + 0.75))
