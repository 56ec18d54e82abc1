"""Puts the switchboard on the event loop: sockets, turns and timers."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from engine.timers import NEVER
from gateway.fix.timestamps import SECOND
from gateway.logs import log
from gateway.server.core import Core
from gateway.server.counterparties.registry import Counterparties
from gateway.server.faults.registry import Faults
from gateway.server.link import Link
from gateway.server.switchboard import Switchboard

POLL_SECONDS = 0.05


class Acceptor:
    """A batch that fails leaves memory ahead of the journal. Then `failure` is set, and nothing more is done."""

    def __init__(self, core: Core) -> None:
        self.core = core
        self.board = Switchboard(core, time.time_ns)
        self.loop = asyncio.get_running_loop()
        self.failure: asyncio.Future[None] = self.loop.create_future()
        self.chores: list[Callable[[], None]] = []  # run at each poll
        self.faults = Faults(core, self.wake_at)
        self.counterparties = Counterparties(core)
        self._ledger = core.exchange.ledger
        self._turn_is_booked = False
        self._alarm_due = NEVER
        self._alarm: asyncio.TimerHandle | None = None
        self._poller = self.loop.call_later(0, self._poll, time.perf_counter_ns())

    def close(self) -> None:
        self._poller.cancel()
        if self._alarm is not None:
            self._alarm.cancel()
        for link in list(self.board.links):
            self.guarded(link.abort, "the exchange is shutting down")

    @contextmanager
    def batch(self, *expected: type[Exception]) -> Iterator[Core]:
        """For work that comes from outside FIX. It is on disk and on its way once the block ends.

        The `expected` exceptions are those that are raised before anything has changed.
        """
        if self.failure.done():
            raise ConnectionAbortedError("the exchange has stopped")
        self.guarded(self.core.begin, time.time_ns())
        try:
            yield self.core
        except expected:
            raise
        except Exception as error:
            self.fail(error)
            raise
        finally:
            self.guarded(self.board.settle)
        if self.failure.done():
            raise ConnectionAbortedError("the exchange has stopped")

    def guarded(self, work: Callable[..., None], *arguments: object) -> None:
        if self.failure.done():
            return
        try:
            work(*arguments)
        except Exception as error:
            self.fail(error)
            return
        if self.board.has_work() and not self._turn_is_booked:
            self._turn_is_booked = True
            self.loop.call_soon(self._take_turn)
        if self._ledger.timers.next_due < self._alarm_due and not self.core.manual_clock:
            self._set_alarm()

    def fail(self, error: Exception) -> None:
        if not self.failure.done():
            self.failure.set_exception(error)

    def receive(self, link: Link, data: bytes) -> None:
        self.board.receive(link, data)
        if not self._turn_is_booked:
            self.guarded(self.board.turn)

    def wake_at(self, moment: int, work: Callable[[], None]) -> None:
        """Do some work in a batch of its own, at a time on the wall clock."""
        self.loop.call_later(max((moment - time.time_ns()) / SECOND, 0.001), self.guarded, self._woken, work)

    def _woken(self, work: Callable[[], None]) -> None:
        self.core.begin(time.time_ns())
        work()
        self.core.commit()

    def _take_turn(self) -> None:
        self._turn_is_booked = False
        self.guarded(self.board.turn)

    def _set_alarm(self) -> None:
        """An auction must end on time, not at the next poll."""
        if self._alarm is not None:
            self._alarm.cancel()
        self._alarm_due = self._ledger.timers.next_due
        wait = min((self._alarm_due - self.core.clock_lead - time.time_ns()) / SECOND, 3600)
        self._alarm = self.loop.call_later(max(wait, 0.001), self._ring)

    def _ring(self) -> None:
        self._alarm_due = NEVER
        self.guarded(self.board.turn)

    def _poll(self, due: int) -> None:
        now = time.perf_counter_ns()
        self.core.stats.loop_lag.add(max(now - due, 0), 1)
        self._poller = self.loop.call_later(POLL_SECONDS, self._poll, now + int(POLL_SECONDS * SECOND))
        self.guarded(self.board.poll)
        for chore in self.chores:
            self.guarded(chore)


class Connection(asyncio.Protocol):
    def __init__(self, acceptor: Acceptor) -> None:
        self._acceptor = acceptor
        self._link: Link | None = None
        self._can_half_close = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        stream, board = cast(asyncio.Transport, transport), self._acceptor.board
        peer = ":".join(map(str, (stream.get_extra_info("peername") or ())[:2]))
        limit = board.core.config.limits.connections
        if len(board.links) >= limit:
            log.warning("connection refused", peer=peer, cause=f"the limit of {limit} connections is reached")
            stream.abort()
            return
        stream.set_write_buffer_limits(0)  # uvloop then writes at once, and not at the end of the loop's round
        self._link, self._can_half_close = board.connect(stream, peer), stream.can_write_eof()

    def data_received(self, data: bytes) -> None:
        if self._link is not None:
            self._acceptor.receive(self._link, data)

    def eof_received(self) -> bool:
        """A client may stop writing and still read, so what it sent is answered before we close."""
        if self._link is None or self._link.ending:
            return False
        self._link.at_eof = True
        self._acceptor.receive(self._link, b"")
        return self._can_half_close

    def resume_writing(self) -> None:
        if self._link is not None:
            self._acceptor.board.wake(self._link)
            self._acceptor.loop.call_soon(self._acceptor.guarded, self._acceptor.board.turn)

    def connection_lost(self, _error: Exception | None) -> None:
        if self._link is not None:
            self._acceptor.guarded(self._acceptor.board.lose, self._link)
