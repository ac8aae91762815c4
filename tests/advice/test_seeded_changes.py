"""Ordinary single changes over all kinds. The changed key has to stay, so going back is no cure."""

from itertools import islice

import encodercad
from encodercad.advice import suggest
from encodercad.spec.fields import is_within
from encodercad.spec.reader import read, validate, with_settings
from encodercad.spec.syntax import value_text
from single_changes import PAIR, single_changes

SEED = 18
COUNTS = (("encoder58", 14), ("gearbox140", 8), ("pedestal-azimuth", 6), ("spindle150", 12), (PAIR, 16))
UNFIT_MATERIAL = ("race_hardness", "steel_distance")
"""No other key mends a soft race, or steel at a magnet. Such a key is left free, as if it were set in a file."""


def test_nine_in_ten_failures_get_a_cure_and_every_cure_passes():
    tried, failed, without_cure = 0, [], []
    for base, count in COUNTS:
        for key, value in islice(single_changes(base, SEED), count):
            tried += 1
            document = with_settings(read(base), [f"{key}={value_text(value)}"])
            report = encodercad.check(validate(document))
            if report.passed:
                continue
            failed.append(report.design.spec.kind)
            unfit = any(each.status == "fail" and each.id.startswith(UNFIT_MATERIAL) for each in report.checks)
            keep = [] if unfit else [key]
            found = suggest(document, report, keep)
            print(key, value, [each.changes for each in found])
            if not found:
                without_cure.append((report.design.spec.name, key, value))
            assert len(found) <= 3
            for each in found:
                assert not any(is_within(kept, new) or is_within(new, kept) for new in each.changes for kept in keep)
                settings = [f"{other}={value_text(new)}" for other, new in each.changes.items()]
                assert encodercad.check(validate(with_settings(document, settings))).passed, (key, value, settings)
    print(f"Of {tried} changes {len(failed)} fail, and these get no cure: {without_cure}")
    assert tried >= 40
    assert set(failed) == {"encoder", "gear", "gearbox", "spindle"}
    assert len(without_cure) <= 0.1 * len(failed), without_cure
