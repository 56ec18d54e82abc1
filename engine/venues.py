"""The venues, by the CompID that reaches them. They differ by their rules and settings alone."""

from engine.equities.venue import equity_venues
from engine.ledger import Ledger
from engine.market.markets import Markets
from engine.options.venue import option_venues
from engine.venue import Venue


def build_venues(ledger: Ledger, markets: Markets) -> list[Venue]:
    return [*equity_venues(ledger, markets), *option_venues(ledger, markets)]
