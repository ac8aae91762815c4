"""Each shape's STEP geometry and mesh on disk, so that all workers and all runs build it once between them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from encodercad.export.folder import locked
from encodercad.export.step.entities import Geometry, geometry_of
from encodercad.export.triangles import TriangleMesh, mesh_of
from encodercad.geometry.shapes import Shape
from encodercad.model.part_numbers import digest


def provide(shapes: Sequence[Shape], store: Path) -> None:
    """Fill the geometry caches from `store`, and `store` with what it lacks."""
    store.mkdir(parents=True, exist_ok=True)
    for on_wait in (_leave_for_later, lambda: None):
        for shape in shapes:
            path = store / f"{digest(shape)}.npz"
            if not (path.exists() and shape in geometry_of.cache and shape in mesh_of.cache):
                # The writer that needs the shape meets any error again, and names the part.
                with suppress(Exception), locked(path.with_suffix(".lock"), on_wait):
                    _load_or_save(shape, path)


def _leave_for_later() -> None:
    raise BlockingIOError("another worker is building this shape")


def _load_or_save(shape: Shape, path: Path) -> None:
    with suppress(Exception), path.open("rb") as file, np.load(file) as saved:  # missing or, by its checksums, damaged
        template = saved["template"].tobytes().decode()
        numbers = tuple(saved["numbers"].tolist())
        geometry_of.cache[shape] = Geometry(template, numbers, int(saved["count"]), float(saved["uncertainty"]))
        mesh_of.cache[shape] = TriangleMesh(saved["vertices"], saved["faces"])
        return
    geometry = geometry_of(shape)
    arrays = vars(geometry) | {"template": np.frombuffer(geometry.template.encode(), np.uint8)}
    np.savez(path, **arrays, vertices=mesh_of(shape).vertices, faces=mesh_of(shape).faces)
