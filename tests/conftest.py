import os
from pathlib import Path

import pytest
from hypothesis import settings

# So that what a test runs on does not depend on the cache. test_background.py switches it on.
os.environ.setdefault("EASYLOCAL_BACKGROUND_COMPILE", "0")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public data, which is no part of the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data is not in ../shared/data")
    return folder
