"""What follows from a change to a book or its market, in the order that it follows."""

from engine.equities import pegs, repricing, routing, second_look
from engine.equities.book import Book


def settle(book: Book) -> None:
    """Each step may call for the others again. Prices are always up to date before anything trades."""
    bids, asks = book.bids.watches, book.asks.watches
    while True:
        repricing.lift_short_sales(book)
        waiting = bids.waiting_count + asks.waiting_count > 0
        if waiting and repricing.show_next(book):
            continue
        if bids.peg_count or asks.peg_count:
            pegs.follow(book)
            if waiting and repricing.show_next(book):  # a peg may have been all that a post-only order locked
                continue
        if book.market.status.halted:
            return
        if not (waiting and repricing.advance_next(book)) and not second_look.trade_next(book):
            return


def market_moved(book: Book) -> None:
    repricing.watch_short_sales(book)
    if not book.market.status.halted:
        routing.reroute(book, book.bids)
        routing.reroute(book, book.asks)
    repricing.pull_back(book, book.bids)
    repricing.pull_back(book, book.asks)
    book.bids.stirred = True
    settle(book)
