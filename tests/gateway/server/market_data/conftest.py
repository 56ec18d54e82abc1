import pytest

from gateway.server.market_data.publisher import Publisher


@pytest.fixture
def rig(rig):
    Publisher(rig.core)
    return rig
