"""The teeth of a whole train on their shafts: the play of each mesh, and the thickness limits and tips that follow."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from encodercad.gearbox.shafts.drives import SlewingRing
from encodercad.gearbox.shafts.shaft import RIM_MODULES, Shaft
from encodercad.gearbox.stages import Pair, Side, Stages
from encodercad.gearbox.teeth import budgets
from encodercad.gearbox.teeth.budgets import Bands, at_limit, thinned
from encodercad.geometry.shapes import Teeth
from encodercad.mechanics.bisection import boundary
from encodercad.mechanics.gears import backlash as formulas
from encodercad.mechanics.gears import meshing
from encodercad.mechanics.gears.backlash import circular_play
from encodercad.mechanics.gears.tooth import DEDENDUM, ToothForm
from encodercad.model.joints import Toothing
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.toothings import (
    LEAST_CONTACT_RATIO,
    RACKS,
    UNBROKEN_CONTACT,
    WORTHWHILE_CONTACT,
    MeshPlan,
    best_dedendum,
    cut_form,
)

DEEP_RACK = 1.4
"""The dedendum of ISO 53 profile D, in modules."""
CONTACT_RESERVE = 0.05
MOST_DEFLECTION = 0.03
"""In modules: how far the load may move the gears of a mesh apart, by the handbooks' usual limit."""
RING_GAP = 2.0
"""In mm: from each ring of a slewing bearing to the balls' circle, on the diameter."""
HOLDING_LOAD = 2.0
"""A steady load of this many times the teeth's force keeps the output against one side of its bearings."""


class Allowance(NamedTuple):
    """`max_backlash` allows each of `pairs` this much `play`. They cannot be cut for less than `need`. In mm."""

    play: float
    need: float
    pairs: Sequence[Pair]
    narrowed: Sequence[Pair]
    """Those whose thickness limits are closer than their grade's."""
    spare: float
    """In degrees: what the limit leaves if none are."""


class TrainPlan:
    """The stages on their shafts. With `square` the train bends by a right angle at each eccentric."""

    def __init__(self, stages: Stages, runs: Iterable[Sequence[Shaft]], square: bool) -> None:
        spec = stages.spec
        self.square = square
        self.shafts = dict(zip(stages.pairs, (both for run in runs for both in itertools.pairwise(run)), strict=True))
        """The driver's and the driven gear's of each mesh."""
        self.stages = copy(stages)  # other plans have other shafts, and so other drags
        self.stages.drags = {pair: driven.drag for pair, (_, driven) in self.shafts.items()}
        self.settings = budgets.plan_settings(self.shafts, square)
        self.plans = {pair: budgets.plan_mesh(pair, *both) for pair, both in self.shafts.items()}
        """In the end each has the limits and the roots that its teeth get, and its loosest corner under load."""
        self.bands = budgets.bands_of(self.plans)
        for pair in stages.pairs:
            if spec.centre_distance == "corrected" and pair.stage.is_measured and not pair.is_set:
                self._correct_centres(pair)
        self.allowance = self._narrow_bands(spec.max_backlash) if spec.max_backlash else None
        for pair, plan in self.plans.items():
            upper, lower = ((-self.bands[pair.side(0)][end], -self.bands[pair.side(1)][end]) for end in (0, 1))
            opening = plan.budget.opening + self.give(pair)
            budget = replace(plan.budget, upper_deviations=upper, lower_deviations=lower, opening=opening)
            self.plans[pair] = replace(plan, budget=budget)
        for level in (pair.level for pair in stages.pairs if not pair.shares_idler):
            dedendum = self._dedendum(level)
            self.plans |= {pair: self._with_rack(pair, dedendum) for pair in level}
        self.toothings = {side: self._toothing(side) for side in self.bands}
        """They are not yet at their heights."""

    def distance(self, pair: Pair) -> float:
        return self.plans[pair].centre_distance.nominal

    def give(self, pair: Pair) -> float:
        """How far the load can move the axes of a mesh apart, in the bearings' clearances and by bending."""
        return sum(shaft.play for shaft in self.shafts[pair]) + MOST_DEFLECTION * pair.module

    def crossing(self, pair: Pair, side: int) -> float:
        """The play in mm that one shaft adds to a mesh as it crosses its clearance, along the line of action."""
        shaft = self.shafts[pair][side]
        return 2 * shaft.play / (1.0 if shaft.is_in_line else math.cos(pair.angle))

    def shaft_play(self, pair: Pair, side: int) -> float:
        """The same without load. A shaft that springs hold to one side only lies off its axis."""
        shaft = self.shafts[pair][side]
        if shaft.is_preloaded or any(each.means == "split" for each, _ in shaft.sides):
            return 2 * shaft.play * math.tan(pair.angle) if pair.means == "none" and not shaft.is_in_line else 0.0
        steady = self.stages.spec.duty.radial_load if side and pair is self.stages.pairs[-1] else 0.0
        if isinstance(shaft, SlewingRing):  # its tracks are cones, so any load centres it
            steady += self.stages.spec.duty.axial_load + 2000 * self.stages.spec.duty.moment / shaft.bearing.ball_circle
        reversing = self.stages.force(pair) - 1000 * pair.unbalance / pair.forms[1].pitch_radius
        # Where the output's load holds it, the budget of its mesh has counted that.
        return 0.0 if steady >= HOLDING_LOAD * reversing else self.crossing(pair, side)

    def bearing_play(self, pair: Pair, of_shaft: Callable[[Pair, int], float]) -> float:
        """The play in mm that both shafts add to a mesh, with that of gears that can turn on them."""
        slacks = (shaft.slack * form.pitch_radius for shaft, form in zip(self.shafts[pair], pair.forms, strict=True))
        return of_shaft(pair, 0) + of_shaft(pair, 1) + sum(slacks)

    def cancelled(self, pair: Pair) -> float:
        """The play in mm that the errors of an idler in line add to this mesh, and take from its other one."""
        errors = 0.0
        for side, shaft in enumerate(self.shafts[pair]):
            if shaft.is_in_line:
                errors += (pair.centre_tolerance + pair.accuracies[side].runout) / 2
                errors += sum(each.size for each in budgets.offsets_of(pair, side, shaft))
        return errors * formulas.play_per_shift(pair.forms, pair.distance)

    def _correct_centres(self, pair: Pair) -> None:
        """Moves them until the tightest combination of tolerances has no play to spare."""
        plan = self.plans[pair]
        holes, *others = plan.centre_distance.links
        kept = (plan.budget.film + plan.budget.making) / math.cos(pair.angle) + formulas.HAIR * pair.module / 2
        way = meshing.sense(*pair.forms)
        distance = formulas.centres_for_play(at_limit(pair, self.bands, 0), holes.nominal, kept)
        holes = replace(holes, nominal=way * math.ceil((way * distance + plan.budget.closing) * 1000) / 1000)
        self.plans[pair] = replace(plan, centre_distance=replace(plan.centre_distance, links=(holes, *others)))

    def _narrow_bands(self, limit: float) -> Allowance:
        """Gives each plain mesh the same play, as far as its bands must and can be narrowed for it.

        The grade's band holds the runout, which a span does not see and the budget counts apart. So a band can be
        narrowed down to the tolerance of the cutter's infeed. Where even that is too much, the grade's are kept.
        """
        graded = self.bands
        plain = [pair for pair in self.plans if pair.means == "none"]
        sides = list(itertools.product(plain, (0, 1)))
        measured = {pair.side(side) for pair, side in sides if budgets.measured_band(pair, side)}
        free = [(pair, side) for pair, side in sides if pair.side(side) not in measured]
        floors = {p.side(side): round_up(2 * math.tan(p.angle) * p.accuracies[side].infeed, 0.001) for p, side in free}
        closed = {side: (least, least if side in floors else most) for side, (least, most) in graded.items()}
        bases = {pair: self.bearing_play(pair, self.shaft_play) - self.cancelled(pair) for pair in self.plans}
        for pair, plan in self.plans.items():
            if pair.is_set:
                bases[pair] += formulas.peak_play(pair.forms, self.distance(pair), plan.budget)
            elif pair in plain:
                bases[pair] += circular_play(at_limit(pair, closed, 1), plan.budget.corners(self.distance(pair))[1])

        def cut_for(play: float) -> Bands:
            cut = dict(graded)
            for pair, side in ((pair, pair.side(own)) for pair, own in free):
                least, most = cut[side]
                width = max(floors[side], round_down((play - bases[pair]) / 2, 0.001))
                cut[side] = least, min(most, round(least + width, 6))
            return cut

        def share(group: Iterable[Pair], cut: Bands) -> float:
            widths = {side: most - closed[side][1] for side, (_, most) in cut.items()}
            return sum(self.stages.weight(p) * (bases[p] + widths[p.side(0)] + widths[p.side(1)]) for p in group)

        sharing = plain or list(self.plans)
        left = limit - sum(each.reducer.backlash / self.stages.ratio_after(each) for each in self.stages.reducers)
        left -= share((pair for pair in self.plans if pair not in sharing), graded)
        least = share(sharing, cut_for(0.0))
        spare = left - share(sharing, graded)
        if least <= left and spare < 0:
            widest = max(bases[pair] for pair in plain) + 2 * max(most - least for least, most in graded.values())
            self.bands = cut_for(boundary(lambda play: share(sharing, cut_for(play)) <= left, 0.0, widest))
        weight = sum(map(self.stages.weight, sharing))
        narrowed = [pair for pair in plain if at_limit(pair, self.bands, 1) != at_limit(pair, graded, 1)]
        return Allowance(max(0.0, left / weight), least / weight, sharing, narrowed, spare)

    def _with_rack(self, pair: Pair, dedendum: float) -> MeshPlan:
        driver, driven = (replace(form, dedendum=dedendum) for form in pair.forms)
        return replace(self.plans[pair], forms=(driver, driven))

    def _dedendum(self, pairs: Sequence[Pair]) -> float:
        """In modules. Deeper roots make the room that the tips would otherwise have to give.

        A printer or a mould can have any depth that leaves a rim. Cut teeth get the deeper rack, if they need it.
        """
        if self.stages.spec.process == "machined":
            usual = min(self._contact_margin(pair, DEDENDUM) for pair in pairs)
            if usual >= CONTACT_RESERVE:
                return DEDENDUM
            deep = min(self._contact_margin(pair, DEEP_RACK) for pair in pairs)
            return DEEP_RACK if deep > usual + WORTHWHILE_CONTACT else DEDENDUM
        gears = (each for pair in pairs for each in zip(pair.forms, self.shafts[pair], strict=True))
        rims = (f.root_radius - on.rules.bonded_hole(on.gear_bore) / 2 for f, on in gears if not f.internal)
        best = best_dedendum([self.plans[pair] for pair in pairs])
        deepest = min(best, DEDENDUM + min(rims) / pairs[0].module - RIM_MODULES)
        return max((each for each in RACKS if each <= deepest), default=DEDENDUM)

    def _contact_margin(self, pair: Pair, dedendum: float) -> float:
        """What the contact ratio has to spare, as drawn or at its loosest, once the tips suit this rack."""
        plan = self._with_rack(pair, dedendum)
        driver, driven = (_cut_form(pair, [(corner, side) for corner in _corners(pair, plan)]) for side in (0, 1))
        drawn = meshing.contact_ratio(driver, driven, self.distance(pair))
        loosest = meshing.contact_ratio(driver, driven, plan.budget.corners(self.distance(pair))[1])
        return min(drawn - LEAST_CONTACT_RATIO, loosest - UNBROKEN_CONTACT)

    def _toothing(self, side: Side) -> Toothing:
        uses = [(pair, own) for pair in self.plans for own in (0, 1) if pair.side(own) == side]
        corners = [(corner, own) for pair, own in uses for corner in _corners(pair, self.plans[pair])]
        pair, own = uses[0]
        form = replace(_cut_form(pair, corners), thinning=sum(self.bands[side]) / 2)
        bought = pair.stage.slewing_bearing
        rim = max(2 * pair.outside_radii[1], bought.ball_circle - RING_GAP if bought else 0.0)
        # Each gear is lowered into mesh with the one before, so the thin ends of their teeth must meet first.
        taper = pair.taper if own and not form.internal else 0.0 - pair.taper
        sector = (pair.stage.sector if own else None) or 360.0
        teeth = Teeth(form, 0.0, pair.face, rim if form.internal else 0.0, sector, taper)
        names = ("base_pitch", "helix", "runout")
        closest = {name: min(getattr(each.accuracies[at], name) for each, at in uses) for name in names}
        name = "idler" if len(uses) > 1 else "ring" if form.internal else ("driver", "driven")[own]
        grade = min(each.grade for each, _ in uses)
        return Toothing(name, teeth, grade, replace(pair.accuracies[own], **closest), *self.bands[side], "")


def _cut_form(pair: Pair, corners: Sequence[tuple[MeshPlan, int]]) -> ToothForm:
    """The form whose tips clear in all these states, each of which comes with its side there."""
    return cut_form(tuple(corners), pair.face / 2 * math.tan(math.radians(pair.taper)))[0]


def _corners(pair: Pair, plan: MeshPlan) -> list[MeshPlan]:
    """Every state in which tips must clear: as drawn, and set as deep as the thinnest teeth allow."""
    if not pair.is_set:
        return [plan]
    distance = plan.centre_distance.nominal
    thinnest = plan.budget.lower_deviations
    closing = abs(distance - formulas.closest_setting(thinned(plan.forms, thinnest), distance, plan.budget.film))
    # A gap is asked for as a share of the making errors, and most of the hair between the flanks can be had.
    closed = replace(plan.budget, upper_deviations=thinnest, closing=closing, making=0.6 * formulas.HAIR * pair.module)
    return [plan, replace(plan, budget=closed)]
