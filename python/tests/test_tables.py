from decimal import Decimal
from pathlib import Path

import chainladder
import numpy as np
import pandas as pd
import pytest
import tieout

AVERAGES: dict[str, dict[str, object]] = {
    "simple_all": {"average": "simple"},
    "volume_all": {"average": "volume"},
    "volume_3": {"average": "volume", "n_periods": 3},
}


@pytest.mark.parametrize("sample", ["raa", "genins", "ukmotor", "abc"])
def test_a_triangle_agrees_with_chainladder(root: Path, sample: str) -> None:
    triangle = chainladder.load_sample(sample)
    frame = triangle.to_frame(origin_as_datetime=False)
    results = tieout.load(root / "exhibits/development", {"triangle.csv": frame}).evaluate({"tail": 1})
    for name, options in AVERAGES.items():
        theirs = chainladder.Development(**options).fit(triangle).ldf_.values.ravel()
        assert results.to_frame(name, floats=True)[name].tolist() == pytest.approx(theirs.tolist(), rel=1e-12)
    theirs = chainladder.Chainladder().fit(triangle).ultimate_.values.ravel()
    ours = results.to_frame("ultimate", floats=True)["ultimate"].drop("Total")
    assert ours.tolist() == pytest.approx(theirs.tolist(), rel=1e-12)


def test_a_misspelt_file_is_refused(root: Path) -> None:
    with pytest.raises(tieout.Error, match=r"reads no file called triangel\.csv"):
        tieout.load(root / "exhibits/development", {"triangel.csv": b""})


def test_a_hole_in_a_triangle_is_refused(root: Path, development: tieout.Exhibit) -> None:
    frame = development.evaluate().to_frame("claims")
    frame.loc[1982, 24] = np.nan
    with pytest.raises(tieout.Error, match="a hole in this triangle: year 1982"):
        tieout.load(root / "exhibits/development", {"triangle.csv": frame})


def test_text_takes_its_data_from_a_table() -> None:
    text = """
    axes: {class: {file: classes.csv}}
    lines: [{input: "payroll[class]", file: classes.csv}, x = sum(payroll)]
    """
    classes = pd.DataFrame({"class": ["0005", "8810"], "payroll": np.array([0.1, 2.5], dtype="float32")})
    for frame in classes, classes.set_index("class"):
        results = tieout.loads(text, {"classes.csv": frame}).evaluate()
        assert results.line("payroll") == {"0005": Decimal("0.1"), 8810: Decimal("2.5")}


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"line": ["premium", "premium"], "key": [2022, 2023], "value": [0.1, 0.3]}),
        pd.DataFrame({"year": [2022.0, 2023.0], "premium": [0.1, 0.3]}),
        pd.DataFrame({"premium": [0.1, 0.3]}, index=pd.Index([2022, 2023], name="year"), dtype="float32"),
        pd.DataFrame({"premium": [0.1, 0.3]}, index=[2022, 2023], dtype="Float64"),
        pd.DataFrame([[0.1, 0.3]], index=["premium"], columns=[2022, 2023]),
        pd.Series({"premium[2022]": 0.1, "premium[2023]": 0.3}),
        {"premium": pd.Series([0.3, 0.1], index=[2023, 2022], dtype="float32")},
        {"premium": pd.DataFrame({"any heading": [0.1, 0.3]}, index=[2022, 2023])},
    ],
)
def test_inputs_in_each_layout(small: tieout.Exhibit, table: pd.DataFrame) -> None:
    assert small.evaluate(table)["premium[Total]"] == Decimal("0.4")


def test_nan_in_a_table_is_missing(small: tieout.Exhibit) -> None:
    with pytest.raises(tieout.Error, match=r"premium\[2023\] is missing"):
        small.evaluate(pd.DataFrame({"year": [2022, 2023], "premium": [1, np.nan]}))


def test_a_triangle_goes_out_and_back_either_way_up(development: tieout.Exhibit) -> None:
    before = development.evaluate()
    frame = before.to_frame("claims")
    assert (frame.shape, frame.index.name, frame.columns.name) == ((10, 10), "year", "age")
    assert (frame.to_dict()[24][1982], frame.to_dict()[24][1990]) == (Decimal(4285), None)
    doubled = before.to_frame("claims", floats=True) * 2
    for table in doubled, doubled.T, doubled.stack(), doubled.T.rename_axis(columns=None):
        assert development.evaluate({"claims": table})["reported[Total]"] == 2 * 160987
    with pytest.raises(tieout.Error, match="no such figure"):
        development.evaluate({"claims": doubled.fillna(0)})


def test_other_frames(small: tieout.Exhibit) -> None:
    results = small.evaluate()
    assert results.to_frame("premium").to_dict() == {"premium": {2022: 10, 2023: 30, "Total": 40}}
    assert results.to_frame("(2)").to_dict("list") == {"(2)": [20]}
    everything = results.to_frame()
    assert everything["status"].to_dict()["(2)"] == "computed"
    assert everything["value"].to_dict() == dict(results)
