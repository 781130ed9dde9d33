"""The ways of giving figures: a mapping, a file, or a table of pandas."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from . import _decode, _native, _tables, _values
from .reports import Line

if TYPE_CHECKING:
    from pandas import DataFrame, Series

Path: TypeAlias = str | os.PathLike[str]
Figures: TypeAlias = Union[Path, Mapping[str, Any], "DataFrame", "Series[Any]"]
Layers: TypeAlias = Figures | Sequence[Figures] | None
Files: TypeAlias = Mapping[str, Union["DataFrame", bytes]]

#: The name of a table in messages, whose lines are its rows after a line of headings.
_TABLE = "<table>.csv"


@dataclass(frozen=True)
class Selection:
    """A judgment in place of a formula, on a line that is `selectable`."""

    __module__ = "tieout"

    value: object
    reason: str


def _flattened(given: object, keys: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], object]]:
    """Each figure of a mapping, a series or a table, with the keys that lead to it."""
    pairs: list[tuple[object, object]]
    if _tables.is_frame(given):
        pairs = [
            (_tables.parts(label) + _tables.parts(heading), cell)
            for heading, column in _tables.columns(given)
            for label, cell in zip(given.index, column, strict=True)
        ]
    elif _tables.is_series(given):
        pairs = list(zip(given.index, _tables.cells(given), strict=True))
    elif isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, list | tuple):
        raise TypeError("figures are not given as a list: put each after its key, as in {2023: 0.4145}")
    else:
        yield keys, given
        return
    for label, inner in pairs:
        yield from _flattened(inner, (*keys, *map(_values.spell_key, _tables.parts(label))))


def _keyed(exhibit: _native.Exhibit, given: Any) -> Iterator[tuple[str, tuple[str, ...], object]]:
    """Each figure of a mapping, with its line and its keys in the order of the line's axes."""
    items = zip(given.index, _tables.cells(given), strict=True) if _tables.is_series(given) else given.items()
    for ref, figures in items:
        if not isinstance(ref, str):
            raise TypeError(f"a figure is named by text, such as '(7)', not by {ref!r}")
        names: list[object] = []
        if _tables.is_frame(figures) or _tables.is_series(figures):
            names = [name for index in figures.axes for name in index.names]
        axes = _decode.one(Line, exhibit.line(ref)).axes if names else ()
        if _tables.is_frame(figures) and len(names) == len(axes) + 1 and len(figures.columns) == 1:
            figures, names = figures.iloc[:, 0], names[:-1]
        # Keys that are named after an axis go to it, and the others go in order.
        others = iter([place for place, name in enumerate(names) if name not in axes])
        is_matched = len(names) == len(axes) and all(names.count(axis) < 2 for axis in axes)
        order = [names.index(it) if it in names else next(others) for it in axes] if is_matched else []
        seen = set()
        for keys, figure in _flattened(figures):
            if keys in seen:
                raise ValueError(f"{ref} is given twice for {', '.join(keys)}")
            seen.add(keys)
            yield ref, tuple(keys[place] for place in order) or keys, figure


def _lay_over(exhibit: _native.Exhibit, inputs: _native.Inputs, layer: object) -> _native.Inputs:
    if isinstance(layer, str | os.PathLike):
        return inputs.read(layer)
    if _tables.is_frame(layer):
        return inputs.read_bytes(_TABLE, _tables.to_csv(layer))
    if not isinstance(layer, Mapping) and not _tables.is_series(layer):
        raise TypeError(f"inputs are a mapping, a path or a DataFrame, not {type(layer).__name__}")
    return inputs.apply(
        [
            (ref, keys, _values.spell(figure.value), figure.reason)
            if isinstance(figure, Selection)
            else (ref, keys, _values.spell(figure), None)
            for ref, keys, figure in _keyed(exhibit, layer)
        ]
    )


def inputs(exhibit: _native.Exhibit, own: _native.Inputs, layers: Layers) -> _native.Inputs:
    """The exhibit's own inputs, with each layer over them in turn."""
    for layer in () if layers is None else layers if isinstance(layers, list | tuple) else [layers]:
        own = _lay_over(exhibit, own, layer)
    return own


def filed(exhibit: _native.Exhibit, given: Figures | None) -> _native.Filed | None:
    """The filed figures that are given, or else those beside the exhibit."""
    if given is None:
        return exhibit.filed()
    if isinstance(given, str | os.PathLike):
        return exhibit.read_filed(given)
    if _tables.is_frame(given):
        return exhibit.read_filed_bytes(_TABLE, _tables.to_csv(given))
    rows = [
        f"{json.dumps(ref + ''.join(f'[{key}]' for key in keys), ensure_ascii=False)}: {json.dumps(text)}\n"
        for ref, keys, figure in _keyed(exhibit, given)
        if (text := _values.spell(figure)) is not None
    ]
    return exhibit.read_filed_bytes("<filed>.yaml", "".join(rows).encode())


def files(given: Files | None) -> list[tuple[str, bytes]]:
    """The contents of each file that is replaced."""

    def contents(name: str, file: object) -> bytes:
        if _tables.is_frame(file):
            return _tables.to_csv(file)
        if isinstance(file, bytes):
            return file
        raise TypeError(f"{name} is given as a DataFrame or as bytes, not as {type(file).__name__}")

    return [(os.fspath(name), contents(name, file)) for name, file in (given or {}).items()]
