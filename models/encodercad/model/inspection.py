"""The inspection sizes of a toothing, for the report and the drawing alike."""

import functools
from collections.abc import Callable, Mapping
from typing import NamedTuple

from encodercad.mechanics.gears import inspection
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.joints import Toothing


class Limits(NamedTuple):
    least: float
    middle: float
    most: float


class InspectionSizes(NamedTuple):
    """The sizes by the ids of their values. A size that cannot be taken on these teeth is left out."""

    settings: Mapping[str, float]
    limits: Mapping[str, Limits]


@functools.lru_cache(maxsize=256)
def inspection_sizes(toothing: Toothing) -> InspectionSizes:
    forms = toothing.thinnest, toothing.form, toothing.thickest

    def limits(size: Callable[[ToothForm], float]) -> Limits:
        return Limits(*sorted(map(size, forms)))

    settings: dict[str, float] = {}
    sizes = {"thinning": limits(lambda form: form.thinning)}
    # A sector must hold the whole span, and for pins reach more than half way round.
    count = toothing.teeth.count
    if (teeth := inspection.span_teeth(*forms, face_width=toothing.teeth.helix_width)) and teeth <= count:
        settings["span.teeth"] = teeth
        sizes["span.length"] = limits(functools.partial(inspection.span_length, teeth=teeth))
    pin = toothing.measuring_pin or inspection.pin_diameter(*forms)
    if count > toothing.form.teeth // 2 + 1 and pin and all(inspection.pin_fits(form, pin) for form in forms):
        settings["measuring_pin"] = pin
        name = "between_pins" if toothing.form.internal else "over_pins"
        sizes[name] = limits(functools.partial(inspection.over_pins, pin=pin))
        if toothing.form.helix_angle and toothing.form.teeth % 2 and not toothing.is_measured_with_balls:
            sizes[name] = limits(functools.partial(inspection.over_three_pins, pin=pin))
            sizes["over_two_pins"] = limits(functools.partial(inspection.over_two_pins, pin=pin))
    chords = [chord for form in forms if (chord := inspection.chordal_size(form))]
    if len(chords) == len(forms):
        thicknesses, heights = zip(*chords, strict=True)
        settings["chordal_height"] = heights[1]
        sizes["chordal_thickness"] = Limits(*thicknesses)
    return InspectionSizes(settings, sizes)
