"""The order in which a printed encoder goes together, and what is done before it. It needs no gauge."""

from collections.abc import Iterator
from dataclasses import replace

from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.order import closing_steps
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.printed.housings import WOOD_SCREW, Foot, has_marks
from encodercad.encoder.printed.levels import CUT_TOLERANCE, LAYER
from encodercad.encoder.printed.sections import mass_as_printed
from encodercad.encoder.printed.shaft import SET_SCREW_KEY, holder_of
from encodercad.model.builder import AssemblyBuilder, AssemblySequence, as_one_step
from encodercad.model.design import AssemblyStep, Supply
from encodercad.model.process_rules import round_up

ON_ITS_FOOT = (
    "Stand it on its flat foot, and clamp that to the bench. Or slide the front slots under the heads of two screws, "
    "and fix the far end with two more."
)
SPARE_FILAMENT = 1.7
"""The filament to buy, as a multiple of the estimate, which is low and leaves out the test piece."""
INTO_WOOD = 12.0
"""In mm: the least depth of the foot's screws."""


def with_guide(design: EncoderDesign, builder: AssemblyBuilder) -> EncoderDesign:
    return replace(
        design,
        supplies=tuple(_supplies(design)),
        preparation=tuple(_preparation(design.plan)),
        steps=_steps(builder, design.plan),
        afterwards=(ON_ITS_FOOT,) if design.is_open else (),
    )


def _supplies(design: EncoderDesign) -> Iterator[Supply]:
    plan = design.plan
    if plan.rules.process.name == "fdm":
        prints = [each.part for each in design.instances if each.part.printed]
        grams = round_up(SPARE_FILAMENT * sum(mass_as_printed(part, plan.rules.process) for part in prints), 10)
        materials = " and ".join(dict.fromkeys(part.material.name for part in prints))
        yield Supply("filament", "Filament", 1, f"{materials}, {grams:g} g with some to spare")
    if not plan.spec.has_shell:
        size = f"{WOOD_SCREW:g} x {round_up(Foot(plan).thickness + INTO_WOOD, 5):g} mm"
        yield Supply("wood_screw", "Screw for the foot", 4, f"Pan head wood screw {size}; or use a clamp")


def _preparation(plan: EncoderPlan) -> Iterator[str]:
    if not plan.spec.circuit_module.breakout:
        yield "Order the circuit board and its components, as board/README.txt says."
    yield (
        "Buy the magnets by their line in the list. Those that come with breakout boards are mostly smaller, and "
        "will not do. Stack two face to face, and twist one: diametric magnets spring back, and others turn freely."
    )
    yield "Print the test piece in print/coupon/, and follow its README.txt, to see if the fits suit your printer."
    bed = " x ".join(f"{side:g}" for side in plan.spec.bed[:2]) + " mm" if plan.spec.bed else "220 mm or more"
    yield (
        f"Print the plates in print/ as they lie, on a bed of {bed}; on a smaller one, print the STL files beside "
        "them. parts.csv there gives each part's size, and says if it needs support or a brim."
    )
    if plan.rules.process.name == "fdm":
        yield (
            f"For both, use a 0.4 mm nozzle, layers of {LAYER:g} mm (the first one too), three walls and 20 % infill. "
            "Leave the slicer's compensation for the first layer on, and that for holes off unless the test piece "
            "asks for it."
        )
    yield (
        f"Buy the rods cut to length, or saw them to within {CUT_TOLERANCE:g} mm, and file a bevel on each end. "
        "A hardened rod needs a cutting disc."
    )
    yield (
        f"You also need calipers, sticky tape, sandpaper, a hex key of {SET_SCREW_KEY:g} mm for the set screws, a "
        "cross-head screwdriver and a soldering iron with solder. Screws cut their own threads: stop as soon as each "
        "is snug."
    )


def _steps(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[AssemblyStep, ...]:
    steps: list[AssemblyStep] = []
    gears = {gear: [holder_of(plan, gear)] for gear in range(len(plan.train.axes))}
    text = (
        "Smear superglue round the rim of a magnet, and push it down to the floor of its pocket, either face up. Wipe "
        "its top clean. Keep the parts apart until the glue has set."
    )
    with as_one_step(steps):
        for number, gear in enumerate(plan.train.magnet_gears):
            AssemblySequence(steps, *gears[gear]).add(text, f"magnet_{number}")
            gears[gear].append(f"magnet_{number}")
    encoder = _shaft_in_frame(builder, plan, AssemblySequence(steps, *gears.pop(0)))
    if gears:
        _fit_wheels(builder, plan, encoder, list(gears.values()))
    text = "Push the upper housing onto the pegs, posts up. It fits one way, with each neck in the middle of its hole."
    encoder.add(text, "housing_upper")
    sliding = ", and each wheel must slide a little along its pin" if plan.train.wheels else ""
    encoder.add(f"Screw it down. The shaft must turn lightly{sliding}.", *builder.named("screw_housing_"))
    return closing_steps(builder, plan, encoder)


def _fit_wheels(builder: AssemblyBuilder, plan: EncoderPlan, frame: AssemblySequence, wheels: list[list[str]]) -> None:
    frame.add("Stand the frame on a mug, and drop a small washer over each pin.", *builder.named("washer_"))
    lubricant = "grease" if builder.greases else "oil"
    rubbing = "pins and washers" if plan.spec.duty.lubrication == "dry" else "pins, washers and teeth"
    text = (
        f"Put a little {lubricant} on the {rubbing}. Slide each wheel onto its pin, turning it until the teeth mesh; "
        f"any tooth will do. {_places(plan)}"
    )
    with as_one_step(frame.steps):
        for parts in wheels:
            frame.add(text, *parts)
    frame.add(f"Lay a large washer over each wheel's neck, with a little {lubricant}.", *builder.named("neck_washer_"))


def _shaft_in_frame(builder: AssemblyBuilder, plan: EncoderPlan, rod: AssemblySequence) -> AssemblySequence:
    """`rod` begins with the centre pinion."""
    hub = "centre pinion" if plan.train.wheels else "magnet seat"
    text = f"Push the rod into the {hub} as far as it goes, sanding the bore if it sticks. Slide the spacer on."
    rod.add(text, "shaft", "spacer", direction="up")
    text = "Drive a set screw in from the side, one to a hole, until it grips the rod."
    rod.add(text, *builder.named(f"screw_{rod.parts[0]}"), direction="inward")
    frame = AssemblySequence(rod.steps, "housing_lower")
    text = "With the frame flat on the table, push each pin down to the floor of its hole."
    frame.add(text, *builder.named("pin_"))
    text = (
        "Lay a bearing on the table, and push the tower down on it until it stops, with the bearing about "
        f"{-plan.stack.front_bearing:g} mm proud. Each bearing must stay in by itself: if it drops out, wrap sticky "
        "tape round it. If it will not go in under your hand, sand its seat."
    )
    frame.add(text, "bearing_front", direction="up")
    frame.add("Press the other bearing in from above, by its outer ring, down to the shoulder.", "bearing_rear")
    frame.add(f"Slide the rod through both bearings, until the {hub} stands on the spacer.", *rod.parts)
    collar = builder.part("collar").name
    frame.add(f"Slide the {collar} on, with its narrow step against the bearing.", "collar", direction="up")
    text = (
        f"Pinch the {hub} and the {collar} together, so that the shaft has no end play. Clamp the {collar} on the "
        "rod in the same way, from the side of its hub."
    )
    frame.add(text, *builder.named("screw_collar"), direction="inward")
    frame.add("Push the body over the collar and the front bearing.", *builder.named("body"), direction="up")
    frame.add("Screw the frame to the body.", *builder.named("screw_body_"))
    frame.add("Grease the lip, and press the seal in from the front.", *builder.named("shaft_seal"), direction="up")
    return frame


def _places(plan: EncoderPlan) -> str:
    train = plan.train
    if not train.is_coprime:
        return "Begin with gear 1 on the lowest boss, and go up in order."
    if has_marks(plan):
        return "Each wheel has as many small holes as the arm that leads to its pin."
    places = (f"{train.wheel(gear).teeth} teeth at {abs(complex(*train.axes[gear])):.4g} mm" for gear in train.numbers)
    return f"A larger wheel stands further from the shaft: {', '.join(places)}."
