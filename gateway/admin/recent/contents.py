"""One frame of the journal, taken apart only as far as someone looks."""

from collections import defaultdict
from functools import cached_property

from gateway.dialects.desk import Profile
from gateway.fix.timestamps import iso_time
from gateway.server.core import Core
from gateway.store import records
from gateway.store.records import Counters, RecordReader
from gateway.store.tail import Frame

Span = tuple[int, int]  # where something starts and ends in the payload

_TRAILER = len("10=000|")


class Contents:
    """Used off the loop. Of the running exchange it reads only what never changes once it is there."""

    def __init__(self, core: Core, frame: Frame) -> None:
        self.core = core
        self.position = frame.position
        self.payload = frame.payload
        self._counters = Counters()
        self._counters.read(frame.payload)
        self.records: defaultdict[int, list[Span]] = defaultdict(list)  # by kind
        self._runs: dict[int, list[Span]] = {}
        record = RecordReader(frame.payload)
        while record.advance():
            self.records[record.kind].append((record.start, record.end))

    @cached_property
    def market_time(self) -> str:
        return iso_time(self._counters.engine_time)

    @cached_property
    def wall_time(self) -> str:
        return iso_time(self._counters.wall_time)

    def session(self, number: int) -> Profile:
        return self.core.roster.ports[number].desk.profile

    def number(self, record: int, place: int) -> int:
        at = record + 8 * place
        return int.from_bytes(self.payload[at : at + 8], "little", signed=True)

    def messages_of(self, run: Span) -> list[Span]:
        """Those of a SENT record, each found by the BodyLength of the one before."""
        at, end = run[0] + records.SENT_HEAD, run[1]
        if run[0] not in self._runs:
            spans = self._runs[run[0]] = []
            while at < end:
                length = self.payload.index(b"\x019=", at) + 3
                body = self.payload.index(b"\x01", length) + 1
                spans.append((at, body + int(self.payload[length : body - 1]) + _TRAILER))
                at = spans[-1][1]
        return self._runs[run[0]]

    def sent(self, session: int, seq: int) -> bytes:
        """Empty if this frame does not hold it."""
        for first, count, run in self._runs_by_session.get(session, []):
            if first <= seq < first + count:
                return self.payload[slice(*self.messages_of(run)[seq - first])]
        return b""

    @cached_property
    def _runs_by_session(self) -> dict[int, list[tuple[int, int, Span]]]:
        runs = defaultdict(list)
        for run in self.records[records.SENT]:
            session, first, count = (self.number(run[0], place) for place in range(3))
            runs[session].append((first, count, run))
        return runs


def whole_field(tag: int, value: str) -> bytes:
    return f"\x01{tag}={value}\x01".encode(errors="replace")
