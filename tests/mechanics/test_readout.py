import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from encodercad.mechanics.readout import Readout, decode, reference_vectors, simulate, stage_errors


def coprime(pinion, *wheels, bits=14):
    return Readout((14, *(bits for _ in wheels)), (1, *(Fraction(-wheel, pinion) for wheel in wheels)))


def margins(readout, errors):
    return np.subtract(readout.allowed_errors, stage_errors(readout, errors))


ENCODER = Readout((14, 12, 12, 12), (1, 16, 256, 4096))
CASCADES = [
    ENCODER,
    Readout((14, 12, 12, 12, 12), (1, 16, 256, 4096, 65536)),
    Readout((10, 8, 9, 12), (-1, -15, 105, -315)),
    Readout((21, 12, 10), (1, -9, 18)),
]
COPRIME = [coprime(25, 17, 18, 19), coprime(20, 14, 18, 22, 26, bits=12), coprime(13, 18, 24, 21, bits=21)]


def test_the_allowed_error():
    assert ENCODER.allowed_errors == pytest.approx([10.5] * 3, abs=0.05)
    assert coprime(27, 16, 17, 19).allowed_errors == pytest.approx([180 / 16, 180 / 17, 180 / 19])


@pytest.mark.parametrize(
    ("teeth", "turns"),
    [
        ((27, 16, 17, 19), 5168),
        ((25, 17, 18, 19), 5814),
        ((14, 15, 17, 19), 4845),
        ((20, 14, 18, 22, 26), 7 * 9 * 11 * 13),
        ((13, 18, 24, 21), 504),
        ((15, 15, 17, 17), 17),
    ],
)
def test_the_range_ends_when_every_wheel_is_back_at_its_start(teeth, turns):
    pinion, *wheels = teeth
    assert turns == next(n for n in range(1, 10**4) if all(n * pinion % wheel == 0 for wheel in wheels))
    assert coprime(*teeth).turns == turns
    run = simulate(coprime(*teeth), (0.5,) * len(teeth))
    assert (run.turns, run.wrong_counts) == (turns, 0)


def test_position_is_count_plus_counts_per_turn_times_turns():
    # 0x123 turns and a quarter: the slow magnets stand at 3.25 / 16, 35.25 / 256 and 291.25 / 4096 of a turn.
    assert decode(ENCODER, [4096, 832, 564, 291]) == 4096 + 16384 * 0x123
    assert decode(Readout((14, 12), (1, -16)), [4096, 4096 - 832]) == 4096 + 16384 * 3
    # After 1000.25 turns, 25006.25 teeth have passed, which leaves the wheels 16.25, 4.25 and 2.25 teeth back.
    codes = [round(-16384 * teeth / wheel) for teeth, wheel in ((16.25, 17), (4.25, 18), (2.25, 19))]
    assert decode(coprime(25, 17, 18, 19), [4096, *codes]) == 4096 + 16384 * 1000


@pytest.mark.parametrize("readout", CASCADES + COPRIME)
def test_the_count_holds_until_each_margin_is_used_up_and_breaks_at_half_a_step(readout):
    base = [1.0] * len(readout.bits)
    for chip, margin in enumerate(margins(readout, base), start=1):
        spare = 180 / readout.stages[chip - 1].steps - readout.allowed_errors[chip - 1]
        rounding = 360 / 2 ** readout.bits[chip] + 720 / 2 ** readout.bits[0]
        within, beyond = (
            simulate(readout, (*base[:chip], 1 + margin + extra, *base[chip + 1 :]))
            for extra in (-1e-6, spare + 1.1 * rounding)
        )
        assert within.wrong_counts == 0 < beyond.wrong_counts
        assert within.readings == 8 * readout.turns


def test_the_shaft_chip_uses_up_a_margin_through_the_ratio():
    assert simulate(ENCODER, (7, 10, 0, 0)).wrong_counts == 0
    assert simulate(ENCODER, (22, 10, 0, 0)).wrong_counts > 0
    # 25 / 19 of the shaft chip's error reaches the last wheel, which allows 9.47 degrees.
    assert simulate(COPRIME[0], (7.1, 0, 0, 0)).wrong_counts == 0 < simulate(COPRIME[0], (7.3, 0, 0, 0)).wrong_counts


@pytest.mark.parametrize("ratios", [(1, -5, 20, -60), (1, Fraction(-3, 7), Fraction(-4, 7), Fraction(-10, 7))])
def test_no_position_or_combination_of_signs_is_worse_than_the_margin_says(ratios):
    readout = Readout((8, 8, 7, 8), ratios)
    errors = (2, *(margins(readout, (2, 0, 0, 0)) - 1e-6))
    shaft = np.arange(0, 60, 1 / 1021)
    for signs in product((-1, 1), repeat=4):
        codes = [
            np.floor((shaft / float(ratio) + sign * error / 360) * 2**bits + (sign > 0) * 0.999)
            for ratio, sign, error, bits in zip(readout.ratios, signs, errors, readout.bits, strict=True)
        ]
        assert np.abs((decode(readout, codes) / 256 - shaft + 30) % 60 - 30).max() < 0.02


def by_fractions(raw, zeros, bits, ratios):
    """`ratios` are shaft turns for one turn of each magnet, as fractions, negative where its chip counts down."""
    angles = [
        Fraction(code - zero if ratio > 0 else zero - code, 1 << width) % 1
        for code, zero, width, ratio in zip(raw, zeros, bits, ratios, strict=True)
    ]
    turns, span = angles[0], 1
    for angle, ratio in zip(angles[1:], map(abs, ratios[1:]), strict=True):
        steps = ratio.numerator // math.gcd(ratio.numerator, span)
        ahead = round((angle - turns / ratio) * steps)
        turns += span * (ahead * pow(int(Fraction(span * steps) / ratio), -1, steps) % steps)
        span *= steps
    return int(turns * (1 << bits[0]))


@pytest.mark.parametrize("readout", [*CASCADES, *COPRIME, Readout((14,), (1,))])
def test_the_vectors_decode_here_and_in_exact_fractions(readout):
    zeros = [37 * (chip + 1) for chip in range(len(readout.bits))]
    vectors = reference_vectors(readout)
    assert {0, readout.turns * readout.counts_per_turn - 1} <= {vector.position for vector in vectors}
    for vector in vectors:
        assert decode(readout, vector.codes) == vector.position
        raw = [(code + zero) % 2**bits for code, zero, bits in zip(vector.codes, zeros, readout.bits, strict=True)]
        assert by_fractions(raw, zeros, readout.bits, readout.ratios) == vector.position


@pytest.mark.parametrize("readout", CASCADES)
def test_firmware_that_corrects_a_cascade_with_four_bits_decodes_the_vectors_too(readout):
    for vector in reference_vectors(readout):
        shares = [
            code * np.sign(ratio) % 2**bits / 2**bits
            for code, bits, ratio in zip(vector.codes, readout.bits, readout.ratios, strict=True)
        ]
        turns, span = shares[0], 1
        for share, slow in zip(shares[1:], readout.ratios[1:], strict=True):
            ratio, phase = abs(slow) // span, (int(16 * turns / span) + 0.5) / 16
            turns += span * (round(ratio * share - phase) % ratio)
            span *= ratio
        assert turns * readout.counts_per_turn == vector.position


def test_the_vectors_catch_firmware_that_does_not_correct():
    def stacked(codes):
        return codes[0] + 16384 * sum((code >> 8) << (4 * stage) for stage, code in enumerate(codes[1:]))

    assert sum(stacked(vector.codes) != vector.position for vector in reference_vectors(ENCODER)) > 8


def test_a_very_long_range_is_sampled_and_says_so():
    readout = coprime(16, 293, 289, 283, 281, bits=24)
    run = simulate(readout, (0.1,) * 5)
    assert run.wrong_counts == 0
    assert 2**18 < run.turns < readout.turns == 293 * 289 * 283 * 281
