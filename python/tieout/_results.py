"""An evaluated exhibit."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from . import _decode, _errors, _given, _native, _tables, _values
from ._values import Key, Value
from .reports import Check, Diagnostic, Diff, Direction, Explanation, Figure, Sensitivity, Trace

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._exhibit import Exhibit


class Results(Mapping[str, Value]):
    """Every figure of an exhibit, by reference: `results["(5a)[Total]"]`, or any formula over them.

    It prints as `tieout run` does, and shows as the exhibit's page in a notebook.

    Attributes:
        exhibit: The exhibit that was evaluated.
        warnings: What deserves a look. Each was also issued as an `ExhibitWarning`.
    """

    __module__ = "tieout"

    def __init__(self, exhibit: Exhibit, native: _native.Results, warnings: tuple[Diagnostic, ...]) -> None:
        self.exhibit = exhibit
        self.warnings = warnings
        self._native = native

    def __getitem__(self, ref: str) -> Value:
        return _values.read(self._native.value(ref))

    @cached_property
    def _known(self) -> list[str]:
        return [figure.ref for figure in self.figures() if figure.value is not None]

    def __iter__(self) -> Iterator[str]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)

    def __contains__(self, ref: object) -> bool:
        try:
            return isinstance(ref, str) and self.figure(ref).value is not None
        except _errors.Error:
            return False

    def __repr__(self) -> str:
        return self._native.text().rstrip("\n")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles out of the notebook, and `base` keeps its links inside the frame.
        page = self._native.html().replace("<head>", '<head><base href="about:srcdoc">', 1)
        style = "width:100%;height:42em;border:1px solid #ccc;resize:vertical"
        attributes = f'title="Exhibit" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"'
        return f"<iframe {attributes}></iframe>"

    def figure(self, ref: str) -> Figure:
        """One figure, with its label, display and status."""
        return _decode.one(Figure, self._native.figure(ref))

    def figures(self, ref: str | None = None) -> tuple[Figure, ...]:
        """Every figure in order; or those of one line, such as `link` or `link[2023]`."""
        return _decode.many(Figure, self._native.figures(ref))

    def line(self, ref: str) -> dict[Key | tuple[Key, ...], Value | None]:
        """A line's values by key, or by a tuple of keys if it has several axes. Whole numbers are `int`."""
        self.exhibit.line(ref)
        keyed = ((tuple(map(_values.key, figure.keys)), figure.value) for figure in self.figures(ref))
        return {keys[0] if len(keys) == 1 else keys: value for keys, value in keyed}

    def to_frame(self, ref: str | None = None, *, floats: bool = False) -> DataFrame:
        """A line with its keys down and, for a triangle, across. Without `ref`, a row for every figure.

        The values are exact, unless `floats` are asked for.
        """
        if ref is None:
            return _tables.of_figures(self.figures(), floats=floats)
        line = self.exhibit.line(ref)
        figures = self.figures(ref)
        orders = {
            name: self._order(name, {it.keys[at] for it in figures}) for at, name in enumerate(line.axes)
        }
        return _tables.of_line(figures, orders, line.name or line.line, floats=floats)

    def _order(self, name: str, keys: set[str]) -> list[str]:
        """An exhibit that this one uses may have an axis of the same name, so all of them are looked at."""
        orders = [[*axis.keys, axis.total] for axis in self.exhibit.axes if axis.name == name]
        return max(([key for key in order if key is not None and key in keys] for order in orders), key=len)

    def check(self, filed: _given.Figures | None = None) -> Check:
        """Prove that the results tie to the filed figures: those given, or else those beside the exhibit.

        Their digits matter, and a float drops its last zeros, so give them as text or `Decimal`.
        """
        figures = _given.filed(self.exhibit._native, filed)
        if figures is None:
            message = "there is nothing to compare: the exhibit has no filed figures"
            raise _errors.refusal("tie_out", message, "give them to `check`, or type them into filed.yaml")
        report, warnings = self._native.check(figures)
        return _decode.report(Check, report, warnings=_errors.warn(warnings))

    def trace(self, ref: str, direction: Direction = "precedents", *, depth: int | None = None) -> Trace:
        """Follow a figure back, forward, or straight to its inputs: to the end, or `depth` steps."""
        return _decode.report(Trace, self._native.trace(ref, direction, depth))

    def diff(self, old: Results) -> Diff:
        """Compare these results with earlier ones, of this exhibit or another."""
        return _decode.report(Diff, self._native.diff(old._native))

    def explain(self, ref: str, old: Results) -> Explanation:
        """Split the change in a figure since `old` among its causes."""
        return _decode.report(Explanation, self._native.explain(ref, old._native))

    def sensitivity(self, ref: str, step: object = "1%", *, by_line: bool = False) -> Sensitivity:
        """Rank the inputs by their effect on a figure, moving each, or each line, by `step` of its size."""
        return _decode.report(Sensitivity, self._native.sensitivity(ref, _values.spell_needed(step), by_line))

    def export(
        self,
        path: _given.Path,
        filed: _given.Figures | Literal[False] | None = None,
        *,
        formulas: bool = False,
        record: bool = False,
    ) -> None:
        """Write pages to file, a web page or a live workbook, as `tieout export` does.

        Args:
            path: It ends in `.pdf`, `.html` or `.xlsx`. A PDF needs Edge, Chrome or Chromium.
            filed: The figures for its tie-out, if not those beside the exhibit; or False for no tie-out.
            formulas: Print every formula as it is written, and the hidden lines.
            record: End a PDF with the tie-out, the params and each source file's hash.
        """
        figures = None if filed is False else _given.filed(self.exhibit._native, filed)
        _errors.warn(self._native.export(path, figures, formulas, record))
