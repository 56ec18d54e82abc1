"""Reads a journal as what happened, in order. It takes no lock, so it works beside a running exchange."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from engine import commands
from engine.events import Liquidity
from engine.flat import Json, unflatten
from gateway.dialects.desk import Profile
from gateway.dialects.dispatcher import Handling
from gateway.errors import StoreError
from gateway.fix.message import Message
from gateway.fix.parser import Parser, decode
from gateway.store import records
from gateway.store.folder import JOURNAL
from gateway.store.frames import FILE_HEADER_SIZE, FrameFile
from gateway.store.records import Counters, RecordReader

WHOLE = range(FILE_HEADER_SIZE, 1 << 60)

_LANDMARK_BYTES = 1 << 20
_PROFILE = b'{"number":'  # how one starts
_READ = (records.RECEIVED, records.SENT, records.NOTE, records.EXECUTION, records.DIRECTIVE, records.START)


@dataclass(frozen=True)
class Started:
    version: str
    settings: dict[str, Json]  # the arguments of Exchange, and the shard


@dataclass(frozen=True)
class Received:
    session: Profile
    message: Message
    handling: Handling


@dataclass(frozen=True)
class Sent:
    session: Profile
    message: Message


@dataclass(frozen=True)
class RuleNote:
    session: Profile
    before_seq: int  # it happened before this message to the session
    order_id: int
    text: str
    rule: str
    figures: dict[str, int] | None


@dataclass(frozen=True)
class TradeDetails:
    """What a fill's report may not say."""

    session: Profile
    seq: int  # of that report
    trade_id: int
    liquidity: Liquidity
    fee: int


Entry = Started | Profile | Received | commands.Directive | Sent | RuleNote | TradeDetails


@dataclass(frozen=True)
class RecordedBatch:
    """Its causes come first, in order; then its notes and trade details; then what it sent, a session at a time."""

    position: int  # of its frame
    counters: Counters
    entries: list[Entry]


class History:
    def __init__(self, folder: Path) -> None:
        self.path = folder / JOURNAL
        if not self.path.is_file():
            raise StoreError(f"there is no journal in {folder}; name the exchange's folder with --data-dir")
        self.sessions: dict[int, Profile] = {}
        self._landmarks = [(0, WHOLE.start)]  # of what has been read: the last order id in a frame, and its position

    def batches(
        self, wanted: list[bytes] | None = None, with_requests: bool = False, span: range = WHOLE
    ) -> Iterator[RecordedBatch]:
        """With `wanted`, only entries that hold one of those byte strings, and perhaps their batch's requests.

        `wanted` may be changed on the way. A `span` of positions starts at a frame that an earlier reading reached.
        """
        with closing(FrameFile(self.path)) as journal:
            for payload in journal.payloads(span.start, span.stop):
                position = journal.position
                if position >= self._landmarks[-1][1] + _LANDMARK_BYTES:
                    self._landmarks.append((_counters(payload).last_order_id, position))
                if wanted is None or _holds(payload, wanted) or _PROFILE in payload:
                    entries = list(self.entries(payload, wanted, with_requests))
                    yield RecordedBatch(position, _counters(payload), entries)

    def position_before(self, order_id: int) -> int:
        """Of a frame shortly before this order was entered, if the reading has come that far."""
        return self._landmarks[bisect_left(self._landmarks, (order_id, 0)) - 1][1]

    def entries(
        self, payload: bytes, wanted: list[bytes] | None = None, with_requests: bool = False
    ) -> Iterator[Entry]:
        record = RecordReader(payload)
        while record.advance():
            if record.kind == records.SESSION:
                profile = unflatten(Profile, record.json())
                self.sessions[profile.number] = profile
                yield profile
            elif record.kind == records.RECEIVED and with_requests:
                yield from self._read(record, None)
            elif record.kind in _READ and (wanted is None or _holds(record.data(), wanted)):
                yield from self._read(record, wanted)

    def _read(self, record: RecordReader, wanted: list[bytes] | None) -> Iterator[Entry]:
        if record.kind == records.RECEIVED:
            data = record.data()
            session = self.sessions[int.from_bytes(data[:4], "little")]
            yield Received(session, decode(data[records.RECEIVED_HEAD :]), Handling(data[4]))
        elif record.kind == records.SENT:
            session = self.sessions[record.number(0)]
            for message in split_messages(record.data(records.SENT_HEAD)):
                if wanted is None or _holds(message.raw, wanted):
                    yield Sent(session, message)
        elif record.kind == records.NOTE:
            number, *rest = record.json()
            yield RuleNote(self.sessions[number], *rest)
        elif record.kind == records.EXECUTION:
            number, seq, trade_id, liquidity, fee = map(record.number, range(5))
            yield TradeDetails(self.sessions[number], seq, trade_id, Liquidity(liquidity), fee)
        elif record.kind == records.DIRECTIVE:
            name, fields = record.json()
            yield unflatten(getattr(commands, name), fields)
        else:
            yield Started(**record.json())


def split_messages(data: bytes) -> Iterator[Message]:
    parser = Parser(len(data))
    parser.feed(data)
    return iter(parser.next_message, None)


def _counters(payload: bytes) -> Counters:
    counters = Counters()
    counters.read(payload)
    return counters


def _holds(data: bytes, wanted: list[bytes]) -> bool:
    return any(part in data for part in wanted)
