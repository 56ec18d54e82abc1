"""Sessions, their faults, and firms' kill switches."""

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from engine.commands import SetKillSwitch
from gateway.admin.context import CompId, Running, changing, direct
from gateway.config.faults import FaultSettings
from gateway.config.types import Section
from gateway.server.port import Port
from gateway.text import readable

router = APIRouter(tags=["sessions"])


class SessionReply(BaseModel):
    sender: str
    venue: str
    version: str
    firm: str
    state: str = Field(description="online, logging_out or offline")
    peer: str = Field(description="The address that it last connected from.")
    next_in: int
    next_out: int
    last_ending: str = Field(description="Why it last went offline.")
    has_faults: bool


class FaultsReply(BaseModel):
    faults: FaultSettings | None
    struck: dict[str, int] = Field(description="How often each has struck since they were set.")


class KillSwitch(Section):
    engaged: bool


@router.get("/sessions")
async def list_sessions(running: Running) -> list[SessionReply]:
    return [_described(port) for port in running.core.roster.ports.values()]


@router.post("/sessions/{sender}/disconnect")
async def disconnect(sender: CompId, running: Running, venue: str | None = None) -> list[SessionReply]:
    """Close this SenderCompID's connections, with no Logout, as a network fault would."""
    ports = _ports_of(running, sender, venue)
    with changing(running):
        for port in ports:
            if port.outflow is not None:
                port.outflow.cut = "disconnected over HTTP"
    return [_described(port) for port in ports]


@router.post("/sessions/{sender}/test-request")
async def send_test_request(sender: CompId, running: Running, venue: str | None = None) -> list[SessionReply]:
    """Send a TestRequest on each of this SenderCompID's sessions that is online."""
    ports = _ports_of(running, sender, venue)
    with changing(running):
        for port in ports:
            port.session.test()
    return [_described(port) for port in ports]


@router.post("/sessions/{sender}/logout")
async def log_out(sender: CompId, running: Running, venue: str | None = None) -> list[SessionReply]:
    """Send a Logout, as at the end of the day. The connection closes at the answer, or after two seconds."""
    ports = _ports_of(running, sender, venue)
    with changing(running):
        for port in ports:
            port.session.log_out("logged out by the exchange")
    return [_described(port) for port in ports]


@router.get("/faults/{sender}")
async def get_faults(sender: CompId, running: Running) -> FaultsReply:
    settings, struck = running.faults.state(sender)
    return FaultsReply(faults=settings, struck=struck)


@router.put("/faults/{sender}")
async def put_faults(sender: CompId, settings: FaultSettings, running: Running) -> FaultsReply:
    """Replace the faults of this SenderCompID's sessions, present and future, starting again from the seed."""
    with changing(running):
        running.faults.set(sender, settings)
    return await get_faults(sender, running)


@router.delete("/faults/{sender}")
async def delete_faults(sender: CompId, running: Running) -> FaultsReply:
    with changing(running):
        running.faults.set(sender, None)
    return await get_faults(sender, running)


@router.get("/firms/{firm}/kill-switch")
async def get_kill_switch(firm: CompId, running: Running) -> KillSwitch:
    return KillSwitch(engaged=firm in running.core.exchange.killed)


@router.put("/firms/{firm}/kill-switch")
async def put_kill_switch(firm: CompId, switch: KillSwitch, running: Running) -> KillSwitch:
    """Engaging it cancels the firm's orders and quotes on every venue, and refuses new ones until it is released."""
    direct(running, SetKillSwitch(firm, switch.engaged))
    return switch


def _ports_of(running: Running, sender: str, venue: str | None) -> list[Port]:
    ports = [
        port
        for port in running.core.roster.ports.values()
        if port.desk.profile.client == sender and venue in (None, port.desk.profile.venue)
    ]
    if not ports:
        raise HTTPException(404, f"{sender} has no session")
    return ports


def _described(port: Port) -> SessionReply:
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
