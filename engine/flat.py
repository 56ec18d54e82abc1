"""Turns flat dataclasses into JSON values and back, for the journal.

Flat means that each field holds a JSON value, or an IntEnum that has a default. Fields are stored by name and only
when they differ from their default, so a later release may add a field but never renames one or changes a default.
"""

import dataclasses
from enum import IntEnum
from typing import Any, TypeAlias, TypeVar

Json: TypeAlias = Any

_Flat = TypeVar("_Flat")


def flatten(flat: Any) -> dict[str, Json]:
    saved: dict[str, Json] = {}
    for field in dataclasses.fields(flat):
        value = getattr(flat, field.name)
        if value != field.default:
            saved[field.name] = int(value) if isinstance(value, IntEnum) else value
    return saved


def unflatten(kind: type[_Flat], saved: dict[str, Json]) -> _Flat:
    return kind(**_typed(kind, saved))


def changed(flat: _Flat, changes: dict[str, Json]) -> _Flat:
    """A copy with some fields changed."""
    return unflatten(type(flat), flatten(flat) | changes)


def _typed(kind: Any, saved: dict[str, Json]) -> dict[str, Json]:
    enums = {f.name: type(f.default) for f in dataclasses.fields(kind) if isinstance(f.default, IntEnum)}
    return {name: enums[name](value) if name in enums else value for name, value in saved.items()}
