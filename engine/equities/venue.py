"""An equity venue: price-time books."""

from typing import Final, final

from engine.book.ladder import Ladder
from engine.commands import NewOrder
from engine.events import Liquidity
from engine.flat import Json
from engine.instructions import BUY, SELL, OrderType, TimeInForce
from engine.ledger import Ledger
from engine.market.markets import Market, Markets
from engine.order import Order
from engine.participant import Participant
from engine.prices import CENT, DOLLAR, MAX_PRICE, NO_PRICE, format_price
from engine.reasons import Cause, Reason, Refusal
from engine.venue import Rules, Venue
from engine.views import BookView, Depth

_NO_LIQUIDITY: Final = Reason(Cause.NO_LIQUIDITY, "no more liquidity at its price")


@final
class EquityVenue(Venue):
    def __init__(self, name: str, ledger: Ledger, markets: Markets) -> None:
        super().__init__(name, ledger, markets)
        self._rules = Rules()
        self._books: dict[str, dict[int, Ladder]] = {}

    def current_rules(self) -> Rules:
        return self._rules

    def adopt(self, rules: Rules) -> None:
        self._rules = rules

    def enter(self, owner: Participant, request: NewOrder) -> Order:
        _check(request)
        self._ladder(request.symbol, BUY)
        order = self.ledger.open_order(owner, request)
        self.ledger.accept(order)
        self._work(order)
        return order

    def replace(self, order: Order, wanted: NewOrder) -> None:
        _check(wanted)
        ladder = self._ladder(order.symbol, order.sign)
        level = ladder.at(order.price)
        if level is not None and wanted.limit == order.limit and wanted.quantity <= order.quantity:
            level.size -= order.quantity - wanted.quantity
            self.ledger.replace(order, wanted)
            return
        ladder.remove(order, order.price, order.leaves)
        order.price = wanted.limit
        self.ledger.replace(order, wanted)
        self.ledger.stamp(order)
        self._work(order)

    def cancel(self, orders: list[Order], reason: Reason, request_id: str = "") -> None:
        for order in orders:
            self._ladder(order.symbol, order.sign).remove(order, order.price, order.leaves)
            self.ledger.cancel(order, reason, request_id)

    def market_moved(self, market: Market) -> None:
        pass

    def restore(self, facts: dict[str, Json], orders: list[Order]) -> None:
        for order in orders:
            self._ladder(order.symbol, order.sign).add(order, order.price, order.leaves)

    def symbols(self) -> list[str]:
        return list(self._books)

    def view(self, symbol: str, most: int) -> BookView:
        if symbol not in self._books:
            return BookView()
        bids, asks = ([o for x in side.levels() for o in x.queue.orders()] for side in self._books[symbol].values())
        return BookView(bids[:most], asks[:most])

    def depth(self, symbol: str, sign: int, most: int) -> Depth:
        if symbol not in self._books:
            return []
        return [(level.price, level.size) for level in self._books[symbol][sign].levels()[:most]]

    def _ladder(self, symbol: str, sign: int) -> Ladder:
        if symbol not in self._books:
            self.markets.listed(symbol)
            self._books[symbol] = {BUY: Ladder(BUY), SELL: Ladder(SELL)}
        return self._books[symbol][sign]

    def _work(self, incoming: Order) -> None:
        contra = self._ladder(incoming.symbol, -incoming.sign)
        if incoming.time_in_force is TimeInForce.FOK:
            available = sum([level.size for level in contra.levels() if _reaches(incoming, level.price)])
            if available < incoming.leaves:
                self.ledger.cancel(incoming, _NO_LIQUIDITY)
        while incoming.leaves and (level := contra.best()) is not None and _reaches(incoming, level.price):
            resting = level.queue.first
            assert resting is not None
            quantity, trade_id = min(incoming.leaves, resting.leaves), self.ledger.next_trade_id()
            self.ledger.fill(resting, trade_id, quantity, level.price, Liquidity.ADDED)
            self.ledger.fill(incoming, trade_id, quantity, level.price, Liquidity.REMOVED)
            level.size -= quantity
            if not resting.leaves:
                contra.remove(resting, level.price, 0)
        if not incoming.leaves:
            return
        if incoming.is_immediate() or incoming.type is OrderType.MARKET:
            self.ledger.cancel(incoming, _NO_LIQUIDITY)
        else:
            incoming.shown_price, incoming.shown = incoming.price, incoming.leaves
            self._ladder(incoming.symbol, incoming.sign).add(incoming, incoming.price, incoming.leaves)


def _reaches(order: Order, price: int) -> bool:
    return order.limit == NO_PRICE or order.sign * order.limit >= order.sign * price


def _check(request: NewOrder) -> None:
    if request.type is OrderType.MARKET:
        return
    if not 0 < request.limit <= MAX_PRICE:
        raise Refusal(Cause.OTHER, "a limit order needs a price above zero")
    if request.limit % (CENT if request.limit >= DOLLAR else 100):
        raise Refusal(Cause.OTHER, f"price {format_price(request.limit)} is not on a tick")


def equity_venues(ledger: Ledger, markets: Markets) -> list[Venue]:
    return [EquityVenue("BYXX", ledger, markets), EquityVenue("BATS", ledger, markets)]
