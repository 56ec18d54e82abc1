"""All that belongs to one session. Cboe calls this a logical port."""

from collections.abc import Callable
from typing import final

from gateway.config.sessions import SessionSettings
from gateway.dialects.desk import Desk
from gateway.dialects.dispatcher import Handling
from gateway.fix.message import Message
from gateway.fix.session import Session
from gateway.server.outflow import Outflow
from gateway.server.throttle import Throttle
from gateway.stats import VenueStats


@final
class Port:
    def __init__(self, session: Session, desk: Desk, settings: SessionSettings, stats: VenueStats) -> None:
        profile = desk.profile
        self.number = profile.number
        self.name = f"{profile.version}:{profile.client}->{profile.venue}"
        self.session = session
        self.desk = desk
        self.settings = settings
        self.stats = stats
        self.throttle = Throttle(settings.throttle)
        self.outflow: Outflow | None = None  # of its connection
        self.peer = ""
        self.interceptor: Callable[[Message], Handling] | None = None  # an injected fault sees each request first
