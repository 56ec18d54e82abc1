"""Single orders (D, F, G, H) and their reports, as every venue speaks them. Each product extends this."""

from typing import Final

from engine.commands import Amendment, AskStatus, Cancel, Command, NewOrder, Replace, Request
from engine.events import Event, OpenStatus, OrderEvent, Rejected
from engine.exchange import Exchange
from engine.instructions import OrderType, Terms, sign_of
from engine.prices import NO_PRICE
from gateway.dialects import memo, values
from gateway.dialects.desk import Desk
from gateway.dialects.refusals import ORD_STATUS_REQ_ID, reject_order
from gateway.dialects.reports import Reports
from gateway.dialects.symbols import Symbols
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.message import Message

_ECHOED: Final = (tags.ACCOUNT, tags.SYMBOL, tags.SIDE, tags.ORD_TYPE, tags.PRICE, tags.TIME_IN_FORCE, tags.EXPIRE_TIME)
_IS_ECHOED: Final = bytes([tag in _ECHOED for tag in range(max(_ECHOED) + 1)])


class Dialect:
    def __init__(self, exchange: Exchange, reports: Reports, desks: dict[int, Desk]) -> None:
        self.exchange = exchange  # to look at; only the dispatcher sends it commands
        self.reports = reports
        self.desks = desks
        self.echo = Fields()
        self._symbols = Symbols()

    # FIX to commands. Each of these may raise Refusal.

    def translate(self, desk: Desk, message: Message) -> Command | None:
        """None for a message type that this venue does not take."""
        if message.type == "D":
            return self.read_order(desk, message)
        if message.type == "F":
            return self.read_cancel(desk, message)
        if message.type == "G":
            return Replace(values.read_id(message, tags.ORIG_CL_ORD_ID), self.read_order(desk, message))
        if message.type == "H":
            return AskStatus(desk.number, message.text(tags.CL_ORD_ID))
        return None

    def stand_in(self, desk: Desk, message: Message) -> Request:
        """The request to refuse when a message cannot be translated."""
        client_id = message.text(tags.CL_ORD_ID)[: values.MAX_ID_LENGTH]
        if message.has(tags.ORIG_CL_ORD_ID) or message.type in ("F", "G"):
            return Amendment(desk.number, client_id, message.text(tags.ORIG_CL_ORD_ID))
        return Request(desk.number, client_id)

    def read_order(self, desk: Desk, message: Message) -> NewOrder:
        order_type, time_in_force = values.read_order_type(message), values.read_time_in_force(message)
        return NewOrder(
            desk.number,
            values.read_id(message, tags.CL_ORD_ID),
            self.read_symbol(message),
            values.read_side(message),
            values.read_quantity(message, tags.ORDER_QTY),
            NO_PRICE if order_type is OrderType.MARKET else values.read_price(message, tags.PRICE),
            order_type,
            time_in_force,
            values.read_expiry(message, time_in_force),
            self.read_terms(desk, message),
            self.read_memo(desk, message),
        )

    def read_cancel(self, desk: Desk, message: Message) -> Cancel:
        client_id, original_id = values.read_id(message, tags.CL_ORD_ID), values.read_id(message, tags.ORIG_CL_ORD_ID)
        sign = sign_of(values.read_side(message)) if message.has(tags.SIDE) else 0
        return Cancel(desk.number, client_id, original_id, self.read_symbol(message), sign)

    def read_symbol(self, message: Message) -> str:
        return self._symbols.read(message)

    def read_terms(self, desk: Desk, message: Message) -> Terms | None:
        raise NotImplementedError

    def read_memo(self, desk: Desk, message: Message) -> bytes:
        self.echo.copy_all(message, _IS_ECHOED)
        self.echo_more(desk, message)
        original_id = message.text(tags.ORIG_CL_ORD_ID)
        replaces = self.exchange.ledger.open.find(desk.number, original_id) if original_id else None
        return memo.make_memo(message, self.echo.take(), replaces)

    def echo_more(self, desk: Desk, message: Message) -> None:
        """Add to `self.echo` the product's fields that reports repeat."""

    # Events to FIX. `message` is the one being served, if a message is the cause.

    def report(self, owner: Desk, event: OrderEvent, message: Message | None) -> None:
        if isinstance(event, OpenStatus):  # FIX gives a status report the ExecID 0
            if message is not None:
                self.reports.fields.copy(message, ORD_STATUS_REQ_ID)
            self.write_report(owner, owner, event, 0)
            return
        exec_id = self.reports.next_exec_id()
        self.write_report(owner, owner, event, exec_id)
        for to in owner.copies_to:
            self.write_report(to, owner, event, exec_id)

    def write_report(self, to: Desk, owner: Desk, event: OrderEvent, exec_id: int) -> None:
        reports, order_memo = self.reports, event.memo
        reports.begin(to, event, exec_id)
        if to is owner or to.version == owner.version:
            memo.write_echo(reports.fields, order_memo)
        else:
            reports.describe(event.order)
        reports.figures(to, event)
        if to.profile.venue_tags or (to is owner and memo.carried_venue_tag(order_memo)):
            self.write_venue_tags(reports.fields, event)
        reports.send(to, owner, memo.route_of(order_memo))

    def write_venue_tags(self, fields: Fields, event: OrderEvent) -> None:
        """Tags from 5000 up, which a stock dictionary would reject."""

    def reject(self, desk: Desk, event: Rejected, message: Message) -> None:
        reject_order(self.reports, desk, message, event.reason)

    def announce(self, event: Event, message: Message | None) -> None:
        """An event that only some product knows. Every dialect is offered it."""
