"""The backlash budget of one mesh, at fixed centres or as it is set on assembly, and the limits of its thinning.

Teeth are thinned for the full sum of all that can hold their axes closer. Clearance and bending give way, so they
count only where they open a mesh, unless a load from outside pushes the output into it. Sizes are in mm.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from encodercad.findings import ObstacleError, Rule
from encodercad.gearbox.shafts.shaft import Offset, Setting, Shaft
from encodercad.gearbox.stages import Forms, Pair, Side
from encodercad.mechanics.chains import Chain, Link
from encodercad.mechanics.gears import backlash as formulas
from encodercad.mechanics.gears.backlash import BacklashBudget, backlash_budget, circular_play, thickness_tolerance
from encodercad.mechanics.gears.inspection import span_length
from encodercad.model.process_rules import round_up
from encodercad.model.toothings import MeshPlan
from encodercad.remedies import changing

MEASURED_SPAN = Rule("measured_span", "Span as measured")
Bands = Mapping[Side, tuple[float, float]]
"""The least and the most thinning of each toothing."""
MOST_THINNING = 0.5
"""In modules, either way. A span that means more was taken over another number of teeth, or on another gear."""
ROOM_SWING = 10.0
"""In K, either side of 20 C: what even a gearbox indoors meets. A mesh is set so that it does not bind there."""
LEAST_SET_GAP, SET_RANGE = 0.001, 0.0035
"""In modules: the least normal backlash that a mesh is set to, and by how much more the fitter may leave it."""
LEAST_SET_RANGE = 0.01
"""A dial gauge tells no less for sure."""
ACROSS_ERROR = 3.0
"""In degrees: how far a load that acts across the line of centres may be off square."""
GENTLE_TURN, USUAL_TURN, MOST_TURN = 15.0, 25.0, 60.0
"""Of an eccentric, in degrees each way. The first spares a fixed mesh before. Past the last, it moves mostly aside."""
SHIM_STEP = 0.05
"""The thinnest ring of a shim pack."""


def thinned(forms: Forms, deviations: Iterable[float]) -> Forms:
    """Both forms with these deviations of their thickness."""
    driver, driven = (replace(form, thinning=-each) for form, each in zip(forms, deviations, strict=True))
    return driver, driven


def at_limit(pair: Pair, bands: Bands, end: int) -> Forms:
    """Both forms of a mesh at their thickest (`end` 0) or their thinnest."""
    return thinned(pair.forms, (-bands[pair.side(side)][end] for side in (0, 1)))


def offsets_of(pair: Pair, side: int, shaft: Shaft) -> list[Offset]:
    """What puts the axis of one gear off its hole.

    A runout that is given as mounted covers what turns with the shaft, as far as the gear's own runout leaves room.
    """
    covered = (pair.accuracies[side].runout - pair.own_runouts[side]) / 2
    turning = sum(each.size for each in shaft.offsets if each.turns)
    left = max(0.0, 1 - covered / turning) if turning else 0.0
    sizes = ((name, round(size * left if turns else size, 9), turns) for name, size, turns in shaft.offsets)
    return [Offset(f"{name}, at {shaft.gear}", size, turns) for name, size, turns in sizes if size]


def plan_mesh(pair: Pair, driver: Shaft, driven: Shaft) -> MeshPlan:
    """At fixed centres, it needs the setting of any eccentric in the next stage."""
    offsets = offsets_of(pair, 0, driver) + offsets_of(pair, 1, driven)
    links = [Link.within(each.name, each.size) for each in offsets]
    pushed = _pushed(pair, driven)
    if pushed and not pair.is_set:
        links.append(Link("output pushed and tipped by its load", 0.0, -pushed, pushed, in_service=True))
    if (moved := driven.eccentric.disturbance) and not pair.is_set:
        links.append(Link.within("moved by the next stage's eccentric", moved))
    conditions = replace(pair.conditions, radial_play=sum(link.upper for link in links))
    budget = backlash_budget(pair.forms, pair.accuracies, pair.distance, conditions)
    if pair.is_set or pair.stage.is_measured:
        film = budget.film if driver.spec.duty.in_oil else 0.0
        making = 0.0 if pair.stage.runout else budget.making
        budget = replace(budget, film=film, making=making)
    if pair.is_set:
        budget = _as_set(pair, budget, offsets, driver.sliding + driven.sliding, pushed)
    else:  # the budget is linear in the centres, and in a ring large errors close the mesh a little faster than that
        play = circular_play(thinned(pair.forms, budget.upper_deviations), budget.corners(pair.distance)[0])
        lack = max(0.0, (budget.film + budget.making) / math.cos(pair.angle) - play) / 2
        upper, lower = ((a - lack, b - lack) for a, b in (budget.upper_deviations, budget.lower_deviations))
        budget = replace(budget, upper_deviations=upper, lower_deviations=lower)
    holes = Link.within("between the holes", pair.centre_tolerance, pair.distance)
    return MeshPlan(pair.forms, pair.accuracies, Chain(f"centre_distance.{pair.name}", (holes, *links)), budget, "")


def _pushed(pair: Pair, driven: Shaft) -> float:
    """How far a load from outside moves the output into mesh or out. Skewed teeth lose play as if it did that too."""
    duty = driven.spec.duty
    is_set_under_it = pair.is_set and duty.load_direction == "steady"
    if is_set_under_it or not (driven.is_end and (duty.radial_load or duty.moment)):
        return 0.0
    share = math.sin(math.radians(ACROSS_ERROR)) if duty.load_direction == "across" else 1.0
    return share * driven.play + driven.cocking * pair.face / (2 * math.tan(pair.angle))


def set_range(pair: Pair) -> float:
    """By how much more than its least normal backlash a mesh may be set."""
    return max(LEAST_SET_RANGE, SET_RANGE * pair.module)


def _as_set(pair: Pair, budget: BacklashBudget, offsets: list[Offset], sliding: float, pushed: float) -> BacklashBudget:
    """The budget of a mesh that is adjusted at its tightest point, so that only heat and a load can close it further.

    Both runouts in full, the making errors, the fitter and heat can open it. So can end play and the step between two
    shims, if the teeth are tapered. A load moves the output by `pushed` either way.
    """
    adjusted_out = pair.centre_tolerance + sum(each.size for each in offsets) + pair.runout / 2
    wobble = sum(each.size for each in offsets if each.turns)
    per_shift = formulas.play_per_shift(pair.forms, pair.distance)
    gap_per_shift = per_shift * math.cos(pair.angle)
    slope = math.tan(math.radians(pair.taper))
    errors = budget.making / gap_per_shift + max(set_range(pair) / gap_per_shift, SHIM_STEP * slope) + sliding * slope
    in_a_room = ROOM_SWING * abs(pair.conditions.gear_expansions[0] - pair.conditions.housing_expansion) * pair.distance
    # While it is set, a slewing ring is centred by its weight, and any other shaft is pressed out of mesh.
    closing = pushed if pair.stage.slewing_bearing else 2 * pushed
    least_gap = LEAST_SET_GAP * pair.module - budget.film - closing * gap_per_shift
    spare = max(0.0, max(least_gap, in_a_room * gap_per_shift) - budget.thermal)
    normal = budget.thermal + budget.film + spare + closing * gap_per_shift
    upper = -(normal / math.cos(pair.angle) + per_shift * slope * sliding / 2 + formulas.HAIR * pair.module) / 2
    return replace(
        budget,
        making=0.0,
        centre=0.0,
        radial_play=closing * gap_per_shift,
        runout=0.0,
        normal_backlash=normal,
        upper_deviations=(upper, upper),
        closing=budget.closing - adjusted_out + spare / gap_per_shift + closing,
        opening=budget.opening - adjusted_out + pair.runout + 2 * wobble + errors + 2 * pushed - closing,
    )


def measured_band(pair: Pair, side: int) -> tuple[float, float] | None:
    """The thinning that a measured span shows, before any plating; None if no span was given."""
    role = ("driver", "driven")[side]
    form = pair.forms[side]
    if (measured := getattr(pair.stage.spans, role)) is None:
        return None
    least, most = sorted(formulas.thinning_from_span(form, measured.teeth, span) for span in measured.length)
    if max(-least, most) > MOST_THINNING * form.module:
        text = (
            f"A span of {measured.length[0]:g} mm over {measured.teeth} cannot be of this gear of {form.teeth} teeth, "
            f"whose unthinned span is {span_length(form, measured.teeth):.4f} mm."
        )
        keys = (pair.key + each for each in (f"spans.{role}.teeth", f"spans.{role}.length", "profile_shift"))
        raise ObstacleError(MEASURED_SPAN.found("fail", text, changing(*keys)))
    return least, most


def bands_of(plans: Mapping[Pair, MeshPlan]) -> Bands:
    """They start at what a toothing's most demanding mesh needs and are as wide as the grade says, unless measured."""
    needs: dict[Side, list[tuple[float, float]]] = {}
    measured = {}
    for (pair, plan), side in itertools.product(plans.items(), (0, 1)):
        least = round_up(-plan.budget.upper_deviations[side], 0.001)
        width = thickness_tolerance(pair.forms[side], pair.accuracies[side])
        needs.setdefault(pair.side(side), []).append((least, width))
        if band := measured_band(pair, side):
            gain = 0.0 if side else formulas.as_arc(2 * pair.stage.plating, pair.forms[0])
            measured[pair.side(side)] = band[0] - gain, band[1] - gain
    graded = {side: (max(least for least, _ in each), min(width for _, width in each)) for side, each in needs.items()}
    return {side: (least, round(least + width, 3)) for side, (least, width) in graded.items()} | measured


def plan_settings(shafts: Mapping[Pair, tuple[Shaft, Shaft]], square: bool) -> dict[Pair, Setting]:
    """The adjustment of each mesh, which the shaft that it moves also gets. `square` is that of a `TrainPlan`.

    Eccentrics are set from the output back, then shims from the input on. Each must also correct what the earlier
    adjustments did to its mesh.
    """
    plans = {pair: plan_mesh(pair, *both) for pair, both in shafts.items() if pair.is_set}
    bands = bands_of(plans)
    settings = dict.fromkeys(shafts, Setting())
    for pair in sorted(plans, key=lambda each: -each.number if each.means == "eccentric" else each.number):
        driver, driven = shafts[pair]
        chain = plans[pair].centre_distance
        before = driver.driven_in
        # A mesh is set with its shafts pushed apart through the clearances of their bearings.
        spent = chain.most - chain.nominal + driver.play + driven.play + driven.eccentric.disturbance
        slope = math.tan(math.radians(pair.taper))
        spent += slope * (driver.travel + (driver.end_play + driven.end_play) / 2)
        limits = at_limit(pair, bands, 0), at_limit(pair, bands, 1)
        need = spent + formulas.setting_travel(*limits, chain.nominal, plans[pair].budget)
        if pair.means == "shim":
            driven.travel = round_up(need / slope, SHIM_STEP)
            settings[pair] = Setting(driven.travel * slope, spent)
            continue
        if (eccentricity := pair.stage.eccentricity) == "auto":
            aim = GENTLE_TURN if before and square and not before.is_set else USUAL_TURN
            eccentricity = round_up(need / math.sin(math.radians(aim)), 0.01)
        degrees = min(MOST_TURN, math.ceil(math.degrees(math.asin(min(1.0, need / eccentricity)))))
        turn = math.radians(degrees)
        reach = 2 * eccentricity * math.sin(turn / 2)
        aside = eccentricity * (1 - math.cos(turn)) + (reach**2 / (2 * before.distance) if before else 0.0)
        sideways = aside if square else reach
        driver.eccentric = Setting(eccentricity * math.sin(turn), spent, eccentricity, degrees, reach, sideways)
        settings[pair] = driver.eccentric
    return settings
