"""Walls, materials and teeth suit the process."""

from collections.abc import Iterator

from encodercad.catalog import Process
from encodercad.checks.remedies import material_keys, reshaping
from encodercad.checks.temperature import check_heat
from encodercad.findings import Check, Finding, Rule, listed
from encodercad.geometry.walls.milled import THICK
from encodercad.geometry.walls.thinnest import thinnest_wall
from encodercad.model.design import Design
from encodercad.model.process_rules import round_up
from encodercad.remedies import Remedy, changing, setting

LEAST_WALL = Rule("least_wall", "Thinnest wall", "mm")
PROCESS_MATERIAL = Rule("process_material", "Material to suit the process")
PROCESS_MODULE = Rule("process_module", "Tooth size for the process", "mm")

NEAR_MODULE, NEAR_WALL = 0.8, 2 / 3
"""A printer's least sizes are rules of thumb. Down to these shares of them a part still prints, and only warns."""
REACH_STEP = 0.1
"""In mm. A search's reach is rounded up to this, so that variants share their searches."""


def check_making(design: Design) -> Iterator[Finding]:
    yield from _walls(design)
    yield from _materials(design)
    toothed = [(toothing.form.module, part.name) for part in design.parts for toothing in part.toothings]
    if design.process and toothed:
        module, name = min(toothed, key=lambda each: each[0])
        mesh = min(design.meshes, key=lambda each: each.forms[0].module, default=None)
        gears = tuple(each.name for each in design.instances if each.part.toothings)
        key = mesh.key_of("module") if mesh else "module"
        yield module_check(design.process, module, name, key, design.suiting_the_process(), gears)
    yield from check_heat(design)


def module_check(
    process: Process, module: float, name: str, key: str, recipe: list[Remedy], parts: tuple[str, ...] = ()
) -> Check:
    """A check that the process can make the teeth of `name`, whose module is set by `key`.

    `recipe` is the kind's own remedy, if it has one. It takes the place of a coarser module alone.
    """
    is_too_fine = module < round(process.least_module * (NEAR_MODULE if process.printed else 1), 6)
    least = setting({key: process.least_module}) if is_too_fine else []
    return PROCESS_MODULE.at_least(
        module,
        process.least_module if is_too_fine else process.advised_module,
        f"The module of {name}, made by the process {process.name},",
        recipe or setting({key: process.advised_module}) + least,
        otherwise="fail" if is_too_fine else "warn",
        parts=parts,
    )


def _materials(design: Design) -> Iterator[Check]:
    """Warns of a printed or moulded part whose material is a metal: its strength would be overrated."""
    if metal := [each for each in design.one_of_each if not each.part.machined and not each.part.material.plastic]:
        names = listed([f"{each.part.name} ({each.part.material.name})" for each in metal])
        keys = material_keys(design, *(each.part.material for each in metal))
        yield PROCESS_MATERIAL.found(
            "warn",
            f"These parts are printed or moulded, but were checked as metal: {names}. A plastic is far weaker.",
            changing(*(key for key in keys if not key.endswith("shaft_material"))),  # a shaft is always turned
            parts=tuple(each.name for each in metal),
        )


def _walls(design: Design) -> Iterator[Check]:
    limits = {each.name: each.part.process.least_wall for each in design.one_of_each if each.part.process}
    if not limits:
        return
    walls = {}
    spare = THICK
    # Each search looks only as far as the tightest wall so far, so the simple parts come first.
    for each in sorted(map(design.instance, limits), key=lambda each: len(each.part.shape.cuts)):
        reach = round_up(limits[each.name] + spare + REACH_STEP / 2, REACH_STEP)
        walls[each.name] = thinnest_wall(each.part.shape, min(THICK, reach))
        spare = min(spare, max(0.0, walls[each.name][0] - limits[each.name]))
    tightest_first = sorted(limits, key=lambda name: walls[name][0] - limits[name])
    too_thin = [design.instance(name).part.name for name in tightest_first if walls[name][0] < limits[name] - 1e-5]
    thinnest = design.instance(tightest_first[0])
    thickness, where = walls[thinnest.name]
    finer = changing("process") if thickness > 0 and not thinnest.part.machined else []
    shares = {name: NEAR_WALL if design.instance(name).part.printed else 1 for name in limits}
    can_be_made = all(walls[name][0] >= shares[name] * limits[name] - 1e-5 for name in limits)
    yield LEAST_WALL.at_least(
        round(thickness, 5),
        limits[thinnest.name],
        f"The thinnest wall, of {thinnest.part.name} {where},",
        reshaping(design, thinnest) + finer,
        otherwise="warn" if can_be_made else "fail",
        because=f"Too thin as well: {listed(too_thin[1:])}." if too_thin[1:] else "",
        parts=design.instances_of(*too_thin),
    )
