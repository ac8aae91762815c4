"""What shared code knows of the gearbox."""

from encodercad.checks.assembly import check_assembly
from encodercad.checks.chains import check_chains
from encodercad.checks.fits import check_fits
from encodercad.checks.gears.inspection import check_inspection
from encodercad.checks.gears.meshes import check_meshes
from encodercad.checks.gears.strength import check_strength
from encodercad.checks.gears.teeth import check_teeth
from encodercad.checks.interference import check_interference
from encodercad.checks.joints import check_joints
from encodercad.checks.making import check_making
from encodercad.checks.printability import check_printability
from encodercad.checks.rotors import check_rotors
from encodercad.checks.shock import check_shock
from encodercad.checks.shop import check_shop
from encodercad.checks.sliding import check_sliding
from encodercad.checks.temperature import check_cold
from encodercad.gearbox.checks.backlash import check_train_backlash
from encodercad.gearbox.checks.fitting import check_fitting
from encodercad.gearbox.checks.rating import check_rating
from encodercad.gearbox.checks.retired import RETIRED, released_values
from encodercad.gearbox.checks.shafts import check_shafts
from encodercad.gearbox.checks.train import check_train
from encodercad.gearbox.design import GearboxDesign, design_gearbox
from encodercad.gearbox.shafts.bearings import OwnShaft
from encodercad.gearbox.sizing import size_for_duty
from encodercad.gearbox.spec import GearboxSpec
from encodercad.kinds import KeyGuide, Kind, deferred
from encodercad.spec import series


def _shaft_diameters(design: object) -> dict[str, float]:
    shafts = design.shafts if isinstance(design, GearboxDesign) else ()
    return {each.spec_key: each.bearing.bore for each in shafts if isinstance(each, OwnShaft) and each.spec_key}


_BORES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 17, 20, *range(25, 105, 5))
_RATIO_KEYS = ("ratio", "stages.driver", "stages.driven", "stages.centres")
_GUIDE = KeyGuide(
    main=("ratio", "module", "face_width", "torque", "duty.speed", "max_backlash", "material"),
    blank={"ratio": 10},
    designed_from={"stages": "ratio"},
    duty=("duty", "torque", "max_backlash", *_RATIO_KEYS, "process"),
    envelope=("bed",),
    facts=("measured", "stages.spans", "stages.runout", "stages.reducer", "motor"),
    series={
        **series.TEETH,
        "material": series.GEAR_MATERIALS,
        "housing.material": series.HOUSING_MATERIALS,
        "shaft_diameter": _BORES,
        "input_diameter": _BORES,
        "centre_distance": ("adjustable",),
        "anti_backlash": ("eccentric", "split", "shim"),
    },
    chosen=_shaft_diameters,
    most_verdicts=45,
)
KIND = Kind(
    spec=GearboxSpec,
    design=design_gearbox,
    checks=(
        check_interference,
        check_rotors,
        check_teeth,
        check_meshes,
        check_train_backlash,
        check_train,
        check_fitting,
        check_strength,
        check_shafts,
        check_rating,
        check_inspection,
        check_chains,
        check_assembly,
        check_joints,
        check_fits,
        check_sliding,
        check_shock,
        check_cold,
        check_making,
        check_shop,
        check_printability,
        released_values,
    ),
    retired=RETIRED,
    search=size_for_duty,
    chapters=deferred("encodercad.gearbox.chapters:chapters"),
    studies=deferred("encodercad.gearbox.analysis:studies"),
    guide=_GUIDE,
)
