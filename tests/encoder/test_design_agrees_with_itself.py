"""What the checks are told about a design is what its placed parts and its tables show."""

import csv
import itertools
import math

import pytest

from encodercad.checks.spaces import Spaces
from encodercad.encoder.export.firmware import write_firmware
from encodercad.export.bom import write_tolerances
from encodercad.geometry.shapes import Teeth
from planting import encoder, preset

VARIANTS = {
    "preset": {},
    "larger": {
        "gear_module.module": 0.6,
        "gear_module.turn_bits": 8,
        "protection_module.outer_diameter": "auto",
        "protection_module.connector": "M23",
        "shaft_module.flange": "synchro",
    },
}


@pytest.fixture(scope="module", params=VARIANTS)
def design(request):
    return encoder(VARIANTS[request.param])


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_chain_adds_up_to_the_placed_geometry(design):
    spaces, measured = Spaces(design), {}

    def apart(*names):
        return math.dist(*(design.instance(name).placement.centre for name in names))

    for sensor in design.sensors:
        gap = spaces.of[sensor.name].box[2] - spaces.of[sensor.magnet].box[5]
        measured[f"air_gap.{sensor.name}"] = gap
        measured[f"sensing_distance.{sensor.name}"] = gap + sensor.chip.die_depth
        measured[f"off_axis.{sensor.name}"] = apart(sensor.name, sensor.magnet)
    floor = next(row.top for row in spaces.of["housing_lower"].pieces[0].bands[::-1])
    ceiling = spaces.of["housing_upper"].box[2]
    for mesh in design.meshes:
        measured[f"centre_distance.{mesh.name}"] = apart(*mesh.gears)
        pin = design.instance(f"pin_{mesh.number}").turned_section
        pivot = max(pin[0].outer)
        thick = [row for row in pin if max(row.outer) > pivot + 0.1]
        measured[f"end_play.{mesh.gears[1]}"] = thick[0].bottom - floor + ceiling - thick[-1].top
    measured["rim_gap.gear_1"] = spaces.of["gear_1"].box[2] - floor
    for upper, lower in (("gear_2", "gear_0"), ("gear_3", "gear_2"), ("housing_upper", design.meshes[-1].gears[1])):
        measured[f"rim_gap.{upper}"] = spaces.of[upper].box[2] - spaces.of[lower].box[5]
    assert {chain.id: chain.nominal for chain in design.chains} == pytest.approx(measured, abs=1e-5)


def test_the_steps_bring_in_every_part(design):
    last = design.steps[-1]
    assert sorted((*last.moving, *last.present)) == sorted(instance.name for instance in design.instances)


def test_nothing_floats(design):
    """Every part is joined to the body through parts that touch, or lie within a fit or an end play."""
    spaces, held = Spaces(design), {"body"}
    names = list(spaces.of)
    joints = [
        {first, second} for first, second in spaces.near(names, names, 0.06) if spaces.gap(first, second, 0.1) < 0.06
    ]
    while reached := {name for joint in joints if joint & held for name in joint} - held:
        held |= reached
    assert held == set(names)


def test_the_teeth_are_cut_to_the_middle_of_their_limits(design):
    for mesh in design.meshes:
        for gear, toothing in zip(mesh.gears, mesh.toothings, strict=True):
            bodies = design.instance(gear).part.shape.bodies
            (cut,) = (each for each in bodies if isinstance(each, Teeth) and each.form.teeth == toothing.form.teeth)
            assert 0 < toothing.least_thinning < toothing.most_thinning
            assert cut.form.thinning == pytest.approx((toothing.least_thinning + toothing.most_thinning) / 2)


def test_magnets_csv_follows_the_meshes(design, tmp_path):
    write_firmware(design, tmp_path)
    magnets = rows(tmp_path / "firmware" / "magnets.csv")
    # Two external meshes, 56:14 and 60:15, lie between one magnet and the next.
    expected = [((-56 / 14) * (-60 / 15)) ** stage for stage in range(len(design.meshes) // 2 + 1)]
    assert [int(row["direction"]) * int(row["shaft_turns_per_turn"]) for row in magnets] == expected
    assert [1 / design.instance(sensor.magnet).rotor.ratio for sensor in design.sensors] == pytest.approx(expected)


def test_the_vectors_decode_by_nearest_turn(design, tmp_path):
    write_firmware(design, tmp_path)
    magnets, vectors = (rows(tmp_path / "firmware" / name) for name in ("magnets.csv", "test_vectors.csv"))
    assert len(vectors) > 20
    for vector in vectors:
        shares = [int(vector[row["sensor"]]) / 2 ** int(row["bits"]) for row in magnets]
        turns, span = shares[0], 1
        for share in shares[1:]:
            turns += span * (round(16 * share - turns / span) % 16)
            span *= 16
        counts = 2 ** int(magnets[0]["bits"])
        assert turns * counts == int(vector["position"]) == int(vector["turns"]) * counts + int(vector["count"])


def test_tolerances_csv_adds_up(tmp_path):
    write_tolerances(preset().design, tmp_path)
    seen = set()
    for id, lines in itertools.groupby(rows(tmp_path / "tolerances.csv"), lambda row: row["chain"]):
        *links, worst, likely = ([float(row[f"{name}_mm"]) for name in ("nominal", "lower", "upper")] for row in lines)
        assert worst == pytest.approx([sum(column) for column in zip(*links, strict=True)], abs=1e-4)
        assert likely[2] - likely[1] == pytest.approx(math.hypot(*(high - low for _, low, high in links)), abs=1e-4)
        assert worst[0] + worst[2] == pytest.approx(preset().values[id.replace(".", "_max.")], abs=1e-4)
        seen.add(id.partition(".")[0])
    assert seen >= {"air_gap", "centre_distance", "end_play"}
