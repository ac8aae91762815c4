"""Press fits by finite elements, against Lame's rings."""

from dataclasses import replace

import pytest
import shapely

from encodercad import api, catalog
from encodercad.analysis.press_fits import hub_sections, press_fit_studies, pressed
from encodercad.analysis.sections import Core, disc, section_at
from encodercad.checks.result import Report
from encodercad.findings import Check
from encodercad.geometry.shapes import Hole, Placement, Teeth
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.design import Instance, Part
from encodercad.model.gears import gear_shape

STEEL = replace(catalog.material("C45"), elastic_modulus=200_000.0, poisson_ratio=0.3)


@pytest.fixture(scope="module")
def encoder():
    return api.check("encoder58").design


def test_a_plain_ring_on_a_solid_shaft():
    a, b, interference = 2.0, 3.0, 0.01
    found = pressed(disc(0, 2 * b), STEEL, Core(STEEL, 2 * a), interference, 2)
    scale = 200_000 * interference / (4 * a * b**2)
    assert found.pressure == pytest.approx(scale * (b**2 - a**2), rel=0.01)
    assert found.hoop_stress == pytest.approx(scale * (b**2 + a**2), rel=0.01)
    assert found.stress_difference == pytest.approx(scale * 2 * b**2, rel=0.01)


def test_a_pin_of_another_metal():
    """Diameters 4 and 8: the compliances are (5/3 + 0.3) / E of the hub and (1 - 0.35) / E of the pin."""
    brass = replace(STEEL, elastic_modulus=100_000.0, poisson_ratio=0.35)
    found = pressed(disc(0, 8), STEEL, Core(brass, 4.0), 0.01, 2)
    pressure = 0.01 / 4 / ((5 / 3 + 0.3) / 200_000 + (1 - 0.35) / 100_000)
    assert found.pressure == pytest.approx(pressure, rel=0.01)


def test_teeth_stiffen_a_rim_but_less_than_a_ring_out_to_their_tips():
    form = ToothForm(0.4, 14, profile_shift=0.2)
    gear = Instance("gear", Part("gear", "Gear", gear_shape([Teeth(form, 0, 2)], 3.5), STEEL), "", Placement())
    found = pressed(section_at(gear, 1.0) | disc(0, 3.6), STEEL, Core(STEEL, 3.5), 0.01, 1)
    to_roots, to_tips = (200_000 * 0.01 / 7 * (1 - (1.75 / b) ** 2) for b in (form.root_radius, form.tip_radius))
    assert 1.02 * to_roots < found.pressure < 0.98 * to_tips


def test_sections_are_cut_where_the_pin_is_held(encoder):
    for fit in encoder.press_fits:
        for section in hub_sections(encoder, fit):
            assert section.contains(shapely.Point(0, 0).buffer(0.9 * fit.hub_diameter / 2)), fit.inner


def test_a_wall_that_is_thinner_than_the_formula_was_told_fails(encoder, monkeypatch):
    """A hole is drilled 0.2 mm from the pin. The wheel's teeth are far from it, and left out."""
    monkeypatch.setattr("encodercad.analysis.press_fits.REACH", 2.0)
    fit = next(each for each in encoder.press_fits if each.outer == "gear_1")
    wheel, pin = encoder.instance(fit.outer), encoder.instance(fit.inner)

    def verdict(*holes):
        drilled = replace(wheel.part, shape=replace(wheel.part.shape, cuts=(*wheel.part.shape.cuts, *holes)))
        design = replace(encoder, instances=(replace(wheel, part=drilled), pin), press_fits=(fit,))
        (study,) = press_fit_studies(Report(design, (), {}))
        return next(each for each in study.results if isinstance(each, Check) and each.id.startswith("fe.press_yield"))

    weak = verdict(Hole("stray", (0.0, fit.diameter / 2 + 0.5), 0.6, 50.0, -50.0))
    assert (verdict().status, weak.status) == ("pass", "fail")
    assert "gear_module.material" in [remedy.key for remedy in weak.remedies]
