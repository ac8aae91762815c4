import multiprocessing
import os
import subprocess
import sys

import pytest
from cachetools import cached

from encodercad.export.geometry import shared_out
from encodercad.geometry.shapes import Prism, Shape

SHAPES = [Shape((Prism(((0, 0), (1, 0), (0, 1)), 0, height),)) for height in range(1, 258)]


def by_shape(function):
    return cached({}, key=lambda shape: shape)(function)


@pytest.mark.parametrize("fate", ["works", "raises", "dies"])
def test_every_result_arrives_whatever_becomes_of_the_second_process(fate, capfd):
    here, started = os.getpid(), multiprocessing.Event()

    @by_shape
    def height(shape):
        if os.getpid() != here:
            started.set()
            if fate == "raises":
                raise RuntimeError
            if fate == "dies":
                os._exit(1)
        elif multiprocessing.active_children():
            started.wait(10)
        return shape.bodies[0].top

    assert [height(SHAPES[index]) for index in shared_out(SHAPES[:12], [height])] == list(range(1, 13))
    assert not multiprocessing.active_children()
    assert capfd.readouterr() == ("", "")


def test_stopping_early_leaves_no_process():
    indices = shared_out(SHAPES, [by_shape(str)])
    assert next(indices) == 0
    indices.close()
    assert not multiprocessing.active_children()


AFTER_BOOLEANS = """
import os
import cadquery
from cachetools import cached
from encodercad.export import geometry, triangles
from encodercad.geometry.outlines import sphere, tube
from encodercad.geometry.shapes import Shape

def drilled(size):
    cadquery.Workplane().box(9, 9, size + 1).faces(">Z").workplane().rarray(2, 2, 2, 2).hole(1)
    if size in (0, 23):  # before the fork, and first after it
        triangles.triangulated(Shape((sphere(40),), (tube(0, 4, -30, 30),)))
    return os.getpid()

drilled(0)  # starts the threads of the kernel and of the mesher
for _ in ("alone", "as a family's worker"):
    maker = cached({}, key=int)(drilled)
    print(len({maker(index) for index in geometry.shared_out(range(24), [maker])}))
    geometry.keep_to_one_core()
"""


@pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="there is no second process")
def test_a_fork_after_booleans_delivers_and_a_family_worker_does_not_fork():
    assert subprocess.check_output([sys.executable, "-c", AFTER_BOOLEANS], timeout=120).split() == [b"2", b"1"]
