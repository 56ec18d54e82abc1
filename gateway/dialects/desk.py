"""A session as the dialects see it."""

from dataclasses import dataclass, field
from typing import final

from engine.participant import Participant
from gateway.fix.outbox import Outbox
from gateway.fix.versions import FIX42


@final
@dataclass(frozen=True)
class Profile:
    """Who a session is, and those of its settings that shape commands and reports. The journal holds it."""

    number: int
    version: str
    client: str  # its SenderCompID
    venue: str
    firm: str
    market_maker: bool = False
    retail: bool = False
    drop_copy: bool = False
    drop_firms: list[str] = field(default_factory=list)  # patterns
    venue_tags: bool = False  # on every report, and not only for an order that carried one
    single_minimum: bool = False  # each execution must meet MinQty alone, unless the order says otherwise
    self_trade: str = ""  # the value of 7928 for an order that has none

    def participant(self) -> Participant:
        return Participant(self.number, self.venue, self.firm, self.market_maker, self.retail)


@final
class Desk:
    def __init__(self, profile: Profile, outbox: Outbox) -> None:
        self.profile = profile
        self.outbox = outbox
        self.number = profile.number
        self.version = profile.version
        self.is_42 = profile.version == FIX42
        self.online = False
        self.copies_to: list[Desk] = []  # the drop-copy sessions that follow it
