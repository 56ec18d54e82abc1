"""The record that all venues write to: it keeps each order's figures, gives out ids, and collects the events."""

from typing import final

from engine.changes import Changes
from engine.commands import NewOrder
from engine.events import Accepted, Cancelled, Event, Filled, Liquidity, Noted, Replaced, Restated
from engine.finished import QUOTE_SIDES, FinishedOrders, Outcome, outcome_of
from engine.flat import Json
from engine.open_orders import OpenOrders
from engine.order import Order, OrderState
from engine.participant import Participant
from engine.reasons import Cause, Reason, Refusal
from engine.timers import Timers


@final
class Ledger:
    """It knows nothing of books: a venue takes an order off its own book when the order is done."""

    def __init__(self, max_open_orders: int) -> None:
        self._max_open_orders = max_open_orders
        self.now = 0
        self.events: list[Event] = []
        self.changes = Changes()
        self.timers = Timers()
        self.open = OpenOrders()
        self.finished = FinishedOrders()
        self.last_order_id = 0
        self.last_trade_id = 0
        self.last_priority = 0

    def next_trade_id(self) -> int:
        self.last_trade_id += 1
        return self.last_trade_id

    def stamp(self, order: Order) -> None:
        """Give the order a new place in time, behind all others."""
        self.last_priority += 1
        order.priority = self.last_priority
        self.touch(order)

    def touch(self, order: Order) -> None:
        if not order.touched:
            order.touched = True
            self.changes.orders.append(order)

    def save(self, key: str, fact: Json) -> None:
        self.changes.facts[key] = fact

    def check_room(self) -> None:
        if self.open.count >= self._max_open_orders:
            raise Refusal(Cause.ADMIN, f"the limit of {self._max_open_orders} open orders is reached")

    def open_order(self, owner: Participant, request: NewOrder) -> Order:
        self.last_order_id += 1
        order = Order(self.last_order_id, owner, request)
        self.open.add(order)
        self.stamp(order)
        return order

    def accept(self, order: Order) -> Accepted:
        event = Accepted(order)
        self.events.append(event)
        return event

    def fill(self, order: Order, trade_id: int, quantity: int, price: int, liquidity: Liquidity) -> Filled:
        order.leaves -= quantity
        order.filled += quantity
        order.notional += quantity * price
        self.touch(order)
        if not order.leaves:
            self.close(order, OrderState.FILLED)
        event = Filled(order, trade_id, quantity, price, liquidity)
        self.events.append(event)
        return event

    def cancel(self, order: Order, reason: Reason, request_id: str = "") -> None:
        outcome = self.close(order, OrderState.EXPIRED if reason.cause is Cause.EXPIRED else OrderState.CANCELLED)
        if request_id:
            self.remember(order.owner.number, request_id, outcome)
        self.events.append(Cancelled(order, reason, request_id))

    def replace(self, order: Order, wanted: NewOrder) -> Replaced:
        original_id = order.client_id
        successor = Outcome(order.id, OrderState.REPLACED, wanted.client_id, order.side, 0, 0, 0)
        self.remember(order.owner.number, original_id, successor)
        self.open.remove(order)
        order.amend(wanted)
        self.open.add(order)
        self.touch(order)
        event = Replaced(order, original_id)
        self.events.append(event)
        return event

    def restate(self, order: Order, reason: Reason, size_cut: bool = False) -> None:
        self.touch(order)
        self.events.append(Restated(order, reason, size_cut))

    def note(self, order: Order, text: str, rule: str = "", figures: dict[str, int] | None = None) -> None:
        self.events.append(Noted(order, text, rule, figures))

    def close(self, order: Order, state: OrderState) -> Outcome:
        """End the order, with no event."""
        order.state = state
        order.leaves = 0
        self.touch(order)
        self.open.remove(order)
        outcome = outcome_of(order)
        if not order.is_quote():
            self.remember(order.owner.number, order.client_id, outcome)
        elif order.filled:  # which may yet be busted
            self.remember(QUOTE_SIDES, str(order.id), outcome)
        return outcome

    def forget_ids(self) -> None:
        self.finished.clear()
        self.changes.finished = []
        self.changes.ids_forgotten = True

    def remember(self, participant: int, client_id: str, outcome: Outcome) -> None:
        self.changes.finished.append(self.finished.add(participant, client_id, outcome))
