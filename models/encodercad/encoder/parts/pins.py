"""The pins, each of which carries its gears and turns in both housings, as the arbor of a clock does. In mm.

All are alike: hardened, with a pivot at each end. Only the height of their gears differs.
"""

from encodercad.encoder.levels import PIN_STEEL, PIVOT_FIT
from encodercad.encoder.parts.gears import gear_fixing
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.spec import EncoderSpec
from encodercad.encoder.train import PinSizes
from encodercad.geometry.shapes import Shape
from encodercad.model.callouts import Distance
from encodercad.model.design import Part
from encodercad.model.process_rules import ProcessRules, round_down, round_up
from encodercad.model.turning import Turning

PIVOT_MODULES = 4.2
"""The thickest pivot that `auto` takes, in modules."""
PIVOTS = (0.6, 0.8, 1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0)
STIFF_PIVOT = 1.5
"""The thinnest on which a carrier can be pressed with the fits of an ordinary shop."""
SHOULDER, LEAST_SHOULDER = 0.35, 0.2
"""The width of the ring on which a pin bears."""
THICKEST_SEAT = 1.5
"""The most diameter under the gears, in pivot diameters."""
COLLAR, BELOW_COLLAR = 1.6, 0.2
"""The diameter of the collar that squares a wheel, in seat diameters; and its gap to the pin's shoulder, in mm."""
SHORTEST_RELIEF = 1.5
"""Where a pin is bare for longer, its fit ends above its gears."""
BELOW_PLATE = 0.2
"""How far a pin stands out of the lower housing, so that a press can bear on it."""
EDGE = 0.05
SEAT, LENGTH = "gear seat", "between the shoulders"
KEY = ("gear_module.pin_diameter", "gear_module.face_width")


def gears_on(plan: EncoderPlan, gear: int) -> list[str]:
    """The instances of a pin's wheel and pinion."""
    return [f"gear_{gear}", f"pinion_{gear}"] if plan.train.has_pinion(gear) else [f"gear_{gear}"]


def sizes(spec: EncoderSpec, root: float, bore: float, room: float, rules: ProcessRules) -> PinSizes:
    """`root` and `bore` are the roots and the widest bore of the smallest gear. `room` is what the wheels leave."""
    gears, room = spec.gear_module, min(bore, room)

    def seat(pivot: float) -> float:
        return round_up(pivot + 2 * max(SHOULDER, pivot / 5), 0.1)

    # Only a pinion of twice its bore takes a press fit.
    thick = [size for size in PIVOTS if STIFF_PIVOT <= size <= PIVOT_MODULES * gears.gearing.module]
    thin = [size for size in PIVOTS if size <= STIFF_PIVOT and size + 2 * LEAST_SHOULDER <= room]
    usual = max([*thin, *(size for size in thick if seat(size) <= min(root / 2, room))], default=PIVOTS[0])
    pivot = usual if gears.pin_diameter == "auto" else gears.pin_diameter
    can_press = root / 2 >= pivot + 2 * LEAST_SHOULDER
    stiff = min(max(seat(pivot), THICKEST_SEAT * pivot), root / 2) if can_press else seat(pivot)
    diameter = round(max(pivot + 2 * LEAST_SHOULDER, round_down(min(stiff, room), 0.1)), 6)
    return PinSizes(pivot, diameter, diameter)


def pin_part(plan: EncoderPlan) -> Part:
    """Its heights are those of the assembly."""
    levels = plan.levels
    sizes = plan.train.pin
    rules = plan.rules
    fixing = gear_fixing(plan)
    lower, upper = levels.shoulders
    fit = rules.close(PIVOT_FIT)[0]
    lead_in = round(sizes.pivot / 10, 2)
    outline = Turning(-BELOW_PLATE).step("short pivot", diameter=sizes.pivot, to=lower, fit=fit, chamfer=lead_in)
    lengths = [Distance(LENGTH, lower, upper, rules.height_tolerance)]
    if plan.train.is_coprime:  # a wheel lies against the collar
        lengths.append(Distance("to the collar", lower, levels.first_wheel, levels.plays.setting))
        outline = outline.step("shoulder", diameter=sizes.seat, to=round(lower + BELOW_COLLAR, 6), chamfer=EDGE)
        outline = outline.step("collar", diameter=round_up(COLLAR * sizes.seat, 0.1), to=levels.first_wheel)
    overhang = max(0.5, levels.pinion_width - levels.gap - levels.face)
    gears_end = round(levels.wheel_top(plan.train.level(plan.train.numbers[-1])) + overhang, 6)
    top, edge = (gears_end, 0.0) if upper - gears_end > SHORTEST_RELIEF else (upper, EDGE)
    foot = 0.0 if plan.train.is_coprime else EDGE
    # A press fit loses its roughness as interference, while an adhesive keys into it.
    burnished, roughness = ("them and the gear seat", None) if fixing.is_pressed else ("them", 0.8)
    outline = outline.step(
        SEAT, diameter=sizes.seat, to=top, fit=fixing.shaft_fit, roughness=roughness, chamfer=foot, end_chamfer=edge
    )
    outline = outline.step("relief", diameter=sizes.seat - EDGE, to=upper)
    outline = outline.step("long pivot", diameter=sizes.pivot, to=levels.pin_top, fit=fit, end_chamfer=lead_in)
    part = Part(
        "pin",
        "Pin",
        Shape((outline.solid(),)),
        PIN_STEEL,
        callouts=(*outline.callouts, *lengths),
        notes=(
            f"The pivots and their shoulders are bearings: burnish {burnished} to Ra 0.2.",
            f"All inner corners R{EDGE:g} at most.",
            "Grind it after hardening. The gears are pushed over the end of their seat: polish that edge round.",
        ),
        key=KEY,
    )
    return part.with_datums("short pivot", "long pivot").toleranced("runout", SEAT, rules.coaxiality, "A-B")
