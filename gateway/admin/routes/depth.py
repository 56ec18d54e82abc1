"""A book as the public sees it."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel

from engine.instructions import BUY, SELL
from gateway.admin.context import ChosenVenue, Instrument, price_text
from gateway.admin.routes.books import Level

router = APIRouter(prefix="/venues/{comp_id}", tags=["books"])


class Depth(BaseModel):
    bids: list[Level]
    asks: list[Level]


@router.get("/depth/{instrument:path}")
async def get_depth(
    instrument: Instrument,
    venue: ChosenVenue,
    limit: Annotated[int, Query(ge=1, le=1000, description="Prices on each side.")] = 20,
) -> Depth:
    """The displayed size at each price, best first, however many orders make it up."""

    def levels(sign: int) -> list[Level]:
        return [Level(price=price_text(price), size=size) for price, size in venue.depth(instrument, sign, limit)]

    return Depth(bids=levels(BUY), asks=levels(SELL))
