"""Chooses what a spec leaves to `auto` by checking several designs: above all, each stage's module and face width."""

import itertools
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from encodercad.checks import run_checks
from encodercad.checks.gears.meshes import CONTACT_RATIO, LOOSEST_CONTACT
from encodercad.checks.gears.strength import MESH_RESONANCE, RatedGear, RatedPair, rating_findings
from encodercad.checks.groups import Place
from encodercad.checks.printability import BED
from encodercad.checks.result import Report
from encodercad.findings import Check, ObstacleError
from encodercad.gearbox.checks.shafts import FACE_LOAD
from encodercad.gearbox.design import GearboxDesign, design_gearbox
from encodercad.gearbox.spec import GearboxSpec
from encodercad.gearbox.stage_spec import COARSEST_MODULE
from encodercad.gearbox.stages import FACE_MODULES, Pair, Stages, ToothSize
from encodercad.geometry.shapes import Teeth
from encodercad.model.joints import Toothing
from encodercad.spec.series import MODULES

FACES, MOTOR_FACES = (FACE_MODULES, 10, 12), (5, 6, FACE_MODULES)
"""The face widths that are tried, in modules. A motor's shaft is short, so its pinion is narrow."""
MOST_ROUNDS = 5
"""Of making the stages coarser whose shafts or bearings fail."""
SKEW_RESERVE = 1.7
"""About what the error of printed seats adds to the load at one end of the teeth."""
THINNING = 0.08
"""In modules: about what backlash takes from a tooth, besides the tolerance of its process."""
ASSUMED_LOAD = 0.9
"""With no torque given, the springs of split gears and all other parts get at most this share of what they hold."""


def size_for_duty(spec: GearboxSpec) -> Report:
    """The report of the first design that passes, or else of the nearest."""
    if spec.torque == "auto":
        return _lightly_loaded(spec)
    reports = []
    with suppress(ObstacleError):
        for report in _candidates(spec) if spec.module == "auto" else ():
            is_usual = all(mesh.forms[0].module == spec.least_module for mesh in report.design.meshes)
            if report.passed and (is_usual or not _skewed(report)):
                return report
            reports.append(report)
    reports = reports or [_checked(spec)]
    return min(reports, key=lambda each: (not each.design.instances, _is_too_large(each), len(_failures(each))))


def _checked(spec: GearboxSpec, sizes: Mapping[int, ToothSize] | None = None, assumed: float = 0.0) -> Report:
    """The bearings' springs are left out if they cure no failure, and put in if they keep teeth in mesh."""
    report = run_checks(design_gearbox(spec, sizes, assumed))
    failed = {each.rule for each in _failures(report)}
    has_springs = isinstance(report.design, GearboxDesign) and any(each.is_preloaded for each in report.design.shafts)
    if failed and (has_springs or failed <= {LOOSEST_CONTACT, CONTACT_RATIO}):
        other = run_checks(design_gearbox(spec, sizes, assumed, preload=not has_springs))
        if other.passed or (has_springs and len(_failures(other)) <= len(_failures(report))):
            return other
    return report


def _lightly_loaded(spec: GearboxSpec) -> Report:
    """A torque that is only assumed fails nothing: it is lowered to what the weakest part carries."""
    report = _checked(spec)
    if not isinstance(design := report.design, GearboxDesign):
        return report
    torque = design.train.stages.torque
    automatic = (each for each in design.splits.values() if each.pair.stage.spring_torque == "auto")
    held = [report.values["rated_torque"], *(torque * each.least_torque / each.wanted_torque for each in automatic)]
    least = min(filter(None, held), default=torque)
    return _checked(spec, assumed=float(f"{ASSUMED_LOAD * least:.2g}")) if least < torque else report


def _candidates(spec: GearboxSpec) -> Iterator[Report]:
    """First the usual teeth, if they may do. Then the smallest that carry the load, and coarser where those fail."""
    usual = Stages(spec, {})
    tried = []
    if all(_carries(usual, pair, evenly=True) for pair in usual.pairs):
        tried.append({pair.number: ToothSize(pair.module, pair.face) for pair in usual.pairs})
        yield (report := _checked(spec))
    least = {pair.number: spec.least_module for pair in usual.pairs}
    for _ in range(MOST_ROUNDS):
        if (sizes := _smallest_teeth(spec, least, COARSEST_MODULE)) not in tried:
            tried.append(sizes)
            yield (report := _checked(spec, sizes))
        if _is_too_large(report):
            break
        for number in _too_fine(report, len(sizes)):
            least[number] = min(each for each in MODULES if each > sizes[number].module)
    # If the printer is too small for the load, the strongest design that fits it says how much it carries.
    finer = [each for each in MODULES if spec.least_module <= each < max(size.module for size in sizes.values())]
    while finer and _is_too_large(report):
        yield (report := _checked(spec, _smallest_teeth(spec, least, finer.pop())))


def _smallest_teeth(spec: GearboxSpec, least: Mapping[int, float], coarsest: float) -> dict[int, ToothSize]:
    """No stage is finer than the one before it, so that each shaft passes the wheel before its own."""
    sizes: dict[int, ToothSize] = {}
    for number, own in least.items():
        finest = min(max([own, *(each.module for each in sizes.values())]), coarsest)
        modules = (each for each in MODULES if finest <= each <= coarsest)
        for module, face in itertools.product(modules, MOTOR_FACES if spec.motor and number == 1 else FACES):
            sizes[number] = ToothSize(module, round(face * module, 6))
            stages = Stages(spec, sizes)
            if _carries(stages, stages.pairs[number - 1], evenly=False):
                break
    return sizes


def _carries(stages: Stages, pair: Pair, *, evenly: bool) -> bool:
    """Whether these teeth may carry their load if it lies `evenly`, or else surely do with their errors."""
    process = stages.rules.process
    side = 1 - pair.larger
    thinning = 0.0 if evenly else THINNING * pair.module + 2 * process.tolerance
    gears = []
    for each, form in enumerate(pair.forms):
        teeth = Teeth(replace(form, thinning=thinning), 0.0, pair.face, 4 * form.pitch_radius if form.internal else 0.0)
        toothing = Toothing("", teeth, pair.grade, pair.accuracies[each], thinning, thinning, "")
        gears.append(RatedGear("", "", toothing, stages.spec.material, life_factors=stages.life_factors(pair, each)))
    torque = pair.pinion_torque(stages.force(pair)) * (0.9 if evenly else SKEW_RESERVE if process.printed else 1.05)
    speed = abs(pair.turns[side]) * stages.spec.duty.speed
    rated = RatedPair((gears[side], gears[1 - side]), pair.distance, pair.face, torque, speed)
    checks = (each for each in rating_findings(rated, Place(of="", parts=()), lambda *_: []) if isinstance(each, Check))
    return all(each.status in ("pass", "warn" if evenly else "pass") or each.rule is MESH_RESONANCE for each in checks)


def _failures(report: Report) -> list[Check]:
    return [each for each in report.checks if each.status == "fail"]


def _skewed(report: Report) -> list[Check]:
    return [each for each in report.checks if each.rule is FACE_LOAD and each.status == "warn"]


def _is_too_large(report: Report) -> bool:
    return any(each.rule is BED for each in _failures(report))


def _too_fine(report: Report, count: int) -> set[int]:
    """The meshes that fail or are skewed, and must grow. Parts carry their axis's number, and mesh k drives axis k."""
    numbers: set[int] = set()
    for check in _failures(report) + _skewed(report):
        if any(each.key == "module" and each.direction not in ("lower", "change") for each in check.remedies):
            axes = sorted({int(found[1]) for name in check.parts if (found := re.search(r"_(\d+)", name))})
            numbers.update(axes[1:] or [axis + 1 for axis in axes] or range(1, count + 1))
    return {min(max(number, 1), count) for number in numbers}
