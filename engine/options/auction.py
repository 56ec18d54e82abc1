"""What the two venues' auctions have in common: ids, notices, responses, a timer, and ending with no trade."""

from typing import Final, final

from engine.flat import Json
from engine.options import strategy_book
from engine.options.allocation import in_time
from engine.options.books import SeriesBook, Strategy
from engine.options.events import AuctionStarted
from engine.options.pit import Pit
from engine.options.simple_book import may_rest
from engine.options.terms import AUCTION, book_sign, option_terms
from engine.order import Order
from engine.prices import format_price
from engine.reasons import Cause, Reason, Refusal
from engine.timers import NEVER, Timer

MAX_AUCTIONS: Final = 10_000  # running at once on a venue

_MILLISECOND: Final = 1_000_000


@final
class Auction:
    def __init__(self, venue: str, number: int, strategy: Strategy, principals: list[Order], fact: Json) -> None:
        self.number = number
        self.id = f"{venue}-A{number}"
        self.strategy = strategy
        self.principals = principals  # the order that is auctioned, then any that guarantees it
        self.order = principals[0]
        self.sign = book_sign(self.order)
        self.price: int = fact["price"]
        self.ends: int = fact["ends"]
        self.since: int = fact["since"]  # the latest time priority at its start
        self.quoting: list[str] = fact["quoting"]  # the side and firm of market makers who had the best price then
        self.joined: list[Order] = []  # responses, and other orders that arrived to take part
        self.running = True
        self.restriction = 0  # how far price bands or the short-sale restriction hindered it, when last looked at

    def members(self) -> list[Order]:
        """Those that joined and are still open, in time priority."""
        return in_time(list({order.id: order for order in self.joined if order.leaves}.values()))


class Auctions:
    """A venue's running auctions. Each kind of auction extends this with its own rule."""

    def __init__(self, pit: Pit, rule: str, holds_book: bool) -> None:
        self.pit = pit
        self.rule = rule
        self.holds_book = holds_book  # its orders wait on the strategy book, where nothing else trades until it ends
        self.running: dict[str, Auction] = {}
        self._by_strategy: dict[str, list[Auction]] = {}

    def check_response(self, auction: Auction, sign: int, quote: bool) -> None:
        """Refuse what may not answer this auction."""

    def arrive(self, strategy: Strategy, order: Order) -> bool:
        """A complex order is about to be worked. True if an auction takes it instead."""
        raise NotImplementedError

    def before_complex_order(self, strategy: Strategy, order: Order) -> None:
        """Conclude the auctions that this order ends."""

    def before_simple_order(self, book: SeriesBook, order: Order) -> None:
        """Conclude the auctions that this order ends."""

    def market_moved(self, strategy: Strategy) -> None:
        raise NotImplementedError

    def execute(self, auction: Auction) -> None:
        """Trade and release the orders of an auction that has just ended."""
        raise NotImplementedError

    def restored(self, auction: Auction) -> None:
        """Work out again what is not recorded."""

    def on(self, strategy: Strategy) -> list[Auction]:
        """Oldest first."""
        return list(self._by_strategy.get(strategy.symbol, ()))

    def holds(self, strategy: Strategy) -> bool:
        return self.holds_book and strategy.symbol in self._by_strategy

    def of(self, order: Order) -> Auction | None:
        number = order.mark(AUCTION)
        return self.running.get(f"{self.pit.name}-A{number}") if number else None

    def named(self, auction_id: str) -> Auction:
        auction = self.running.get(auction_id)
        if auction is None:
            text = f"unknown auction id {auction_id[:40]}, or its auction has ended" if auction_id else "no auction id"
            raise Refusal(Cause.UNKNOWN_ID, text, self.rule)
        return auction

    def start(self, strategy: Strategy, principals: list[Order], quoting: list[str]) -> Auction:
        ledger, order = self.pit.ledger, principals[0]
        fact = {
            "orders": [principal.id for principal in principals],
            "price": order.price,
            "ends": ledger.now + self.pit.rules.auction_ms * _MILLISECOND,
            "since": ledger.last_priority,
            "quoting": quoting,
        }
        auction = Auction(self.pit.name, self.pit.next_number(), strategy, principals, fact)
        self.pit.save(f"auction {auction.number}", fact)
        self._run(auction)
        for principal in principals:
            principal.set_mark(AUCTION, auction.number)
            ledger.touch(principal)
            ledger.note(principal, f"started auction {auction.id} in {strategy.symbol}", self.rule)
        notice = (auction.id, strategy.symbol, strategy.legs, auction.sign, order.leaves, order.price)
        ledger.events.append(AuctionStarted(self.pit.name, *notice))
        return auction

    def join(self, auction: Auction, order: Order) -> None:
        order.set_mark(AUCTION, auction.number)
        auction.joined.append(order)
        self.pit.ledger.note(order, f"joined auction {auction.id}, begun at {format_price(auction.price)}", self.rule)

    def conclude(self, auction: Auction, why: str, rule: str) -> None:
        self._end(auction, f"auction {auction.id} ended: {why}", rule)
        self.execute(auction)

    def abandon(self, auction: Auction, reason: Reason) -> None:
        """End with no trade. Orders that were sent for the auction are cancelled, and others go to the book."""
        ending = Reason(reason.cause, f"auction {auction.id} ended with no trade: {reason.text}", reason.rule)
        self._end(auction, ending.text, ending.rule)
        self.call_off(auction, ending)

    def call_off(self, auction: Auction, ending: Reason) -> None:
        for order in [order for order in auction.principals if order.leaves] + auction.members():
            if order in auction.principals or is_response(order) or not may_rest(order):
                self.cancel(auction, order, ending)
            else:
                auction.strategy.side(book_sign(order)).show(order, strategy_book.shown_price(order))
                self.pit.ledger.restate(order, ending)

    def cancel(self, auction: Auction, order: Order, reason: Reason) -> None:
        strategy_book.lift(auction.strategy, order)
        self.pit.ledger.cancel(order, reason)

    def restore(self, facts: dict[str, Json], orders: list[Order], strategies: dict[str, Strategy]) -> None:
        """`orders` are those in an auction."""
        by_id = {order.id: order for order in orders}
        for number in sorted({order.mark(AUCTION) for order in orders}):
            fact = facts[f"auction {number}"]
            principals = [by_id.pop(order_id) for order_id in fact["orders"]]
            self._run(Auction(self.pit.name, number, strategies[principals[0].symbol], principals, fact))
        for order in by_id.values():
            self.running[f"{self.pit.name}-A{order.mark(AUCTION)}"].joined.append(order)
        for auction in self.running.values():
            self.restored(auction)

    def _run(self, auction: Auction) -> None:
        self.running[auction.id] = auction
        self._by_strategy.setdefault(auction.strategy.symbol, []).append(auction)
        # Auctions that are due together end oldest first, and before any order expires.
        self.pit.ledger.timers.add(auction.ends, _Period(self, auction), auction.number - NEVER)

    def _end(self, auction: Auction, text: str, rule: str) -> None:
        auction.running = False
        del self.running[auction.id]
        others = self._by_strategy[auction.strategy.symbol]
        others.remove(auction)
        if not others:
            del self._by_strategy[auction.strategy.symbol]
        self.pit.save(f"auction {auction.number}", None)
        self.pit.stir(auction.strategy)
        for order in auction.principals + auction.members():
            order.set_mark(AUCTION, 0)
            self.pit.ledger.touch(order)
            self.pit.ledger.note(order, text, rule)

    def period_ended(self, auction: Auction) -> None:
        self.conclude(auction, "its period was over", self.rule)

    def closing(self, auction: Auction) -> None:
        self.conclude(auction, "the market closed", self.rule)

    def halted(self, auction: Auction, symbol: str) -> None:
        self.abandon(auction, Reason(Cause.HALTED, f"{symbol} was halted", self.rule))


@final
class _Period(Timer):
    def __init__(self, auctions: Auctions, auction: Auction) -> None:
        self._auctions = auctions
        self._auction = auction

    def is_live(self) -> bool:
        return self._auction.running

    def fire(self) -> None:
        self._auctions.period_ended(self._auction)
        settle(self._auctions)


def is_response(order: Order) -> bool:
    return bool(option_terms(order.terms).auction_id)


def settle(auctions: Auctions) -> None:
    """Look again at each strategy whose book or legs have changed, until nothing more happens."""
    pit = auctions.pit
    while pit.stirred:
        stirred, pit.stirred = pit.stirred, {}
        for strategy in stirred.values():
            if strategy.is_empty() and not auctions.on(strategy):
                continue
            if halted := strategy.halted():
                for auction in auctions.on(strategy):
                    auctions.halted(auction, halted)
                continue
            if strategy.guarded:
                strategy_book.follow_away_markets(pit, strategy)
            auctions.market_moved(strategy)
            if not auctions.holds(strategy):
                strategy_book.look_again(pit, strategy)
