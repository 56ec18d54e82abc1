"""Auctions that have ended, and who was allocated what.

Only the rules' notes record why an auction ended, and which auction and tier a fill belongs to. Stored journals hold
them as they were worded, so a new wording is one more pattern here, never a replacement.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.events import Liquidity
from engine.image import read_image
from engine.options.terms import book_sign, orientation
from engine.options.venue import OptionVenue
from engine.prices import NO_PRICE
from gateway.admin.recent.contents import Contents
from gateway.admin.recent.trades import Party, Report
from gateway.admin.replies import price_text, side_text
from gateway.fix import tags
from gateway.fix.parser import decode
from gateway.server.core import Core
from gateway.store import records
from gateway.text import readable

AN_ENDING = [b',"auction ', b" ended"]
MAX_ALLOCATIONS = 200  # listed for one auction

_ENDING = re.compile(r"auction (\S+) ended:? (.*)")
_SHARE = re.compile(r"allocated \d+ of \d+: (.*)")


@dataclass
class AuctionedOrder(Party):
    instrument: str
    quantity: int
    price: str | None


@dataclass
class Allocation(Party):
    quantity: int
    price: str | None
    tier: str


@dataclass
class EndedAuction:
    position: int
    time: str
    id: str
    venue: str
    ending: str
    rule: str
    order: AuctionedOrder | None
    allocations: list[Allocation] = field(default_factory=list)


@dataclass(frozen=True)
class _Claim:
    """An order's auction fills from this message on are in this auction and tier."""

    seq: int
    auction: EndedAuction
    tier: str


def may_have_held_auctions(core: Core) -> bool:
    """False for a journal of stock orders alone, which is then not worth searching."""
    names = {name for name, venue in core.exchange.venues.items() if isinstance(venue, OptionVenue)}
    return any(port.desk.profile.venue in names for port in core.roster.ports.values())


def ended_auctions(contents: Contents, before: int, venue: str | None) -> Iterator[EndedAuction]:
    """Newest first."""
    auctions: list[EndedAuction] = []
    auctioned: list[tuple[int, int, int]] = []  # each one's session, next message and order
    claims: defaultdict[int, list[_Claim]] = defaultdict(list)  # by order
    for start, end in contents.records[records.NOTE]:
        number, seq, order_id, text, rule, _ = json.loads(contents.payload[start:end])
        if (ending := _ENDING.match(text)) and not (auctions and auctions[-1].id == ending[1]):
            # The first order to hear of the end is the one that was auctioned.
            head = (contents.position + start, contents.market_time, ending[1], contents.session(number).venue)
            auctions.append(EndedAuction(*head, ending[2], rule, None))
            auctioned.append((number, seq, order_id))
            claims[order_id].append(_Claim(seq, auctions[-1], "the auctioned order"))
        elif auctions and (share := _SHARE.match(text)):
            claims[order_id].append(_Claim(seq, auctions[-1], share[1]))
    _allocate(contents, claims)
    for auction, whose in zip(reversed(auctions), reversed(auctioned), strict=True):
        if auction.position < before and venue in (None, auction.venue):
            auction.order = _auctioned(contents, *whose)  # only now: thousands may end together, and it is a search
            yield auction


def _allocate(contents: Contents, claims: dict[int, list[_Claim]]) -> None:
    for start, _ in contents.records[records.EXECUTION]:
        if contents.number(start, 3) != Liquidity.AUCTION:
            continue
        number, seq = contents.number(start, 0), contents.number(start, 1)
        report = Report(contents, contents.session(number), decode(contents.sent(number, seq)))
        earlier = [claim for claim in claims.get(report.party.order_id, []) if claim.seq <= seq]
        if earlier and len(earlier[-1].auction.allocations) < MAX_ALLOCATIONS:
            quantity, price = report.message.number(tags.LAST_QTY), report.price(tags.LAST_PX)
            allocation = Allocation(**vars(report.party), quantity=quantity, price=price, tier=earlier[-1].tier)
            earlier[-1].auction.allocations.append(allocation)


def _auctioned(contents: Contents, number: int, seq: int, order_id: int) -> AuctionedOrder | None:
    """From its next report or, if it went to the book with none, from its recorded state."""
    session = contents.session(number)
    while raw := contents.sent(number, seq):
        if b"\x0137=%d\x01" % order_id in raw and (message := decode(raw)).type == "8":
            report = Report(contents, session, message)
            quantity, price = message.number(tags.ORDER_QTY), report.price(tags.PRICE)
            return AuctionedOrder(**vars(report.party), instrument=report.instrument, quantity=quantity, price=price)
        seq += 1
    for start, end in contents.records[records.ORDER]:
        if contents.number(start, 0) == order_id:
            order = read_image(contents.payload[start:end], contents.core.exchange)
            price = price_text(order.limit if order.limit == NO_PRICE else orientation(order) * order.limit)
            party = (readable(session.client), order_id, readable(order.client_id), side_text(book_sign(order)))
            return AuctionedOrder(*party, order.symbol, order.quantity, price)
    return None
