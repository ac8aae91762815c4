"""Chooses the thickness limits and tip circles of the teeth from what their meshes need."""

import functools
from collections.abc import Sequence
from dataclasses import replace

from encodercad.catalog import Process
from encodercad.geometry.shapes import Teeth
from encodercad.mechanics.bisection import boundary
from encodercad.mechanics.chains import Chain
from encodercad.mechanics.gears import interference, meshing
from encodercad.mechanics.gears.accuracy import GearAccuracy
from encodercad.mechanics.gears.backlash import BacklashBudget, thickness_tolerance
from encodercad.mechanics.gears.tooth import DEDENDUM, SOUND_TIP, ToothForm
from encodercad.model.finishing import TIP_TOLERANCE
from encodercad.model.joints import Mesh, Toothing
from encodercad.model.process_rules import round_up
from encodercad.records import record

MOST_SHORTENING = 0.5
"""The most that is cut off a tip, in modules. A mesh that needs more has too much play, and fails its checks."""
RACKS = (DEDENDUM, 1.4, 1.6, 1.8)
"""Dedenda in modules, tried in turn: ISO 53 profiles A and D, then two for a mould, a printer or a wire."""
LEAST_CONTACT_RATIO = 1.2
UNBROKEN_CONTACT = 1.0
SCARCE_CONTACT = 1.1
"""Under this ratio at the loosest corner, tips are shortened by no more than they must be."""
FINEST_STEP = 0.002
"""In mm: how closely that least shortening is found."""
WORTHWHILE_CONTACT = 0.02
"""The least gain in contact ratio for which a root is made deeper."""
Forms = tuple[ToothForm, ToothForm]


@record
class MeshPlan:
    """A mesh before its teeth are thinned, the driver first."""

    forms: Forms
    accuracies: tuple[GearAccuracy, GearAccuracy]
    centre_distance: Chain
    budget: BacklashBudget
    key: str
    is_draft: bool = False
    """Only its play is asked for. So its tips are left whole, which spares the rolling of its teeth."""


def cut_to_suit(name: str, meshes: Sequence[tuple[MeshPlan, int]], grade: int, bottom: float, top: float) -> Toothing:
    """The toothing that suits all its meshes. Each mesh comes with this gear's side in it: 0 driver, 1 driven."""
    form, least, most = cut_form(tuple(meshes))
    plan, side = meshes[0]
    return Toothing(name, Teeth(form, bottom, top), grade, plan.accuracies[side], least, most, plan.key)


@functools.lru_cache(maxsize=256)
def cut_form(meshes: tuple[tuple[MeshPlan, int], ...], taper_rise: float = 0.0) -> tuple[ToothForm, float, float]:
    """The form as drawn, and its least and most thinning. A taper moves the cutter `taper_rise` mm at each face."""
    plan, own = meshes[0]
    form = plan.forms[own]
    least = round_up(max(-mesh.budget.upper_deviations[side] for mesh, side in meshes), 0.001)
    most = round(least + thickness_tolerance(form, plan.accuracies[own]), 3)
    if plan.is_draft:
        return replace(form, thinning=(least + most) / 2), least, most
    rise = taper_rise / form.module
    shortening = max(
        _shortenings(_shifted(mesh.forms, shift), mesh.centre_distance.nominal, mesh.budget)[side]
        for mesh, side in meshes
        for shift in {-rise, rise}
    )
    cut = replace(form, thinning=(least + most) / 2, tip_shortening=shortening)
    thin_end = replace(cut, profile_shift=cut.profile_shift + cut.sense * abs(rise))
    return replace(cut, tip_shortening=sound_tip_shortening(thin_end)), least, most


def sound_tip_shortening(form: ToothForm) -> float:
    """The shortening that makes up for what thinning takes from a sound tip.

    A tip that is too thin before thinning is a fault of the profile shift, and is left for the checks to report.
    """
    sound = SOUND_TIP * form.module
    whole_addendum = form.addendum * form.module

    def is_thick(shortening: float) -> bool:
        return replace(form, tip_shortening=shortening).tip_thickness >= sound

    was_sound = replace(form, thinning=0.0).tip_thickness >= sound - 1e-3 * form.module
    if was_sound and not is_thick(form.tip_shortening) and is_thick(whole_addendum):
        return round_up(boundary(is_thick, whole_addendum, form.tip_shortening), 0.001)
    return form.tip_shortening


def best_dedendum(plans: Sequence[MeshPlan]) -> float:
    """The rack of `RACKS` for these meshes: the shallowest that leaves about the most contact.

    A deeper root spares the mate's tip from shortening, but undercuts a small pinion and weakens the tooth.
    """
    worst_first = sorted(plans, key=lambda plan: _contact(plan, RACKS[0]))
    ratios = {RACKS[0]: _contact(worst_first[0], RACKS[0])}
    for rack in RACKS[1:]:
        # One mesh that gains nothing on a shallower rack rules this one out.
        best = max(ratios.values())
        if all(_contact(each, rack) > best for plan in worst_first for each in (replace(plan, is_draft=True), plan)):
            ratios[rack] = min(_contact(plan, rack) for plan in plans)
    return next(rack for rack, ratio in ratios.items() if ratio >= max(ratios.values()) - WORTHWHILE_CONTACT)


def _contact(plan: MeshPlan, dedendum: float) -> float:
    """The contact ratio of the teeth as they would be cut with this rack."""
    driver, driven = (replace(form, dedendum=dedendum) for form in plan.forms)
    deeper = replace(plan, forms=(driver, driven))
    driver, driven = (cut_form(((deeper, side),))[0] for side in (0, 1))
    return meshing.contact_ratio(driver, driven, plan.centre_distance.nominal)


def contact_margin(mesh: Mesh, process: Process | None) -> float:
    """What the contact ratio has to spare, as drawn or at the loosest corner; negative if it falls short."""
    as_drawn = meshing.contact_ratio(*mesh.forms, mesh.centre_distance.nominal)
    return min(as_drawn - LEAST_CONTACT_RATIO, loosest_contact_ratio(mesh, process) - UNBROKEN_CONTACT)


def loosest_contact_ratio(mesh: Mesh, process: Process | None) -> float:
    """The contact ratio at the loosest corner of tolerance and heat, about the planned centre distance."""
    return meshing.contact_ratio(*shortest_forms(mesh, process), mesh.budget.corners(mesh.centre_distance.nominal)[1])


def shortest_forms(mesh: Mesh, process: Process | None) -> Forms:
    """Its teeth with the shortest tips that their sheets allow. Only machined tips have a tolerance."""
    is_machined = process is None or process.name == "machined"
    lost = TIP_TOLERANCE / 2 * mesh.forms[0].module if is_machined else 0.0
    return _shortened(mesh.forms, [form.tip_shortening + lost for form in mesh.forms])


def _shortened(forms: Sequence[ToothForm], shortenings: Sequence[float]) -> Forms:
    return replace(forms[0], tip_shortening=shortenings[0]), replace(forms[1], tip_shortening=shortenings[1])


def _shifted(forms: Forms, shift: float) -> Forms:
    """A tapered pair, where along its face the driver's profile shift is greater by `shift`."""
    if not shift:
        return forms
    driver, driven = forms
    opposite = driven.profile_shift - meshing.sense(*forms) * shift
    return replace(driver, profile_shift=driver.profile_shift + shift), replace(driven, profile_shift=opposite)


@functools.lru_cache(maxsize=1024)
def _shortenings(forms: Forms, distance: float, budget: BacklashBudget) -> Sequence[float]:
    """What must come off each tip so that it stays out of its mate's fillet at the tightest corner.

    Thinning does not help there: it moves the flanks, and the fillet closes in under them.
    """
    module = forms[0].module
    tightest, loosest = budget.corners(distance)
    least = [round_up(_least_shortening(form, mate, tightest), 0.001) for form, mate in (forms, forms[::-1])]
    thickest = [replace(form, thinning=-upper) for form, upper in zip(forms, budget.upper_deviations, strict=True)]

    def lack(shortenings: Sequence[float]) -> float:
        driver, driven = _shortened(thickest, shortenings)
        short = budget.making / 2 - interference.rolled_gap(driver, driven, tightest)
        if budget.internal:
            pinion, ring = meshing.pinion_and_wheel(driver, driven)
            return max(short, *(-interference.trochoid_margin(pinion, ring, each) for each in (tightest, loosest)))
        return short

    shortenings = least.copy()
    missing = lack(shortenings)
    wheel_first = [(1,), (0,)] if forms[1].teeth >= forms[0].teeth else [(0,), (1,)]
    for sides in wheel_first * 3 + [(0, 1)] * 2:  # of two like gears, neither gains alone
        if missing <= 0:
            break
        trial = shortenings.copy()
        for side in sides:
            wanted = round_up(trial[side] + 2.5 * missing + 0.01 * module, 0.001)
            trial[side] = min(wanted, least[side] + MOST_SHORTENING * module)
        if (left := lack(trial)) < missing - 1e-6:
            shortenings, missing = trial, left
    can_give_back = missing <= 0 and not budget.internal
    if not can_give_back or meshing.contact_ratio(*_shortened(forms, shortenings), loosest) >= SCARCE_CONTACT:
        return shortenings
    for side, too_little in enumerate(least):  # those steps overshoot, so each tip gets back what it can
        while shortenings[side] - too_little > FINEST_STEP:
            trial = shortenings.copy()
            trial[side] = round((too_little + trial[side]) / 2, 3)
            tried = _shortened(thickest, trial)
            if interference.tip_gap(tried[side], tried[1 - side], tightest) >= budget.making / 2:
                shortenings = trial
            else:
                too_little = trial[side]
    return shortenings


def _least_shortening(form: ToothForm, mate: ToothForm, centre_distance: float) -> float:
    """An external pair keeps its root clearance. A ring's tip circle is enlarged to clear the pinion's fillet."""
    if not form.internal:
        return meshing.tip_shortening(form, mate)
    return max(0.0, meshing.least_tip_radius(mate, form, centre_distance) - form.full_tip_radius)
