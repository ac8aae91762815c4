"""The components of the board, each with its nets and its spot."""

import math
from collections.abc import Iterator, Sequence

import shapely

from encodercad.catalog import Pinout
from encodercad.encoder.board.model import DOT, Article, Component, Land, LayoutError
from encodercad.encoder.circuit import footprints
from encodercad.encoder.circuit.footprints import PASSIVE
from encodercad.encoder.circuit.room import EDGE_MARGIN, LEAST_OVERLAP, BoardRoom, overlap
from encodercad.encoder.circuit.spots import RIGHT_ANGLES, SIDES, Patch, Ring, Side, Spot, grown, nearest_spot
from encodercad.encoder.circuit.wiring import GROUND, PULL_UP_OHMS, SUPPLY_NETS, Pin, Wiring
from encodercad.encoder.model import EncoderDesign
from encodercad.geometry.shapes import Point

CAPACITORS = {
    100: Article("100 nF, 50 V, X7R", "0603", "Yageo CC0603KRX7R9BB104"),
    1000: Article("1 uF, 25 V, X7R", "0603", "Samsung CL10B105KA8NNNC"),
}
"""By their value in nF."""
RESISTORS = {4700: Article("4.7 kohm, 1 %", "0603", "Yageo RC0603FR-074K7L")}
"""By their value in ohms."""
CONTACT = Article("Crimp contact for AWG 28 to 26", "PicoBlade", "Molex 50079-8000")
WIRE_PADS = Article("Pads for wires", "", "")
RESERVOIR = 1000
"""In nF, where the supply comes onto the board."""
REACH = 6.0
"""From a pin to its capacitor or its resistor, at most."""
BEYOND = 3.0
"""From a pin to where the far pad of its capacitor or resistor is best placed."""
SIDE_BY_SIDE = 1.4
"""Between the centres of two capacitors or resistors."""
THROUGH_THE_BOARD = 3.0
"""How much nearer to its pin a spot on the other side must be, to be worth its vias."""
WAY_OUT = 1.0
"""Kept free before pad 1 of a resistor, which may have to stand far from its pin, among other pads."""
BESIDE = 0.15
"""Between two courtyards."""


def header_article(ways: int) -> Article:
    return Article(f"Header, {ways} ways, side entry", "PicoBlade", f"Molex 53261-{ways:02}71")


def plug_article(ways: int) -> Article:
    return Article(f"Plug for J1, {ways} ways", "PicoBlade", f"Molex 51021-{ways:02}00")


def place_sensors(design: EncoderDesign, room: BoardRoom) -> Iterator[Component]:
    for number, sensor in enumerate(design.sensors):
        name, device = sensor.chip.name, design.wiring.devices[number] if design.wiring else None
        # A user's chip with the pins of a known one is ordered by its own name.
        article = _article(device.pinout) if device and device.pinout.name == name else Article(name, "", name)
        yield Component(f"U{number + 1}", article, *room.sensors[sensor.name], _nets(device.pins if device else ()))


def place_others(sensors: list[Component], room: BoardRoom, wiring: Wiring) -> list[Component]:
    """The multiplexer and the header. Then each capacitor and resistor, as near to its pin as those before it allow."""
    courtyards = list(room.courtyards.values())
    blocked = room.blocked("bottom", 0.0, EDGE_MARGIN)
    if any(overlap(each, [*blocked, *courtyards[:number]]) > LEAST_OVERLAP for number, each in enumerate(courtyards)):
        raise LayoutError("the sensors' pads have no room")
    spots = {footprint: spot for footprint, spot in room.reserved.items() if spot}
    if missing := [each.name for each in room.reserved if each not in spots]:
        raise LayoutError(f"there is no room for the {missing[0]}")
    outlet = next(iter(spots))
    article = header_article(room.wires) if outlet == footprints.header(room.wires) else WIRE_PADS
    header = Component("J1", article, outlet, spots[outlet], _nets(wiring.header))
    chips = list(sensors)
    if spot := spots.get(footprints.MULTIPLEXER):
        device, reference = wiring.devices[-1], f"U{len(sensors) + 1}"
        chips.append(Component(reference, _article(device.pinout), footprints.MULTIPLEXER, spot, _nets(device.pins)))
    placed = [*chips[len(sensors) :], header]

    taken = {side: list(room.blocked(side, PASSIVE.height)) for side in SIDES}
    taken["top"] += [each.spot.place(each.footprint.body) for each in sensors]
    taken["top"] += [grown(spot.place(each.courtyard | each.approach), BESIDE) for each, spot in spots.items()]
    taken["bottom"] += [grown(each, BESIDE) for each in courtyards]
    for each in (*chips, header):
        taken[each.spot.side].append(Ring(each.pin_1_dot, DOT / 2 + BESIDE))

    def add(letter: str, article: Article, pin: Land, other_net: str, beside: Sequence[Land]) -> None:
        """Pad 1 goes to `pin`, and pad 2 to `other_net`. Room is left for those of the pins `beside` it."""
        reference = f"{letter}{1 + sum(each.reference.startswith(letter) for each in placed)}"
        spot = _claim(taken, pin, _aside(pin, beside), WAY_OUT if letter == "R" else 0.0)
        if spot is None:
            raise LayoutError(f"there is no room for {reference} beside its pin on {pin.net}")
        placed.append(Component(reference, article, PASSIVE, spot, (pin.net, other_net)))

    for chip, device in zip(chips, wiring.devices, strict=True):
        pins = {chip.lands[number - 1]: CAPACITORS[round(value)] for number, value in device.pinout.capacitors}
        for pin, capacitor in pins.items():
            add("C", capacitor, pin, GROUND, list(pins))
    add("C", CAPACITORS[RESERVOIR], header.lands[0], GROUND, [])
    # The multiplexer comes last, since resistors would bar the way out of its close pins.
    owners = (*sensors, header, *chips[len(sensors) :])
    lands = [land for each in owners for land in each.lands if land.net in wiring.pull_ups]
    for net in wiring.pull_ups:
        pin = next(land for land in lands if land.net == net)
        beside = [land for land in lands if land.spot == pin.spot]
        add("R", RESISTORS[round(PULL_UP_OHMS)], pin, SUPPLY_NETS[wiring.supply], beside)
    return placed


def _article(pinout: Pinout) -> Article:
    return Article(pinout.name, pinout.package, pinout.order_code, "order_code" not in pinout.unverified)


def _nets(pins: tuple[Pin, ...]) -> tuple[str | None, ...]:
    return tuple(pin.net for pin in pins)


def _claim(taken: dict[Side, list[Patch]], pin: Land, aside: complex, way_out: float) -> Spot | None:
    """A spot for a capacitor or a resistor. In line with its pin, it leaves the next pins a way out."""
    left, bottom, right, top = PASSIVE.courtyard.bounds
    outline = shapely.box(left - way_out, bottom, right, top)
    first, second = (pad.centre for pad in PASSIVE.pads)
    pulls = (first, _beyond(pin, 0.0, aside)), (second, _beyond(pin, BEYOND + way_out, aside))
    angles = tuple(pin.spot.angle % 90 + angle for angle in RIGHT_ANGLES)

    def way(spot: Spot | None) -> float:
        return math.dist(spot.point(first), pin.centre) if spot else math.inf

    near, far = SIDES if pin.spot.side == "top" else SIDES[::-1]
    spot = nearest_spot(near, [(outline, taken[near])], pulls, REACH, angles)
    if way(spot) > THROUGH_THE_BOARD:
        other = nearest_spot(far, [(outline, taken[far])], pulls, REACH, angles)
        spot = other if way(other) + THROUGH_THE_BOARD < way(spot) else spot
    if spot:
        taken[spot.side].append(grown(spot.place(outline), BESIDE))
    return spot


def _aside(pin: Land, pins: Sequence[Land]) -> complex:
    """How far a capacitor or resistor stands aside from its pin, to leave room for those of the other `pins`."""
    gaps = (complex(*pin.centre) - complex(*other.centre) for other in pins if other != pin)
    return sum(gap / abs(gap) * max(0.0, SIDE_BY_SIDE - abs(gap)) / 2 for gap in gaps)


def _beyond(pin: Land, distance: float, aside: complex) -> Point:
    """The point at a distance from a pin, in line with it and away from its component, and then moved aside."""
    (x, y), (width, height) = pin.pad.centre, pin.pad.size
    if width > height:
        x += math.copysign(distance, x)
    else:
        y += math.copysign(distance, y)
    point = complex(*pin.spot.point((x, y))) + aside
    return point.real, point.imag
