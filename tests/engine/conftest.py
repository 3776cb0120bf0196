import pytest

from smolap.engine import integer


@pytest.fixture(params=["simplex", "highs"])
def engine(request):
    return request.param


@pytest.fixture
def no_patience(monkeypatch):
    """Every level goes straight to HiGHS's branch-and-cut."""
    monkeypatch.setattr(integer, "PATIENCE", 0)
    monkeypatch.setattr(integer, "LONG_PATIENCE", 0)
