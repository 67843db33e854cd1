import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def outside():
    """Other people's measurements and simulations, which are not ours to redistribute."""
    folder = Path(os.environ.get("MIXLIB_OUTSIDE_DATA", ROOT.parent / "shared" / "outside"))
    if not folder.is_dir():
        pytest.skip(f"third-party data are not at hand: no folder {folder}")
    return folder
