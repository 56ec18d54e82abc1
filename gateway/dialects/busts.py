"""The report of a busted or corrected fill: ExecTransType 1 or 2 in FIX 4.2, ExecType H or G later."""

from typing import Final

from engine.events import FillAmended
from engine.prices import NO_PRICE
from gateway.dialects.desk import Desk
from gateway.dialects.reports import Reports, order_status
from gateway.dialects.values import write_price
from gateway.fix import tags

EXEC_REF_ID: Final = 19


def report_amended_fill(reports: Reports, desk: Desk, event: FillAmended) -> None:
    fields, amendment, outcome = reports.fields, event.amendment, event.outcome
    busted, status = amendment.new_price == NO_PRICE, order_status(outcome.state, outcome.filled)
    exec_id = reports.next_exec_id()
    for to in [desk, *desk.copies_to]:
        fields.number(tags.ORDER_ID, outcome.order_id)
        fields.text(tags.CL_ORD_ID, amendment.client_id)
        exec_type = status if to.is_42 else ord("H" if busted else "G")
        reports.kind(to, exec_id, exec_type, status, ord("1" if busted else "2"))
        fields.number(EXEC_REF_ID, amendment.report_id)
        fields.text(tags.SYMBOL, outcome.symbol)
        fields.number(tags.SIDE, outcome.side)
        fields.number(tags.ORDER_QTY, outcome.quantity)
        fields.number(tags.LAST_QTY, amendment.quantity)
        write_price(fields, tags.LAST_PX, amendment.price if busted else amendment.new_price)
        reports.totals(event.leaves, outcome.filled, outcome.notional)
        reports.send(to, desk, b"")
