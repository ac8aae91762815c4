"""An encoder with a hollow shaft hangs on the machine's shaft: its clamp, its coupling, and how it rocks there."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from encodercad import catalog
from encodercad.checks.fits import SLIP_SAFETY
from encodercad.checks.remedies import less_shaking
from encodercad.checks.shock import YIELD_SAFETY
from encodercad.checks.unverified import STRENGTH
from encodercad.encoder.beams import mass_points
from encodercad.encoder.bearings import FRONT, REAR
from encodercad.encoder.checks.figures import starting_torque
from encodercad.encoder.checks.loads import WHIRL_MARGIN
from encodercad.encoder.ends.coupling import OFFSETS, SETTING, coupling_of
from encodercad.encoder.ends.hollow import BEHIND_RING, LARGE_BEARING, LEAD_IN, SLOT_LAND, SLOT_WIDTH, BlindHollow
from encodercad.encoder.model import EncoderDesign
from encodercad.encoder.parts.bearings import BEARINGS, bore_growth
from encodercad.encoder.tolerances import ring_plays
from encodercad.findings import Finding, Rule, Value
from encodercad.geometry.swept import polar_moment
from encodercad.mechanics import shafts, shock
from encodercad.mechanics.bearings import static_load
from encodercad.mechanics.gears.backlash import REFERENCE_TEMPERATURE
from encodercad.mechanics.shafts import FATIGUE_SAFETY, NOTCH_FACTOR, Section, ShaftBeam, SideLoad, lever_rule
from encodercad.remedies import Remedy, changing, lowering, raising, setting

GRIP = Rule("clamp_grip", "Grip of the clamp ring", "N")
FATIGUE = Rule("coupling.fatigue", "Fatigue of the stator coupling", "MPa")
TWIST = Rule("coupling.twist", "Twist of the stator coupling", "deg", STRENGTH)
RESONANCE = Rule("coupling.resonance", "Resonance on the stator coupling", "Hz", STRENGTH)
ROCKING = Rule("hanging.resonance", "Rocking on the machine's shaft", "Hz", STRENGTH)
BEARING_LOAD = Rule("hanging.bearings", "Bearings of a shaken encoder", "N")
SLEEVE = Rule("hanging.sleeve", "Strength of the hollow shaft", "MPa")
MACHINE_SHAFT = Rule("hanging.machine_shaft", "Strength of the machine's shaft", "MPa")

CLAMP_FRICTION = 0.1
"""Of degreased steel on steel."""
CLAMP_LEVERAGE = 4.0
"""Each half of the ring presses on the shaft with the force of both screws."""
COLD_DRAG = 5.0
"""The torque in cold grease, as a multiple of the starting torque at room temperature. Our own estimate."""
MOST_TWIST = 0.1
"""In degrees. Our own limit: a tenth of the error of a good chip."""
RESONANT_GAIN = 10.0
"""With 5 % of critical damping from the clamp and the bearings. Our own estimate."""
MACHINE_STEELS = {"C45": (700, 490), "C60": (850, 580), "34CrMo4": (1000, 800), "42CrMo4": (1100, 900)}
"""For the machine's shaft, the weakest first: tensile and yield strength in MPa, tempered, up to 16 mm (DIN 743-3)."""
SAWN_ROUGHNESS = 12.5
"""Rz in um."""
TENSILE_BY_ROOT_LIMIT = 4.0
"""ISO 6336 doubles a tooth root's limit for a plain specimen, whose limit DIN 743 puts at half the tensile strength."""
BORE_KEY, BEARING_KEY = "shaft_module.shaft_diameter", "shaft_module.bearing"


class Strength(NamedTuple):
    """A nominal stress and its limit, in MPa. The duty's shock or vibration does not cause the `steady` part of it."""

    stress: float
    limit: float
    steady: float = 0.0


class Hanging:
    """The encoder with its cable, as one body. Masses are in g, forces in N, and other sizes in mm."""

    def __init__(self, design: EncoderDesign, end: BlindHollow) -> None:
        self.design, self.end = design, end
        self.coupling = coupling_of(design.plan)
        self.tip = end.tip(design.plan)
        self.points = [point for each in design.instances for point in mass_points(each, -math.inf)]
        self.cable_mass = self.cable_radius = 0.0
        if fitting := design.spec.fitting:  # what hangs on it has its centre as far from the mouth as that is wide
            reach = fitting.height + fitting.coupling_diameter
            self.cable_mass = fitting.cable_mass
            self.cable_radius, _, height = design.instance("connector").placement.apply(0.0, 0.0, reach)
            self.points.append((height, self.cable_mass))
        self.mass = sum(grams for _, grams in self.points)
        self.centre = sum(z * grams for z, grams in self.points) / self.mass
        self.arm = self.centre - design.mounting_face
        boxes = ((each.part.mass, each.space.box) for each in design.instances if not each.rotor)
        unbalance = sum(mass * complex(box.left + box.right, box.front + box.back) / 2 for mass, box in boxes)
        self.off_axis = abs(unbalance + self.cable_mass * self.cable_radius) / self.mass
        self.shocked = shock.weight(self.mass, max(1.0, shock.SHOCK_GAIN * design.shock))
        self.shaken = shock.weight(self.mass, RESONANT_GAIN * design.vibration)
        self.forces = {"force in a shock, N": self.shocked, "force at resonance, N": self.shaken}
        # The machine's shaft is taken as fixed at its face, and as bending freely as far as it must reach.
        self.stub = Section(design.mounting_face, self.tip + end.least_insertion, end.diameter)
        holding = (name for name in MACHINE_STEELS if all(a <= b for a, b, _ in self.machine_shaft(name).values()))
        self.machine_steel = next(holding, None)
        """The weakest that holds, which the data sheet asks for."""

    def machine_shaft(self, steel: str) -> dict[str, Strength]:
        """In the shock at the machine's face. In the vibration at the clamp's edge, where the coupling bends it too."""
        pair, diameter, edge = self.design.bearings, self.end.diameter, self.tip + LEAD_IN
        tensile, yielding = MACHINE_STEELS[steel]
        pull = pair.side_load(self.design.spec.duty) * (self.design.plan.stack.pilot_face - edge)
        steady = (pull + pair.own_loads.moment) / self.stub.modulus
        shaken = self.shaken * math.hypot(self.centre - edge, self.off_axis) / self.stub.modulus
        lasting = shafts.endurance(tensile, diameter, shafts.seat_notch(tensile, diameter))
        return {
            "shock": Strength(steady + self.shocked * self.arm / self.stub.modulus, yielding / YIELD_SAFETY, steady),
            "vibration": Strength(steady + shaken, lasting / FATIGUE_SAFETY, steady),
        }

    def machine_bending(self, load: float, height: float) -> tuple[float, float]:
        """The deflection and the slope of the machine's shaft at `height`, for 1 N at the height `load`."""
        rigidity = catalog.material("C45").elastic_modulus * self.stub.second_moment
        arm = load - self.stub.start
        length = min(height, self.stub.end) - self.stub.start
        slope = length * (arm - length / 2) / rigidity
        return length**2 * (3 * arm - length) / (6 * rigidity) + slope * max(0.0, height - self.stub.end), slope

    def milder(self, duty: str, share: float) -> list[Remedy]:
        """A shock, vibration or speed that is a little under this share of the duty's, to two figures."""
        return setting({f"duty.{duty}": float(f"{0.94 * max(0.0, share) * getattr(self.design, duty):.2g}")})


def check_hanging(design: EncoderDesign) -> Iterator[Finding]:
    if isinstance(end := design.plan.construction.end, BlindHollow):
        hanging = Hanging(design, end)
        for check in (_grip, _fatigue, _twist, _resonances, _bearings, _shafts):
            yield from check(hanging)


def coupling_twist(design: EncoderDesign) -> float:
    """In degrees, either way: how far the friction turns the body against its coupling. 0 for a rigid flange."""
    if not isinstance(design.plan.construction.end, BlindHollow):
        return 0.0
    return math.degrees(1000 * COLD_DRAG * starting_torque(design) / coupling_of(design.plan).least_stiffness.twist)


def _fingers(end: BlindHollow) -> tuple[float, float]:
    """The second moments of one of the four fingers between the slots: bent inwards, and bent on edge."""
    radius = (end.ring.bore + end.diameter) / 4
    wall = (end.ring.bore - end.diameter) / 2
    half_angle = math.pi / 4 - SLOT_WIDTH / 2 / radius
    curved = half_angle + math.sin(2 * half_angle) / 2 - 2 * math.sin(half_angle) ** 2 / half_angle
    inwards = radius**3 * wall * curved + half_angle * radius * wall**3 / 6
    return inwards, radius**3 * wall * (half_angle - math.sin(2 * half_angle) / 2)


def _grip(hanging: Hanging) -> Iterator[Finding]:
    """Each screw spends some force on closing the fingers, and loses some when the ring outgrows the shaft."""
    design, end, ring = hanging.design, hanging.end, hanging.end.ring
    screw, steel, metal = catalog.screw(ring.screw), design.material_of("shaft"), design.material_of("clamp_ring")
    preload = screw.preload * ring.torque / screw.tightening_torque
    # The ring flattens each finger up to its own edge, and the tube behind the slots gives way over sqrt(r t).
    finger = BEHIND_RING - SLOT_LAND + math.sqrt((ring.bore**2 - end.diameter**2) / 8)
    closing = 12 * steel.elastic_modulus * _fingers(end)[0] * end.play / 2 / finger**3
    strain = max((metal.expansion - steel.expansion) * (each - REFERENCE_TEMPERATURE) for each in design.temperatures)
    section = ring.width * (ring.outer_diameter - ring.bore) / 2
    stretch = math.pi * (ring.outer_diameter + ring.bore) / 2 / section + 4 / screw.diameter  # 1.6 diameters are free
    lost = max(0.0, math.pi * ring.bore * strain * metal.elastic_modulus / stretch)
    grip = CLAMP_FRICTION * CLAMP_LEVERAGE * max(0.0, preload - closing - lost)
    axial = shock.peak_force(hanging.mass, design.shock, design.vibration) + design.spec.duty.axial_load
    axial += design.bearings.own_loads.axial
    yield Value("clamp_torque", round(grip * end.diameter / 2000, 2))
    yield GRIP.at_least(
        grip,
        SLIP_SAFETY * math.hypot(2000 * COLD_DRAG * starting_torque(design) / end.diameter, axial),
        "The force with which clamp_ring holds the machine's shaft",
        less_shaking(design) + lowering("duty.temperature"),
        parts=("clamp_ring", "shaft"),
        formula=f"{CLAMP_FRICTION:g} x {CLAMP_LEVERAGE:g} x (preload - losses) >= {SLIP_SAFETY:g} x the loads",
        inputs={"preload, N": preload, "to close, N": closing, "lost when hot, N": lost, "axial load, N": axial},
    )


def _fatigue(hanging: Hanging) -> Iterator[Finding]:
    """The runout alone must not break it. With the vibration, which rests on an assumed machine, it only warns."""
    design, end, coupling = hanging.design, hanging.end, hanging.coupling
    stress, steel, pair = coupling.stress, design.material_of("coupling"), design.bearings
    steady = sum(each * offset for each, offset in zip(stress, OFFSETS, strict=True)) + stress.axial * SETTING
    limit = steel.bending_limit * (1 - steady / steel.yield_strength)
    running = stress.radial * end.eccentricity + stress.tilt * end.play / end.least_insertion
    # The shaken body crosses the clearance of both outer rings, in their loosest, hot bores.
    front, rear = (each + max(bore_growth(design.plan)) / 2 for each in ring_plays(design.plan))
    lean = (front + rear) / pair.span
    rattling = stress.radial * (front + lean * pair.overhang) + stress.tilt * lean if design.vibration else 0.0
    shift, tilt = hanging.machine_bending(hanging.centre, design.plan.stack.pilot_face)
    rocking = rattling + hanging.shaken * (stress.radial * shift + stress.tilt * tilt)
    torque = hanging.shaken * hanging.off_axis  # the vibration also turns a body with a radial outlet
    swinging = torque * coupling.stress_per_torque
    shaken = max(rocking, swinging)  # a sweep meets one resonance at a time
    remedies = lowering("duty.runout")
    if running < limit and shaken:
        cure = raising(BORE_KEY) if rocking > swinging else setting({"protection_module.outlet": "axial"})
        share = min((limit - running) / max(swinging, 1.0), (limit - running - rattling) / (rocking - rattling))
        remedies = cure + remedies + hanging.milder("vibration", share)
    yield Value("coupling.swing", round(math.degrees(torque / coupling.least_stiffness.twist), 2))
    yield FATIGUE.at_most(
        running + shaken,
        limit,
        "The alternating stress in the arms of coupling, from runout and vibration,",
        remedies,
        otherwise="fail" if running > limit else "warn",
        parts=("coupling",),
        formula="amplitude <= fatigue limit x (1 - steady stress / yield strength)",
        inputs={"from runout, MPa": running, "from vibration, MPa": shaken, "from offsets and setting, MPa": steady},
    )


def _twist(hanging: Hanging) -> Iterator[Finding]:
    design = hanging.design
    no_lip = setting({"protection_module.shaft_seal": "bearing"}) if design.bearings.sealing.lip else []
    yield Value("coupling.twist", round(coupling_twist(design), 4))
    yield TWIST.at_most(
        coupling_twist(design),
        MOST_TWIST,
        "The angle by which friction twists coupling in the cold",
        no_lip + raising("protection_module.outer_diameter"),
        otherwise="warn",
        because="It changes sign with the direction, so no calibration removes it.",
        parts=("coupling",),
        formula=f"{COLD_DRAG:g} x the starting torque / torsional stiffness",
        inputs={"torsional stiffness, N.m/rad": hanging.coupling.least_stiffness.twist / 1000},
    )


def _resonances(hanging: Hanging) -> Iterator[Finding]:
    design = hanging.design
    inertia = hanging.cable_mass * hanging.cable_radius**2  # in g.mm2, of all that does not turn; it errs high
    for each in (each for each in design.instances if each.rotor is not design.instance("shaft").rotor):
        mass = each.part.mass
        inner, outer = each.space.radii
        if each.placement.centre == (0, 0) and each.placement.axis != "radial":
            inertia += min(polar_moment(each.part.shape) * each.part.material.density / 1000, mass * outer**2)
        else:
            inertia += mass * (inner**2 + outer**2) / 2
    swinging = math.sqrt(1e6 * hanging.coupling.least_stiffness.twist / inertia) / math.tau
    # Half the mass lies on each side of its centre. The machine's shaft and the balls give way under both halves.
    balls = ShaftBeam(sections=(), modulus=1.0, supports=design.plan.stack.supports, balls=design.plan.bearing.balls)
    force = design.bearings.side_load(design.spec.duty)  # balls are stiffer under more
    spread = math.sqrt(sum((z - hanging.centre) ** 2 * grams for z, grams in hanging.points) / hanging.mass)
    heights = hanging.centre - spread, hanging.centre + spread
    gives = (hanging.machine_bending(z, z)[0] + balls.bent(SideLoad(z, force), z).deflection / force for z in heights)
    rocking = shock.natural_frequency(shock.weight(hanging.mass / 2) * sum(gives))
    axial = setting({"protection_module.outlet": "axial"}) if hanging.cable_radius else []
    for rule, frequency, motion, cure, parts in (
        (RESONANCE, swinging, "the body swings round on coupling", axial, ("coupling", "body")),
        (ROCKING, rocking, "the encoder rocks on the machine's shaft", raising(BORE_KEY), ("shaft", *BEARINGS)),
    ):
        yield Value(rule.id, round(frequency))
        yield rule.at_least(
            frequency,
            WHIRL_MARGIN * design.speed / 60,
            f"The frequency at which {motion}",
            cure + hanging.milder("speed", 60 * frequency / WHIRL_MARGIN / design.speed),
            parts=parts,
            formula=f"sqrt(stiffness / inertia) / 2 pi >= {WHIRL_MARGIN:g} x the turns in a second",
            inputs={"mass, g": hanging.mass, "its centre from the machine, mm": hanging.arm, "J, g.cm2": inertia / 100},
        )


def _bearings(hanging: Hanging) -> Iterator[Finding]:
    """The clamp ring does not hang on them, and so gives no relief."""
    design, bearing = hanging.design, hanging.design.bearings.bearing
    force = max(hanging.shocked, hanging.shaken)
    steady = design.bearings.under(design.spec.duty).loads
    behind = [(z, grams) for z, grams in hanging.points if z > design.plan.stack.pilot_face]
    supports = design.plan.stack.supports
    shares = (sum(lever_rule(supports, z)[side] * grams for z, grams in behind) for side in (FRONT, REAR))
    radials = (abs(share) / hanging.mass * force for share in shares)
    across = max(static_load(radial + load.radial, load.axial) for radial, load in zip(radials, steady, strict=True))
    along = static_load(steady[REAR].radial, steady[REAR].axial + hanging.shocked)
    is_light = bearing.static_rating < catalog.bearing(LARGE_BEARING).static_rating
    larger = setting({BEARING_KEY: LARGE_BEARING}) if is_light else changing(BEARING_KEY)
    yield BEARING_LOAD.at_most(
        max(across, along),
        bearing.static_rating,
        "The static load on a bearing, when the encoder's own mass is shaken,",
        larger + lowering("duty.shock" if force == hanging.shocked else "duty.vibration"),
        parts=BEARINGS,
        formula="ISO 76: max(0.6 Fr + 0.5 Fa, Fr) <= C0, with the steady loads",
        inputs=hanging.forces,
    )


def _sleeve(hanging: Hanging) -> dict[str, Strength]:
    """The ring may bend the fingers as far as they yield, so the yield strength is taken as their mean stress."""
    end, tip, steel = hanging.end, hanging.tip, hanging.design.material_of("shaft")

    def arm(height: float) -> float:
        """The moment there, for 1 N on the whole encoder."""
        return sum(max(0.0, z - height) * grams for z, grams in hanging.points) / hanging.mass

    # In a loose fit the machine's shaft touches only under the clamp ring.
    mouth = Section(tip + end.ring.width, tip + end.length, end.ring.bore, end.diameter)
    unslotted = 1 - 4 * SLOT_WIDTH / (math.pi * (end.ring.bore + end.diameter) / 2)
    groove = mouth._replace(diameter=catalog.shaft_ring(hanging.design.plan.bearing.bore).groove_diameter)
    loose = max(arm(mouth.start) / (mouth.modulus * unslotted), arm(mouth.end) / groove.modulus)
    # In a close fit it also bears with its end, and pries. Two fingers carry that on edge, with their ends parallel.
    clamp, far_end = tip + (LEAD_IN + end.ring.width) / 2, tip + end.least_insertion
    in_fingers = (BEHIND_RING - SLOT_LAND) / 2 * mouth.diameter / 2 * math.sin(math.pi / 4) / (2 * _fingers(end)[1])
    pried = arm(far_end) / (far_end - clamp) * ((mouth.end - clamp) / mouth.modulus + in_fingers)
    tensile = TENSILE_BY_ROOT_LIMIT * steel.bending_limit
    lasting = shafts.endurance(tensile, mouth.diameter, NOTCH_FACTOR, SAWN_ROUGHNESS, mean=steel.yield_strength)
    return {
        "shock": Strength(hanging.shocked * max(loose, pried), steel.yield_strength / YIELD_SAFETY),
        "vibration": Strength(hanging.shaken * max(loose, pried), lasting / FATIGUE_SAFETY),
    }


def _shafts(hanging: Hanging) -> Iterator[Finding]:
    """What rests on an assumed machine only warns."""
    steel = hanging.machine_steel or list(MACHINE_STEELS)[-1]
    yield Value("hanging.moment", round(hanging.arm * max(hanging.shocked, hanging.shaken) / 1000, 1))
    stronger = changing(BORE_KEY, BEARING_KEY, "shaft_module.shaft_material")
    for rule, name, strengths, cures in (
        (SLEEVE, "shaft, closed by its ring,", _sleeve(hanging), stronger),
        (MACHINE_SHAFT, f"the machine's shaft, if it is of {steel},", hanging.machine_shaft(steel), raising(BORE_KEY)),
    ):
        for duty, (stress, limit, steady) in strengths.items():
            milder = hanging.milder(duty, (limit - steady) / (stress - steady)) if steady < limit < stress else []
            yield rule.at_most(
                stress,
                limit,
                f"The nominal stress in {name} under the {duty}",
                cures + milder,
                otherwise="fail" if rule is SLEEVE and duty == "shock" else "warn",
                of=duty,
                parts=("shaft",),
                formula=f"M / W <= yield / {YIELD_SAFETY:g}; or the endurance (DIN 743) / {FATIGUE_SAFETY:g}, with "
                "fretting at the clamp's edge, and with a mean stress at yield in the fingers",
                inputs=hanging.forces | {"from the coupling and outside loads, MPa": steady},
            )
