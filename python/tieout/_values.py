"""Values and keys, to and from the text in which they reach the engine."""

from __future__ import annotations

import numbers
import sys
from datetime import date, datetime, time
from decimal import Decimal
from typing import TypeAlias

Value: TypeAlias = Decimal | date
Key: TypeAlias = int | str


def read(text: str) -> Value:
    """A plain decimal or an ISO date, as the engine writes them."""
    return date.fromisoformat(text) if "-" in text[1:] else Decimal(text)


def key(text: str) -> Key:
    """A year or an age as a number. Class 0005 stays as it is."""
    return int(text) if text.isascii() and text.isdigit() and str(int(text)) == text else text


def is_missing(given: object) -> bool:
    """None, NaN, and the missing values of pandas."""
    pandas = sys.modules.get("pandas")
    if given is None or (pandas is not None and (given is pandas.NA or given is pandas.NaT)):
        return True
    if isinstance(given, Decimal):
        return given.is_nan()
    return isinstance(given, numbers.Real) and given != given


def spell(given: object) -> str | None:
    """A figure as a file would have it, or None if it is missing. A float is taken as it prints."""
    if is_missing(given):
        return None
    if isinstance(given, datetime):
        if given.time() != time():
            raise ValueError(f"{given} has a time of day, and a figure is a number or a date")
        return given.date().isoformat()
    if isinstance(given, bool) or not isinstance(given, str | Decimal | date | numbers.Real):
        raise TypeError(f"a figure is a number, a date or text such as '8.76%', not {type(given).__name__}")
    return str(given)


def spell_needed(given: object) -> str:
    """The same where a missing figure is for the engine to refuse, as it does a blank."""
    return spell(given) or ""


def spell_key(given: object) -> str:
    """A key or a heading. Anything will do that prints as one, such as a period of pandas."""
    if isinstance(given, float) and given.is_integer():
        return str(int(given))
    return spell_needed(given) if is_missing(given) or isinstance(given, datetime) else str(given)
