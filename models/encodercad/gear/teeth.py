"""The teeth that a gear's keys describe: its own, a ring's, its second toothing's and its mate's."""

import math
from dataclasses import replace

from encodercad.checks.gears.teeth import INVOLUTE_HEIGHT, RIM
from encodercad.findings import ObstacleError, Rule
from encodercad.gear.spec import LEAST_SHIFT, MOST_SHIFT, GearSpec, Mate, MatingPinion, SecondToothing
from encodercad.geometry.shapes import Teeth
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.strength import STIFF_RING_RIM
from encodercad.mechanics.gears.tooth import ToothForm, shift_against_undercut
from encodercad.mechanics.gears.tooth_profile import form_radius
from encodercad.model.process_rules import ProcessRules, round_up
from encodercad.model.toothings import sound_tip_shortening
from encodercad.remedies import changing, leaving_out, raising, setting

CENTRE_DISTANCE = Rule("centre_distance", "Distance to the mate", "mm")
INSIDE_DIAMETER = Rule("inside_diameter", "Tip circle of the ring", "mm")
SPARE_CLEARANCE = 0.2
"""The share of the rack's root clearance that a shifted pair may lose before its tips are shortened."""


class Pair:
    """The gear in mesh with the `mate` or the `pinion` of its spec. `section` says which of the two it is."""

    def __init__(self, spec: GearSpec, gear: ToothForm, keys: Mate | MatingPinion) -> None:
        self.section = "mate" if spec.mate else "pinion"
        given = spec.mate.centre_distance if spec.mate else None
        self.is_spread = given is not None and keys.profile_shift not in (None, "auto")
        """Whether the spec fixes both shifts, and the centre distance as well."""
        self.full_mesh = leaving_out("mate.profile_shift", "mate.centre_distance") if self.is_spread else []
        """The remedies that let one of those follow from the others."""
        mate = _mate_form(spec, keys.teeth)
        shift = _mate_shift(gear, mate, given) if given and not self.is_spread else keys.profile_shift
        mate = _shifted(mate, shift or 0.0)
        self.centre_distance = distance = given or meshing.working_centre_distance(gear, mate)
        self.gear = gear if gear.internal else _clear_of(gear, mate, distance)
        self.mate = mate if gear.internal else _clear_of(mate, gear, distance)
        self.working_angle = meshing.working_pressure_angle(self.gear, self.mate, distance)


def first_teeth(spec: GearSpec, rules: ProcessRules) -> Teeth:
    """The gear's own teeth, before a mate has shortened their tips."""
    form = replace(_unshifted(spec, spec.teeth, spec.thinning), internal=spec.internal)
    if spec.tooth_thickness is not None:
        form = _with_thickness(form, spec.tooth_thickness, spec.outward_shift)
    elif spec.internal and spec.profile_shift == "auto":
        # A ring gets teeth of full height, and moves out with its pinion.
        mate = spec.mate or spec.pinion
        pinion = _shifted(_mate_form(spec, mate.teeth), mate.profile_shift or 0.0).profile_shift if mate else 0.0
        form = replace(form, profile_shift=max(0.0, form.least_shift, pinion))
    else:
        form = _shifted(form, spec.outward_shift)
    form, rim = _in_a_ring(spec, form, rules) if spec.internal else (form, 0.0)
    return Teeth(form, 0.0, spec.face_width, rim, herringbone=spec.herringbone)


def second_teeth(spec: GearSpec, second: SecondToothing, rules: ProcessRules) -> Teeth:
    """The upper toothing of a stepped gear, above the neck in which the cutter runs out."""
    helix = spec.helix_angle if second.helix_angle is None else second.helix_angle
    module = second.module or spec.module
    form = replace(_unshifted(spec, second.teeth, second.thinning), module=module, helix_angle=helix)
    usual_neck = rules.relief(module) if spec.process else 0.0
    bottom = spec.face_width + (usual_neck if second.gap is None else second.gap)
    top = bottom + (second.face_width or spec.face_width)
    return Teeth(_shifted(form, second.profile_shift), bottom, top, herringbone=spec.herringbone and bool(helix))


def _unshifted(spec: GearSpec, teeth: int, thinning: float) -> ToothForm:
    rack = ToothForm(spec.module, teeth, spec.pressure_angle, addendum=spec.addendum, dedendum=spec.dedendum)
    return replace(rack, thinning=thinning, helix_angle=spec.helix_angle)


def _mate_form(spec: GearSpec, teeth: int) -> ToothForm:
    """Two external gears have opposite hands, and a ring and its pinion the same. A `pinion` is not thinned."""
    form = _unshifted(spec, teeth, spec.thinning if spec.mate else 0.0)
    return form if spec.internal else replace(form, helix_angle=0.0 - spec.helix_angle)


def _shifted(form: ToothForm, shift: float | str) -> ToothForm:
    """`auto` keeps a sound tip: first by less shift, and then by a shorter tooth."""
    if not isinstance(shift, str):
        return replace(form, profile_shift=shift)
    form = replace(form, profile_shift=shift_against_undercut(form))
    return replace(form, tip_shortening=sound_tip_shortening(form))


def _with_thickness(form: ToothForm, thickness: float, shift: float | str) -> ToothForm:
    """`auto` is the shift that gives this thickness. A given shift keeps its tip circle.

    A cutter makes thicker teeth only by cutting less deep, so the root then moves with the flanks.
    """
    per_shift = 2 * form.sense * form.module * math.tan(math.radians(form.pressure_angle))
    needed = (thickness - form.thickness) / per_shift
    if isinstance(shift, str):
        return replace(form, profile_shift=needed)
    form = replace(form, profile_shift=shift)
    if thickness <= form.thickness:
        return replace(form, thinning=form.thickness - thickness)
    return replace(form, profile_shift=needed, tip_shortening=abs(needed - shift) * form.module)


def _mate_shift(gear: ToothForm, mate: ToothForm, distance: float) -> float:
    """The shift at which the unthinned teeth have no play at this centre distance."""
    total = meshing.shift_sum_for(gear, mate, distance)
    if total is not None and LEAST_SHIFT <= (shift := gear.sense * (total - gear.profile_shift)) <= MOST_SHIFT:
        return round(shift, 9) + 0.0
    unshifted = meshing.working_centre_distance(gear, mate)
    text = f"No shift of the mate gives a distance of {distance:g} mm. Unshifted, it runs at {unshifted:.3f} mm."
    remedies = changing("mate.teeth", "teeth") + setting({"mate.centre_distance": round(unshifted, 3)})
    raise ObstacleError(CENTRE_DISTANCE.found("fail", text, remedies, value=distance, limit=unshifted))


def _clear_of(form: ToothForm, other: ToothForm, distance: float) -> ToothForm:
    """The form with its tips shortened to the rack's clearance, where the pair's shifts take too much of that."""
    clearance = (form.cutter.depth - form.addendum) * form.module
    spread = max(distance, meshing.working_centre_distance(form, other))  # gears that jam are not mended here
    lost = clearance - (spread - form.tip_radius - other.root_radius)
    return replace(form, tip_shortening=form.tip_shortening + lost) if lost > SPARE_CLEARANCE * abs(clearance) else form


def _in_a_ring(spec: GearSpec, form: ToothForm, rules: ProcessRules) -> tuple[ToothForm, float]:
    """The form, cut back to the ring's inside diameter, and the ring's outside diameter."""
    least, most = 2 * form.tip_radius, 2 * form_radius(form)
    if most <= least + 1e-3 * spec.module:
        text = "The ring's teeth have no involute outside its base circle."
        raise ObstacleError(INVOLUTE_HEIGHT.found("fail", text, raising("profile_shift", "teeth"), of="gear"))
    if inside := spec.inside_diameter:
        if not least - 1e-3 <= inside < most:
            text = (
                f"A tip circle of {inside:g} mm does not lie between {least:.3f} mm, where the teeth have their "
                f"full height, and {most:.3f} mm, where their flanks end."
            )
            limit = least if inside < least else most
            remedies = leaving_out("inside_diameter")
            raise ObstacleError(INSIDE_DIAMETER.found("fail", text, remedies, value=inside, limit=limit))
        form = replace(form, tip_shortening=max(0.0, inside / 2 - form.full_tip_radius))
    roots = 2 * form.root_radius
    usual = round_up(roots + 2 * rules.wall(STIFF_RING_RIM * spec.module), 1.0 if spec.module >= 1 else 0.1)
    outside = spec.outside_diameter or usual
    if outside <= roots + 2e-3:
        text = f"An outside of {outside:g} mm does not reach past the ring's roots, at {roots:.3f} mm."
        remedies = setting({"outside_diameter": usual})
        raise ObstacleError(RIM.found("fail", text, remedies, value=outside, limit=roots, of="gear"))
    return form, outside
