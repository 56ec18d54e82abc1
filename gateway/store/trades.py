"""The journal's fills as CSV: a row for each party to a trade, and for each leg, bust and correction."""

import csv
from collections.abc import Iterator
from typing import TextIO

from engine.prices import format_price
from gateway.dialects.busts import EXEC_REF_ID
from gateway.fix import tags
from gateway.fix.message import Message
from gateway.fix.timestamps import iso_time
from gateway.store.history import History, Sent, TradeDetails
from gateway.text import printable, readable

COLUMNS = (
    *("time", "venue", "kind", "trade_id", "exec_id", "amends", "firm", "sender", "client_order_id", "order_id"),
    *("symbol", "side", "quantity", "price", "liquidity", "fee", "market"),
)

_SIDES = {"1": "buy", "2": "sell", "5": "sell short", "6": "sell short exempt"}


def write_trades(history: History, file: TextIO) -> None:
    writer = csv.writer(file)
    writer.writerow(COLUMNS)
    writer.writerows(_rows(history))


def _rows(history: History) -> Iterator[list[str]]:
    for batch in history.batches():
        details = {(e.session.number, e.seq): e for e in batch.entries if isinstance(e, TradeDetails)}
        trade: TradeDetails | None = None
        for entry in batch.entries:
            if not isinstance(entry, Sent) or entry.session.drop_copy or not entry.message.has(tags.LAST_QTY):
                continue
            report, session, kind = entry.message, entry.session, kind_of_fill(entry.message)
            if kind != "leg":  # a leg follows its package, and shares its trade
                trade = details.get((session.number, report.number(tags.MSG_SEQ_NUM)))
            yield [
                iso_time(batch.counters.engine_time),
                session.venue,
                kind,
                str(trade.trade_id) if trade else "",
                report.text(tags.EXEC_ID),
                report.text(EXEC_REF_ID),
                _as_text(session.firm),
                _as_text(session.client),
                _as_text(report.text(tags.CL_ORD_ID)),
                report.text(tags.ORDER_ID),
                _as_text(report.text(tags.SYMBOL)),
                _SIDES.get(report.text(tags.SIDE), ""),
                report.text(tags.LAST_QTY),
                report.text(tags.LAST_PX),
                trade.liquidity.name.lower() if trade else "",
                format_price(trade.fee) if trade and kind != "leg" else "",
                _as_text(report.text(tags.LAST_MKT)),
            ]


def kind_of_fill(report: Message) -> str:
    """Of a report that has a LastQty."""
    if report.has(EXEC_REF_ID):
        busted = report.text(tags.EXEC_TRANS_TYPE) == "1" or report.text(tags.EXEC_TYPE) == "H"
        return "bust" if busted else "correction"
    return {"2": "leg", "3": "package"}.get(report.text(tags.MULTI_LEG_REPORTING_TYPE), "fill")


def _as_text(value: str) -> str:
    """A spreadsheet would run a client's text that starts like a formula."""
    value = printable(readable(value))
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
