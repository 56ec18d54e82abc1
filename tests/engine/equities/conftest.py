"""A test that takes `byx` or `bzx` runs twice: as written, and mirrored to the other side at other prices."""

import pytest

from tests.engine.equities.floors import EquityFloor, MirroredFloor


@pytest.fixture(params=[EquityFloor, MirroredFloor], ids=["as written", "mirrored"])
def floor_type(request):
    return request.param


@pytest.fixture
def byx(floor_type):
    return floor_type("BYXX")


@pytest.fixture
def bzx(floor_type):
    return floor_type("BATS")
