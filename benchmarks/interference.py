"""The interference verdict on encoder58: ours, with every mesh rolled, against booleans at one position."""

import itertools
import json
import sys
import time
from collections.abc import Iterator

from benchmarks.measure import Row, in_turn, median, peak, run
from encodercad import load
from encodercad.kinds import make_design
from encodercad.model.design import Design

NO_VOLUME = 1e-4


def rows(rounds: int) -> Iterator[Row]:
    trials = {way: lambda _folder, way=way: run(sys.executable, "-m", __name__, way) for way in WAYS}
    runs = in_turn(trials, rounds)
    if len({each.figures["clear"] for way in WAYS for each in runs[way]}) != 1:
        sys.exit("The outlines and the booleans do not give the same verdict.")
    ours, theirs = (median(runs[way], "milliseconds") for way in WAYS)
    yield Row("Interference of encoder58", ours, "B-rep booleans", theirs, "ms", 1 / 50, peak(runs["outlines"]))


def _by_outlines(design: Design) -> tuple[float, bool]:
    from encodercad.checks.gears.meshes import PlacedMesh
    from encodercad.checks.interference import overlaps
    from encodercad.checks.spaces import Spaces

    start = time.perf_counter()
    checks = [overlaps(design, Spaces(design)), *(PlacedMesh(design, mesh).rolled() for mesh in design.meshes)]
    return time.perf_counter() - start, all(check.status == "pass" for check in checks)


def _by_booleans(design: Design) -> tuple[float, bool]:
    """Building the solids and their boxes is not timed."""
    import cadquery as cq

    from encodercad.export.views.cutting import frame
    from encodercad.solids import solid_of

    solids = []
    for each in design.instances:
        along, _, up, origin = map(tuple, frame(each.placement))
        plane = cq.Plane(origin, along, up)
        solids.append(solid_of(each.part.shape).moved(cq.Location(plane)))
    boxes = [solid.BoundingBox() for solid in solids]
    spans = [((box.xmin, box.xmax), (box.ymin, box.ymax), (box.zmin, box.zmax)) for box in boxes]
    close = [
        (solids[a], solids[b])
        for a, b in itertools.combinations(range(len(solids)), 2)
        if all(min(p[1], q[1]) > max(p[0], q[0]) + 1e-4 for p, q in zip(spans[a], spans[b], strict=True))
    ]
    start = time.perf_counter()
    volumes = [first.intersect(second, tol=1e-5).Volume() for first, second in close]
    return time.perf_counter() - start, max(volumes) < NO_VOLUME


WAYS = {"outlines": _by_outlines, "booleans": _by_booleans}

if __name__ == "__main__":
    seconds, clear = WAYS[sys.argv[1]](make_design(load("encoder58")))
    print("\n" + json.dumps({"milliseconds": 1000 * seconds, "clear": clear}))
