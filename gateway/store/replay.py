"""Runs a journal's commands through today's engine, and finds the first report that comes out differently."""

import copy
from collections import defaultdict
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from engine.commands import Directive
from engine.reasons import Refusal
from gateway.dialects.desk import Desk, Profile
from gateway.dialects.dispatcher import Dispatcher, Handling
from gateway.fix.batch import Batch
from gateway.fix.envelope import Envelope
from gateway.fix.message import Message
from gateway.fix.outbox import Outbox, Run
from gateway.fix.resend import GAP_FILLED, contents
from gateway.store.frames import FrameFile
from gateway.store.history import Entry, History, Received, Sent, Started, split_messages
from gateway.store.records import Counters
from gateway.store.restore import restore_dispatcher
from gateway.store.state import SavedState

_NOT_THE_ENGINES = GAP_FILLED | {"3"}


@dataclass(frozen=True)
class Difference:
    time: int
    session: Profile
    causes: list[Received | Directive]  # all of its batch
    recorded: Message | None
    replayed: Message | None


class Replay:
    def __init__(self, folder: Path) -> None:
        self.commands = 0
        self.reports = 0
        self._history = History(folder)
        self._state = SavedState()
        self._batch = Batch()
        self._dispatcher: Dispatcher | None = None

    def first_difference(self) -> Difference | None:
        counters = Counters()
        with closing(FrameFile(self._history.path)) as journal:
            for payload in journal.payloads():
                counters.read(payload)
                entries = list(self._history.entries(payload))
                if entries and isinstance(entries[0], Started):
                    self._restart(entries[0])
                difference = self._compare(counters.wall_time, entries, self._run(counters, entries))
                if difference is not None:
                    return difference
                self._state.fold(payload, 0)
        return None

    def _restart(self, started: Started) -> None:
        """From the recorded state and with that day's settings, as the exchange did."""
        state = SavedState()  # the engine must not write into what is still being folded
        state.counters, state.orders = self._state.counters, self._state.orders
        state.facts, state.finished = copy.deepcopy(self._state.facts), self._state.finished.copy()
        self._dispatcher = restore_dispatcher(state, started.settings, list(self._history.sessions.values()))

    def _run(self, counters: Counters, entries: list[Entry]) -> dict[int, list[Message]]:
        dispatcher = self._dispatcher
        assert dispatcher is not None, "a journal opens with a START record"
        self._batch.begin(counters.wall_time)
        is_start = bool(entries) and isinstance(entries[0], Started)
        if not is_start:
            dispatcher.advance(counters.engine_time)
        for entry in entries:
            if isinstance(entry, Profile):
                envelope = Envelope(entry.version, entry.venue, entry.client)
                dispatcher.admit(Desk(entry, Outbox(entry.number, envelope, self._batch)))
            elif isinstance(entry, Received) and entry.handling is not Handling.SESSION_ONLY:
                self.commands += 1
                dispatcher.serve(entry.session.number, entry.message, entry.handling)
            elif isinstance(entry, Directive):
                self.commands += 1
                dispatcher.advance(counters.engine_time)  # at a start, only now that the sessions are back
                with suppress(Refusal):  # the reports that go missing will show it
                    dispatcher.direct(entry)
        dispatcher.exchange.ledger.changes.clear()
        dispatcher.notes.clear()
        dispatcher.executions.clear()
        touched, self._batch.touched = self._batch.touched, []
        return {number: _reports_in(dispatcher.desks[number].outbox) for number in touched}

    def _compare(self, time: int, entries: list[Entry], replayed: dict[int, list[Message]]) -> Difference | None:
        recorded: dict[int, list[Message]] = defaultdict(list)
        for entry in entries:
            if isinstance(entry, Sent) and entry.message.type not in _NOT_THE_ENGINES:
                recorded[entry.session.number].append(entry.message)
        for number in dict.fromkeys([*recorded, *replayed]):
            for was, now in zip_longest(recorded[number], replayed.get(number, [])):
                if was is None or now is None or (was.type, contents(was)) != (now.type, contents(now)):
                    causes = [entry for entry in entries if isinstance(entry, Received | Directive)]
                    return Difference(time, self._history.sessions[number], causes, was, now)
                self.reports += 1
        return None


def _reports_in(outbox: Outbox) -> list[Message]:
    messages = [message for run in outbox.take() if isinstance(run, Run) for message in split_messages(run.data)]
    return [message for message in messages if message.type not in _NOT_THE_ENGINES]
