"""The search behind `module`, `submodule` and `centre_teeth: auto`. It proposes; the ordinary checks decide."""

import math
from collections import Counter
from dataclasses import replace
from itertools import chain, product

from encodercad.checks import run_checks
from encodercad.checks.result import Report
from encodercad.encoder.checks.sensors import CHIP_SPEED
from encodercad.encoder.diameter import compact
from encodercad.encoder.model import EncoderDesign, new_teeth
from encodercad.encoder.search.gearings import Ease, gearings, modules, promising
from encodercad.encoder.spec import EncoderSpec, Gearing
from encodercad.findings import Check, Rule
from encodercad.kinds import make_design
from encodercad.model.design import Design
from encodercad.model.toothings import loosest_contact_ratio
from encodercad.remedies import setting

AUTO = Rule("auto", "Automatic choice of teeth")
MOST_CHECKED = 12
"""Gearings of each `Ease`."""
MOST_FOR_EACH_MODULE = 4
"""While another module is still to be tried."""
MOST_FOR_EACH_PINION = 2
"""Stress, contact and room all improve with the smallest pinion, so the search soon moves on to a larger one."""
MOST_MISFITS = 3
NEAR_MISS = 1.04
"""A train with more teeth can still pack tighter, but not by more than this."""
HOPELESS_CONTACT = 0.9
"""Teeth whose contact ratio falls below this with their play are too fine, whatever their number."""
BEYOND_GEARING = (
    "bearing.",
    "shaft_end",
    "groove_",
    "temperature",
    "lip_",
    "self_heating",
    "shop.grade",
    "shop.position",
)
"""The starts of the ids of the rules that no other tooth counts would mend."""


def choose_gearing(spec: EncoderSpec) -> Report | None:
    """The report of the first gearing without a warning, or else of the best. None if the spec leaves no choice."""
    if not spec.gear_module.searched_keys:
        return None
    search = _Search(spec)
    if passed := search.passed():
        return passed
    if (nearest := search.nearest()) is None:
        text = "No wheels give these turns and fit round the centre pinion."
        return Report(Design(spec), (AUTO.found("fail", text, setting(new_teeth(spec))),), {})
    remedies = []
    if (diameter := spec.protection_module.outer_diameter) != "auto" and not search.is_settled:
        larger = _Search(spec.with_keys(protection_module={"outer_diameter": "auto"}), size_first=True)
        if passed := larger.passed():  # a diameter is offered only once a design of that size has passed
            remedies += setting({"protection_module.outer_diameter": passed.design.values["diameter"]})
        if search.checked:
            remedies += compact(spec, diameter)
        else:  # none fits, so the report is of the soundest, in the diameter that it needs
            nearest = larger.nearest() or nearest
    report = search.checked.get(nearest) or run_checks(search.design(nearest))
    checks = [_without_searched(check, spec) if check in report.design.obstacles else check for check in report.checks]
    remedies = remedies or [remedy for check in checks if check.status == "fail" for remedy in check.remedies[:1]]
    teeth = list(nearest.wheels or map(list, nearest.submodule))
    text = (
        f"No gear train passes, of {len(search.designs)} tried. This report is of the nearest: "
        f"module {nearest.module:g}, with {nearest.centre_teeth} teeth on the shaft driving {teeth}."
    )
    return replace(report, checks=(*checks, AUTO.found("fail", text, remedies)))


class _Search:
    """Making one runs it. With `size_first`, a small encoder counts for more than one that is easy to make."""

    def __init__(self, spec: EncoderSpec, *, size_first: bool = False) -> None:
        self.spec = spec
        self.designs: dict[Gearing, Design] = {}
        self.checked: dict[Gearing, Report] = {}
        self.is_settled = False
        """Whether a gearing has passed all that depends on it, without a warning."""
        self._too_fine = 0.0
        coarse_first, diameter = modules(spec), spec.protection_module.outer_diameter
        rounds = [(coarse_first[::-1], math.inf) if diameter == "auto" else (coarse_first, diameter)]
        if diameter == "auto" and len(coarse_first) > 1 and spec.gear_module.train == "cascade":
            # The flange and the bearings set a least diameter, within which finer teeth gain nothing.
            finest = chain.from_iterable(promising(spec, module, math.inf) for module in coarse_first[::-1])
            rounds.insert(0, (coarse_first, next((self._least_diameter(each) for each in finest), 0.0)))
        passes = [(ease, each) for each in rounds for ease in Ease] if size_first else product(Ease, rounds)
        for ease, (order, room) in passes:
            if ease == Ease.THIN_TIPS and self.passed():
                continue
            last_check = len(self.checked) + MOST_CHECKED
            for module in order:
                left = last_check - len(self.checked)
                self._try(module, ease, room, left if module == order[-1] else min(left, MOST_FOR_EACH_MODULE))

    def design(self, gearing: Gearing) -> Design:
        if gearing not in self.designs:
            self.designs[gearing] = make_design(self.spec.with_gearing(gearing))
        return self.designs[gearing]

    def passed(self) -> Report | None:
        passing = (report for report in self.checked.values() if report.passed)
        return min(passing, key=lambda report: len({check.rule for check in _missed(report)}), default=None)

    def nearest(self) -> Gearing | None:
        """None if there is no gearing to try."""
        if self.checked:
            return min(self.checked, key=lambda gearing: _shortfall(self.checked[gearing]))
        if self.designs:
            return min(self.designs, key=lambda gearing: _size(self.designs[gearing]))
        finest = modules(self.spec)[-1]  # arithmetic ruled all out: the finest and smallest shows why
        return next(chain(promising(self.spec, finest, math.inf), gearings(self.spec, finest)), None)

    def _least_diameter(self, gearing: Gearing) -> float:
        return self.design(gearing).values.get("least_diameter", 0.0)

    def _try(self, module: float, ease: Ease, diameter: float, most: int) -> None:
        tries: Counter[tuple[int, int]] = Counter()
        misfits = 0
        is_confined = self.spec.protection_module.outer_diameter != "auto"
        for gearing in promising(self.spec, module, diameter, ease) if most and not self.is_settled else ():
            if self.is_settled or module <= self._too_fine or tries.total() >= most or misfits >= MOST_MISFITS:
                return
            # A given shell may have no room for larger pinions, so there the shaft's counts as well.
            pinions = gearing.smallest_gear, gearing.centre_teeth if is_confined else 0
            if gearing in self.checked or tries[pinions] >= MOST_FOR_EACH_PINION:
                continue
            needed = self._least_diameter(gearing)
            if needed > NEAR_MISS * diameter and not gearing.wheels:  # only cascades come in order of size
                return
            design = self.design(gearing)
            if not isinstance(design, EncoderDesign) or needed > diameter or design.obstacles or design.plan.is_slender:
                misfits += 1
                continue
            tries[pinions] += 1
            self.checked[gearing] = report = run_checks(design)
            self.is_settled = all(map(_is_beyond_gearing, _missed(report)))
            if min(loosest_contact_ratio(mesh, design.process) for mesh in design.meshes) < HOPELESS_CONTACT:
                self._too_fine = module if ease != Ease.THIN_TIPS else self._too_fine


def _missed(report: Report) -> list[Check]:
    return [check for check in report.checks if check.status != "pass"]


def _is_beyond_gearing(check: Check) -> bool:
    return check.rule.id.startswith(BEYOND_GEARING) or (check.rule == CHIP_SPEED and "sensor_0" in check.parts)


def _without_searched(obstacle: Check, spec: EncoderSpec) -> Check:
    """The obstacle without the remedies that the search has exhausted."""
    searched = {f"gear_module.{key}" for key in spec.gear_module.searched_keys}
    return replace(obstacle, remedies=tuple(each for each in obstacle.remedies if each.key not in searched))


def _size(design: Design) -> tuple[float, float]:
    return design.values.get("diameter", math.inf), design.values.get("swept_radius", math.inf)


def _shortfall(report: Report) -> tuple[int, float, tuple[float, float]]:
    """The number of rules that fail, then how far they are from their limits, then the size."""
    failed = [check for check in report.checks if check.status == "fail"]
    misses = (abs(check.value / check.limit - 1) if check.value and check.limit else 1.0 for check in failed)
    return len({check.rule for check in failed}), sum(min(1.0, miss) for miss in misses), _size(report.design)
