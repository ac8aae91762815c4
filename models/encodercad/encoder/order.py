"""The order in which an encoder goes together: each module on its own, then one onto the other."""

from encodercad.catalog import Connector
from encodercad.encoder.circuit.footprints import header_stands
from encodercad.encoder.parts import housings, magnets, pins, shaft
from encodercad.encoder.parts.fixing import adhesive_of
from encodercad.encoder.parts.gears import gear_fixing
from encodercad.encoder.parts.shell import wire_length
from encodercad.encoder.plan import EncoderPlan
from encodercad.encoder.tolerances import feeler
from encodercad.model.builder import AssemblyBuilder, AssemblySequence, as_one_step, with_part_names
from encodercad.model.design import AssemblyStep
from encodercad.model.screws import ScrewJoint


def assembly_steps(builder: AssemblyBuilder, plan: EncoderPlan) -> tuple[AssemblyStep, ...]:
    """Those of a machined encoder."""
    encoder = _shaft_module(builder, plan)
    seat, *carriers = _holders(builder, plan, encoder.steps)
    if plan.train.wheels:
        _fit_gear_module(builder, plan, encoder, carriers)
    else:
        encoder.add("Set the board holder on the body, with its holes over the threads.", "board_holder")
    text = (
        f"Hold the shaft, and screw the magnet seat on to {magnets.Socket(plan.train.stem).torque:g} N.m with a nut "
        f"driver of {magnets.across_flats(plan):g} mm, with a trace of thread locker. It unscrews for service, which "
        "moves the zeros."
    )
    encoder.add(text, *seat)
    return closing_steps(builder, plan, encoder)


def _shaft_module(builder: AssemblyBuilder, plan: EncoderPlan) -> AssemblySequence:
    """Puts it together, but for its magnet. The centre pinion goes on early if the ring nut passes over it."""
    held = shaft.ClampedBearings(plan.bearing)
    on_shaft = AssemblySequence([], "shaft")
    text = (
        "Push the rear bearing up to its shoulder, by its inner ring. Hold the shaft by "
        f"{plan.construction.end.held_by}, and tighten the nut to {held.torque(held.nut.diameter):.2g} N.m with "
        "thread locker. Slacken it, and tighten it again."
    )
    on_shaft.add(text, "bearing_rear", "nut")
    pinions = plan.train.pinions
    if pinions and 2 * pinions[0].tip_radius < held.ring_nut_bore:
        on_shaft.add(_bonding(builder, held), "gear_0")
    module = AssemblySequence(on_shaft.steps, "body")
    module.add("Lower the shaft into the body, until the bearing stands on the shoulder.", *on_shaft.parts)
    torque = held.torque(held.ring_nut_thread)
    text = f"Tighten the ring nut to {torque:.2g} N.m with a pin spanner that clears the nut, with thread locker."
    module.add(text, "ring_nut")
    module.add("Lay the wave spring on the shoulder, from the front.", *builder.named("wave_spring"), direction="up")
    text = "Stand the nut on a tube, and grease the bore. Press the front bearing home by its inner ring."
    module.add(text, "bearing_front", direction="up")
    module.add("Fit the retaining ring.", "ring_shaft", direction="up")
    if pinions and "gear_0" not in module.parts:
        module.add(_bonding(builder, held), "gear_0")
    text = "Grease the lip, and press the seal in from the front, over a sleeve that covers the shaft's end."
    module.add(text, *builder.named("shaft_seal"), direction="up")
    return module


def _bonding(builder: AssemblyBuilder, held: shaft.ClampedBearings) -> str:
    traps_nut = 2 * builder.part("gear_0").toothings[0].form.tip_radius > held.nut_core
    return (
        f"Bond the centre pinion against its shoulder with {adhesive_of(builder, 'gear_0')}. "
        "Once that has cured, wipe the teeth and the stem clean with solvent."
    ) + (" The nut cannot pass it: to renew the bearings, heat it to 250 C and draw it off." if traps_nut else "")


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
        if plan.train.wheels:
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
        shell.add(_fitting_text(plan, fitting), "connector", direction="inward" if is_radial else "down")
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


def _fitting_text(plan: EncoderPlan, fitting: Connector) -> str:
    """The step that fits a plug or a gland. The wires are still free, so nothing twists them."""
    is_plastic = plan.spec.protection_module.material.plastic
    tight = "hand tight, with epoxy" if is_plastic else f"to {fitting.torque:g} N.m, with thread locker"
    length = wire_length(plan, fitting)
    if not fitting.thickest_cable:
        soldering = f"Solder wires of AWG 28, {length} mm long, to the connector by the pinout. Twist them together."
        return f"{soldering} Feed them into the shell, and with their ends free screw it in {tight}."
    return (
        f"Screw the gland's body into the shell {tight}. Strip the cable by {length} mm, and push it in "
        "until its shield meets the gland's contact. Tighten the cap with a box spanner over the cable, without "
        "turning the body, before the cores are connected. In service, tie the cable to the machine, with a slack loop."
    ) + (" Fit the plug to the cable's other end, by the pinout." if plan.spec.has_lead else "")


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
    geared_pins = [(f"pin_{gear}", *pins.gears_on(plan, gear)) for gear in plan.train.numbers]
    text = _gears_onto_pins(builder, plan)
    with as_one_step(module.steps):
        for pin, *on_pin in geared_pins:
            AssemblySequence(module.steps, pin).add(text, *on_pin)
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


def _gears_onto_pins(builder: AssemblyBuilder, plan: EncoderPlan) -> str:
    levels, train = plan.levels, plan.train
    within = f"within {plan.levels.plays.setting:g}"
    if gear_fixing(plan).is_pressed:
        text = "Oil each pin, and press it through its wheel, which lies on a flat anvil with a hole that guides it."
    else:
        text = f"Bond each wheel on its pin with {adhesive_of(builder, 'gear_1')}. Wash the pin once that has cured."
    if train.is_coprime:
        text += " The wheel goes tight against the collar."
    else:
        places = []
        for gear in train.numbers:  # the teeth tell each from the others
            pinion = f"a pinion of {train.driving_pinion(gear + 1).teeth}" if train.has_pinion(gear) else "no pinion"
            height = levels.wheel_bottom(train.level(gear)) - levels.shoulders[0]
            places.append(f"{height:.2f} for gear_{gear}, {train.wheel(gear).teeth} teeth with {pinion}")
        text += (
            " Its pinion goes tight against it, on the side of the long pivot. Use a depth stop. From the shoulder "
            f"of the short pivot to the wheel's near face, in mm {within}: {'; '.join(places)}."
        )
    return f"{text} On its pivots, a wheel's face must run true {within} at the rim."
