"""Events that only options venues give."""

from typing import final

from engine.events import Event
from engine.options.commands import CancelQuotes, DefineStrategy, Quotes
from engine.options.legs import Leg
from engine.reasons import Reason


@final
class QuotesAnswered(Event):
    """Comes before any fill. A refused entry leaves the firm's last quote standing."""

    def __init__(self, request: Quotes, refusals: list[Reason | None]) -> None:
        self.request = request
        self.refusals = refusals  # one for each entry


@final
class QuotesCancelled(Event):
    def __init__(self, request: CancelQuotes) -> None:
        self.request = request


@final
class StrategyDefined(Event):
    def __init__(self, request: DefineStrategy, strategy_id: str, legs: list[Leg]) -> None:
        self.request = request
        self.strategy_id = strategy_id
        self.legs = legs  # as the id means them, which may be the reverse of those asked for


@final
class AuctionStarted(Event):
    """The notice for a venue's market makers. Its side and price are for its legs."""

    def __init__(
        self, venue: str, auction_id: str, strategy_id: str, legs: list[Leg], sign: int, quantity: int, price: int
    ) -> None:
        self.venue = venue
        self.auction_id = auction_id
        self.strategy_id = strategy_id
        self.legs = legs
        self.sign = sign
        self.quantity = quantity
        self.price = price
