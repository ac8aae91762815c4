"""From an encoder's spec to its `Design`: what it leaves to `auto` is chosen, and each module adds its parts."""

from collections.abc import Iterator
from dataclasses import replace

from encodercad import catalog
from encodercad.checks.making import module_check
from encodercad.encoder.beams import stem_response
from encodercad.encoder.bearings import choose_pair, usable_bearings
from encodercad.encoder.circuit.magnet_choice import choose_sensors, draft_sensors
from encodercad.encoder.circuit.supplies import with_first_reading
from encodercad.encoder.diameter import contents_of, least_plan, plan_in_shell, too_small
from encodercad.encoder.layout import Contents
from encodercad.encoder.model import EncoderDesign, printable
from encodercad.encoder.parts.bearings import add_bearings
from encodercad.encoder.parts.board import add_circuit_module
from encodercad.encoder.parts.construction import construction_for
from encodercad.encoder.parts.gears import DEEPEST_STOCK_RACK, DRIVEN, DRIVER, as_hobbed
from encodercad.encoder.parts.shell import add_protection_module
from encodercad.encoder.plan import EncoderPlan, process_rules
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import tooth_forms
from encodercad.findings import ObstacleError
from encodercad.mechanics.gears.tooth import DEDENDUM
from encodercad.mechanics.shock import HIGHEST_FREQUENCY
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import Design, Instance
from encodercad.model.finishing import made_by
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.toothings import RACKS, MeshPlan, best_dedendum, contact_margin, cut_to_suit

PLASTIC_FACE, METAL_FACE = 5.0, 1.5
"""The face width that `auto` takes, in modules. A wider metal wheel would only shake its pin."""
FACE_FOR_PLAY, LEAST_FACE = 0.4, 0.8
"""In mm: what a metal wheel gets on top for the plays, and the least of any wheel."""
TORQUE_BY_MODULE_SQUARED = 0.0125
"""In N.m for each square mm: the train drives nothing but its own friction and inertia."""
AMPLE_CONTACT, SPARE_CONTACT = 0.1, 0.01
"""The contact ratio to spare at which the commonest rack is taken, and any other."""
SHIFT_SHARES = (0.5, 0.1)
"""Of the shift that leaves no undercut. The second is a last resort, for a special rack."""
THREAD_LOCKER = ("Thread locker", "Low strength, so that fine threads come undone, such as Loctite 222")
WIRE = ("Wire", "Stranded, AWG 28, with PTFE insulation: the report's wire_length for each pin of the pinout")


def design_encoder(spec: EncoderSpec) -> Design:
    has_gears = spec.gear_module.turn_bits > 0
    spec = _sized(spec) if has_gears else spec
    try:
        return _stiffened(spec, _design(spec)) if has_gears else _design(spec)
    except ObstacleError as error:
        if not has_gears:
            return Design(spec, obstacles=(error.check,))
        # A design without parts is not checked, but teeth that are too fine may be the cause.
        module = spec.gear_module.gearing.module
        teeth = module_check(catalog.process(spec.process), module, "the gears", "gear_module.module", printable(spec))
        if teeth.status == "fail":
            return Design(spec, obstacles=(teeth, error.check))
        recipe = tuple(printable(spec) if teeth.status == "warn" else ())
        return Design(spec, obstacles=(replace(error.check, remedies=recipe or error.check.remedies),))


def _sized(spec: EncoderSpec) -> EncoderSpec:
    """With the face width and the torque that follow the module, unless the spec gives them."""
    module = spec.gear_module.gearing.module
    torque = float(f"{TORQUE_BY_MODULE_SQUARED * module**2:.3g}")
    face = PLASTIC_FACE * module if spec.gear_module.material.plastic else METAL_FACE * module + FACE_FOR_PLAY
    usual = {"face_width": round_up(max(LEAST_FACE, face), 0.05), "torque": torque}
    return spec.with_keys(gear_module={key: usual[key] for key in usual if getattr(spec.gear_module, key) == "auto"})


def _stiffened(spec: EncoderSpec, design: EncoderDesign) -> EncoderDesign:
    """Where the nut of an `auto` bearing leaves the stem so thin that it resonates, a larger bearing is taken."""
    plan = design.plan
    if spec.shaft_module.named_bearing or plan.rules.process.printed or design.obstacles or not spec.duty.vibration:
        return design
    mounting = plan.construction.mounting
    thickest = mounting(plan.bearing).thickest_pinion_seat
    is_limit = plan.train.pinion_seat == round_down(thickest, 0.1)
    if not is_limit or stem_response(design).frequency >= HIGHEST_FREQUENCY:
        return design
    larger = [each for each in usable_bearings(plan.construction) if mounting(each).thickest_pinion_seat > thickest]
    if not larger:
        return design
    bearing = choose_pair(spec, plan.construction, plan.rules, larger).bearing
    stiffer = _design(spec.with_keys(shaft_module={"bearing": bearing}))
    return design if stiffer.obstacles else _stiffened(spec, stiffer)


def _design(spec: EncoderSpec) -> EncoderDesign:
    """What `auto` takes for the rack, the magnets and the gaps depends on the chains, which a draft gives."""
    construction, circuit = construction_for(spec), spec.circuit_module
    pair = choose_pair(spec, construction, process_rules(spec)[1])
    drafted = spec.with_keys(circuit_module=draft_sensors(circuit))
    if drafted.circuit_module != circuit or spec.gear_module.dedendum == "auto":
        plan = replace(plan_in_shell(contents_of(drafted, construction, pair)), is_draft=True)
        draft = _begun(AssemblyBuilder(), plan)
        spec = spec.with_keys(gear_module=_rack(draft), circuit_module=choose_sensors(draft, circuit))
    return _finished(contents_of(spec, construction, pair))


def _rack(draft: EncoderDesign) -> dict[str, float | str]:
    """A stock hob wherever that leaves enough contact. Less shift leaves a little undercut, and more contact."""
    gears, train = draft.spec.gear_module, draft.plan.train
    if gears.dedendum != "auto" or not train.wheels:
        return {}
    if _has_contact(draft, DEDENDUM, gears.profile_shift, AMPLE_CONTACT):
        return {"dedendum": DEDENDUM}
    shifts = [gears.profile_shift]
    if shifts == ["auto"] and draft.spec.process == "machined" and (usual := train.driving_pinion(1).profile_shift):
        shifts += [round(share * usual, 2) for share in SHIFT_SHARES]
    for shift in shifts[:2]:
        if _has_contact(draft, DEEPEST_STOCK_RACK, shift, SPARE_CONTACT):
            return {"dedendum": DEEPEST_STOCK_RACK, "profile_shift": shift}
    rack = best_dedendum(list(_recut(draft, RACKS[-1], shifts[0])))
    enough = (shift for shift in shifts if _has_contact(draft, rack, shift, SPARE_CONTACT / 2))
    return {"dedendum": rack, "profile_shift": next(enough, shifts[0])}


def _has_contact(draft: EncoderDesign, rack: float, shift: float | str, spare: float) -> bool:
    """Whether all of the draft's meshes would have this much contact ratio to `spare`."""
    for mesh, plan in zip(draft.meshes, _recut(draft, rack, shift), strict=True):
        for trial in (replace(plan, is_draft=True), plan):  # whole tips have the most contact, and are quick to try
            driver, driven = (cut_to_suit("", [(trial, side)], draft.plan.grade, 0.0, 1.0) for side in (DRIVER, DRIVEN))
            if contact_margin(replace(mesh, toothings=(driver, driven)), draft.process) < spare:
                return False
    return True


def _recut(draft: EncoderDesign, rack: float, shift: float | str) -> Iterator[MeshPlan]:
    """The draft's meshes with other teeth."""
    pinions, wheels = tooth_forms(draft.spec.gear_module.model_copy(update={"dedendum": rack, "profile_shift": shift}))
    train = replace(draft.plan.train, pinions=pinions, wheels=wheels)
    for gear, mesh in enumerate(draft.meshes, 1):
        forms = train.driving_pinion(gear), as_hobbed(train.wheel(gear), draft.plan.gear_rules.process)
        accuracies = mesh.toothings[DRIVER].accuracy, mesh.toothings[DRIVEN].accuracy
        yield MeshPlan(forms, accuracies, mesh.centre_distance, mesh.budget, mesh.key)


def _begun(builder: AssemblyBuilder, plan: EncoderPlan) -> EncoderDesign:
    """The design as far as its meshes and its sensors. The parts and joints stay in `builder`."""
    add_bearings(builder, plan)
    duty = plan.spec.duty
    return EncoderDesign(
        spec=plan.spec,
        process=plan.gear_rules.process,
        bed=plan.spec.bed,
        temperatures=duty.temperature,
        speed=duty.speed,
        shock=duty.shock,
        vibration=duty.vibration,
        meshes=plan.construction.add(builder, plan),
        sensors=tuple(plan.construction.sensor(builder, plan, number) for number in range(len(plan.magnet_axes))),
        instances=tuple(builder.instances.values()),
        plan=plan,
    )


def _finished(contents: Contents) -> EncoderDesign:
    builder, plan, least = AssemblyBuilder(), plan_in_shell(contents), least_plan(contents)
    design = _begun(builder, plan)
    add_circuit_module(builder, plan, design.sensors)
    chains = (
        *(chain for sensor in design.sensors for chain in (sensor.air_gap, sensor.distance, sensor.off_axis)),
        *(mesh.centre_distance for mesh in design.meshes),
        *plan.construction.finish(builder, plan),
    )
    if plan.spec.has_shell:
        add_protection_module(builder, plan)
    for_mounting = plan.construction.end.add(builder, plan)
    body_first = sorted(builder.instances.values(), key=lambda instance: instance.name != design.base)
    instances = tuple(_with_process(instance, plan) for instance in body_first)
    values = {
        "swept_radius": plan.train.swept_radius,
        "least_diameter": min(least.outer_diameter, plan.outer_diameter),  # slender pillars or spread magnets may fit
        "diameter": plan.outer_diameter,
    }
    design = replace(design, spec=_resolved(plan), instances=instances, chains=chains, values=values)
    design = plan.construction.instructed(design, builder)
    supplies = design.supplies + for_mounting
    consumables: tuple[tuple[str, str], ...] = () if plan.rules.process.printed else (THREAD_LOCKER,)
    if plan.spec.fitting and not plan.spec.fitting.thickest_cable:
        consumables += (WIRE,)
    design = replace(design, obstacles=too_small(plan, least), supplies=supplies, consumables=consumables)
    return builder.complete(with_first_reading(design))


def _with_process(instance: Instance, plan: EncoderPlan) -> Instance:
    """The circuit board and the steel of a printed encoder are not printed."""
    part = instance.part
    process = plan.gear_rules.process if part.toothings else plan.rules.process
    if part.name == "board" or (part.name in ("pin", "shaft") and not part.material.plastic):
        process = catalog.process("machined")
    return replace(instance, part=made_by(part, process)) if part.made else instance


def _resolved(plan: EncoderPlan) -> EncoderSpec:
    """The spec with what `auto` chose, which gives the same design again."""
    asked = plan.spec.protection_module.outer_diameter  # it stays even if it is too small, so that it fails again
    diameter = plan.outer_diameter if asked == "auto" else asked
    return plan.spec.with_keys(
        shaft_module={"bearing": plan.bearing, "flange_size": plan.flange_size},
        gear_module={"pin_diameter": plan.train.pin.pivot, "grade": plan.grade} if plan.train.wheels else {},
        protection_module={"outer_diameter": diameter, "wall": plan.wall},
    )
