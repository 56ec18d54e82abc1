"""NewOrderMultileg (AB), its replace (AC), and the paired order (As) of a C-AIM auction."""

from dataclasses import replace
from typing import Final

from engine.commands import NewOrder
from engine.instructions import BUY, SELL, OrderType, Side, sign_of
from engine.options.commands import PairedOrder
from engine.options.listings import is_strategy_id
from engine.options.terms import option_terms
from engine.prices import NO_PRICE
from engine.reasons import Cause, Refusal
from gateway.dialects import memo, values
from gateway.dialects.desk import Desk
from gateway.dialects.options.groups import entries, entries_in_context
from gateway.dialects.options.instructions import EDGX_TAGS, VenueTags, read_terms
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.message import Message

CROSS_ID: Final = 548
CROSS_TYPE: Final = 549
CROSS_PRIORITIZATION: Final = 550
AUTO_MATCH: Final = 9040
AUTO_MATCH_PRICE: Final = 9044
LAST_PRIORITY: Final = 9849

# A memo starts with this. Reports put the strategy's id in its place, which only the engine knows.
UNNAMED: Final = b"55=[N/A]\x01"

_ECHOED: Final = (tags.ACCOUNT, tags.ORD_TYPE, tags.PRICE, tags.TIME_IN_FORCE, tags.EXPIRE_TIME, CROSS_ID)
_SIDES: Final = {"": Side.BUY, "B": Side.BUY, "C": Side.SELL}  # FIX's "as defined" and "opposite"
_AGENCY_SIGNS: Final = {"1": BUY, "2": SELL}

_echo: Final = Fields()


def read_complex_order(venue: VenueTags, desk: Desk, message: Message) -> NewOrder:
    """Its legs say what it trades; failing those Symbol, the auction that it answers, or the order that it replaces."""
    terms, symbol = read_terms(venue, message), message.text(tags.SYMBOL)
    if option_terms(terms).legs or not is_strategy_id(symbol):
        if not (option_terms(terms).legs or option_terms(terms).auction_id or message.type == "AC"):
            raise Refusal(Cause.SYMBOL, "a complex order needs its legs (555), or a strategy id in Symbol (55)")
        symbol = ""
    side = read_package_side(message)
    order_type, time_in_force = values.read_order_type(message), values.read_time_in_force(message)
    head = (desk.number, values.read_id(message, tags.CL_ORD_ID), symbol, side)
    quantity = values.read_quantity(message, tags.ORDER_QTY)
    limit = NO_PRICE if order_type is OrderType.MARKET else values.read_price(message, tags.PRICE)
    expires = values.read_expiry(message, time_in_force)
    return NewOrder(*head, quantity, limit, order_type, time_in_force, expires, terms, _memo(message, side))


def read_package_side(message: Message) -> Side:
    return _SIDES.get(message.text(tags.SIDE)) or values.read_side(message)


def sides_of(message: Message) -> list[Message]:
    """Each side of a paired order, as if it had come alone."""
    return entries_in_context(message, tags.SIDE, [tags.SIDE, tags.CL_ORD_ID, tags.ACCOUNT, EDGX_TAGS.capacity])


def read_paired_order(venue: VenueTags, desk: Desk, message: Message) -> PairedOrder:
    sign, sides = _AGENCY_SIGNS.get(message.text(CROSS_PRIORITIZATION)), sides_of(message)
    if message.text(CROSS_TYPE) != "1" or sign is None or len(sides) != 2:
        raise Refusal(Cause.OTHER, "a paired order needs 549=1, two sides (552), and the agency side in 550: 1 or 2")
    first, second = [read_complex_order(venue, desk, side) for side in sides]
    agency, initiating = (first, second) if sign_of(first.side) == sign else (second, first)
    if any(values.read_quantity(each, tags.ORDER_QTY) != agency.quantity for each in entries(message, tags.ORDER_QTY)):
        raise Refusal(Cause.OTHER, "a paired order and both its sides must have the same OrderQty (38)")
    auto_match, last_priority = message.text(AUTO_MATCH), message.text(LAST_PRIORITY)
    if auto_match not in ("", "0", "1", "2") or (auto_match == "2" and not message.has(AUTO_MATCH_PRICE)):
        raise Refusal(Cause.OTHER, "AutoMatch (9040) must be 0, 1 for any price, or 2 with a limit in 9044")
    if last_priority not in ("", "0", "1"):
        raise Refusal(Cause.OTHER, "LastPriority (9849) must be 0 or 1")
    initiating.terms = replace(
        option_terms(initiating.terms),
        auto_match=auto_match in ("1", "2"),
        auto_match_limit=values.read_price(message, AUTO_MATCH_PRICE) if auto_match == "2" else NO_PRICE,
        last_priority=last_priority == "1",
    )
    return PairedOrder(agency, initiating)


def _memo(message: Message, side: Side) -> bytes:
    _echo.extend(UNNAMED)
    _echo.number(tags.SIDE, side)
    for tag in _ECHOED:
        _echo.copy(message, tag)
    return memo.make_memo(message, _echo.take())
