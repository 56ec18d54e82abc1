"""Reserve orders (Cboe's specification): a display that falls below a round lot is refilled, and takes a new time."""

from engine.equities.book import Book
from engine.equities.priority import is_displayed
from engine.equities.rules import SPECIFIED
from engine.equities.terms import terms_of
from engine.order import Order


def full_display(order: Order) -> int:
    size = terms_of(order).display_size
    return min(size, order.leaves) if size else order.leaves


def refill(book: Book, order: Order) -> None:
    if not is_displayed(order) or order.shown >= min(full_display(order), book.rules.round_lot):
        return
    side = book.side(order.sign)
    side.remove(order)
    order.shown = full_display(order)
    book.ledger.stamp(order)
    side.add(order)
    if book.has_room_for_notes():
        book.ledger.note(order, f"showed {order.shown} again from its reserve, and took a new time", SPECIFIED)
