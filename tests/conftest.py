import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpora():
    """The folder of public corpora that VMM_DATA names."""
    folder = os.environ.get("VMM_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set VMM_DATA to the folder of corpora")
    return Path(folder)
