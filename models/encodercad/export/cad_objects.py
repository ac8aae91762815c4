"""A design's assembly tree: its names and places, and its CadQuery objects for the user to go on with."""

import cadquery as cq

from encodercad.export.views.cutting import frame
from encodercad.model.design import Design, Instance
from encodercad.solids import solid_of


def product_tree(design: Design) -> tuple[str, dict[str, list[Instance]]]:
    """The name of the whole, and the instances by the names of their modules.

    An assembly that has the name of a part or an instance gets a suffix, since CAD programs confuse the two.
    """
    taken = {name for instance in design.instances for name in (instance.name, instance.part.name)}

    def unused(name: str, suffix: str) -> str:
        while name in taken:
            name += suffix
        taken.add(name)
        return name

    members: dict[str, list[Instance]] = {}
    for instance in design.instances:
        members.setdefault(instance.module, []).append(instance)
    modules = {unused(module, "_module"): instances for module, instances in members.items()}
    return unused(design.spec.name, "_assembly"), modules


def solids_of(design: Design) -> dict[str, cq.Solid]:
    """Copies, so that nothing the user does to them reaches the cache that later builds read."""
    return {part.name: solid_of(part.shape).copy() for part in design.parts}


def assembly_of(design: Design) -> cq.Assembly:
    solids = solids_of(design)
    title, modules = product_tree(design)
    whole = cq.Assembly(name=title)
    for name, instances in modules.items():
        module = cq.Assembly(name=name)
        for instance in instances:
            # A handle of its own on the shared geometry: moving one screw must not move the others.
            solid = solids[instance.part.name].moved(cq.Location())
            colour = cq.Color(*instance.part.material.colour)
            x_axis, _, z_axis, origin = map(tuple, frame(instance.placement).tolist())
            module.add(solid, name=instance.name, loc=cq.Location(cq.Plane(origin, x_axis, z_axis)), color=colour)
        whole.add(module)
    return whole
