"""The order in which an encoder goes together: each module on its own, then one onto the other."""

from encodercad.encoder.circuit.footprints import header_stands
from encodercad.encoder.parts import clamped, housings, magnets, pins, seats
from encodercad.encoder.parts.fixing import adhesive_of
from encodercad.encoder.parts.shell import fitting_text
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.tolerances import feeler
from encodercad.model.builder import AssemblyBuilder
from encodercad.model.design import AssemblyStep
from encodercad.model.screws import ScrewJoint
from encodercad.model.sequence import AssemblySequence, as_one_step, with_part_names


def assembly_steps(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[AssemblyStep, ...]:
    steps: list[AssemblyStep] = []
    encoder = clamped.steps(builder, plan, steps)
    text = "Grease the lip, and press the seal in from the front, over a sleeve that covers the shaft's end."
    encoder.add(text, *builder.named("shaft_seal"), direction="up")
    seat, *carriers = _holders(builder, plan, steps)
    if plan.train.stages:
        _fit_gear_module(builder, plan, encoder, carriers)
    else:
        encoder.add("Set the board holder on the body, with its holes over the threads.", "board_holder")
    encoder.add(seats.fitting_text(plan), *seat)
    return closing_steps(builder, plan, encoder)


def closing_steps(builder: AssemblyBuilder, plan: EncoderPlan, encoder: AssemblySequence) -> tuple[AssemblyStep, ...]:
    """All steps: those that built `encoder`, and then those of the board and the shell."""
    tightened = _tightened(plan.board_seat.joint)
    if plan.spec.circuit_module.breakout:
        text = (
            "Solder the pin headers to each breakout board, with their long ends on the side without the chip. "
            "Lay a board over each magnet, chip down. They are all alike."
        )
        encoder.add(text, *builder.named("breakout_", "sensor_"))
        text = (
            f"Fix each with two screws, in the two posts that have holes, {tightened}. Tighten them in turns: their "
            "heads stand proud, and centre the board."
        )
        encoder.add(text, *builder.named("screw_breakout_"))
    else:
        board = AssemblySequence(encoder.steps, "board")
        text = "Solder each chip to the underside of the board, and then its other components."
        board.add(text, *builder.named("sensor_"), direction="up")
        encoder.add("Set the board over its pegs, onto the posts.", *board.parts)
        text = f"Screw it down, {tightened}."
        if plan.train.stages:
            text += " The turn count means nothing until the firmware has learned the zeros."
        encoder.add(text, *builder.named("screw_board_"))
    if plan.spec.has_shell:
        _close_shell(builder, plan, encoder)
    plan.construction.end.steps(builder, plan, encoder)
    return with_part_names(encoder.steps, builder.instances)


def _close_shell(builder: AssemblyBuilder, plan: EncoderPlan, encoder: AssemblySequence) -> None:
    shell = AssemblySequence(encoder.steps, "shell")
    if fitting := plan.spec.fitting:
        is_radial = builder.instances["connector"].placement.axis == "radial"
        shell.add(fitting_text(plan, fitting), "connector", direction="inward" if is_radial else "down")
    encoder.add("Grease the O-ring and stretch it into its groove.", *builder.named("o_ring"))
    text = "Connect the wires to the board."
    if not plan.spec.circuit_module.breakout and not header_stands(plan.spec.duty.temperature):
        text = "Solder the wires to the board's pads by the data sheet's pinout, and glue them down."
    text += " Push the shell onto the body without turning it."
    if plan.spec.protection_module.outlet == "radial":
        text += " It fits two ways: the data sheet shows where the outlet points."
    encoder.add(text, *shell.parts)
    text = f"Fit the shell's screws, {_tightened(plan.shell_seat.joint)}."
    if fitting and not plan.rules.process.printed:
        text += " They earth the shell: from the connector to a thread in the body's front, read under 1 ohm."
    encoder.add(text, *builder.named("screw_shell_"), direction="inward")


def _tightened(joint: ScrewJoint) -> str:
    return "finger tight" if joint.material.plastic else f"to {joint.torque:.2g} N.m with thread locker"


def _holders(builder: AssemblyBuilder, plan: EncoderPlan, steps: list[AssemblyStep]) -> list[tuple[str, str]]:
    """Bonds the magnets in, and gives each with its holder."""
    pairs = [(f"carrier_{each}" if each else "magnet_seat", f"magnet_{each}") for each in range(len(plan.magnet_axes))]
    glue = next(bond.adhesive.name for bond in builder.bonds if bond.inner == "magnet_0")
    what = "magnets into the seat and the carriers, well apart," if pairs[1:] else "magnet into its seat"
    text = (
        f"Bond the {what} with {glue}, flush within {magnets.FLUSH:g} mm. Stand each face down on a non-magnetic "
        "plate, over release film. Push its magnet down onto the plate with a brass wire through the hole behind it, "
        "and let it cure. Keep adhesive out of that hole."
    )
    with as_one_step(steps):
        for holder, magnet in pairs:
            AssemblySequence(steps, holder).add(text, magnet)
    return pairs


def _fit_gear_module(
    builder: AssemblyBuilder, plan: EncoderPlan, encoder: AssemblySequence, carriers: list[tuple[str, str]]
) -> None:
    """Builds it up on its lower housing, and screws it to the shaft module."""
    module = AssemblySequence(encoder.steps, "housing_lower")
    geared_pins = pins.steps(builder, plan, module.steps)
    lubricant = builder.greases[0].name if builder.greases else "a drop of oil"
    rubbing = "pivots and shoulders" if plan.spec.duty.lubrication == "dry" else "pivots, shoulders and teeth"
    axes = "; ".join(f"gear_{gear} at {x:z.1f}, {y:z.1f}" for gear, (x, y) in enumerate(plan.train.axes) if gear)
    text = (
        f"Lubricate the {rubbing} with {lubricant}. Stand the pins in the lower housing in this order, at X, Y: {axes}."
    )
    with as_one_step(module.steps):
        for parts in geared_pins:
            module.add(text, *parts)
    module.add("Lower the upper housing over the pins, guiding each with tweezers, and onto its pegs.", "housing_upper")
    text = f"Screw it down, {_tightened(housings.closing_joint(plan))}. Every pin must turn and slide freely."
    module.add(text, *builder.named("screw_housing_"))

    gears = ", ".join(f"gear_{gear}" for gear in plan.train.magnet_gears[1:])
    text = f"Wipe the ends of the pins of {gears}. Raise each against the upper housing, on a punch, and "
    if magnets.carrier_fixing(plan).is_pressed:
        text += "press a carrier on, by its rim,"
    else:
        text += f"bond a carrier on, with a film of {adhesive_of(builder, 'carrier_1')} deep in its socket,"
    text += f" down to a forked feeler of {feeler(plan):.2f} mm on that housing."
    module.add(text, *(name for carrier in carriers for name in carrier))

    turning = "each wheel by its magnet" if plan.train.is_coprime else "the shaft"
    encoder.add(f"Lower the gear module gently onto the body, turning {turning} until the teeth mesh.", *module.parts)
    text = f"Screw the gear module to the body through its pillars, {_tightened(plan.body_joint)}."
    encoder.add(text, *builder.named("screw_body_"))
