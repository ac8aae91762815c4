"""The released ids of what an encoder no longer has."""

from encodercad.checks.retired import OF_A_BOND, OF_A_THREAD, Retired, ids
from encodercad.encoder.model import EncoderDesign
from encodercad.geometry.shapes import Hole

_OF_A_TOOTHING = ("tip_thickness", "undercut", "tooth_neck", "involute_height", "involute_length", "rim")
_SLIDING = ("pressure", "shock", "pv", "materials")
_THRUST = tuple(f"thrust_{each}" for each in _SLIDING)
_HUBS = ("sleeve", "carrier")
_IN_THE_HOUSING = ("pin.housing_lower", "dowel.housing_lower")
_NECK_IN_LINE = ".gear.pin.housing_upper"
_PIN_IN_LINE = ".pin.housing_lower.housing_upper"


def _is_printed(design: EncoderDesign) -> bool:
    return design.plan.rules.process.printed


def _has_solid_pinion(design: EncoderDesign) -> bool:
    return _is_printed(design) and design.plan.train.pinion_seat < design.bearings.bearing.bore


def _has_open_board_threads(design: EncoderDesign) -> bool:
    holes = (each.hole for each in design.fastenings if each.screw.startswith("screw_board"))
    return any(isinstance(hole, Hole) and hole.bottom == "through" for hole in holes)


RETIRED = (
    Retired(
        "hubs under its gears",
        (
            *ids(OF_A_BOND, _HUBS, ("gear", "pinion")),
            *ids(OF_A_BOND, ("sleeve.carrier",)),
            *ids(tuple(f"journal_{each}" for each in (*_SLIDING, "clearance")), _HUBS, ("pin",)),
            *ids(_THRUST, _HUBS, ("housing_lower",)),
            *ids(_THRUST, ("carrier.housing_upper",)),
            "double_location.carrier.pin.housing_upper",
        ),
        values={".carrier.pin.housing_upper": _PIN_IN_LINE},
    ),
    Retired(
        "pins or dowels that are fixed in its housing",
        (
            *ids((*OF_A_BOND, "press_yield", "press_tightness"), _IN_THE_HOUSING),
            "double_location.housing_upper.dowel.dowel",
        ),
        values={".housing_upper.dowel.dowel": _PIN_IN_LINE},
    ),
    Retired("verdict on the shop beside shop.post", ("shop",), where=lambda design: design.plan.is_slender),
    Retired("sleeves on its pins", ids(_THRUST, ("sleeve.housing_upper",))),
    Retired("bonded magnet seat", ids(OF_A_BOND, ("shaft.magnet_seat",))),
    Retired("magnet seat that is bonded into the shaft", ids(OF_A_BOND, ("magnet_seat.shaft",))),
    Retired("seal holder", ids(OF_A_BOND, ("seal_holder.body",))),
    Retired("retaining ring in its body", ("groove_margin.ring_bore", "groove_load.ring_bore", "shaft_lift")),
    Retired(
        "lip seal",
        ids(("lip_speed", "lip_temperature", "lip_track"), ("shaft_seal",)),
        where=lambda design: design.bearings.sealing.lip is None,
    ),
    Retired(
        "O-ring",
        ids(("o_ring",), ("squeeze", "squeeze_min", "fill", "fill_max", "stretch")),
        where=lambda design: _is_printed(design) and not design.spec.protection_module.sealed,
    ),
    Retired(
        "wave spring or retaining ring",
        (
            *ids(("groove_margin", "groove_load"), ("ring_shaft",)),
            *ids(("bearing",), ("preload", "remaining_play", "squeeze")),
        ),
        where=_is_printed,
    ),
    Retired(
        "screws in its connector",
        ids(OF_A_THREAD, ("screw_connector",)),
        where=lambda design: design.spec.protection_module.connector == "M23",
    ),
    Retired(
        "holders for its turn magnets, or anything glued to its shaft",
        ids(OF_A_BOND, ("magnet.carrier", "shaft.collar", "shaft.gear")),
        values={".carrier.pin.housing_upper": _NECK_IN_LINE, ".housing_upper.dowel.dowel": _NECK_IN_LINE},
        where=_is_printed,
    ),
    Retired(
        "magnet seat",
        ids(OF_A_BOND, ("magnet.magnet_seat",)),
        where=lambda design: design.sensors[0].holder != "magnet_seat",
    ),
    Retired("bore under its centre pinion's teeth", ("rim.centre_pinion.pinion",), where=_has_solid_pinion),
    Retired(
        "body or shell",
        (*ids(OF_A_THREAD, ("screw_body", "screw_shell")), "countersink.screw_shell"),
        where=lambda design: design.is_open,
    ),
    Retired(
        "vibration in its duty",
        (*ids(("natural_frequency", "vibration_stress"), ("shaft", "pin")), "vibration_deflection.board"),
        where=lambda design: _is_printed(design) and not design.vibration,
    ),
    Retired(
        "plate for its breakout boards",
        ("shock_deflection.board", "vibration_deflection.board", *ids(OF_A_THREAD, ("screw_board",))),
        where=lambda design: design.spec.circuit_module.breakout is not None,
    ),
    Retired("blind threads for its board's screws", ("thread_depth.screw_board",), where=_has_open_board_threads),
    Retired("teeth that are made to a standard's tolerances", ("tolerance_standard",), where=_is_printed),
    Retired(
        "pinion on its last gear",
        ids(_OF_A_TOOTHING, ("stepped_gear_b.pinion",)),
        values={".stepped_gear_b.pinion": ".centre_pinion.pinion"},
        where=lambda design: len(design.meshes) == 2 and not design.plan.train.is_coprime,
    ),
)
