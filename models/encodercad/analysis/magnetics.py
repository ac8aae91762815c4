"""Magnets, steel and a uniform outside field together, by the scalar potential.

Lengths are in mm, and both B and mu0 H in mT. The steel is linear, and keeps no magnetism of its own.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import magpylib
import meshio
import numpy as np
import skfem
from scipy import sparse
from scipy.interpolate import griddata
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import sph_harm_y
from skfem.models import laplace

from encodercad.analysis.mesher import RegionMesh, as_rows
from encodercad.analysis.plane_stress import factorised
from encodercad.analysis.steel import AIR
from encodercad.analysis.study import AnalysisError, Floats, Points
from encodercad.mechanics.magnets import Magnet

RESIDUAL, MOST_ITERATIONS = 1e-6, 1000
FIT_DEGREE, FIT_NODES = 4, (80, 500)
"""The potential around a probe is fitted with harmonic polynomials up to this degree, on this many nodes."""
FIT_REACH = 0.7
"""Of the distance from the probe to the steel."""
GRID = 150
"""Points along each side of a picture."""
_EDGES = np.array(list(itertools.combinations(range(4), 2)))
_AROUND = np.exp(1j * math.tau * (np.arange(96) + 0.5) / 96)

Magnets = Sequence[tuple[Magnet, Sequence[float]]]
"""Upright ones, each with the place of its middle."""


def free_field(magnets: Magnets, points: Floats) -> Floats:
    """B without any steel, by point, component and case of a `Scene`."""
    sources = [
        magpylib.magnet.Cylinder(centre, dimension=magnet[:2], polarization=1000 * magnet.remanence * pole)
        for magnet, centre in magnets
        for pole in np.eye(3)[:2]
    ]
    outside = [np.broadcast_to(direction, points.shape) for direction in np.eye(3)]
    return np.stack([*(source.getB(points).reshape(-1, 3) for source in sources), *outside], axis=2)


def free_potential(magnets: Magnets, points: Floats) -> Floats:
    """Its potential, by point and case. A magnet's side has a charge that goes with the cosine from its north pole."""
    columns = []
    for magnet, centre in magnets:
        x, y, z = (points - centre).T[..., None]
        across = np.abs(x + 1j * y - magnet.diameter / 2 * _AROUND)
        along_height = np.arcsinh((z + magnet.height / 2) / across) - np.arcsinh((z - magnet.height / 2) / across)
        columns.append(1000 * magnet.remanence * magnet.diameter / 4 * along_height @ as_rows(_AROUND) / len(_AROUND))
    return np.hstack([*columns, -points])


class Scene:
    """Its cases are each magnet with its north pole on X and on Y, and last an outside field of 1 mT along X, Y and Z.

    Any real state is a weighted sum of the cases. `permeabilities` are relative, one for each region of the mesh.
    """

    def __init__(self, meshed: RegionMesh, magnets: Magnets, permeabilities: Sequence[float]) -> None:
        self.magnets, self._cells = magnets, meshed.cells
        self._nodes: Floats = meshed.mesh.doflocs.T
        self._steel_nodes = np.unique(meshed.cells[meshed.regions != AIR])
        self._basis = skfem.Basis(meshed.mesh, skfem.ElementTetP2(), intorder=2)
        self._relative = np.array(permeabilities, dtype=float)[meshed.regions]
        self._is_steel = self._relative > 1
        # Taking the free potential at the nodes, and not as an exact field, lets the steel's own cancel it exactly.
        self._free = np.zeros((len(self._nodes), 2 * len(magnets) + 3))
        self._free[self._steel_nodes] = free_potential(magnets, self._nodes[self._steel_nodes])
        air = laplace.elemental(self._basis)
        whole = air.fromlocal(self._relative[:, None, None] * air.tolocal()).tocsr()
        steel = air.fromlocal((self._relative - 1)[:, None, None] * air.tolocal()).tocsr()
        self._added = _solved(meshed.mesh, whole, -(steel @ self._free))

    def field_near(self, probe: Floats, points: Floats) -> Floats:
        """With the steel, at points in the air close to one of the mesh's probes: by point, component and case.

        A Hall array reads differences of the field. Those of a fit are far smoother than those of single elements.
        """
        distances = np.linalg.norm(self._nodes - probe, axis=1)
        reach = FIT_REACH * distances[self._steel_nodes].min(initial=np.inf)
        distances[self._steel_nodes] = np.inf
        nodes = np.argsort(distances)[: np.clip((distances < reach).sum(), *FIT_NODES)]
        scale, step = distances[nodes[-1]], 1e-4
        factors = np.linalg.lstsq(_harmonics((self._nodes[nodes] - probe) / scale), self._added[nodes])[0]
        at = (points - probe) / scale
        slopes = [(_harmonics(at + move) - _harmonics(at - move)) @ factors for move in step * np.eye(3)]
        return np.asarray(free_field(self.magnets, points) - np.stack(slopes, axis=1).real / (2 * step * scale))

    def _field(self, potential: Floats) -> Floats:
        """The mean of mu0 H in each element, for one state."""
        return -np.asarray(self._basis.interpolate(potential).grad.mean(axis=2).T)

    def in_steel(self, weights: Floats) -> tuple[Floats, Floats]:
        """The flux density in each element of steel, and that element's volume."""
        flux = self._relative[:, None] * self._field((self._free + self._added) @ weights)
        return flux[self._is_steel], self._basis.dx[self._is_steel].sum(axis=1)

    def fields(self, states: Mapping[str, Floats]) -> meshio.Mesh:
        """`states` are weights of the cases, by the names that their fields get in the file."""
        free = free_field(self.magnets, self._nodes[self._cells].mean(axis=1))
        at_nodes, in_cells = {}, {"relative_permeability": [self._relative]}
        for label, weights in states.items():
            flux = free @ weights + self._field(self._added @ weights)
            flux[self._is_steel] = self.in_steel(weights)[0]
            in_cells[f"{label}_flux_density_mT"] = [flux.astype(np.float32)]
            at_nodes[f"{label}_potential_of_steel_mT_mm"] = (self._added @ weights).astype(np.float32)
        return meshio.Mesh(self._nodes, [("tetra10", self._cells)], at_nodes, in_cells)

    def section(self, weights: Floats, along: complex, window: tuple[complex, float]) -> tuple[Points, Floats, Points]:
        """In the upright plane through the Z axis and the unit vector `along`, as distance + i height.

        Gives a grid, the field strength on it, and the triangles in which the plane cuts steel.
        """
        corners = self._cells[:, :4]
        turned = self._nodes[:, :2] @ (1, 1j) / along
        flat, aside = turned.real + 1j * self._nodes[:, 2], turned.imag + 1e-4
        ends = corners[:, _EDGES]
        crosses = aside[ends].prod(axis=2) < 0
        shares = np.abs(aside[ends[..., ::-1]]) / np.abs(aside[ends]).sum(axis=2, keepdims=True)
        cuts = (shares * flat[ends]).sum(axis=2)
        steel = np.flatnonzero(self._is_steel & crosses.any(axis=1))
        covered = [triangle for each in steel for triangle in itertools.combinations(cuts[each, crosses[each]], 3)]
        # What the steel adds at a node is the mean of the elements of air around it.
        air, added = ~self._is_steel, np.zeros((len(flat), 3))
        np.add.at(added, corners[air], self._field(self._added @ weights)[air, None])
        added /= np.maximum(np.bincount(corners[air].ravel(), minlength=len(flat)), 1)[:, None]
        used = crosses & air[:, None]
        at_cuts = (shares[used, :, None] * added[ends[used]]).sum(axis=1)
        steps = np.linspace(-window[1], window[1], GRID)
        grid = (window[0] + steps + 1j * steps[:, None]).ravel()
        free = free_field(self.magnets, np.column_stack([as_rows(grid.real * along), grid.imag])) @ weights
        field = free + griddata(as_rows(cuts[used]), at_cuts, as_rows(grid), fill_value=0.0)
        return grid, np.linalg.norm(field, axis=1), np.array(covered, dtype=complex).reshape(-1, 3)


def _solved(mesh: Any, matrix: Any, loads: Floats) -> Floats:
    """The potential that is 0 on the far boundary. Conjugate gradients are quickest with all cases scaled and stacked.

    The preconditioner solves the same mesh with linear elements exactly, and scales the rest by the diagonal.
    """
    reach = np.linalg.norm(mesh.p.T - (mesh.p.min(axis=1) + mesh.p.max(axis=1)) / 2, axis=1)
    is_far = reach[: mesh.nvertices] > 0.97 * reach.max()
    # Each node lies between two corners, and a corner between itself and itself.
    ends = np.concatenate([np.tile(np.arange(mesh.nvertices), (2, 1)), mesh.edges], axis=1)
    inner = np.flatnonzero(~is_far[ends].all(axis=0))
    halves = sparse.csr_matrix((np.full(ends.size, 0.5), (np.tile(np.arange(ends.shape[1]), 2), ends.ravel())))
    up, matrix, potential = halves[inner][:, ~is_far], matrix[inner][:, inner], np.zeros_like(loads)
    linear, diagonal = factorised(up.T @ matrix @ up), matrix.diagonal()[:, None]
    scales = np.linalg.norm(loads[inner], axis=0) + 1e-100
    scaled = loads[inner] / scales

    def stacked(operation: Any) -> Any:
        return LinearOperator((scaled.size,) * 2, lambda x: operation(x.reshape(scaled.shape)).ravel(), dtype=float)

    rough = stacked(lambda residual: up @ linear.solve(up.T @ residual) + residual / diagonal)
    found, failed = cg(stacked(matrix.dot), scaled.ravel(), rtol=RESIDUAL, maxiter=MOST_ITERATIONS, M=rough)
    if failed:
        raise AnalysisError("the equations of the field did not converge")
    potential[inner] = found.reshape(scaled.shape) * scales
    return potential


def _harmonics(points: Floats) -> Any:
    """A column for each solid harmonic: the polynomials that Laplace's equation allows."""
    x, y, z = points.T[..., None]
    degree, order = np.array([(n, m) for n in range(FIT_DEGREE + 1) for m in range(-n, n + 1)]).T
    polar, azimuth = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
    return np.linalg.norm(points, axis=1, keepdims=True) ** degree * sph_harm_y(degree, order, polar, azimuth)
