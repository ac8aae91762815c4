"""Checks the form of each toothing: tip, undercut, neck, flank and the rim behind the roots."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import shapely

from encodercad.catalog import Process
from encodercad.checks.gears.meshes import closer_tolerances
from encodercad.checks.groups import Place, worst_of_each
from encodercad.findings import Check, Finding, Rule
from encodercad.geometry.shapes import Shape, Teeth
from encodercad.geometry.swept import swept_section
from encodercad.mechanics.gears.meshing import involute_length
from encodercad.mechanics.gears.strength import LEAST_RIM, LEAST_RING_RIM
from encodercad.mechanics.gears.tooth import SOUND_TIP, ToothForm, shift_against_undercut, shift_range
from encodercad.mechanics.gears.tooth_profile import form_radius, neck_thickness
from encodercad.model.design import Design
from encodercad.model.joints import Mesh
from encodercad.model.process_rules import round_down, round_up
from encodercad.model.toothings import LEAST_CONTACT_RATIO, UNBROKEN_CONTACT
from encodercad.remedies import Direction, Remedy, changing, lowering, raising, setting

TIP_THICKNESS = Rule("tip_thickness", "Thickness of the tooth tips", "mm")
UNDERCUT = Rule("undercut", "Undercut teeth")
TOOTH_HEIGHT = Rule("tooth_height", "Height of a ring's teeth")
TOOTH_NECK = Rule("tooth_neck", "Thickness at the tooth's foot", "mm")
INVOLUTE_HEIGHT = Rule("involute_height", "Height of the working flank", "mm")
INVOLUTE_LENGTH = Rule("involute_length", "Length of the working flank")
RIM = Rule("rim", "Rim behind the teeth", "mm")

POINTED_TIP = 0.001
"""A tip or a neck thinner than this many modules is gone."""
SOUND_NECK = 0.5
"""The least sound neck, in modules. A thinner one has about a tenth of a standard tooth's strength."""
LEAST_MADE_TIP = 0.5
"""The thinnest tip that can be made, as a share of the process's tolerance. A thinner one comes out short or ragged."""
LEAST_INVOLUTE = 0.7
"""The shortest usable involute, in base pitches. An unshifted pinion of 6 teeth at 20 degrees has 0.73."""
LARGE_SHIFT = 1.0
"""A shift of this many modules puts the flank high on the tooth, where the gear's own involute limits the contact."""


@dataclass(frozen=True)
class KeyedTeeth:
    """Teeth to check, with the spec keys that shape them. A single gear has no `mesh`, and a key for each size."""

    form: ToothForm
    name: str
    place: Place
    process: Process | None
    prefix: str
    mesh: Mesh | None = None
    thicker: Sequence[Remedy] = ()
    shift_follows: tuple[str, ...] | None = None
    """The keys from which the profile shift follows, unless it has a key of its own."""

    def shift(self, direction: Direction, value: float | None = None) -> list[Remedy]:
        """Move the profile shift in this direction, or set it to `value`."""
        if self.shift_follows is not None:
            return changing(*self.shift_follows)
        key = f"{self.prefix}profile_shift"
        return [Remedy(key, direction)] if value is None else setting({key: value})

    @property
    def less_shift(self) -> list[Remedy]:
        return self.shift("lower" if self.form.profile_shift > 0 else "raise") if self.form.profile_shift else []

    @property
    def more_teeth(self) -> list[Remedy]:
        return raising(*self.mesh.teeth_keys) if self.mesh else raising(f"{self.prefix}teeth")

    def key_of(self, name: str) -> str:
        return self.mesh.key_of(name) if self.mesh else name


def check_teeth(design: Design) -> Iterator[Finding]:
    for part in design.parts:
        for toothing in part.toothings:
            id = ".".join(filter(None, (toothing.reported_as or part.name, toothing.name)))
            place = Place(of=id, parts=design.instances_of(part.name))
            name = f"the {toothing.teeth.count} teeth of {part.name}"
            mesh = _mesh_of(design, set(place["parts"]), toothing.form)
            thicker = lowering(f"{toothing.key}thinning") if toothing.form.thinning else []
            if mesh:  # the thinning follows from the backlash, and one key shifts both gears
                thicker = list(closer_tolerances(design, mesh))
            elif not toothing.key and getattr(design.spec, "tooth_thickness", None):
                thicker = raising("tooth_thickness")
            shifts = mesh.shift_keys if mesh else None
            forms = dict.fromkeys(toothing.teeth.ends)  # tapered teeth are held to each limit at both their faces
            faces = [KeyedTeeth(form, name, place, part.process, toothing.key, mesh, thicker, shifts) for form in forms]
            yield from worst_of_each(check for face in faces for check in check_form(face))
            if (rim := rim_thickness(part.shape, toothing.teeth)) < math.inf:
                yield _rim(faces[0], rim)


def _mesh_of(design: Design, instances: set[str], form: ToothForm) -> Mesh | None:
    """The mesh whose keys shape these teeth."""
    near = [mesh for mesh in design.meshes if not instances.isdisjoint((*mesh.gears, mesh.loose and mesh.loose[1]))]
    return next(chain((mesh for mesh in near if form in mesh.forms), near, design.meshes), None)


def check_form(teeth: KeyedTeeth) -> Iterator[Check]:
    """The checks that need only the form, so that they also serve a mate that is not made."""
    yield _tip(teeth)
    yield _full_height(teeth) if teeth.form.internal else _undercut(teeth)
    yield _neck(teeth)
    yield _involute_height(teeth)
    yield _involute_length(teeth)


def _tip(teeth: KeyedTeeth) -> Check:
    form = teeth.form
    least = max(POINTED_TIP * form.module, LEAST_MADE_TIP * teeth.process.tolerance if teeth.process else 0.0)
    sound = SOUND_TIP * form.module
    is_too_thin = form.tip_thickness < least
    return TIP_THICKNESS.at_least(
        form.tip_thickness,
        least if is_too_thin else sound,
        f"The tip thickness of {teeth.name}",
        _thicker_tip(teeth, max(sound, least)),
        otherwise="fail" if is_too_thin else "warn",
        because="So thin a tip cannot be made." if is_too_thin else "So thin a tip chips easily.",
        **teeth.place,
    )


def _thicker_tip(teeth: KeyedTeeth, thickness: float) -> Iterator[Remedy]:
    form = teeth.form
    if not form.internal and (shifts := shift_range(form, thickness)):
        if form.profile_shift > shifts[0]:
            yield from teeth.shift("lower", round_down(shifts[1], 0.001))
        else:
            yield from teeth.shift("raise", round_up(shifts[0], 0.001))
    yield from teeth.thicker
    if not teeth.mesh:
        yield from lowering("addendum")
    yield from lowering(teeth.key_of("pressure_angle"))
    rack_tip = math.pi / 2 - 2 * math.tan(math.radians(form.pressure_angle))
    if not form.internal and rack_tip > SOUND_TIP:
        yield from teeth.more_teeth


def _undercut(teeth: KeyedTeeth) -> Check:
    """Undercut is only a note while the involute that it leaves is long enough for a good contact ratio."""
    form = teeth.form
    is_enough = _flank_length(form) >= LEAST_CONTACT_RATIO
    left = "but leaves enough flank to run on" if is_enough else "and leaves too little flank for smooth running"
    return UNDERCUT.at_least(
        form.profile_shift,
        form.least_shift,
        f"The profile shift of {teeth.name}",
        _less_undercut(teeth),
        otherwise="note" if is_enough else "warn",
        because=f"The cutter undercuts them, {left}.",
        **teeth.place,
    )


def _less_undercut(teeth: KeyedTeeth) -> Iterator[Remedy]:
    """The shift that avoids undercut, or else the most that leaves a sound tip."""
    form = teeth.form
    sound = shift_against_undercut(form)
    shift = round_up(form.least_shift, 0.001) if sound >= form.least_shift else round_down(sound, 0.001)
    if shift > form.profile_shift:
        yield from teeth.shift("raise", shift)
    yield from teeth.more_teeth


def _full_height(teeth: KeyedTeeth) -> Check:
    """A ring is not undercut: its teeth end at the base circle."""
    form = teeth.form
    least = form.least_shift - form.tip_shortening / form.module
    return TOOTH_HEIGHT.at_least(
        form.profile_shift,
        least,
        f"The profile shift of {teeth.name}",
        teeth.shift("raise", round_up(least, 0.001)) + teeth.more_teeth,
        otherwise="warn",
        because=f"The tips are cut back to the base circle of {2 * form.base_radius:.3f} mm, where the involute ends.",
        **teeth.place,
    )


def _neck(teeth: KeyedTeeth) -> Check:
    form = teeth.form
    neck = neck_thickness(form)
    is_severed = neck < POINTED_TIP * form.module
    return TOOTH_NECK.at_least(
        neck,
        SOUND_NECK * form.module,
        f"The thickness above the root of {teeth.name}",
        [*teeth.shift("lower" if form.internal else "raise"), *teeth.thicker, *teeth.more_teeth],
        otherwise="fail" if is_severed else "warn",
        because="The teeth are cut through." if is_severed else "Such teeth break easily.",
        **teeth.place,
    )


def _involute_height(teeth: KeyedTeeth) -> Check:
    form = teeth.form
    return INVOLUTE_HEIGHT.at_least(
        form.sense * (form.tip_radius - form_radius(form)),
        POINTED_TIP * form.module,
        f"The height of the involute of {teeth.name}",
        teeth.less_shift + teeth.more_teeth,
        because="The fillet reaches the tip, and leaves no flank to mesh on.",
        **teeth.place,
    )


def _flank_length(form: ToothForm) -> float:
    """The involute's length in base pitches. It is that of the normal section, since a helix evens out the motion."""
    return involute_length(form) / math.cos(form.base_helix) ** 2


def _involute_length(teeth: KeyedTeeth) -> Check:
    length = _flank_length(teeth.form)
    is_useless = length < LEAST_INVOLUTE
    return INVOLUTE_LENGTH.at_least(
        length,
        LEAST_INVOLUTE if is_useless else UNBROKEN_CONTACT,
        f"The length in base pitches of the involute of {teeth.name}",
        _longer_flank(teeth),
        otherwise="fail" if is_useless else "warn",
        because="Too little flank is left to run on." if is_useless else "Whatever the mate, the motion is uneven.",
        **teeth.place,
    )


def _longer_flank(teeth: KeyedTeeth) -> Iterator[Remedy]:
    if teeth.form.is_undercut:
        yield from teeth.shift("raise") + teeth.more_teeth
        return
    yield from teeth.less_shift + teeth.more_teeth
    if not teeth.mesh:
        yield from raising("addendum")
    if abs(teeth.form.profile_shift) < LARGE_SHIFT:
        yield from lowering(teeth.key_of("pressure_angle"))


@functools.lru_cache(maxsize=256)
def rim_thickness(shape: Shape, teeth: Teeth) -> float:
    """The distance from the root circle to the nearest cut behind the teeth; infinite without one."""
    slab = shapely.box(0, teeth.bottom + 1e-6, 1e9, teeth.top - 1e-6)
    within = [swept_section(cut).intersection(slab) for cut in shape.cuts]
    spans = [area.bounds[::2] for area in within if not area.is_empty]
    roots = [form.root_radius for form in teeth.ends]
    if teeth.form.internal:
        return float(min([teeth.rim / 2, *(inner for inner, outer in spans if outer > max(roots))]) - max(roots))
    reaches = [outer for inner, outer in spans if inner < min(roots)]
    return float(min(roots) - max(reaches)) if reaches else math.inf


def _rim(teeth: KeyedTeeth, rim: float) -> Check:
    form = teeth.form
    if form.internal:
        limit = LEAST_RING_RIM * form.module
        outside = round_up(2 * (form.root_radius + limit), 0.01)
        remedies = changing(teeth.key_of("module")) if teeth.mesh else setting({"outside_diameter": outside})
    else:
        limit = LEAST_RIM * (form.tip_radius - form.root_radius)
        larger = teeth.more_teeth + raising(teeth.key_of("module") if teeth.mesh else f"{teeth.prefix}module")
        remedies = larger if teeth.mesh else lowering("bore") + larger
    return RIM.at_least(rim, limit, f"The rim behind the roots of {teeth.name}", remedies, **teeth.place)
