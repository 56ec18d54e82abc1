"""What route handlers share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Path, Request

from engine.commands import Directive
from engine.reasons import Refusal
from engine.venue import Venue
from gateway.server.acceptor import Acceptor
from gateway.server.core import Core


def api_router(tag: str, prefix: str = "") -> APIRouter:
    return APIRouter(prefix=f"/api/v1{prefix}", tags=[tag])


async def _acceptor(request: Request) -> Acceptor:
    acceptor: Acceptor = request.app.state.acceptor
    return acceptor


Running = Annotated[Acceptor, Depends(_acceptor)]


def venue_named(running: Acceptor, comp_id: str) -> Venue:
    venues = running.core.exchange.venues
    if comp_id.upper() not in venues:
        raise HTTPException(404, f"the venue must be one of {', '.join(venues)}")
    return venues[comp_id.upper()]


async def _venue(comp_id: str, running: Running) -> Venue:
    return venue_named(running, comp_id)


ChosenVenue = Annotated[Venue, Depends(_venue)]
INSTRUMENT = r"^[!-~]+( [!-~]+)*$"
Instrument = Annotated[
    str, Path(max_length=32, pattern=INSTRUMENT, description="A symbol, a compact OSI name or a strategy id")
]
CompId = Annotated[str, Path(max_length=64, pattern=r"^[ -~]+$")]


@contextmanager
def changing(running: Acceptor, refused: int = 409) -> Iterator[Core]:
    """A batch. The change is in the journal, and its reports are on their way, before the reply."""
    try:
        with running.batch(Refusal) as core:
            yield core
    except Refusal as refusal:
        raise HTTPException(refused, str(refusal.reason)) from None
    except ConnectionAbortedError as error:
        raise HTTPException(503, str(error)) from None


def direct(running: Acceptor, directive: Directive) -> None:
    with changing(running) as core:
        core.direct(directive)
