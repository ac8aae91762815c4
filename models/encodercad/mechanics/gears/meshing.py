"""Two gears in mesh, in the transverse section; either may be a ring. Lengths are in mm and angles in degrees."""

import math
from collections.abc import Callable
from functools import lru_cache

from encodercad.mechanics.gears.tooth import ToothForm, inverse_involute, involute, lowest_shift
from encodercad.mechanics.gears.tooth_profile import form_radius, tip_corner


def sense(a: ToothForm, b: ToothForm) -> int:
    """1 for an external pair, whose play grows with the centre distance; -1 for an internal one, whose play shrinks."""
    return a.sense * b.sense


def combined(a: ToothForm, b: ToothForm, size: Callable[[ToothForm], float]) -> float:
    """The sum of both gears' `size`; for an internal pair, the ring's less the pinion's."""
    return b.sense * size(a) + a.sense * size(b)


def pinion_and_wheel(a: ToothForm, b: ToothForm) -> tuple[ToothForm, ToothForm]:
    """The wheel is the ring, or else the larger."""
    return (a, b) if (a.internal, a.teeth) <= (b.internal, b.teeth) else (b, a)


def reference_centre_distance(a: ToothForm, b: ToothForm) -> float:
    return combined(a, b, lambda form: form.pitch_radius)


@lru_cache(maxsize=1024)
def working_centre_distance(a: ToothForm, b: ToothForm) -> float:
    """Where the unthinned teeth would mesh without play, so that all thinning becomes backlash."""
    shifts = combined(a, b, lambda form: form.profile_shift)
    teeth = combined(a, b, lambda form: form.teeth)
    if teeth <= 0:
        pinion, ring = pinion_and_wheel(a, b)
        raise ValueError(f"a ring of {ring.teeth} teeth needs an external pinion of fewer teeth, not {pinion.teeth}")
    if shifts == 0:
        return reference_centre_distance(a, b)
    normal, transverse = math.radians(a.pressure_angle), math.radians(a.transverse_pressure_angle)
    working = inverse_involute(involute(transverse) + 2 * math.tan(normal) * shifts / teeth)
    return combined(a, b, lambda form: form.base_radius) / math.cos(working)


def shift_sum_for(a: ToothForm, b: ToothForm, centre_distance: float) -> float | None:
    """The `combined` profile shift that gives this working centre distance; None if no shift does."""
    working = math.radians(working_pressure_angle(a, b, centre_distance))
    if not working:
        return None
    spread = involute(working) - involute(math.radians(a.transverse_pressure_angle))
    return combined(a, b, lambda form: form.teeth) * spread / (2 * math.tan(math.radians(a.pressure_angle)))


def working_pressure_angle(a: ToothForm, b: ToothForm, centre_distance: float) -> float:
    """Zero when the base circles have no common tangent to mesh along."""
    bases = combined(a, b, lambda form: form.base_radius)
    return math.degrees(math.acos(bases / centre_distance)) if abs(bases) < centre_distance else 0.0


def line_of_action(a: ToothForm, b: ToothForm, centre_distance: float) -> float:
    """Its length between the two base circles."""
    return centre_distance * math.sin(math.radians(working_pressure_angle(a, b, centre_distance)))


def tip_shortening(a: ToothForm, b: ToothForm) -> float:
    """What must come off each tooth's height to keep the rack's clearance at the root. A ring's only grows."""
    if sense(a, b) < 0:
        return 0.0
    spread = working_centre_distance(a, b) - (a.pitch_radius + b.pitch_radius)
    return max(0.0, a.module * (a.profile_shift + b.profile_shift) - spread)


def least_tip_radius(pinion: ToothForm, ring: ToothForm, centre_distance: float) -> float:
    """The smallest tip circle of the ring that meets the pinion on its involute alone, above its fillet."""
    start = pinion.base_radius * pinion.roll_angle(form_radius(pinion))
    return math.hypot(ring.base_radius, line_of_action(pinion, ring, centre_distance) + start)


def auto_shifts(pinion_teeth: int, wheel_teeth: int, pressure_angle: float) -> tuple[float, float]:
    """Profile shifts that free the smaller gear of undercut. The larger is shifted inward by the same amount.

    The larger is never shifted into undercut; then the two do not cancel, and the centre distance grows.
    """
    if pinion_teeth > wheel_teeth:
        return auto_shifts(wheel_teeth, pinion_teeth, pressure_angle)[::-1]
    pinion = max(0.0, lowest_shift(pinion_teeth, pressure_angle))
    return pinion, max(0.0 - pinion, lowest_shift(wheel_teeth, pressure_angle))


@lru_cache(maxsize=1024)
def involute_rolls(form: ToothForm) -> tuple[float, float]:
    """The roll angles between which the flank is an involute."""
    top = abs(tip_corner(form))
    if form.internal:
        return form.roll_angle(top), form.roll_angle(max(top, form_radius(form)))
    return form.roll_angle(min(top, form_radius(form))), form.roll_angle(top)


def path_of_contact(a: ToothForm, b: ToothForm, centre_distance: float) -> tuple[float, float]:
    """From where to where true involute meets true involute, along the line of action from the pinion's base circle."""
    a, b = pinion_and_wheel(a, b)
    line = line_of_action(a, b, centre_distance)
    (a_start, a_end), (b_start, b_end) = ([form.base_radius * roll for roll in involute_rolls(form)] for form in (a, b))
    # A ring's base circle lies behind the pinion's, and an external wheel's ahead.
    first, last = (b_start - line, b_end - line) if b.internal else (line - b_end, line - b_start)
    return max(a_start, first), min(a_end, last)


def contact_ratio(a: ToothForm, b: ToothForm, centre_distance: float) -> float:
    """The length of the path of contact, in base pitches."""
    start, end = path_of_contact(a, b, centre_distance)
    return max(0.0, end - start) / a.base_pitch


def overlap_ratio(form: ToothForm, width: float) -> float:
    """The pitches by which a helix advances over this width."""
    return width * abs(math.sin(math.radians(form.helix_angle))) / (math.pi * form.module)


def involute_length(form: ToothForm) -> float:
    """The length of line of action that one flank can use, in base pitches. It limits the contact ratio."""
    start, end = involute_rolls(form)
    return (end - start) * form.teeth / (2 * math.pi)


def driven_angle(driver_form: ToothForm, driver_angle: float, driven_form: ToothForm, direction: float) -> float:
    """The angle, within its first pitch, at which the driven gear has equal play on both flanks.

    `direction` points from the driver's axis to the driven gear's. At angle 0 a tooth's middle is on +X.
    The gears of an internal pair turn the same way.
    """
    # The directions from each axis to the pitch point.
    own, other = direction + 180 * driven_form.internal, direction + 180 * (not driver_form.internal)
    turned = 180 - sense(driver_form, driven_form) * driver_form.teeth * (driver_angle - own)
    return (other + turned / driven_form.teeth) % (360 / driven_form.teeth)
