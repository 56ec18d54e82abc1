"""Trades, put together from each party's fill. A strategy's side and price are for the strategy as it is listed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from engine.events import Liquidity
from engine.options.legs import identity
from engine.options.venue import OptionVenue
from engine.prices import NO_PRICE
from engine.reasons import Refusal
from gateway.admin.recent.contents import Contents, whole_field
from gateway.admin.replies import price_text
from gateway.dialects.desk import Profile
from gateway.dialects.options.instruments import NO_LEGS, read_instrument, read_legs
from gateway.dialects.values import read_price
from gateway.fix import tags
from gateway.fix.message import Message
from gateway.fix.parser import decode
from gateway.store import records
from gateway.text import readable

A_FILL = b"\x0131="  # LastPx


@dataclass
class Party:
    sender: str
    order_id: int
    client_order_id: str
    side: str


@dataclass
class Fill(Party):
    liquidity: str


@dataclass
class Trade:
    position: int
    time: str
    trade_id: int
    venue: str
    instrument: str
    quantity: int
    price: str | None
    market: str  # where it was filled: the venue, unless it was routed
    fills: list[Fill]


class Report:
    """An execution report, read in the terms of its order's book."""

    def __init__(self, contents: Contents, session: Profile, message: Message) -> None:
        venue = contents.core.exchange.venues[session.venue]
        self.message = message
        self.instrument = readable(message.text(tags.SYMBOL))
        self._turn = 1
        if isinstance(venue, OptionVenue) and not message.has(NO_LEGS):
            with suppress(Refusal):  # reports echo a replace, which may name its series only in part
                self.instrument = read_instrument(message)
        elif isinstance(venue, OptionVenue):  # a reset forgets the strategy, which leaves the order's own terms
            self._turn = -1 if identity(read_legs(message), -1) == identity(venue.legs(self.instrument), 1) else 1
        buys = (message.text(tags.SIDE) == "1") == (self._turn == 1)
        self.party = Party(
            readable(session.client),
            message.number(tags.ORDER_ID),
            readable(message.text(tags.CL_ORD_ID)),
            "buy" if buys else "sell",
        )

    def price(self, tag: int) -> str | None:
        price = read_price(self.message, tag)
        return price_text(price if price == NO_PRICE else self._turn * price)


def trade_needles(venue: str | None) -> list[bytes]:
    return [A_FILL, *([whole_field(tags.SENDER_COMP_ID, venue)] if venue else [])]


def trades(contents: Contents, before: int, venue: str | None, instrument: str | None) -> Iterator[Trade]:
    """Newest first."""
    starts = [start for start, _ in reversed(contents.records[records.EXECUTION])]
    for _, group in groupby(starts, lambda start: contents.number(start, 2)):
        executions = list(group)[::-1]
        owner = contents.session(contents.number(executions[0], 0))
        if contents.position + executions[0] < before and venue in (None, owner.venue):
            for trade in reversed(_paired(contents, executions)):
                if trade.position < before and instrument in (None, trade.instrument):
                    yield trade


def _paired(contents: Contents, executions: list[int]) -> list[Trade]:
    """Two fills share a trade id, unless an order was routed, or legged into several orders of the simple books."""
    found: list[Trade] = []
    for start in executions:
        number, seq, trade_id, liquidity = (contents.number(start, place) for place in range(4))
        session = contents.session(number)
        report = Report(contents, session, decode(contents.sent(number, seq)))
        fill = Fill(**vars(report.party), liquidity=Liquidity(liquidity).name.lower())
        if found and len(executions) == 2:
            found[0].instrument = max(found[0].instrument, report.instrument, key=len)
            found[0].fills.append(fill)
            continue
        trade = Trade(
            position=contents.position + start,
            time=contents.market_time,
            trade_id=trade_id,
            venue=session.venue,
            instrument=report.instrument,
            quantity=report.message.number(tags.LAST_QTY),
            price=report.price(tags.LAST_PX),
            market=readable(report.message.text(tags.LAST_MKT)),
            fills=[fill],
        )
        found.append(trade)
    return found
