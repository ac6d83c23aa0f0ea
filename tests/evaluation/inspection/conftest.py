import pytest

from tests.evaluation.inspection.made import write_waltz


@pytest.fixture
def waltz(tmp_path):
    return write_waltz(tmp_path / "waltz.mid")
