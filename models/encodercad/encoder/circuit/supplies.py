"""What it takes to show a position on a screen: the things to buy, and the last steps of the guide."""

from collections.abc import Iterator
from dataclasses import replace

from encodercad.encoder.circuit.errors import learning_turns
from encodercad.encoder.circuit.wiring import ARDUINO_VOLTS, MULTIPLEXER, PULL_UP_OHMS, Wiring
from encodercad.encoder.model import EncoderDesign
from encodercad.model.design import Supply

WIRE = "Jumper wire (Dupont), 20 cm"


def with_first_reading(design: EncoderDesign) -> EncoderDesign:
    """For breakout boards or an open frame, if the sketch reads the chips. Other encoders belong in a machine."""
    wiring = design.wiring
    if wiring is None or not (wiring.on_breakouts or design.is_open):
        return design
    supplies = (*design.supplies, *(each for each in _electronics(design, wiring) if each.quantity))
    steps = (*design.afterwards, *_wiring_steps(wiring), *_sketch_steps(design))
    return replace(design, supplies=supplies, afterwards=steps)


def _electronics(design: EncoderDesign, wiring: Wiring) -> Iterator[Supply]:
    """The wires of breakout boards end on a breadboard, which holds the multiplexer."""
    yield Supply("arduino", "Arduino", 1, "Arduino Uno R3, or a copy of it with an ATmega328P")
    yield Supply("usb_cable", "USB cable", 1, "USB data cable that fits the Arduino")
    if not wiring.on_breakouts:
        yield Supply("wire_female_male", "Wire to the board", len(wiring.header), f"{WIRE}, female to male")
        return
    multiplexers = int(wiring.buses.multiplexer)
    to_sensors = sum(len(device.pins) for device in wiring.devices[: len(design.sensors)])
    yield Supply("multiplexer", "I2C multiplexer", multiplexers, f"{MULTIPLEXER} breakout board, with its pin headers")
    yield Supply("breadboard", "Breadboard", 1, "Solderless breadboard, 400 points, with power rails")
    yield Supply("resistor", "Resistor", len(wiring.pull_ups), f"{PULL_UP_OHMS / 1000:g} kOhm, 0.25 W, with leads")
    yield Supply("wire_female_male", "Wire to a sensor", to_sensors, f"{WIRE}, female to male")
    on_breadboard = len(wiring.header) + 2 * multiplexers  # its supply comes from the rails
    yield Supply("wire_male_male", "Wire on the breadboard", on_breadboard, f"{WIRE}, male to male")


def _wiring_steps(wiring: Wiring) -> Iterator[str]:
    if not wiring.on_breakouts:
        yield "Leave the Arduino unplugged, and wire it to the board's header as in firmware/wiring.svg."
        return
    rails = f"its {wiring.supply:g}V pin to the breadboard's red rail, and GND to the blue one"
    yield f"Leave the Arduino unplugged. Wire {rails}."
    if wiring.buses.multiplexer:
        yield "Solder the multiplexer's pin headers on, and plug it in across the breadboard's middle groove."
    yield (
        "Make every connection in firmware/wiring.svg, which also says which sensor is which. Wires that meet at a "
        "dot share a rail, or a row of five holes."
    )
    if wiring.pull_ups:
        yield (
            f"Wire the Arduino's {ARDUINO_VOLTS:g}V pin to an empty row, never to a rail. One resistor goes from that "
            f"row to the row of {' and one to that of '.join(wiring.pull_ups)}."
        )


def _sketch_steps(design: EncoderDesign) -> Iterator[str]:
    yield (
        "Plug the Arduino into a computer with the Arduino IDE (arduino.cc). Open the .ino file in firmware/arduino, "
        "choose Tools > Board > Arduino Uno and its port, and press Upload. It needs no other library."
    )
    yield "Open Tools > Serial Monitor, and set it to 115200 baud. It names a sensor that is missing or has no magnet."
    if not design.meshes:
        yield "Turn the shaft, and it prints the angle. Send z in the Serial Monitor to make the present angle 0."
        return
    yield (
        f"Face the shaft's end, and turn it {design.sensors[0].chip.counts_up}, about one turn a second, until the "
        f"screen says that the zeros are stored: {learning_turns(design.ratios)} turns. From then on it "
        "prints the turns and the angle from where you began, which are right even after turning without power. "
        "Below 0 they wrap round to the last turn."
    )
    yield "Send z in the Serial Monitor to learn the zeros again, whenever a gear or a sensor has been off."
