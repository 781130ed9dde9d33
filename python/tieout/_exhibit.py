"""An exhibit's layout and formulas."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cached_property

from . import _decode, _errors, _given, _native, _sweep, _values
from ._results import Results
from .reports import Axis, Line, Page, Solution


def load(path: _given.Path, files: _given.Files | None = None) -> Exhibit:
    """Read an exhibit, with its own inputs.

    Args:
        path: A folder that holds `exhibit.yaml`, or a single YAML file.
        files: Other contents for files that it reads, such as `{"triangle.csv": frame}`.
    """
    return Exhibit(_native.Exhibit.open(path, _given.files(files)), os.fspath(path))


def loads(text: str, files: _given.Files | None = None, *, name: str = "exhibit.yaml") -> Exhibit:
    """Read an exhibit from YAML text.

    Args:
        text: What `exhibit.yaml` would hold.
        files: The contents of data files that it names. Any others are found from `name`.
        name: What stands for its file in messages.
    """
    return Exhibit(_native.Exhibit.from_yaml(name, text, _given.files(files)), name)


class Exhibit:
    """An exhibit, compiled once by `load` or `loads`. It never changes, and threads may share it.

    Wherever `inputs` are taken, they are laid over the exhibit's own, and may be:

    - a mapping from references to figures. For a line with keys, the figure may be a mapping, a series or a
      table. A figure is a number, a date, text such as `"8.76%"`, or a `Selection`. None or NaN is missing;
    - the path of a YAML, CSV or TSV file, or a workbook;
    - a DataFrame, laid out as such a file would be;
    - a list of these, of which the later wins.
    """

    __module__ = "tieout"

    def __init__(self, native: _native.Exhibit, name: str) -> None:
        self._native = native
        self._own = native.inputs()
        self._name = name

    def __repr__(self) -> str:
        return f"<tieout.Exhibit {self._name!r}>"

    @cached_property
    def pages(self) -> tuple[Page, ...]:
        """Its own pages, in order."""
        return _decode.many(Page, self._native.pages())

    @property
    def lines(self) -> tuple[Line, ...]:
        """The lines of all its pages, in order."""
        return tuple(line for page in self.pages for line in page.lines)

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        """Its axes, with the keys that any data files gave them."""
        return _decode.many(Axis, self._native.axes())

    def line(self, ref: str) -> Line:
        """The line with this number, word or name."""
        return _decode.one(Line, self._native.line(ref))

    def _inputs(self, layers: _given.Layers) -> _native.Inputs:
        return _given.inputs(self._native, self._own, layers)

    def evaluate(self, inputs: _given.Layers = None, *, partial: bool = False) -> Results:
        """Compute every figure. With `partial`, what rests on a missing input has no value."""
        native = self._inputs(inputs).evaluate(partial)
        return Results(self, native, _errors.warn(native.warnings()))

    def solve(
        self,
        vary: str,
        target: str,
        value: object,
        inputs: _given.Layers = None,
        *,
        low: object = None,
        high: object = None,
    ) -> Solution:
        """Find what the figure `vary` must be, between any bounds, for the figure `target` to be `value`."""
        bounds = (_values.spell(low), _values.spell(high))
        report, warnings = self._inputs(inputs).solve(vary, target, _values.spell_needed(value), bounds)
        return _decode.report(Solution, report, warnings=_errors.warn(warnings))

    def sweep(
        self,
        scenarios: _sweep.Scenarios,
        show: str | Sequence[str],
        inputs: _given.Layers = None,
        *,
        keep_going: bool = False,
    ) -> _sweep.Sweep:
        """Run many scenarios, on every core, while other Python threads go on.

        Args:
            scenarios: A DataFrame or a mapping with a column for each varied figure, or a mapping for each
                scenario. `grid` makes every combination.
            show: The figures or formulas to read from each.
            inputs: What all the scenarios start from.
            keep_going: Keep a scenario's error in its row, and do not raise it.
        """
        shown = [show] if isinstance(show, str) else list(show)
        table = _sweep.Table.of(scenarios)
        native = self._inputs(inputs).sweep(table.vary, shown)
        _errors.warn(native.warnings())
        return table.run(native, shown, keep_going=keep_going)
