"""Read-only pictures of a book, for market data and the HTTP API."""

from dataclasses import dataclass, field
from typing import TypeAlias, final

from engine.order import Order
from engine.prices import NO_PRICE

Depth: TypeAlias = list[tuple[int, int]]  # displayed price and size, best first


@final
@dataclass
class BookView:
    """Orders in priority, hidden ones included."""

    bids: list[Order] = field(default_factory=list)
    asks: list[Order] = field(default_factory=list)
    national_bid: int = NO_PRICE
    national_ask: int = NO_PRICE
    # A strategy's implied markets by name, such as "icMBBO", and its top of market
    implied: dict[str, tuple[int, int]] = field(default_factory=dict)


@final
@dataclass(frozen=True)
class AuctionView:
    id: str
    symbol: str
    sign: int
    quantity: int
    price: int
    ends: int
    responses: int
