"""STEP files of a part and of the assembly.

The kernel writes the geometry. Names, colours and the product tree are written here, because the
kernel's own differ from run to run, and it would translate every solid a second time for the assembly.
"""

import itertools
from collections import Counter
from collections.abc import Sequence

from encodercad.export.cad_objects import product_tree
from encodercad.export.step.entities import geometry_of, reals, text
from encodercad.export.step.tolerances import Product, Tolerances
from encodercad.export.views.cutting import frame
from encodercad.geometry.shapes import Placement
from encodercad.model.design import Design, Part

AP214 = ("automotive_design", "214 1 1 1 1", 2000, "core data for automotive mechanical design processes")
AP242 = ("ap242_managed_model_based_3d_engineering_mim_lf", "442 1 1 4", 2014, "managed model based 3d engineering")
"""Application protocols: the schema, its number within ISO 10303, its year and its context."""


def part_step(part: Part) -> bytes:
    """A made part is AP242, with its tolerances. A bought one has none, and is AP214, which more programs read."""
    document = _Document([part], AP242 if part.made else AP214)
    product = document.part(part, part.name)
    if part.made:
        Tolerances(document.add, part, product, document.millimetre).write()
    return document.file(part.name)


def assembly_step(design: Design) -> bytes:
    """One sub-assembly for each module. A repeated part is written once and placed many times."""
    document = _Document(design.parts, AP214)
    counts = Counter(instance.part.name for instance in design.instances)
    products = {part.name: document.part(part, _product_name(part, counts[part.name])) for part in design.parts}
    title, modules = product_tree(design)
    members = []
    for name, instances in modules.items():
        placed = [(instance.name, products[instance.part.name], instance.placement) for instance in instances]
        members.append((name, document.assembly(name, placed), Placement()))
    document.assembly(title, members)
    return document.file(design.spec.name)


def _product_name(part: Part, count: int) -> str:
    """FreeCAD names a product's copies by counting on from its last digits: a second screw_m2x5 is screw_m2x006."""
    return f"{part.name}_" if count > 1 and part.name[-1].isdigit() else part.name


class _Document:
    def __init__(self, parts: Sequence[Part], protocol: tuple[str, str, int, str]) -> None:
        schema, identifier, year, context = protocol
        self._schema = f"{schema.upper()} {{ 1 0 10303 {identifier} }}"
        self._lines: list[str] = []
        self._next = 1
        self._occurrences = itertools.count(1)
        add = self.add
        application = add(f"APPLICATION_CONTEXT('{context}')")
        add(f"APPLICATION_PROTOCOL_DEFINITION('international standard','{schema}',{year},{application})")
        self._product_context = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        self._definition_context = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        length = self.millimetre = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        solid_angle = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
        self._units = f"{length},{angle},{solid_angle}"
        worst = reals(max(geometry_of(part.shape).uncertainty for part in parts))
        self._uncertainty = add(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({worst}),{length},'distance_accuracy_value','')"
        )

    def add(self, entity: str) -> str:
        """Append one entity, and return the reference to it."""
        self._lines.append(f"#{self._next}={entity};\n")
        self._next += 1
        return f"#{self._next - 1}"

    def file(self, name: str) -> bytes:
        """The whole file. Its time stamp is fixed, so that the same design gives the same bytes."""
        header = (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
            f"FILE_NAME({text(name)},'1970-01-01T00:00:00',(''),(''),'Open CASCADE','encodercad','');\n"
            f"FILE_SCHEMA(('{self._schema}'));\nENDSEC;\nDATA;\n"
        )
        return "".join([header, *self._lines, "ENDSEC;\nEND-ISO-10303-21;\n"]).encode("ascii")

    def part(self, part: Part, name: str) -> Product:
        add = self.add
        geometry = geometry_of(part.shape)
        solid = f"#{self._next}"
        self._lines.append(geometry.template % tuple([number + self._next for number in geometry.numbers]))
        self._next += geometry.count
        product = self._product(part.name, name, part.title, "ADVANCED_BREP_SHAPE_REPRESENTATION", [solid])
        colour = add(f"COLOUR_RGB('',{reals(*part.material.colour)})")
        fill = add(f"FILL_AREA_STYLE_COLOUR('',{colour})")
        for wrapper in ("FILL_AREA_STYLE('',({}))", "SURFACE_STYLE_FILL_AREA({})", "SURFACE_SIDE_STYLE('',({}))"):
            fill = add(wrapper.format(fill))
        usage = add(f"SURFACE_STYLE_USAGE(.BOTH.,{fill})")
        style = add(f"PRESENTATION_STYLE_ASSIGNMENT(({usage}))")
        styled = add(f"STYLED_ITEM('color',({style}),{solid})")
        add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styled}),{product.space})")
        return product

    def assembly(self, name: str, members: Sequence[tuple[str, Product, Placement]]) -> Product:
        add = self.add
        frames = [self._frame(placement) for _, _, placement in members]
        whole = self._product(name, name, "", "SHAPE_REPRESENTATION", frames)
        for (label, member, _), place in zip(members, frames, strict=True):
            names = f"'{next(self._occurrences)}',{text(label)},''"
            usage = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE({names},{whole.definition},{member.definition},$)")
            shape = add(f"PRODUCT_DEFINITION_SHAPE('Placement','Placement of an item',{usage})")
            motion = add(f"ITEM_DEFINED_TRANSFORMATION('','',{member.origin},{place})")
            relation = add(
                f"(REPRESENTATION_RELATIONSHIP('','',{member.representation},{whole.representation})"
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})SHAPE_REPRESENTATION_RELATIONSHIP())"
            )
            add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})")
        return whole

    def _product(self, id: str, name: str, description: str, kind: str, items: list[str]) -> Product:
        """A product whose shape is made of `items`, in a coordinate space of its own."""
        add = self.add
        origin = self._frame(Placement())
        space = add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({self._uncertainty}))"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({self._units}))REPRESENTATION_CONTEXT('','3D'))"
        )
        representation = add(f"{kind}({text(name)},({','.join([origin, *items])}),{space})")
        product = add(f"PRODUCT({text(id)},{text(name)},{text(description)},({self._product_context}))")
        add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        formation = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = add(f"PRODUCT_DEFINITION('design','',{formation},{self._definition_context})")
        shape = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{representation})")
        return Product(definition, shape, representation, space, origin, items)

    def _frame(self, placement: Placement) -> str:
        x_axis, _, z_axis, origin = frame(placement).tolist()
        point = self.add(f"CARTESIAN_POINT('',({reals(*origin)}))")
        directions = ",".join(self.add(f"DIRECTION('',({reals(*way)}))") for way in (z_axis, x_axis))
        return self.add(f"AXIS2_PLACEMENT_3D('',{point},{directions})")
