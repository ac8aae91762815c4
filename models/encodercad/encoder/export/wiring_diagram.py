"""`wiring.svg`: each wire from the Arduino to the sensor board, or to the breakout boards. Sizes are in pixels.

The Arduino's wires run to the right along the top, and then down in a lane each, beside the boards that they serve.
"""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from encodercad.encoder.circuit.wiring import ARDUINO_VOLTS, LONGEST_CABLE, PULL_UP_OHMS, SUPPLY_NETS, Pin, Wiring
from encodercad.encoder.model import EncoderDesign
from encodercad.export.html.svg import tag, text
from encodercad.geometry.shapes import Point

WIDTH, MARGIN = 1000, 20
TOP = 110
ROW, ARDUINO_ROW = 20, 34
LANE = 16
ARDUINO_RIGHT = 170
MULTIPLEXER_LEFT, MULTIPLEXER_RIGHT = 400, 560
SENSOR_LEFT = 710
COLOURS = {"5V": "#d62728", "3V3": "#f07f00", "GND": "#000", "SD": "#1f6fd0", "SC": "#b09000", "MISO": "#1a9641"}
"""By the start of a net's name."""
OTHER_COLOUR = "#8e44ad"
STYLE = (
    "text{font:13px sans-serif;dominant-baseline:central}.name{font-weight:bold}.title{font:bold 20px sans-serif}"
    ".board{fill:#f2f5f8;stroke:#445}polyline{fill:none;stroke-width:2}.resistor{fill:#fff;stroke:#000}"
)


class _End(NamedTuple):
    """Where a wire meets a board."""

    pin: Pin
    at: Point


def wiring_diagram(design: EncoderDesign, wiring: Wiring) -> str:
    outputs = [_End(pin, (ARDUINO_RIGHT, TOP + ARDUINO_ROW * row)) for row, pin in enumerate(wiring.header)]
    top = outputs[-1].at[1] + ARDUINO_ROW if wiring.on_breakouts else TOP
    arduino = "Uno or Nano" if wiring.supply == ARDUINO_VOLTS else "Uno"  # many Nanos give too little at 3.3 V
    marks = [*_board(("Arduino", arduino), MARGIN, ARDUINO_RIGHT, outputs)]
    inputs: list[_End] = []
    for labels, pins in _sensor_boards(design, wiring):
        pitch = ROW if wiring.on_breakouts else ARDUINO_ROW
        ends = [_End(pin, (SENSOR_LEFT, top + pitch * row)) for row, pin in enumerate(pins)]
        marks += _board(labels, SENSOR_LEFT, WIDTH - MARGIN, ends)
        inputs += ends
        top = ends[-1].at[1] + 2.5 * ROW
    marks += _wires(outputs, inputs)
    if wiring.on_breakouts and wiring.buses.multiplexer:
        marks += _multiplexer(wiring, outputs, inputs)
        marks += _pull_ups(wiring, outputs)
    lines = [line for note in _notes(wiring) for line in textwrap.wrap(note, 140)]
    marks += (text((MARGIN, top + ROW * row), line, "start") for row, line in enumerate(lines))
    marks.append(text((MARGIN, 30), f"{design.spec.name}: the sensors take {wiring.supply:g} V", "start", "title"))
    marks.append(text((MARGIN, 58), "Unplug the Arduino while you wire. Wires are joined only at a dot.", "start"))
    height = top + ROW * len(lines)
    paper = tag("style", "", STYLE), tag("rect", "", width=WIDTH, height=height, fill="#fff")
    return tag("svg", "", *paper, *marks, xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {WIDTH} {height:.0f}")


def _sensor_boards(design: EncoderDesign, wiring: Wiring) -> Iterator[tuple[Sequence[str], Sequence[Pin]]]:
    if not wiring.on_breakouts:
        pins = [Pin(f"{number}  {pin.net}", pin.net) for number, pin in enumerate(wiring.header, 1)]
        yield ("Sensor board", "the pins of its header"), pins
        return
    for sensor, ratio, device in zip(design.sensors, design.ratios, wiring.devices, strict=False):
        if sensor.number == 0:
            place = ["over the shaft"]
        elif design.plan.train.is_coprime:
            place = ["over the wheel", f"with {design.meshes_to(sensor)[-1].forms[1].teeth} teeth"]
            if marks := sum(hole.name == "mark" for hole in design.instance(sensor.holder).part.holes):
                place.append(f"and {marks} small hole{'s' * (marks > 1)}")
        else:
            place = ["over the magnet that turns", f"once in {abs(ratio)} turns"]
        yield (f"{sensor.name}, {device.pinout.name}", *place), device.pins


def _board(labels: Sequence[str], left: float, right: float, ends: Sequence[_End]) -> Iterator[Markup]:
    top = min(end.at[1] for end in ends) - 0.8 * ROW
    bottom = max(end.at[1] for end in ends) + 0.8 * ROW
    yield tag("rect", "board", x=left, y=top, width=right - left, height=bottom - top, rx=5)
    for end in ends:
        x, y = end.at
        yield text((x + 6, y), end.pin.name, "start") if x == left else text((x - 6, y), end.pin.name, "end")
    middle = (top + bottom - ROW * (len(labels) - 1)) / 2
    shift = 25 if ends[-1].at[0] == left else -15  # away from the names of the pins
    for row, label in enumerate(labels):
        yield text(((left + right) / 2 + shift, middle + ROW * row), label, css="" if row else "name")


def _wires(outputs: Sequence[_End], inputs: Sequence[_End]) -> Iterator[Markup]:
    """From the Arduino's pins to those of one column of boards."""
    lane = inputs[0].at[0] - LANE
    for output in outputs:
        ends = [end.at for end in inputs if end.pin.net == output.pin.net]
        if not ends:
            continue
        lane -= LANE
        turn = (lane, output.at[1])
        runs_on = inputs[0].at[0] == MULTIPLEXER_LEFT and output.pin.net in ("3V3", "GND")  # to the sensors
        yield _wire(output.pin, output.at, turn, (lane, ends[-1][1]), ends[-1], dots=[turn] if runs_on else [])
        yield from (_wire(output.pin, (lane, y), (x, y), dots=[(lane, y)]) for x, y in ends[:-1])


def _multiplexer(wiring: Wiring, outputs: Sequence[_End], sensors: Sequence[_End]) -> Iterator[Markup]:
    device = wiring.devices[-1]
    from_arduino = {output.pin.net for output in outputs}
    heights = {end.pin.net: end.at[1] for end in sensors}
    upstream = [pin for pin in device.pins if pin.net in from_arduino]
    inputs = [_End(pin, (MULTIPLEXER_LEFT, sensors[0].at[1] + ROW * row)) for row, pin in enumerate(upstream)]
    channels = [_End(pin, (MULTIPLEXER_RIGHT, heights[pin.net])) for pin in device.pins if pin not in upstream]
    yield from _board(("Multiplexer", device.pinout.name), MULTIPLEXER_LEFT, MULTIPLEXER_RIGHT, inputs + channels)
    yield from _wires(outputs, inputs)
    yield from (_wire(end.pin, end.at, (SENSOR_LEFT, end.at[1])) for end in channels)


def _pull_ups(wiring: Wiring, outputs: Sequence[_End]) -> Iterator[Markup]:
    by_net = {output.pin.net: output for output in outputs}
    supply = by_net[SUPPLY_NETS[ARDUINO_VOLTS]]
    supply_y = supply.at[1]
    for number, net in enumerate(wiring.pull_ups, 1):
        x, signal = ARDUINO_RIGHT + 40 * number, by_net[net]
        yield _wire(supply.pin, supply.at, (x, supply_y), (x, supply_y + 8), dots=[(x, supply_y)])
        yield _wire(signal.pin, (x, supply_y + 8), (x, signal.at[1]), dots=[(x, signal.at[1])])
        yield tag("rect", "resistor", x=x - 5, y=supply_y + 7, width=10, height=21)
    label = f"{len(wiring.pull_ups)} resistors of {PULL_UP_OHMS / 1000:g} kΩ"
    yield text((ARDUINO_RIGHT + 40 * len(wiring.pull_ups) + 14, supply_y + 17), label, "start")


def _notes(wiring: Wiring) -> Iterator[str]:
    if wiring.on_breakouts:
        yield from dict.fromkeys(device.pinout.breakout_note for device in wiring.devices)
        yield "Leave all other pins open. A breadboard joins the wires that meet at dots."
    else:
        yield "The board's signals are at 5 V. A processor for 3.3 V, such as an ESP32, needs level shifters."
    yield f"The sensors draw up to {wiring.supply_current:.0f} mA. Keep the wires under {100 * LONGEST_CABLE:.0f} cm."
    yield "Then upload the sketch in firmware/arduino, and open the Serial Monitor at 115200 baud."


def _wire(pin: Pin, *points: Point, dots: Sequence[Point] = ()) -> Markup:
    """A wire in its net's colour, with a dot wherever it is joined to another."""
    colour = next((colour for start, colour in COLOURS.items() if str(pin.net).startswith(start)), OTHER_COLOUR)
    line = tag("polyline", "", points=" ".join(f"{x:g},{y:g}" for x, y in points), stroke=colour)
    return Markup().join([line, *(tag("circle", "", cx=x, cy=y, r=4, fill=colour) for x, y in dots)])
