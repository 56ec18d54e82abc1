import csv
import io

import pytest
from typer import Exit

from engine.commands import SetStatus
from gateway.cli import journal
from gateway.cli.explain import explain
from gateway.config.faults import FaultSettings
from gateway.errors import UserError
from gateway.store import history
from gateway.store.story import tell


def steps(rig, client_id, **filters):
    return [[step.text for step in story.steps] for story in tell(rig.path, client_id, **filters)]


def test_an_orders_story_by_any_of_its_ids(rig):
    peer = rig.log_on()
    peer.buy("A")
    rig.log_on("OTHER").sell("S", 30)
    peer.replace("A", "B", 80)
    peer.status("B")
    peer.cancel("B", "C")
    peer.cancel("B", "D")
    (story,) = steps(rig, "A")
    assert [text.partition(":")[0] if text.startswith("received") else text for text in story] == [
        "received NewOrderSingle",
        "accepted",
        "traded 30 at 10.00 on BYXX; 70 left",
        "received OrderCancelReplaceRequest",
        "replaced as B; 50 left",
        "received OrderCancelRequest",
        "cancelled: user requested",
        "received OrderCancelRequest",
        "request D refused: order B is already cancelled",
    ]
    assert steps(rig, "B") == steps(rig, "C") == [story]


def test_only_the_span_of_an_orders_life_is_read_again(rig, monkeypatch):
    def others(prefix):
        for number in range(20):
            peer.buy(f"{prefix}{number}", price="9.00")

    peer, spans, read = rig.log_on(), [], history.History.batches
    others("before")
    entered = rig.journal.size
    peer.buy("A")
    others("between")
    peer.replace("A", "B", 80)
    peer.cancel("B")
    ended = rig.journal.size
    others("after")
    whole = steps(rig, "A")

    def noting(self, *wanted, **options):
        spans.append(options.get("span"))
        return read(self, *wanted, **options)

    monkeypatch.setattr(history, "_LANDMARK_BYTES", 1)
    monkeypatch.setattr(history.History, "batches", noting)
    assert steps(rig, "B") == whole
    assert (len(whole[0]), entered - 1000 < spans[1].start <= entered, spans[1].stop < ended) == (6, True, True)


def test_a_story_names_the_rule_that_passed_an_order_over(rig):
    peer = rig.log_on()
    peer.sell("SMALL", 50, "10.12", {9479: "I"})
    peer.buy("BIG", 100, "10.13", {9479: "I", 110: 100})
    assert any("50 at 10.12" in text and "Rule 11.9(c)(5)" in text for text in steps(rig, "BIG")[0])


def test_each_order_with_that_id_has_its_own_story(rig, capsys):
    rig.log_on().buy("é/1", 0)
    rig.log_on("OTHER").buy("é/1")
    assert [story[1] for story in steps(rig, "é/1")] == ["refused: the quantity must be above zero", "accepted"]
    explain("é/1", rig.path, sender="OTHER")
    assert capsys.readouterr().out.startswith("Order 1 from OTHER on BYXX\n")
    with pytest.raises(UserError, match="no order"):
        explain("é/1", rig.path, venue="BATS")


def test_a_pending_new_is_not_a_second_story(rig):
    rig.faults.set("FIRM", FaultSettings(pending=True))
    rig.log_on().buy("A")
    assert [[text[:8] for text in story] for story in steps(rig, "A")] == [["received", "accepted"]]


def test_messages_are_shown_filtered_and_harmless(rig, capsys):
    rig.log_on().buy("A\x1b[2J\n")
    rig.log_on("OTHER", "BATS").buy("B")

    def shown(**options):
        journal.show(rig.path, **options)
        return capsys.readouterr().out.splitlines()

    assert [len(shown(**options)) for options in ({}, {"venue": "BATS"}, {"direction": "in"}, {"last": 3})] == [
        8,
        4,
        4,
        3,
    ]
    (line,) = shown(where=["MsgType=8", "54=1"], sender="FIRM", names=True)
    assert " out " in line
    assert "|ClOrdID=A\\x1b[2J\\n|" in line
    with pytest.raises(UserError, match="--where"):
        shown(where=["Nonsense=1"])


def test_trades_as_csv(rig, capsys):
    rig.log_on("DROP1")
    rig.log_on("BUYER").buy('=HYPERLINK("x"),')
    rig.faults.set("SELLER", FaultSettings(bust=1))
    rig.log_on("SELLER").sell("S", 40)
    journal.trades(rig.path)
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    columns = ("kind", "trade_id", "client_order_id", "side", "quantity", "price", "liquidity", "fee")
    assert sorted(tuple(row[column] for column in columns) for row in rows) == [
        ("bust", "", '\'=HYPERLINK("x"),', "buy", "40", "10.00", "", ""),
        ("bust", "", "S", "sell", "40", "10.00", "", ""),
        ("fill", "1", '\'=HYPERLINK("x"),', "buy", "40", "10.00", "added", "0.072"),
        ("fill", "1", "S", "sell", "40", "10.00", "removed", "-0.02"),
    ]


def test_replay_reports_the_first_difference(rig, capsys):
    peer = rig.log_on()
    peer.buy("A")
    journal.replay(rig.path)
    assert "all 1 reports are as recorded" in capsys.readouterr().out
    # The record of a halt that never took effect stands for a rule that has changed since.
    rig.batch(lambda: rig.journal.add_directive(SetStatus("XYZ", {"halted": True})))
    peer.buy("B")
    with pytest.raises(Exit):
        journal.replay(rig.path)
    lines = capsys.readouterr().out.splitlines()
    assert [("|11=B|" in line, "|150=8|" in line) for line in lines[1:]] == [(True, False), (True, False), (True, True)]
