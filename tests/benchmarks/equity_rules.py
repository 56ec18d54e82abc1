"""What the equity rules cost, in process, as ratios within one run: `python -m tests.benchmarks.equity_rules`.

Each flow is the same seeded list of commands, played against books that differ in what rests in them.
"""

import random
import statistics
import sys
import time
import tracemalloc

from engine.commands import Cancel, NewOrder, SetAwayQuote, SetRules
from engine.equities.terms import Display, EquityTerms, Handling, Peg, Retail, SelfTrade
from engine.exchange import Exchange
from engine.instructions import OrderType, Side, TimeInForce
from engine.participant import Participant
from engine.prices import CENT, DOLLAR, NO_PRICE
from gateway.build import describe_build

PRICE = 1_010 * DOLLAR  # high enough to have 100,000 prices beneath it
ORDERS = 15_000
HIDDEN = {"display": Display.HIDDEN, "handling": Handling.BOOK_ONLY}
MIXED = [
    None,
    EquityTerms(handling=Handling.BOOK_ONLY),
    EquityTerms(display=Display.HIDDEN),
    EquityTerms(display_size=100),
    EquityTerms(peg=Peg.MIDPOINT),
    EquityTerms(peg=Peg.PRIMARY),
    EquityTerms(peg=Peg.MARKET),
    EquityTerms(minimum=200, **HIDDEN),
    EquityTerms(handling=Handling.POST_ONLY),
    EquityTerms(handling=Handling.PARTIAL_POST_ONLY, max_remove_percent=50),
    EquityTerms(handling=Handling.SUPER_AGGRESSIVE),
    EquityTerms(handling=Handling.NON_DISPLAYED_SWAP, display=Display.HIDDEN),
    EquityTerms(handling=Handling.BOOK_ONLY, display=Display.SLIDE_REPEATEDLY),
    EquityTerms(self_trade=SelfTrade.CANCEL_OLDEST),
    EquityTerms(retail=Retail.RPI),
    EquityTerms(retail=Retail.TYPE_2),
]
# Buys that cannot trade with the flow: their terms, and the limit of the nth
IDLE = {
    "displayed, behind": (None, lambda n: PRICE - (100 + n % 100) * CENT),
    "hidden, at many prices": (EquityTerms(**HIDDEN), lambda n: PRICE - (100 + n) * CENT),
    "minimum, crossing at one price": (EquityTerms(minimum=5000, **HIDDEN), lambda n: PRICE + 5 * CENT),
    "minimum, at many prices": (EquityTerms(minimum=5000, **HIDDEN), lambda n: PRICE + (10 - n) * CENT),
    "RPI, explicit": (EquityTerms(retail=Retail.RPI), lambda n: PRICE + n % 50 * 1000),
    "RPI, following the NBBO": (EquityTerms(retail=Retail.RPI, offset=1000), lambda n: PRICE + DOLLAR),
    "pegs held at their limit": (EquityTerms(peg=Peg.MIDPOINT), lambda n: PRICE - (100 + n % 100) * CENT),
}


def order(client_id, side, quantity, limit, terms=None, time_in_force=TimeInForce.DAY):
    kind = OrderType.PEGGED if terms and terms.peg else OrderType.LIMIT
    return NewOrder(1, client_id, "XYZ", side, quantity, limit, kind, time_in_force, 0, terms)


def away(bid_cents, ask_cents):

    return SetAwayQuote("XYZ", "NYSE", PRICE + bid_cents * CENT, 10**9, PRICE + ask_cents * CENT, 10**9)


def flow(kinds):
    """Orders within ten cents, some marketable; each is cancelled a hundred orders later, if it is still open."""
    pick, commands, exchange = random.Random(1), [], exchange_with(0)
    for number in range(ORDERS):
        side = pick.choice([Side.BUY, Side.SELL])
        limit = PRICE + pick.randint(-7, 3) * CENT * (1 if side is Side.BUY else -1)
        commands.append(order(f"o{number}", side, pick.choice([100, 200, 300]), limit, pick.choice(kinds)))
        exchange.execute(commands[-1])
        if exchange.ledger.open.find(1, f"o{number - 100}"):
            commands.append(Cancel(1, f"c{number}", f"o{number - 100}"))
            exchange.execute(commands[-1])
    return commands


def exchange_with(resting, terms=None, limit=None):
    exchange = Exchange()
    exchange.admit(Participant(1, "BYXX", "RETAIL1", retail=True))
    exchange.execute(away(-20, 20))
    for number in range(resting):
        exchange.execute(order(f"r{number}", Side.BUY, 10_000, limit(number), terms))
        exchange.ledger.changes.clear()
    assert exchange.ledger.open.count == resting
    return exchange


def slid(resting):
    """Behind an offer on another market, which stays."""
    exchange = exchange_with(0)
    exchange.execute(SetAwayQuote("XYZ", "ARCA", NO_PRICE, 0, PRICE, 100))
    terms = EquityTerms(handling=Handling.BOOK_ONLY, display=Display.SLIDE_REPEATEDLY)
    for number in range(resting):
        exchange.execute(order(f"r{number}", Side.BUY, 100, PRICE + DOLLAR, terms))
    exchange.ledger.changes.clear()
    return exchange


def locked(resting):
    """Hidden post-only sells under BZX's fees, at the price of a displayed buy."""
    exchange = exchange_with(0)
    exchange.execute(SetRules("BYXX", {"add_fee": -2_000, "remove_fee": 3_000}))
    exchange.execute(order("shown", Side.BUY, 10**7, PRICE))
    terms = EquityTerms(handling=Handling.POST_ONLY, display=Display.HIDDEN)
    for number in range(resting):
        exchange.execute(order(f"r{number}", Side.SELL, 100, PRICE, terms))
    exchange.ledger.changes.clear()
    return exchange


def at_the_lock():
    return [order(f"o{n}", Side.BUY if n % 2 else Side.SELL, 100, PRICE) for n in range(5_000)]


def microseconds(exchange, commands):
    """Per command, in the median tenth of the run, to leave out what else the machine was doing."""
    times, size = [], len(commands) // 10
    for first in range(0, 10 * size, size):
        start = time.process_time()
        for command in commands[first : first + size]:
            exchange.execute(command)
            exchange.ledger.changes.clear()
        times.append((time.process_time() - start) / size * 1e6)
    return statistics.median(times)


def bytes_per_order(terms, limit, count):
    tracemalloc.start()
    exchange = exchange_with(0)
    before = tracemalloc.get_traced_memory()[0]
    for number in range(count):
        exchange.execute(order(f"r{number}", Side.BUY, 10_000, limit(number), terms))
        exchange.ledger.changes.clear()
    used = tracemalloc.get_traced_memory()[0] - before
    tracemalloc.stop()
    return used / count


def main(resting):
    plain, moves = flow([None]), [away(-20 - n % 2, 20 + n % 3) for n in range(5_000)]
    empty = exchange_with(0)
    base, base_move = (microseconds(empty, commands) for commands in (plain, moves))
    print(describe_build())
    print(f"plain flow: {base:.2f} us a command; an away quote: {base_move:.2f} us")
    print(f"all order types: {microseconds(exchange_with(0), flow(MIXED)) / base:.2f}x the plain flow")
    print(f"\n{f'beside {resting:,} resting orders':34} {'plain flow':>10} {'away quote':>10} {'bytes each':>10}")
    for name, (terms, limit) in IDLE.items():
        exchange = exchange_with(resting, terms, limit)
        costs = [microseconds(exchange, commands) for commands in (plain, moves)]
        memory = bytes_per_order(terms, limit, min(resting, 20_000))
        print(f"{name:34} {costs[0] / base:9.2f}x {costs[1] / base_move:9.2f}x {memory:10.0f}")
    print(f"{'slid':34} {'':10} {microseconds(slid(resting), moves) / base_move:9.2f}x")
    locking = microseconds(locked(resting), at_the_lock()) / microseconds(locked(1), at_the_lock())
    print(f"{'hidden, locking the flow':34} {locking:9.2f}x, against one such order")
    pegs = exchange_with(1_000, EquityTerms(peg=Peg.MIDPOINT), lambda n: PRICE + DOLLAR)
    moving = microseconds(pegs, [away(-20, 21 + n % 2) for n in range(100)])
    print(f"\na peg that does move: {moving / 1_000:.2f} us")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
