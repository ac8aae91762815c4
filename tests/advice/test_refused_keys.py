"""Keys that do not go together are refused with remedies."""

import pytest

from encodercad import load
from encodercad.kinds import kind_named
from encodercad.remedies import Remedy
from encodercad.spec.errors import SpecError
from encodercad.spec.fields import dotted_keys
from encodercad.spec.reader import read, validate, with_settings
from encodercad.spec.syntax import value_text

ENCODER, SPINDLE = "encoder58", "spindle150"
GEAR, BORED, RING = {"kind": "gear"}, {"kind": "gear", "bore": 8}, {"kind": "gear", "internal": True, "teeth": 40}
STAGE, IDLER, REDUCER = {"driver": 20, "driven": 60}, {"driven": 40}, {"reducer": {"ratio": 5, "backlash": 0.1}}
SPAN = {"teeth": 3, "length": 3.8}
BOARD = {"length": 23, "width": 23, "holes": [[-8, -8], [8, 8]], "hole_diameter": 3.2}


def gearbox(*stages):
    return {"kind": "gearbox", "stages": list(stages)}


CONFLICTS = [
    (ENCODER, {"shaft_module.shaft_diameter": 12}),
    (ENCODER, {"shaft_module.shaft_diameter": 20, "shaft_module.bearing": "auto"}),
    (ENCODER, {"gear_module.turn_bits": 10}),
    (ENCODER, {"gear_module.wheels": [15, 16]}),
    (ENCODER, {"gear_module.submodule": [[15, 56], [14, 60]]}),
    (ENCODER, {"protection_module.connector": "none"}),
    (ENCODER, {"circuit_module.breakout": BOARD}),
    (ENCODER, {"circuit_module.breakout": BOARD | {"holes": [[3, 3], [20, 20]]}}),
    (ENCODER, {"circuit_module.breakout": BOARD | {"holes": [[3, 3], [4, 4]]}}),
    (ENCODER, {"coupon.tight_hole": 3.1}),
    ("encoder-fdm", {"coupon.free_hole": 3.1}),
    ("encoder58", {"protection_module": {"open_frame": True, "sealed": False, "connector": "none"}}),
    (GEAR, {"module": 1, "diametral_pitch": 16}),
    (GEAR, {"addendum": 1.25}),
    (GEAR, {"herringbone": True}),
    (GEAR, {"tooth_thickness": 0.6, "thinning": 0.01}),
    (GEAR, {"tooth_thickness": 5}),
    (GEAR, {"outside_diameter": 30}),
    (GEAR, {"mate": {"teeth": 40, "speed": 100}}),
    (GEAR, {"keyway": {}}),
    (GEAR, {"bore": 2, "keyway": {}}),
    (GEAR, {"bore_chamfer": 0.1}),
    (GEAR, {"bore": 2, "hub": {"diameter": 8, "length": 8, "set_screw": "M3"}}),
    (BORED, {"keyway.width": 7}),
    (BORED, {"keyway.depth": 9}),
    (BORED, {"bore_flat": 0.5}),
    (BORED, {"bore_flat": 7, "keyway": {}}),
    (BORED, {"bore_shape": "square", "bore_chamfer": 0.1}),
    (BORED, {"bore_chamfer": 1}),
    (BORED, {"hub": {"diameter": 8, "length": 8}}),
    (RING, {"hub": {"diameter": 8, "length": 8}}),
    (RING, {"bore_shape": "square"}),
    (RING, {"mate.teeth": 20, "pinion.teeth": 20}),
    (RING, {"mate.teeth": 40}),
    (gearbox(STAGE), {"ratio": 3}),
    (gearbox(STAGE), {"optimise": "error"}),
    (gearbox(STAGE), {"centre_distance": "corrected"}),
    (gearbox(STAGE), {"stages.0.taper": 2}),
    (gearbox(STAGE), {"stages.0.internal": True, "stages.0.sector": 90}),
    (gearbox(STAGE), {"stages.0.internal": True, "stages.0.driven": 22}),
    (gearbox(STAGE), {"stages.0.plating": 0.01, "stages.0.spans.driven": SPAN}),
    (gearbox(STAGE), {"motor": "NEMA17", "input_diameter": 5}),
    (gearbox(STAGE), {"motor": {"frame": "NEMA11", "pilot_diameter": 28}}),
    (gearbox(IDLER), {}),
    (gearbox(STAGE, IDLER), {"stages.1.module": 1}),
    (gearbox(STAGE, IDLER), {"stages.1.profile_shift": [0.2, 0]}),
    (gearbox(STAGE, IDLER), {"stages.1.profile_shift": ["auto", 0], "stages.1.centres": 25}),
    (gearbox(STAGE, IDLER), {"stages.1.spans.driver": SPAN}),
    (gearbox(STAGE, IDLER), {"stages.1.plating": 0.01}),
    (gearbox(STAGE, REDUCER), {"stages.1.spans.driver": SPAN}),
    (gearbox(STAGE, REDUCER), {"duty.radial_load": 5}),
    (gearbox(REDUCER, STAGE), {"motor": "NEMA17"}),
    (SPINDLE, {"races.roundness": 0.002}),
    (SPINDLE, {"bore": 300, "journal_diameter": 200}),
    (SPINDLE, {"interference": [0.003, 0.003]}),
]


def settings(values):
    return [f"{key}={value_text(value)}" for key, value in values.items()]


def problems_of(document):
    try:
        validate(document)
    except SpecError as error:
        return error.problems
    return ()


def test_a_remedy_has_the_whole_key():
    with pytest.raises(SpecError) as refused:
        load(ENCODER, {"shaft_module.shaft_diameter": 12})
    (problem,) = refused.value.problems
    assert problem.key == "shaft_module.bearing"
    assert problem.remedies == (
        Remedy("shaft_module.bearing", value="auto"),
        Remedy("shaft_module.shaft_diameter", value=10),
    )


@pytest.mark.parametrize(("base", "keys"), CONFLICTS, ids=[" ".join(keys) for _, keys in CONFLICTS])
def test_each_remedy_names_a_real_key_and_each_value_ends_the_conflict(base, keys):
    document = with_settings(read(base), settings(keys))
    real_keys = dotted_keys(kind_named(document.data["kind"]).spec)
    (problem,) = problems_of(document)
    assert problem.remedies
    for remedy in problem.remedies:
        assert ".".join(part for part in remedy.key.split(".") if not part.isdecimal()) in real_keys
        if remedy.settings:
            left = problems_of(with_settings(document, settings(remedy.settings)))
            assert all(each.remedies and each.message != problem.message for each in left), remedy
