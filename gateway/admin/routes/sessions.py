"""Sessions, and what an operator does to their connections."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import HTTPException, Response
from pydantic import Field

from gateway.admin.context import CompId, Running, api_router, changing
from gateway.admin.replies import in_slices
from gateway.server.port import Port
from gateway.text import readable

router = api_router("sessions")


@dataclass
class SessionReply:
    sender: str
    venue: str
    version: str
    firm: str
    state: Annotated[str, Field(description="online, logging_out or offline")]
    peer: Annotated[str, Field(description="The address that it last connected from.")]
    next_in: int
    next_out: int
    last_ending: Annotated[str, Field(description="Why it last went offline.")]
    has_faults: bool


@router.get("/sessions", response_model=list[SessionReply])
async def list_sessions(running: Running) -> Response:
    return await in_slices(map(describe_session, list(running.core.roster.ports.values())))


@router.post("/sessions/{sender}/disconnect")
async def disconnect(sender: CompId, running: Running, venue: str | None = None) -> list[SessionReply]:
    """Close this SenderCompID's connections, with no Logout, as a network fault would."""
    ports = _ports_of(running, sender, venue)
    with changing(running):
        for port in ports:
            if port.outflow is not None:
                port.outflow.cut = "disconnected over HTTP"
    return [describe_session(port) for port in ports]


@router.post("/sessions/{sender}/test-request")
async def send_test_request(sender: CompId, running: Running, venue: str | None = None) -> list[SessionReply]:
    """Send a TestRequest on each of this SenderCompID's sessions that is online."""
    ports = _ports_of(running, sender, venue)
    with changing(running):
        for port in ports:
            port.session.test()
    return [describe_session(port) for port in ports]


@router.post("/sessions/{sender}/logout")
async def log_out(sender: CompId, running: Running, venue: str | None = None) -> list[SessionReply]:
    """Send a Logout, as at the end of the day. The connection closes at the answer, or after two seconds."""
    ports = _ports_of(running, sender, venue)
    with changing(running):
        for port in ports:
            port.session.log_out("logged out by the exchange")
    return [describe_session(port) for port in ports]


def _ports_of(running: Running, sender: str, venue: str | None) -> list[Port]:
    venue = venue and venue.upper()
    ports = [
        port
        for port in running.core.roster.ports.values()
        if port.desk.profile.client == sender and venue in (None, port.desk.profile.venue)
    ]
    if not ports:
        raise HTTPException(404, f"{sender} has no session")
    return ports


def describe_session(port: Port) -> SessionReply:
    profile, session = port.desk.profile, port.session
    return SessionReply(
        sender=readable(profile.client),
        venue=profile.venue,
        version=profile.version,
        firm=readable(profile.firm),
        state=session.state.name.lower(),
        peer=port.peer,
        next_in=session.inbox.next_seq,
        next_out=session.outbox.next_seq,
        last_ending=session.ending,
        has_faults=port.interceptor is not None,
    )
