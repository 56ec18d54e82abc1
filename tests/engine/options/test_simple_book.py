import pytest

from engine.book.pro_rata import pro_rata
from engine.instructions import Side
from engine.options.terms import Capacity
from tests.engine.floor import price
from tests.engine.options.floor import C50, CUSTOMER, FOK, IOC, OptionFloor, fills


@pytest.fixture(params=["MIAX", "EDGX"])
def floor(request):
    return OptionFloor(request.param, of=C50)


@pytest.mark.parametrize(
    ("sizes", "quantity", "shares"),
    [([10, 10], 10, [5, 5]), ([10, 20, 30], 10, [2, 3, 5]), ([1, 1, 98], 2, [1, 0, 1]), ([3, 4], 9, [3, 4])],
)
def test_pro_rata_rounds_down_and_hands_out_the_rest_by_time(sizes, quantity, shares):
    assert pro_rata(sizes, quantity) == shares


def test_price_then_customers_by_time_then_pro_rata(floor):
    floor.sell("A", 30, "1.10")
    floor.sell("B", 10, "1.10")
    floor.sell("C1", 4, "1.10", **CUSTOMER)
    floor.sell("C2", 3, "1.10", **CUSTOMER)
    floor.sell("BEST", 2, "1.09")
    assert [line for line in floor.buy("IN", 18, "1.10") if "added" in line] == [
        "BEST added 2 @ 1.09",
        "C1 added 4 @ 1.10",
        "C2 added 3 @ 1.10",
        "A added 7 @ 1.10",
        "B added 2 @ 1.10",
    ]
    assert "allocated 7 of 16: professionals, pro rata" in floor.story("A")


@pytest.mark.parametrize(("venue", "firm", "maker"), [("MIAX", 2, 10), ("EDGX", 6, 6)])
def test_only_miax_puts_market_makers_before_other_professionals(venue, firm, maker):
    floor = OptionFloor(venue, of=C50)
    floor.buy("F", 10, "1.10", by="MM2", capacity=Capacity.AWAY_MARKET_MAKER)
    floor.buy("M", 10, "1.10", by="MM1")
    assert fills(floor.sell("IN", 12, "1.10")) == {"F 1.10": firm, "M 1.10": maker, "IN 1.10": 12}


@pytest.mark.parametrize(("limit", "answer"), [("2.99", "accepted"), ("3.05", "accepted"), ("3.01", "rejected Z")])
def test_the_tick_widens_at_three_dollars(floor, limit, answer):
    assert floor.buy("A", 1, limit) == [f"A {answer}"]


@pytest.mark.parametrize("limit", ["0", "-1.00", "1.005"])
def test_a_bad_price_is_refused(floor, limit):
    assert floor.buy("A", 1, limit) == ["A rejected Z"]


@pytest.mark.parametrize("symbol", ["XYZ", "XYZ301321C00050000", "XYZ300621C00000000", "MIAX-S9"])
def test_what_is_no_series_is_refused(floor, symbol):
    assert floor.buy("A", 1, "1.00", of=symbol) == ["A rejected Y"]


def test_an_order_that_would_lock_is_shown_a_tick_back_and_trades_at_the_locking_price(floor):
    floor.away("2.90", "3.00")
    floor.buy("A", 5, "3.10")
    assert (floor.book(), floor.depth()) == ((["A 5 @ 3.00"], []), (["5 @ 2.99"], []))
    assert fills(floor.sell("B", 1, "2.95")) == {"A 3.00": 1, "B 3.00": 1}
    assert "ranked at 3.00 and shown at 2.99" in floor.story("A")


def test_it_follows_the_away_quote_to_its_limit(floor):
    floor.away("1.00", "1.10")
    floor.sell("S", 2, "1.15")
    floor.buy("A", 5, "1.20")
    assert fills(floor.away("1.00", "1.15")) == {"S 1.15": 2, "A 1.15": 2}
    assert floor.depth() == (["3 @ 1.14"], [])
    floor.away("1.00", "1.25")
    assert floor.depth() == (["3 @ 1.20"], [])


def test_nothing_trades_through_an_away_quote(floor):
    floor.buy("A", 5, "1.20")
    floor.away("1.25", "1.30")
    assert floor.sell("B", 5, "1.20", tif=IOC) == ["B accepted", "B cancelled T"]
    floor.away("1.00", "1.10")
    assert fills(floor.sell("C", 5)) == {"A 1.10": 5, "C 1.10": 5}


def test_an_away_offer_under_the_first_tick_makes_no_trade_at_zero(floor):
    floor.rules(tick=price("0.05"))
    floor.away(None, "0.03")
    floor.buy("A", 5, "0.05")
    assert fills(floor.sell("B", 5)) == {"A 0.03": 5, "B 0.03": 5}


def test_a_view_that_cuts_a_level_short_shows_its_oldest_orders_in_priority(floor):
    for name, limit, terms in (("A", "1.11", {}), ("B", "1.10", {}), ("C", "1.10", CUSTOMER), ("D", "1.10", {})):
        floor.buy(name, 5, limit, **terms)
    assert [order.client_id for order in floor.exchange.venues[floor.venue].view(C50, 3).bids] == ["A", "C", "B"]


def test_fill_or_kill_and_all_or_none(floor):
    floor.sell("A", 5, "1.10")
    assert floor.buy("B", 6, "1.10", tif=FOK) == ["B accepted", "B cancelled N"]
    assert floor.buy("C", 6, "1.10", tif=IOC, all_or_none=True) == ["C accepted", "C cancelled N"]
    assert floor.buy("D", 6, "1.10", all_or_none=True) == ["D rejected Z"]
    assert fills(floor.buy("E", 5, "1.10", tif=FOK)) == {"A 1.10": 5, "E 1.10": 5}


def test_only_a_cut_in_size_keeps_priority_and_a_replace_keeps_capacity(floor):
    for name in "ABC":
        floor.buy(name, 5, "1.10", **CUSTOMER)
    floor.replace("A", "A2", Side.BUY, 6, "1.10")
    floor.replace("B", "B2", Side.BUY, 4, "1.10")
    assert floor.book() == (["B2 4 @ 1.10", "C 5 @ 1.10", "A2 6 @ 1.10"], [])
    assert floor.depth() == (["15 @ 1.10"], [])


@pytest.mark.parametrize("halted", [C50, "XYZ"])
def test_a_halt_of_the_series_or_its_stock_refuses_orders_and_allows_cancels(floor, halted):
    floor.buy("A", 5, "1.10")
    floor.status(halted, halted=True)
    assert floor.sell("B", 5, "1.10") == ["B rejected H"]
    assert floor.cancel("A") == ["A cancelled U"]
    floor.status(halted, halted=False)
    assert floor.sell("B", 5, "1.10") == ["B accepted"]
