"""Pins, stems and circuit boards stand the shock and the vibration of the duty."""

import math
from collections.abc import Iterator
from itertools import chain

from encodercad.checks.groups import worst_of_each
from encodercad.checks.remedies import LOADS, Joint
from encodercad.checks.unverified import STRENGTH
from encodercad.findings import Check, Finding, Rule
from encodercad.geometry.space import occupied
from encodercad.mechanics import shock
from encodercad.mechanics.shock import HIGHEST_FREQUENCY, METAL_GAIN, SHOCK_GAIN, SOLDER_SHOCK_ALLOWANCE, BeamResponse
from encodercad.model.design import Design
from encodercad.model.joints import Cantilever, MountedBoard
from encodercad.remedies import lowering

SHOCK_STRESS = Rule("shock_stress", "Stress in a shock", "MPa")
SHOCK_DEFLECTION = Rule("shock_deflection", "Bending in a shock", "mm", STRENGTH)
VIBRATION_STRESS = Rule("vibration_stress", "Stress under vibration", "MPa")
VIBRATION_DEFLECTION = Rule("vibration_deflection", "Bending under vibration", "mm", STRENGTH)
NATURAL_FREQUENCY = Rule("natural_frequency", "Resonance under vibration", "Hz")

YIELD_SAFETY = 1.5
"""It covers the notch at the root, and a shock that is harder than stated."""


def check_shock(design: Design) -> Iterator[Finding]:
    yield from worst_of_each(check for each in design.cantilevers for check in _cantilever(design, each))
    yield from worst_of_each(check for each in design.boards for check in _board(design, each))


def _cantilever(design: Design, beam: Cantilever) -> Iterator[Check]:
    material = design.material_of(beam.part)
    response = beam.response(material.elastic_modulus, material.density)
    inputs = {"mass, g": beam.mass, "arm, mm": beam.arm, "diameter, mm": beam.diameter, "steady load, N": beam.load}
    return beam_checks(Joint(design, beam.key, beam.part), response, beam.allowed_deflection, inputs)


def beam_checks(joint: Joint, response: BeamResponse, allowed: float, inputs: dict[str, float]) -> Iterator[Check]:
    """The checks of a pin or a stem in the shock and the vibration. It may bend by `allowed`."""
    design, part = joint.design, joint.parts[0]
    material = design.material_of(part)
    per_g, steady, frequency = response
    peak = max(1.0, SHOCK_GAIN * design.shock)
    when = f"in a shock of {design.shock:g} g" if design.shock else "at rest"
    less_shock = lowering(design.duty_key("shock")) if design.shock else []
    yield SHOCK_STRESS.at_most(
        peak * per_g.stress + steady.stress,
        material.yield_strength / YIELD_SAFETY,
        f"The bending stress of {joint.names[0]} {when}",
        chain(joint.remedies(), less_shock),
        formula=f"M / W at {SHOCK_GAIN:g} x the shock <= yield strength / {YIELD_SAFETY:g}",
        inputs=inputs,
        **joint.place,
    )
    if math.isfinite(allowed):
        deflection = peak * per_g.deflection + steady.deflection
        stiffer = chain(joint.remedies(), less_shock)
        yield SHOCK_DEFLECTION.at_most(deflection, allowed, f"The deflection of {part} {when}", stiffer, **joint.place)
    if not design.vibration:
        return
    yield NATURAL_FREQUENCY.at_least(
        frequency,
        HIGHEST_FREQUENCY,
        f"The first natural frequency of {part}",
        joint.remedies(LOADS),
        otherwise="warn",
        because="The stated vibration can make it resonate.",
        **joint.place,
    )
    gain = shock.vibration_gain(frequency, METAL_GAIN)
    yield VIBRATION_STRESS.at_most(
        gain * design.vibration * per_g.stress,
        material.bending_limit * max(0.0, 1 - steady.stress / material.yield_strength),
        f"The bending stress of {joint.names[0]} in a vibration of {design.vibration:g} g",
        chain(joint.remedies(), lowering(design.duty_key("vibration"))),
        formula="M / W at gain x the vibration <= fatigue limit x (1 - steady stress / yield strength)",
        inputs=inputs | {"natural frequency, Hz": frequency, "gain": gain, "steady stress, MPa": steady.stress},
        **joint.place,
    )


def _board(design: Design, board: MountedBoard) -> Iterator[Check]:
    joint = Joint(design, board.key, board.board)
    part = design.instance(board.board).part
    left, front, _, right, back, _ = occupied(part.shape).box
    diameter = max(right - left, back - front, board.screw_circle_diameter)
    sag, swept, frequency = board.response(diameter, part.material.elastic_modulus, part.material.poisson_ratio)
    for rule, duty, acceleration, gain, solder in (
        (SHOCK_DEFLECTION, "shock", design.shock, SHOCK_GAIN, SOLDER_SHOCK_ALLOWANCE * board.solder_deflection),
        (VIBRATION_DEFLECTION, "vibration", design.vibration, swept / sag, board.solder_deflection),
    ):
        if acceleration:
            yield rule.at_most(
                gain * acceleration * sag,
                min(solder, board.allowed_deflection),
                f"The deflection of {board.board} in a {duty} of {acceleration:g} g",
                chain(joint.remedies(), lowering(design.duty_key(duty))),
                formula="gain x level x sag <= what its solder joints stand (Steinberg), and the room that it has",
                inputs={"sag at 1 g, um": 1000 * sag, "natural frequency, Hz": frequency, "gain": gain},
                **joint.place,
            )
