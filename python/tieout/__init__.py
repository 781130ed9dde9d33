"""Evaluate, trace and tie out insurance rate filing exhibits.

`load` gives an `Exhibit`, which evaluates to `Results`. Values are `Decimal` and `date`.

    results = tieout.load("filings/2025").evaluate({"(7)": "1.02"})
    results["residual_change"]

The reports that these give are described in `tieout.reports`.
"""

from . import reports
from ._errors import Error, ExhibitWarning, UnknownNameError
from ._exhibit import Exhibit, load, loads
from ._given import Selection
from ._native import VERSION as __version__
from ._results import Results
from ._sweep import Scenario, Sweep, grid
from ._values import Value

__all__ = [
    "Error",
    "Exhibit",
    "ExhibitWarning",
    "Results",
    "Scenario",
    "Selection",
    "Sweep",
    "UnknownNameError",
    "Value",
    "__version__",
    "grid",
    "load",
    "loads",
    "reports",
]
