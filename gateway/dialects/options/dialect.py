"""Options orders, quotes and auctions. The two venues differ only in their tags."""

from typing import Final, final

from engine.commands import Cancel, Command, Replace
from engine.events import Event, Filled, OrderEvent, Rejected
from engine.exchange import Exchange
from engine.instructions import Terms, sign_of
from engine.options.commands import DefineStrategy
from engine.options.events import AuctionStarted, QuotesAnswered, QuotesCancelled, StrategyDefined
from engine.options.listings import is_strategy_id
from engine.options.series import series_named
from engine.options.terms import option_terms
from engine.reasons import Refusal
from gateway.dialects import memo, values
from gateway.dialects.desk import Desk
from gateway.dialects.dialect import Dialect
from gateway.dialects.options import quote_answers, quotes, strategies
from gateway.dialects.options.complex_orders import (
    UNNAMED,
    read_complex_order,
    read_package_side,
    read_paired_order,
    sides_of,
)
from gateway.dialects.options.instructions import EDGX_TAGS, MIAX_TAGS, VenueTags, read_terms, write_terms
from gateway.dialects.options.instruments import echo_series, leg_group, read_instrument, read_legs, with_instrument_of
from gateway.dialects.refusals import reject_order
from gateway.dialects.reports import Reports
from gateway.fix import tags
from gateway.fix.message import Message

OPEN_CLOSE: Final = 77


@final
class OptionDialect(Dialect):
    def __init__(
        self, exchange: Exchange, reports: Reports, desks: dict[int, Desk], venue: str, own: VenueTags
    ) -> None:
        super().__init__(exchange, reports, desks)
        self._venue = venue
        self._tags = own

    def translate(self, desk: Desk, message: Message) -> Command | None:
        kind = message.type
        if kind == "S":
            return quotes.read_quote(desk, message)
        if kind == "i":
            return quotes.read_mass_quote(desk, message)
        if kind == "Z":
            return quotes.read_quote_cancel(desk, message)
        if kind == "AB":
            return read_complex_order(self._tags, desk, message)
        if kind == "AC":
            return Replace(values.read_id(message, tags.ORIG_CL_ORD_ID), read_complex_order(self._tags, desk, message))
        if kind == "As":
            return read_paired_order(self._tags, desk, message)
        if kind == "c":
            return DefineStrategy(desk.number, read_legs(message), message.text(tags.SYMBOL))
        return super().translate(desk, message)

    def read_cancel(self, desk: Desk, message: Message) -> Cancel:
        client_id, original_id = values.read_id(message, tags.CL_ORD_ID), values.read_id(message, tags.ORIG_CL_ORD_ID)
        sign = sign_of(read_package_side(message)) if message.has(tags.SIDE) else 0
        return Cancel(desk.number, client_id, original_id, self.read_symbol(message), sign)

    def read_symbol(self, message: Message) -> str:
        """A cancel or a replace may give the root alone, which says too little to be checked against its order."""
        if message.type not in ("F", "G"):
            return read_instrument(message)
        try:
            symbol = read_instrument(message)
            return symbol if is_strategy_id(symbol) or series_named(symbol) is not None else ""
        except Refusal:
            return ""

    def read_terms(self, desk: Desk, message: Message) -> Terms | None:
        return read_terms(self._tags, message)

    def read_memo(self, desk: Desk, message: Message) -> bytes:
        """After a replace that gives the root alone, reports go on naming the instrument as they did."""
        made = super().read_memo(desk, message)
        if message.type != "G" or self.read_symbol(message):
            return made
        order = self.exchange.ledger.open.find(desk.number, message.text(tags.ORIG_CL_ORD_ID))
        if order is None:
            return made
        return memo.make_memo(message, with_instrument_of(memo.echo_of(order.memo), memo.echo_of(made)), order)

    def echo_more(self, desk: Desk, message: Message) -> None:
        echo_series(self.echo, message, desk.is_42)
        self.echo.copy(message, OPEN_CLOSE)

    def report(self, owner: Desk, event: OrderEvent, message: Message | None) -> None:
        super().report(owner, event, message)
        if isinstance(event, Filled) and event.legs:
            strategies.report_legs(self.reports, owner, event)

    def write_report(self, to: Desk, owner: Desk, event: OrderEvent, exec_id: int) -> None:
        reports, order, terms = self.reports, event.order, option_terms(event.order.terms)
        fields, echo = reports.fields, memo.echo_of(event.memo)
        reports.begin(to, event, exec_id)
        if to.version != owner.version:
            reports.describe(order)
        elif echo.startswith(UNNAMED):
            fields.text(tags.SYMBOL, order.symbol)
            fields.extend(echo[len(UNNAMED) :])
        else:
            fields.extend(echo)
            if terms.quote:  # whose two sides share a memo
                fields.number(tags.SIDE, order.side)
                values.write_price(fields, tags.PRICE, order.limit)
        reports.figures(to, event)
        if isinstance(event, Filled) and event.legs:
            fields.number(tags.MULTI_LEG_REPORTING_TYPE, 3)
        if to.profile.venue_tags or (to is owner and memo.carried_venue_tag(event.memo)):
            write_terms(fields, self._tags, terms)
        if terms.legs and (to is owner or to.profile.venue_tags or not to.is_42):  # FIX 4.2 itself has no legs
            fields.extend(leg_group(terms.legs))
        reports.send(to, owner, memo.route_of(event.memo))

    def reject(self, desk: Desk, event: Rejected, message: Message) -> None:
        if message.type in ("S", "i", "Z"):
            quote_answers.refuse(self.reports.fields, desk, message, event.reason)
        elif message.type == "c":
            strategies.refuse_definition(self.reports, desk, message, event.reason)
        else:
            for order in (sides_of(message)[:2] if message.type == "As" else []) or [message]:
                reject_order(self.reports, desk, order, event.reason)

    def announce(self, event: Event, message: Message | None) -> None:
        if isinstance(event, AuctionStarted):
            if event.venue == self._venue:
                self._give_notice(strategies.notice(self.reports.fields, event))
        elif isinstance(event, (QuotesAnswered, QuotesCancelled, StrategyDefined)) and message is not None:
            desk = self.desks[event.request.sender]
            if desk.profile.venue != self._venue:
                return
            if isinstance(event, QuotesAnswered):
                quote_answers.answer_quotes(self.reports.fields, desk, message, event.refusals)
            elif isinstance(event, QuotesCancelled):
                quote_answers.answer_cancel(self.reports.fields, desk, message)
            else:
                strategies.define(self.reports, desk, message, event)

    def _give_notice(self, body: bytes) -> None:
        for desk in self.desks.values():
            profile = desk.profile
            if desk.online and profile.market_maker and profile.venue == self._venue and not profile.drop_copy:
                desk.outbox.send(b"R", body, b"")


def option_dialects(exchange: Exchange, reports: Reports, desks: dict[int, Desk]) -> dict[str, Dialect]:
    """By venue."""
    venues = {"MIAX": MIAX_TAGS, "EDGX": EDGX_TAGS}
    return {venue: OptionDialect(exchange, reports, desks, venue, own) for venue, own in venues.items()}
