from tests.formats.conftest import read, save

__all__ = ["read", "save"]
