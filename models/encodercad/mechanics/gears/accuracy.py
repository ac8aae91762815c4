"""How far a gear of a given accuracy grade may be from true."""

import functools
import math

import numpy as np

from encodercad.records import record

_MICROMETRE = 1e-3
_GRADE_STEP = math.sqrt(2)
_ISO_LEAST_MODULE = 0.5
"""Where the range of ISO 1328-1:2013 begins."""

# GB/T 2363 as Xiong et al. quote it: one grade, two diameters. The face is ours: the narrowest that ISO 1328-1 covers.
_QUOTED_GRADE = 6
_QUOTED_DIAMETERS = (6.0, 15.0)
_QUOTED_FACE_WIDTH = 4.0
_QUOTED_RUNOUT = (13.0, 14.0)
_QUOTED_BASE_PITCH, _QUOTED_HELIX, _QUOTED_INFEED, _QUOTED_CENTRE_DISTANCE = 7.0, 6.0, 5.0, 10.0


@record
class GearAccuracy:
    """Tolerances in mm. `runout` is the full indicator reading, and `centre_distance` is plus or minus.

    `extrapolated` says that `source` does not cover this grade or size.
    """

    base_pitch: float
    helix: float
    runout: float
    infeed: float
    centre_distance: float
    extrapolated: bool
    source: str


@functools.lru_cache(maxsize=256)
def gear_accuracy(grade: int, module: float, diameter: float, face_width: float) -> GearAccuracy:
    """The tolerances of a gear of reference `diameter`: GB/T 2363 below module 0.5, ISO 1328-1 from there up."""
    smallest, largest = _QUOTED_DIAMETERS
    step = _MICROMETRE * _GRADE_STEP ** (grade - _QUOTED_GRADE)
    # Infeed and centre distance are machine settings, not in ISO 1328-1: they grow as ISO 286 tolerances do.
    setting = step * max(1.0, _tolerance_unit(diameter) / _tolerance_unit(largest))
    if module < _ISO_LEAST_MODULE:
        # Beyond the quoted sizes each figure grows as ISO 1328-1's does. None shrinks below them.
        actual = _iso_class_5(module, max(diameter, largest), max(face_width, _QUOTED_FACE_WIDTH))
        quoted = _iso_class_5(module, largest, _QUOTED_FACE_WIDTH)
        figures = (_QUOTED_BASE_PITCH, _QUOTED_HELIX, float(np.interp(diameter, _QUOTED_DIAMETERS, _QUOTED_RUNOUT)))
        pitch, helix, runout = (step * figure * a / q for figure, a, q in zip(figures, actual, quoted, strict=True))
        covered = grade == _QUOTED_GRADE and smallest <= diameter <= largest and face_width <= _QUOTED_FACE_WIDTH
        source = "GB/T 2363 grade 6, as quoted by Xiong et al. (2025)"
    else:
        pitch, helix, runout = (
            _MICROMETRE * _iso_rounded(figure * _GRADE_STEP ** (grade - 5))
            for figure in _iso_class_5(module, diameter, face_width)
        )
        sizes_covered = module <= 70 and 5 <= diameter <= 15000 and 4 <= face_width <= 1200
        covered = sizes_covered and grade <= 11 and 5 <= round(diameter / module) <= 1000
        source = "ISO 1328-1:2013 (infeed and centre distance scaled from GB/T 2363)"
    return GearAccuracy(
        pitch, helix, runout, setting * _QUOTED_INFEED, setting * _QUOTED_CENTRE_DISTANCE, not covered, source
    )


def _iso_class_5(module: float, diameter: float, face_width: float) -> tuple[float, float, float]:
    """Single pitch (which bounds base pitch), total helix and runout in um, unrounded."""
    root_diameter, root_face = math.sqrt(diameter), math.sqrt(face_width)
    helix_slope = 0.05 * root_diameter + 0.35 * root_face + 4
    helix_form = 0.07 * root_diameter + 0.45 * root_face + 4
    cumulative_pitch = 0.002 * diameter + 0.55 * root_diameter + 0.7 * module + 12
    return 0.001 * diameter + 0.4 * module + 5, math.hypot(helix_slope, helix_form), 0.9 * cumulative_pitch


def _iso_rounded(micrometres: float) -> float:
    step = 1.0 if micrometres > 10 else 0.5 if micrometres >= 5 else 0.1
    return step * math.floor(micrometres / step + 0.5)


def _tolerance_unit(size: float) -> float:
    return 0.45 * math.cbrt(size) + 0.001 * size
