"""What shared code knows of the gear. Its checks take a ring's shift as outward, and get the spec's sign here."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from encodercad.checks.gears.inspection import check_inspection
from encodercad.checks.gears.meshes import check_meshes
from encodercad.checks.gears.teeth import check_teeth
from encodercad.checks.making import check_making
from encodercad.checks.printability import check_printability
from encodercad.checks.result import Report
from encodercad.findings import Check, Finding, Rule
from encodercad.gear.checks import check_body, check_pair, rated_mate_pair
from encodercad.gear.design import GearDesign, design_gear
from encodercad.gear.spec import LEAST_SHIFT, GearSpec
from encodercad.kinds import KeyGuide, Kind
from encodercad.model.design import Design
from encodercad.remedies import Direction, Remedy, lowering, raising, setting
from encodercad.spec import series

if TYPE_CHECKING:
    from encodercad.analysis.study import Study

SHIFT_SIGN = Rule("shift_sign", "Sign of the ring's shift")

_CHECKS = (check_teeth, check_body, check_pair, check_inspection, check_meshes, check_making, check_printability)
_OPPOSITE: dict[Direction | None, Direction] = {"raise": "lower", "lower": "raise"}


def _design(spec: GearSpec) -> Design:
    design = design_gear(spec)
    return replace(design, obstacles=tuple(_as_signed(spec, design.obstacles)))


def _check(design: GearDesign) -> list[Finding]:
    findings = [finding for check in _CHECKS for finding in check(design)]
    checks = [each for each in findings if isinstance(each, Check)]
    return [*_as_signed(design.spec, checks), *(each for each in findings if not isinstance(each, Check))]


def _as_signed(spec: GearSpec, checks: Sequence[Check]) -> Iterator[Check]:
    other = spec.model_copy(update={"shift_sign": "iso" if spec.shift_sign == "outward" else "outward"})
    other_sign = []
    if _any_fails(checks) and other.outward_shift != spec.outward_shift and _meshes(other) and not _meshes(spec):
        other_sign = setting({"shift_sign": other.shift_sign})
        way = "inward, as ISO 21771 has it" if other.shift_sign == "iso" else "outward"
        text = f"The ring works only if a positive shift moves its teeth {way}."
        yield SHIFT_SIGN.found("fail", text, other_sign, parts=("gear_0",))
    for check in checks:
        remedies = map(_with_iso_sign, check.remedies) if spec.internal and spec.shift_sign == "iso" else check.remedies
        # Any other cure would hide the slip behind a wrong centre distance.
        yield replace(check, remedies=tuple(other_sign if other_sign and check.status == "fail" else remedies))


def _with_iso_sign(remedy: Remedy) -> Remedy:
    if remedy.key != "profile_shift":
        return remedy
    if isinstance(remedy.value, int | float):
        return replace(remedy, value=0.0 - remedy.value)
    return replace(remedy, direction=_OPPOSITE.get(remedy.direction, remedy.direction))


def _meshes(spec: GearSpec) -> bool:
    """Whether the teeth can be cut and run with their mate, whatever the load."""
    if spec.outward_shift != "auto" and spec.outward_shift < LEAST_SHIFT:
        return False
    unloaded = spec.mate and spec.mate.model_copy(update={"torque": None})
    design = design_gear(spec.model_copy(update={"mate": unloaded}))
    return isinstance(design, GearDesign) and not _any_fails([*check_teeth(design), *check_pair(design)])


def _any_fails(findings: Iterable[Finding]) -> bool:
    return any(isinstance(each, Check) and each.status == "fail" for each in findings)


def _studies(report: Report, _surroundings: object) -> "Iterator[Study]":
    """The root stress of the gear and its mate, if the spec gives a torque."""
    from encodercad.analysis.roots import pair_study

    if pair := rated_mate_pair(report.design):
        yield from pair_study(pair, "", raising("face_width", "module") + lowering("mate.torque"))


_MESHING = ("module", "diametral_pitch", "teeth", "pressure_angle", "helix_angle", "hand")
_OF_THE_MATE = ("mate.teeth", "mate.centre_distance", "mate.torque", "mate.speed")
GUIDE = KeyGuide(
    main=("module", "teeth", "face_width", "bore", "profile_shift", "helix_angle", "material"),
    # With another of these, the gear no longer fits its mate or its shaft.
    duty=(*_MESHING, "bore", "second.module", "second.teeth", "pinion.teeth", *_OF_THE_MATE, "process"),
    envelope=("bed",),
    series={
        **series.TEETH,
        "material": series.GEAR_MATERIALS,
        "bore": (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 14, 15, 16, 18, 20, 22, *range(25, 505, 5)),
        "helix_angle": (15, 20, 25, 30, 35, 45),
    },
)
KIND = Kind(spec=GearSpec, design=_design, checks=(_check,), studies=_studies, guide=GUIDE)
