"""Each chip stands over its magnet at a safe gap, in a field that its data sheet allows, away from steel."""

from collections.abc import Iterator

from encodercad.checks.chains import with_share
from encodercad.checks.spaces import Spaces
from encodercad.encoder.checks.board import check_board
from encodercad.encoder.circuit.remedies import other_chip
from encodercad.encoder.circuit.sensor import LEAST_AIR_GAP, STEEL_LOSS, Sensor
from encodercad.encoder.model import EncoderDesign
from encodercad.findings import Check, Details, Finding, Rule, Value
from encodercad.mechanics.chains import BATCH
from encodercad.remedies import Remedy, changing, lowering, raising, setting

AIR_GAP = Rule("air_gap", "Gap between magnet and chip", "mm")
GAP_RANGE = Rule("gap_range", "Gap that the chip allows", "mm")
WEAKEST_FIELD = Rule("field_min", "Weakest field at a chip", "mT")
FIELD_OFF_AXIS = Rule("field_off_axis", "Field at a chip off axis", "mT")
STRONGEST_FIELD = Rule("field_max", "Strongest field at a chip", "mT")
SENSOR_HEAT = Rule("temperature", "Chips and magnets in the heat", "C")
CHIP_COLD = Rule("temperature_min", "Chips in the cold", "C")
CHIP_SPEED = Rule("speed", "Speed that a chip follows", "r/min")
STEEL_DISTANCE = Rule("steel_distance", "Steel near a magnet", "mm")
LOSS_TO_STEEL = Rule("steel_loss", "Field that steel takes", "mT")
LEAST_STEEL_DISTANCE = 0.5
"""In magnet diameters."""
STABLE_GRADE = "SmCo5"
"""It stands more heat than NdFeB, and its field drifts less."""
MATERIAL_KEYS = {
    "magnet_seat": "shaft_module.seat_material",
    "carrier": "gear_module.carrier_material",
    "housing": "gear_module.housing_material",
}
"""By the start of a part's name."""


def check_sensors(design: EncoderDesign) -> Iterator[Finding]:
    spaces = Spaces(design)
    for sensor in design.sensors:
        gap = spaces.of[sensor.name].box.bottom - spaces.of[sensor.magnet].box.top
        yield from _air_gap(sensor, gap)
        yield from _gap_range(sensor)
        yield from _field(sensor, gap)
        yield from _ratings(design, sensor)
        yield from _steel(design, sensor, spaces)
    yield from check_board(design)


def _air_gap(sensor: Sensor, gap: float) -> Iterator[Finding]:
    """`gap` is measured on the placed parts; the chain adds what tolerances can do to it."""
    name, chain = sensor.name, sensor.air_gap
    yield Value(f"air_gap.{name}", gap)
    if abs(gap - chain.nominal) > 1e-4:
        text = f"{name} stands {gap:.4g} mm from {sensor.magnet}, where {chain.nominal:.4g} mm are asked."
        remedies = changing(f"{sensor.key}air_gap")
        yield AIR_GAP.found("fail", text, remedies, value=gap, limit=chain.nominal, **sensor.place)
        return
    check = AIR_GAP.at_least(
        chain.least,
        LEAST_AIR_GAP,
        f"The least air gap of {name} over {sensor.magnet} ({gap:.4g} nominal, {chain.most:.3g} at most)",
        raising(f"{sensor.key}air_gap"),
        formula="nominal gap less every link at its worst",
        inputs=chain.tolerances,
        **sensor.place,
    )
    yield from with_share(check, lambda: chain.batch()[0] >= LEAST_AIR_GAP)


def _gap_range(sensor: Sensor) -> Iterator[Finding]:
    """A nominal gap outside the data sheet's range fails. Tolerances that reach outside it only warn.

    The field, which is the reason for the range, has its own check at the worst case.
    """
    chip, chain, (low, high) = sensor.chip, sensor.air_gap, sensor.gap_range
    if chip.gap_min is None and chip.gap_max is None:
        return
    nominal_inside = low - 1e-6 <= chain.nominal <= high + 1e-6
    too_wide = high - chain.most < chain.least - low if nominal_inside else chain.nominal > high
    if not nominal_inside:
        remedies = list(_gap_remedies(sensor))
    elif chain.most - chain.least > high - low:  # no gap has room for its tolerance
        remedies = changing(f"{sensor.key}chip")
    else:
        remedies = [Remedy(f"{sensor.key}air_gap", "lower" if too_wide else "raise"), *changing(f"{sensor.key}magnet")]
    held = GAP_RANGE.at_most if too_wide else GAP_RANGE.at_least
    check = held(
        chain.most if too_wide else chain.least,
        high if too_wide else low,
        f"By the data sheet of the {chip.name}, the {'largest' if too_wide else 'least'} air gap of {sensor.name}",
        remedies,
        formula="nominal gap with every link at its worst, against the nearer end of the chip's range",
        inputs={"nominal, mm": chain.nominal} | chain.tolerances,
        otherwise="warn" if nominal_inside else "fail",
        **sensor.place,
    )
    yield from with_share(check, lambda: (chain.batch()[0] >= low) & (chain.batch()[1] <= high))


def _field(sensor: Sensor, gap: float) -> Iterator[Finding]:
    name, chip, chain = sensor.name, sensor.chip, sensor.window_distance
    (low, high), (least, most) = sensor.window, sensor.field_limits
    yield Value(f"field.{name}", float(sensor.pickup.amplitude_at(gap + sensor.window_depth)))
    yield Value(f"field_min.{name}", least)
    yield Value(f"field_max.{name}", most)
    weakest, strongest = sensor.window_remanences
    component = f"Bz on a circle of radius {chip.hall_radius:g} mm" if chip.principle == "hall" else "in-plane field"
    formula = f"{component} at the chip's {chip.window_at}, of a diametral cylinder in free space"
    subject = f"field at {name} ({chip.name}) on its magnet's axis"
    farthest = Details(formula=formula, inputs={"distance, mm": chain.most, "remanence, T": weakest}, **sensor.place)
    nearest = Details(formula=formula, inputs={"distance, mm": chain.least, "remanence, T": strongest}, **sensor.place)
    too_weak = WEAKEST_FIELD.at_least(least, low, f"The least {subject}", _gap_remedies(sensor), **farthest)
    too_strong = STRONGEST_FIELD.at_most(most, high, f"The most {subject}", _gap_remedies(sensor), **nearest)
    yield from with_share(too_weak, lambda: sensor.field_batch()[0] >= low)
    yield from with_share(too_strong, lambda: sensor.field_batch()[1] <= high)
    if least >= low:
        yield _field_off_axis(sensor, low)


def _field_off_axis(sensor: Sensor, low: float) -> Check:
    """The gap and the offset hardly ever have all their links at the worst together, so a batch decides that corner."""
    worst, place = sensor.weakest_off_axis, sensor.place
    subject = f"The least field at {sensor.name} off its magnet's axis"
    if worst >= low:
        return FIELD_OFF_AXIS.at_least(worst, low, subject, **place)
    shares = sensor.off_axis_shares(sensor.off_axis.radial_batch())
    weakest = float((sensor.field_batch()[0] * shares).min())
    text = (
        f"{subject} is {weakest:.3g} mT in {BATCH:,} simulated units, and the chip asks for {low:.3g}. "
        f"With every tolerance at its worst at once it would be {worst:.3g}."
    )
    remedies = lowering(f"{sensor.key}air_gap") + changing(f"{sensor.key}magnet")
    return FIELD_OFF_AXIS.found("note" if weakest >= low else "warn", text, remedies, value=weakest, limit=low, **place)


def _gap_remedies(sensor: Sensor) -> Iterator[Remedy]:
    """The best gap and, if even that does not pass, the change of the magnet that it needs."""
    key = sensor.key
    if (best := sensor.rounded_gap()) != round(sensor.air_gap.nominal, 6):
        yield from setting({f"{key}air_gap": best})
    low, high = sensor.window
    least, most = sensor.at_gap(best).field_limits
    if least < low and most > high:  # the field varies more than the chip allows
        yield from raising(f"{key}magnet.diameter") + _stable_grade(sensor) + changing(f"{key}chip")
    elif least < low or most > high:
        yield Remedy(f"{key}magnet.height", "raise" if least < low else "lower")
    yield from changing(f"{key}magnet")


def _stable_grade(sensor: Sensor) -> list[Remedy]:
    return [] if sensor.grade.name == STABLE_GRADE else setting({f"{sensor.key}magnet.grade": STABLE_GRADE})


def _ratings(design: EncoderDesign, sensor: Sensor) -> Iterator[Finding]:
    """The temperatures and the speed that the chip and the magnet are rated for."""
    name, chip = sensor.name, sensor.chip
    coldest, hottest = design.temperatures
    for part, entry, others in (
        (sensor.magnet, sensor.grade, _stable_grade(sensor)),
        (name, chip, other_chip(design, sensor, lambda each: each.max_temperature >= hottest)),
    ):
        subject = f"The temperature of {part} ({entry.name})"
        remedies = [*others, *lowering("duty.temperature")]
        yield SENSOR_HEAT.at_most(hottest, entry.max_temperature, subject, remedies, of=part, parts=(part,))
    subject = f"The lowest temperature of {name} ({chip.name})"
    remedies = [*other_chip(design, sensor, lambda each: each.min_temperature <= coldest), *raising("duty.temperature")]
    yield CHIP_COLD.at_least(coldest, chip.min_temperature, subject, remedies, of=name, parts=(name,))
    rotor = design.instance(sensor.magnet).rotor
    if chip.max_speed and rotor:
        speed = design.speed * abs(rotor.ratio)
        subject = f"The speed of {sensor.magnet} at {name}"
        remedies = [*other_chip(design, sensor, lambda each: (each.max_speed or 0) >= speed), *lowering("duty.speed")]
        yield CHIP_SPEED.at_most(speed, chip.max_speed, subject, remedies, of=name, parts=(sensor.magnet, name))


def _steel(design: EncoderDesign, sensor: Sensor, spaces: Spaces) -> Iterator[Finding]:
    """The field is worked out in free space, which holds only while steel is kept away."""
    limit, reach = LEAST_STEEL_DISTANCE * sensor.magnet_diameter, 2 * sensor.magnet_diameter
    sources = {other.magnet for other in design.sensors}
    steel = [each.name for each in design.instances if each.part.material.ferromagnetic and each.name not in sources]
    gaps = [(spaces.gap(sensor.magnet, other, reach), other) for _, other in spaces.near([sensor.magnet], steel, reach)]
    if sensor.holder in steel:
        gaps.append((0.0, sensor.holder))
    gap, nearest = min(gaps, default=(reach, ""))
    offenders = (nearest,) if gap < reach else ()
    materials = changing(*(key for part, key in MATERIAL_KEYS.items() if nearest.startswith(part)))
    loss = sensor.pickup.steel_loss(sensor.distance.nominal, max(gap, 0.0))
    yield STEEL_DISTANCE.at_least(
        gap,
        limit,
        f"The distance from {sensor.magnet} to ferromagnetic {nearest if offenders else 'parts'}",
        materials or lowering(f"{sensor.key}magnet.diameter") + raising("gear_module.module"),
        of=sensor.magnet,
        parts=(sensor.magnet, *offenders),
        formula="at least half the magnet's diameter",
        inputs={"field that a steel wall so far behind it would take, %": 100 * loss},
    )
    low = sensor.window[0]
    least = sensor.field_limits[0] / (1 - STEEL_LOSS)
    if gap >= limit and (1 - loss) * least < low <= (1 - STEEL_LOSS) * least:
        yield LOSS_TO_STEEL.at_least(
            (1 - loss) * least,
            low,
            f"The least field at {sensor.name}, less the {100 * loss:.1f} % that steel nearby can take,",
            lowering(f"{sensor.key}air_gap"),
            otherwise="warn",
            of=sensor.name,
            parts=(sensor.magnet, sensor.name, *offenders),
        )
