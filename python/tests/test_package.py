import doctest
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
import tieout


def test_it_is_the_installed_package(root: Path) -> None:
    assert root / "python" not in Path(tieout.__file__).parents


def test_the_command(tmp_path: Path) -> None:
    program = shutil.which("tieout", path=sysconfig.get_path("scripts"))
    assert program is not None

    def run(*arguments: str) -> tuple[int, str]:
        done = subprocess.run([program, *arguments], capture_output=True, text=True, cwd=tmp_path)
        return done.returncode, done.stdout

    assert run("--version") == (0, f"tieout {tieout.__version__}\n")
    assert run("examples", "filings")[0] == 0
    assert run("eval", "filings/2025", "(8)") == (0, "0.9429\n")
    assert run("check", "filings/2025", "--set", "(5)=0.7133")[0] == 1
    assert run("no-such-command") == (2, "")


def test_pandas_is_optional() -> None:
    script = """
import sys
sys.modules["numpy"] = sys.modules["pandas"] = None
import tieout
exhibit = tieout.loads("lines: [{input: x}, y = x * 2]")
print(exhibit.sweep({"x": [0.25]}, "y")[0]["y"])
exhibit.evaluate({"x": 1}).to_frame()
"""
    done = subprocess.run([sys.executable, "-I", "-c", script], capture_output=True, text=True)
    assert done.stdout == "0.5\n"
    assert "pip install pandas" in done.stderr


def test_the_manual(root: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copytree(root / "exhibits", tmp_path / "exhibits")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (root / "docs/python.md").read_text("utf-8"), re.DOTALL)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, None)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(test)
    assert (outcome.failed, outcome.attempted > 20) == (0, True)
