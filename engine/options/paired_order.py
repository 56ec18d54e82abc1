"""EDGX Rule 21.22(a), (b): the paired order that starts a C-AIM auction. Both sides are accepted, or neither."""

from engine.instructions import TimeInForce, sign_of
from engine.options.books import Strategy
from engine.options.caim import CaimAuctions
from engine.options.commands import PairedOrder
from engine.options.orders import Orders
from engine.options.terms import option_terms
from engine.order_entry import OrderEntry
from engine.participant import Participant
from engine.prices import NO_PRICE
from engine.reasons import Cause, Refusal
from engine.venue import Venue


def enter_pair(venue: Venue, orders: Orders, auctions: CaimAuctions, owner: Participant, request: PairedOrder) -> None:
    ledger, entry = venue.ledger, OrderEntry(venue.ledger)
    sides = [request.agency, request.initiating]
    for side in sides:
        entry.check_id(side.sender, side.client_id)
        entry.check_order(venue, side)
    ledger.check_room()
    fault = _fault(request)
    if fault:
        raise Refusal(Cause.OTHER, fault, auctions.rule)
    strategy, turned = orders.check(request.agency)
    if not isinstance(strategy, Strategy):
        raise Refusal(Cause.SYMBOL, "C-AIM auctions strategies, not single series", auctions.rule)
    all_or_none = any(option_terms(side.terms).all_or_none for side in sides)
    auctions.check_stop(strategy, turned * request.agency.limit, all_or_none)
    agency, initiating = [orders.open(owner, side, strategy, turned) for side in sides]
    agency.price = initiating.price = turned * agency.limit
    ledger.accept(agency)
    ledger.accept(initiating)
    auctions.open(strategy, agency, initiating)


def _fault(request: PairedOrder) -> str:
    agency, initiating = request.agency, request.initiating
    terms = option_terms(initiating.terms)
    if agency.client_id == initiating.client_id:
        return "the two sides need different ClOrdIDs"
    if sign_of(agency.side) == sign_of(initiating.side):
        return "one side must buy and the other sell"
    if agency.quantity != initiating.quantity:
        return "the initiating order must be for the agency order's quantity"
    if agency.limit == NO_PRICE or agency.limit != initiating.limit:
        return "a paired order needs a stop price"
    if terms.auction_id or agency.time_in_force is TimeInForce.GTD:
        return "a paired order lasts for its own auction only"
    if terms.auto_match_limit != NO_PRICE and sign_of(agency.side) * (terms.auto_match_limit - agency.limit) > 0:
        return "the auto-match limit must be no worse for the agency order than the stop price"
    return ""
