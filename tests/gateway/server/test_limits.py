from tests.gateway.server.rig import picked


def orders(peer, count):
    return b"".join(peer.encode("D", peer.order_body(f"O{n}")) for n in range(count))


def test_message_size(rig):
    rig.start("[limits]\nmessage_bytes = 1000")
    peer = rig.log_on()
    assert "over the limit of 1000 bytes" in peer.buy("A", more={58: "x" * 1000})[0][58]
    assert peer.closed


def test_group_entries_and_number_length(rig):
    rig.start("[limits]\ngroup_entries = 2")
    peer = rig.log_on()
    sessions = [*peer.order_body("A").items(), (386, 3), *[(336, "X")] * 3]
    assert picked(peer.send("D", sessions) + peer.buy("A", "0" * 40 + "1"), 35, 371) == ["3 386", "3 38"]


def test_queued_messages(rig):
    rig.start("[limits]\nqueued_messages = 3")
    peer = rig.log_on()
    assert [picked(peer.send("0", seq=seq), 35) for seq in range(5, 9)] == [["2"], [], [], ["5"]]


def test_time_to_log_on(rig):
    peer = rig.connect()
    peer.send_bytes(b"8=FIX.4.2\x019=")
    rig.wait(9.9)
    assert not peer.closed
    rig.wait(0.1)
    assert peer.closed


def test_sessions(rig):
    rig.start("[limits]\nsessions = 1")
    first = rig.log_on()
    assert "limit of 1 sessions" in rig.connect("SECOND").log_on()[0][58]
    assert picked(first.reconnect(), 35) == ["A"]


def test_instruments_and_open_orders(rig):
    rig.start("[limits]\ninstruments = 1\nopen_orders = 2")
    peer = rig.log_on()
    replies = peer.buy("A") + peer.buy("B", more={55: "ABC"}) + peer.buy("C") + peer.buy("D")
    assert [reply.get(58) for reply in replies] == [
        "",
        "Y: the limit of 1 instruments is reached",
        "",
        "A: the limit of 2 open orders is reached",
    ]


def test_a_client_that_stops_reading_is_paused_then_dropped_and_recovers(rig):
    rig.start("[limits]\nunsent_bytes = 20000")
    peer = rig.log_on()
    peer.wire.stuck = True
    peer.send_bytes(orders(peer, 70))
    rig.wait(0)
    rig.wait(9)
    assert (peer.wire.paused, peer.closed) == (True, False)
    rig.wait(1)
    assert peer.closed
    peer.reconnect()
    assert picked(peer.send("2", {7: 2, 16: 71}), 11) == [f"O{n}" for n in range(70)]


def test_a_paused_client_that_reads_again_goes_on(rig):
    rig.start("[limits]\nunsent_bytes = 20000")
    peer = rig.log_on()
    peer.wire.stuck = True
    peer.send_bytes(orders(peer, 70))
    peer.wire.unstick()
    rig.wait(11)
    assert (peer.wire.paused, peer.closed, len(peer.read())) == (False, False, 70)


def test_a_client_that_others_fill_past_the_limit_is_dropped(rig):
    rig.start("[limits]\nunsent_bytes = 20000")
    slow, other = rig.log_on("SLOW"), rig.log_on()
    slow.sell("S", 1_000_000)
    slow.wire.stuck = True
    assert len(other.send_bytes(orders(other, 120))) == 240
    rig.wait(0)
    assert (slow.closed, other.closed) == (True, False)


def test_a_busy_client_takes_turns_with_a_quiet_one(rig):
    busy, quiet = rig.log_on("BUSY"), rig.log_on()
    rig.board.receive(busy.link, orders(busy, 400))
    rig.board.receive(quiet.link, orders(quiet, 1))
    rig.board.turn()
    assert (len(quiet.read()), len(busy.read()), busy.wire.paused) == (1, 128, True)


def test_a_long_resend_streams_while_others_trade(rig):
    peer, other = rig.log_on(), rig.log_on("OTHER")
    peer.send_bytes(orders(peer, 1200))
    rig.board.receive(peer.link, peer.encode("2", {7: 2, 16: 0}))
    rig.board.receive(other.link, other.encode("D", other.order_body("S", 2)))
    rig.board.turn()
    early = peer.read()
    assert (len(other.read()), 0 < len(early) < 600) == (2, True)
    rig.run()
    assert [message.seq for message in early + peer.read()] == list(range(2, 1203))


def test_the_search_for_an_old_message_gives_others_their_turns(rig):
    peer = rig.log_on()
    for number in range(100):
        peer.buy(str(number))
    rig.board.receive(peer.link, peer.encode("2", {7: 2, 16: 2}))
    rig.board.turn()
    assert peer.read() == []
    rig.run()
    assert [message.pick(34, 11) for message in peer.read()] == [("2", "0")]


def test_a_client_that_stops_writing_still_gets_its_answers(rig):
    peer = rig.log_on()
    peer.link.at_eof = True
    assert (len(peer.send_bytes(orders(peer, 300))), peer.closed) == (300, True)
