from gateway.fix.timestamps import SECOND
from tests.gateway.server.rig import START, picked


def test_market_time_runs_on_from_where_a_manual_clock_left_it(rig):
    rig.start("[clock]\nmode = 'manual'")
    rig.batch(lambda: rig.core.set_time(START + 3600 * SECOND))
    rig.start()
    peer = rig.log_on()
    assert picked(peer.buy("A", more={59: 6, 126: rig.stamp(3605)}), 150, 60) == [f"0 {rig.stamp(3600)}"]
    rig.wait(5)
    assert picked(peer.read(), 150) == ["C"]
