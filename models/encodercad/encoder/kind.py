"""What shared code knows of the encoder."""

from encodercad.checks.assembly import check_assembly
from encodercad.checks.chains import check_chains
from encodercad.checks.fits import check_fits
from encodercad.checks.gears.inspection import check_inspection
from encodercad.checks.gears.meshes import check_meshes
from encodercad.checks.gears.strength import check_strength
from encodercad.checks.gears.teeth import check_teeth
from encodercad.checks.interference import check_interference
from encodercad.checks.joints import check_countersinks, check_joints
from encodercad.checks.making import check_making
from encodercad.checks.printability import check_printability
from encodercad.checks.rotors import check_rotors
from encodercad.checks.shock import check_shock
from encodercad.checks.shop import check_shop
from encodercad.checks.sliding import check_sliding
from encodercad.checks.temperature import check_cold
from encodercad.encoder.checks.bearings import check_bearings
from encodercad.encoder.checks.counting import check_counting
from encodercad.encoder.checks.figures import buyers_figures
from encodercad.encoder.checks.gear_module import check_gear_module
from encodercad.encoder.checks.hanging import check_hanging
from encodercad.encoder.checks.loads import check_clamps, check_foot, check_shaft_end, check_shaking
from encodercad.encoder.checks.retired import RETIRED
from encodercad.encoder.checks.sensors import check_sensors
from encodercad.encoder.design import design_encoder
from encodercad.encoder.search import choose_gearing
from encodercad.encoder.spec import EncoderSpec
from encodercad.kinds import KeyGuide, Kind, deferred
from encodercad.spec import series

_write_board = deferred("encodercad.encoder.board.files:write_board")
_write_firmware = deferred("encodercad.encoder.export.firmware:write_firmware")

GUIDE = KeyGuide(
    main=(
        "protection_module.outer_diameter",
        "shaft_module.flange",
        "shaft_module.shaft_end",
        "shaft_module.shaft_diameter",
        "protection_module.connector",
        "protection_module.outlet",
        "gear_module.turn_bits",
        "gear_module.module",
        "duty.radial_load",
        "duty.speed",
        "process",
    ),
    # `gear_module.torque` is none of these: it is only an assumed bound on what the teeth carry.
    duty=(
        "duty",
        "process",
        "gear_module.turn_bits",
        "circuit_module.accuracy",
        "protection_module.sealed",
        "protection_module.outlet",
    ),
    envelope=("protection_module.outer_diameter", "bed"),
    facts=("gear_module.measured", "circuit_module.breakout", "protection_module.cable_diameter"),
    series={
        **series.TEETH,
        "turn_bits": tuple(range(1, 17)),
        "shaft_diameter": (3, 4, 5, 6, 8, 10, 12, 15, 17, 20),
        "shaft_length": (10, 12, 15, 20, 25, 30, 40, 50),
        "pin_diameter": (0.6, 0.8, 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8),
        "outer_diameter": tuple(halves / 2 for halves in range(20, 2000)),
        "magnet.diameter": (2, 2.5, 3, 4, 5, 6, 8, 10, 12),
        "magnet.height": (1, 1.5, 2, 2.5, 3, 4, 5),
        "magnet.grade": ("N35H", "SmCo5", "N45SH"),
        "chip": ("AS5047P", "MT6835", "iC-MH8"),
        "material": series.HOUSING_MATERIALS,
        "gear_module.material": series.GEAR_MATERIALS,
        "housing_material": series.HOUSING_MATERIALS,
        "shaft_material": ("440C", "3Cr13"),
        "seat_material": ("brass", "303"),
        "carrier_material": ("bronze", "brass", "PEEK"),
    },
    searched=("gear_module.module", "gear_module.submodule", "gear_module.centre_teeth", "gear_module.wheels"),
    most_verdicts=50,
)
KIND = Kind(
    spec=EncoderSpec,
    design=design_encoder,
    checks=(
        check_interference,
        check_rotors,
        check_sensors,
        check_counting,
        check_bearings,
        check_shaft_end,
        check_clamps,
        check_foot,
        check_shaking,
        check_hanging,
        check_gear_module,
        check_teeth,
        check_meshes,
        check_strength,
        check_inspection,
        check_chains,
        check_assembly,
        check_joints,
        check_fits,
        check_sliding,
        check_cold,
        check_shock,
        check_countersinks,
        check_shop,
        check_making,
        check_printability,
        buyers_figures,
    ),
    retired=RETIRED,
    search=choose_gearing,
    writers={
        "board": lambda report, folder: _write_board(report.design, folder),
        "firmware": lambda report, folder: _write_firmware(report.design, folder),
        "datasheet": deferred("encodercad.encoder.export.datasheet:write_datasheet"),
    },
    chapters=deferred("encodercad.encoder.export.chapters:chapters"),
    studies=deferred("encodercad.encoder.analysis:studies"),
    calibrate=deferred("encodercad.encoder.export.calibration:run_calibration"),
    guide=GUIDE,
)
