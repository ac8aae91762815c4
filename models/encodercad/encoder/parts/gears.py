"""The gears: plain discs with a bore, which a hob or a wire cuts right through. A stepped gear is two of them."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace

from encodercad.catalog import Process
from encodercad.encoder.levels import PIN_STEEL
from encodercad.encoder.parts.fixing import Fixing, bonded, pressed
from encodercad.encoder.plan import EncoderPlan
from encodercad.geometry.shapes import Hole, Shape, polar
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.callouts import Distance
from encodercad.model.design import Part
from encodercad.model.gears import gear_shape, with_gear_datums
from encodercad.model.joints import Toothing
from encodercad.model.process_rules import round_down
from encodercad.model.toothings import MeshPlan, cut_to_suit

Meshes = Sequence[MeshPlan]
"""The meshes that drive gear 1, 2 and so on."""
KEY = ("gear_module.submodule", "gear_module.module")
COPRIME_KEY = ("gear_module.wheels", "gear_module.module")
DRIVER, DRIVEN = 0, 1
DEEPEST_STOCK_RACK = 1.4
"""In modules: ISO 53's profile D."""
WHEEL_INFEED = 0.04
"""In mm: how much deeper a stock hob goes into the wheels, at the same centres."""
GEAR_FITS = (("H6", "s6"), ("H6", "r6"), ("JS6", "p6"), ("H6", "p6"))
"""The press fits of a gear on a pin, the tightest first."""
PINION_FITS = ("H6", "js6")
LIGHTENING_HOLES, LEAST_LIGHTENING = 4, 10.0
"""A heavy wheel shakes its pin. Holes are drilled in it where they can be at least this many modules wide."""
RIM, WEB = 4.0, 3.0
"""In modules: what those holes leave inside the roots; and round the bore, and between each other."""


def as_hobbed(wheel: ToothForm, process: Process) -> ToothForm:
    """A stock rack leaves little room over the pinion's tips, so the wheel is cut deeper."""
    if process.name != "machined" or wheel.dedendum > DEEPEST_STOCK_RACK:
        return wheel
    return replace(wheel, profile_shift=wheel.profile_shift - round(WHEEL_INFEED / wheel.module, 2))


def cut_teeth(plan: EncoderPlan, meshes: Meshes, gear: int, side: int, bottom: float, top: float) -> Toothing:
    """A gear's wheel (`DRIVEN`) or pinion (`DRIVER`). It suits its mesh in every sub-module, so that all are alike."""
    if side == DRIVEN:
        suited = meshes[gear - 1 : gear] if plan.train.is_coprime else meshes[(gear - 1) % 2 :: 2]
    elif gear:
        suited = meshes[2 - gear % 2 :: 2]
    else:
        suited = meshes if plan.train.is_coprime else meshes[:1]
    role = "wheel" if side == DRIVEN else "pinion"
    return cut_to_suit(role, [(mesh, side) for mesh in suited], plan.grade, bottom, top)


def centre_pinion(plan: EncoderPlan, meshes: Meshes) -> Part:
    bottom, top = plan.levels.centre_pinion
    teeth = cut_teeth(plan, meshes, 0, DRIVER, 0.0, round(top - bottom, 6))
    return _gear(plan, "centre_pinion", "Centre pinion", teeth, pinion_fixing(plan))


def wheel(plan: EncoderPlan, meshes: Meshes, gear: int) -> Part:
    name = f"wheel_{gear}" if plan.train.is_coprime else f"stepped_gear_{'a' if gear % 2 else 'b'}"
    return _gear(plan, name, "Wheel", cut_teeth(plan, meshes, gear, DRIVEN, 0.0, plan.levels.face), gear_fixing(plan))


def pinion(plan: EncoderPlan, meshes: Meshes, gear: int) -> Part:
    teeth = cut_teeth(plan, meshes, gear, DRIVER, 0.0, plan.levels.pinion_width)
    return _gear(plan, f"pinion_{'a' if gear % 2 else 'b'}", "Pinion", teeth, gear_fixing(plan))


@functools.lru_cache(maxsize=16)
def gear_fixing(plan: EncoderPlan) -> Fixing:
    """How wheels and pinions are fixed on a pin. The thinnest hub decides."""
    seat = plan.train.pin.seat
    wheels = [as_hobbed(wheel, plan.gear_rules.process) for wheel in plan.train.wheels]
    hub = min(hub_diameter(form, seat) for form in (*wheels, *plan.train.pinions[1:]))
    materials = PIN_STEEL, plan.spec.gear_module.material
    return pressed(plan, seat, hub, materials, GEAR_FITS) or bonded(plan, seat, materials)


def pinion_fixing(plan: EncoderPlan) -> Fixing:
    """The centre pinion is bonded, since its rim is too thin for a press fit."""
    materials = plan.spec.shaft_module.shaft_material, plan.spec.gear_module.material
    return bonded(plan, plan.train.pinion_seat, materials, PINION_FITS)


def hub_diameter(form: ToothForm, bore: float) -> float:
    """The diameter of the solid metal round a gear's bore."""
    circle, diameter = _lightening(form, bore)
    return 2 * circle - diameter if diameter else 2 * form.root_radius


def _lightening(form: ToothForm, bore: float) -> tuple[float, float]:
    """The radius on which the lightening holes stand, and their diameter. That is 0 if there are none."""
    module = form.module
    outer, inner = form.root_radius - RIM * module, bore / 2 + WEB * module
    chord = 2 * math.sin(math.pi / LIGHTENING_HOLES)
    diameter = round_down(min(outer - inner, (chord * outer - WEB * module) / (1 + chord / 2)), 0.5)
    return round_down(outer - diameter / 2, 0.05), diameter if diameter >= LEAST_LIGHTENING * module else 0.0


@functools.lru_cache(maxsize=8)  # every sub-module has the same gears
def _gear(plan: EncoderPlan, name: str, title: str, toothing: Toothing, fixing: Fixing) -> Part:
    rules, material, width = plan.gear_rules, plan.spec.gear_module.material, toothing.teeth.top
    if plan.is_draft:
        return Part(name, title, Shape((toothing.teeth,)), material, toothings=(toothing,))
    spare = toothing.form.root_radius - fixing.bore / 2 - rules.process.least_wall
    chamfer = max(0.0, round_down(min(toothing.form.module / 4, width / 20, spare), 0.01))
    shape = gear_shape([toothing.teeth], fixing.bore, bore_chamfer=chamfer, bore_fit=fixing.hole_fit)
    circle, diameter = _lightening(toothing.form, fixing.bore)
    sites = (polar(circle, 360 * index / LIGHTENING_HOLES) for index in range(LIGHTENING_HOLES))
    holes = [Hole("lightening", site, diameter, width, 0.0) for site in sites if diameter and not material.plastic]
    notes = ["Drill the lightening holes before the bore and the teeth are finished."] if holes else []
    if rules.process.name == "machined":
        infeed = toothing.most_thinning / (2 * math.tan(math.radians(toothing.form.pressure_angle)))
        root = 2 * (toothing.form.root_radius - infeed)
        notes.append(f"A hob that is fed in to thin the teeth may take the root down to a diameter of {root:.2f}.")
        notes.append("Leave the tips sharp, and only brush the burrs off: a broken tip loses contact.")
    part = Part(
        name,
        f"{title}, {toothing.form.teeth} teeth",
        replace(shape, cuts=(*shape.cuts, *holes)),
        material,
        callouts=(Distance("width", 0.0, width, rules.height_tolerance),),
        toothings=(replace(toothing, reported_as=name.replace("pinion_", "stepped_gear_")),),
        notes=(*notes, *fixing.bore_notes),
        key=COPRIME_KEY if plan.train.is_coprime else KEY,
    )
    return with_gear_datums(part)
