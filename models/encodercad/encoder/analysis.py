"""What `analyse` does for an encoder only: heat in its lower housing, and the field at its chips.

That field is solved with the encoder's steel and in an outside field, with and without a steel shell.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from encodercad.analysis.heat import GearTrain, heat_study
from encodercad.analysis.magnetics import Scene, free_field
from encodercad.analysis.steel import mesh_space, simplified
from encodercad.analysis.study import Contours, Figure, Floats, Results, Solution, Study, Surroundings
from encodercad.checks.result import Report
from encodercad.encoder.circuit import errors
from encodercad.encoder.circuit.sensor import STEEL_LOSS, Sensor
from encodercad.encoder.model import EncoderDesign
from encodercad.findings import Check, Level, Rule
from encodercad.mechanics import readout
from encodercad.remedies import changing, lowering, raising

FIELD_MIN = Rule("fe.field_min", "Least field at a chip", "mT")
FIELD_MAX = Rule("fe.field_max", "Most field at a chip", "mT")
ACCURACY = Rule("fe.accuracy", "Accuracy of the angle", "deg")
COUNT = Rule("fe.decode", "Counting the turns", "deg")
STEEL_FLUX = Rule("fe.saturation", "Saturation of the steel", "mT")
PERMEABILITY = 300.0
"""Relative, of every ferromagnetic part. Our own figure: hardened steel has less, and mild steel more."""
SATURATION = 1000.0
"""In mT. Above it steel is far from linear, and shields less than the model says."""
SATURATED_SHARE = 0.02
"""Of the steel's volume. Less than this is only the edges."""
EXAMPLE_FIELD = 5.0
"""In mT: the outside field that is shown when none is given."""
REFINEMENTS = (1.0, 1.4)
"""Of the mesh in space. The finer has about twice the elements."""
HEIGHT_STEP, RADIUS_STEP, FINEST_ELEMENT = 0.1, 0.05, 0.12
"""In diameters of the smallest magnet: the steps to which steel is rounded, and the least element at a chip."""
NOTICEABLE_ANGLE = 1.0
"""In degrees. A smaller error counts as converged when it is known to a small share of this."""
_PLATES = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)])
_HALF_TURN = np.exp(1j * np.radians(np.arange(180)))


class Reading(NamedTuple):
    """Of one chip at its nominal place. Fields are in mT, as its data sheet defines them, and angles in degrees."""

    free: float
    """Of its own magnet, with no steel."""
    least: float
    most: float
    """With the steel, over a turn of the magnet."""
    distortion: float
    """The angle error that steel adds: by bending its own magnet's field, and by bringing it more of the others'."""
    penetration: float
    """The field at the chip for an outside field of 1 mT in the worst direction."""
    stray: float
    """What the chip reads of that. A Hall array reads only differences across its circle."""


def studies(report: Report, surroundings: Surroundings) -> Iterator[Study]:
    """The lower housing carries the pins, and is screwed to the body. The whole encoder has one temperature."""
    design = report.design
    assert isinstance(design, EncoderDesign)
    temperatures = tuple((each, each) for each in design.temperatures)
    train = GearTrain("housing_lower", lambda hole: hole.startswith("for M"), design.meshes, temperatures)
    if design.meshes:
        yield heat_study(report, train, surroundings)
    yield Study("field", "magnets and steel", field_results(design, surroundings.outside_field))


def field_results(design: EncoderDesign, given: float | None) -> Results:
    outside = EXAMPLE_FIELD if given is None else given
    placed, points = [], np.zeros((len(design.sensors), 3))
    for number, sensor in enumerate(design.sensors):
        face = design.instance(sensor.magnet).placement
        placed.append((sensor.pickup.magnet, (*face.centre, face.z - sensor.magnet_height / 2)))
        points[number] = *design.instance(sensor.name).placement.centre, face.z + sensor.distance.nominal
    yield "meshing the steel and the air"
    size = min(sensor.magnet_diameter for sensor in design.sensors)
    apart = {"shell", *(sensor.magnet for sensor in design.sensors)}
    steel = [each for each in design.instances if each.part.material.ferromagnetic and each.name not in apart]
    # The shell is a region of its own, so that one mesh serves with and without it.
    shells = [design.shell] if design.shell else []
    groups = [simplified(each, HEIGHT_STEP * size, RADIUS_STEP * size) for each in (steel, shells)]
    meshes = mesh_space(groups, points, FINEST_ELEMENT * size, REFINEMENTS)
    for is_steel in (design.is_shielded, not design.is_shielded) if shells else (False,):
        shell = "with a steel shell" if is_steel else "without a steel shell"
        suffix = "" if is_steel == design.is_shielded else "_steel_shell" if is_steel else "_no_steel_shell"
        readings = []
        for meshed in meshes:
            yield f"solving for {meshed.mesh.dofs.N} nodes, {shell}"
            scene = Scene(meshed, placed, (1, PERMEABILITY, PERMEABILITY if is_steel else 1))
            readings.append([_reading(scene, sensor, points[sensor.number]) for sensor in design.sensors])
        for sensor, *pair in zip(design.sensors, *readings, strict=True):
            yield from _figures(sensor, pair, outside, suffix, shell)
        yield _solution(design, scene, points, outside, suffix, shell)
        if not suffix:
            checks = _verdicts(design, readings[-1], given or 0.0, is_example=False)
            examples = _verdicts(design, readings[-1], outside, is_example=given is None)
            for own, example in zip(checks, examples, strict=True):
                yield example if (own.status, example.status) == ("pass", "warn") else own
            yield from _saturation(scene, given or 0.0, is_steel)


def _figures(sensor: Sensor, pair: Sequence[Reading], outside: float, suffix: str, shell: str) -> Iterator[Figure]:
    in_air = sensor.pickup.amplitude_at(sensor.distance.nominal)

    def figure(id: str, label: str, unit: str, values: list[float], formula: float | None = None) -> Figure:
        scale = NOTICEABLE_ANGLE if unit == "deg" else 0.0
        return Figure(f"fe.{id}.{sensor.name}", f"{sensor.name}: {label}", unit, values[0], values[1], formula, scale)

    if not suffix:
        yield figure("field_free", "field with no steel", "mT", [each.free for each in pair], in_air)
    yield figure(f"field{suffix}", f"field with the steel, {shell}", "mT", [each.least for each in pair], in_air)
    yield figure(f"steel_error{suffix}", f"angle error from steel, {shell}", "deg", [each.distortion for each in pair])
    label = f"what reaches it of {outside:g} mT from outside, {shell}"
    yield figure(f"outside_field{suffix}", label, "mT", [outside * each.penetration for each in pair])
    turned = [_angle_error(outside * each.stray, each.least) for each in pair]
    yield figure(f"outside_error{suffix}", f"angle error from that field, {shell}", "deg", turned)


def _verdicts(design: EncoderDesign, readings: Sequence[Reading], outside: float, is_example: bool) -> Iterator[Check]:
    """The checks of the field, the count and the accuracy, with what steel and the outside field add."""
    where = f"With the steel and {outside:g} mT from outside" if outside else "With the steel"
    level: Level = "warn" if is_example else "fail"
    why = "That field is an example, since no --outside-field was given." if is_example else ""
    shield = changing("protection_module.material") if outside and design.shell and not design.is_shielded else []
    after = []
    for sensor, found, known in zip(design.sensors, readings, errors.angle_errors(design), strict=True):
        name, gap = sensor.name, f"{sensor.key}air_gap"
        stray = outside * found.stray
        low, high = sensor.window
        least, most = sensor.field_limits
        least /= 1 - STEEL_LOSS  # the real steel takes the place of the formula's allowance
        weakest, subject = least * found.least / found.free - stray, f"{where}, the least field at {name}"
        yield FIELD_MIN.at_least(weakest, low, subject, shield + lowering(gap), otherwise=level, because=why, of=name)
        strongest, subject = most * found.most / found.free + stray, f"{where}, the most field at {name}"
        yield FIELD_MAX.at_most(strongest, high, subject, shield + raising(gap), otherwise=level, because=why, of=name)
        weakness = least / sensor.pickup.amplitude_at(sensor.window_distance.nominal)
        added = found.distortion + _angle_error(stray, weakness * found.least)
        after.append(replace(known, crosstalk=known.crosstalk + added))
    if (asked := design.spec.circuit_module.accuracy) is not None:
        error = errors.accuracy(design.sensors[0].chip, after[0])
        remedies = shield + raising("circuit_module.accuracy")
        yield ACCURACY.at_most(error, asked, f"{where}, the error", remedies, otherwise=level, because=why)
    if chips := design.readout:
        stages = readout.stage_errors(chips, [each.total for each in after])
        for sensor, error, allowed in zip(design.sensors[1:], stages, chips.allowed_errors, strict=True):
            subject = f"{where}, the worst error of {sensor.name} against the count so far"
            remedies, stage = shield + lowering(f"{sensor.key}air_gap"), f"stage_{sensor.number}"
            yield COUNT.at_most(error, allowed, subject, remedies, otherwise=level, because=why, of=stage)


def _weights(scene: Scene, poles: complex, outside: Sequence[float] | Floats) -> Floats:
    """With every north pole along `poles`; 0 leaves the magnets out."""
    return np.array([*(poles.real, poles.imag) * len(scene.magnets), *outside])


def _saturation(scene: Scene, outside: float, is_shielded: bool) -> Iterator[Check]:
    states = [scene.in_steel(_weights(scene, 1, outside * direction)) for direction in np.eye(3)]
    if len(volumes := states[0][1]):
        strengths = [np.linalg.norm(flux, axis=1) for flux, _ in states]
        most = np.quantile(strengths, 1 - SATURATED_SHARE, axis=1, weights=volumes, method="inverted_cdf").max()
        subject = f"The flux density that {100 * SATURATED_SHARE:g} % of the steel exceeds"
        remedies = raising("protection_module.wall") if is_shielded else []
        why = "The steel begins to saturate, so a shell shields less than the model says."
        yield STEEL_FLUX.at_most(float(most), SATURATION, subject, remedies, otherwise="warn", because=why)


def _solution(design: EncoderDesign, scene: Scene, points: Floats, outside: float, suffix: str, shell: str) -> Solution:
    """The pictures are sections through the shaft and the last chip."""
    last = complex(*points[-1, :2])
    along = last / abs(last) if abs(last) > 1e-6 else 1 + 0j
    marks = {design.sensors[at].name: complex(np.hypot(*points[at, :2]), points[at, 2]) for at in (0, -1)}
    bottom, top = (design.shell or design.instance(design.base)).space.box[2::3]
    whole = 1j * (bottom + top) / 2, 0.75 * max(top - bottom, 4 * abs(last))
    close = sum(marks.values()) / 2 - 0.3j * abs(last), max(1.3 * abs(last), 10.0)
    states = {
        "magnets": _weights(scene, along, (0, 0, 0)),
        "outside_across": _weights(scene, 0, (outside * along.real, outside * along.imag, 0)),
        "outside_along": _weights(scene, 0, (0, 0, outside)),
    }

    def picture(state: str, caption: str, window: tuple[complex, float], limits: tuple[float, float]) -> Contours:
        grid, values, steel = scene.section(states[state], along, window)
        legend = "Field in the air, mT"
        return Contours(f"{caption}, {shell}", legend, grid, values, None, window, limits, True, steel, marks)

    pictures = [picture("magnets", "The magnets, with their poles in this plane", close, (0.03, 300.0))]
    if outside:
        caption = f"An outside field of {outside:g} mT across the axis"
        pictures.append(picture("outside_across", caption, whole, (outside / 50, 4 * outside)))
    return Solution(f"field{suffix}", scene.fields(states), tuple(pictures))


def _reading(scene: Scene, sensor: Sensor, centre: Floats) -> Reading:
    index, hall_radius = sensor.number, sensor.pickup.hall_radius
    points = centre + (hall_radius or 0.0) * _PLATES
    field = scene.field_near(centre, points)
    free, real = (  # the chip's X and Y signal for each case
        (each[::2, 2] - each[1::2, 2]) / 2 if hall_radius else each[0, :2]
        for each in (free_field(scene.magnets, points), field)
    )
    own = slice(2 * index, 2 * index + 2)
    ideal, bent = (np.array([1, 1j]) @ each[:, own] @ [_HALF_TURN.real, _HALF_TURN.imag] for each in (free, real))
    least = float(np.abs(bent).min())
    others = [other for other in range(len(scene.magnets)) if other != index]
    crosstalk = _angle_error(_reach(real, others), least) - _angle_error(
        _reach(free, others), float(np.abs(ideal).min())
    )
    return Reading(
        free=float(np.abs(ideal).mean()),
        least=least,
        most=float(np.abs(bent).max()),
        distortion=math.degrees(np.abs(np.angle(bent / ideal)).max()) + max(0.0, crosstalk),
        penetration=float(np.linalg.norm(field.mean(axis=0)[:, -3:], 2)),
        stray=float(np.linalg.norm(real[:, -3:], 2)),
    )


def _angle_error(stray: float, own: float) -> float:
    """The most by which a `stray` signal turns the chip's `own`."""
    return math.degrees(math.asin(stray / own)) if stray < own else 180.0


def _reach(signals: Floats, magnets: list[int]) -> float:
    """The largest signal that these magnets give together, each turned to its worst angle."""
    along = np.column_stack([_HALF_TURN.real, _HALF_TURN.imag]) @ signals
    return float(np.max(sum(np.hypot(along[:, 2 * each], along[:, 2 * each + 1]) for each in magnets)))
