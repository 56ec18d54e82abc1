"""Starts counterparties in the rig, and looks at what they did."""

from engine.instructions import BUY, SELL
from engine.prices import NO_PRICE, format_price
from gateway.server.counterparties.registry import Counterparties
from gateway.store.replay import Replay
from tests.gateway.server.rig import picked

CALL, HIGHER_CALL, PUT = "XYZ300621C00050000", "XYZ300621C00055000", "XYZ300621P00050000"


def start(rig, config=""):
    """Also a restart."""
    rig.start(config)
    parties = Counterparties(rig.core)
    rig.batch(parties.start)
    return parties


def shown(rig, venue="BYXX", symbol="XYZ"):
    sides = (rig.core.exchange.venues[venue].depth(symbol, sign, 50) for sign in (BUY, SELL))
    return " x ".join(" ".join(f"{size}@{format_price(price)}" for price, size in side) for side in sides).strip()


def away(rig, symbol="XYZ"):
    market = rig.core.exchange.markets.find(symbol)
    prices = (market.bids.best, market.asks.best) if market else (NO_PRICE, NO_PRICE)
    return " x ".join("-" if price == NO_PRICE else format_price(price) for price in prices)


def fills(reports):
    """Those of a FIX 4.2 session, legs aside."""
    return picked([each for each in reports if each.get(150) in ("1", "2") and each.get(442) != "2"], 32, 31)


def advance(rig, seconds):
    """As POST /api/v1/clock does."""
    rig.batch(lambda: rig.core.set_time(rig.core.exchange.ledger.now + int(seconds * 10**9)))


def refusals(rig):
    return sum(stats.order_rejects + stats.cancel_rejects for stats in rig.core.stats.venues.values())


def replays(rig):
    replay = Replay(rig.path)
    return replay.first_difference() is None and replay.reports > 0
