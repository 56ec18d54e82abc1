"""An options venue: simple books, quotes, strategy books, and one kind of auction."""

from typing import Final, final

from engine.commands import NewOrder, Request
from engine.flat import Json, unflatten
from engine.instructions import Terms
from engine.ledger import Ledger
from engine.market.markets import Market, Markets
from engine.options.auctioneer import Auctioneer
from engine.options.books import SeriesBook, Strategy
from engine.options.caim import CaimAuctioneer
from engine.options.commands import CancelQuotes, DefineStrategy, PairedOrder, Quotes
from engine.options.complex_auction import ComplexAuctioneer
from engine.options.events import StrategyDefined
from engine.options.legs import Leg
from engine.options.listings import Listings
from engine.options.orders import Orders
from engine.options.paired_order import enter_pair
from engine.options.pit import Pit
from engine.options.quotes import Quoting
from engine.options.rules import OptionRules, Rulebook
from engine.options.terms import AUCTION, OptionTerms
from engine.options.views import auction_view, book_view
from engine.order import Order
from engine.participant import Participant
from engine.prices import CENT
from engine.reasons import Cause, Reason, Refusal
from engine.venue import Rules, Venue
from engine.views import AuctionView, BookView, Depth

MIAX_RULES: Final = OptionRules(
    market_maker_priority=True, max_legs=8, collar_protection=True, spread_protection=True, auction_ms=200
)
EDGX_RULES: Final = OptionRules(trade_value_allowance=50 * CENT)

_MIAX: Final = Rulebook("Rule 514", "Rule 518", "Rule 518(c)", "icMBBO", "dcMBBO", "cNBBO")
_EDGX: Final = Rulebook("Rule 21.8", "Rule 21.20", "Rule 21.20(f)(2)", "SBBO", "", "SNBBO")


@final
class OptionVenue(Venue):
    def __init__(self, auctioneer: Auctioneer) -> None:
        pit = self._pit = auctioneer.pit
        super().__init__(pit.name, pit.ledger, pit.markets)
        self._auctioneer = auctioneer
        self._listings = Listings(pit)
        self._orders = Orders(self._listings, auctioneer)
        self._quoting = Quoting(auctioneer, self._listings, self._orders)

    def current_rules(self) -> Rules:
        return self._pit.rules

    def adopt(self, rules: Rules) -> None:
        assert isinstance(rules, OptionRules)
        self._pit.rules = rules

    def enter(self, owner: Participant, request: NewOrder) -> Order:
        book, turned = self._orders.check(request)
        order = self._orders.enter(owner, request, book, turned)
        self._auctioneer.settle()
        return order

    def replace(self, order: Order, wanted: NewOrder) -> None:
        self._orders.replace(order, wanted)
        self._auctioneer.settle()

    def cancel(self, orders: list[Order], reason: Reason, request_id: str = "") -> None:
        self._orders.cancel(orders, reason, request_id)
        self._auctioneer.settle()

    def check_cancel(self, order: Order) -> None:
        self._orders.check_not_auctioned(order)

    def serve(self, owner: Participant, request: Request) -> None:
        auctioneer = self._auctioneer
        if isinstance(request, Quotes):
            self._quoting.quote(owner, request)
        elif isinstance(request, CancelQuotes):
            self._quoting.cancel(owner, request)
        elif isinstance(request, DefineStrategy):
            self._define(request)
        elif isinstance(request, PairedOrder) and isinstance(auctioneer, CaimAuctioneer):
            enter_pair(self, self._orders, auctioneer, owner, request)
        else:
            super().serve(owner, request)
        auctioneer.settle()

    def market_moved(self, market: Market) -> None:
        book = self._listings.books.get(market.symbol)
        if isinstance(book, SeriesBook):
            self._orders.follow_away_quotes(book)
        elif book is not None:
            self._pit.stir(book)
        underlying = self._listings.underlyings.get(market.symbol)
        if underlying is not None:
            for strategy in underlying.stock_options:
                self._pit.stir(strategy)
            if underlying.was_halted != market.status.halted:
                underlying.was_halted = market.status.halted
                for series in sorted(underlying.series, key=lambda series: series.symbol):
                    self._orders.follow_away_quotes(series)
        self._auctioneer.settle()

    def rules_changed(self) -> None:
        for book in self._listings.books.values():
            if isinstance(book, Strategy):
                self._pit.stir(book)
        self._auctioneer.settle()

    def close(self) -> None:
        while self._auctioneer.running.by_id:
            self._auctioneer.closing(next(iter(self._auctioneer.running.by_id.values())))
            self._auctioneer.settle()

    def restart(self) -> None:
        for auction in list(self._auctioneer.running.by_id.values()):
            self._auctioneer.abandon(auction, Reason(Cause.ADMIN, "the exchange was restarted"))
        self._auctioneer.settle()

    def read_terms(self, saved: dict[str, Json]) -> Terms:
        return unflatten(OptionTerms, saved)

    def restore(self, facts: dict[str, Json], orders: list[Order]) -> None:
        self._listings.restore(facts)
        for order in orders:
            self._orders.restore(order)
            if order.is_quote():
                self._quoting.keep(order)
        strategies = {name: book for name, book in self._listings.books.items() if isinstance(book, Strategy)}
        self._auctioneer.restore(facts, [order for order in orders if order.mark(AUCTION)], strategies)

    def symbols(self) -> list[str]:
        return list(self._listings.books)

    def view(self, symbol: str, most: int) -> BookView:
        book = self._listings.books.get(symbol)
        return BookView() if book is None else book_view(self._pit, book, most)

    def depth(self, symbol: str, sign: int, most: int) -> Depth:
        book = self._listings.books.get(symbol)
        return [] if book is None else book.side(sign).depth(most)

    def underlying(self, symbol: str) -> str:
        return self._listings.books[symbol].underlying.market.symbol

    def legs(self, symbol: str) -> list[Leg]:
        """None, unless it is a strategy."""
        book = self._listings.books.get(symbol)
        return book.legs if isinstance(book, Strategy) else []

    def auctions(self) -> list[AuctionView]:
        return [auction_view(auction) for auction in self._auctioneer.running.by_id.values()]

    def _define(self, request: DefineStrategy) -> None:
        book = (
            self._listings.strategy(request.legs)[0] if request.legs else self._listings.books.get(request.strategy_id)
        )
        if not isinstance(book, Strategy):
            raise Refusal(Cause.SYMBOL, f"there are no legs, and '{request.strategy_id[:40]}' is not a known strategy")
        self.ledger.events.append(StrategyDefined(request, book.symbol, book.legs))


def option_venues(ledger: Ledger, markets: Markets) -> list[Venue]:
    return [
        OptionVenue(ComplexAuctioneer(Pit("MIAX", ledger, markets, MIAX_RULES, _MIAX))),
        OptionVenue(CaimAuctioneer(Pit("EDGX", ledger, markets, EDGX_RULES, _EDGX))),
    ]
