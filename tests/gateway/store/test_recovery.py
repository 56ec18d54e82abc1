import errno
import os

import pytest
from structlog.testing import capture_logs

from engine.commands import Reset, SetAwayQuote, SetKillSwitch, SetRules, SetStatus
from engine.prices import DOLLAR
from gateway.errors import JournalFailed, StoreError
from gateway.store.folder import DataFolder
from gateway.store.frames import FILE_HEADER_SIZE
from gateway.store.replay import Replay
from gateway.store.snapshot import make_snapshot
from tests.gateway.server.rig import picked


def snapshot(rig):
    draft = rig.path / "draft"
    with draft.open("wb") as file:
        make_snapshot(rig.folder.journal, rig.folder.snapshot, rig.journal.size, file)
    draft.replace(rig.folder.snapshot)


def files(rig):
    return {path.name: path.read_bytes() for path in rig.path.iterdir()}


@pytest.fixture(params=["journal", "snapshot"])
def crash(request, rig):
    def restart(config=""):
        if request.param == "snapshot":
            snapshot(rig)
        rig.start(config)

    yield restart
    assert Replay(rig.path).first_difference() is None


def test_orders_come_back_with_their_priority_and_fills(rig, peer, crash):
    for name in "ABC":
        peer.buy(name, more={1: "ACCT"})
    peer.replace("A", "A2", 200)
    seller = rig.log_on("SELLER")
    seller.sell("S", 30)
    crash()
    peer.reconnect()
    seller.reconnect()
    seller.sell("T", 400)
    assert picked(peer.read(), 11, 32, 14, 1) == ["B 70 100 ACCT", "C 100 100 ACCT", "A2 200 200 -"]


def test_numbers_ids_and_sent_messages_survive(rig, peer, crash):
    before = peer.buy("A", more={59: 3}) + peer.buy("B")
    peer.send("0")
    crash()
    assert picked(peer.reconnect(), 35, 34) == ["A 5"]
    assert picked(peer.send("2", {7: 2, 16: 4}), 34, 11, 17, 150) == picked(before, 34, 11, 17, 150)
    after = peer.buy("A") + peer.buy("C")
    assert picked(after, 150, 103) == ["8 6", "0 -"]
    assert len({report[17] for report in before + after}) == 5
    assert after[1][37] not in picked(before, 37)


def test_the_market_around_the_books_survives(rig, peer, crash):
    rig.direct(SetAwayQuote("XYZ", "NYSE", 9 * DOLLAR, 100, 10 * DOLLAR, 100))
    rig.direct(SetStatus("ABC", {"halted": True}))
    rig.direct(SetRules("BYXX", {"max_quantity": 500}))
    rig.direct(SetKillSwitch("BAD", True))
    crash()
    peer.reconnect()
    replies = peer.buy("A")[1:] + peer.buy("B", more={55: "ABC"}) + peer.buy("C", 501) + rig.log_on("BAD").buy("D")
    assert [reply.get(30) or reply[58][0] for reply in replies] == ["NYSE", "H", "M", "A"]


def test_a_reset_survives(rig, peer, crash):
    rig.direct(SetStatus("XYZ", {"halted": True}))
    peer.buy("A", more={55: "ABC"})
    rig.direct(Reset())
    crash()
    peer.reconnect()
    assert picked(peer.buy("A"), 150) == ["0"]


def test_an_order_that_expired_meanwhile_is_reported(rig, crash):
    peer = rig.log_on()
    peer.buy("A", more={59: 6, 126: rig.stamp(5)})
    rig.now += 6 * 10**9
    crash()
    peer.reconnect()
    assert picked(peer.send("2", {7: 3, 16: 3}), 11, 150) == ["A C"]


def test_any_range_can_be_resent_across_landmarks_and_snapshots(rig):
    peer = rig.log_on()
    for n in range(2, 1100):
        peer.send("1", {112: n}) if n % 50 else peer.buy(str(n))
        if n in (300, 700):
            snapshot(rig)
    rig.start()
    peer.reconnect()
    for first, last in ((1, 1099), (500, 550), (513, 1050), (1050, 1050)):
        resent = [message.seq for message in peer.send("2", {7: first, 16: last}) if message.type == "8"]
        assert resent == [n for n in range(first, last + 1) if n % 50 == 0]


@pytest.mark.parametrize("tear", ["header", "payload", "zeros", "noise"])
def test_a_torn_last_record_is_dropped_with_a_warning(rig, tear):
    peer = rig.log_on()
    peer.buy("KEPT")
    whole = rig.journal.size
    peer.buy("TORN")
    data = rig.journal.path.read_bytes()
    torn = {"header": data[whole : whole + 7], "payload": data[whole:-1], "zeros": bytes(4096), "noise": b"noise" * 9}[
        tear
    ]
    rig.journal.path.write_bytes(data[:whole] + torn)
    with capture_logs() as logs:
        rig.start()
    assert [(entry["log_level"], entry["bytes"]) for entry in logs] == [("warning", len(torn))]
    assert torn in files(rig).values()
    assert picked(peer.reconnect(), 35, 7) == ["A -", "2 3"]
    assert [order.client_id for order in rig.core.exchange.ledger.open.of(1)] == ["KEPT"]


def test_a_changed_byte_anywhere_is_refused_and_nothing_is_touched(rig):
    rig.log_on().buy("A")
    rig.stop()
    path, whole = rig.path / "journal", files(rig)["journal"]
    for at in [*range(FILE_HEADER_SIZE + 16), *range(FILE_HEADER_SIZE, len(whole), 7), len(whole) - 1]:
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 0x40]) + whole[at + 1 :])
        before = files(rig)
        with pytest.raises(StoreError, match=r"damaged|newer format"):
            rig.start()
        assert files(rig) == before


@pytest.mark.parametrize("harm", [lambda data: data[:-1], lambda data: data[:60] + b"?" + data[61:]])
def test_a_damaged_snapshot_is_refused_and_can_be_deleted(rig, harm):
    rig.log_on().buy("A")
    snapshot(rig)
    rig.folder.snapshot.write_bytes(harm(rig.folder.snapshot.read_bytes()))
    with pytest.raises(StoreError, match="Delete that file"):
        rig.start()
    (rig.path / "snapshot").unlink()
    rig.start()
    assert rig.core.exchange.ledger.open.count == 1


def test_a_restart_reads_no_history_before_the_snapshot_and_a_resend_hides_no_damage(rig):
    peer = rig.log_on()
    peer.buy("A")
    snapshot(rig)
    rig.journal.path.write_bytes(rig.journal.path.read_bytes().replace(b"\x01151=100", b"\x01151=900"))
    rig.start()
    peer.reconnect()
    assert picked(peer.status("A"), 151) == ["100"]
    peer.send("2", {7: 2, 16: 2})
    assert (rig.core.roster.ports[1].session.ending, peer.closed) == (
        "cannot resend: the exchange's journal is damaged",
        True,
    )


def test_a_newer_format_is_refused(rig):
    rig.journal.path.write_bytes(rig.journal.path.read_bytes().replace(b"\r\n\x01", b"\r\n\x02", 1))
    with pytest.raises(StoreError, match="newer format 2"):
        rig.start()


def test_a_second_process_is_refused(rig):
    with pytest.raises(StoreError, match="in use by another fixpit"):
        DataFolder(rig.path)


def test_nothing_is_sent_that_the_journal_did_not_take(rig, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    peer = rig.log_on()
    with monkeypatch.context() as patch:
        patch.setattr(os, "write", full)
        with pytest.raises(JournalFailed, match="No space left"):
            peer.buy("A")
    assert peer.read() == []
    rig.start()
    assert rig.core.exchange.ledger.open.count == 0
