"""Tables of pandas, in and out. It is imported only when a table is asked for."""

from __future__ import annotations

import csv
import io
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeGuard

from . import _values
from .reports import Figure

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_FIGURE_COLUMNS = ["page", "line", "keys", "name", "label", "value", "shown", "input", "status"]


def is_frame(given: object) -> TypeGuard[DataFrame]:
    """Whoever has one has imported pandas."""
    return isinstance(given, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_series(given: object) -> TypeGuard[Series[Any]]:
    """The same for a series."""
    return isinstance(given, getattr(sys.modules.get("pandas"), "Series", ()))


def cells(column: Iterable[object]) -> list[object]:
    """A column's figures. Iterating a series itself would turn a 32-bit 0.1 into 0.10000000149."""
    if is_series(column):
        return [column.array[row] for row in range(len(column))]
    return list(column)


def columns(frame: DataFrame) -> list[tuple[Hashable, list[object]]]:
    """Each heading, with the figures under it."""
    return [(heading, cells(column)) for heading, column in frame.items()]


def parts(label: object) -> tuple[object, ...]:
    """A label of an index, which may have several levels."""
    return label if isinstance(label, tuple) else (label,)


def _spell_cell(cell: object) -> str:
    return _values.spell_key(cell) if not isinstance(cell, float) else _values.spell_needed(cell)


def to_csv(frame: DataFrame) -> bytes:
    """The table as the file that it would be saved as. An index that only counts the rows is left out."""
    is_count = frame.index.names == [None] and list(frame.index) == list(range(len(frame)))
    names = [] if is_count else [_values.spell_key(name) for name in frame.index.names]
    text = io.StringIO()
    writer = csv.writer(text)
    for level in range(frame.columns.nlevels):
        corner = names if level == frame.columns.nlevels - 1 else [""] * len(names)
        writer.writerow([*corner, *(_values.spell_key(parts(heading)[level]) for heading in frame.columns)])
    for label, *row in zip(frame.index, *(column for _, column in columns(frame)), strict=True):
        writer.writerow([*([] if is_count else map(_values.spell_key, parts(label))), *map(_spell_cell, row)])
    return text.getvalue().encode()


def frame(rows: Sequence[Sequence[object]], headings: Sequence[object], *, floats: bool) -> DataFrame:
    """A table. With `floats` its decimals become floats, which pandas can plot."""
    try:
        import pandas
    except ImportError as missing:
        raise ImportError("a DataFrame needs pandas: pip install pandas") from missing
    if floats:
        rows = [[float(cell) if isinstance(cell, Decimal) else cell for cell in row] for row in rows]
    return pandas.DataFrame(list(rows), columns=list(headings))


def of_figures(figures: Sequence[Figure], *, floats: bool) -> DataFrame:
    """A row for each figure."""
    rows = [[figure.ref, *(getattr(figure, name) for name in _FIGURE_COLUMNS)] for figure in figures]
    return frame(rows, ["ref", *_FIGURE_COLUMNS], floats=floats).set_index("ref")


def of_line(
    figures: Sequence[Figure], orders: Mapping[str, Sequence[str]], name: str, *, floats: bool
) -> DataFrame:
    """A line down its axis; or, if it has several, with the last across. `orders` has each axis's keys."""
    axes = list(orders)
    values = {figure.keys: figure.value for figure in figures}
    down = axes[:-1] or axes
    across: list[tuple[str, ...]] = [()]
    if len(axes) > 1:
        present = {keys[-1] for keys in values}
        across = [(key,) for key in orders[axes[-1]] if key in present]
    labels = list(dict.fromkeys(keys[: len(down)] for keys in values))
    rows = [[values.get(label + column) for column in across] for label in labels]
    table = frame(rows, [_values.key(column[0]) if column else name for column in across], floats=floats)
    if down:
        index = frame([[*map(_values.key, label)] for label in labels], down, floats=False)
        table.index = index.set_index(down).index
    table.columns.name = axes[-1] if len(axes) > 1 else None
    return table
