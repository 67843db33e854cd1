import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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
    if "MIXLIB_OUTSIDE_DATA" not in os.environ:
        pytest.skip("third-party data are not at hand: MIXLIB_OUTSIDE_DATA names their folder")
    return Path(os.environ["MIXLIB_OUTSIDE_DATA"])
