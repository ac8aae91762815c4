"""The backlash that a spur mesh needs, and the play that it then has, as made or as set.

Lengths are in mm. A gap is square to the flanks, and play is an arc of the reference circle.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from encodercad.mechanics.bisection import boundary
from encodercad.mechanics.gears.accuracy import GearAccuracy
from encodercad.mechanics.gears.inspection import span_length
from encodercad.mechanics.gears.meshing import reference_centre_distance, sense, working_pressure_angle
from encodercad.mechanics.gears.tooth import ToothForm, involute
from encodercad.records import record

Forms = tuple[ToothForm, ToothForm]
Lubrication = Literal["grease", "oil_bath", "spray", "dry"]

REFERENCE_TEMPERATURE = 20.0
HAIR = 0.001
"""In modules: the least play, which is kept even where the teeth are set to touch."""
# Film in modules. Grease takes the top of the oil bath's range; dry teeth keep its bottom as running clearance.
_FILM = {"grease": 0.01, "oil_bath": 0.01, "dry": 0.005}
_SPRAY_FILM = ((10.0, 0.01), (25.0, 0.02), (60.0, 0.03), (math.inf, 0.05))
_HELIX_WEIGHT = 2.104  # both gears' helix errors, and the skew of their axes


@record
class MeshConditions:
    """What a mesh runs in.

    Expansions are per kelvin (11.5e-6 for steel). `temperatures` holds a (gear, housing) pair in Celsius for each end
    of the range. `pitch_line_speed` is in m/s. `radial_play` is how far pins, bearings and spigots let the centre
    distance move each way, beyond its tolerance.
    """

    gear_expansions: tuple[float, float]
    housing_expansion: float
    temperatures: tuple[tuple[float, float], ...]
    lubrication: Lubrication
    pitch_line_speed: float
    radial_play: float = 0.0


@record
class BacklashBudget:
    """The terms of a mesh's normal backlash, and the limits of each gear's arc thickness that provide it.

    Deviations are negative: a gear's `thinning` lies between minus its upper and minus its lower deviation.
    `closing` and `opening` are how far the centres can move in effect (heat, tolerance, radial play and runout
    together) towards less play and towards more. An `internal` mesh closes as its centres move apart.
    """

    thermal: float
    film: float
    making: float
    centre: float
    radial_play: float
    runout: float
    normal_backlash: float
    upper_deviations: tuple[float, float]
    lower_deviations: tuple[float, float]
    closing: float
    opening: float
    internal: bool = False

    def corners(self, centre_distance: float) -> tuple[float, float]:
        """The centre distance at the tightest corner of tolerance and temperature, and at the loosest."""
        way = -1 if self.internal else 1
        return centre_distance - way * self.closing, centre_distance + way * self.opening


def as_arc(gap: float, form: ToothForm) -> float:
    """The arc of the reference circle that a length square to the flanks takes up."""
    return gap / math.cos(math.radians(form.pressure_angle))


def pitch_line_speed(form: ToothForm, speed: float) -> float:
    """In m/s, of a gear that turns at `speed` r/min."""
    return 2 * math.pi * form.pitch_radius * abs(speed) / 60_000


def oil_film(module: float, lubrication: Lubrication, speed: float) -> float:
    """The normal gap kept for the lubricant at a pitch-line `speed` in m/s."""
    if lubrication == "spray":
        return module * next(film for fastest, film in _SPRAY_FILM if speed <= fastest)
    return module * _FILM[lubrication]


def thickness_tolerance(form: ToothForm, accuracy: GearAccuracy) -> float:
    """The width of the band of arc thickness."""
    return 2 * math.tan(math.radians(form.pressure_angle)) * math.hypot(accuracy.runout, accuracy.infeed)


def backlash_budget(
    forms: Forms, accuracies: tuple[GearAccuracy, GearAccuracy], centre_distance: float, conditions: MeshConditions
) -> BacklashBudget:
    """Budget a mesh whose unthinned teeth would run tight at `centre_distance`. The forms' thinning is not read.

    The published method has no runout term. But span and pin sizes do not see eccentricity, so two gears can pass
    inspection at their upper limits and still close the mesh by half of each runout.
    """
    first, second = accuracies
    per_centre_shift = 2 * math.sin(math.radians(working_pressure_angle(*forms, centre_distance)))
    # The gears are put together at the reference temperature, so heat never counts in the mesh's favour.
    growths = [0.0, *(outgrowth(forms, centre_distance, conditions, *pair) for pair in conditions.temperatures)]
    tolerance = max(first.centre_distance, second.centre_distance)
    eccentricity = (first.runout + second.runout) / 2
    either_way = tolerance + conditions.radial_play + eccentricity
    closing = max(growths) + either_way

    film = oil_film(forms[0].module, conditions.lubrication, conditions.pitch_line_speed)
    helix = max(first.helix, second.helix)
    making = math.sqrt(first.base_pitch**2 + second.base_pitch**2 + _HELIX_WEIGHT * helix**2)
    normal_backlash = film + making + per_centre_shift * closing
    upper = -as_arc(normal_backlash, forms[0]) / 2
    return BacklashBudget(
        thermal=per_centre_shift * max(growths),
        film=film,
        making=making,
        centre=per_centre_shift * tolerance,
        radial_play=per_centre_shift * conditions.radial_play,
        runout=per_centre_shift * eccentricity,
        normal_backlash=normal_backlash,
        upper_deviations=(upper, upper),
        lower_deviations=(upper - thickness_tolerance(forms[0], first), upper - thickness_tolerance(forms[1], second)),
        closing=closing,
        opening=either_way - min(growths),
        internal=sense(*forms) < 0,
    )


def circular_play(forms: Forms, centre_distance: float) -> float:
    """The exact play of two true gears as thinned, as an arc of either reference circle; negative if they jam."""
    first, second = forms
    working = math.radians(working_pressure_angle(*forms, centre_distance))
    spread = involute(working) - involute(math.radians(first.transverse_pressure_angle))
    gap = (math.pi * first.module - first.thickness - second.thickness) / first.helix_cosine
    return gap + 2 * sense(*forms) * reference_centre_distance(*forms) * spread


@functools.lru_cache(maxsize=256)
def play_limits(
    thickest: Forms, thinnest: Forms, centre_distance: float, budget: BacklashBudget
) -> tuple[float, float]:
    """The least and most circular play over every corner, of gears thinned to their upper and to their lower limits.

    The limits need not be the budget's own: an idler has two meshes, and a user may set the thinning.
    """
    tightest, loosest = budget.corners(centre_distance)
    return circular_play(thickest, tightest) - as_arc(budget.making, thickest[0]), circular_play(thinnest, loosest)


def play_angle(play: float, form: ToothForm) -> float:
    """The degrees through which circular `play` lets a gear turn while its mate is held."""
    return math.degrees(play / form.pitch_radius)


def outgrowth(forms: Forms, centre_distance: float, conditions: MeshConditions, gear: float, housing: float) -> float:
    """How much more the two pitch radii grow than the housing between their axes, at these temperatures.

    A ring that grows makes room for its pinion, and a housing that grows pushes the pinion into it.
    """
    first, second = (form.sense * form.teeth for form in forms)
    expansions = conditions.gear_expansions
    expansion = (first * expansions[0] + second * expansions[1]) / (first + second)
    gear_strain = expansion * (gear - REFERENCE_TEMPERATURE)
    housing_strain = conditions.housing_expansion * (housing - REFERENCE_TEMPERATURE)
    return sense(*forms) * centre_distance * (gear_strain - housing_strain)


def play_per_shift(forms: Forms, centre_distance: float) -> float:
    """How much the play grows for each mm that the axes move out of mesh: 2 tan(alpha) for an unshifted pair."""
    working = math.radians(working_pressure_angle(*forms, centre_distance))
    return as_arc(2 * math.sin(working), forms[0])


def peak_play(forms: Forms, centre_distance: float, budget: BacklashBudget) -> float:
    """The most play of a mesh that was set to its film at its tightest point: Xiao's peak synthesis, with heat."""
    return as_arc(budget.film, forms[0]) + play_per_shift(forms, centre_distance) * (budget.closing + budget.opening)


def centres_for_play(forms: Forms, centre_distance: float, play: float) -> float:
    """The centre distance, within two modules of this one, at which two true gears as thinned have this play."""
    reach = 2 * forms[0].module * sense(*forms)
    return boundary(lambda at: circular_play(forms, at) >= play, centre_distance + reach, centre_distance - reach)


def closest_setting(forms: Forms, centre_distance: float, film: float) -> float:
    """The centre distance, in effect, at which two gears as thinned have only their film left."""
    return centres_for_play(forms, centre_distance, as_arc(film, forms[0]) + HAIR * forms[0].module)


def thinning_from_span(form: ToothForm, teeth: int, span: float) -> float:
    """A span is shorter on thin teeth, and longer over the spaces of a thin ring."""
    return as_arc(form.sense * (span_length(replace(form, thinning=0.0), teeth) - span), form)


def setting_travel(
    thickest: Sequence[ToothForm], thinnest: Sequence[ToothForm], centre_distance: float, budget: BacklashBudget
) -> float:
    """How far true axes may have to be moved, either way, to leave a mesh its film and its heat at the tightest point.

    Thin, true gears must go deeper into mesh. Thick ones must come out, by up to all that the mesh can open.
    """
    kept = as_arc(budget.film + budget.thermal, thickest[0])
    way = sense(*thickest)
    deepest, shallowest = (
        way * (centres_for_play((driver, driven), centre_distance, kept) - centre_distance)
        for driver, driven in (thinnest, thickest)
    )
    return max(-deepest, shallowest + budget.opening)


def sector_travel(forms: Forms, centre_distance: float, half_angle: float) -> float:
    """The degrees that a driven sector can turn before its edge reaches the pinion's tip circle at either end."""
    pinion, sector = (form.tip_radius for form in forms)
    cosine = (centre_distance**2 + sector**2 - pinion**2) / (2 * centre_distance * sector)
    return max(0.0, 2 * (half_angle - math.degrees(math.acos(min(1.0, cosine)))))
