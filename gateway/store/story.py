"""Tells an order's story from the journal: its requests, its reports, and the rules' notes between them."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from gateway.dialects.busts import EXEC_REF_ID
from gateway.dialects.desk import Profile
from gateway.fix import tags
from gateway.fix.dictionary.names import tag_name, value_name
from gateway.fix.message import Message
from gateway.fix.timestamps import iso_time
from gateway.store.history import Entry, History, Received, RuleNote, Sent
from gateway.store.trades import kind_of_fill
from gateway.text import as_field, readable

MAX_STORIES = 20  # many orders may have had one ClOrdID; the latest are told
MAX_STEPS = 2000  # the first and last thousand

_UNTOLD = frozenset([8, 9, 10, 21, 34, 35, 43, 49, 52, 56, 60, 122])
_ENDINGS = {"4": "cancelled", "8": "refused", "C": "expired", "D": "restated"}
_PENDING = {"A": "pending new", "6": "pending cancel", "E": "pending replace"}
_REFUSED = "NONE"  # in place of an order id

_Found = tuple[Profile, str]  # a session, and an order id


@dataclass(frozen=True)
class Step:
    time: str
    text: str


@dataclass
class Story:
    venue: str
    sender: str
    order_id: str  # NONE if it was refused
    steps: list[Step] = field(default_factory=list)

    def add(self, time: int, text: str) -> None:
        if len(self.steps) == MAX_STEPS:
            self.steps[MAX_STEPS // 2 : MAX_STEPS // 2 + 2] = [Step(self.steps[MAX_STEPS // 2].time, "(and more)")]
        self.steps.append(Step(iso_time(time), readable(text)))


def tell(folder: Path, client_id: str, sender: str | None = None, venue: str | None = None) -> list[Story]:
    """By any ClOrdID of an order's chain. There is no index, so that it costs the order path nothing."""
    history, client_id = History(folder), as_field(client_id)
    orders, span = _search(history, client_id, sender, venue)
    stories = {(own.number, order_id): Story(own.venue, readable(own.client), order_id) for own, order_id in orders}
    if stories:
        _fill_in(history, stories, client_id, span)
    return list(stories.values())


def _search(history: History, client_id: str, sender: str | None, venue: str | None) -> tuple[list[_Found], range]:
    """Reads the whole journal for the orders, and for the span of it that tells of them."""
    found: deque[_Found] = deque(maxlen=MAX_STORIES)
    starts: deque[int] = deque(maxlen=MAX_STORIES)
    wanted, last = _traces(client_id, []), 0
    for batch in history.batches(wanted):
        for entry in batch.entries:
            if isinstance(entry, Sent | RuleNote):
                last = batch.position
            if isinstance(entry, Sent) and _concerns(entry, client_id, sender, venue):
                order_id = entry.message.text(tags.ORDER_ID)
                if (entry.session, order_id) not in found:
                    found.append((entry.session, order_id))
                    starts.append(batch.position if order_id == _REFUSED else history.position_before(int(order_id)))
                    wanted[:] = _traces(client_id, [each for _, each in found])
    return list(found), range(min(starts, default=0), last + 1)


def _traces(client_id: str, order_ids: list[str]) -> list[bytes]:
    """A report or a note that belongs to these orders holds one of these."""
    traces = [_field(tags.CL_ORD_ID, client_id)]
    for order_id in order_ids:
        traces += [] if order_id == _REFUSED else [_field(tags.ORDER_ID, order_id), f',{order_id},"'.encode()]
    return traces


def _concerns(sent: Sent, client_id: str, sender: str | None, venue: str | None) -> bool:
    session, message = sent.session, sent.message
    ours = sender in (None, readable(session.client)) and venue in (None, session.venue) and not session.drop_copy
    if not ours or message.type not in ("8", "9") or message.text(tags.CL_ORD_ID) != client_id:
        return False
    return _tell_report(message) not in ("", _PENDING["A"])  # which has no order id yet, and is no story of its own


def _fill_in(history: History, stories: dict[tuple[int, str], Story], client_id: str, span: range) -> None:
    wanted = _traces(client_id, [order_id for _, order_id in stories])
    for batch in history.batches(wanted, with_requests=True, span=span):
        time, requests = batch.counters.engine_time, _requests(batch.entries)
        for entry in _in_order(batch.entries):
            if isinstance(entry, RuleNote):
                if story := stories.get((entry.session.number, str(entry.order_id))):
                    story.add(time, f"{entry.text} ({entry.rule})" if entry.rule else entry.text)
                continue
            report, number = entry.message, entry.session.number
            story = stories.get((number, report.text(tags.ORDER_ID)))
            if story is None or (story.order_id == _REFUSED and report.text(tags.CL_ORD_ID) != client_id):
                continue
            if text := _tell_report(report):
                if waiting := requests.get((number, report.text(tags.CL_ORD_ID))):
                    story.add(time, _tell_request(waiting.pop(0)))
                story.add(time, text)


def _requests(entries: list[Entry]) -> dict[tuple[int, str], list[Message]]:
    requests: dict[tuple[int, str], list[Message]] = {}
    for entry in entries:
        if isinstance(entry, Received) and entry.message.type != "H":
            client_id = entry.message.text(tags.CL_ORD_ID) or entry.message.text(tags.QUOTE_ID)
            requests.setdefault((entry.session.number, client_id), []).append(entry.message)
    return requests


def _in_order(entries: list[Entry]) -> Iterator[RuleNote | Sent]:
    def place(entry: RuleNote | Sent) -> tuple[int, int]:
        return (entry.before_seq, 0) if isinstance(entry, RuleNote) else (entry.message.number(tags.MSG_SEQ_NUM), 1)

    return iter(sorted((entry for entry in entries if isinstance(entry, RuleNote | Sent)), key=place))


def _tell_request(message: Message) -> str:
    fields = [(message.tag_at(index), message.text_at(index)) for index in range(message.count)]
    told = [f"{tag_name(tag) or tag}={value_name(tag, value) or value}" for tag, value in fields if tag not in _UNTOLD]
    return f"received {value_name(tags.MSG_TYPE, message.type) or message.type}: {', '.join(told)}"


def _tell_report(report: Message) -> str:
    """Nothing for the answer to a status request, which changes nothing."""
    exec_type, why = report.text(tags.EXEC_TYPE), report.text(tags.TEXT)[len("Z: ") :]
    if report.type == "9":
        return f"request {report.text(tags.CL_ORD_ID)} refused: {why}"
    if report.type != "8" or report.text(tags.EXEC_ID) == "0":
        return ""
    if report.has(tags.LAST_QTY):
        return _tell_fill(report)
    if exec_type in _ENDINGS:
        return f"{_ENDINGS[exec_type]}: {why}"
    if exec_type == "5":
        return f"replaced as {report.text(tags.CL_ORD_ID)}; {report.text(tags.LEAVES_QTY)} left"
    return _PENDING.get(exec_type, "accepted")


def _tell_fill(report: Message) -> str:
    kind, fill = kind_of_fill(report), f"{report.text(tags.LAST_QTY)} at {report.text(tags.LAST_PX)}"
    if kind in ("bust", "correction"):
        return f"execution {report.text(EXEC_REF_ID)} {'busted' if kind == 'bust' else 'corrected'}: {fill}"
    if kind == "leg":
        return f"leg {report.text(tags.SYMBOL)}: {'bought' if report.text(tags.SIDE) == '1' else 'sold'} {fill}"
    return f"traded {fill} on {report.text(tags.LAST_MKT)}; {report.text(tags.LEAVES_QTY)} left"


def _field(tag: int, value: str) -> bytes:
    return f"\x01{tag}={value}\x01".encode("latin-1")
