"""Root stress on the true fillet, with the load at the outer point of single contact."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from encodercad.analysis.mesher import Sizes, mesh_regions
from encodercad.analysis.plane_stress import Deformation, PlaneModel, clamped
from encodercad.analysis.sections import GEAR_DEPTH, Core, GearBody, core_of, gear_wedge
from encodercad.analysis.study import PLANE_REFINEMENTS, Figure, Results, Study
from encodercad.checks.gears.strength import RatedPair, rated_pair
from encodercad.checks.result import Report
from encodercad.findings import Rule
from encodercad.mechanics.gears.strength import LoadedMesh, rate_pair, virtual_teeth
from encodercad.mechanics.gears.tooth_profile import flank, form_radius, involute_points
from encodercad.remedies import Remedy, lowering, raising

ROOT_STRESS = Rule("fe.root_stress", "Bending of the teeth", "MPa")
FILLET_SIZE, COARSEST_SIZE = 0.08, 0.8
"""Of the elements of the first mesh, in modules."""
CONTACT_WIDTH = 0.2
"""In modules: the band of the flank over which the load is spread. The root is too far away to notice its width."""
MOST_TEETH = 5
"""The loaded tooth and its neighbours. The model's sides are held, and must be far from the fillet."""


def root_studies(report: Report) -> Iterator[Study]:
    design = report.design
    for mesh in design.meshes:
        pair = rated_pair(design, mesh)
        cores = core_of(design, pair.gears[0].name), core_of(design, pair.gears[1].name)
        remedies = raising(mesh.key_of("face_width"), mesh.key_of("module")) + lowering(f"{mesh.key}torque")
        yield from pair_study(pair, mesh.name, remedies, cores)


def pair_study(
    pair: RatedPair, mesh: str, remedies: Sequence[Remedy], cores: Sequence[Core | None] = (None, None)
) -> Iterator[Study]:
    """`mesh` ends the ids of the results, and is empty for a single gear's pair."""
    if not (pair.torque and pair.face_width):
        return
    try:
        pair.root_stress(pair.load_factor)
    except ValueError:  # teeth that the formula cannot rate have failed already
        return
    yield Study("roots", " and ".join(gear.name for gear in pair.gears), _results(pair, mesh, remedies, cores))


def _results(pair: RatedPair, mesh: str, remedies: Sequence[Remedy], cores: Sequence[Core | None]) -> Results:
    checks = []
    suffix = f".{mesh}" if mesh else ""
    helix = rate_pair(pair.mesh).root_helix_factor
    for side, (gear, rating) in enumerate(zip(pair.gears, pair.ratings, strict=True)):
        body = GearBody(gear.toothing.thinnest, gear.material, gear.rim, cores[side])
        spur, roll = loaded_spur_gear(body, pair.mesh, side)
        # Along the line of action, on 1 mm of face. A helix spreads its load, which a plane model cannot show.
        force = pair.mesh.force / pair.face_width / math.cos(math.radians(body.form.pressure_angle)) * helix
        (coarse, _), (stress, bent) = (root_stress(spur, roll, force, each) for each in PLANE_REFINEMENTS)
        name = f"{suffix}{gear.suffix}"
        label = f"{gear.name} ({body.form.teeth} teeth), against {pair.gears[1 - side].name}"
        thin = f"; the formula's rim factor is {rating.rim_factor:.2f}" if rating.rim_factor > 1 else ""
        yield Figure(f"fe.root_stress_nominal{name}", label + thin, "MPa", coarse, stress, rating.root_stress_nominal)
        form = spur.form
        window = complex(form.root_radius + form.sense * form.module / 2), 2.2 * form.module
        legend = "Greatest principal stress, MPa"
        picture = bent.contours(label, legend, bent.principal, window=window, limits=(0, stress))
        yield bent.solution(f"root{name}".replace(".", "_"), picture)
        subject = f"By finite elements, the root stress of {gear.name}"
        checks.append(ROOT_STRESS.at_most(stress * pair.load_factor, gear.allowed_root, subject, remedies, of=mesh))
    yield max(checks, key=lambda each: (each.value or 0) / (each.limit or 1))


def loaded_spur_gear(body: GearBody, mesh: LoadedMesh, side: int) -> tuple[GearBody, float]:
    """The gear as it is modelled, and the roll angle of its outer point of single contact, in radians.

    A helical gear is replaced by the spur gear that has its normal section.
    """
    form = body.form
    last = mesh.top_of_contact(side)
    spur = replace(form, teeth=round(virtual_teeth(form)), helix_angle=0.0)
    shared = min(mesh.contact_ratio / math.cos(form.base_helix) ** 2, 2.0) - 1
    roll = spur.roll_angle(spur.pitch_radius + last - form.pitch_radius) - form.sense * shared * math.tau / spur.teeth
    return body._replace(form=spur, core=None if form.helix_angle else body.core), max(0.0, roll)


@functools.lru_cache(maxsize=8)
def root_stress(body: GearBody, roll: float, force: float, refinement: float) -> tuple[float, Deformation]:
    """The greatest tension in the fillet, with `force` N for each mm of face on the flank at this roll angle."""
    form, module = body.form, body.form.module
    count = MOST_TEETH if form.teeth >= 2 * MOST_TEETH else 3
    wedge = gear_wedge(body, -count, count, GEAR_DEPTH * module)
    contact = complex(involute_points(form, np.asarray(roll)))
    fillet = flank(form)[0]
    focus = np.append(fillet.at(np.linspace(fillet.start, fillet.end, 40)), contact)
    meshed = mesh_regions(wedge.regions, Sizes(COARSEST_SIZE * module, FILLET_SIZE * module, focus), refinement)
    model = PlaneModel(meshed, wedge.materials)
    edge, close = model.nodes[model.edge], 1e-3 * module
    held = (np.abs(np.abs(edge) - wedge.back) < close) | (np.abs(np.angle(edge)) > wedge.end - 1e-9)
    inward = -1j * np.exp(1j * (form.base_half_angle - form.sense * roll))
    forces = model.edge_load(
        lambda points: np.maximum(0.0, 1 - (2 * np.abs(points - contact) / (CONTACT_WIDTH * module)) ** 2),
        force * inward,
    )
    bent = model.solve(clamped(model.edge[held]), forces)
    points = bent.points
    height = form.sense * (np.abs(points) - form.root_radius)
    in_fillet = (height > -close) & (height <= abs(form_radius(form) - form.root_radius) + close)
    in_fillet &= (points.imag > 0) & (np.angle(points) < 1.5 * math.pi / form.teeth)
    return float(bent.principal[in_fillet].max()), bent
