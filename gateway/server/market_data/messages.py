"""Writes market data to a session, with none but the fields of its version's stock dictionary."""

from engine.instructions import BUY
from engine.views import Depth
from gateway.dialects.values import write_price
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.session import State
from gateway.fix.timestamps import format_timestamp
from gateway.fix.versions import FIXT11
from gateway.server.market_data.levels import Change
from gateway.server.market_data.request import MD_ENTRY_TYPE, MD_REQ_ID, Declined
from gateway.server.market_data.status import TradingStatus
from gateway.server.market_data.tape import Trade
from gateway.server.port import Port

SECURITY_DESC = 107
NO_MD_ENTRIES = 268
MD_ENTRY_PX = 270
MD_ENTRY_SIZE = 271
MD_ENTRY_DATE = 272
MD_ENTRY_TIME = 273
MD_UPDATE_ACTION = 279
MD_REQ_REJ_REASON = 281
SECURITY_STATUS_REQ_ID = 324
SECURITY_TRADING_STATUS = 326
HIGH_PX = 332
LOW_PX = 333
LAST_UPDATE_TIME = 779

MAX_UPDATE_ENTRIES = 1000

_BID, _OFFER, _TRADE = range(3)
_NEW, _CHANGE, _DELETE = range(3)


class Writer:
    """Answers one request."""

    def __init__(self, port: Port, request_id: str, route: bytes) -> None:
        self.port = port
        self._request_id = request_id
        self._route = route
        self._fields = Fields()

    def snapshot(self, instrument: bytes, sides: dict[int, Depth], trades: list[Trade], now: int) -> None:
        fields = self._fields
        fields.text(MD_REQ_ID, self._request_id)
        fields.extend(instrument)
        if self.port.desk.version == FIXT11:
            fields.value(LAST_UPDATE_TIME, format_timestamp(now))
        fields.number(NO_MD_ENTRIES, sum(map(len, sides.values())) + len(trades))
        for sign, levels in sides.items():
            for price, size in levels:
                self._entry(_BID if sign == BUY else _OFFER, b"", price, size)
        for trade in trades:
            self._trade(b"", trade)
        self._send(b"W")

    def update(self, instrument: bytes, entries: list[Trade | Change]) -> None:
        fields = self._fields
        for first in range(0, len(entries), MAX_UPDATE_ENTRIES):
            part = entries[first : first + MAX_UPDATE_ENTRIES]
            fields.text(MD_REQ_ID, self._request_id)
            fields.number(NO_MD_ENTRIES, len(part))
            for entry in part:
                if isinstance(entry, Trade):
                    fields.number(MD_UPDATE_ACTION, _NEW)
                    self._trade(instrument, entry)
                else:
                    fields.number(MD_UPDATE_ACTION, _NEW if not entry.before else _CHANGE if entry.after else _DELETE)
                    self._entry(_BID if entry.sign == BUY else _OFFER, instrument, entry.price, entry.after)
            self._send(b"X")

    def status(self, instrument: bytes, status: TradingStatus, now: int) -> None:
        """FIX has no field for the flags, and SecurityDesc is the only free text that this message has in 4.2."""
        fields = self._fields
        fields.text(SECURITY_STATUS_REQ_ID, self._request_id)
        fields.extend(instrument)
        fields.text(SECURITY_DESC, status.flags)
        fields.number(SECURITY_TRADING_STATUS, status.phase)
        write_price(fields, HIGH_PX, status.upper_band)
        write_price(fields, LOW_PX, status.lower_band)
        fields.value(tags.TRANSACT_TIME, format_timestamp(now))
        self._send(b"f")

    def decline(self, declined: Declined) -> None:
        self._fields.text(MD_REQ_ID, self._request_id)
        if declined.why is not None:
            self._fields.number(MD_REQ_REJ_REASON, declined.why)
        self._fields.prose(tags.TEXT, str(declined))
        self._send(b"Y")

    def _entry(self, kind: int, instrument: bytes, price: int, size: int) -> None:
        fields = self._fields
        fields.number(MD_ENTRY_TYPE, kind)
        fields.extend(instrument)
        write_price(fields, MD_ENTRY_PX, price)
        fields.number(MD_ENTRY_SIZE, size)

    def _trade(self, instrument: bytes, trade: Trade) -> None:
        self._entry(_TRADE, instrument, trade.price, trade.quantity)
        date, _, time = format_timestamp(trade.time).partition(b"-")
        self._fields.value(MD_ENTRY_DATE, date)
        self._fields.value(MD_ENTRY_TIME, time)

    def _send(self, msg_type: bytes) -> None:
        body, session = self._fields.take(), self.port.session
        if session.state is State.ONLINE:  # after a Logout it would only leave a gap
            session.outbox.send(msg_type, body, self._route)
