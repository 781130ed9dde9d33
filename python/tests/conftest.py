from pathlib import Path

import pytest
import tieout


@pytest.fixture(scope="session")
def root() -> Path:
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def filing(root: Path) -> tieout.Exhibit:
    return tieout.load(root / "exhibits/2025")


@pytest.fixture(scope="session")
def development(root: Path) -> tieout.Exhibit:
    return tieout.load(root / "exhibits/development")


@pytest.fixture(scope="session")
def small() -> tieout.Exhibit:
    return tieout.loads(
        """
        axes: {year: {keys: [2022, 2023], total: Total}}
        lines:
          - {input: (1), value: 2}
          - {input: "premium[year]", value: {2022: 10, 2023: 30}, total: sum}
          - {input: start, value: 2025-12-01}
          - (2) = premium[Total] / (1)
          - end = start + 31
        """
    )
