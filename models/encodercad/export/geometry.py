"""Write a design's STEP and STL files, on two cores. The kernel holds Python's lock, so that takes two processes."""

import mmap
from collections.abc import Callable, Generator, Sequence, Set
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from OCP.OSD import OSD_ThreadPool
from OCP.Standard import Standard_Failure

from encodercad.export.background import can_fork, in_background
from encodercad.export.step import assembly_step, part_step
from encodercad.export.step.entities import geometry_of
from encodercad.export.triangles import NO_MESH, mesh_of
from encodercad.geometry.shapes import Shape
from encodercad.model.design import Design
from encodercad.solids import GeometryError

FEWEST_SHAPES = 8
"""With fewer, a second process costs more than it saves."""


def write_geometry(design: Design, folder: Path, formats: Set[str], progress: Callable[[str], None]) -> None:
    """Write `assembly.step` and `step/<part>.step` for "step", and `stl/<part>.stl` for "stl".

    Raises `GeometryError`, naming the part, for a shape that is not one sound solid, and `OSError` for the disk.
    """
    parts = design.parts
    for name in formats:
        (folder / name).mkdir(parents=True, exist_ok=True)
    makers = [maker for name, maker in (("step", geometry_of), ("stl", mesh_of)) if name in formats]
    with closing(shared_out([part.shape for part in parts], makers)) as indices:
        for part in (parts[index] for index in indices):
            progress(part.title)
            try:
                if "step" in formats:
                    (folder / "step" / f"{part.name}.step").write_bytes(part_step(part))
                if "stl" in formats:
                    (folder / "stl" / f"{part.name}.stl").write_bytes(mesh_of(part.shape).stl())
            except (GeometryError, Standard_Failure, *NO_MESH) as error:
                raise GeometryError(f"The part {part.name} cannot be made: {error}.") from error
    if "step" in formats and design.instances:
        (folder / "assembly.step").write_bytes(assembly_step(design))


def keep_to_one_core() -> None:
    """Stop the kernel's threads. Without them, no shapes are shared out either."""
    OSD_ThreadPool.DefaultPool_s().Init(1)


def shared_out(shapes: Sequence[Shape], makers: Sequence[Any]) -> Generator[int, None, None]:
    """Yield each index in turn, while a second process fills the caches of `makers` from the far end, until they meet.

    Whatever that process does not deliver is worked out when the caller asks for it. Close the iterator to end it.
    """
    threads = OSD_ThreadPool.DefaultPool_s().NbThreads()
    missing = sum(any(shape not in maker.cache for maker in makers) for shape in shapes)
    index = 0
    if missing >= FEWEST_SHAPES and threads > 1 and can_fork():
        claimed = mmap.mmap(-1, len(shapes))  # both processes see it

        def from_far_end() -> dict[int, list[Any]]:
            results = {}
            for far in reversed(range(len(shapes))):
                if claimed[far]:
                    break
                claimed[far] = True
                with suppress(Exception):  # the caller meets the same error, and reports it
                    results[far] = [maker(shapes[far]) for maker in makers]
            return results

        keep_to_one_core()  # a fork copies the pool but not its threads, and a boolean would wait for them
        try:
            with in_background(from_far_end) as delivered:
                while index < len(shapes) and not claimed[index]:
                    claimed[index] = True
                    yield index
                    index += 1
                for far, results in delivered().items():
                    for maker, result in zip(makers, results, strict=True):
                        maker.cache[shapes[far]] = result
        finally:
            OSD_ThreadPool.DefaultPool_s().Init(threads)
    yield from range(index, len(shapes))
