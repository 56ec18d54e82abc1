"""The exchange's own parties. They trade by FIX messages like any client, so the journal shows and replays them."""

from collections.abc import Iterable

from engine.instructions import BUY
from engine.order import Order
from engine.prices import CENT, DOLLAR, NO_PRICE, format_price
from engine.reasons import Cause, Refusal
from gateway.config.model import HOUSE_PREFIX
from gateway.dialects.desk import Profile
from gateway.dialects.dispatcher import Handling
from gateway.fix import tags
from gateway.fix.envelope import Envelope
from gateway.fix.fields import Fields
from gateway.fix.parser import Garbled, decode
from gateway.fix.validator import Validator
from gateway.fix.versions import FIX44
from gateway.server.core import Core

_TIMED = frozenset(["D", "F", "G", "q", "AB", "AC", "As"])
_DEEPEST = 1000  # orders ahead


class HouseParty:
    """A market maker and Retail Member Organization on one venue, named FIXPIT-`role`. Use it within a batch."""

    def __init__(self, core: Core, role: str, venue: str) -> None:
        name, roster = HOUSE_PREFIX + role, core.roster
        self.port = roster.find(FIX44, name, venue) or roster.open_port(
            Profile(len(roster.ports) + 1, FIX44, name, venue, name, market_maker=True, retail=True)
        )
        self.core = core
        self._envelope = Envelope(FIX44, name, venue)
        self._validator = Validator(FIX44, venue, False, core.config.limits.group_entries)

    def new_id(self) -> str:
        """A client id that the next message may use, and that no earlier one did."""
        return f"H{self.port.session.inbox.next_seq}-{self.core.dispatcher.reports.last_exec_id}"

    def send(self, msg_type: str, fields: Iterable[tuple[int, object]]) -> None:
        """Raises `Refusal` if the message is malformed. A well-formed one is answered in the journal alone."""
        body, session = Fields(), self.port.session
        for tag, value in fields:
            body.prose(tag, str(value))
        body.value(tags.TRANSACT_TIME, self.core.dispatcher.reports.transact_time if msg_type in _TIMED else b"")
        raw = self._envelope.seal(msg_type.encode(), session.inbox.next_seq, self.core.batch.stamp, b"", body.take())
        try:
            message = decode(raw)
        except Garbled as error:
            raise Refusal(Cause.OTHER, str(error)) from None
        if (violation := self._validator.check(message)) is not None:
            raise Refusal(Cause.OTHER, violation.text)
        session.inbox.next_seq += 1
        session.outbox.touch()
        self.core.serve(self.port, message, Handling.NORMAL)


def trade_with(party: HouseParty, resting: Order, quantity: int) -> None:
    """Send an IOC that fills this much of a resting order, if the rules allow. Orders ahead of it trade first."""
    view = party.core.exchange.venues[resting.owner.venue].view(resting.symbol, _DEEPEST)
    queue = view.bids if resting.sign == BUY else view.asks
    if resting not in queue or resting.price == NO_PRICE:
        return
    ahead = sum(order.leaves for order in queue[: queue.index(resting)])
    tick = CENT if abs(resting.price) >= DOLLAR else CENT // 100
    limit = resting.sign * (resting.sign * resting.price // tick * tick)  # a midpoint order may rest between ticks
    fields = [
        (tags.CL_ORD_ID, party.new_id()),
        (tags.SYMBOL, resting.symbol),
        (tags.SIDE, 2 if resting.sign == BUY else 1),
        (tags.ORDER_QTY, ahead + quantity),
        (tags.ORD_TYPE, 2),
        (tags.PRICE, format_price(limit)),
        (tags.TIME_IN_FORCE, 3),
    ]
    party.send("AB" if view.implied else "D", fields)
