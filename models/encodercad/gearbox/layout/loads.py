"""Each shaft as a beam under its loads: how far it lets the gears move, and whether it is too thin. In mm and N."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from encodercad.catalog import Bearing
from encodercad.checks.fits import SLIP_SAFETY
from encodercad.gearbox.layout.plates import Plates
from encodercad.gearbox.shafts.bearings import LEAST_PRELOAD, RING_FRICTION, OwnShaft, Preload, end_length
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.own import CutShaft, Rod
from encodercad.gearbox.shafts.shaft import Shaft
from encodercad.gearbox.teeth.plan import MOST_DEFLECTION
from encodercad.mechanics.bearings import STATIC_SAFETY, set_life
from encodercad.mechanics.shafts import Section, ShaftBeam, SideLoad
from encodercad.mechanics.shock import peak_force, weight
from encodercad.model.bearings import LoadedBearings
from encodercad.model.keyways import Span
from encodercad.model.turning import RELIEF_DEPTH

DRIVE_BEARING_DEPTH = 0.07
"""About where a drive's bearings are, from either end of its body, as a share of its width."""
ROTOR = 2.0
"""Between those, a rotor or a planet carrier makes its shaft at least this many times as thick."""
MOMENT_ARM = 1e6
"""A moment acts as a force this far away."""
SMALLEST_RELIEVED = 4.0
"""A thinner journal is turned, and has no groove at its shoulder."""


@dataclass(frozen=True, kw_only=True)
class LoadedShaft(ShaftBeam):
    shaft: Shaft
    mass: float
    """In g, with all that turns with it. Its gears count as solid out to their tips."""

    def scaled(self, factor: float) -> "LoadedShaft":
        """At `factor` times the torque."""
        loads = tuple(each._replace(driven=factor * each.driven) for each in self.loads)
        return replace(self, loads=loads, torque=factor * self.torque)

    def bearings(self, across: float = 0.0, along: float = 0.0) -> LoadedBearings:
        """With further forces on its mass. Any side may be up, so the weight counts both across and along."""
        assert isinstance(self.shaft, OwnShaft)
        on_gear = SideLoad(self.loads[0].z, weight(self.mass) + across)
        return LoadedBearings(
            bearing=self.shaft.bearing,
            radial_loads=replace(self, loads=(*self.loads, on_gear)).reactions(),
            axial_load=self.axial_load + weight(self.mass) + along,
            preload=self.shaft.preload.most if self.shaft.preload else 0.0,
            temperature=self.shaft.spec.duty.extremes[1],
        )

    @property
    def static_load(self) -> float:
        """On the harder pressed bearing, with the duty's shock across the shaft or along it."""
        force = peak_force(self.mass, self.shaft.spec.duty.shock, 0.0)
        return max(self.bearings(across=force).static_load, self.bearings(along=force).static_load)

    @property
    def life(self) -> float:
        """Of its pair of bearings, in hours."""
        return self.shaft.hours(self.bearings().life)

    @property
    def lacks_preload(self) -> bool:
        """Whether it has a spring that is too weak to keep all its balls in contact."""
        preload = self.shaft.preload if isinstance(self.shaft, OwnShaft) else None
        return preload is not None and preload.least < LEAST_PRELOAD * max(self.bearings().radial_loads)

    @property
    def needed_preload(self) -> float:
        """With this, friction keeps its outer rings from sliding across their seats when the torque reverses."""
        driven = tuple(each._replace(steady=0.0 if each.mesh else each.steady) for each in self.loads)
        return SLIP_SAFETY * max(replace(self, loads=driven).reactions()) / RING_FRICTION


class MeshBending:
    """What the loads do to the two gears of a mesh together.

    The drive acts along the line of action, and a split gear's springs along the line of centres.
    """

    def __init__(self, beams: Sequence[ShaftBeam], mesh: int, pressure_angle: float) -> None:
        sine = math.sin(math.radians(pressure_angle))
        self.driven = 0.0
        """How far the force of its drive moves them apart along the line of action."""
        self.others = 0.0
        """How far the forces of other meshes and from outside can move them, in any direction."""
        sprung = own_skew = other_skew = 0.0
        for beam in beams:
            for here, load in itertools.product((each for each in beam.loads if each.mesh == mesh), beam.loads):
                deflection, slope = beam.bent(load, here.z)
                if load is here:
                    share = load.driven / load.force
                    self.driven += share * abs(deflection)
                    sprung += (1 - share) * abs(deflection)
                    own_skew += slope * (share + (1 - share) * sine)  # the shafts are pushed opposite ways: these add
                else:
                    self.others += abs(deflection)
                    other_skew += abs(slope)
        self.opening = self.driven * sine + sprung + self.others
        """How far all forces can move their centres apart."""
        self.skew = abs(own_skew) + other_skew
        """The angle between their axes in the plane of action, in radians."""


def on_bearings(beams: Iterable[LoadedShaft]) -> list[tuple[LoadedShaft, OwnShaft]]:
    return [(beam, beam.shaft) for beam in beams if isinstance(beam.shaft, OwnShaft)]


def loaded_shafts(runs: Iterable[Plates]) -> tuple[LoadedShaft, ...]:
    """All but the ring of a slewing bearing, which is no beam."""
    return tuple(loaded(run, each) for run in runs for each in run.shafts if isinstance(each, OwnShaft | DriveShaft))


def loaded(plates: Plates, shaft: OwnShaft | DriveShaft) -> LoadedShaft:
    duty = plates.spec.duty
    loads = []
    mass = math.pi / 4 * shaft.diameter**2 * (plates.height + 2 * plates.thickness) * shaft.material.density
    for pair, _ in shaft.sides:
        faces = [plates.faces[pair.side(each)] for each in (0, 1)]
        middle = (max(low for low, _ in faces) + min(high for _, high in faces)) / 2
        # The halves of a split gear press on opposite flanks, so only the radial parts of their forces add up.
        sprung = 2 * plates.spring_force(pair) * math.tan(pair.angle)
        loads.append(SideLoad(middle, sprung, plates.train.stages.force(pair) / math.cos(pair.angle), pair.number))
    for pair, side in shaft.toothed_sides:
        height = pair.face * (2 if pair.split_side == side else 1) + shaft.extensions[side]
        teeth = plates.toothing(pair, side).teeth
        area = math.pi * (shaft.gear_bore**2 + (teeth.reach**2 - shaft.gear_bore**2) * teeth.sector / 360)
        hollow = math.pi * teeth.form.tip_radius**2 * pair.face / 2 if teeth.form.internal else 0.0  # less its web
        mass += (area * height - hollow) * plates.spec.material.density
    gears = [each.z for each in loads]
    is_between_gears = len(shaft.toothed_sides) == 2 and not isinstance(shaft, Rod)  # a plastic gear is one piece
    free_end = plates.face("upper", plates.free_depth(shaft, "upper") + end_length(shaft.gear_bore) / 2)
    outside = SideLoad(free_end, duty.radial_load), SideLoad(MOMENT_ARM, 1000 * duty.moment / MOMENT_ARM)
    sections, supports = _steps(plates, shaft, [*gears, free_end] if shaft.is_output else gears)
    return LoadedShaft(
        shaft=shaft,
        sections=sections,
        modulus=shaft.material.elastic_modulus,
        supports=supports,
        balls=shaft.bearing.balls if isinstance(shaft, OwnShaft) else None,
        loads=(*loads, *(each for each in outside if shaft.is_output and each.force)),
        axial_load=duty.axial_load if shaft.is_output else 0.0,
        torque=plates.train.stages.load(*shaft.sides[-1]) if shaft.is_end or is_between_gears else 0.0,
        torque_span=(-math.inf, math.inf) if shaft.is_end else (min(gears), max(gears)),
        plate_tilt=_plate_tilt(plates, shaft),
        mass=mass / 1000,
    )


def side_load(plates: Plates, beam: LoadedShaft) -> float:
    """The force on the middle of a drive's shaft that loads its bearings as the pinion does."""
    assert isinstance(beam.shaft, DriveShaft)
    middle = (plates.drive_tip(beam.shaft) - plates.drive_depth(beam.shaft)) / 2
    return beam.loads[0].force * max(1.0, (beam.loads[0].z - beam.supports[1]) / (middle - beam.supports[1]))


def _steps(plates: Plates, shaft: OwnShaft | DriveShaft, heights: Sequence[float]) -> tuple[tuple[Section, ...], Span]:
    """The steps of a shaft, on the thin side, and the heights of its bearings. It has loads at `heights`."""
    if isinstance(shaft, DriveShaft):
        inset = min(DRIVE_BEARING_DEPTH * shaft.drive.width, shaft.drive.length / 4)
        front, back = -plates.drive_depth(shaft) - inset, -plates.drive_depth(shaft) - shaft.drive.length + inset
        return (Section(back, heights[0], shaft.diameter), Section(back, front, ROTOR * shaft.diameter)), (front, back)
    first, second = (plates.face(s.plate, s.near + s.way * shaft.bearing.width / 2) for s in plates.seats(shaft))
    start, end = min(first, second, *heights), max(first, second, *heights)
    bore = shaft.bearing.bore
    low, high = plates.gear_span(shaft)
    if isinstance(shaft, Rod):
        pin = shaft.pin.diameter if shaft.pin else 0.0
        drilled = Section(low, low + pin, bore, cross_hole=pin)
        return (Section(start, low, bore), drilled, Section(low + pin, end, bore)), (first, second)
    assert isinstance(shaft, CutShaft)
    shoulders = [plates.face(plate, seat.shoulder) for plate, seat in plates.inner_seats(shaft).items()]
    bottom, top = min(low, *shoulders), max(high, *shoulders)
    # The ends are turned under size beside their fits, unless the shaft ends in its bearings.
    is_relieved = bore >= SMALLEST_RELIEVED or shaft.is_end or shaft.overhung_from
    journals = Section(start, end, bore - 2 * RELIEF_DEPTH if is_relieved else bore)
    trunk = Section(min(low, bottom + plates.gap), max(high, top - plates.gap), shaft.trunk)
    return (journals, Section(bottom, top, shaft.shoulder), trunk), (first, second)


def _plate_tilt(plates: Plates, shaft: Shaft) -> tuple[float, float]:
    """An estimate: twice the tilt of a rigid boss in a round plate (Timoshenko), since this one has free edges."""
    if not (plate := shaft.overhung_from):
        return 0.0, 0.0
    material = plates.spec.housing.material
    rigidity = material.elastic_modulus * plates.thickness**3 / (12 * (1 - material.poisson_ratio**2))
    reach = sum(pair.distance for pair in plates.pairs) + plates.pairs[-1].outside_radii[1]
    boss = max(shaft.hole_diameter, shaft.drive.bolt_circle if isinstance(shaft, DriveShaft) else 0.0)
    return plates.face(plate, plates.thickness / 2), max(1.0, math.log(2 * reach / boss)) / (math.tau * rigidity)


def play_under_load(runs: Sequence[Plates]) -> float:
    """The degrees that the backlash grows by as the full torque reverses, and moves shafts that springs hold."""
    train = runs[0].train
    swing_of = {pair: split.swing for plates in runs for pair, split in plates.splits.items()}
    play = 0.0
    for beam in loaded_shafts(runs):
        shaft = beam.shaft
        if not (isinstance(shaft, OwnShaft) and shaft.preload and shaft.preload.least >= beam.needed_preload):
            swings = [swing_of[pair] for pair, _ in shaft.sides if pair in swing_of]
            share = math.sin(swings[0]) if len(swings) == 1 else float(bool(swings) or shaft.is_preloaded)
            for pair, side in shaft.sides:
                play += share * train.stages.weight(pair) * (train.crossing(pair, side) - train.shaft_play(pair, side))
    return play


def larger_bearings(runs: Sequence[Plates]) -> dict[str, Bearing]:
    """The next bearing of each automatic shaft that is too thin for its loads, by its label."""
    spec = runs[0].spec
    beams = loaded_shafts(runs)
    own = on_bearings(beams)
    growing = [(beam, shaft) for beam, shaft in own if shaft.is_automatic and shaft.larger_bearings]
    openings = {pair: MeshBending(beams, pair.number, spec.pressure_angle).opening for pair in runs[0].train.shafts}
    bent = {pair for pair, opening in openings.items() if opening > MOST_DEFLECTION * pair.module}
    weak = [shaft for beam, shaft in growing if _is_weak(beam, shaft) or bent & {shaft.driven_in, shaft.drives_in}]
    if not weak and growing and set_life(beam.life for beam, _ in own) < spec.duty.life_hours:
        beam, shaft = min(growing, key=lambda each: each[0].life)
        # A pair that outlives the wish many times over is not the cause.
        weak = [shaft] if beam.life < len(own) * spec.duty.life_hours else []
    return {shaft.label: shaft.larger_bearings[0] for shaft in weak}


def _is_weak(beam: LoadedShaft, shaft: OwnShaft) -> bool:
    """A spring is also too weak where it slips, and that of a slightly larger bearing would grip."""
    if shaft.preload:
        strongest = max(Preload(shaft, each).least for each in shaft.larger_bearings[:2])
        if beam.lacks_preload or shaft.preload.least < beam.needed_preload <= strongest:
            return True
    if (key := shaft.key_joint) and key.pressure_per_torque * beam.torque > key.allowed_pressure:
        return True
    is_overstressed = max(beam.stresses())[0] > shaft.material.bending_limit
    return is_overstressed or beam.static_load > shaft.bearing.static_rating / STATIC_SAFETY
