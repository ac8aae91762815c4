"""`encoder_learn` leaves no more error in the zeros than the decode margin counts."""

import subprocess
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from encodercad import catalog, load
from encodercad.encoder.checks.counting import check_counting
from encodercad.encoder.circuit.errors import AVERAGED_SHARE, angle_errors, stage_margins
from encodercad.encoder.export.firmware import c_header, write_firmware
from encodercad.findings import Check
from encodercad.kinds import make_design
from encodercad.mechanics.readout import Readout
from programs import compile_c

MAIN = r"""
#include <stdio.h>
#include "encoder.h"
int main(void)
{
    encoder_learner_t learner;
    uint32_t raw[ENCODER_SENSORS];
    encoder_learning_t status = ENCODER_LEARNING;
    if (fread(raw, sizeof raw, 1, stdin) != 1) return 1;
    encoder_learn_start(&learner, raw);
    while (status == ENCODER_LEARNING && fread(raw, sizeof raw, 1, stdin) == 1) status = encoder_learn(&learner, raw);
    printf("%d %u", (int)status, status > ENCODER_TOO_FAST ? learner.sensor : 0);
    for (unsigned n = 0; n < ENCODER_SENSORS; n++) printf(" %lu", (unsigned long)learner.zero[n]);
    return 0;
}
"""
LEARNING, LEARNED, TOO_FAST, WRONG_WAY, OUT_OF_STEP = range(5)
TRAINS = {
    "kit": Readout((14,) * 4, (1, *(Fraction(-z, 20) for z in (25, 24, 28)))),
    "fast wheels": Readout((14, 21, 21, 21), (1, *(Fraction(-z, 25) for z in (17, 18, 19)))),
    "cascade": Readout((14, 12, 12, 12), (1, 16, 256, 4096)),
}
ERROR = 2.0
"""In degrees, of each chip."""


@pytest.fixture(scope="module", params=TRAINS)
def train(request, tmp_path_factory):
    readout, folder = TRAINS[request.param], tmp_path_factory.mktemp("learning")
    (folder / "encoder.h").write_text(c_header("test", readout, [catalog.chip("AS5600L")] * 4, [1.0] * 4, 6000))
    learner = compile_c(folder, MAIN)

    def learn(angles):
        """From each magnet's angle in turns, to the status, the sensor that it names, and the zeros in turns."""
        sizes = 2 ** np.array(readout.bits)
        raw = (np.rint(angles * sizes).astype(np.int64) % sizes).astype(np.uint32)
        output = subprocess.run([learner], input=raw.tobytes(), capture_output=True, check=True).stdout
        status, sensor, *found = map(int, output.split())
        return status, sensor, np.array(found) / sizes

    return np.array([float(ratio) for ratio in readout.ratios]), learn


@pytest.mark.parametrize("way", [1, -1])
def test_a_tenth_of_what_repeats_stays_in_the_zero(train, way):
    ratios, learn = train
    for seed in range(20):
        draws = np.random.default_rng(seed)
        steps = draws.choice([0.028, 0.028, 0.001, 0, -0.01], 4000)  # as fast as it may, with stops and jerks
        true = np.outer(way * np.cumsum(steps), 1 / ratios) + (offsets := draws.random(4))
        harmonic = 1 + seed % 2
        status, _, found = learn(true + ERROR / 360 * np.sin(2 * np.pi * (harmonic * true + draws.random(4))))
        assert status == LEARNED
        # Where each magnet truly stands when the shaft truly is at its zero. Any whole turn of the shaft will do.
        shaft = (found[0] - offsets[0] + 0.5) % 1 - 0.5
        misses = 360 * ((found - offsets - shaft / ratios + 0.5) % 1 - 0.5)
        shares = np.where(abs(ratios) > 64, 1, AVERAGED_SHARE) + AVERAGED_SHARE / abs(ratios)
        assert all(abs(misses[1:]) <= ERROR * shares[1:] + 180 / 4096)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("false_start", [0, 20])
def test_position_0_is_where_it_began_whichever_way_it_is_turned(train, way, false_start):
    ratios, learn = train
    steps = np.array([0, *[-1] * false_start, *[1] * 1500]) * way / 64
    status, _, found = learn(np.outer(np.cumsum(steps), 1 / ratios) + 0.3)
    assert status == LEARNED
    assert found == pytest.approx(0.3, abs=1 / 4096)


def test_it_names_a_chip_that_counts_the_other_way_or_stands_still(train):
    ratios, learn = train
    true = np.outer(np.arange(1500) / 64, 1 / ratios)
    assert learn(true * [1, 1, -1, 1])[:2] == (WRONG_WAY, 2)
    assert learn(true * [1, 0, 1, 1])[:2] == (OUT_OF_STEP, 1)
    assert learn(true[:, [0, 3, 2, 1]])[0] == OUT_OF_STEP
    assert learn(true[::3])[0] == TOO_FAST
    assert learn(true[:400])[0] == LEARNING


@pytest.mark.parametrize("left", [0.1, -0.1])
def test_a_design_says_so_where_only_learned_zeros_will_do(tmp_path, left):
    """The first wheel's chip gets the non-linearity that leaves this margin with zeros taken at rest."""
    design = make_design(load("encoder58-flat"))
    shaft, first, *others = design.sensors
    margin = stage_margins(design.readout, [each.zeroed_at_rest for each in angle_errors(design)])[0]
    chip = replace(first.chip, nonlinearity=first.chip.nonlinearity + (margin - left) / 2)
    design = replace(design, sensors=(shaft, replace(first, chip=chip), *others))
    checks = {each.id: each for each in check_counting(design) if isinstance(each, Check)}
    write_firmware(design, tmp_path)
    assert checks["decode.stage_1"].status == "pass"
    assert ("WILL NOT DO" in (tmp_path / "firmware" / "encoder.h").read_text()) == ("zeros" in checks) == (left < 0)
