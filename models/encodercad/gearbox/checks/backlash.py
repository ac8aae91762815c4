"""The backlash of a gearbox at its output, and whatever is there to take it out."""

import math
from collections.abc import Iterator
from dataclasses import replace

from encodercad.checks.gears.meshes import PlacedMesh, centre_distance, closer_tolerances
from encodercad.checks.groups import Place
from encodercad.checks.remedies import milder_temperatures
from encodercad.findings import Check, Finding, Rule, Value
from encodercad.gearbox.design import GearboxDesign
from encodercad.gearbox.layout.loads import MeshBending, on_bearings, play_under_load
from encodercad.gearbox.layout.splits import Split
from encodercad.gearbox.shafts.bearings import RING_FRICTION
from encodercad.gearbox.stages import Pair
from encodercad.gearbox.teeth.plan import Allowance
from encodercad.mechanics.gears import backlash as formulas
from encodercad.mechanics.gears.backlash import outgrowth, play_limits
from encodercad.mechanics.gears.interference import rolled_gap
from encodercad.model.joints import Mesh
from encodercad.remedies import Remedy, changing, lowering, raising, setting

OUTPUT = Rule("backlash.output", "Backlash at the output", "deg")
UNDER_LOAD = Rule("backlash.under_load", "Backlash under reversing load", "deg")
ALLOWANCE = Rule("backlash.allowance", "Play left for each mesh", "mm")
THICKNESS_LIMITS = Rule("thickness_limits", "Close limits on tooth thickness")
SETTING_RANGE = Rule("setting_range", "Range of the adjustment", "mm")
JAM_AS_SET = Rule("jam_as_set", "Tips clear once adjusted", "mm")
SPRING_TORQUE = Rule("spring_torque", "Springs of a split gear", "N.m")
LOOSE_HALF = Rule("interference", "Loose half rolls free", "mm")
ARCMIN = 60


def check_train_backlash(design: GearboxDesign) -> Iterator[Finding]:
    """Runs after the checks of each mesh, and replaces their play as drawn with the play as adjusted or sprung."""
    stages = design.train.stages
    # Springs that do not hold their mesh hold no shaft either.
    of_shaft = design.train.shaft_play if all(each.holds for each in design.splits.values()) else design.train.crossing
    shares = {each.name: [each.reducer.backlash / stages.ratio_after(each)] * 3 for each in stages.reducers}
    peak = sum(each[0] for each in shares.values())
    least = 0.0
    loaded = 0.0
    for mesh, pair in design.spur_stages:
        free = design.train.bearing_play(pair, of_shaft)
        weight = stages.weight(pair)
        closest, widest = _play(design, mesh, pair)
        shares[mesh.name] = [weight * (each + free - design.train.cancelled(pair)) for each in widest]
        least += weight * closest
        bending = MeshBending(design.beams, mesh.number, design.spec.pressure_angle)
        loaded += weight * (design.train.bearing_play(pair, design.train.crossing) - free)
        loaded += weight * 2 * (bending.driven / math.cos(pair.angle) + bending.others)
        peak += weight * 2 * math.tan(pair.angle) * pair.runout
        yield Value(f"bearing_play.{mesh.name}", free)
        yield Value(f"backlash_max.{mesh.name}", widest[0] + free)
        yield Value(f"backlash_min.{mesh.name}", closest)
        if pair.is_set:
            yield from _adjuster(design, mesh, pair)
        elif pair in design.splits:
            yield from (_springs(mesh, design.splits[pair]), _loose_half(design, mesh))
    shares = {each.name: shares[each.name] for each in stages.all}
    for column, (total, each) in enumerate((("max", "share"), ("hot", "share_hot"), ("cold", "share_cold"))):
        yield Value(f"backlash.output_{total}", sum(share[column] for share in shares.values()))
        yield from (Value(f"backlash.{each}.{name}", share[column]) for name, share in shares.items())
    worst = {name: share[0] for name, share in shares.items()}
    yield Value("backlash.output_peak", peak)
    yield Value("backlash.output_min", least)
    yield Value("backlash.output_rss", math.hypot(*worst.values()))
    yield Value("lost_motion.output", sum(worst.values()) + loaded)
    if design.spec.max_backlash and design.train.allowance:
        yield from _against_limit(design, design.spec.max_backlash, design.train.allowance, worst)


def _play(design: GearboxDesign, mesh: Mesh, pair: Pair) -> tuple[float, list[float]]:
    """The least circular play of the teeth in mm, and the most: at any temperature, when hot and when cold.

    What gives under load is left out.
    """
    if pair in design.splits and design.splits[pair].holds:
        return 0.0, [0.0] * 3
    distance = centre_distance(design, mesh)
    growths = [outgrowth(pair.forms, pair.distance, pair.conditions, *each) for each in pair.conditions.temperatures]
    unloaded = mesh.budget.opening - design.train.give(pair)
    unheated = unloaded + min(0.0, *growths)
    wider = design.wider.get(mesh.number, (0.0, 0.0))
    openings = [unloaded, *(unheated - growths[at] + wider[at] for at in (0, 1))]
    budgets = [replace(mesh.budget, opening=each) for each in openings]
    if pair.is_set:
        return mesh.budget.film / math.cos(pair.angle), [formulas.peak_play(mesh.forms, distance, b) for b in budgets]
    driver, driven = mesh.toothings
    limits = (driver.thickest, driven.thickest), (driver.thinnest, driven.thinnest)
    plays = [play_limits(*limits, distance, each) for each in budgets]
    return max(0.0, plays[0][0]), [most for _, most in plays]


def _adjuster(design: GearboxDesign, mesh: Mesh, pair: Pair) -> Iterator[Check]:
    distance = centre_distance(design, mesh)
    adjuster = design.train.settings[pair]
    thickest, thinnest = [each.thickest for each in mesh.toothings], [each.thinnest for each in mesh.toothings]
    unloaded = replace(mesh.budget, opening=mesh.budget.opening - design.train.give(pair))
    own = formulas.setting_travel(thickest, thinnest, distance, unloaded)
    name = "eccentricity" if pair.means == "eccentric" else "taper"
    more = raising(pair.key + name) if pair.key else changing(pair.means_key)
    place = Place(of=mesh.name, parts=mesh.gears)
    yield SETTING_RANGE.at_least(
        adjuster.range,
        own + adjuster.spent,
        f"The change of centre distance that the {pair.means} of {mesh.name} can make each way",
        more if getattr(pair.stage, name) == "auto" else setting({pair.key + name: "auto"}),
        formula="eccentricity x sin(the turn each way), or travel x tan(taper)",
        inputs={"for thickness limits and runout, mm": own, "for errors of position, mm": adjuster.spent},
        **place,
    )
    closest = formulas.closest_setting((thinnest[0], thinnest[1]), distance, mesh.budget.film)
    heights = max(each.teeth.bottom for each in mesh.toothings), min(each.teeth.top for each in mesh.toothings)
    ends = ([replace(each.teeth.form_at(z), thinning=each.most_thinning) for each in mesh.toothings] for z in heights)
    yield JAM_AS_SET.at_least(
        min(rolled_gap(driver, driven, closest) for driver, driven in ends),
        0.0,
        f"The gap between the thinnest outlines of {' and '.join(mesh.gears)}, set as deep as their flanks allow,",
        [*raising(mesh.key_of("module")), *closer_tolerances(design, mesh)],
        formula="least distance between the outlines at both faces, rolled through a pitch",
        inputs={"centre distance in effect, mm": closest},
        **place,
    )


def _springs(mesh: Mesh, split: Split) -> Check:
    springs = split.springs
    remedies = setting({f"{split.pair.key}spring_torque": "auto"})
    if split.least_torque < split.wanted_torque:  # no stronger spring fits
        remedies = changing(f"{split.pair.key}springs") + raising(split.pair.module_key) + lowering("torque")
    inputs = {"driving torque, N.m": split.driving_torque, "springs": springs.count, "radius, mm": springs.radius}
    inputs |= {"rate, N/mm": springs.spring.rate, "deflection, mm": springs.spring.deflection}
    return SPRING_TORQUE.at_least(
        split.least_torque,
        split.wanted_torque if split.holds else split.driving_torque * (1 + 1e-6) + 2e-9,
        f"The least torque of the springs of {mesh.name}",
        remedies,
        because="It still exceeds the driving torque." if split.holds else "The drive would overcome them.",
        of=mesh.name,
        parts=tuple(f"spring_{mesh.number}_{count}" for count in range(1, springs.count + 1)),
        formula="springs x radius x 0.9 x rate x (deflection - most play - tolerances of its length and its seats)",
        inputs=inputs | {"shear stress, MPa": springs.spring.stress},
        otherwise="warn" if split.holds else "fail",
    )


def _loose_half(design: GearboxDesign, mesh: Mesh) -> Check:
    (first, driver), (second, driven) = mesh.engaged[1]
    check = PlacedMesh(design, replace(mesh, gears=(first, second), toothings=(driver, driven))).rolled()
    return replace(check, id=f"{LOOSE_HALF.id}.loose_half_{mesh.number}", rule=LOOSE_HALF)


def _against_limit(
    design: GearboxDesign, limit: float, allowance: Allowance, shares: dict[str, float]
) -> Iterator[Finding]:
    pair = max(allowance.pairs, key=lambda each: shares[each.name])
    worst = design.meshes[pair.number - 1]
    remedies = list(_less_backlash(design, worst, pair))
    heat_and_film = worst.budget.thermal + worst.budget.film
    yield Value("backlash.allowance_per_mesh", allowance.play)
    yield Value("backlash.need_per_mesh", allowance.need)
    yield ALLOWANCE.at_least(
        allowance.play,
        allowance.need,
        f"The play that a limit of {ARCMIN * limit:.3g} arcmin leaves each mesh",
        remedies,
        parts=worst.gears,
        formula="(max_backlash - reducers and set stages) / sum of 1 / (pitch radius x ratio after)",
        inputs={f"{worst.name}: heat and oil film, mm": heat_and_film, "making errors, mm": worst.budget.making},
    )
    total = sum(shares.values())
    largest = max(shares, key=shares.__getitem__)
    yield OUTPUT.at_most(
        total,
        limit,
        "The most backlash at the unloaded output",
        remedies,
        because=f"That is {ARCMIN * total:.3g} arcmin, of which {largest} has {ARCMIN * shares[largest]:.3g}.",
        parts=worst.gears,
        formula="sum of each stage's most play / (pitch radius x ratio after)",
        inputs={f"{name}, arcmin": ARCMIN * share for name, share in shares.items()},
    )
    if narrowed := ", ".join(each.name for each in allowance.narrowed):
        text = f"To hold the backlash, tooth thickness in {narrowed} has closer limits than its grade asks of a shop."
        yield THICKNESS_LIMITS.found("warn", text, remedies)
    inputs = {"without load, arcmin": ARCMIN * total}
    for beam, shaft in on_bearings(design.beams):
        if shaft.preload:
            inputs[f"least preload of {shaft.name}, N"] = shaft.preload.least
            inputs[f"preload that keeps the rings of {shaft.name} from sliding, N"] = beam.needed_preload
    if total <= limit and (design.splits or any(each.is_preloaded for each in design.shafts)):
        yield UNDER_LOAD.at_most(
            total + play_under_load(design.plates),
            limit,
            "The most backlash at the output when the full torque reverses, without bending and twist,",
            raising(design.train.stages.pairs[-1].module_key) + lowering("torque") + raising("max_backlash"),
            because="The load then moves the shafts across the play of their bearings.",
            otherwise="warn",
            formula=f"backlash without load + the play of each shaft that friction of {RING_FRICTION:g} does not hold",
            inputs=inputs,
        )


def _less_backlash(design: GearboxDesign, worst: Mesh, pair: Pair) -> Iterator[Remedy]:
    """The ways to hold `max_backlash`. Of the meshes that could be cut closer, `worst` has the largest share."""
    stages = design.train.stages
    if pair.means == "none":
        yield from changing(*([f"{pair.key}anti_backlash"] if design.spec.stages else []), "centre_distance")
    runouts = [f"{each.key}runout" for each in stages.pairs if each.stage.runout]
    yield from lowering(*runouts) or closer_tolerances(design, worst)
    yield from raising(pair.module_key) + lowering(*(f"{each.key}reducer.backlash" for each in stages.reducers))
    grows_alike = design.spec.housing.material.expansion == design.spec.material.expansion
    if not grows_alike and (worst.budget.thermal or pair.is_set):  # a setting leaves room for heat in any case
        yield from changing("housing.material")
    yield from (milder_temperatures(design) if worst.budget.thermal else []) + raising("max_backlash")
