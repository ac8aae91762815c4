"""The released ids of what a gearbox no longer has. No person is shown them."""

import itertools
from collections.abc import Callable, Iterator

from encodercad.checks.groups import group_name
from encodercad.checks.retired import OF_A_BOND, OF_A_THREAD, Retired, ids
from encodercad.findings import Value
from encodercad.gearbox.design import GearboxDesign
from encodercad.gearbox.layout.loads import on_bearings
from encodercad.gearbox.shafts.drives import DriveShaft
from encodercad.gearbox.shafts.own import CutShaft
from encodercad.gearbox.shafts.shaft import PLATES, Shaft


def _names(shaft: Shaft) -> list[str]:
    """An end shaft went by its gear if the two were one part."""
    return [f"pin_{shaft.label}", *([shaft.gear] if shaft.is_end else [])]


def _of_shafts(gone: str, rules: tuple[str, ...], lacks_it: Callable[[Shaft], bool]) -> Retired:
    """A row for each shaft that lacks something, and for each name that a shaft no longer goes by."""

    def names(design: GearboxDesign) -> list[str]:
        return [name for shaft in design.shafts for name in _names(shaft) if name != shaft.id or lacks_it(shaft)]

    return Retired(gone, ids(rules, ["{n}"]), numbers=names)


def _bonds(design: GearboxDesign) -> list[str]:
    """Each two parts that were bonded, and are not now."""
    pairs = [("motor", "gear"), ("carrier", "gear"), ("pin", "carrier"), ("lug", "loose_half"), ("spring_post", "gear")]
    for label in (shaft.label for shaft in design.shafts):
        pin, gear, pinion, collar = (f"{name}_{label}" for name in ("pin", "gear", "pinion", "lock_collar"))
        pairs += [(pin, gear), (pin, pinion), (pin, collar), (gear, "retainer"), (pinion, "retainer")]
        for end, plate in (*itertools.product(("inner", "outer"), PLATES), *zip(PLATES, PLATES, strict=True)):
            ring = f"bearing_{label}_{end}"
            pairs += [(pin, ring), (gear, ring), (ring, f"housing_{plate}"), (ring, f"sleeve_{label}_{plate}")]
    return sorted({group_name(*pair) for pair in pairs} - {group_name(bond.inner, bond.outer) for bond in design.bonds})


def _cut_teeth(design: GearboxDesign) -> Iterator[str]:
    for shaft in (each for each in design.shafts if isinstance(each, CutShaft)):
        for pair, side in (each for each in shaft.toothed_sides if each[1] not in shaft.presses):
            yield f"{shaft.gear}.{design.meshes[pair.number - 1].toothings[side].name}"


def _sleeves_gone(design: GearboxDesign) -> list[str]:
    """A drive needs no sleeve in the upper plate, and none at all at fixed centres."""
    drives = (shaft for shaft in design.shafts if isinstance(shaft, DriveShaft))
    return [f"{shaft.label}_{plate}" for shaft in drives for plate in PLATES if plate == "upper" or not shaft.sleeve]


def _set_meshes(design: GearboxDesign) -> list[int]:
    return [pair.number for pair in design.train.shafts if pair.is_set]


def _meshes(design: GearboxDesign) -> list[int]:
    return [mesh.number for mesh in design.meshes]


def _is_only_split(design: GearboxDesign) -> bool:
    """Whether split gears leave nothing to adjust."""
    return bool(design.splits) and not _set_meshes(design)


def _has_cup(design: GearboxDesign) -> bool:
    rings = (pair.stage.internal and not pair.stage.slewing_bearing for pair in design.train.shafts)
    return design.spec.process == "machined" and any(rings)


def _is_pedestal(design: GearboxDesign) -> bool:
    return design.train.stages.pairs[-1].stage.slewing_bearing is not None


def _has_no_turned_posts(design: GearboxDesign) -> bool:
    return _is_pedestal(design) or (design.spec.process != "machined" and not design.cantilevers)


_OF_A_SCREW = (*OF_A_THREAD, "seat_pressure")
_OF_CLOCKING = ("bearing_offsets", "mounted_runout", "clocked_runout", "face_runout.gear_{n}", "face_runout.pinion_{n}")
_OF_POSTS = (*ids(_OF_A_SCREW, ["screw_lower"]), "thread_depth.screw_upper", "double_location.housing_upper.post.post")
_OF_A_CARRIER = (
    *ids(_OF_A_SCREW, ("screw_ring", "screw_upper")),
    *("bearing_speed.pin_1", "shaft_stress.pin_1", "grease_life"),
)
_OF_A_SETTING = (
    *ids(("jam_as_set", "setting_range", "sleeve_hold", "sleeve_notch"), ["mesh_{n}"]),
    *(
        f"{id}_{plate}"
        for id in ("seat_pressure.screw_sleeve", "thread_engagement.screw_sleeve_{n}")
        for plate in PLATES
    ),
)
_SUMS = dict.fromkeys((".output_full_sum", ".output_clocked", ".output_unclocked"), ".output_max")
_OF_A_BEARING = ("bearing_speed", "bearing_load", "bearing_life")

RETIRED = (
    Retired("adhesive in that place", ids(OF_A_BOND, ["{n}"]), numbers=_bonds),
    Retired("bonded bearings", ("bonded_preload",)),
    _of_shafts("bonded bearings", ("end_float", "fitting_force"), lambda shaft: True),
    _of_shafts("preload on that shaft", ("preload",), lambda shaft: not shaft.is_preloaded),
    _of_shafts("shaft of that name", ("shaft_stress",), lambda shaft: False),
    _of_shafts("bearings of its own there", _OF_A_BEARING, lambda shaft: isinstance(shaft, DriveShaft)),
    _of_shafts("key in that gear", ("key_pressure",), lambda shaft: not shaft.key_joint),
    Retired("bore in that gear", ("rim.{n}",), numbers=_cut_teeth),
    Retired("limit on its centres but contact and backlash", ("centre_tolerance.mesh_{n}",), numbers=_meshes),
    Retired("such sleeve", ("thread_engagement.screw_sleeve_{n}",), numbers=_sleeves_gone),
    Retired("such limit", ("sleeve_notch.mesh_{n}", "setting_temperature.mesh_{n}"), numbers=_set_meshes),
    Retired("gear that is set true by hand", _OF_CLOCKING, _SUMS, numbers=lambda design: [0, *_meshes(design)]),
    Retired("ring that is screwed to a carrier", (*ids(_OF_A_SCREW, ["screw_ring"]), "shop"), where=_has_cup),
    Retired("posts for springs", ("shock_stress.lug", "shock_stress.spring_post", "thread_engagement.screw_spring")),
    Retired("size that is unlisted", ("shop.stock",), where=lambda design: not any(p.unlisted for p in design.parts)),
    Retired("posts that are screwed to its lower plate", _OF_POSTS, where=_has_no_turned_posts),
    Retired("carrier or posts", _OF_A_CARRIER, {"bearing_life.pin_0": "bearing_life.pin_1"}, where=_is_pedestal),
    Retired("mesh that is adjusted", _OF_A_SETTING, where=_is_only_split, numbers=_meshes),
)


def released_values(design: GearboxDesign) -> Iterator[Value]:
    """A shaft's end play has taken the place of its spring. For a drive's bearings stand the weakest of the others."""
    plays = {chain.id: chain for chain in design.chains}
    lives = {shaft.label: shaft.hours(min(beam.bearings().lives)) for beam, shaft in on_bearings(design.beams)}
    for shaft in design.shafts:
        play = plays.get(f"end_play.{shaft.gear}")
        figures = (play.least, play.most, play.root_sum_square) if play else (0.0, shaft.end_play, shaft.end_play / 2)
        for name in _names(shaft):
            yield from map(Value, (f"spring_height_{end}.{name}" for end in ("min", "max", "rss")), figures)
            if lives:
                yield Value(f"bearing_life.{name}", lives.get(shaft.label, min(lives.values())))
    for mesh in design.meshes if _is_only_split(design) else ():  # straight teeth, on centres that do not move
        yield from (Value(f"{name}.{mesh.name}", 0.0) for name in ("taper", "shim_travel", "eccentricity"))
    if _is_pedestal(design):  # no unit has a plate that posts could force
        yield Value("pass_share.double_location.housing_upper.post.post", 1.0)
