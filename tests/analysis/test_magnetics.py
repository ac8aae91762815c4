"""The field by finite elements: against magpylib, a sphere and a shell (Jackson, section 5.12), and a mirror image."""

import magpylib
import numpy as np
import pytest
import shapely

from encodercad.analysis.magnetics import Scene, free_field, free_potential
from encodercad.analysis.steel import Turned, mesh_space
from encodercad.mechanics.magnets import Magnet

MAGNETS = [(Magnet(6.0, 2.5, 1.2), (0.0, 0.0, 0.0))]


def ball(radius, *holes):
    """Turned from a polygon, with the volume of the sphere. Its poles are flat, since Gmsh is slow on a cone's tip."""
    angles = (np.arange(10) + 0.5) * np.pi / 10
    section = shapely.Polygon(
        [(0, np.cos(angles[0])), *zip(np.sin(angles), np.cos(angles), strict=True), (0, -np.cos(angles[0]))]
    )
    scale = radius * (2 / 3 / (section.centroid.x * section.area)) ** (1 / 3)
    return Turned((0.0, 0.0), shapely.transform(section, lambda xy: scale * xy), holes)


def magpylib_field(points, pole=(1.2, 0, 0), z=0.0):
    magnet = magpylib.magnet.Cylinder(polarization=pole, dimension=(6e-3, 2.5e-3), position=(0, 0, z / 1000))
    return 1000 * magnet.getB(np.asarray(points) / 1000)


def scene_of(shape, probe, permeability, finest, magnets=()):
    (meshed,) = mesh_space([[shape]], np.array([probe], dtype=float), finest, [1.4])
    return Scene(meshed, magnets, (1, permeability))


@pytest.mark.parametrize("point", [(0, 0, 2.0), (1.1, 0, 1.75), (0.6, -0.9, 3.5), (9, 12, 2.5), (2, 1, -8), (40, 0, 9)])
def test_a_magnets_potential_falls_by_the_field_of_magpylib(point):
    steps = 1e-4 * np.eye(3)
    field = (free_potential(MAGNETS, point - steps) - free_potential(MAGNETS, point + steps))[:, :2] / 2e-4
    for found, pole in zip(field.T, ((1.2, 0, 0), (0, 1.2, 0)), strict=True):
        expected = magpylib_field(point, pole)
        assert np.linalg.norm(found - expected) < 0.005 * np.linalg.norm(expected)


def test_a_sphere_in_a_uniform_field():
    permeability, probe = 300, np.array([0, 0, 16.0])
    scene = scene_of(ball(10), probe, permeability, 1.0)
    flux, volumes = scene.in_steel(np.array([0, 0, 1.0]))
    assert np.average(flux[:, 2], weights=volumes) == pytest.approx(3 * permeability / (permeability + 2), rel=0.01)
    dipole = (permeability - 1) / (permeability + 2) * (10 / 16) ** 3 * np.array([-1, -1, 2])
    assert np.diag(scene.field_near(probe, probe[None])[0]) == pytest.approx(1 + dipole, rel=0.01)


def test_a_shell_shields_a_uniform_field():
    permeability, probe = 300, np.array([2.0, 1.0, 3.0])
    scene = scene_of(ball(20, ball(18)), probe, permeability, 1.5)
    inside = 9 * permeability / ((2 * permeability + 1) * (permeability + 2) - 2 * 0.9**3 * (permeability - 1) ** 2)
    assert scene.field_near(probe, probe[None])[0] == pytest.approx(inside * np.eye(3), abs=0.01 * inside)


def test_a_wide_steel_plate_behind_a_magnet_acts_as_its_reversed_image():
    probe = np.array([0, 0, 2.75])
    points = probe + np.array([(1.1, 0, 0), (0, 0, 0)])
    scene = scene_of(Turned((0.0, 0.0), shapely.box(0, -9.25, 20, -4.25)), probe, 3000, 0.7, MAGNETS)
    added = (scene.field_near(probe, points) - free_field(MAGNETS, points))[:, :, 0]
    image = -magpylib_field(points, z=-8.5)
    assert added[0, 2] == pytest.approx(image[0, 2], rel=0.02)
    assert added[1, 0] == pytest.approx(image[1, 0], rel=0.02)
