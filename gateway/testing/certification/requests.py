"""The router's orders, cancels and replaces, each counted once, and how the exchange answered them."""

from collections import defaultdict

from gateway.testing.certification.transcript import AMENDMENTS, REQUESTS, Entry


class Requests:
    def __init__(self, entries: list[Entry]) -> None:
        self.all: list[Entry] = []
        self.answer: dict[Entry, Entry] = {}
        self.withdrawn: set[Entry] = set()  # never reached the exchange, and were then gap-filled
        self.repeats: dict[Entry, Entry] = {}  # any message under a number already used, and the first to use it
        self._sent: dict[int, Entry] = {}
        self._heard: set[int] = set()
        self._waiting: defaultdict[str, list[Entry]] = defaultdict(list)  # by ClOrdID
        self._first_id: dict[str, str] = {}
        for entry in entries:
            if entry.from_router("A") and entry.flag(141):
                self._sent, self._heard = {}, set()
            if entry.from_router():
                self._add_sent(entry)
            elif entry.from_exchange("3", "8", "9", "j") and entry.seq not in self._heard:
                self._heard.add(entry.seq)
                self._add_answer(entry)

    def order_of(self, client_id: str) -> str:
        """The ClOrdID that the order began with."""
        return self._first_id.get(client_id, client_id)

    def was_taken(self, request: Entry) -> bool:
        return request in self.answer and not self.answer[request].is_refusal()

    def _add_sent(self, entry: Entry) -> None:
        first = self._sent.setdefault(entry.seq, entry)
        if entry.from_router("4"):
            self._withdraw(entry.covers())
        if first is not entry:
            self.repeats[entry] = first
        elif entry.message.type in REQUESTS:
            self.all.append(entry)
            client_id = entry.message.get(11)
            self._waiting[client_id].append(entry)
            original = entry.message.get(41) if entry.message.type in AMENDMENTS else client_id
            self._first_id.setdefault(client_id, self.order_of(original))

    def _withdraw(self, skipped: range) -> None:
        for seq, request in self._sent.items():
            if seq in skipped and request in self._waiting.get(request.message.get(11), ()):
                self._waiting[request.message.get(11)].remove(request)
                self.withdrawn.add(request)

    def _add_answer(self, entry: Entry) -> None:
        named = self._sent.get(entry.number(45), entry)
        waiting = self._waiting.get(named.message.get(11), [])
        request = next((request for request in waiting if entry.answers(request)), None)
        if request is not None:
            waiting.remove(request)
            self.answer[request] = entry
