"""Books and auctions, as the exchange sees them."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from engine.instructions import BUY, SELL
from engine.order import Order
from gateway.admin.context import ChosenVenue, Instrument, Running, price_text
from gateway.admin.routes.market import StatusReply, get_status
from gateway.fix.timestamps import iso_time
from gateway.text import readable

router = APIRouter(prefix="/venues/{comp_id}", tags=["books"])

MAX_ORDERS = 10_000  # on each side of one reply


class RestingOrder(BaseModel):
    order_id: int
    client_order_id: str
    firm: str
    price: str | None = Field(description="Where it is ranked. Null for a peg with nothing to follow.")
    limit: str | None
    leaves: int
    displayed_price: str | None
    displayed_size: int


class Level(BaseModel):
    price: str | None
    size: int


class TwoSided(BaseModel):
    bid: str | None
    ask: str | None


class Book(BaseModel):
    venue: str
    instrument: str
    bids: list[RestingOrder] = Field(description="In priority.")
    asks: list[RestingOrder]
    best_bid: Level | None = Field(description="The best displayed price, and the size displayed there.")
    best_ask: Level | None
    nbbo: TwoSided
    implied: dict[str, TwoSided] = Field(description="A strategy's implied markets, by name.")
    retail_liquidity: list[str] = Field(description="The sides that the Retail Liquidity Identifier is on for.")
    status: StatusReply


class Auction(BaseModel):
    id: str
    instrument: str
    side: str
    quantity: int
    price: str | None
    ends: str
    responses: int


@router.get("/books")
async def list_books(venue: ChosenVenue) -> list[str]:
    """The instruments that have a book."""
    return sorted(venue.symbols())


@router.get("/books/{instrument:path}")
async def get_book(
    instrument: Instrument,
    venue: ChosenVenue,
    running: Running,
    limit: Annotated[int, Query(ge=1, le=MAX_ORDERS, description="Orders on each side.")] = 1000,
) -> Book:
    """The book, hidden orders included."""

    def top(sign: int) -> Level | None:
        levels = venue.depth(instrument, sign, 1)
        return Level(price=price_text(levels[0][0]), size=levels[0][1]) if levels else None

    view = venue.view(instrument, limit)
    return Book(
        venue=venue.name,
        instrument=instrument,
        bids=[_resting(order) for order in view.bids],
        asks=[_resting(order) for order in view.asks],
        best_bid=top(BUY),
        best_ask=top(SELL),
        nbbo=_two_sided(view.national_bid, view.national_ask),
        implied={name: _two_sided(*prices) for name, prices in view.implied.items()},
        retail_liquidity=[_side(sign) for sign in (BUY, SELL) if venue.has_retail_liquidity(instrument, sign)],
        status=await get_status(instrument, running),
    )


@router.get("/auctions")
async def list_auctions(venue: ChosenVenue) -> list[Auction]:
    """The auctions that are running."""
    return [
        Auction(
            id=auction.id,
            instrument=auction.symbol,
            side=_side(auction.sign),
            quantity=auction.quantity,
            price=price_text(auction.price),
            ends=iso_time(auction.ends),
            responses=auction.responses,
        )
        for auction in venue.auctions()
    ]


def _resting(order: Order) -> RestingOrder:
    return RestingOrder(
        order_id=order.id,
        client_order_id=readable(order.client_id),
        firm=readable(order.owner.firm),
        price=price_text(order.price),
        limit=price_text(order.limit),
        leaves=order.leaves,
        displayed_price=price_text(order.shown_price),
        displayed_size=order.shown,
    )


def _two_sided(bid: int, ask: int) -> TwoSided:
    return TwoSided(bid=price_text(bid), ask=price_text(ask))


def _side(sign: int) -> str:
    return "buy" if sign == BUY else "sell"
