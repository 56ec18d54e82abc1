"""What is said about a strategy: its SecurityDefinition (d), auction notices (R), and the legs of its fills."""

from typing import Final

from engine.events import Filled
from engine.instructions import BUY, Side
from engine.options.events import AuctionStarted, StrategyDefined
from engine.options.legs import Leg, identity, pack_legs, unpack_legs
from engine.options.terms import option_terms
from engine.reasons import Reason
from gateway.dialects import memo
from gateway.dialects.desk import Desk
from gateway.dialects.options.instruments import leg_group
from gateway.dialects.options.quotes import QUOTE_REQ_ID
from gateway.dialects.reports import Reports
from gateway.dialects.values import write_price, write_reason
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.message import Message
from gateway.fix.routing import reverse_route

NO_RELATED_SYM: Final = 146
SECURITY_REQ_ID: Final = 320
SECURITY_RESPONSE_ID: Final = 322
SECURITY_RESPONSE_TYPE: Final = 323
TOTAL_NUM_SECURITIES: Final = 393

_AS_PROPOSED: Final = 1
_REVISED: Final = 2
_REJECTED: Final = 5


def define(reports: Reports, desk: Desk, message: Message, event: StrategyDefined) -> None:
    asked = event.request.legs
    _begin_definition(
        reports, desk, message, _REVISED if asked and identity(asked, 1) != identity(event.legs, 1) else _AS_PROPOSED
    )
    reports.fields.text(tags.SYMBOL, event.strategy_id)
    reports.fields.extend(leg_group(pack_legs(event.legs)))
    desk.outbox.send(b"d", reports.fields.take(), reverse_route(message))


def refuse_definition(reports: Reports, desk: Desk, message: Message, reason: Reason) -> None:
    _begin_definition(reports, desk, message, _REJECTED)
    write_reason(reports.fields, reason)
    desk.outbox.send(b"d", reports.fields.take(), reverse_route(message))


def notice(fields: Fields, event: AuctionStarted) -> bytes:
    fields.text(QUOTE_REQ_ID, event.auction_id)
    fields.number(NO_RELATED_SYM, 1)
    fields.text(tags.SYMBOL, event.strategy_id)
    fields.number(tags.SIDE, 1 if event.sign == BUY else 2)
    fields.number(tags.ORDER_QTY, event.quantity)
    fields.extend(leg_group(pack_legs(event.legs)))
    write_price(fields, tags.PRICE, event.price)
    return fields.take()


def report_legs(reports: Reports, owner: Desk, fill: Filled) -> None:
    """A leg's quantities are in its own contracts or shares, and its totals are for the order's life."""
    fields, order = reports.fields, fill.order
    given = unpack_legs(option_terms(order.terms).legs)
    for place, leg in enumerate(fill.legs):
        ratio, exec_id = leg.quantity // fill.last_quantity, reports.next_exec_id()
        # With no legs of its own an order has only its side to mark a short sale with.
        defined = given[place] if given else Leg(leg.symbol, Side.BUY if leg.sign == order.sign else Side.SELL, ratio)
        for to in [owner, *owner.copies_to]:
            reports.begin(to, fill, exec_id)
            fields.text(tags.SYMBOL, leg.symbol)
            fields.number(tags.SIDE, defined.side_for(order.side))
            fields.number(tags.ORDER_QTY, ratio * fill.quantity)
            fields.number(tags.LAST_QTY, leg.quantity)
            write_price(fields, tags.LAST_PX, leg.price)
            fields.text(tags.LAST_MKT, order.owner.venue)
            reports.totals(ratio * fill.leaves, ratio * fill.filled, leg.notional)
            fields.number(tags.MULTI_LEG_REPORTING_TYPE, 2)
            reports.send(to, owner, memo.route_of(fill.memo))


def _begin_definition(reports: Reports, desk: Desk, message: Message, response: int) -> None:
    fields = reports.fields
    fields.copy(message, SECURITY_REQ_ID)
    fields.number(SECURITY_RESPONSE_ID, reports.next_exec_id())
    fields.number(SECURITY_RESPONSE_TYPE, response)
    if desk.is_42:
        fields.number(TOTAL_NUM_SECURITIES, 0 if response == _REJECTED else 1)
