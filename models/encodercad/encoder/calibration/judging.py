"""Chooses the rows of a log to fit, refuses a log that cannot serve, and judges the fit on the other rows."""

import math
from typing import NamedTuple

import numpy as np

from encodercad.encoder.calibration import fit
from encodercad.encoder.calibration.fit import Correction, Term, Witness, wrapped
from encodercad.encoder.calibration.log import Log
from encodercad.encoder.model import EncoderDesign
from encodercad.mechanics.chains import Floats
from encodercad.mechanics.readout import Integers, Readout
from encodercad.spec.errors import refused

TURNS = 30
"""That a user is asked for."""
LEAST_TURNS = 25
LEAST_ROWS_PER_TERM = 8
LEAST_ROWS_PER_TURN = 10
"""Without a reference."""
MOST_ROWS = 10_000
"""That are used. More would add nothing but time."""
BLOCKS, JUDGED_BLOCKS = 25, 5
"""The rows are cut into blocks, of which some are kept to judge by. Single rows would be too like their neighbours."""
MOST_LEFT = 0.9
"""The error after a correction, as a share of that before it, at most."""
LEAST_SPREAD = 0.1
"""Of the worst-covered mix of terms, as a share of that in a log that covers all positions evenly."""
LEAST_JUMP = math.radians(1)
"""Of a reference against the shaft's chip, from one row to the next."""
JUMP_OVER_NOISE = 12
"""In a noisy log, a jump is at least this many times the usual change."""
MOST_DISAGREEMENT = math.radians(15)
"""Between a reference and the shaft's chip, on average."""


class Calibration(NamedTuple):
    """Angles are in degrees. The arrays of errors hold the rows that were not fitted."""

    correction: Correction
    corrected: Floats
    """The angle in each row of the log: in the reference's direction and from its zero, if there is one."""
    fitted_rows: int
    judged_angles: Floats
    before: Floats
    after: Floats
    left_out: tuple[int, ...]
    """The sensors whose magnets turned too little for their crosstalk to be fitted."""

    @property
    def is_better(self) -> bool:
        return root_mean_square(self.after) < MOST_LEFT * root_mean_square(self.before)


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def can_calibrate_itself(design: EncoderDesign) -> bool:
    """A cascade's magnets turn too slowly to say anything about the shaft's angle."""
    return len(design.sensors) > 2 and design.plan.train.is_coprime


def wheel_bearings(design: EncoderDesign) -> tuple[float, ...]:
    """Where each magnet stands around the shaft, in radians and in the sense in which the shaft's chip counts."""
    sense = 1 if design.sensors[0].chip.counts_up == "clockwise" else -1  # the chips look down on the plan
    sites = (design.instance(sensor.magnet).placement for sensor in design.sensors)
    return tuple(sense * math.atan2(site.y, site.x) for site in sites)


def calibrate(design: EncoderDesign, log: Log) -> Calibration:
    angles = log.codes * (math.tau / 2.0 ** np.array([sensor.chip.bits for sensor in design.sensors]))
    if log.reference is not None:
        return _by_reference(design, log, angles, np.radians(log.reference))
    readout = design.readout
    if readout and can_calibrate_itself(design):
        return _by_wheels(design, readout, log, angles)
    advice = "Couple the shaft to a better encoder or a rotary table, and log its degrees in a column named reference"
    raise refused(log.source, f"has no reference, and only a coprime train can do without. {advice}")


def _by_wheels(design: EncoderDesign, readout: Readout, log: Log, angles: Floats) -> Calibration:
    whole = angles[:-1] if len(angles) > 1 else angles  # the last row of a terminal's log may be cut short
    shaft = np.unwrap(whole[:, 0])
    ratios = [float(ratio) for ratio in readout.ratios]
    rows = _driven_rows(shaft)
    turns = float(np.ptp(shaft[rows])) / math.tau
    # A wheel is followed by its lead over the shaft, since it may move by more than half a turn between rows.
    expected = shaft[:, None] / ratios
    leads = np.unwrap(whole - expected, axis=0)
    _require_wheels_in_step(design, readout, log, shaft, leads)
    if turns < LEAST_TURNS or len(rows) < LEAST_ROWS_PER_TURN * LEAST_TURNS:
        advice = f"Record {TURNS} turns one way, with at least {LEAST_ROWS_PER_TURN} rows in each"
        raise refused(log.source, f"is too short: it has {turns:.1f} turns one way, in {len(rows)} rows. {advice}")
    rows = _thinned(rows)
    witnesses = fit.wheel_witnesses((expected + leads)[rows], ratios, wheel_bearings(design))
    return _judged(angles, rows, fit.terms_of(0, range(1, len(ratios))), witnesses)


def _driven_rows(shaft: Floats) -> Integers:
    """The rows in which the shaft reaches new ground on its longest way, so that the gears' play stays on one side."""
    travels = [way * shaft - np.minimum.accumulate(way * shaft) for way in (1, -1)]
    travel = max(travels, key=np.max)
    end = int(np.argmax(travel))
    start = int(np.flatnonzero(travel[: end + 1] == 0)[-1])
    farthest = np.maximum.accumulate(travel[start : end + 1])
    return start + np.flatnonzero(np.diff(farthest, prepend=-1) > 0)


def _require_wheels_in_step(design: EncoderDesign, readout: Readout, log: Log, shaft: Floats, leads: Floats) -> None:
    for sensor, allowed in zip(design.sensors[1:], map(math.radians, readout.allowed_errors), strict=True):
        changes = np.diff(leads[:, sensor.number])
        tooth = math.tau / design.meshes_to(sensor)[-1].forms[1].teeth
        # The chips' errors change by up to a fifth of the shaft's step.
        jumps = np.abs(changes) > np.minimum(allowed, 2 / 3 * tooth + np.abs(np.diff(shaft)) / 5)
        if np.abs(np.cumsum(changes[~jumps])).max(initial=0) > 2 * allowed:
            advice = "Check that this is the encoder's own spec, and that the sensors' columns are in order"
            message = f"{sensor.name} does not turn as the gears of {design.spec.name} make it. {advice}"
            raise refused(log.source, message)
        if jumps.any():
            causes = "rows are missing, the shaft turned too fast or a gear slipped"
            message = f"{sensor.name} jumps against sensor_0: {causes}. Record the log again, turning slowly"
            raise refused(log.place(int(np.argmax(jumps)) + 1), message)


def _by_reference(design: EncoderDesign, log: Log, angles: Floats, reference: Floats) -> Calibration:
    given = np.flatnonzero(np.isfinite(reference))
    shaft = angles[given, 0]
    rows = _thinned(given)
    neighbours = _covered_neighbours(design, log, angles[rows], float(np.ptp(np.unwrap(shaft))) / math.tau)
    agreements = {way: np.mean(np.exp(1j * (way * reference[given] - shaft))) for way in (1, -1)}
    way = max(agreements, key=lambda way: abs(agreements[way]))
    lead = wrapped(way * reference - angles[:, 0] - np.angle(agreements[way]))
    result = _judged(angles, rows, fit.terms_of(0, neighbours), [fit.reference_witness(lead[rows])])
    misses = wrapped(way * reference[given] - np.radians(result.corrected[given]))
    changes = np.abs(wrapped(np.diff(misses)))
    jumps = changes > max(LEAST_JUMP, JUMP_OVER_NOISE * float(np.quantile(changes, 0.75)))
    if jumps.any():
        message = "the reference jumps against sensor_0. Tighten the coupling, and record the log again"
        raise refused(log.place(int(given[np.argmax(jumps) + 1])), message)
    if abs(agreements[way]) < math.cos(MOST_DISAGREEMENT):
        message = "the reference does not follow sensor_0. It must be the shaft's angle in degrees, in the same row"
        raise refused(log.source, message)
    offset = np.angle(np.mean(np.exp(1j * misses)), deg=True)
    return result._replace(corrected=way * (result.corrected + offset) % 360)


def _covered_neighbours(design: EncoderDesign, log: Log, angles: Floats, turns: float) -> list[int]:
    """Those whose crosstalk the log can tell from the other errors."""
    neighbours = list(range(1, len(design.sensors)))
    if not can_calibrate_itself(design):
        while neighbours and not _is_covered(angles, neighbours):
            neighbours.pop()  # the slowest
    is_long = turns >= LEAST_TURNS and len(angles) >= LEAST_ROWS_PER_TURN * LEAST_TURNS and _is_covered(angles, [])
    if not is_long and not _is_covered(angles, neighbours):
        advice = f"Record {TURNS} turns, with at least {LEAST_ROWS_PER_TURN} rows at uneven angles in each"
        message = f"is too short: it has {len(angles)} rows with a reference, over {turns:.1f} turns. {advice}"
        raise refused(log.source, message)
    return neighbours


def _is_covered(angles: Floats, neighbours: list[int]) -> bool:
    terms = fit.terms_of(0, neighbours)
    if len(angles) < LEAST_ROWS_PER_TERM * len(terms):
        return False
    spread = np.linalg.eigvalsh(np.cov(fit.columns(angles, terms), rowvar=False))[0]
    return bool(spread > LEAST_SPREAD / 2)  # a sine has a variance of one half


def _thinned(rows: Integers) -> Integers:
    """By chance, since every nth row of a motor's log could fall on the same few angles."""
    if len(rows) <= MOST_ROWS:
        return rows
    return np.sort(np.random.default_rng(0).choice(rows, MOST_ROWS, replace=False))


def _judged(angles: Floats, rows: Integers, terms: tuple[Term, ...], witnesses: list[Witness]) -> Calibration:
    blocks = np.arange(len(rows)) * BLOCKS // len(rows)
    is_judged = blocks % (BLOCKS // JUDGED_BLOCKS) == 2
    correction, errors = fit.fit(angles[rows], terms, witnesses, ~is_judged)
    change = correction.at(angles)
    judged = rows[is_judged]
    return Calibration(
        correction=correction,
        corrected=np.degrees(angles[:, 0] + change) % 360,
        fitted_rows=len(rows) - len(judged),
        judged_angles=np.degrees(angles[judged, 0]),
        before=np.degrees(errors[is_judged]),
        after=np.degrees(errors[is_judged] + change[judged]),
        left_out=tuple(sorted(set(range(angles.shape[1])) - {term.sensor for term in terms})),
    )
