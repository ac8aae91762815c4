"""What shared code knows of the spindle."""

from encodercad.checks.assembly import check_assembly
from encodercad.checks.interference import check_interference
from encodercad.checks.joints import check_joints
from encodercad.checks.making import check_making
from encodercad.checks.rotors import check_rotors
from encodercad.checks.shop import check_shop
from encodercad.checks.temperature import check_cold
from encodercad.kinds import KeyGuide, Kind, deferred
from encodercad.spindle.checks.ball_fits import check_ball_fits
from encodercad.spindle.checks.ball_sets import check_ball_sets
from encodercad.spindle.checks.loads import check_loads
from encodercad.spindle.checks.runout import check_runout
from encodercad.spindle.design import design_spindle
from encodercad.spindle.runout_spec import with_readings
from encodercad.spindle.spec import SpindleSpec

_HARDENED = ("GCr15", "440C")

GUIDE = KeyGuide(
    main=("bore", "journal_diameter", "support_length", "overhang", "ball.diameter", "max_runout"),
    from_files=("measured_runout",),
    duty=("bore", "load", "temperature", "max_runout"),
    series={
        "ball.diameter": (1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 10, 12, 15, 20, 25),
        "journal_diameter": tuple(range(10, 2000, 5)),
        "material": _HARDENED,
        "sleeve_material": _HARDENED,
        "cage_material": ("brass", "PEEK"),
    },
    most_verdicts=60,
)


KIND = Kind(
    spec=SpindleSpec,
    design=design_spindle,
    checks=(
        check_interference,
        check_rotors,
        check_ball_sets,
        check_ball_fits,
        check_loads,
        check_runout,
        check_assembly,
        check_joints,
        check_cold,
        check_making,
        check_shop,
    ),
    with_files=with_readings,
    chapters=deferred("encodercad.spindle.chapters:chapters"),
    guide=GUIDE,
)
