import pytest


@pytest.fixture(params=["simplex", "highs"])
def engine(request):
    return request.param
