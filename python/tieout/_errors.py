"""Mistakes as exceptions, and warnings as Python's own."""

from __future__ import annotations

import warnings
from collections.abc import Iterable

from . import _decode
from .reports import Diagnostic, Location


class Error(Exception):
    """Why there is no result. It prints as the program's messages.

    Attributes:
        diagnostics: Every independent mistake that was found, with any warnings.
        kind: What the first mistake is about, such as `unknown_name` or `missing_input`.
        location: Where the first mistake is, if it is in a file or an argument.
        hint: What to do about it.
        suggestions: The names that may have been meant.
    """

    __module__ = "tieout"

    def __init__(self, diagnostics: tuple[Diagnostic, ...]) -> None:
        super().__init__(diagnostics)
        first = next(each for each in diagnostics if each.severity == "error")
        self.diagnostics = diagnostics
        self.kind: str = first.kind
        self.location: Location | None = first.location
        self.hint: str | None = first.hint
        self.suggestions: tuple[str, ...] = first.suggestions

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class UnknownNameError(Error, KeyError):
    """There is no such line, page or function."""

    __module__ = "tieout"


class ExhibitWarning(UserWarning):
    """The result stands, but something deserves a look. Its `diagnostic` says what."""

    __module__ = "tieout"

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def _read(reports: Iterable[tuple[str, str]]) -> tuple[Diagnostic, ...]:
    return tuple(_decode.report(Diagnostic, report) for report in reports)


def error(reports: Iterable[tuple[str, str]]) -> Error:
    """The exception for the engine's messages."""
    plain = Error(_read(reports))
    return UnknownNameError(plain.diagnostics) if plain.kind == "unknown_name" else plain


def refusal(kind: str, message: str, hint: str) -> Error:
    """An exception for a request that never reaches the engine."""
    diagnostic = Diagnostic(
        _text=f"error: {message}\n  = hint: {hint}",
        severity="error",
        kind=kind,
        message=message,
        location=None,
        range=None,
        details=(),
        hint=hint,
        suggestions=(),
    )
    return Error((diagnostic,))


def warn(reports: Iterable[tuple[str, str]]) -> tuple[Diagnostic, ...]:
    """Issue the engine's warnings at the user's call, and give them."""
    diagnostics = _read(reports)
    for diagnostic in diagnostics:
        warnings.warn(ExhibitWarning(diagnostic), stacklevel=3)
    return diagnostics
