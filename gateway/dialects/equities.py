"""The dialect of Cboe's equity exchanges."""

from typing import Final, final

from mypy_extensions import i64

from engine.equities.terms import PLAIN, EquityTerms, terms_of
from engine.events import Filled, OrderEvent
from engine.exchange import Exchange
from engine.instructions import Terms
from gateway.dialects.desk import Desk
from gateway.dialects.dialect import Dialect
from gateway.dialects.equity_terms import (
    MAX_FLOOR,
    MIN_QTY,
    PEG_OFFSET,
    SELF_TRADE,
    VENUE_INSTRUCTIONS,
    read_equity_terms,
)
from gateway.dialects.memo import FIRST_VENUE_TAG
from gateway.dialects.reports import Reports
from gateway.dialects.values import write_price
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.message import Message

FEE: Final = 9621
RANKED_PRICE: Final = 9690
DISPLAYED_PRICE: Final = 9691
LIQUIDITY_INDICATOR: Final = 9730

_MOST_REMEMBERED: Final = 4096
_LONGEST_REMEMBERED: Final = 256
# By Liquidity, then by Interest
_LIQUIDITY_FLAGS: Final = [[first + second for second in (b"", b"H", b"m", b"E")] for first in (b"A", b"R", b"X", b"C")]
_PREVENTING: Final = {letter: EquityTerms(self_trade=mode) for letter, mode in SELF_TRADE.items()}


@final
class EquityDialect(Dialect):
    def __init__(self, exchange: Exchange, reports: Reports, desks: dict[int, Desk]) -> None:
        super().__init__(exchange, reports, desks)
        self._instructions = Fields()
        # Reading instructions is slow and few are distinct, so orders that repeat them share one Terms object.
        # An entry holds its base, so that the id in its key is not used again.
        self._known: dict[bytes, tuple[EquityTerms, EquityTerms | None]] = {}
        self._shared: dict[EquityTerms, EquityTerms | None] = {PLAIN: None}

    def read_terms(self, desk: Desk, message: Message) -> Terms | None:
        base = self._base(desk, message)
        if not self._copy_instructions(message) and base is PLAIN:
            return None
        if base is not PLAIN:
            self._instructions.number(1, id(base))
        if desk.profile.single_minimum:
            self._instructions.number(2, 1)
        key = self._instructions.take()
        known = self._known.get(key)
        if known is not None:
            return known[1]
        if len(self._known) + len(self._shared) >= _MOST_REMEMBERED:
            self._known, self._shared = {}, {PLAIN: None}
        terms = read_equity_terms(message, base, desk.profile.single_minimum)
        shared = self._shared.setdefault(terms, terms)
        if len(key) <= _LONGEST_REMEMBERED:
            self._known[key] = base, shared
        return shared

    def echo_more(self, desk: Desk, message: Message) -> None:
        if _is_bare(message):
            return
        for index in range(message.count):
            tag = message.tag_at(index)
            # Stock dictionaries before FIX 5.0 do not know the sweep instruction.
            if _is_standard_instruction(tag) and (tag != tags.EXEC_INST or b"f" not in message.value_at(index)):
                self.echo.value(tag, message.value_at(index))

    def write_venue_tags(self, fields: Fields, event: OrderEvent) -> None:
        if isinstance(event, Filled):
            fields.value(LIQUIDITY_INDICATOR, _LIQUIDITY_FLAGS[event.liquidity][event.interest])
            write_price(fields, FEE, event.fee)
        elif event.leaves:
            write_price(fields, RANKED_PRICE, event.price)
            write_price(fields, DISPLAYED_PRICE, event.shown_price)

    def _base(self, desk: Desk, message: Message) -> EquityTerms:
        """A replace keeps the instructions that it leaves out, so that it cannot expose a hidden order by omission."""
        if message.type == "G":
            original = self.exchange.ledger.open.find(desk.number, message.text(tags.ORIG_CL_ORD_ID))
            if original is not None:
                return terms_of(original)
        default = desk.profile.self_trade
        return _PREVENTING[default[0]] if default else PLAIN

    def _copy_instructions(self, message: Message) -> bool:
        """All that the terms depend on. False if there is nothing."""
        if _is_bare(message):
            return False
        found = False
        for index in range(message.count):
            tag = message.tag_at(index)
            pegged = tag == tags.ORD_TYPE and message.holds(index, b"P")
            if (
                pegged
                or tag == tags.SECURITY_TYPE
                or _is_standard_instruction(tag)
                or (tag >= FIRST_VENUE_TAG and tag in VENUE_INSTRUCTIONS)
            ):
                self._instructions.value(tag, message.value_at(index))
                found = True
        return found


def _is_bare(message: Message) -> bool:
    """Whether it has no instruction, for all that can be told without going through its fields."""
    return message.highest_tag < MIN_QTY and not message.has(tags.EXEC_INST) and message.char(tags.ORD_TYPE) != ord("P")


def _is_standard_instruction(tag: i64) -> bool:
    return tag in (tags.EXEC_INST, MIN_QTY, MAX_FLOOR, PEG_OFFSET)
