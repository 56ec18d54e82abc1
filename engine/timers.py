"""Things that are due at a time: GTD expiries and the ends of auctions."""

import heapq
from typing import Final, final

NEVER: Final = (1 << 62) - 1

_SWEEP_FROM: Final = 1024


class Timer:
    def is_live(self) -> bool:
        """False once there is nothing left to do, such as for an order that was cancelled first."""
        raise NotImplementedError

    def fire(self) -> None:
        raise NotImplementedError


@final
class Timers:
    def __init__(self) -> None:
        self._heap: list[tuple[int, int, int, Timer]] = []
        self._added = 0
        self._sweep_at = _SWEEP_FROM
        self.next_due = NEVER

    def add(self, due: int, timer: Timer, rank: int = 0) -> None:
        """Timers due together fire by `rank`, then in the order added."""
        if len(self._heap) >= self._sweep_at:  # else dead timers would pile up until their time
            self._heap = [entry for entry in self._heap if entry[3].is_live()]
            heapq.heapify(self._heap)
            self._sweep_at = max(_SWEEP_FROM, 2 * len(self._heap))
        self._added += 1
        heapq.heappush(self._heap, (due, rank, self._added, timer))
        self.next_due = self._heap[0][0]

    def pop(self) -> Timer:
        timer = heapq.heappop(self._heap)[3]
        self.next_due = self._heap[0][0] if self._heap else NEVER
        return timer
