"""What every catalogue entry has, and the rules between figures that users' own entries share with ours."""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import dataclass_transform


@dataclass_transform(kw_only_default=True, frozen_default=True)
@dataclass(frozen=True, kw_only=True)
class Entry:
    """A named set of figures. `unverified` lists the fields that are assumed or not confirmed by `source`."""

    name: str
    source: str = "given by the user"
    unverified: tuple[str, ...] = ()

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)
        # Entries are in many cache keys, and the name tells nearly all apart. A dataclass would hash every field.
        cls.__hash__ = Entry.__hash__  # type: ignore[method-assign]

    def __hash__(self) -> int:
        return hash(self.name)

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, list):  # TOML and YAML give lists, which cannot be hashed
                object.__setattr__(self, field.name, _frozen(value))
            elif isinstance(value, int) and field.type in (float, float | None):
                object.__setattr__(self, field.name, float(value))

    def _require(self, holds: bool, message: str) -> None:
        if not holds:
            raise ValueError(f"{self.name}: {message}")

    def _require_positive(self, *names: str, or_zero: bool = False) -> None:
        for name in names:
            value = getattr(self, name)
            holds = value is None or value > 0 or (or_zero and value == 0)
            self._require(holds, f"{name} must be {'0 or more' if or_zero else 'above 0'}, not {value}")

    def _require_rising(self, *names: str, or_equal: bool = False) -> None:
        for low_name, high_name in pairwise(names):
            low, high = getattr(self, low_name), getattr(self, high_name)
            relation = "must not be above" if or_equal else "must be below"
            holds = low < high or (or_equal and low == high)
            self._require(holds, f"{low_name} ({low:g}) {relation} {high_name} ({high:g})")

    def _assume(self, **estimates: float) -> None:
        """Fill each field that was left at 0 with its estimate, and list it as unverified."""
        for name, estimate in estimates.items():
            if getattr(self, name) == 0:
                object.__setattr__(self, name, round(estimate, 6))
                if name not in self.unverified:
                    object.__setattr__(self, "unverified", (*self.unverified, name))


def _frozen(value: object) -> object:
    return tuple(_frozen(item) for item in value) if isinstance(value, list) else value
