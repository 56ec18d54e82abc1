from tests.gateway.server.rig import picked


def after(rig, peer, seconds):
    rig.wait(seconds)
    return picked(peer.read(), 35)


def test_silence_draws_a_heartbeat_then_a_test_request_then_a_logout(rig, peer):
    assert [after(rig, peer, seconds) for seconds in (29, 1, 6, 35, 1)] == [[], ["0"], ["1"], [], ["5"]]
    assert peer.closed


def test_an_answer_keeps_the_session(rig, peer):
    assert after(rig, peer, 36) == ["1"]
    peer.send("0")
    assert (after(rig, peer, 35), peer.closed) == (["0"], False)


def test_any_message_of_ours_puts_off_the_heartbeat(rig, peer):
    rig.wait(20)
    peer.buy("A")
    assert after(rig, peer, 29) == []


def test_an_interval_of_zero_turns_them_off(rig):
    peer = rig.log_on(extra={108: 0})
    assert (after(rig, peer, 10_000), peer.closed) == ([], False)


def test_our_logout_waits_a_little_for_its_answer(rig):
    polite, rude = rig.log_on("POLITE"), rig.log_on("RUDE")
    rig.batch(lambda: [port.session.log_out("bye") for port in rig.core.roster.ports.values()])
    assert picked(polite.read() + rude.read(), 35, 58) == ["5 bye"] * 2
    assert (polite.send("5"), polite.closed, rude.closed) == ([], True, False)
    assert (after(rig, rude, 2), rude.closed) == ([], True)
