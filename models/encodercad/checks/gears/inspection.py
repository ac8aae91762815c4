"""The sizes by which each toothing is measured, as values."""

from collections.abc import Iterator

from encodercad.findings import Check, Finding, Rule, Value
from encodercad.mechanics.gears.inspection import pin_diameter
from encodercad.model.design import Design
from encodercad.model.inspection import inspection_sizes
from encodercad.model.joints import Toothing
from encodercad.remedies import changing, setting

INSPECTION = Rule("inspection", "Measuring the teeth")
MEASURING_PIN = Rule("measuring_pin", "Size of the measuring pins", "mm")


def check_inspection(design: Design) -> Iterator[Finding]:
    for part in design.parts:
        for toothing in part.toothings:
            # A lone gear's figures need no name, and its second toothing only its own.
            owner = (toothing.reported_as or part.name) if len(design.parts) > 1 else ""
            place = ".".join(filter(None, (owner, toothing.name)))
            suffix = f".{place}" if place else ""
            sizes = inspection_sizes(toothing)
            yield from (Value(id + suffix, figure) for id, figure in sizes.settings.items())
            for id, size in sizes.limits.items():
                yield Value(id + suffix, size.middle)
                yield Value(f"{id}_min{suffix}", size.least)
                yield Value(f"{id}_max{suffix}", size.most)
            if toothing.measuring_pin and "measuring_pin" not in sizes.settings:
                yield _unfit_pin(toothing, place)
            elif sizes.limits.keys() == {"thinning"}:
                mesh = next((each for each in design.meshes if toothing.form in each.forms), None)
                remedies = changing(*mesh.shift_keys) if mesh else changing(f"{toothing.key}profile_shift")
                teeth = f"the {toothing.form.teeth} teeth of {part.name}"
                text = f"No span, pin or chord measures {teeth}. A projector can."
                yield INSPECTION.found("warn", text, remedies, of=place)


def _unfit_pin(toothing: Toothing, place: str) -> Check:
    fitting = pin_diameter(toothing.thinnest, toothing.thickest)
    text = (
        f"A pin of {toothing.measuring_pin:g} mm cannot measure these teeth. It has to rest on their involutes, "
        "clear the root and stand above the tips."
    )
    remedies = setting({f"{toothing.key}measuring_pin": fitting})
    return MEASURING_PIN.found("fail", text, remedies, value=toothing.measuring_pin, limit=fitting, of=place)
