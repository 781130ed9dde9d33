"""What Tieout reports. The fields are those of the program's JSON, with `Decimal` and `date` values.

A `Report` prints as the program prints it.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, TypeAlias

from ._values import Value

Status: TypeAlias = Literal[
    "computed", "input", "carried", "param", "overridden", "selected", "not_applicable", "missing"
]
Direction: TypeAlias = Literal["precedents", "dependents", "inputs"]


@dataclass(frozen=True, kw_only=True)
class Report:
    """Something that the program can print."""

    _text: str = field(repr=False, compare=False)

    def __repr__(self) -> str:
        return self._text


@dataclass(frozen=True, kw_only=True)
class Location:
    """A place in a file, counted from 1. A workbook also has the `sheet` and `cell`."""

    file: str
    line: int
    column: int
    sheet: str | None = None
    cell: str | None = None


@dataclass(frozen=True, kw_only=True)
class Span:
    """From the first character of some text to just past its last."""

    start: Location
    end: Location


@dataclass(frozen=True, kw_only=True, repr=False)
class Diagnostic(Report):
    """One mistake or warning. `kind` is what it is about, such as `unknown_name` or `missing_input`."""

    severity: Literal["error", "warning"]
    kind: str
    message: str
    location: Location | None
    range: Span | None
    details: tuple[str, ...]
    hint: str | None
    suggestions: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line: one figure, or one for each of some keys on its `axes`. Its words are as written."""

    ref: str
    page: str | None
    line: str
    name: str | None
    label: str | None
    axes: tuple[str, ...]
    formulas: tuple[str, ...]
    input: bool
    selectable: bool
    location: Location


@dataclass(frozen=True, kw_only=True)
class Page:
    """A page, with its first title as written."""

    name: str | None
    title: str | None
    lines: tuple[Line, ...]


@dataclass(frozen=True, kw_only=True)
class Axis:
    """The keys that lines can have, and apart from them that of any total."""

    name: str
    title: str | None
    keys: tuple[str, ...]
    total: str | None


@dataclass(frozen=True, kw_only=True)
class Figure:
    """One cell: its exact `value`, how it is `shown`, and in `status` how it came by it."""

    ref: str
    page: str | None
    line: str
    keys: tuple[str, ...]
    name: str | None
    label: str | None
    value: Value | None
    shown: str
    input: bool
    status: Status


@dataclass(frozen=True, kw_only=True)
class FitPoint:
    """A point of a trend fit, which may be `dropped` as the highest or the lowest."""

    key: str
    x: Value
    y: Value
    dropped: str | None


@dataclass(frozen=True, kw_only=True)
class Fit:
    """A trend fit in a formula."""

    function: str
    points: tuple[FitPoint, ...]


@dataclass(frozen=True, kw_only=True)
class Step(Figure):
    """A figure in a trace. A selection has its `reason`, and the value that it `replaced`."""

    depth: int
    formula: str | None
    substituted: str | None
    unrounded: Value | None
    rounded_to: int | None
    location: Location
    source: str | None
    note: str | None
    replaced: Value | None
    reason: str | None
    fits: tuple[Fit, ...]
    precedents: tuple[str, ...]
    dependents: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Trace(Report):
    """How a figure was derived, or what it feeds. Each figure is among the `steps` once, nearest first."""

    direction: Direction
    roots: tuple[str, ...]
    complete: bool
    steps: tuple[Step, ...]


@dataclass(frozen=True, kw_only=True)
class Range:
    """What a figure could be, given the digits that printing hides."""

    low: Value
    high: Value


@dataclass(frozen=True, kw_only=True)
class Tie:
    """A filed figure beside the computed one."""

    ref: str
    label: str | None
    verdict: Literal["exact", "rounding", "inherited", "differs", "erratum", "overridden"]
    independent: bool
    filed: Value
    computed: Value
    status: Status
    range: Range | None
    formula: str | None
    substituted: str | None
    inherited_from: str | None
    reason: str | None
    source: str | None
    location: Location
    formula_location: Location


@dataclass(frozen=True, kw_only=True)
class Tally:
    """The filed figures, counted by verdict."""

    filed: int
    exact: int
    rounding: int
    inherited: int
    differs: int
    errata: int
    overridden: int
    not_independent: int
    unfiled: int


@dataclass(frozen=True, kw_only=True)
class Digits:
    """One possible `value` behind a `printed` figure. It is not the filer's."""

    ref: str
    input: bool
    printed: Value
    value: Value


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Filed figures that cannot all be true."""

    figures: tuple[str, ...]
    reason: str


@dataclass(frozen=True, kw_only=True)
class Suspect:
    """A figure that would make everything tie if it were `value`, and not as `typed`."""

    ref: str
    label: str | None
    input: bool
    typed: Value
    value: Value
    slip: str | None
    source: str | None
    location: Location


@dataclass(frozen=True, kw_only=True, repr=False)
class Check(Report):
    """A tie-out. `passed` is false only if `proof` is `impossible`; as a condition, it is `passed`."""

    exhibit: str
    title: str | None
    status: str | None
    origin: Literal["printed", "frozen"]
    passed: bool
    proof: Literal["proved", "not_proved", "impossible"]
    doubt: str | None
    doubtful: tuple[str, ...]
    digits: tuple[Digits, ...]
    conflict: Conflict | None
    suspects: tuple[Suspect, ...]
    furthest: tuple[str, ...]
    summary: Tally
    overrides: tuple[str, ...]
    carried: tuple[str, ...]
    figures: tuple[Tie, ...]
    warnings: tuple[Diagnostic, ...]

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True, kw_only=True)
class LineName:
    """A line of one of two exhibits."""

    ref: str
    label: str | None


@dataclass(frozen=True, kw_only=True)
class LineChange(LineName):
    """Something about a line, before and after."""

    old: str
    new: str


@dataclass(frozen=True, kw_only=True)
class FigureChange:
    """A figure that changed, or that only one exhibit has. Dates change in days."""

    old: Figure | None
    new: Figure | None
    change: Decimal | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Diff(Report):
    """The differences between two evaluated exhibits."""

    old: str
    new: str
    added: tuple[LineName, ...]
    removed: tuple[LineName, ...]
    renumbered: tuple[LineChange, ...]
    formulas: tuple[LineChange, ...]
    rounding: tuple[LineChange, ...]
    keys: tuple[LineChange, ...]
    inputs: tuple[FigureChange, ...]
    results: tuple[FigureChange, ...]


@dataclass(frozen=True, kw_only=True)
class Cause:
    """One part of a change. The effects of its own `causes` add up to its `effect`."""

    cause: str
    name: str | None
    label: str | None
    kind: str
    old_formula: str | None
    new_formula: str | None
    effect: Decimal
    figures: tuple[FigureChange, ...]
    figure_count: int
    restated: bool
    causes: tuple[Cause, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class Explanation(Report):
    """Why a figure moved. The effects of the `causes`, and the `rounding`, add up to the `change`."""

    old: Figure
    new: Figure
    change: Decimal
    causes: tuple[Cause, ...]
    rounding: Decimal
    grouping: str
    restated: tuple[FigureChange, ...]


@dataclass(frozen=True, kw_only=True)
class Reach:
    """A `result`, the shortest `value` that gives it, and the lowest and highest that do."""

    result: Decimal
    value: Decimal
    low: Decimal | None
    high: Decimal | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(Report):
    """The `solution`, or else the `nearest` results. As a condition, it is whether there is one."""

    vary: str
    overridden: bool
    current: Decimal | None
    target: str
    wanted: Decimal
    solution: Reach | None
    nearest: tuple[Reach, ...]
    warnings: tuple[Diagnostic, ...]

    def __bool__(self) -> bool:
        return self.solution is not None


@dataclass(frozen=True, kw_only=True)
class Effect(Figure):
    """An input, and the change in a figure when it is moved `down` and `up`."""

    down: Decimal | None
    up: Decimal | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Sensitivity(Report):
    """The inputs that a figure rests on, largest effect first."""

    figure: Figure
    unrounded: Decimal
    step: Decimal
    effects: tuple[Effect, ...]
