import pytest

from gateway.server.market_data.publisher import Publisher


@pytest.fixture
def rig(rig):
    Publisher(rig.core)
    return rig


@pytest.fixture
def peer(rig):
    """In one version. test_stock_dictionaries.py shows that the others are told the same."""
    return rig.log_on()
