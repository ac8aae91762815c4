"""A small test print: a plate with graded holes, a bearing's bore and two pins, and two gears that run on the pins."""

from encodercad.catalog import Process
from encodercad.geometry.outlines import rectangle, tube
from encodercad.geometry.shapes import Hole, Prism, Shape, Teeth
from encodercad.mechanics.gears.tooth import ToothForm
from encodercad.model.gears import gear_shape
from encodercad.model.process_rules import ProcessRules
from encodercad.spec.coupon import BORE, HOLES, PLATE_LENGTH, PRINTED_PIN

PLATE_WIDTH = 24.0
RING_WALL = 2.5
THICKNESS = 4.0
HOLE_PITCH = 7.0
TEETH = (18, 22)
FINEST_MODULE, COARSEST_MODULE = 0.8, 2.0
"""The finest module that leaves a rim round the pins, and the coarsest whose pins stand on the plate."""


def coupon_shapes(process: Process, module: float) -> dict[str, Shape]:
    """The shapes by file stem. The holes are drawn without any allowance; the gears have the process's own."""
    module = min(max(module, FINEST_MODULE), COARSEST_MODULE)
    half = module * sum(TEETH) / 4
    pins = tuple(tube(0, PRINTED_PIN, THICKNESS, 2.25 * THICKNESS, centre=(x, PLATE_WIDTH / 4)) for x in (-half, half))
    holes = tuple(
        Hole(f"{size:g}", (HOLE_PITCH * (index - (len(HOLES) - 1) / 2), -PLATE_WIDTH / 4), size, THICKNESS, 0.0)
        for index, size in enumerate(HOLES)
    )
    mark = Hole("mark", (holes[0].centre[0] - 5, -PLATE_WIDTH / 4), 1.5, THICKNESS, 0.0)
    # The ring stands on the side of the holes, and reaches into the plate by half its wall.
    centre = (0.0, -(PLATE_WIDTH + BORE + RING_WALL) / 2)
    ring = tube(0, BORE + 2 * RING_WALL, 0.0, THICKNESS, centre=centre)
    plate = Prism(rectangle(PLATE_LENGTH, PLATE_WIDTH, 2.0), 0.0, THICKNESS)
    shapes = {"plate": Shape((plate, ring, *pins), (*holes, mark, Hole("bore", centre, BORE, THICKNESS, 0.0)))}
    bore = ProcessRules(process).hole(PRINTED_PIN, running=True)
    for teeth in TEETH:
        form = ToothForm(module, teeth, 20.0, 0.0, thinning=process.fit_clearance / 2 + process.tolerance / 2)
        shapes[f"gear_{teeth}"] = gear_shape([Teeth(form, 0.0, THICKNESS)], bore)
    return shapes
