import sys
import threading
from decimal import ROUND_HALF_UP, Decimal

import pandas as pd
import pytest
import tieout


def test_each_way_of_giving_scenarios(small: tieout.Exhibit) -> None:
    columns = {"(1)": [1, 1, 4, 4], "premium[2022]": [0, 10, 0, 10]}
    frame = pd.DataFrame(columns, index=list("abcd"))
    grid = tieout.grid({"(1)": [1, 4], "premium[2022]": range(0, 11, 10)})
    for sweep in small.sweep(columns, "(2)"), small.sweep(frame, "(2)"), small.sweep(grid, ["(2)"]):
        assert [each["(2)"] for each in sweep] == [30, 40, Decimal("7.5"), 10]
    table = small.sweep(frame, "(2)").to_frame(floats=True)
    assert table.to_dict("index")["c"] == {"(1)": 4.0, "premium[2022]": 0.0, "(2)": 7.5}
    with pytest.raises(ValueError, match="differ in length"):
        small.sweep({"(1)": [1, 2], "premium[2022]": [1]}, "(2)")
    with pytest.raises(TypeError, match="list of figures"):
        small.sweep({"(1)": "12"}, "(2)")


def test_many_stay_in_order(filing: tieout.Exhibit) -> None:
    changes = [Decimal(step) / 10000 for step in range(5000, 15001)]
    sweep = filing.sweep({"(7)": changes}, "residual_change")
    expected = [(Decimal("0.9330") * change).quantize(Decimal("0.0001"), ROUND_HALF_UP) for change in changes]
    assert [each["residual_change"] for each in sweep] == expected


def test_a_scenario_that_fails(small: tieout.Exhibit) -> None:
    scenarios = {"(1)": [1, 0, float("nan")]}
    with pytest.raises(tieout.Error, match=r"in scenario 1: \(1\) = 0"):
        small.sweep(scenarios, "(2)")
    sweep = small.sweep(scenarios, "(2)", keep_going=True)
    table = sweep.to_frame()
    assert table["(2)"].tolist() == [40, None, None]
    assert table["error"].notna().tolist() == [False, True, True]
    with pytest.raises(tieout.Error, match="division by zero"):
        sweep[1]["(2)"]


def test_other_threads_run_meanwhile(filing: tieout.Exhibit) -> None:
    native = filing._own.sweep(["(5)"], ["residual_change"])
    started, has_run = threading.Event(), threading.Event()

    def meanwhile() -> None:
        started.wait()
        has_run.set()

    other = threading.Thread(target=meanwhile)
    interval = sys.getswitchinterval()
    # Python now never takes the lock away, so the other thread runs only if the sweep lets go.
    sys.setswitchinterval(1000)
    try:
        other.start()
        started.set()
        assert any(native.run([["0.7"]] * 1000) and has_run.is_set() for _ in range(100))
    finally:
        sys.setswitchinterval(interval)
        other.join()
