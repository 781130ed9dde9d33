"""Builds the reports from the engine's JSON, going by their type hints."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from . import _values

T = TypeVar("T")


def _reader(hint: Any) -> Callable[[Any], Any]:
    parts = [part for part in get_args(hint) if part is not NoneType]
    if hint is Decimal or date in parts:
        return _values.read
    if get_origin(hint) in (Union, UnionType):
        return _reader(parts[0])
    if get_origin(hint) is tuple:
        item = _reader(parts[0])
        return lambda items: tuple(map(item, items))
    if isinstance(hint, type) and is_dataclass(hint):
        return lambda data: _build(hint, data)
    return lambda plain: plain


@cache
def _readers(kind: Any) -> dict[str, Callable[[Any], Any]]:
    hints = get_type_hints(kind)
    return {field.name: _reader(hints[field.name]) for field in fields(kind)}


def _build(kind: Any, data: dict[str, Any], **known: object) -> Any:
    for field in fields(kind):
        if field.name in known or (field.name not in data and field.default is not MISSING):
            continue
        plain = data[field.name]
        known[field.name] = None if plain is None else _readers(kind)[field.name](plain)
    return kind(**known)


def one(kind: type[T], text: str, **known: object) -> T:
    """A record, of which some fields may be known already."""
    built: T = _build(kind, json.loads(text), **known)
    return built


def many(kind: type[T], text: str) -> tuple[T, ...]:
    """A list of records."""
    return tuple(_build(kind, data) for data in json.loads(text))


def report(kind: type[T], both: tuple[str, str], **known: object) -> T:
    """A report from its JSON and its text."""
    return one(kind, both[0], _text=both[1].rstrip("\n"), **known)
