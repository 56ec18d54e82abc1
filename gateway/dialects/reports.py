"""The standard fields of an ExecutionReport (8) on an accepted order, as each FIX version defines them."""

from typing import Final, final

from mypy_extensions import i64

from engine.events import Accepted, Cancelled, Filled, Liquidity, OpenStatus, OrderEvent, Replaced, Restated
from engine.instructions import OrderType
from engine.order import Order, OrderState
from engine.prices import average_price
from gateway.dialects.desk import Desk
from gateway.dialects.values import write_price, write_reason
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.timestamps import MILLISECOND, format_timestamp
from gateway.fix.versions import FIX44

ON_BEHALF_OF_COMP_ID: Final = 115
EXEC_RESTATEMENT_REASON: Final = 378
LAST_LIQUIDITY_IND: Final = 851

_REPRICED: Final = 3
_PARTIAL_DECLINE: Final = 5


@final
class Reports:
    """Shared by all dialects. Build a report in `fields`: `begin`, the order's description, `figures`, then `send`."""

    def __init__(self) -> None:
        self.fields = Fields()
        self.last_exec_id = 0
        self.transact_time = format_timestamp(0)  # the engine's time, which a manual clock sets
        self._millisecond = 0

    def set_time(self, now: int) -> None:
        if now // MILLISECOND != self._millisecond:
            self._millisecond, self.transact_time = now // MILLISECOND, format_timestamp(now)

    def next_exec_id(self) -> int:
        self.last_exec_id += 1
        return self.last_exec_id

    def begin(self, to: Desk, event: OrderEvent, exec_id: int) -> None:
        """Which order it is, and what happened to it."""
        fields, order = self.fields, event.order
        status = order_status(event.state, event.filled)
        exec_type = status
        client_id, original_id = event.client_id, ""
        if isinstance(event, Filled):
            if not to.is_42:
                exec_type = ord("F")
        elif isinstance(event, Accepted):
            pass
        elif isinstance(event, Cancelled):
            if event.request_id:
                client_id, original_id = event.request_id, client_id
        elif isinstance(event, Replaced):
            exec_type, original_id = ord("5"), event.original_id
            if to.is_42 and not event.filled:
                status = ord("5")
        elif isinstance(event, Restated):
            exec_type = ord("D")
        elif not to.is_42:
            exec_type = ord("I")
        fields.number(tags.ORDER_ID, order.id)
        fields.text(tags.CL_ORD_ID, client_id)
        fields.text(tags.ORIG_CL_ORD_ID, original_id)
        self.kind(to, exec_id, exec_type, status, ord("3") if isinstance(event, OpenStatus) else ord("0"))

    def kind(self, to: Desk, exec_id: int, exec_type: i64, status: i64, transaction: i64 = 0x30) -> None:
        """`transaction` is FIX 4.2's ExecTransType, by default 0, new."""
        self.fields.number(tags.EXEC_ID, exec_id)
        if to.is_42:
            self.fields.char(tags.EXEC_TRANS_TYPE, transaction)
        self.fields.char(tags.EXEC_TYPE, exec_type)
        self.fields.char(tags.ORD_STATUS, status)

    def describe(self, order: Order) -> None:
        """The order in the engine's terms, for a reader to whom its memo, in another FIX version, may be invalid."""
        self.fields.text(tags.SYMBOL, order.symbol)
        self.fields.number(tags.SIDE, order.side)
        self.fields.char(tags.ORD_TYPE, ord("P") if order.type is OrderType.PEGGED else ord("0") + order.type)
        write_price(self.fields, tags.PRICE, order.limit)

    def figures(self, to: Desk, event: OrderEvent) -> None:
        fields = self.fields
        fields.number(tags.ORDER_QTY, event.quantity)
        if isinstance(event, Filled):
            fields.number(tags.LAST_QTY, event.last_quantity)
            write_price(fields, tags.LAST_PX, event.last_price)
            fields.text(tags.LAST_MKT, event.away_market or event.order.owner.venue)
            if not to.is_42 and (event.liquidity is not Liquidity.AUCTION or to.version != FIX44):
                fields.number(LAST_LIQUIDITY_IND, int(event.liquidity) + 1)
        elif isinstance(event, Cancelled):
            write_reason(fields, event.reason)
        elif isinstance(event, Restated):
            fields.number(EXEC_RESTATEMENT_REASON, _PARTIAL_DECLINE if event.size_cut else _REPRICED)
            write_reason(fields, event.reason)
        self.totals(event.leaves, event.filled, event.notional)

    def totals(self, leaves: int, filled: int, notional: int) -> None:
        self.fields.number(tags.LEAVES_QTY, leaves)
        self.fields.number(tags.CUM_QTY, filled)
        write_price(self.fields, tags.AVG_PX, average_price(notional, filled))
        self.fields.value(tags.TRANSACT_TIME, self.transact_time)

    def send(self, to: Desk, owner: Desk, route: bytes) -> None:
        """A drop copy names the order's firm in place of the order's own routing."""
        body = self.fields.take()
        if to is not owner:
            self.fields.prose(ON_BEHALF_OF_COMP_ID, owner.profile.firm)
            route = self.fields.take()
        to.outbox.send(b"8", body, route)


def order_status(state: OrderState, filled: int) -> i64:
    if state is OrderState.OPEN:
        return ord("1") if filled else ord("0")
    if state is OrderState.FILLED:
        return ord("2")
    if state is OrderState.CANCELLED:
        return ord("4")
    return ord("C") if state is OrderState.EXPIRED else ord("8")
