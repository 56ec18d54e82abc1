"""What holds after every command of a random stream, judged from the events and the book alone."""

import copy
from collections import Counter

import pytest

from engine.commands import Replace
from engine.equities.terms import Handling, Retail, terms_of
from engine.events import Accepted, Cancelled, Filled, Liquidity, OrderEvent, Replaced, Restated
from engine.instructions import Side, TimeInForce
from engine.prices import DOLLAR, NO_PRICE
from tests.engine.equities.streams import Stream
from tests.engine.floor import Floor


class Before:
    """The market and the displayed orders as a command found them."""

    def __init__(self, floor):
        view = floor.view()
        self.national = {1: view.national_bid, -1: view.national_ask}
        self.lit = {o.id: (o.sign, o.price) for o in view.bids + view.asks if o.shown and o.shown_price == o.price}


def check_quantities(events, leaves):
    """Shares only ever leave an order by an event that says so, and a trade has two equal halves."""
    halves = Counter()
    for event in events:
        if isinstance(event, Filled):
            assert 0 < event.last_quantity == leaves[event.order.id] - event.leaves
            assert event.quantity == event.filled + event.leaves
            halves[event.trade_id, event.last_price] += (
                event.order.sign * event.last_quantity * (event.liquidity is not Liquidity.ROUTED)
            )
        elif isinstance(event, Restated):
            assert (event.leaves < leaves[event.order.id]) == event.size_cut
        if isinstance(event, Accepted | Filled | Cancelled | Replaced | Restated):
            leaves[event.order.id] = event.leaves
    assert not any(halves.values())


def check_prices(floor, fills):
    """Within a command, routing only ever takes away quotes, so a fill through one that remains was through it then."""
    market = floor.exchange.markets.listed("XYZ")
    sweeps = {fill.trade_id for fill in fills if terms_of(fill.order).sweep}
    for fill in fills:
        order, at = fill.order, fill.last_price
        assert not market.status.halted
        assert order.limit == NO_PRICE or order.sign * at <= order.sign * order.limit
        assert market.status.upper_band == NO_PRICE or market.status.lower_band <= at <= market.status.upper_band
        away = market.side(-order.sign).best
        assert fill.trade_id in sweeps or away == NO_PRICE or order.sign * at <= order.sign * away
        if order.side is Side.SELL_SHORT and market.status.short_sale_restricted:
            assert at > market.bids.best


def check_minimums(fills, arrived):
    totals = Counter()
    for fill in fills:
        totals[fill.order] += fill.last_quantity
    for fill in fills:
        order, terms = fill.order, terms_of(fill.order)
        if order.time_in_force is TimeInForce.FOK:
            assert order.filled == order.quantity
        routable = terms.handling in (Handling.ROUTABLE, Handling.SUPER_AGGRESSIVE, Handling.AGGRESSIVE)
        if not routable and (terms.is_hidden() or order.is_immediate()):
            size = totals[order] if order is arrived and not terms.minimum_each else fill.last_quantity
            assert size >= min(terms.minimum, fill.leaves + fill.last_quantity)


def check_priority(floor, fills, before, command):
    """A displayed order that sat through the command untouched was not passed at its price by a hidden one."""
    moved = {event.order.id for event in floor.events if isinstance(event, OrderEvent)}
    passed = {place for order_id, place in before.lit.items() if order_id not in moved}
    for added, removed in zip(fills[::2], fills[1::2], strict=True):
        if terms_of(added.order).is_hidden() and not terms_of(added.order).is_post_only():
            assert (added.order.sign, added.last_price) not in passed
        if terms_of(added.order).retail is Retail.RPI and not isinstance(command, Replace):
            assert terms_of(removed.order).is_retail_order()
            assert added.last_price >= DOLLAR
            assert added.order.sign * (added.last_price - before.national[added.order.sign]) >= 1000


def check_book(floor, leaves):
    view, venue = floor.view(), floor.exchange.venues[floor.venue]
    assert {o.id: o.leaves for o in view.bids + view.asks} == {number: left for number, left in leaves.items() if left}
    for sign, orders in [(1, view.bids), (-1, view.asks)]:
        shown = Counter()
        for order in orders:
            shown[order.shown_price] += order.shown
        assert venue.depth("XYZ", sign, 99) == sorted((+shown).items(), reverse=sign > 0)
    bids, asks = venue.depth("XYZ", 1, 1), venue.depth("XYZ", -1, 1)
    assert not bids or not asks or bids[0][0] < asks[0][0]
    if floor.exchange.markets.listed("XYZ").status.short_sale_restricted:
        assert all(o.shown_price > view.national_bid for o in view.asks if o.shown and o.side is Side.SELL_SHORT)


def keeps_invariants(seed, length):
    floor = Floor("BYXX" if seed % 2 else "BATS")
    stream, leaves = Stream(floor, seed), {}
    for _ in range(length):
        command, before = stream.next(), Before(floor)
        floor.run(command)
        fills = [event for event in floor.events if isinstance(event, Filled)]
        arrived = next((event.order for event in floor.events if isinstance(event, Accepted | Replaced)), None)
        check_quantities(floor.events, leaves)
        check_prices(floor, fills)
        check_minimums(fills, arrived)
        check_priority(floor, [fill for fill in fills if fill.liquidity is not Liquidity.ROUTED], before, command)
        check_book(floor, leaves)


def everything(floor, lines):
    view = floor.view()
    orders = [(o.id, o.leaves, o.price, o.shown_price, o.shown, o.priority, o.marks) for o in view.bids + view.asks]
    prices = [(event.price, event.shown_price) for event in floor.events if isinstance(event, OrderEvent)]
    return copy.deepcopy((lines, prices, orders, [note.text for note in floor.notes[-20:]]))


def replays_through_restarts(seed, length):
    first, second = (Floor("BYXX" if seed % 2 else "BATS") for _ in range(2))
    stream, history = Stream(first, seed), []
    for _ in range(length):
        command = stream.next()
        history.append((command, everything(first, first.run(command))))
    for firm in first.parties:
        second.party(firm)
    for command, expected in history:
        if stream.random.random() < 0.05:
            second.restart()
        assert everything(second, second.run(command)) == expected


@pytest.mark.parametrize("seed", range(100, 108))
def test_invariants(seed):
    keeps_invariants(seed, 400)


@pytest.mark.parametrize("seed", range(200, 204))
def test_the_same_events_on_replay_with_restarts_at_random(seed):
    replays_through_restarts(seed, 300)
