"""Checks the contact and root stress of each mesh by ISO 6336, and finds the torque that it can carry."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from encodercad.catalog import Material
from encodercad.checks.gears.meshes import PlacedMesh
from encodercad.checks.gears.teeth import rim_thickness
from encodercad.checks.groups import Place, worst_of_each
from encodercad.findings import Check, Finding, Rule, Value
from encodercad.mechanics.bisection import boundary
from encodercad.mechanics.gears import strength
from encodercad.mechanics.gears.plastic_life import EVEN_FACE, LifeFactors
from encodercad.model.design import Design
from encodercad.model.joints import Mesh, Toothing
from encodercad.remedies import changing, lowering, raising

CONTACT_STRESS = Rule("contact_stress", "Pressure on the teeth", "MPa", ("contact_limit",))
ROOT_STRESS = Rule("root_stress", "Bending of the teeth", "MPa")
LOAD_DISTRIBUTION = Rule("load_distribution", "Uneven load on the teeth", "MPa")
MESH_RESONANCE = Rule("mesh_resonance", "Resonance of the teeth", "r/min")

CONTACT_SHARE = 0.9
"""The allowed contact stress, as a share of the flank's fatigue limit."""
BENDING_FACTOR = 2.0 * 0.7 / 1.4
"""The factor on the root's fatigue limit: ISO 6336's test gear factor, a load that reverses, and a safety of 1.4."""
STEEL_MODULI = (196_000, 216_000)
"""The published method has one elasticity factor for all steels, whose moduli are known no better than this."""
ROLES = (".driver", ".driven")
KeysOf = Callable[..., list[str]]
"""A function that gives the whole keys of a pair for short names, such as `module` and `torque`."""


class RatedGear(NamedTuple):
    """One gear of a rated pair. `suffix` ends the ids of its own values, and `rim` is in mm behind its roots."""

    name: str
    suffix: str
    toothing: Toothing
    material: Material
    rim: float = math.inf
    life_factors: LifeFactors = LifeFactors()

    @property
    def allowed_contact(self) -> float:
        return CONTACT_SHARE * self.material.contact_limit * self.life_factors.contact

    @property
    def allowed_root(self) -> float:
        return BENDING_FACTOR * self.material.bending_limit * self.life_factors.root


class Stress(NamedTuple):
    """The stress in MPa of the gear that has the least margin."""

    value: float
    limit: float
    side: int

    @property
    def share(self) -> float:
        return self.value / self.limit


def _least_margin(stresses: list[float], limits: list[float]) -> Stress:
    return max(map(Stress, stresses, limits, (0, 1)), key=lambda each: each.share)


@dataclass(frozen=True)
class RatedPair:
    """Two gears at their thinnest, the pinion first. `torque` (N.m) and `speed` (r/min) are the pinion's.

    Its stresses raise `ValueError` if the teeth are too misshapen to be rated.
    """

    gears: tuple[RatedGear, RatedGear]
    centre_distance: float
    face_width: float
    torque: float
    speed: float
    lean: float = 0.0
    """In radians, of one gear against the other."""

    @cached_property
    def mesh(self) -> strength.LoadedMesh:
        pinion, wheel = (gear.toothing for gear in self.gears)
        return strength.LoadedMesh(
            pinion.thinnest,
            wheel.thinnest,
            self.centre_distance,
            self.face_width,
            self.torque,
            _elasticity(*(gear.material for gear in self.gears)),
            pinion.teeth.herringbone,
        )

    @cached_property
    def ratings(self) -> tuple[strength.GearRating, ...]:
        return tuple(strength.rate_gear(self.mesh, side, gear.rim) for side, gear in enumerate(self.gears))

    @cached_property
    def dynamic_factor(self) -> float:
        return strength.dynamic_factor(self.mesh, self.speed, max(gear.toothing.grade for gear in self.gears))

    @cached_property
    def load_factor(self) -> float:
        return strength.load_factor(self.dynamic_factor)

    def contact_stress(self, load_factor: float) -> Stress:
        stress = strength.rate_pair(self.mesh).contact_stress_nominal * math.sqrt(load_factor)
        stresses = [each.single_pair_factor * stress for each in self.ratings]
        return _least_margin(stresses, [gear.allowed_contact for gear in self.gears])

    def root_stress(self, load_factor: float) -> Stress:
        stresses = [each.root_stress_nominal * load_factor for each in self.ratings]
        return _least_margin(stresses, [gear.allowed_root for gear in self.gears])

    def capacity(self) -> float:
        """The most torque on the pinion, in N.m; 0 if the teeth share no face or cannot be rated."""
        if not self.face_width:
            return 0.0
        unit = replace(self, torque=1.0)
        try:
            factored = min(unit.contact_stress(1.0).share ** -2, 1 / unit.root_stress(1.0).share)
        except ValueError:
            return 0.0
        # The load factor falls a little as the torque rises, so the torque is searched for.
        return boundary(lambda torque: torque * replace(self, torque=torque).load_factor <= factored, 0, factored)


def check_strength(design: Design) -> Iterator[Finding]:
    """The check of uneven load names no mesh in its id, so only the worst is kept."""
    findings: list[Finding] = []
    for mesh in design.meshes:
        if (pair := rated_pair(design, mesh)).face_width:
            findings += rating_findings(pair, Place(of=mesh.name, parts=mesh.gears), partial(_keys_of, mesh))
    yield from (each for each in findings if isinstance(each, Value))
    yield from worst_of_each(each for each in findings if isinstance(each, Check))


def _keys_of(mesh: Mesh, *names: str) -> list[str]:
    special = {"speed": ("duty.speed",), "profile_shift": mesh.shift_keys, "teeth": mesh.teeth_keys}
    return [key for name in names for key in special.get(name, [mesh.key_of(name)])]


def rating_findings(pair: RatedPair, place: Place, keys_of: KeysOf) -> Iterator[Finding]:
    """The stresses of a pair, and their factors."""
    try:
        contact = pair.contact_stress(pair.load_factor)
        root = pair.root_stress(pair.load_factor)
    except ValueError as error:
        yield ROOT_STRESS.found("fail", f"{error}.", raising(*keys_of("profile_shift", "teeth")), **place)
        return
    suffix = f".{place['of']}" if place["of"] else ""
    yield from _values(pair, suffix)
    yield Value(f"contact_stress{suffix}", contact.value)
    yield Value(f"root_stress{suffix}", root.value)
    mesh = pair.mesh
    stronger = raising(*keys_of("face_width", "module")) + changing(*keys_of("material")) + lowering(*keys_of("torque"))
    load = {
        "torque on the pinion, N.m": pair.torque,
        "tangential force Ft, N": mesh.force,
        "load factor K": pair.load_factor,
        "face width b, mm": pair.face_width,
    }
    shared = strength.rate_pair(mesh)
    yield CONTACT_STRESS.at_most(
        contact.value,
        contact.limit,
        f"The contact stress of {pair.gears[0].name} and {pair.gears[1].name}",
        stronger,
        formula=f"ZB,D ZH ZE Zeps Zbeta sqrt(K Ft (u {'-' if mesh.wheel.internal else '+'} 1) / (b d1 u))",
        inputs={
            **load,
            "ratio u": mesh.ratio,
            "pinion d1, mm": 2 * mesh.pinion.pitch_radius,
            f"single pair factor {('ZB', 'ZD')[contact.side]}": pair.ratings[contact.side].single_pair_factor,
            "zone factor ZH": shared.zone_factor,
            "elasticity factor ZE, root MPa": shared.elasticity_factor,
            "contact ratio factor Zeps": shared.contact_ratio_factor,
            "helix factor Zbeta": shared.contact_helix_factor,
        },
        **place,
    )
    foot = pair.ratings[root.side]
    weaker = pair.gears[root.side].name
    yield ROOT_STRESS.at_most(
        root.value,
        root.limit,
        f"The root stress of {weaker}, in mesh with {pair.gears[1 - root.side].name},",
        stronger,
        of=place["of"],
        parts=(weaker,) if weaker in place["parts"] else place["parts"],
        formula="K Ft YF YS Ybeta YB / (b m), with the load at the outer point of single contact of the thinnest tooth",
        inputs={
            **load,
            "module m, mm": mesh.pinion.module,
            "form factor YF": foot.form_factor,
            "stress correction factor YS": foot.stress_correction_factor,
            "helix factor Ybeta": shared.root_helix_factor,
            "rim factor YB": foot.rim_factor,
        },
    )
    if (index := strength.speed_index(mesh, pair.speed)) > strength.RESONANCE_INDEX:
        yield MESH_RESONANCE.at_most(
            pair.speed,
            pair.speed * strength.RESONANCE_INDEX / index,
            f"The speed of {pair.gears[0].name}, in mesh with {pair.gears[1].name},",
            lowering(*keys_of("teeth", "speed")),
            otherwise="warn",
            because="The teeth may resonate, and their dynamic load is then not known.",
            **place,
        )
    if max(contact.share, root.share) <= 1:
        yield _uneven_load(pair, keys_of, place["parts"])


def _values(pair: RatedPair, suffix: str) -> Iterator[Value]:
    of_pair = {"load_factor": pair.load_factor, "dynamic_factor": pair.dynamic_factor}
    of_pair |= strength.rate_pair(pair.mesh)._asdict()
    if not pair.mesh.pinion.helix_angle:
        allowed = min(gear.allowed_contact for gear in pair.gears)
        of_pair["min_pinion_diameter"], of_pair["min_centre_distance"] = strength.least_sizes(pair.mesh, allowed)
    yield from (Value(id + suffix, figure) for id, figure in of_pair.items())
    for gear, rating in zip(pair.gears, pair.ratings, strict=True):
        yield from (Value(id + suffix + gear.suffix, figure) for id, figure in rating._asdict().items())


def _uneven_load(pair: RatedPair, keys_of: KeysOf, parts: tuple[str, ...]) -> Check:
    """Warns if teeth that pass would fail with the load factors that their tolerances allow."""
    if all(gear.material.plastic for gear in pair.gears) and pair.face_width <= EVEN_FACE * pair.mesh.pinion.module:
        return LOAD_DISTRIBUTION.found("pass", "Narrow plastic teeth give, and share their load")
    accuracy = max((gear.toothing.accuracy for gear in pair.gears), key=lambda each: each.base_pitch + each.helix)
    along_face = pair.dynamic_factor * strength.face_load_factor(pair.mesh, accuracy, pair.lean)
    on_flank, on_root = strength.transverse_load_factors(pair.mesh, accuracy)
    stresses = {"contact": pair.contact_stress(along_face * on_flank), "root": pair.root_stress(along_face * on_root)}
    kind, stress = max(stresses.items(), key=lambda each: each[1].share)
    if stress.share <= 1 and pair.mesh.steel_line_load == strength.LEAST_LINE_LOAD:
        text = "ISO 6336-1 has no factors for tooth errors under so light a load. The flanks are rated as run in."
        return LOAD_DISTRIBUTION.found("note", text)
    return LOAD_DISTRIBUTION.at_most(
        stress.value,
        stress.limit,
        f"With pitch and helix errors at their limits, the {kind} stress of {pair.gears[stress.side].name}",
        raising(*keys_of("module")) + changing(*keys_of("material")) + lowering(*keys_of("torque")),
        otherwise="warn",
        because="That matters if the teeth carry the full torque before they have run in.",
        parts=parts,
    )


def rated_pair(design: Design, mesh: Mesh) -> RatedPair:
    """A mesh of the design, on the face width that its gears share at worst."""
    placed = PlacedMesh(design, mesh)
    gears = []
    for side, (gear, toothing) in enumerate(zip(placed.gears, mesh.toothings, strict=True)):
        rim = rim_thickness(gear.part.shape, toothing.teeth)
        gears.append(RatedGear(gear.name, ROLES[side], toothing, gear.part.material, rim, mesh.life_factors[side]))
    pinion, wheel = sorted(gears, key=lambda gear: (gear.toothing.form.internal, gear.toothing.form.teeth))
    rotor = design.instance(pinion.name).rotor
    speed = abs(design.speed * rotor.ratio) if rotor else 0.0
    return RatedPair((pinion, wheel), placed.distance, placed.face_in_contact(), mesh.torque, speed, mesh.lean)


def _elasticity(first: Material, second: Material) -> float:
    moduli = first.elastic_modulus, second.elastic_modulus
    if all(STEEL_MODULI[0] <= modulus <= STEEL_MODULI[1] for modulus in moduli):
        return strength.STEEL_ELASTICITY
    return strength.elasticity_factor(moduli, (first.poisson_ratio, second.poisson_ratio))
