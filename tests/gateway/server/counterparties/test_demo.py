"""`fixpit serve --demo`"""

from engine.commands import SetRules, SetStatus
from engine.equities.terms import Display, Retail, terms_of
from tests.gateway.server.counterparties.market import refusals, replays, start

DEMO = "counterparties.demo = true"


def test_the_market_is_lively_on_all_four_venues_and_does_not_grow(rig):
    start(rig, DEMO)
    exchange, seen, auctions, open_orders = rig.core.exchange, set(), [], []
    for _ in range(72):
        rig.wait(1)
        auctions += [each.id[:4] for venue in exchange.venues.values() for each in venue.auctions()]
        open_orders.append(exchange.ledger.open.count)
        for venue, symbol in (("BYXX", "AAPL"), ("BATS", "AAPL"), ("BATS", "IBM")):
            view = exchange.venues[venue].view(symbol, 100)
            seen.update(kind(order) for order in view.bids + view.asks)
    assert seen == {"plain", "hidden", "slid", "rpi"}
    assert auctions == ["MIAX", "EDGX"] * 8
    assert all(stats.fills >= 8 for stats in rig.core.stats.venues.values())
    assert max(open_orders) < 65
    assert refusals(rig) == 0
    assert rig.log_on().buy("b", 100, "10.10", {55: "AAPL"})[-1][39] == "2"
    assert replays(rig)


def test_it_sits_out_a_halt_and_a_close(rig):
    start(rig, DEMO)
    rig.direct(SetStatus("AAPL", {"halted": True}))
    rig.direct(SetRules("BATS", {"open": False}))
    for _ in range(10):
        rig.wait(1)
    assert refusals(rig) == 0


def kind(order):
    terms = terms_of(order)
    if terms.retail is Retail.RPI:
        return "rpi"
    return "hidden" if terms.display is Display.HIDDEN else "plain" if order.shown_price == order.price else "slid"
