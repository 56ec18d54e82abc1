"""Takes an application message through its dialect into the engine, and the engine's events out to their sessions.

What it sends depends on nothing but its calls, so replaying the journal through it gives the same reports.
"""

from enum import IntEnum
from fnmatch import fnmatchcase
from time import perf_counter_ns
from typing import Final, final

from engine.commands import AdvanceTime, Cancel, Command, Refuse, Replace, Request
from engine.events import (
    Accepted,
    AmendmentRejected,
    Cancelled,
    Event,
    FillAmended,
    Filled,
    FinishedStatus,
    Noted,
    OrderEvent,
    Rejected,
)
from engine.exchange import Exchange
from engine.numbered import Numbered
from engine.reasons import Cause, Reason, Refusal
from gateway.dialects import refusals
from gateway.dialects.busts import report_amended_fill
from gateway.dialects.desk import Desk
from gateway.dialects.dialect import Dialect
from gateway.dialects.equities import EquityDialect
from gateway.dialects.margin import Execution, Note
from gateway.dialects.mass_cancel import read_mass_cancel, report_mass_cancel
from gateway.dialects.options.dialect import option_dialects
from gateway.dialects.pending import report_pending
from gateway.dialects.reports import Reports
from gateway.fix import tags
from gateway.fix.message import Message
from gateway.stats import Stats, VenueStats

_THROTTLED: Final = Reason(Cause.RATE_LIMIT, "the session is over its message rate limit")
_FORCED: Final = Reason(Cause.ADMIN, "rejected by an injected fault")


class Handling(IntEnum):
    """What was done with a received message. The journal stores the numbers."""

    SESSION_ONLY = 0
    NORMAL = 1
    THROTTLED = 2
    FORCED_REJECT = 3
    PENDING_FIRST = 4


@final
class Dispatcher:
    def __init__(self, exchange: Exchange) -> None:
        self.exchange = exchange
        self.reports = Reports()
        self.desks: dict[int, Desk] = {}
        self.stats = Stats(list(exchange.venues))
        self.notes: list[Note] = []  # these two are for the journal to take
        self.executions: list[Execution] = []
        self.events: list[Event] | None = None  # collected while someone watches the market
        equities: Dialect = EquityDialect(exchange, self.reports, self.desks)
        self._dialects = {"BYXX": equities, "BATS": equities} | option_dialects(exchange, self.reports, self.desks)
        self._distinct_dialects = list(dict.fromkeys(self._dialects.values()))
        self._seats: Final[Numbered[_Seat]] = Numbered()
        self._drop_copies: list[Desk] = []

    def admit(self, desk: Desk) -> None:
        venue = desk.profile.venue
        self.exchange.admit(desk.profile.participant())
        self.desks[desk.number] = desk
        self._seats[desk.number] = _Seat(desk, self._dialects[venue], self.stats.venues[venue])
        if desk.profile.drop_copy:
            self._drop_copies.append(desk)
            for other in self.desks.values():
                _follow(desk, other)
        else:
            for drop_copy in self._drop_copies:
                _follow(drop_copy, desk)

    def dialect(self, venue: str) -> Dialect:
        return self._dialects[venue]

    def advance(self, now: int) -> None:
        self.reports.set_time(max(now, self.exchange.ledger.now))
        self.direct(AdvanceTime(now))

    def direct(self, command: Command) -> list[Event]:
        """A command that no FIX message asked for. May raise `Refusal`."""
        events = self.exchange.execute(command)
        self._publish(events, None)
        return events

    def serve(self, number: int, message: Message, handling: Handling) -> None:
        seat = self._seats[number]
        desk = seat.desk
        if message.type == "j" or (message.flag(tags.POSS_RESEND) and self._has_seen(desk, message)):
            return
        if desk.profile.drop_copy and message.type != "D":
            self._refuse_type(seat, message, "a drop-copy session only receives")
            return
        if message.type == "q":
            self._mass_cancel(seat, message)
            return
        command = self._translate(seat, message)
        if command is None:
            self._refuse_type(seat, message, f"{desk.profile.venue} does not take this message type")
            return
        if handling is Handling.PENDING_FIRST:
            report_pending(self.reports, self.exchange, desk, command)
        elif handling is not Handling.NORMAL:
            command = _held_back(command, handling)
        started = perf_counter_ns()
        events = self.exchange.execute(command)
        self.stats.engine_latency.add(perf_counter_ns() - started, 1)
        self._publish(events, message)

    def _translate(self, seat: "_Seat", message: Message) -> Command | None:
        try:
            if seat.desk.profile.drop_copy:
                raise Refusal(Cause.ADMIN, "a drop-copy session may not enter orders")
            return seat.dialect.translate(seat.desk, message)
        except Refusal as refusal:
            return Refuse(seat.dialect.stand_in(seat.desk, message), refusal.reason)

    def _has_seen(self, desk: Desk, message: Message) -> bool:
        known = self.exchange.entry.outcome(desk.number, message.text(tags.CL_ORD_ID)) is not None
        return known and message.type != "H"

    def _refuse_type(self, seat: "_Seat", message: Message, text: str) -> None:
        seat.stats.business_rejects += 1
        refusals.reject_message(self.reports.fields, seat.desk, message, refusals.UNSUPPORTED_TYPE, text)

    def _mass_cancel(self, seat: "_Seat", message: Message) -> None:
        try:
            events = self.direct(read_mass_cancel(seat.dialect, seat.desk, message))
        except Refusal as refusal:
            report_mass_cancel(self.reports, seat.desk, message, 0, refusal.reason)
            return
        own = [event for event in events if isinstance(event, Cancelled) and event.reason.cause is Cause.USER]
        report_mass_cancel(self.reports, seat.desk, message, len(own), None)

    def _publish(self, events: list[Event], message: Message | None) -> None:
        for event in events:
            if isinstance(event, OrderEvent):
                seat = self._seats[event.order.owner.number]
                if isinstance(event, Accepted):
                    seat.stats.orders += 1
                elif isinstance(event, Filled):
                    seat.stats.fills += 1
                    self.executions.append(Execution(event, seat.desk.outbox.next_seq, self.reports.last_exec_id + 1))
                seat.dialect.report(seat.desk, event, message)
            elif isinstance(event, Noted):
                self.notes.append(Note(event, self.desks[event.order.owner.number].outbox.next_seq))
            elif isinstance(event, FillAmended):
                report_amended_fill(self.reports, self.desks[event.amendment.participant], event)
            elif message is None or not self._answer(event, message):
                for dialect in self._distinct_dialects:
                    dialect.announce(event, message)
        if self.events is not None:
            self.events.extend(events)

    def _answer(self, event: Event, message: Message) -> bool:
        if isinstance(event, Rejected):
            seat = self._seats[event.request.sender]
            seat.stats.order_rejects += 1
            seat.dialect.reject(seat.desk, event, message)
        elif isinstance(event, AmendmentRejected):
            seat = self._seats[event.request.sender]
            seat.stats.cancel_rejects += 1
            refusals.reject_amendment(self.reports.fields, seat.desk, message, event)
        elif isinstance(event, FinishedStatus):
            refusals.report_finished(self.reports, self.desks[event.request.sender], message, event.outcome)
        else:
            return False
        return True


@final
class _Seat:
    def __init__(self, desk: Desk, dialect: Dialect, stats: VenueStats) -> None:
        self.desk = desk
        self.dialect = dialect
        self.stats = stats


def _follow(drop_copy: Desk, desk: Desk) -> None:
    watcher, watched = drop_copy.profile, desk.profile
    allowed = any(fnmatchcase(watched.firm, pattern) for pattern in watcher.drop_firms)
    if allowed and watched.venue == watcher.venue and not watched.drop_copy:
        desk.copies_to.append(drop_copy)


def _held_back(command: Command, handling: Handling) -> Command:
    """Over Cboe's throttle new orders are refused, replaces become cancels, and cancels go through."""
    if not isinstance(command, Request) or isinstance(command, Refuse):
        return command
    if handling is Handling.FORCED_REJECT:
        return Refuse(command, _FORCED)
    if isinstance(command, Replace):
        cancel = Cancel(command.sender, command.client_id, command.original_id)
        cancel.reason = _THROTTLED
        return cancel
    return Refuse(command, _THROTTLED) if command.adds_risk() else command
