import pickle
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tieout


def test_the_filed_result_and_a_revised_one(filing: tieout.Exhibit) -> None:
    assert filing.evaluate()["residual_change"] == Decimal("0.9429")
    revised = filing.evaluate({"(7)": "1.02"})["residual_change"]
    assert isinstance(revised, Decimal)
    assert revised == round(Decimal("0.9330") * Decimal("1.02"), 4)


@pytest.mark.parametrize(
    ("given", "taken"),
    [
        (0.1, "0.1"),
        (0.1 + 0.2, "0.30000000000000004"),
        (1e-7, "0.0000001"),
        (1e22, "10000000000000000000000"),
        (np.float32(0.1), "0.1"),
        (np.float64(1.250), "1.25"),
        (np.int64(-7), "-7"),
        (Decimal("0.7440"), "0.7440"),
        (Decimal("1E+3"), "1000"),
        ("8.76%", "0.0876"),
        ("$2,221,303", "2221303"),
    ],
)
def test_a_figure_is_taken_as_it_prints(small: tieout.Exhibit, given: object, taken: str) -> None:
    assert f"{small.evaluate({'(1)': given})['(1)']:f}" == taken


@pytest.mark.parametrize(
    "given", [date(2026, 1, 31), datetime(2026, 1, 31), pd.Timestamp("2026-01-31"), "1/31/2026"]
)
def test_dates(small: tieout.Exhibit, given: object) -> None:
    assert small.evaluate({"start": given})["end"] == date(2026, 3, 3)


@pytest.mark.parametrize("given", [None, float("nan"), np.float32("nan"), Decimal("NaN"), pd.NA, pd.NaT])
def test_nan_is_a_missing_figure(small: tieout.Exhibit, given: object) -> None:
    with pytest.raises(tieout.Error) as raised:
        small.evaluate({"(1)": given})
    assert raised.value.kind == "missing_input"
    with pytest.warns(tieout.ExhibitWarning, match=r"\(1\) is missing"):
        results = small.evaluate({"(1)": given}, partial=True)
    assert results["premium[Total]"] == 40
    assert (results.figure("(2)").value, results.figure("(2)").status) == (None, "missing")
    assert "(2)" not in results
    with pytest.raises(tieout.Error, match="missing"):
        results["(2)"]


@pytest.mark.parametrize(
    ("inputs", "refusal"),
    [
        ({"(1)": True}, TypeError),
        ({"(1)": 1j}, TypeError),
        ({1: 1}, TypeError),
        ({"premium": [1, 2]}, TypeError),
        (5, TypeError),
        ({"start": datetime(2026, 1, 1, 12)}, ValueError),
        ({"premium": pd.Series([1, 2], index=[2022, 2022])}, ValueError),
        ({"(1)": float("inf")}, tieout.Error),
        ({"(1)": 10**40}, tieout.Error),
        ({"(1)": ""}, tieout.Error),
        ({"(2)": None}, tieout.Error),
        ({"premium": 1}, tieout.Error),
        ({"premium": {2024: 1}}, tieout.Error),
        ({"premium": pd.Series([1, 2])}, tieout.Error),
        ({"(1)": {2022: 1}}, tieout.Error),
        ({"(2)": tieout.Selection(1, "It is not selectable")}, tieout.Error),
    ],
)
def test_what_could_be_misread_is_refused(
    small: tieout.Exhibit, inputs: dict[str, object], refusal: type[Exception]
) -> None:
    with pytest.raises(refusal):
        small.evaluate(inputs)


def test_layers_and_the_later_wins(small: tieout.Exhibit, tmp_path: Path) -> None:
    file = tmp_path / "more.csv"
    file.write_text("year,premium\n2022,100\n2023,300\n")
    assert small.evaluate(file)["(2)"] == 200
    assert small.evaluate([str(file), {"premium": {2023: 0}, "1": 4}])["(2)"] == 25
    assert small.evaluate()["(2)"] == 20


def test_results_are_a_mapping(small: tieout.Exhibit) -> None:
    results = small.evaluate()
    assert list(results)[:3] == ["(1)", "premium[2022]", "premium[2023]"]
    assert dict(results)["end"] == date(2026, 1, 1)
    assert (results["1"], results["(2) - 1"], results.get("nothing")) == (Decimal(2), Decimal(19), None)
    assert results.line("premium") == {2022: 10, 2023: 30, "Total": 40}


def test_an_error_has_its_kind_and_place() -> None:
    with pytest.raises(KeyError) as raised:
        tieout.loads("lines:\n  - total = 1\n  - (2) = totl * 2\n", name="small.yaml")
    error = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(error, tieout.UnknownNameError)
    assert (error.kind, error.suggestions) == ("unknown_name", ("total",))
    assert error.location == tieout.reports.Location(file="small.yaml", line=3, column=11)
    span = error.diagnostics[0].range
    assert span is not None
    assert span.end.column == 15
    assert str(error).startswith("small.yaml:3:11: error: there is no line `totl`")


def test_other_kinds(small: tieout.Exhibit, tmp_path: Path) -> None:
    with pytest.raises(tieout.Error) as raised:
        tieout.load(tmp_path / "none")
    assert raised.value.kind == "file"
    with pytest.raises(tieout.Error) as raised:
        small.evaluate({"(1)": 0})
    assert raised.value.kind == "calculation"


def test_an_override_warns_at_the_call_and_a_selection_does_not(development: tieout.Exhibit) -> None:
    with pytest.warns(tieout.ExhibitWarning, match="overrid") as caught:
        overridden = development.evaluate({"selected[12]": 2.5})
    assert (caught[0].filename, len(overridden.warnings)) == (__file__, 1)
    assert overridden.figure("selected[12]").status == "overridden"

    selected = development.evaluate({"selected": {12: tieout.Selection(2.5, "1982 is an outlier")}})
    step = selected.trace("selected[12]").steps[0]
    assert (step.status, step.reason, step.replaced) == (
        "selected",
        "1982 is an outlier",
        selected["volume_all[12]"],
    )
    assert selected["ultimate[Total]"] == overridden["ultimate[Total]"]


def test_the_contents_are_listed(filing: tieout.Exhibit, small: tieout.Exhibit) -> None:
    assert [page.name for page in filing.pages][:3] == ["summary", "indemnity", "medical"]
    assert filing.line("residual_change").ref == "summary.(8)"
    assert [(line.ref, line.input) for line in small.lines][2:4] == [("start", True), ("(2)", False)]
    assert [(axis.name, axis.keys, axis.total) for axis in small.axes] == [
        ("year", ("2022", "2023"), "Total")
    ]
