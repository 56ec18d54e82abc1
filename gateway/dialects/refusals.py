"""Answers that are built from the request itself, because there is no open order to describe."""

from typing import Final

from engine.commands import Replace
from engine.events import AmendmentRejected
from engine.finished import Outcome
from engine.order import OrderState
from engine.order_entry import MARKET_CLOSED
from engine.reasons import Cause, Reason
from gateway.dialects.desk import Desk
from gateway.dialects.reports import Reports, order_status
from gateway.dialects.values import write_reason
from gateway.fix import tags
from gateway.fix.fields import Fields
from gateway.fix.message import Message
from gateway.fix.routing import reverse_route

CXL_REJ_REASON: Final = 102
ORD_REJ_REASON: Final = 103
BUSINESS_REJECT_REASON: Final = 380
CXL_REJ_RESPONSE_TO: Final = 434
ORD_STATUS_REQ_ID: Final = 790

UNSUPPORTED_TYPE: Final = 3  # BusinessRejectReason

_EXCHANGE_CLOSED: Final = 2
_ORDER_REASONS: Final = {
    Cause.SYMBOL: 1,
    Cause.HALTED: _EXCHANGE_CLOSED,
    Cause.TOO_LARGE: 3,
    Cause.EXPIRED: 4,
    Cause.TOO_LATE: 4,
    Cause.UNKNOWN_ID: 5,
    Cause.DUPLICATE_ID: 6,
}
_ECHOED: Final = (tags.ACCOUNT, tags.ORDER_QTY, tags.ORD_TYPE, tags.PRICE, tags.TIME_IN_FORCE)
_UNKNOWN: Final = Reason(Cause.UNKNOWN_ID, "unknown order")


def reject_order(reports: Reports, desk: Desk, message: Message, reason: Reason) -> None:
    exec_id = reports.next_exec_id()
    for to in [desk, *desk.copies_to]:
        _identify(reports.fields, message, None)
        reports.kind(to, exec_id, ord("8"), ord("8"))
        _echo_instrument(reports.fields, message)
        if to.version == desk.version:
            for tag in _ECHOED:
                reports.fields.copy(message, tag)
        _write_rejection(reports.fields, to, reason)
        reports.totals(0, 0, 0)
        reports.send(to, desk, reverse_route(message))


def reject_amendment(fields: Fields, desk: Desk, message: Message, event: AmendmentRejected) -> None:
    """OrderCancelReject (9)."""
    outcome, cause = event.outcome, event.reason.cause
    _identify(fields, message, outcome)
    fields.text(tags.ORIG_CL_ORD_ID, message.text(tags.ORIG_CL_ORD_ID) or "NONE")
    fields.char(tags.ORD_STATUS, ord("8") if outcome is None else order_status(outcome.state, outcome.filled))
    fields.number(CXL_REJ_RESPONSE_TO, 1 if message.type == "F" and not isinstance(event.request, Replace) else 2)
    if cause is Cause.TOO_LATE or cause is Cause.UNKNOWN_ID:
        fields.number(CXL_REJ_REASON, 0 if cause is Cause.TOO_LATE else 1)
    else:
        fields.number(CXL_REJ_REASON, 6 if cause is Cause.DUPLICATE_ID and not desk.is_42 else 2)
    write_reason(fields, event.reason)
    desk.outbox.send(b"9", fields.take(), reverse_route(message))


def report_finished(reports: Reports, desk: Desk, message: Message, outcome: Outcome | None) -> None:
    """The answer to an OrderStatusRequest for an order that is done or unknown."""
    fields = reports.fields
    status = ord("8") if outcome is None else order_status(outcome.state, outcome.filled)
    _identify(fields, message, outcome)
    reports.kind(desk, 0, status if desk.is_42 else ord("I"), status, ord("3"))
    fields.copy(message, ORD_STATUS_REQ_ID)
    if outcome is None or outcome.state is OrderState.REJECTED:
        _echo_instrument(fields, message)
        if outcome is None:
            _write_rejection(fields, desk, _UNKNOWN)
        reports.totals(0, 0, 0)
    else:
        fields.text(tags.SYMBOL, outcome.symbol)
        fields.number(tags.SIDE, outcome.side)
        fields.number(tags.ORDER_QTY, outcome.quantity)
        reports.totals(0, outcome.filled, outcome.notional)
    reports.send(desk, desk, reverse_route(message))


def reject_message(fields: Fields, desk: Desk, message: Message, code: int, text: str) -> None:
    """BusinessMessageReject (j)."""
    fields.number(tags.REF_SEQ_NUM, message.number(tags.MSG_SEQ_NUM))
    fields.text(tags.REF_MSG_TYPE, message.type)
    fields.number(BUSINESS_REJECT_REASON, code)
    fields.prose(tags.TEXT, text)
    desk.outbox.send(b"j", fields.take(), reverse_route(message))


def _identify(fields: Fields, message: Message, outcome: Outcome | None) -> None:
    fields.text(tags.ORDER_ID, str(outcome.order_id) if outcome is not None and outcome.order_id else "NONE")
    fields.copy(message, tags.CL_ORD_ID)


def _echo_instrument(fields: Fields, message: Message) -> None:
    """A report needs both, and a multileg order need have neither."""
    fields.value(tags.SYMBOL, message.value(tags.SYMBOL) or b"[N/A]")
    fields.value(tags.SIDE, message.value(tags.SIDE) or b"1")


def _write_rejection(fields: Fields, to: Desk, reason: Reason) -> None:
    code = _EXCHANGE_CLOSED if reason.text == MARKET_CLOSED else _ORDER_REASONS.get(reason.cause, 0 if to.is_42 else 99)
    fields.number(ORD_REJ_REASON, code)
    write_reason(fields, reason)
