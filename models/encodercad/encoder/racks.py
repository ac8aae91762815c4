"""What `dedendum: auto` takes: a stock hob wherever that leaves the teeth enough contact."""

from collections.abc import Iterator
from dataclasses import replace

from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.gears import DEEPEST_STOCK_RACK, DRIVEN, DRIVER, as_hobbed
from encodercad.encoder.train import tooth_forms
from encodercad.mechanics.gears.tooth import DEDENDUM
from encodercad.model.toothings import RACKS, MeshPlan, best_dedendum, contact_margin, cut_to_suit

AMPLE_CONTACT, SPARE_CONTACT = 0.1, 0.01
"""The contact ratio to spare at which the commonest rack is taken, and any other."""
SHIFT_SHARES = (0.5, 0.1)
"""Of the shift that leaves no undercut. The second is a last resort, for a special rack."""


def choose_rack(draft: EncoderDesign) -> dict[str, float | str]:
    """The dedendum and the profile shift. Less shift leaves a little undercut, and more contact."""
    gears, train = draft.spec.gear_module, draft.plan.train
    if gears.dedendum != "auto" or not train.stages:
        return {}
    if _has_contact(draft, DEDENDUM, gears.profile_shift, AMPLE_CONTACT):
        return {"dedendum": DEDENDUM}
    shifts = [gears.profile_shift]
    if shifts == ["auto"] and draft.spec.process == "machined" and (usual := train.driving_pinion(1).profile_shift):
        shifts += [round(share * usual, 2) for share in SHIFT_SHARES]
    for shift in shifts[:2]:
        if _has_contact(draft, DEEPEST_STOCK_RACK, shift, SPARE_CONTACT):
            return {"dedendum": DEEPEST_STOCK_RACK, "profile_shift": shift}
    rack = best_dedendum(list(_plans(draft, RACKS[-1], shifts[0])))
    enough = (shift for shift in shifts if _has_contact(draft, rack, shift, SPARE_CONTACT / 2))
    return {"dedendum": rack, "profile_shift": next(enough, shifts[0])}


def _has_contact(draft: EncoderDesign, rack: float, shift: float | str, spare: float) -> bool:
    """Whether all of the draft's meshes would have this much contact ratio to `spare`."""
    for mesh, plan in zip(draft.meshes, _plans(draft, rack, shift), strict=True):
        for trial in (replace(plan, is_draft=True), plan):  # whole tips have the most contact, and are quick to try
            driver, driven = (cut_to_suit("", [(trial, side)], draft.plan.grade, 0.0, 1.0) for side in (DRIVER, DRIVEN))
            if contact_margin(replace(mesh, toothings=(driver, driven)), draft.process) < spare:
                return False
    return True


def _plans(draft: EncoderDesign, rack: float, shift: float | str) -> Iterator[MeshPlan]:
    """The draft's meshes with other teeth."""
    centre, stages = tooth_forms(draft.spec.gear_module.model_copy(update={"dedendum": rack, "profile_shift": shift}))
    train = replace(draft.plan.train, centre=centre, stages=stages)
    for gear, mesh in enumerate(draft.meshes, 1):
        forms = train.driving_pinion(gear), as_hobbed(train.wheel(gear), draft.plan.gear_rules.process)
        accuracies = mesh.toothings[DRIVER].accuracy, mesh.toothings[DRIVEN].accuracy
        yield MeshPlan(forms, accuracies, mesh.centre_distance, mesh.budget, mesh.key)
