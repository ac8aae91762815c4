"""Press fits, on sections of the real parts with their teeth, bosses and neighbouring holes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from encodercad.analysis.mesher import Sizes, mesh_regions
from encodercad.analysis.plane_stress import Deformation, PlaneModel
from encodercad.analysis.sections import Core, arc, disc, section_at, without_slivers
from encodercad.analysis.study import PLANE_REFINEMENTS, AnalysisError, Figure, Results, Study
from encodercad.catalog import Material
from encodercad.checks.fits import PRESS_GRIP, PRESS_YIELD, fit_checks, hub_joint
from encodercad.checks.groups import place_of
from encodercad.checks.remedies import LOADS, Joint
from encodercad.checks.result import Report
from encodercad.findings import Check, Rule
from encodercad.model.design import Design
from encodercad.model.joints import PressFit

_SECOND_OPINIONS = {
    PRESS_YIELD: ("stress_difference", "the interference that would stress a plain ring as much as"),
    PRESS_GRIP: ("pressure", "the force that friction holds at"),
}
"""For a rule: the figure that scales its value, and what it holds against its limit."""
REACH = 8.0
"""In diameters from the axis. Material beyond it adds less than 0.5 % to the pressure, and is left out."""
ELEMENTS_AROUND = 32
"""The joint, in the first mesh."""
HEIGHTS_TRIED = 12
TOUCHING = 0.005
"""In mm: how near to the joint's diameter both parts must come at a height for it to carry the fit."""


class Pressed(NamedTuple):
    """One section. Stresses are in MPa."""

    pressure: float
    hoop_stress: float
    stress_difference: float
    """The greatest difference of principal stresses anywhere in the hub, by which it yields (Tresca)."""
    state: Deformation


def press_fit_studies(report: Report) -> Iterator[Study]:
    design = report.design
    for fit in design.press_fits:
        checks = {check.rule: check for check in fit_checks(design, fit)}
        # A fit without a wall has failed already, and one without interference has no stress.
        if (checks[PRESS_YIELD].value or 0) > 0:
            yield Study("press_fits", f"{fit.inner} in {fit.outer}", _results(design, fit, checks))


def pressed(hub: shapely.Geometry, material: Material, core: Core, interference: float, refinement: float) -> Pressed:
    """`core` on the origin, in the section `hub`. The two do not slip."""
    radius, bore = core.diameter / 2, disc(0, core.diameter)
    size = math.pi * core.diameter / ELEMENTS_AROUND
    sizes = Sizes(2 * core.diameter, size, arc(radius, 0, math.tau)[::10])
    meshed = mesh_regions([hub - bore, bore], sizes, refinement)
    state = PlaneModel(meshed, [material, core.material]).solve(growth=[0.0, interference / core.diameter])
    in_hub, circle = state.regions == 0, np.abs(state.deviator)  # the radius of Mohr's circle
    at_bore = in_hub & (np.abs(state.points) < radius * (1 + 1e-4))
    return Pressed(
        pressure=-float(state.normal(state.points)[at_bore].mean()),
        hoop_stress=float(state.normal(1j * state.points)[at_bore].max()),
        stress_difference=float(np.maximum(2 * circle, np.abs(state.mean) + circle)[in_hub].max()),
        state=state,
    )


def hub_sections(design: Design, fit: PressFit) -> tuple[shapely.Geometry, shapely.Geometry]:
    """About the joint's axis: the section with the least material near the joint, and that with the most."""
    inner, outer = design.instance(fit.inner), design.instance(fit.outer)
    centre = complex(*inner.placement.centre)
    bottom, top = max(inner.space.box.bottom, outer.space.box.bottom), min(inner.space.box.top, outer.space.box.top)
    just_outside, just_inside = (centre + arc(fit.diameter / 2 + way * TOUCHING, 0, math.tau)[::20] for way in (1, -1))
    count = math.ceil(HEIGHTS_TRIED * max(1.0, (top - bottom) / fit.length / 3))
    sections = []
    for z in bottom + (top - bottom) * (np.arange(count) + 0.5001) / count:
        if shapely.contains_xy(section_at(inner, z), just_inside.real, just_inside.imag).mean() > 0.5:
            section = section_at(outer, z)
            if shapely.contains_xy(section, just_outside.real, just_outside.imag).mean() > 0.5:
                sections.append(shapely.transform(section, lambda xy: xy - (centre.real, centre.imag)))
    if not sections:
        raise AnalysisError("the two parts touch at no height")
    near = disc(0, 4 * fit.diameter)
    plug = disc(0, fit.diameter + 2 * TOUCHING)
    sections.sort(key=lambda section: (section & near).area)

    def trimmed(section: shapely.Geometry) -> shapely.Geometry:
        pieces = shapely.get_parts(without_slivers((section | plug) & disc(0, 2 * REACH * fit.diameter)))
        return next(piece for piece in pieces if piece.intersects(shapely.Point(0, 0)))

    return trimmed(sections[0]), trimmed(sections[-1])


def _results(design: Design, fit: PressFit, checks: dict[Rule, Check]) -> Results:
    core, material = Core.of(design, fit), design.material_of(fit.outer)
    most = (checks[PRESS_YIELD].value or 0) / 1000
    named = f"{fit.inner} in {fit.outer}"
    hubs = list(dict.fromkeys(hub_sections(design, fit)))
    coarse, fine = ([pressed(hub, material, core, most, each) for hub in hubs] for each in PLANE_REFINEMENTS)
    ring = hub_joint(core.material, material, fit.diameter, fit.hub_diameter)
    # The sections are elastic, so they are compared with the ring's elastic figures.
    pressure, hoop = most / ring.compliance, ring.elastic_hoop_stress(most)

    factors = {}
    for name, label, worst, formula in (
        ("hoop_stress", "Hoop stress around", max, hoop),
        ("pressure", "Least mean pressure of", min, pressure),
        ("stress_difference", "Greatest Tresca stress around", max, hoop + pressure),
    ):
        before, after = (worst(getattr(section, name) for section in each) for each in (coarse, fine))
        yield Figure(f"fe.press_{name}.{fit.inner}.{fit.outer}", f"{label} {named}", "MPa", before, after, formula)
        factors[name] = after / formula
    state = max(fine, key=lambda section: section.stress_difference).state
    caption = f"{named}, with {1000 * most:.3g} um of interference"
    window = 0j, max(2.5 * fit.diameter, 0.7 * fit.hub_diameter)
    picture = state.contours(caption, "Hoop stress, MPa", state.normal(1j * state.points), window=window)
    yield state.solution(f"press_{fit.inner}_{fit.outer}", picture)
    # Each check by formula is scaled by what the real section does over what the plain ring does.
    for check in (checks[rule] for rule in _SECOND_OPINIONS if rule in checks):
        figure, words = _SECOND_OPINIONS[check.rule]
        rule = Rule(f"fe.{check.rule.id}", check.title, check.unit)
        judge = rule.at_least if check.rule == PRESS_GRIP else rule.at_most
        value = (check.value or 0) * factors[figure]
        subject = f"By finite elements, {words} {named}"
        remedies = check.remedies or Joint(design, fit.key, *check.parts).remedies(LOADS)
        yield judge(value, check.limit or 0, subject, remedies, **place_of(fit.inner, fit.outer))
