"""Finds the feeds that a batch has stirred. The cost follows what changed, whatever else is subscribed."""

from collections import defaultdict
from collections.abc import Iterable

from engine.changes import Changes
from engine.market.markets import Markets
from engine.market.status import Status
from gateway.server.market_data.feed import Feed
from gateway.server.market_data.status import regulatory_status
from gateway.server.market_data.tape import Trade


class Feeds:
    def __init__(self, markets: Markets) -> None:
        self._markets = markets
        self._feeds: dict[str, dict[str, Feed]] = defaultdict(dict)  # by venue and symbol
        self._dependants: dict[str, dict[Feed, None]] = {}  # by an instrument whose status bears on them
        self._statuses: dict[str, Status] = {}  # of those instruments, as last seen

    def find(self, venue: str, symbol: str) -> Feed | None:
        return self._feeds[venue].get(symbol)

    def add(self, feed: Feed) -> None:
        self._feeds[feed.venue_name][feed.symbol] = feed
        for symbol in feed.halted_with:
            self._dependants.setdefault(symbol, {})[feed] = None
            self._statuses[symbol] = regulatory_status(self._markets, symbol)

    def remove(self, feed: Feed) -> None:
        del self._feeds[feed.venue_name][feed.symbol]
        for symbol in feed.halted_with:
            del self._dependants[symbol][feed]
            if not self._dependants[symbol]:
                del self._dependants[symbol], self._statuses[symbol]

    def stirred(self, changes: Changes, trades: list[Trade]) -> list[Feed]:
        """Hands each feed its orders and trades. It is harmless to see the same changes twice."""
        stirred: list[Feed] = []
        for order in changes.orders:
            if feed := self._feeds[order.owner.venue].get(order.symbol):
                feed.touched.append(order)
                stirred.append(feed)
        for trade in trades:
            if feed := self.find(trade.venue, trade.symbol):
                feed.trades.append(trade)
                stirred.append(feed)
        if changes.facts_wiped:
            self._statuses = {symbol: regulatory_status(self._markets, symbol) for symbol in self._statuses}
            stirred += [feed for feeds in self._feeds.values() for feed in feeds.values()]
        for key in changes.facts:
            stirred += self._concerned_by(*key.split(" ", 1))
        return list(dict.fromkeys(stirred))

    def _concerned_by(self, owner: str, fact: str) -> Iterable[Feed]:
        if owner != "market":
            return self._feeds.get(owner, {}).values() if fact == "rules" else ()
        status = regulatory_status(self._markets, fact)
        if self._statuses.get(fact, status) != status:
            self._statuses[fact] = status
            return self._dependants[fact]
        # Only away quotes moved, which can turn the Retail Liquidity Identifier on or off.
        return [feeds[fact] for feeds in self._feeds.values() if fact in feeds]
