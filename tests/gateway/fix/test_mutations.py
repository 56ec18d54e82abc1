from random import Random

import pytest

from gateway.store.replay import Replay
from tests.gateway.fix.mutations import torment
from tests.gateway.server.rig import picked


@pytest.mark.parametrize("venue", ["BYXX", "MIAX", "EDGX"])
def test_damaged_messages_harm_nothing_and_nobody(rig, version, venue):
    bystander = rig.log_on("OTHER", "BATS")
    torment(rig, rig.log_on("MM1", venue, version), Random(version + venue), 250)
    assert picked(bystander.buy("A"), 34, 150) == ["2 0"]
    assert Replay(rig.path).first_difference() is None
