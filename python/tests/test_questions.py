import html
import json
import shutil
import subprocess
import sys
import zipfile
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Any

import pytest
import tieout


def program(*arguments: object) -> str:
    command = [sys.executable, "-m", "tieout", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, check=False, encoding="utf-8")
    assert done.returncode in (0, 1), done.stderr
    return done.stdout


def fields(data: Any, path: str = "") -> set[str]:
    if isinstance(data, dict):
        return {
            each
            for name, inner in data.items()
            for each in {f"{path}.{name}", *fields(inner, f"{path}.{name}")}
        }
    return (
        {each for inner in data for each in fields(inner, path)} if isinstance(data, list | tuple) else set()
    )


def test_the_reports_have_every_field_of_the_json(root: Path, filing: tieout.Exhibit) -> None:
    old, new = root / "exhibits/2021", root / "exhibits/2025"
    before, after = tieout.load(old).evaluate(), filing.evaluate()
    reports: list[tuple[Any, list[object]]] = [
        (after.trace("(8)"), ["trace", new, "(8)"]),
        (after.diff(before), ["diff", old, new]),
        (after.explain("residual_change", before), ["diff", old, new, "--explain", "residual_change"]),
        (after.sensitivity("(8)"), ["sensitivity", new, "(8)"]),
        (filing.solve("(7)", "(8)", 1), ["solve", new, "--vary", "(7)", "--target", "(8)=1"]),
        (after.check(), ["check", new]),
        (filing.evaluate({"(5)": "0.7133"}).check(), ["check", new, "--set", "(5)=0.7133"]),
    ]
    for report, command in reports:
        data = json.loads(program(*command, "--format", "json"))
        assert fields(data.get("exhibits", data)) <= fields(asdict(report)), command


def test_check(filing: tieout.Exhibit, small: tieout.Exhibit) -> None:
    check = filing.evaluate().check()
    assert (bool(check), check.proof, check.summary.filed) == (True, "proved", len(check.figures))
    slipped = filing.evaluate({"(5)": "0.7133"}).check()
    assert (bool(slipped), slipped.suspects[0].ref, slipped.suspects[0].value) == (
        False,
        "summary.(5)",
        Decimal("0.7313"),
    )

    results = small.evaluate({"(1)": "2.000"})
    assert results.check({"(2)": "20.0", "premium": {"Total": 40}}).summary.exact == 2
    assert results.check({"(2)": "29.0"}).proof == "impossible"
    with pytest.raises(tieout.Error, match="nothing to compare"):
        results.check()


def test_trace(filing: tieout.Exhibit) -> None:
    results = filing.evaluate()
    trace = results.trace("(8)", depth=1)
    assert [step.value for step in trace.steps] == [Decimal("0.9429"), Decimal("0.9330"), Decimal("1.0106")]
    assert "0.9330 * 1.0106" in str(trace)
    assert "summary.(8)" in results.trace("(7)", "dependents").steps[0].dependents
    with pytest.raises(ValueError, match="direction"):
        results.trace("(8)", "up")  # type: ignore[arg-type]


def test_explain_and_solve(filing: tieout.Exhibit) -> None:
    why = filing.evaluate({"(7)": 1.02, "(5)": 0.72}).explain("(8)", filing.evaluate())
    assert {cause.cause for cause in why.causes} == {"summary.(5)", "summary.(7)"}
    assert sum(cause.effect for cause in why.causes) + why.rounding == why.change

    found = filing.solve("(7)", "(8)", 1).solution
    assert found is not None
    assert found.value == round(1 / Decimal("0.9330"), 4)
    assert not filing.solve("(7)", "(8)", 1, high=1.05)


def test_export(root: Path, tmp_path: Path) -> None:
    folder = shutil.copytree(root / "exhibits/2017", tmp_path / "2017")
    results = tieout.load(folder).evaluate()
    results.export(tmp_path / "ours.html", formulas=True)
    program("export", folder, "-o", tmp_path / "theirs.html", "--formulas")
    assert (tmp_path / "ours.html").read_bytes() == (tmp_path / "theirs.html").read_bytes()

    book = tmp_path / "book.xlsx"
    results.export(book)
    assert "xl/workbook.xml" in zipfile.ZipFile(book).namelist()
    with pytest.raises(tieout.Error, match="never overwritten"):
        results.exhibit.evaluate(book).export(book)
    with pytest.warns(tieout.ExhibitWarning, match="does not tie out"):
        results.export(tmp_path / "wrong.html", {"residual_change": "2.0000"})

    results.export(tmp_path / "pages.pdf")
    assert (tmp_path / "pages.pdf").read_bytes().startswith(b"%PDF")


def test_results_show_as_the_page(filing: tieout.Exhibit) -> None:
    results = filing.evaluate()
    assert repr(results).startswith("Exhibit 12")
    frame = results._repr_html_()
    assert frame.count("<") == 2
    assert '<base href="about:srcdoc">' in html.unescape(frame)
    assert 'id="summary.8"' in html.unescape(frame)
