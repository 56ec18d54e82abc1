"""Gives connections their turns. A turn is one batch, shared by all that are ready, so that none starves another."""

from asyncio import Transport
from collections.abc import Callable
from time import perf_counter_ns
from typing import Final, final

from gateway.server.core import Core
from gateway.server.link import Link

_TURN: Final = 256  # messages
_LEAST_SHARE: Final = 16


@final
class Switchboard:
    def __init__(self, core: Core, clock: Callable[[], int]) -> None:
        self.core = core
        self.links: list[Link] = []
        self._clock = clock
        self._ready: list[Link] = []

    def connect(self, transport: Transport, peer: str) -> Link:
        link = Link(self.core, transport, peer, self._clock())
        self.links.append(link)
        return link

    def receive(self, link: Link, data: bytes) -> None:
        if link.ending:
            return
        if not link.has_input:
            link.read_at, link.has_input = perf_counter_ns(), True
        link.parser.feed(data)
        self.wake(link)

    def lose(self, link: Link) -> None:
        """Whole messages that were read before the connection broke are still served."""
        link.at_eof = True
        while link.has_input:
            self.wake(link)
            self.turn()
        self.core.begin(self._clock())
        link.abort("the connection was lost")
        self.core.commit()
        self.links.remove(link)

    def wake(self, link: Link) -> None:
        if not link.ready:
            link.ready = True
            self._ready.append(link)

    def has_work(self) -> bool:
        return len(self._ready) > 0

    def turn(self) -> None:
        ready, self._ready = self._ready, []
        self.core.begin(self._clock())
        for link in ready:
            link.ready, link.served = False, 0
            link.serve(max(_TURN // len(ready), _LEAST_SHARE))
        self.core.commit()
        written_at = perf_counter_ns()
        for link in ready:
            self.core.stats.gateway_latency.add(written_at - link.read_at, link.served)
            self._follow_up(link)

    def poll(self) -> None:
        """Heartbeats, time limits, and the engine's timers."""
        now = self._clock()
        self.core.begin(now)
        for link in self.links:
            link.poll(now)
        self.settle()

    def settle(self) -> None:
        """Commit a batch that may have touched any connection."""
        self.core.commit()
        for link in self.links:
            self._follow_up(link)

    def _follow_up(self, link: Link) -> None:
        link.after_commit()
        if link.has_input or link.outflow.can_pump():
            self.wake(link)
