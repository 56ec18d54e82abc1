"""An options venue."""

from engine.ledger import Ledger
from engine.market.markets import Markets
from engine.venue import Venue


def option_venues(ledger: Ledger, markets: Markets) -> list[Venue]:
    return []
