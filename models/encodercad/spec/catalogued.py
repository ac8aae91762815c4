"""Fields that hold a catalogue entry: its name, the user's own figures, or `base: NAME` with some figures changed.

Each validates to the catalogue's own dataclass, and is written back as it could be read again.
"""

import dataclasses
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property, partial
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

from pydantic import AfterValidator, BeforeValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler, create_model
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from encodercad import catalog
from encodercad.spec import quantities, units
from encodercad.spec.base import AnyCase, Section
from encodercad.spec.errors import ConflictError, folded, shown, text_of

_MICROSECONDS = units.Quantity("a time", {"us": 1, "ns": 1e-3, "ms": 1e3, "s": 1e6})
# The first pattern that matches a figure's name gives its quantity.
_QUANTITIES = (
    (r".*_us", _MICROSECONDS),
    (r"density|expansion|hardness|pv_limit|.*_(ratio|coefficient|factor)", units.NUMBER),
    (r".*_rating", units.FORCE),
    (r".*_speed", units.SPEED),
    (r".*_temperature", units.TEMPERATURE),
    (r"field_.*|remanence.*", units.FLUX_DENSITY),
    (r".*_modulus|(contact|bending|pressure)_limit|.*_strength", units.STRESS),
    (r"nonlinearity", units.ANGLE),
    (r".*", units.LENGTH),
)
_SIZES = (
    (r"bits", 1, 24),
    (r"pins|ball_count", 1, 500),
    (r"bore|outer_diameter|width", 0.5, 1000),
    (r"body_.*|lead_span|height", 0.1, 100),
    (r".*_(play|tolerance|depth)|hall_radius|corner_radius", 1e-4, 10),
    (r"expansion|.*_coefficient", 1e-12, 1e7),
    (r".*", 1e-4, 1e7),
)
"""The least and most size of a figure that is not 0, by the first pattern that matches. Far beyond any real part."""


def _of_a_real_part(name: str, figure: float) -> float:
    least, most = next(limits for pattern, *limits in _SIZES if re.fullmatch(pattern, name))
    if figure and not least <= abs(figure) <= most:
        raise ValueError(f"must be from {least:g} to {most:g} in size, not {shown(figure)}: is its unit right?")
    return figure


def _line(value: object) -> str:
    text = text_of(value)
    if not text.strip() or not text.isprintable() or len(text) > 2000:
        raise ValueError(f"must be one line of text, of at most 2000 characters, not {shown(value)}")
    return text


def _from_hexadecimal(value: object) -> object:
    """Data sheets give an address as 0x36."""
    return int(value, 16) if isinstance(value, str) and re.fullmatch(r"0[xX][0-9a-fA-F]{1,4}", value) else value


_OptionalText = Annotated[str, BeforeValidator(lambda value: value if value == "" else _line(value))]


def _accepting(name: str, hint: Any) -> Any:
    """The type that reads a figure as people write it."""
    if type(None) in get_args(hint):
        return _accepting(name, get_args(hint)[0]) | None
    plausible = AfterValidator(partial(_of_a_real_part, name))
    if name in ("address", "angle_register"):
        return Annotated[quantities.Count, BeforeValidator(_from_hexadecimal)]
    if hint is int:
        return Annotated[quantities.Count, plausible]
    if hint is float:
        quantity = next(quantity for pattern, quantity in _QUANTITIES if re.fullmatch(pattern, name))
        return Annotated[float, quantities.Reading(quantity), plausible]
    if get_origin(hint) is Literal:
        return Annotated[hint, AnyCase()]
    return Annotated[str, BeforeValidator(_line)] if hint is str else hint


@dataclasses.dataclass(frozen=True)
class Catalogued:
    """The annotation that makes a field read one kind of catalogue entry."""

    entry_type: type[catalog.Entry]
    look_up: Callable[[str], catalog.Entry]
    noun: str

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        writer = core_schema.plain_serializer_function_ser_schema(self._write)
        return core_schema.no_info_plain_validator_function(self._read, serialization=writer)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        name = {"type": ["string", "integer"], "description": f"The name of a {self.noun} in the catalogue"}
        figures = {"base": name, **self.figures.model_json_schema()["properties"]}
        return {"anyOf": [name, {"type": "object", "properties": figures, "additionalProperties": False}]}

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of all entries that a spec may name."""
        try:
            self.look_up("")
        except catalog.UnknownEntryError as error:
            return tuple(error.allowed)
        return ()

    @cached_property
    def figures(self) -> type[Section]:
        hints = get_type_hints(self.entry_type)
        fields: dict[str, Any] = {
            field.name: (
                _OptionalText if field.default == "" else _accepting(field.name, hints[field.name]),
                ... if field.default is dataclasses.MISSING else field.default,
            )
            for field in dataclasses.fields(self.entry_type)
        }
        return create_model(self.entry_type.__name__, __base__=Section, **fields)

    def _read(self, value: object) -> catalog.Entry:
        if isinstance(value, self.entry_type):
            return value
        if not isinstance(value, Mapping):
            return self._named(value)
        figures = dict(value)
        figures = self._based_on(figures.pop("base"), figures) if "base" in figures else figures
        return self.entry_type(**dict(self.figures.model_validate({"name": f"own {self.noun}", **figures})))

    def _named(self, name: object) -> catalog.Entry:
        if isinstance(name, bool) or not isinstance(name, str | int):
            raise ValueError(f"must be the name of a {self.noun} or a mapping of its figures, not {shown(name)}")
        try:
            return self.look_up(folded(name)[:200])
        except catalog.UnknownEntryError as error:
            hint = f" (did you mean {error.nearest}?)" if error.nearest else ""
            raise ValueError(
                f"unknown {self.noun} {shown(name)}{hint}; give your own figures, or one of {', '.join(error.allowed)}"
            ) from None

    def _based_on(self, name: object, changes: dict[str, Any]) -> dict[str, Any]:
        try:
            base = self._named(name)
        except ValueError as error:
            raise ConflictError("base", str(error)) from None
        if not changes:
            return dataclasses.asdict(base)
        # Changed figures must not pass for the catalogue's on a drawing or in an order.
        changed = ", ".join(sorted(field.name for field in dataclasses.fields(base) if field.name in changes))
        provenance = {
            "name": f"{base.name} (modified)",
            "source": f"{changed} given by the user; the rest from {base.name}",
            "unverified": tuple(figure for figure in base.unverified if figure not in changes),
        }
        return dataclasses.asdict(base) | provenance | changes

    def _write(self, entry: catalog.Entry) -> str | dict[str, Any]:
        with suppress(catalog.UnknownEntryError):
            if self.look_up(entry.name) == entry:
                return entry.name
        return dataclasses.asdict(entry)


def named(name: str, description: str) -> Any:
    """A field whose default is the catalogue entry with this name."""
    return Field(name, validate_default=True, description=description)


BearingChoice = Annotated[catalog.Bearing, Catalogued(catalog.Bearing, catalog.bearing, "bearing")]
ChipChoice = Annotated[catalog.Chip, Catalogued(catalog.Chip, catalog.chip, "chip")]
MaterialChoice = Annotated[catalog.Material, Catalogued(catalog.Material, catalog.material, "material")]
MagnetGradeChoice = Annotated[
    catalog.MagnetGrade, Catalogued(catalog.MagnetGrade, catalog.magnet_grade, "magnet grade")
]
SlewingBearingChoice = Annotated[
    catalog.SlewingBearing, Catalogued(catalog.SlewingBearing, catalog.slewing_bearing, "slewing bearing")
]
