"""Pending New, Pending Cancel and Pending Replace."""

from engine.commands import Amendment, Command, NewOrder, Replace
from engine.exchange import Exchange
from gateway.dialects import memo
from gateway.dialects.desk import Desk
from gateway.dialects.reports import Reports
from gateway.fix import tags


def report_pending(reports: Reports, exchange: Exchange, desk: Desk, command: Command) -> None:
    """Sent before the engine sees the request, which it may still refuse."""
    fields = reports.fields
    if isinstance(command, NewOrder):
        if exchange.entry.outcome(desk.number, command.client_id) is not None:
            return  # it would read as news of the order that has this id
        fields.value(tags.ORDER_ID, b"NONE")
        fields.text(tags.CL_ORD_ID, command.client_id)
        order_memo, status, quantity, filled, notional = command.memo, "A", command.quantity, 0, 0
    elif isinstance(command, Amendment):
        order = exchange.ledger.open.find(desk.number, command.original_id)
        if order is None:
            return
        fields.number(tags.ORDER_ID, order.id)
        fields.text(tags.CL_ORD_ID, command.client_id)
        fields.text(tags.ORIG_CL_ORD_ID, command.original_id)
        status = "E" if isinstance(command, Replace) else "6"
        order_memo, quantity, filled, notional = order.memo, order.quantity, order.filled, order.notional
    else:
        return
    reports.kind(desk, reports.next_exec_id(), ord(status), ord(status))
    memo.write_echo(fields, order_memo)
    fields.number(tags.ORDER_QTY, quantity)
    reports.totals(max(quantity - filled, 0), filled, notional)
    reports.send(desk, desk, memo.route_of(order_memo))
