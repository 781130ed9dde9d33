"""Many scenarios, and what came of each."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias, Union, overload

from . import _errors, _native, _tables, _values
from ._values import Value

if TYPE_CHECKING:
    from pandas import DataFrame, Index

Scenarios: TypeAlias = Union["DataFrame", Mapping[str, Iterable[Any]], Iterable[Mapping[str, Any]]]

#: Python hears Ctrl+C between batches.
_BATCH = 8192


def _column(ref: str, figures: Iterable[object]) -> list[object]:
    if isinstance(figures, str | Mapping) or not isinstance(figures, Iterable):
        raise TypeError(f"{ref} needs a list of figures, not {type(figures).__name__}")
    return _tables.cells(figures)


def grid(columns: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """Every combination of some figures' values, as scenarios. The last changes fastest."""
    rows = itertools.product(*(_column(ref, figures) for ref, figures in columns.items()))
    return [dict(zip(columns, row, strict=True)) for row in rows]


@dataclass(frozen=True)
class Scenario:
    """What was `given`, and what is `shown`; or else the `error`. Either is found by its reference."""

    __module__ = "tieout"

    given: dict[str, Value | None]
    shown: dict[str, Value]
    error: _errors.Error | None

    def __getitem__(self, ref: str) -> Value | None:
        if self.error is not None and ref not in self.given:
            raise self.error
        return self.shown[ref] if ref in self.shown else self.given[ref]


class Sweep(Sequence[Scenario]):
    """The scenarios of `Exhibit.sweep`, in the order given."""

    __module__ = "tieout"

    def __init__(self, table: Table, show: list[str], scenarios: list[Scenario]) -> None:
        self._vary, self._index, self._show, self._scenarios = table.vary, table.index, show, scenarios

    def __len__(self) -> int:
        return len(self._scenarios)

    @overload
    def __getitem__(self, index: int) -> Scenario: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Scenario]: ...
    def __getitem__(self, index: int | slice) -> Scenario | Sequence[Scenario]:
        return self._scenarios[index]

    def __repr__(self) -> str:
        return f"<tieout.Sweep of {len(self)} scenarios, showing {', '.join(self._show)}>"

    def to_frame(self, *, floats: bool = False) -> DataFrame:
        """A row for each scenario: what was given, what is shown, and if any failed, the `error`."""
        has_errors = any(each.error is not None for each in self)
        rows = [
            [
                *each.given.values(),
                *(each.shown.get(ref) for ref in self._show),
                *([each.error and each.error.diagnostics[0].message] if has_errors else []),
            ]
            for each in self
        ]
        table = _tables.frame(rows, [*self._vary, *self._show, *["error"] * has_errors], floats=floats)
        return table if self._index is None else table.set_axis(self._index)


@dataclass(frozen=True)
class Table:
    """Scenarios as the engine takes them."""

    vary: list[str]
    rows: list[list[str]]
    index: Index[Any] | None = None

    @classmethod
    def of(cls, scenarios: Any) -> Table:
        """From any of the ways in which they are given."""
        index = None
        if _tables.is_frame(scenarios):
            index, columns = scenarios.index, [(str(ref), cells) for ref, cells in _tables.columns(scenarios)]
        elif isinstance(scenarios, Mapping):
            columns = [(ref, _column(ref, figures)) for ref, figures in scenarios.items()]
        else:
            rows = list(scenarios)
            if not all(isinstance(row, Mapping) for row in rows):
                raise TypeError("scenarios are a DataFrame, a mapping of columns, or a list of mappings")
            # A figure that a scenario leaves out is missing there.
            refs = dict.fromkeys(ref for row in rows for ref in row)
            columns = [(ref, [row.get(ref) for row in rows]) for ref in refs]
        if len({len(cells) for _, cells in columns}) > 1:
            raise ValueError("the columns differ in length; for every combination, use tieout.grid")
        spelled = zip(*(map(_values.spell_needed, cells) for _, cells in columns), strict=True)
        return cls([ref for ref, _ in columns], [list(row) for row in spelled], index)

    def run(self, native: _native.Sweep, show: list[str], *, keep_going: bool) -> Sweep:
        """Run them all."""
        done: list[Scenario] = []
        for start in range(0, len(self.rows), _BATCH):
            for given, shown, failure in native.run(self.rows[start : start + _BATCH]):
                error = _errors.error(failure) if failure else None
                if error is not None and not keep_going:
                    raise self._located(error, len(done))
                values = (None if text is None else _values.read(text) for text in given)
                results = {} if failure else dict(zip(show, map(_values.read, shown), strict=True))
                done.append(Scenario(dict(zip(self.vary, values, strict=True)), results, error))
        return Sweep(self, show, done)

    def _located(self, error: _errors.Error, row: int) -> _errors.Error:
        figures = ", ".join(
            f"{ref} = {text or 'nothing'}" for ref, text in zip(self.vary, self.rows[row], strict=True)
        )
        where = f"in scenario {row if self.index is None else self.index[row]}: {figures}"
        first, *others = error.diagnostics
        return type(error)(
            (replace(first, _text=f"{first}\n  = {where}", details=(*first.details, where)), *others)
        )
