"""What has happened lately. A request searches a bounded stretch of the journal, and says where to go on."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import Field

from gateway.admin.context import Running, venue_named
from gateway.admin.recent.auctions import AN_ENDING, EndedAuction, ended_auctions
from gateway.admin.recent.messages import LoggedMessage, Search
from gateway.admin.recent.pages import Page, Window, read_page
from gateway.admin.recent.trades import Trade, trade_needles, trades

router = APIRouter(tags=["recent"])


class VenueWindow(Window):
    venue: str | None = None

    def venue_name(self, running: Running) -> str | None:
        return venue_named(running, self.venue).name if self.venue else None


class MessageWindow(VenueWindow):
    sender: str | None = Field(None, max_length=64, description="The client's SenderCompID, for both directions.")
    search: str = Field("", max_length=500, description=Search.__doc__)


class TradeWindow(VenueWindow):
    instrument: str | None = Field(None, max_length=32)


@router.get("/messages")
async def list_messages(window: Annotated[MessageWindow, Query()], running: Running) -> Page[LoggedMessage]:
    """FIX messages in and out, without passwords."""
    search = Search(window.search, window.sender or None, window.venue_name(running))
    return await read_page(running.core, window, search.needles(), search.messages)


@router.get("/trades")
async def list_trades(window: Annotated[TradeWindow, Query()], running: Running) -> Page[Trade]:
    """Trades as they were made, with their parties."""
    venue = window.venue_name(running)
    find = partial(trades, venue=venue, instrument=window.instrument or None)
    return await read_page(running.core, window, trade_needles(venue), find)


@router.get("/ended-auctions")
async def list_ended_auctions(window: Annotated[VenueWindow, Query()], running: Running) -> Page[EndedAuction]:
    """Auctions that have ended, with their allocations."""
    return await read_page(running.core, window, AN_ENDING, partial(ended_auctions, venue=window.venue_name(running)))
