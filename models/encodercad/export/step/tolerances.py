"""A part's fits, tolerances and datums as AP242 data (semantic PMI), tied to its faces.

The entities are written here and not by the kernel, whose writer turns IT6 into grade 8.
"""

import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from encodercad.export.step.entities import Geometry, geometry_of, reals, text
from encodercad.export.views.cutting import frame
from encodercad.export.views.profile import SAME, with_positions
from encodercad.geometry.shapes import Flat, Hole, Keyway, Placement, RadialHole
from encodercad.mechanics.gears.tooth_profile import Floats
from encodercad.model.callouts import Diameter, Distance, Face, GeometricTolerance
from encodercad.model.design import Part
from encodercad.model.finishing import general_tolerances, tip_deviations, treatment_of
from encodercad.model.keyways import sizes_in_words

Faces = tuple[int, ...]
"""Numbers of ADVANCED_FACE entities within their `Geometry`."""


class Product(NamedTuple):
    """References to what a file holds of a part or an assembly. A part's one item is its solid."""

    definition: str
    shape: str
    representation: str
    space: str
    origin: str
    items: list[str]


class Tolerances:
    """Writes all that a part's sheet requires, through `add`. A callout that finds no face is kept as a note."""

    def __init__(self, add: Callable[[str], str], part: Part, product: Product, millimetre: str) -> None:
        self._add = add
        self._part = part = with_positions(part)
        self._at = product
        self._millimetre = millimetre
        self._finder = FaceFinder(geometry_of(part.shape))
        self._aspects: dict[Faces, str] = {}
        self._datums: dict[str, str] = {}
        self._systems: dict[tuple[str, ...], str] = {}
        self._diameters: dict[tuple[str, float, str | None], list[Faces]] = {}
        self._planes = {face.name: self._finder.planes(face.z) for face in part.faces}
        for each in part.callouts:
            if isinstance(each, Diameter):
                faces = self._finder.cylinders(each.nominal, Placement(*each.centre), each.z, each.z)
                self._diameters.setdefault((each.name, each.nominal, each.fit), []).append(faces)
        for cut in part.shape.cuts:
            if isinstance(cut, Hole | RadialHole):
                hole, at = (cut, Placement(*cut.centre)) if isinstance(cut, Hole) else (cut.hole, cut.placement)
                low, high = sorted((hole.mouth, hole.end))
                faces = self._finder.cylinders(hole.diameter, at, low + 2 * SAME, high - 2 * SAME)
                self._diameters.setdefault((hole.name, hole.diameter, hole.fit), []).append(faces)
            elif isinstance(cut, Keyway):
                self._planes[cut.name] = _joined([self._planes.get(cut.name, ()), *self._sides(cut)])
            elif isinstance(cut, Flat) and cut.in_bore:
                faces = self._finder.cylinders(cut.diameter, Placement(), cut.bottom, cut.top)
                self._diameters[cut.name, cut.diameter, cut.fit] = [faces]
            elif isinstance(cut, Flat):
                self._planes[cut.name] = self._finder.walls(cut, cut.distance, 0)

    def write(self) -> None:
        for datum in self._part.datums:  # these come first, so that a feature which is a datum is written as one
            if not (faces := self._faces(datum.feature)):
                self._unplaced(f"datum {datum.letter} is {datum.feature}")
                continue
            feature = self._aspect(datum.feature, faces, is_datum=True)
            self._datums[datum.letter] = self._add(f"DATUM('',$,{self._at.shape},.F.,{text(datum.letter)})")
            self._add(f"SHAPE_ASPECT_RELATIONSHIP('',$,{feature},{self._datums[datum.letter]})")
        self._sizes()
        for tolerance in self._part.geometric_tolerances:
            self._frame(tolerance)
        self._notes()

    def _sizes(self) -> None:
        for (name, nominal, fit), features in self._diameters.items():
            if faces := _joined(features):
                self._diameter(name, faces, nominal, fit and _limits_and_fits(fit))
            if not all(features):
                self._unplaced(f"{name}: diameter {nominal:g} {fit or ''}".strip())
        for teeth in self._part.shape.teeth:
            if not teeth.taper and (limits := tip_deviations(self._part, teeth)):
                tip = 2 * teeth.form.tip_radius
                if faces := self._finder.cylinders(tip, Placement(), teeth.bottom, teeth.top):
                    self._diameter("tip diameter", faces, tip, self._deviations(*limits))
        for each in self._part.callouts:
            if isinstance(each, Distance):
                self._distance(each)
        for cut in self._part.shape.cuts:
            if isinstance(cut, Keyway | Flat):
                self._feature_note(cut.name, sizes_in_words(cut))
            if isinstance(cut, Keyway) and all(sides := self._sides(cut)):
                self._between(cut.name, sides, cut.width, cut.fit and _limits_and_fits(cut.fit))

    def _frame(self, tolerance: GeometricTolerance) -> None:
        name = tolerance.feature
        kind = tolerance.characteristic
        faces = self._faces(name)
        letters = {letter for each in tolerance.datums for letter in each.split("-")}
        if not faces or letters - self._datums.keys():
            self._unplaced(" ".join([f"{name}: {kind} {tolerance.zone:g}", *tolerance.datums]))
            return
        entity = "CIRCULAR_RUNOUT_TOLERANCE" if kind == "runout" else f"{kind.upper()}_TOLERANCE"
        common = f"{text(name)},'',{self._length(tolerance.zone)},{self._aspect(name, faces)}"
        system = self._system(tolerance.datums) if tolerance.datums else None
        if system and kind == "position":  # it may also stand without datums, so it takes them from a second type
            reference = f"GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE(({system}))"
            frame = self._add(f"(GEOMETRIC_TOLERANCE({common}){reference}{entity}())")
        else:
            frame = self._add(f"{entity}({common},({system}))" if system else f"{entity}({common})")
        if tolerance.locates_axis and name not in self._planes:
            form = self._add("TOLERANCE_ZONE_FORM('cylindrical or circular')")
            self._add(f"TOLERANCE_ZONE('',$,{self._at.shape},.F.,({frame}),{form})")

    def _notes(self) -> None:
        part = self._part
        surfaces: list[Diameter | Face] = [*(each for each in part.callouts if isinstance(each, Diameter)), *part.faces]
        for name, roughness in dict.fromkeys((each.name, each.roughness) for each in surfaces if each.roughness):
            self._feature_note(name, f"Ra {roughness:g}")
        for name, thread in dict.fromkeys((hole.name, hole.thread) for hole in part.holes):
            if thread:
                self._feature_note(name, f"Thread {thread.size}, {thread.length:g} long")
        stated = {"Material": part.material.name, "Treatment": treatment_of(part), "Finish": part.finish}
        lines = [f"{label}: {value}" for label, value in stated.items() if value]
        lines += [f"Unless stated: {each}" for each in general_tolerances(part)]
        if part.toothings:
            lines.append("The drawing has the data and the tolerances of the teeth.")
        for line in (*lines, *part.notes):
            self._note(self._at.shape, line)

    def _faces(self, name: str) -> Faces:
        round_ones = (faces for key, features in self._diameters.items() if key[0] == name for faces in features)
        return self._planes.get(name) or _joined(round_ones)

    def _sides(self, keyway: Keyway) -> list[Faces]:
        return [self._finder.walls(keyway, way * keyway.width / 2, 1) for way in (-1, 1)]

    def _aspect(self, name: str, faces: Faces, *, is_datum: bool = False) -> str:
        """A feature: one face, or a group of the features of several."""
        if faces in self._aspects and not is_datum:
            return self._aspects[faces]
        common = f"{text(name)},'',{self._at.shape},.T."
        if len(faces) == 1:
            aspect = self._add(f"{'DATUM_FEATURE' if is_datum else 'SHAPE_ASPECT'}({common})")
            face = f"#{int(self._at.items[0][1:]) + faces[0]}"
            self._add(f"GEOMETRIC_ITEM_SPECIFIC_USAGE('','',{aspect},{self._at.representation},{face})")
        else:
            datum = f"(COMPOSITE_SHAPE_ASPECT()DATUM_FEATURE()SHAPE_ASPECT({common}))"
            aspect = self._add(datum if is_datum else f"COMPOSITE_GROUP_SHAPE_ASPECT({common})")
            for number in faces:
                self._add(f"SHAPE_ASPECT_RELATIONSHIP('',$,{aspect},{self._aspect(name, (number,))})")
        self._aspects[faces] = aspect
        return aspect

    def _system(self, datums: tuple[str, ...]) -> str:
        """The datums of a frame, in order. "A-B" is the common datum of two."""
        if datums not in self._systems:
            common = f"'',$,{self._at.shape},.F."
            compartments = []
            for letters in datums:
                bases = [self._datums[letter] for letter in letters.split("-")]
                if len(bases) > 1:
                    elements = ",".join(self._add(f"DATUM_REFERENCE_ELEMENT({common},{each},$)") for each in bases)
                    bases = [f"COMMON_DATUM_LIST(({elements}))"]
                compartments.append(self._add(f"DATUM_REFERENCE_COMPARTMENT({common},{bases[0]},$)"))
            name = text("|".join(datums))
            self._systems[datums] = self._add(f"DATUM_SYSTEM({name},$,{self._at.shape},.F.,({','.join(compartments)}))")
        return self._systems[datums]

    def _diameter(self, name: str, faces: Faces, nominal: float, limits: str | None) -> None:
        self._dimension(name, f"DIMENSIONAL_SIZE({self._aspect(name, faces)},'diameter')", nominal, limits)

    def _distance(self, size: Distance) -> None:
        ends = [self._finder.planes(z) for z in (size.start, size.end)]
        nominal = abs(size.end - size.start)
        lower = 0.0 if size.is_least else -size.tolerance
        if not all(ends) or ends[0] == ends[1]:
            self._unplaced(f"{size.name}: {nominal:g} {size.tolerance:+g}/{lower:+g}, from z = {size.start:g}")
            return
        self._between(size.name, ends, nominal, self._deviations(lower, size.tolerance))

    def _between(self, name: str, ends: list[Faces], nominal: float, limits: str | None) -> None:
        start, end = (self._aspect(name, faces) for faces in ends)
        self._dimension(name, f"DIMENSIONAL_LOCATION('linear distance',$,{start},{end})", nominal, limits)

    def _dimension(self, name: str, entity: str, nominal: float, limits: str | None) -> None:
        dimension = self._add(entity)
        value = self._add(
            "(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()"
            f"MEASURE_WITH_UNIT(LENGTH_MEASURE({reals(round(nominal, 6))}),{self._millimetre})"
            "REPRESENTATION_ITEM('nominal value'))"
        )
        values = self._add(f"SHAPE_DIMENSION_REPRESENTATION({text(name)},({value}),{self._at.space})")
        self._add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({dimension},{values})")
        if limits:
            self._add(f"PLUS_MINUS_TOLERANCE({self._add(limits)},{dimension})")

    def _deviations(self, lower: float, upper: float) -> str:
        return f"TOLERANCE_VALUE({self._length(lower)},{self._length(upper)})"

    def _length(self, size: float) -> str:
        return self._add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({reals(round(size, 6))}),{self._millimetre})")

    def _feature_note(self, name: str, line: str) -> None:
        if faces := self._faces(name):
            self._note(self._aspect(name, faces), line)
        else:
            self._unplaced(f"{name}: {line}")

    def _unplaced(self, line: str) -> None:
        self._note(self._at.shape, f"See the drawing for {line}")

    def _note(self, subject: str, line: str) -> None:
        item = self._add(f"DESCRIPTIVE_REPRESENTATION_ITEM('',{text(line)})")
        content = self._add(f"REPRESENTATION('',({item}),{self._at.space})")
        note = self._add(f"PROPERTY_DEFINITION('semantic text','',{subject})")
        self._add(f"PROPERTY_DEFINITION_REPRESENTATION({note},{content})")


def _limits_and_fits(fit: str) -> str:
    letters, grade = re.findall(r"\D+|\d+", fit.strip())
    return f"LIMITS_AND_FITS('{letters}','{'hole' if letters.isupper() else 'shaft'}','{grade}','ISO 286')"


def _joined(features: Iterable[Faces]) -> Faces:
    return tuple(sorted({face for faces in features for face in faces}))


class FaceFinder:
    """Finds the planes and cylinders of a solid among its entities."""

    def __init__(self, geometry: Geometry) -> None:
        self._lines = (geometry.template % geometry.numbers).splitlines()
        self._faces: list[tuple[int, list[float], list[float], float]] = []
        """The number, origin, axis and radius of each. A plane's radius is 0."""
        for number in (number for number, line in enumerate(self._lines) if "=ADVANCED_FACE(" in line):
            surface = self._references(number)[-1]
            if found := re.search(r"=PLANE\(|=CYLINDRICAL_SURFACE\(.*,(.*)\)", self._lines[surface]):
                origin, axis = map(self._vector, self._references(self._references(surface)[0])[:2])
                self._faces.append((number, origin, axis, float(found[1] or 0)))

    def planes(self, offset: float, axis: int = 2) -> Faces:
        """The flat faces square to Z, or to X (`axis` 0) or Y (1), at this offset."""
        flat = (face for face in self._faces if not face[3] and abs(face[2][axis]) > 1 - 1e-9)
        return tuple(number for number, origin, *_ in flat if abs(origin[axis] - offset) < SAME)

    def walls(self, cut: Keyway | Flat, offset: float, axis: int) -> Faces:
        """Those of the planes that lie within the length of a cut."""
        heights = {face: self._corners(face)[:, 2] for face in self.planes(offset, axis)}
        return tuple(face for face, z in heights.items() if z.min() > cut.bottom - SAME and z.max() < cut.top + SAME)

    def cylinders(self, diameter: float, at: Placement, low: float, high: float) -> Faces:
        """The faces of this diameter about the Z axis of `at`, which reach between two heights on that axis."""
        *_, along, start = frame(at)
        found = []
        for number, origin, axis, radius in self._faces:
            is_alike = abs(2 * radius - diameter) < SAME and abs(along @ axis) > 1 - 1e-9
            if is_alike and math.dist(origin, start + (origin - start) @ along * along) < SAME:
                heights = (self._corners(number) - start) @ along
                found += [number] if heights.min() < high + SAME and heights.max() > low - SAME else []
        return tuple(found)

    def _corners(self, face: int) -> Floats:
        numbers = self._references(face)[:-1]
        for _ in ("bound", "loop", "oriented edge"):
            numbers = [inner for number in numbers for inner in self._references(number)]
        vertices = {vertex for edge in numbers for vertex in self._references(edge)[:2]}
        return np.array([self._vector(self._references(vertex)[0]) for vertex in vertices])

    def _references(self, number: int) -> list[int]:
        return [int(each) for each in re.findall(r"#(\d+)", self._lines[number])[1:]]

    def _vector(self, number: int) -> list[float]:
        return list(map(float, self._lines[number].rpartition("(")[2].rstrip(");").split(",")))
