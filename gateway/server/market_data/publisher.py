"""Serves market data requests, and publishes once a batch. With no subscriber it is no observer, and costs nothing."""

from collections import Counter

from engine.events import Event
from engine.venue import Venue
from gateway.fix.message import Message
from gateway.fix.routing import reverse_route
from gateway.server.core import Core
from gateway.server.market_data.feed import Feed, Subscription
from gateway.server.market_data.feeds import Feeds
from gateway.server.market_data.messages import Writer
from gateway.server.market_data.request import (
    MD_REQ_ID,
    SUBSCRIPTION_REQUEST_TYPE,
    DataRequest,
    Declined,
    Why,
    read_request,
)
from gateway.server.market_data.status import TradingStatus
from gateway.server.market_data.tape import trades_of
from gateway.server.port import Port

_SUBSCRIBE, _UNSUBSCRIBE = "12"


class Publisher:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._limits = core.config.limits
        self._feeds = Feeds(core.exchange.markets)
        self._subscriptions: dict[int, dict[str, Subscription]] = {}  # by port and MDReqID
        self._instruments: Counter[int] = Counter()  # by port
        self._printed = 0  # of this batch's executions
        core.services["V"] = self._serve
        core.leavers.append(self._leave)

    def on_events(self, events: list[Event]) -> None:
        """Events do not tell of every move of a displayed order. The ledger's changes do."""

    def before_commit(self) -> None:
        self._publish()
        self._printed = 0
        for number in [number for number in self._core.batch.touched if number in self._subscriptions]:
            if resends := self._core.roster.ports[number].session.outbox.resends():
                first, last = min(each.first for each in resends), max(each.last for each in resends)
                for subscription in list(self._subscriptions[number].values()):
                    self._repair(subscription, first, last)

    def _serve(self, port: Port, message: Message) -> None:
        self._publish()  # so that the snapshot and the updates after it neither overlap nor leave a gap
        request_id, kind = message.text(MD_REQ_ID), message.text(SUBSCRIPTION_REQUEST_TYPE)
        writer = Writer(port, request_id, reverse_route(message))
        standing = self._subscriptions.get(port.number, {}).get(request_id)
        try:
            if kind != _UNSUBSCRIBE and standing is None:
                self._answer(writer, message, kind == _SUBSCRIBE)
            elif kind != _UNSUBSCRIBE:
                raise Declined(Why.DUPLICATE_ID, "a subscription with this MDReqID (262) is running")
            elif standing is None:
                raise Declined(None, "no subscription with this MDReqID (262) is running")
            else:
                self._end(standing)
        except Declined as declined:
            writer.decline(declined)

    def _answer(self, writer: Writer, message: Message, subscribing: bool) -> None:
        """A request is taken whole or not at all."""
        core, venue = self._core, self._core.exchange.venues[writer.port.desk.profile.venue]
        request = read_request(message, core.dispatcher.dialect(venue.name), venue, self._limits.market_data_levels)
        most = self._limits.market_data_subscriptions
        if subscribing and self._instruments[writer.port.number] + len(request.instruments) > most:
            raise Declined(Why.BANDWIDTH, f"a session may subscribe to at most {most} instruments in all")
        feeds = [self._feed(venue, symbol) for symbol in request.instruments]
        books = [feed.book(venue, request) for feed in feeds]
        now = core.exchange.ledger.now
        core.tape.record(core.dispatcher.executions, now)
        for feed, book in zip(feeds, books, strict=True):
            instrument, latest = request.instruments[feed.symbol], core.tape.latest(venue.name, feed.symbol)
            writer.snapshot(instrument, book, [latest] if latest and request.trades else [], now)
            if feed.status != TradingStatus():
                writer.status(instrument, feed.status, now)
        if subscribing:
            self._start(venue, request, writer, feeds)

    def _feed(self, venue: Venue, symbol: str) -> Feed:
        return self._feeds.find(venue.name, symbol) or Feed(venue, symbol, self._limits.market_data_levels)

    def _start(self, venue: Venue, request: DataRequest, writer: Writer, feeds: list[Feed]) -> None:
        subscription = Subscription(request, writer)
        for feed in feeds:
            if feed.is_idle():
                self._feeds.add(feed)
            feed.add(venue, subscription)
        self._subscriptions.setdefault(writer.port.number, {})[request.id] = subscription
        self._instruments[writer.port.number] += len(feeds)
        self._printed = len(self._core.dispatcher.executions)
        self._core.observe(self)

    def _end(self, subscription: Subscription) -> None:
        port, request = subscription.writer.port, subscription.request
        for symbol in request.instruments:
            feed = self._feeds.find(port.desk.profile.venue, symbol)
            assert feed is not None
            feed.remove(subscription)
            if feed.is_idle():
                self._feeds.remove(feed)
        self._instruments[port.number] -= len(request.instruments)
        del self._subscriptions[port.number][request.id]
        if not self._subscriptions[port.number]:
            del self._subscriptions[port.number]
        if not self._subscriptions:
            self._core.observe(self, wanted=False)

    def _leave(self, port: Port) -> None:
        for subscription in list(self._subscriptions.get(port.number, {}).values()):
            self._end(subscription)

    def _publish(self) -> None:
        exchange, executions = self._core.exchange, self._core.dispatcher.executions
        ledger = exchange.ledger
        if not self._subscriptions or ledger.changes.is_empty():
            return
        trades, self._printed = trades_of(executions[self._printed :], ledger.now), len(executions)
        ended: dict[Subscription, Declined] = {}
        for feed in self._feeds.stirred(ledger.changes, trades):
            ended |= feed.publish(exchange.venues[feed.venue_name], ledger.now)
        for subscription, declined in ended.items():
            subscription.writer.decline(declined)
            self._end(subscription)

    def _repair(self, subscription: Subscription, first: int, last: int) -> None:
        """A resend skips market data, which would leave the subscriber's book wrong for good."""
        exchange, writer = self._core.exchange, subscription.writer
        venue = exchange.venues[writer.port.desk.profile.venue]
        try:
            for symbol, instrument in subscription.request.instruments.items():
                if writer.may_have_lost(instrument, first, last):
                    self._feed(venue, symbol).retell(venue, subscription, exchange.ledger.now)
        except Declined as declined:
            writer.decline(declined)
            self._end(subscription)
