"""Faults in how a session's requests and orders fare. They act through commands, so the journal replays them."""

import math
from bisect import bisect_left, bisect_right
from contextlib import suppress

from engine.commands import AmendFill, CancelOrder
from engine.events import Accepted, Filled
from engine.instructions import BUY
from engine.order import Order
from engine.prices import CENT, NO_PRICE
from engine.reasons import Refusal
from gateway.dialects.dispatcher import Handling
from gateway.dialects.margin import Execution
from gateway.fix import tags
from gateway.fix.message import Message
from gateway.server.core import Core
from gateway.server.faults.dice import Dice
from gateway.server.house import HouseParty, trade_with
from gateway.server.port import Port


class TradingFaults:
    def __init__(self, core: Core, port: Port, dice: Dice) -> None:
        self.dice = dice
        self._core = core
        self._port = port

    def intercept(self, message: Message) -> Handling:
        dice = self.dice
        if dice.strikes("gap"):
            outbox = self._port.session.outbox
            outbox.set_live(False)
            outbox.send(b"0", b"")
            outbox.set_live(True)
        order = self._core.exchange.ledger.open.find(self._port.number, message.text(tags.ORIG_CL_ORD_ID))
        if order is not None and dice.strikes("race"):
            quantity = math.ceil(order.leaves * dice.settings.race_share)
            trade_with(HouseParty(self._core, "FAULT", order.owner.venue), order, quantity)
        if message.type != "H" and dice.strikes("reject"):
            return Handling.FORCED_REJECT
        return Handling.PENDING_FIRST if dice.settings.pending else Handling.NORMAL

    def follow(self, event: Accepted | Filled) -> None:
        """Of one of the session's own orders."""
        if isinstance(event, Accepted):
            if event.order.leaves and self.dice.strikes("unsolicited_cancel"):
                self._cancel(event.order)
        elif event.legs:
            return
        elif self.dice.strikes("bust"):
            self._amend(event, NO_PRICE)
        elif self.dice.strikes("correct"):
            better = event.last_price + (-CENT if event.order.sign == BUY else CENT)
            self._amend(event, better if better > 0 else event.last_price)

    def _cancel(self, order: Order) -> None:
        with suppress(Refusal):  # it is firm, in an auction
            self._core.direct(CancelOrder(self._port.number, order.client_id, "cancelled by an injected fault"))

    def _amend(self, fill: Filled, new_price: int) -> None:
        """Both parties to the trade are told, and only once."""
        executions = _parties_to(fill.trade_id, self._core.dispatcher.executions)
        if len(executions) > 2 or any(each.amended or each.fill.legs for each in executions):
            return
        for each in executions:
            each.amended, each.price, order = True, new_price, each.fill.order
            head = (order.owner.number, order.client_id, each.exec_id, fill.last_quantity, fill.last_price)
            amendment = AmendFill(*head, new_price, order.id if order.is_quote() else 0)
            with suppress(Refusal):  # a new day has forgotten the order
                self._core.direct(amendment)


def _parties_to(trade_id: int, executions: list[Execution]) -> list[Execution]:
    """A batch's executions are in order of trade id, and one sweep may have made thousands."""

    def key(execution: Execution) -> int:
        return execution.fill.trade_id

    return executions[bisect_left(executions, trade_id, key=key) : bisect_right(executions, trade_id, key=key)]
