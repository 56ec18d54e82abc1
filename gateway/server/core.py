"""Joins sessions, engine and journal. All work is a batch: `begin`, any number of messages or directives, `commit`."""

from collections.abc import Callable
from typing import final

from engine.commands import CancelAll, Directive
from engine.events import Event
from engine.reasons import Cause
from gateway.config.model import Config
from gateway.dialects.dispatcher import Dispatcher, Handling
from gateway.fix.batch import Batch
from gateway.fix.message import Message
from gateway.fix.outbox import Run
from gateway.fix.resend import Resend
from gateway.fix.secrets import without_secrets
from gateway.fix.session import State, Verdict
from gateway.server.market_data.tape import Tape
from gateway.server.observer import Observer
from gateway.server.outflow import Outflow
from gateway.server.port import Port
from gateway.server.roster import Roster
from gateway.store.journal import Journal
from gateway.store.records import Counters


@final
class Core:
    def __init__(self, config: Config, dispatcher: Dispatcher, journal: Journal) -> None:
        self.config = config
        self.dispatcher = dispatcher
        self.exchange = dispatcher.exchange
        self.stats = dispatcher.stats
        self.journal = journal
        self.batch = Batch()
        self.roster = Roster(config, self.batch, dispatcher, journal)
        self.manual_clock = config.clock.mode == "manual"
        self.clock_lead = 0  # market time runs on from wherever a manual clock left it, or auctions would never end
        self.observers: list[Observer] = []
        self.services: dict[str, Callable[[Port, Message], None]] = {}  # by MsgType, for what is no engine's business
        self.greeters: list[Callable[[Port], None]] = []  # told of each logon
        self.leavers: list[Callable[[Port], None]] = []  # and of each connection's end
        self.usher: Callable[[Port, Message], None] | None = None  # sets the book for a client's request
        self.tape = Tape()
        self._reacting = False
        self._counters = Counters()
        self._time_was_set = False

    def begin(self, now: int) -> None:
        self.batch.begin(now)
        if not self.manual_clock:
            self.clock_lead = max(self.clock_lead, self.exchange.ledger.now - now)
            self.dispatcher.advance(now + self.clock_lead)
            self._react()

    def observe(self, observer: Observer, wanted: bool = True, first: bool = False) -> None:
        """Add or remove an observer. While there is none, the order path pays nothing for them."""
        others = [other for other in self.observers if other is not observer]
        if wanted:
            others.insert(0 if first else len(others), observer)
        self.observers = others
        self.dispatcher.events = (self.dispatcher.events or []) if self.observers else None

    def set_time(self, now: int) -> None:
        """Move a manual clock. It must be all that its batch does, as a frame has one engine time."""
        self.dispatcher.advance(now)
        self._time_was_set = True
        self._react()

    def log_on(self, message: Message, outflow: Outflow) -> Port:
        port = self.roster.port_for(message)
        port.outflow, port.desk.online = outflow, True
        port.session.log_on(message)
        self.take(port, message, Verdict.HANDLED)
        for greet in self.greeters:
            greet(port)
        return port

    def take(self, port: Port, message: Message, verdict: Verdict) -> None:
        """Record a message that its session has passed on, and serve it if it is the application's."""
        if verdict is Verdict.HELD:
            return
        port.stats.received += 1
        if verdict is Verdict.HANDLED or message.type in self.services:
            self.journal.add_received(port.number, Handling.SESSION_ONLY, without_secrets(message))
            if verdict is Verdict.DELIVER:
                self.services[message.type](port, message)
        elif not port.throttle.admits(self.batch.now):
            self.serve(port, message, Handling.THROTTLED)
        else:
            if self.usher is not None:
                self.usher(port, message)
            self.serve(port, message, Handling.NORMAL if port.interceptor is None else port.interceptor(message))

    def serve(self, port: Port, message: Message, handling: Handling) -> None:
        self.journal.add_received(port.number, handling, without_secrets(message))
        self.dispatcher.serve(port.number, message, handling)
        self._react()

    def direct(self, directive: Directive) -> list[Event]:
        """May raise `Refusal`, and then records nothing."""
        events = self.dispatcher.direct(directive)
        self.journal.add_directive(directive)
        self._react()
        return events

    def part(self, port: Port, cause: str) -> None:
        """The session has lost its connection, or is about to."""
        if port.session.state is not State.OFFLINE:
            port.session.drop(cause)
        port.outflow, port.desk.online = None, False
        for leave in self.leavers:
            leave(port)
        self.cancel_on_disconnect(port)

    def cancel_on_disconnect(self, port: Port) -> None:
        if port.settings.cancel_on_disconnect:
            self.direct(CancelAll(port.number, Cause.ADMIN.value, "cancel on disconnect"))

    def commit(self) -> None:
        """One journal write, and only then the sockets."""
        for observer in self.observers:
            observer.before_commit()
        self._record_market()
        due: list[tuple[Outflow, bytes | Resend]] = []
        touched, self.batch.touched = self.batch.touched, []
        for number in touched:
            self._record_session(self.roster.ports[number], due)
        if self.journal.has_records() or self._time_was_set:
            self.journal.commit(self._read_counters())
            self._time_was_set = False
        for outflow, item in due:
            if isinstance(item, bytes):
                outflow.write(item)
            else:
                outflow.resend(item)
        self._tidy_up()

    def _react(self) -> None:
        """Observers hear of what they themselves cause only after they return, and so in order."""
        if not self.observers or self._reacting:
            return
        self._reacting = True
        while events := self.dispatcher.events:
            self.dispatcher.events = []
            for observer in self.observers:
                observer.on_events(events)
        self._reacting = False

    def _record_market(self) -> None:
        self.journal.add_changes(self.exchange.ledger.changes)
        for note in self.dispatcher.notes:
            self.journal.add_note(note)
        for execution in self.dispatcher.executions:
            self.journal.add_execution(execution)

    def _tidy_up(self) -> None:
        """What no report has to wait for."""
        dispatcher, changes = self.dispatcher, self.exchange.ledger.changes
        if changes.facts_wiped:
            self.tape.clear()
        if len(dispatcher.executions):
            self.tape.record(dispatcher.executions, self.exchange.ledger.now)
        changes.clear()
        dispatcher.notes.clear()
        dispatcher.executions.clear()

    def _record_session(self, port: Port, due: list[tuple[Outflow, bytes | Resend]]) -> None:
        outbox, outflow = port.session.outbox, port.outflow
        for item in outbox.take():
            if isinstance(item, Run):
                self.journal.add_sent(port.number, item)
                port.stats.sent += item.count
                if outflow is not None and item.live:
                    due.append((outflow, item.data))
            elif outflow is not None:
                runs = self.journal.sent_runs(port.number, item.first)
                due.append((outflow, Resend(outbox.envelope, item.first, item.last, runs)))
        self.journal.add_sequences(port.number, port.session.inbox.next_seq, outbox.next_seq)

    def _read_counters(self) -> Counters:
        counters, ledger = self._counters, self.exchange.ledger
        counters.wall_time = self.batch.now
        counters.engine_time = ledger.now
        counters.last_order_id = ledger.last_order_id
        counters.last_trade_id = ledger.last_trade_id
        counters.last_priority = ledger.last_priority
        counters.last_exec_id = self.dispatcher.reports.last_exec_id
        return counters
