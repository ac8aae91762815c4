"""Base classes and field types for the spec models."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic.annotated_handlers import GetCoreSchemaHandler
from pydantic_core import CoreSchema, ErrorDetails, InitErrorDetails, core_schema, to_jsonable_python

from encodercad.remedies import Remedy, setting
from encodercad.spec.document import Document
from encodercad.spec.errors import ConflictError, Problem, SpecError, folded, shown, suggestion, text_of, word
from encodercad.spec.fields import SpecField, dotted_keys, own_fields, without_indexes
from encodercad.spec.numbers import range_ends, read_number
from encodercad.spec.syntax import as_list

SPEC_FORMAT = 1
LONGEST_NAME = 100
"""The most bytes of UTF-8 in a name. It leaves room in a file system's 255 for the suffixes of sibling folders."""

_ON, _OFF = ("true", "yes", "y", "on", "1"), ("false", "no", "n", "off", "0")
_WORDING = {
    "greater_than": "must be more than {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be less than {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "too_short": "must have at least {min_length} items",
    "too_long": "must have at most {max_length} items",
    **dict.fromkeys(("bool_parsing", "bool_type"), "must be true or false"),
    **dict.fromkeys(("tuple_type", "list_type"), "must be a list such as [a, b]"),
    **dict.fromkeys(("model_type", "dict_type"), "must be a mapping of keys to values"),
    "string_type": "must be text",
}

T = TypeVar("T")


class AnyCase:
    """The annotation that makes a `Literal` accept any letter case, spaces for underscores, and American spelling."""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        options = {str(option): option for option in get_args(source)}
        words = {word(text): option for text, option in options.items()}

        def choose(value: object) -> object:
            text = value if type(value) is str and value in words else word(value)
            if text not in words:
                raise ValueError(f"must be one of {', '.join(options)}, not {shown(value)}{suggestion(text, options)}")
            return words[text]

        return core_schema.no_info_before_validator_function(choose, handler(source))


class _OrAuto:
    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        # A plain union would report one error for each of its members.
        inner, _ = get_args(source)
        schema = handler.generate_schema(inner)

        def validate(value: object, validate_inner: core_schema.ValidatorFunctionWrapHandler) -> object:
            if isinstance(value, str) and folded(value) == "auto":
                return "auto"
            try:
                return validate_inner(value)
            except ValidationError as error:
                first = error.errors()[0]
                if first["loc"] or isinstance(first.get("ctx", {}).get("error"), ConflictError):
                    raise
                raise ValueError(f"{explain(first)}; auto is also allowed") from None

        return core_schema.no_info_wrap_validator_function(
            validate,
            schema,
            json_schema_input_schema=core_schema.union_schema([schema, core_schema.literal_schema(["auto"])]),
            serialization=core_schema.wrap_serializer_function_ser_schema(
                lambda value, dump: value if value == "auto" else dump(value), schema=schema
            ),
        )


Choice = Annotated[T, AnyCase()]
"""`Choice[Literal["M12", "M23"]]` accepts any letter case."""

OrAuto = Annotated[T | Literal["auto"], _OrAuto()]
"""`OrAuto[Annotated[Length, Field(gt=0)]]` is that length or the word `auto`. Limits go inside."""


def settled(value: T | Literal["auto"]) -> T:
    """The value of a key that may be written as auto, once it has been chosen."""
    if isinstance(value, str):
        raise TypeError("a key is still auto: check() and build() choose it before they design")
    return value


def refuse_any(conflicts: Iterable[ConflictError]) -> None:
    """Raise all these conflicts at once, if there are any."""
    errors = [InitErrorDetails(type="value_error", input=None, ctx={"error": each}) for each in conflicts]
    if errors:
        raise ValidationError.from_exception_data("spec", errors)


class Section(BaseModel):
    """A frozen, hashable group of keys. A key that it does not know is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def has_default(self, key: str) -> bool:
        return bool(getattr(self, key) == self._default(key))

    def resetting(self, key: str) -> list[Remedy]:
        """The remedy that gives one of its own keys its default."""
        return setting({key: to_jsonable_python(self._default(key))})

    def _default(self, key: str) -> Any:
        return type(self).model_fields[key].get_default(call_default_factory=True)

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Raises `SpecError` with every problem, in the order in which the keys were written."""
        problems = list(document.problems)
        try:
            section = cls.model_validate(document.data)
        except ValidationError as error:
            problems += _problems(error, cls, document)
        if problems:
            problems.sort(key=lambda each: (each.place.line is None, each.place.source, each.place.line or 0))
            raise SpecError(*dict.fromkeys(problems))
        return section

    @model_validator(mode="wrap")
    @classmethod
    def _read_short_forms(cls, data: Any, validate: core_schema.ValidatorFunctionWrapHandler) -> Any:
        for field in own_fields(cls) if isinstance(data, dict) else ():
            if field.holds in ("list", "section") and field.key in data:
                try:
                    data = {**data, field.key: _in_full(data[field.key], field)}
                except ValueError as error:
                    raise ConflictError(field.key, str(error)) from None
        return validate(data)


def _in_full(value: object, field: SpecField) -> object:
    """The list or the mapping for which a shorter form stands."""
    if field.holds == "list":
        ends = range_ends(value) if field.is_range and isinstance(value, str) else None
        return ends or as_list(value)
    if field.allows_none and isinstance(value, str | int) and folded(value) in _ON + _OFF:
        return {} if folded(value) in _ON else None  # a section that is switched on has its defaults
    return value


def _problems(errors: ValidationError, model: type[BaseModel], document: Document) -> Iterator[Problem]:
    """Those that only follow from another are left out: pydantic calls a list too short once it has refused an item."""
    for error in errors.errors():
        path = error["loc"]
        context = error.get("ctx", {})
        if isinstance(context.get("error"), ConflictError):
            conflict = context["error"].within(*path)
            yield replace(document.problem(conflict.key.split("."), str(conflict)), remedies=conflict.remedies)
        elif error["type"] == "extra_forbidden":
            yield document.problem(path, _unknown(model, *map(str, path)))
        elif error["type"] == "too_short" and len(error["input"]) >= context["min_length"]:
            continue
        elif error["type"] != "default_factory_not_called":
            yield document.problem(path, explain(error))


def _unknown(model: type[BaseModel], *path: str) -> str:
    section = without_indexes(".".join([*path[:-1], ""]))
    known = [key.removeprefix(section) for key in dotted_keys(model) if key.startswith(section)]
    own = [key for key in known if "." not in key]
    misplaced = [key for key in known if key.endswith(f".{path[-1]}")]
    hint = suggestion(path[-1], own) or (f" (did you mean {misplaced[0]}?)" if len(misplaced) == 1 else "")
    return f"unknown key{hint}; the keys here are {', '.join(own)}"


def explain(error: ErrorDetails) -> str:
    """One of pydantic's findings, in this product's words."""
    if error["type"] == "missing":
        in_list = bool(error["loc"]) and isinstance(error["loc"][-1], int)
        return "is missing: the list is too short" if in_list else "is missing, and has no default"
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    wording = _WORDING.get(error["type"], "").format(**error.get("ctx", {}))
    return f"{wording or error['msg'].replace('Input should', 'must')}, not {shown(error['input'])}"


def folder_name(value: object) -> str:
    """A name that a folder may have on any system."""
    name = unicodedata.normalize("NFC", text_of(value))
    if not name.isprintable() or "\ufffd" in name:
        rule = "may not hold invisible or damaged characters"
    elif not name or re.search(r'[<>:"/\\|?*]|^[. ]|[. ]$', name):
        rule = 'may not be empty, hold any of / \\ : * ? " < > | or start or end with a dot or a space'
    elif re.fullmatch(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", name):
        rule = "may not be one that Windows keeps for a device"
    elif name.casefold().endswith(".failed"):
        rule = "may not end in .failed, which marks the report of a failed design"
    elif len(name.encode()) > LONGEST_NAME:
        rule = f"may be at most {LONGEST_NAME} bytes long"
    else:
        return name
    raise ValueError(f"{shown(name)} cannot name the output folder: a name {rule}")


def known_format(value: object) -> int:
    """The number of a spec format that this version reads."""
    number = read_number(value)
    if number > SPEC_FORMAT:
        raise ValueError(f"{number:g} is newer than this version reads ({SPEC_FORMAT}): upgrade encodercad")
    if number != SPEC_FORMAT:
        raise ValueError(f"must be {SPEC_FORMAT}, not {shown(value)}")
    return SPEC_FORMAT


Name = Annotated[str, BeforeValidator(folder_name)]


class Spec(Section):
    """The keys that every kind has. A kind narrows `kind` to its own word."""

    format: Annotated[int, BeforeValidator(known_format)] = Field(SPEC_FORMAT, description="Version of the spec format")
    kind: str
    name: Name = Field("design", description="Name of the output folder; by default the stem of the spec file")
    projection: Choice[Literal["first_angle", "third_angle"]] = Field(
        "first_angle", description="How the views of the drawings are arranged: first_angle (ISO) or third_angle"
    )
