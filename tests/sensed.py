"""Encoders as their sensors see them."""

import magpylib
import numpy as np

from encodercad import load
from encodercad.encoder.circuit.errors import angle_errors


def breakout_spec():
    """A printed coprime train of 210 turns, with four AS5600 breakout boards."""
    sensor = {"chip": "AS5600", "magnet": {"diameter": 6, "height": 3}}
    board = {"length": 23, "width": 23, "holes": [[8, 8], [-8, 8], [-8, -8], [8, -8]], "hole_diameter": 3.2}
    gears = {"train": "coprime", "module": 1.25, "turn_bits": 7, "centre_teeth": 20, "wheels": [25, 24, 28]}
    circuit = {"shaft_sensor": sensor, "turn_sensor": sensor, "breakout": board}
    return load({"kind": "encoder", "name": "kit", "process": "fdm", "gear_module": gears, "circuit_module": circuit})


def _waves(draws, peak, orders, decay):
    """A function of an angle: random harmonics, whose sum has that peak."""
    sizes, phases = draws.random(len(orders)) / np.maximum(orders, 2) ** decay, draws.uniform(0, 7, len(orders))

    def shape(angles):
        return np.sin(np.multiply.outer(angles, orders) + phases) @ sizes

    scale = peak / np.abs(shape(np.linspace(0, 2 * np.pi, 200))).max()
    return lambda angles: scale * shape(angles)


class Unit:
    """One built encoder, with fields from magpylib. Angles are in radians, counterclockwise in the design's plan.

    It has errors that the fit does not know: harmonics up to the eighth, magnets that run out and lean, an error for
    each tooth, play, noise, and chips that are read one after another.
    """

    ORBIT = np.arange(16) / 16 * 2 * np.pi

    def __init__(self, design, seed):
        self.design = design
        self.draws = draws = np.random.default_rng(seed)
        self.ratios = [float(ratio) for ratio in design.ratios]
        self.errors = angle_errors(design)
        self.phases = draws.uniform(0, 7, len(self.ratios))
        self.ripples = [
            _waves(draws, np.radians(each.chip.nonlinearity) * draws.random(), np.arange(1, 9), 2.5)
            for each in design.sensors
        ]
        self.gears = {name: self._gear(mesh, side) for mesh in design.meshes for side, name in enumerate(mesh.gears)}
        self.magnets, self.chips, self.orbits, self.turned = [], [], [], []
        for sensor in design.sensors:
            face = design.instance(sensor.magnet).placement
            made = [link for link in sensor.off_axis.links if not link.in_service]
            offsets = [link.upper * draws.random() * np.exp(7j * draws.random()) for link in made]
            orbit = sum(each for each, link in zip(offsets, made, strict=True) if "magnet" in link.name)
            distance = sum(
                link.nominal + (0 if link.in_service else draws.uniform(link.lower, link.upper))
                for link in sensor.distance.links
            )
            centre = complex(face.x, face.y) + sum(offsets) - orbit
            self.chips.append((centre, face.z + distance))
            self.orbits.append(orbit)
            self.turned.append(np.exp(7j * draws.random()))
            strength = draws.uniform(sensor.grade.remanence_min, sensor.grade.remanence_max)
            self.magnets.append(strength * np.array([1, 0, draws.normal(0, 0.015)]))
        self.fields = [self._fields(number, *chip) for number, chip in enumerate(self.chips)]
        sensor, (centre, height) = design.sensors[0], self.chips[0]
        play = sum(link.upper for link in sensor.off_axis.links if link.in_service) * np.exp(7j * draws.random())
        lift = sum(draws.choice([link.lower, link.upper]) for link in sensor.distance.links if link.in_service)
        self.moved_fields = self._fields(0, centre + play, height + lift)
        self.drift = 1 + draws.choice([-1, 1]) / 3

    def _gear(self, mesh, side):
        """Its angle error, by the angle at which it meets its mate."""
        accuracy, teeth = mesh.toothings[side].accuracy, mesh.forms[side].teeth
        radius = teeth * mesh.forms[side].module / 2
        runout = _waves(self.draws, accuracy.runout / 2 / radius * self.draws.random(), np.arange(1, 4), 2)
        each_tooth = self.draws.uniform(-1, 1, teeth) * accuracy.base_pitch / 2 / radius
        places = np.arange(teeth) / teeth * 2 * np.pi
        return lambda angles: runout(angles) + np.interp(angles, places, each_tooth, period=2 * np.pi)

    def _fields(self, number, centre, height):
        """For each magnet, the Fourier series of what chip `number` reads as that magnet turns."""
        plates = self.turned[number] * np.array([1, 1j, -1, -1j])
        points = centre + self.design.sensors[number].chip.hall_radius * plates
        rows = []
        for sensor, polarization, orbit in zip(self.design.sensors, self.magnets, self.orbits, strict=True):
            face = self.design.instance(sensor.magnet).placement
            seen = np.outer(np.exp(-1j * self.ORBIT), points - complex(face.x, face.y)).ravel() - orbit
            above = np.full(len(seen), height - face.z + sensor.magnet_height / 2)
            size = np.tile([sensor.magnet_diameter, sensor.magnet_height], (len(seen), 1))
            rows.append(np.column_stack([seen.real, seen.imag, above, size, np.tile(polarization, (len(seen), 1))]))
        observers, sizes, polarizations = np.split(np.vstack(rows), [3, 5], axis=1)
        field = magpylib.func.cylinder_field("B", observers, sizes, polarizations)
        return np.fft.fft(field[:, 2].reshape(len(rows), -1, 4) @ plates) / len(self.ORBIT)

    def _magnet_angles(self, shaft, way):
        angles = []
        for sensor, errors, phase in zip(self.design.sensors, self.errors, self.phases, strict=True):
            angle = shaft
            for mesh in self.design.meshes_to(sensor):
                first, second = (complex(*self.design.instance(name).placement.centre) for name in mesh.gears)
                bearing = np.angle(second - first)
                angle = angle + self.gears[mesh.gears[0]](angle - bearing)
                angle = -angle * mesh.forms[0].teeth / mesh.forms[1].teeth
                angle = angle + self.gears[mesh.gears[1]](angle - bearing)
            angles.append(angle + phase - way * np.sign(self.ratios[sensor.number]) * np.radians(errors.backlash) / 4)
        return np.column_stack(angles)

    def angles(self, shaft, speed=0.0, in_service=False):
        """What each chip reads, without noise and in the sense in which it counts. `speed` is in radians a second."""
        magnets = self._magnet_angles(shaft, np.sign(speed))
        series = np.exp(1j * np.multiply.outer(magnets, np.fft.fftfreq(len(self.ORBIT), 1 / len(self.ORBIT))))
        read = []
        for number, sensor in enumerate(self.design.sensors):
            is_moved = in_service and number == 0
            angle = np.angle(np.einsum("rmk,mk->r", series, self.moved_fields if is_moved else self.fields[number]))
            angle += self.ripples[number](angle) * (self.drift if is_moved else 1)
            angle += speed * number * (300e-6 if sensor.chip.bus == "i2c" else 25e-6) / self.ratios[number]
            read.append(angle if sensor.chip.counts_up == "clockwise" else -angle)
        return np.column_stack(read)

    def codes(self, shaft, speed=0.0):
        noisy = self.angles(shaft, speed) + self.draws.normal(0, np.radians(0.068), (len(shaft), len(self.ratios)))
        sizes = 2 ** np.array([sensor.chip.bits for sensor in self.design.sensors])
        return np.rint(noisy / (2 * np.pi) * sizes).astype(np.int64) % sizes

    def by_hand(self, turns=30):
        """The shaft's angle and the codes, 50 times a second, as a crank is turned at about one turn a second."""
        time = np.arange(int(50 * turns)) / 50
        shaft = 2 * np.pi * (time + 0.05 * np.sin(2 * np.pi * time + self.phases[0]) + 0.4 * np.sin(time))
        shaft += self.draws.uniform(0, 1000)
        return shaft, self.codes(shaft, np.gradient(shaft, time))

    def peak_errors(self, correction):
        """In degrees over the whole range: on the bench, and with play and heat."""
        shaft = self.draws.uniform(0, 2 * np.pi * 20_000, 1000)
        sense = 1 if self.design.sensors[0].chip.counts_up == "clockwise" else -1
        readings = (self.angles(shaft), self.angles(shaft, in_service=True))
        errors = np.exp(1j * np.array([each[:, 0] + correction.at(each) - sense * shaft for each in readings]))
        return np.degrees(np.abs(np.angle(errors / errors[0].mean())).max(axis=1))
