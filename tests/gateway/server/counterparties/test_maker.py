"""The seeded market maker."""

import pytest

from engine.commands import Reset, SetAwayQuote, SetKillSwitch, SetRules, SetStatus
from engine.prices import DOLLAR, parse_price
from gateway.server.counterparties.valuation import series_values
from gateway.server.market_data.publisher import Publisher
from tests.gateway.server.counterparties.market import (
    CALL,
    HIGHER_CALL,
    PUT,
    advance,
    away,
    fills,
    refusals,
    replays,
    shown,
    start,
)
from tests.gateway.server.market_data.subscriber import VERTICAL, ask, complex_body, told

MAKER = '[counterparties.makers.XYZ]\nprice = "50.00"\nlevels = 2\n'
STILL = MAKER + "step = 0\n"
SERIES = f'series = ["{CALL}", "{HIGHER_CALL}"]\n'
LADDER = "500@49.98 500@49.97 x 500@50.02 500@50.03"


def walk(rig, steps=12):
    prices = []
    for _ in range(steps):
        rig.wait(1)
        prices.append(away(rig))
    return prices


def test_with_nothing_configured_nothing_runs(rig):
    start(rig)
    assert (rig.core.observers, rig.core.usher, rig.core.roster.ports) == ([], None, {})


def test_it_quotes_the_stock_its_series_and_the_away_market(rig):
    start(rig, MAKER + SERIES)
    assert (shown(rig, "BYXX"), shown(rig, "BATS"), away(rig)) == (LADDER, LADDER, "49.98 x 50.02")
    assert shown(rig, "MIAX", CALL) == shown(rig, "EDGX", CALL) == "20@2.48 x 20@2.52"
    assert away(rig, CALL) == "2.48 x 2.52"


def test_a_seed_gives_one_walk_within_its_bounds(rig):
    walks = []
    for seed in (1, 1, 2):
        start(rig, MAKER + f'seed = {seed}\nwander = "0.01"\nvenues = ["BYXX"]')
        walks.append(walk(rig))
    assert walks[0] == walks[1] != walks[2]
    assert set(walks[0] + walks[2]) == {"49.97 x 50.01", "49.98 x 50.02", "49.99 x 50.03"}


def test_it_never_trades_with_itself_and_the_journal_replays_it(rig):
    start(rig, MAKER + SERIES + 'step = "0.25"\nwander = "3"')
    assert len(set(walk(rig))) > 2
    assert (refusals(rig), sum(stats.fills for stats in rig.core.stats.venues.values())) == (0, 0)
    assert replays(rig)


def test_what_is_taken_is_put_back_at_the_next_step(rig):
    start(rig, STILL + SERIES)
    assert fills(rig.log_on().buy("b", 200, "50.02")) == ["200 50.02"]
    assert fills(rig.log_on(venue="MIAX").sell("s", 20, "2.48", {55: CALL})) == ["20 2.48"]
    rig.wait(1)
    assert (shown(rig), shown(rig, "MIAX", CALL)) == (LADDER, "20@2.48 x 20@2.52")
    size = rig.core.exchange.ledger.last_order_id
    rig.wait(1)
    assert rig.core.exchange.ledger.last_order_id == size


def test_under_a_manual_clock_it_waits_and_market_data_is_not_late(rig):
    start(rig, 'clock.mode = "manual"\n' + STILL)
    Publisher(rig.core)
    peer = rig.log_on()
    peer.buy("b", 500, "50.02")
    ask(peer)
    rig.wait(5)
    assert peer.read() == []
    advance(rig, 86_400)
    assert told(peer.read()) == ["X XYZ: new ask 500@50.02"]
    assert replays(rig)


def test_without_a_price_it_follows_the_away_market(rig):
    start(rig, "[counterparties.makers.XYZ]\nlevels = 2")
    assert shown(rig) == "x"
    rig.direct(SetAwayQuote("XYZ", "NYSE", parse_price("49.90"), 100, parse_price("50.10"), 100))
    rig.wait(1)
    assert (shown(rig), away(rig)) == (LADDER, "49.90 x 50.10")
    rig.direct(SetAwayQuote("XYZ", "NYSE"))
    rig.wait(1)
    assert shown(rig) == "x"


@pytest.mark.parametrize(
    ("stop", "go"),
    [
        (SetStatus("XYZ", {"halted": True}), SetStatus("XYZ", {"halted": False})),
        (SetRules("BYXX", {"open": False}), SetRules("BYXX", {"open": True})),
        (SetKillSwitch("FIXPIT-MAKER", True), SetKillSwitch("FIXPIT-MAKER", False)),
    ],
)
def test_it_sits_out_whatever_would_refuse_it(rig, stop, go):
    start(rig, MAKER + SERIES)
    rig.direct(stop)
    walk(rig, 4)
    rig.direct(go)
    rig.wait(1)
    bid, ask = away(rig).split(" x ")
    assert shown(rig).split()[::3] == [f"500@{bid}", f"500@{ask}"]
    assert refusals(rig) == 0


def test_a_restart_leaves_none_of_its_old_quotes(rig):
    start(rig, MAKER + SERIES)
    walk(rig, 4)
    start(rig, MAKER)
    assert (shown(rig), shown(rig, "MIAX", CALL), away(rig, CALL)) == (LADDER, "x", "- x -")
    start(rig)
    assert (shown(rig), away(rig), rig.core.exchange.ledger.open.count) == ("x", "- x -", 0)
    assert replays(rig)


def test_a_restart_takes_down_the_away_quote_of_a_stock_that_has_no_book(rig):
    start(rig, '[counterparties.makers.XYZ]\nprice = "50.00"\nvenues = ["MIAX"]')
    assert away(rig) == "49.98 x 50.02"
    start(rig)
    assert away(rig) == "- x -"


def test_a_reset_starts_it_again_from_its_seed(rig):
    parties = start(rig, MAKER)
    before = walk(rig, 5)
    rig.batch(lambda: (rig.core.direct(Reset()), parties.start()))
    assert shown(rig) == LADDER
    assert walk(rig, 5) == before


def test_a_limit_that_refuses_it_stops_nothing_else(rig):
    start(rig, "limits.instruments = 1\n" + STILL + SERIES + '[counterparties.makers.ABC]\nprice = "5"')
    rig.wait(1)
    assert (shown(rig), shown(rig, symbol="ABC")) == (LADDER, "x")


def test_there_is_no_bid_at_or_below_zero(rig):
    start(rig, f'[counterparties.makers.XYZ]\nprice = "0.0002"\nspread = "0.0002"\nseries = ["{CALL}"]')
    assert shown(rig) == "500@0.0001 x 500@0.0003 500@0.0004 500@0.0005"
    assert refusals(rig) == 0


@pytest.mark.parametrize(("side", "price", "improved"), [(1, "1.30", "1.29"), (2, "1.28", "1.29")])
def test_it_answers_a_miax_auction(rig, side, price, improved):
    start(rig, STILL + SERIES)
    peer = rig.log_on(venue="MIAX")
    peer.send("AB", complex_body(peer, "aoa", side, 7, price, more=[(9018, "A")]))
    rig.wait(0.2)
    assert fills(peer.read()) == [f"7 {improved}"]


@pytest.mark.parametrize(("auctions", "expected"), [("true", ["10 1.29"]), ("false", ["10 1.30", "10 1.30"])])
def test_it_answers_a_caim_auction(rig, auctions, expected):
    start(rig, STILL + SERIES + f"auctions = {auctions}")
    peer = rig.log_on(venue="EDGX")
    sides = [(552, 2), (54, 1), (11, "agency"), (38, 10), (47, "C"), (54, 2), (11, "contra"), (38, 10), (47, "F")]
    head, tail = [(548, "x"), (549, 1), (550, 1)], [(38, 10), (40, 2), (44, "1.30"), (60, rig.stamp())]
    peer.send("As", [*head, *sides, *VERTICAL, *tail])
    rig.wait(0.2)
    assert fills(peer.read()) == expected
    assert replays(rig)


def test_series_values_allow_no_easy_arbitrage():
    later = "XYZ310620C00050000"
    values = series_values([CALL, HIGHER_CALL, PUT, later], 52 * DOLLAR)
    assert values[CALL] - values[PUT] == 2 * DOLLAR
    assert 0 < values[HIGHER_CALL] < values[CALL] < values[later]
