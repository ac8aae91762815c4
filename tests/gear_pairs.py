"""Two gears in mesh as a whole `Design`: a pinion with a ring, a sector or a tapered wheel."""

import math
from dataclasses import replace

from encodercad import catalog
from encodercad.gear.spec import GearSpec
from encodercad.geometry.shapes import Placement, Teeth
from encodercad.mechanics.chains import Chain, Link
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.backlash import MeshConditions, backlash_budget
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.design import Design, Instance, Part, Rotor
from encodercad.model.gears import gear_shape
from encodercad.model.joints import Mesh, Toothing
from encodercad.model.process_rules import ProcessRules
from encodercad.model.toothings import MeshPlan, best_dedendum, cut_form

FACE = 8.0


def cut(plan, side, taper, rim=0.0, sector=360.0):
    form, *thinnings = cut_form(((plan, side),), FACE / 2 * math.tan(math.radians(taper)))
    return Toothing("", Teeth(form, 0, FACE, rim, sector, taper), 6, plan.accuracies[side], *thinnings, plan.key)


def pair(teeth=(20, 60), internal=False, sector=360.0, tapers=(0.0, 0.0), end_play=0.0, process=None, measured=None):
    """Of module 1. The wheel, gear_1, is on the main axis and the pinion on +X."""
    spec, forms = GearSpec(), (ToothForm(1, teeth[0]), ToothForm(1, teeth[1], internal=internal))
    distance = meshing.working_centre_distance(*forms)
    rules = ProcessRules(catalog.process(process or "machined"))
    figures = dict.fromkeys(("base_pitch", "helix", "runout", "infeed", "centre_distance")) | (measured or {})
    accuracies = tuple(rules.accuracy(rules.grade(6), form, FACE, figures) for form in forms)
    budget = backlash_budget(forms, accuracies, distance, MeshConditions((12e-6,) * 2, 12e-6, (), "dry", 1.0))
    plan = MeshPlan(
        forms,
        accuracies,
        Chain("centre_distance", (Link.within("plate", accuracies[1].centre_distance, distance),)),
        budget,
        "stage.",
    )
    if process:
        plan = replace(plan, forms=tuple(replace(form, dedendum=best_dedendum([plan])) for form in forms))
    toothings = cut(plan, 0, tapers[0]), cut(plan, 1, tapers[1], (teeth[1] + 10) * internal, sector)
    places = Placement(x=distance, angle=meshing.driven_angle(forms[1], 0, forms[0], 0)), Placement()
    instances = []
    for index, (name, toothing, place) in enumerate(zip(("pinion", "wheel"), toothings, places, strict=True)):
        hub = {} if toothing.form.internal else {"bore": 6, "hub_diameter": 12, "hub_above": 3}
        part = Part(name, name.title(), gear_shape([toothing.teeth], **hub), spec.material, toothings=(toothing,))
        part = replace(part, process=process and rules.process)
        instances.append(Instance(f"gear_{index}", part, "gears", place, Rotor(name, 1.0, end_play)))
    mesh = Mesh(1, ("gear_0", "gear_1"), toothings, plan.centre_distance, budget, 0.5, "stage.")
    return Design(spec, tuple(instances), meshes=(mesh,))
