"""The trades that the public sees. A trade is several fills, and prints once."""

from typing import final

from mypy_extensions import mypyc_attr

from engine.events import Filled, Liquidity
from engine.options.terms import orientation
from engine.prices import NO_PRICE
from gateway.dialects.margin import Execution


@final
@mypyc_attr(acyclic=True)
class Trade:
    def __init__(self, venue: str, symbol: str, quantity: int, price: int, time: int) -> None:
        self.venue = venue
        self.symbol = symbol
        self.quantity = quantity
        self.first_price = price
        self.price = price  # after any correction; NO_PRICE once it is busted
        self.time = time


@final
class Tape:
    """Keeps each instrument's latest trade, for snapshots."""

    def __init__(self) -> None:
        self._latest: dict[str, dict[str, Trade]] = {}

    def record(self, executions: list[Execution], now: int) -> None:
        for trade in trades_of(executions, now):
            latest = self._latest.get(trade.venue)
            if latest is None:
                latest = self._latest[trade.venue] = {}
            if trade.price != NO_PRICE:
                latest[trade.symbol] = trade

    def latest(self, venue: str, symbol: str) -> Trade | None:
        return self._latest.get(venue, {}).get(symbol)

    def clear(self) -> None:
        self._latest = {}


def trades_of(executions: list[Execution], now: int) -> list[Trade]:
    """A simple trade has one fill that added liquidity, and a routed one has none."""
    trades: list[Trade] = []
    previous: Filled | None = None
    for execution in executions:
        fill = execution.fill
        if len(fill.legs):
            trades += _complex_trades(fill, previous, now)
        elif fill.liquidity is Liquidity.ADDED:
            trade = Trade(fill.order.owner.venue, fill.order.symbol, fill.last_quantity, fill.last_price, now)
            trade.price = execution.price
            trades.append(trade)
        previous = fill
    return trades


def _complex_trades(fill: Filled, previous: Filled | None, now: int) -> list[Trade]:
    """The strategy's print and its legs'. The fills of one trade are adjacent."""
    order, venue = fill.order, fill.order.owner.venue
    package = Trade(venue, order.symbol, fill.last_quantity, orientation(order) * fill.last_price, now)
    if previous is None or previous.trade_id != fill.trade_id:
        return [package] + [Trade(venue, leg.symbol, leg.quantity, leg.price, now) for leg in fill.legs]
    # The other party has printed it all or, if this order legged into the simple books, the legs.
    return [] if len(previous.legs) else [package]
