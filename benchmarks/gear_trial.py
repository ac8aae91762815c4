"""One timed run of one library: `gear_trial LIBRARY step|stl|helical FOLDER`. Only that one is imported."""

import json
import math
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

GEARS = ((0.4, 14), (0.4, 56), (0.4, 60))
WARM_UP = (1.0, 23)
"""Another gear, made first, so that no import is timed and no cache helps."""
FACE_WIDTH = 2.0
HELIX_ANGLE = 20.0
CHORD_ERROR, CHORD_ANGLE = 0.005, 0.7


class Ours:
    def solid(self, module: float, teeth: int, helix: float = 0.0) -> Any:
        from encodercad.solids import solid_of

        part = self._part(module, teeth, helix)
        return part, solid_of(part.shape)

    def step(self, made: Any, path: Path) -> float:
        from encodercad.export.step import part_step

        path.write_bytes(part_step(made[0]))
        return made[1].Volume()

    def stl(self, module: float, teeth: int, path: Path) -> None:
        from encodercad.export.triangles import mesh_of

        path.write_bytes(mesh_of(self._part(module, teeth).shape).stl())

    def _part(self, module: float, teeth: int, helix: float = 0.0) -> Any:
        from encodercad import load
        from encodercad.kinds import make_design

        keys = {"module": module, "teeth": teeth, "face_width": FACE_WIDTH, "helix_angle": helix}
        return make_design(load({"kind": "gear", **keys})).parts[0]


class Peer:
    def __init__(self, solid: Callable[..., Any]) -> None:
        self.solid = solid

    def step(self, made: Any, path: Path) -> float:
        from build123d import export_step

        export_step(made, path)
        return made.volume

    def stl(self, module: float, teeth: int, path: Path) -> None:
        # Not build123d's export_stl, whose tolerance is relative to each edge and so gives a much finer mesh.
        from OCP.BRepMesh import BRepMesh_IncrementalMesh
        from OCP.StlAPI import StlAPI_Writer

        shape, writer = self.solid(module, teeth).wrapped, StlAPI_Writer()
        BRepMesh_IncrementalMesh(shape, CHORD_ERROR, False, CHORD_ANGLE, True)
        writer.ASCIIMode = False
        writer.Write(shape, str(path))


def _gearworks(module: float, teeth: int, helix: float = 0.0) -> Any:
    from py_gearworks import HelicalGear, SpurGear

    if helix:
        gear = HelicalGear(teeth, math.radians(helix), height=FACE_WIDTH, module=module, dedendum_coefficient=1.25)
        return gear.build_part()
    return SpurGear(teeth, FACE_WIDTH, module=module, dedendum_coefficient=1.25).build_part()


def _warehouse(module: float, teeth: int, helix: float = 0.0) -> Any:
    from bd_warehouse.gear import HelicalGear, SpurGear

    return HelicalGear(module, teeth, 20, helix, FACE_WIDTH) if helix else SpurGear(module, teeth, 20, FACE_WIDTH)


def main(name: str, work: str, folder: Path) -> dict[str, float]:
    library = {"encodercad": Ours(), "py-gearworks": Peer(_gearworks), "bd-warehouse": Peer(_warehouse)}[name]
    helix = HELIX_ANGLE if work == "helical" else 0.0
    library.solid(*WARM_UP, helix)
    library.stl(*WARM_UP, folder / "warm-up")
    paths, figures = [folder / f"{teeth}.{work}" for _, teeth in GEARS], {}
    start = time.perf_counter()
    made = [
        library.stl(*gear, path) if work == "stl" else library.solid(*gear, helix)
        for gear, path in zip(GEARS, paths, strict=True)
    ]
    figures["milliseconds"] = 1000 * (time.perf_counter() - start)
    if work != "stl":
        figures["volume"] = sum(map(library.step, made, paths))
    return figures | {"megabytes": sum(path.stat().st_size for path in paths) / 1e6}


if __name__ == "__main__":
    print("\n" + json.dumps(main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))))
