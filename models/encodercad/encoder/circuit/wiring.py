"""How an Arduino Uno or Nano reaches each chip: the buses, how long a reading takes, and every wire.

The sketch, `wiring.svg`, the board and the data sheet all read this one description.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from encodercad import catalog
from encodercad.catalog import Chip, Pinout

CLOCKS_KHZ = {"spi": 2000, "ssi": 2000, "i2c": 400}
"""Of the sketch: what loose wires carry, and on I2C the most that the multiplexer passes."""
READING_US = {"spi": 25.0, "ssi": 30.0, "i2c": 200.0}
"""To sample one angle. The sketch takes a little less on an emulated Uno, with its interrupts."""
SWITCHING_US = 100.0
"""To select a channel of the multiplexer."""
MULTIPLEXER = "TCA9548A"
MULTIPLEXER_ADDRESS = 0x70
FREE_ADDRESSES = range(0x08, MULTIPLEXER_ADDRESS)
ARDUINO_VOLTS = 5.0
SUPPLY_NETS = {5.0: "5V", 3.3: "3V3"}
GROUND = "GND"
BUS_PINS = {"SCK": "D13", "MISO": "D12", "MOSI": "D11", "SDA": "A4", "SCL": "A5"}
"""Of an Uno and of a Nano alike."""
FIRST_SELECT_PIN = 10
"""The select line of sensor n is on the digital pin with this number less n."""
PULL_UP_OHMS = 4700.0
LONGEST_CABLE = 0.3
"""In m: our own estimate for buses without a line driver."""
SHARED_LINES = {"spi": 3, "ssi": 1, "i2c": 2}


class Connection(NamedTuple):
    """The way to one chip."""

    bus: str
    """`spi`, `ssi` or `i2c`."""
    line: int
    """Counted from 0 on each bus: its select or data line, or its channel of the multiplexer."""
    address: int | None
    read_by_us: float
    """The end of its reading, from the start of the shaft chip's. The chips are read in the order of their numbers."""
    description: str


class BusPlan(NamedTuple):
    """One connection for each chip, the shaft's first."""

    connections: tuple[Connection, ...]
    multiplexer: bool
    notes: tuple[str, ...]


def sketch_pinout(chip: Chip) -> Pinout | None:
    """None for a chip that the sketch cannot read: one without a pinout, or one that a user has made another part."""
    if not chip.pinout:
        return None
    original = catalog.chip(chip.pinout)
    figures = ("bits", "bus", "pins", "angle_register", "address_programmable")
    is_same = all(getattr(chip, figure) == getattr(original, figure) for figure in figures)
    return catalog.pinout(chip.pinout) if is_same else None


def plan_buses(chips: Sequence[Chip]) -> BusPlan:
    addresses = _addresses(chips)
    multiplexer = len(set(addresses.values())) < len(addresses)
    connections: list[Connection] = []
    elapsed = 0.0
    for number, chip in enumerate(chips):
        address = addresses.get(number)
        elapsed += READING_US[chip.bus]
        line = sum(each.bus == chip.bus for each in connections)
        if chip.bus == "ssi" and not sketch_pinout(chip):
            description = f"SSI, data line {line}"
        elif address is None:
            description = f"{chip.bus.upper()}, select line CS{number}"
        elif multiplexer:
            elapsed += SWITCHING_US
            description = f"I2C, multiplexer channel {line}, address 0x{address:02X}"
        else:
            line = 0
            description = f"I2C, address 0x{address:02X}"
        connections.append(Connection(chip.bus, line, address, elapsed, description))
    return BusPlan(tuple(connections), multiplexer, tuple(_notes(chips, connections, multiplexer)))


def _addresses(chips: Sequence[Chip]) -> dict[int, int]:
    """The address of each I2C chip, by its number. One that can be programmed gets the next free address."""
    on_i2c = {number: chip.address for number, chip in enumerate(chips) if chip.bus == "i2c" and chip.address}
    addresses = {number: address for number, address in on_i2c.items() if not chips[number].address_programmable}
    for number, default in on_i2c.items():
        if number not in addresses:
            candidates = (default, *(each for each in FREE_ADDRESSES if each > default), *FREE_ADDRESSES)
            addresses[number] = next(each for each in candidates if each not in addresses.values())
    return addresses


def _notes(chips: Sequence[Chip], connections: Sequence[Connection], multiplexer: bool) -> Iterator[str]:
    clocks = " and ".join(dict.fromkeys(f"{chip.bus.upper()} at {CLOCKS_KHZ[chip.bus] / 1000:g} MHz" for chip in chips))
    within = f"all within {connections[-1].read_by_us:.0f} us"
    yield f"Sample the chips in the order of their numbers, {within}, as an Arduino Uno does with {clocks}."
    if multiplexer:
        yield (
            f"The I2C chips share one fixed address, so each has its own channel of a multiplexer, a {MULTIPLEXER} "
            f"at 0x{MULTIPLEXER_ADDRESS:02X}. Each channel needs its own pull-up resistors."
        )
    if any(each.address not in (None, chip.address) for chip, each in zip(chips, connections, strict=True)):
        yield (
            "The I2C chips are delivered with one address. Give each a solder bridge in its data line, and program "
            "their addresses one at a time."
        )
    for chip in {chip.name: chip for chip in chips if chip.filter_register}.values():
        setting = f"set {chip.filter_register} of each {chip.name} to {chip.filter_setting}"
        yield f"At start-up, {setting}. The turn count's margin holds only with this filter."


class Pin(NamedTuple):
    name: str
    net: str | None
    """None for a pin that is left open."""


class Device(NamedTuple):
    """A chip, or the breakout board that carries it."""

    pinout: Pinout
    pins: tuple[Pin, ...]
    """All of a chip's, from pin 1 on; or those of a breakout board that get a wire."""


class Wiring(NamedTuple):
    """Pins with the same net are joined. Each chip on our own board also takes the capacitors of its `Pinout`."""

    buses: BusPlan
    on_breakouts: bool
    supply: float
    """Of every device, in V."""
    devices: tuple[Device, ...]
    """The sensors in order, and then the multiplexer if there is one."""
    header: tuple[Pin, ...]
    """The wires that leave the encoder, from pin 1 of the board's header on, named by the Arduino's pins."""
    pull_ups: tuple[str, ...]
    """The nets that need a resistor of `PULL_UP_OHMS` to 5 V, besides those that breakout boards have."""

    @property
    def supply_current(self) -> float:
        """In mA, at most."""
        return sum(device.pinout.supply_current for device in self.devices)


def reversed_chips(chips: Sequence[Chip]) -> tuple[bool, ...]:
    """Whether each counts the other way than the shaft's chip, whose code rises with the position."""
    return tuple(chip.counts_up != chips[0].counts_up for chip in chips)


def plan_wiring(chips: Sequence[Chip], *, on_breakouts: bool) -> Wiring | None:
    """None unless the sketch reads every chip."""
    pinouts = [pinout for chip in chips if (pinout := sketch_pinout(chip))]
    if len(pinouts) < len(chips):
        return None
    buses = plan_buses(chips)
    supply = pinouts[0].breakout_supply if on_breakouts else ARDUINO_VOLTS
    shared = {"VCC": SUPPLY_NETS[supply], "GND": GROUND} | {net: net for net in BUS_PINS}
    channels: dict[str, str] = {}
    devices = []
    for number, (pinout, connection) in enumerate(zip(pinouts, buses.connections, strict=True)):
        nets = shared | {"CS": f"CS{number}", "LDO": f"LDO{number}"}
        if connection.bus == "i2c" and buses.multiplexer:
            nets |= {"SDA": f"SD{connection.line}", "SCL": f"SC{connection.line}"}
            channels |= {nets[use]: nets[use] for use in ("SDA", "SCL")}
        devices.append(_device(pinout, nets, on_breakouts))
    if buses.multiplexer:
        nets = shared | channels | {"PULL_UP": "RESET"}
        devices.append(_device(catalog.pinout(MULTIPLEXER), nets, on_breakouts))
    used = {pin.net for device in devices for pin in device.pins}
    # On 3.3 V, these two resistors lift the Arduino's side of the multiplexer to the level that its inputs need.
    pulled_up = ["SDA", "SCL"] if on_breakouts else ["SDA", "SCL", *channels, "RESET"]
    pull_ups = tuple(net for net in pulled_up if net in used)
    selects = {f"CS{number}": f"D{FIRST_SELECT_PIN - number}" for number in range(len(chips))}
    arduino = {net: net for net in (*SUPPLY_NETS.values(), GROUND)} | BUS_PINS | selects
    if pull_ups:
        used.add(SUPPLY_NETS[ARDUINO_VOLTS])
    header = tuple(Pin(name, net) for net, name in arduino.items() if net in used)
    return Wiring(buses, on_breakouts, supply, tuple(devices), header, pull_ups)


def wire_count(chips: tuple[Chip, ...], *, on_breakouts: bool) -> int:
    """How many wires leave the encoder. For other chips than the sketch's, they are counted from the buses."""
    if wiring := plan_wiring(chips, on_breakouts=on_breakouts):
        return len(wiring.header)
    shared = sum(SHARED_LINES[bus] for bus in {chip.bus for chip in chips})
    return 2 + shared + sum(chip.bus != "i2c" for chip in chips)


def _device(pinout: Pinout, nets: Mapping[str, str], on_breakout: bool) -> Device:
    """`nets` are by the use of a pin."""
    if on_breakout:
        return Device(pinout, tuple(Pin(label, nets[use]) for label, use in pinout.breakout_pins if use in nets))
    return Device(pinout, tuple(Pin(label, nets.get(use)) for label, use in pinout.pins))
