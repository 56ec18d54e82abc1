import pytest

from tests.engine.options.floor import C50, C55, LATER_C50, P50, SPREAD, OptionFloor, example_floor, fills

P55 = "XYZ300621P00055000"


def test_the_collar_holds_both_sides_and_is_fixed_on_receipt():
    floor = example_floor()
    floor.sell("A", 1, "1.00")
    assert "protected at 1.80 by the collar (MPC)" in floor.story("A")
    floor.away("3.00", "3.10", symbol=C50)
    assert floor.book() == ([], ["A 1 @ 1.80"])
    floor.cancel("A")
    floor.buy("B", 1, "2.50")
    assert floor.book() == (["B 1 @ 2.00"], [])


def test_a_market_order_stops_at_its_collar():
    floor = example_floor(collar=0)
    floor.sell("A", 1, "1.95")
    floor.sell("B", 1, "1.96")
    assert floor.buy("C", 2)[1:] == ["A added 1 @ 1.95", "C removed 1 @ 1.95", "C cancelled N"]


def test_there_is_no_collar_without_a_cnbbo_or_on_edgx():
    for floor in (OptionFloor(), example_floor("EDGX")):
        floor.buy("A", 1, "4.00")
        assert floor.book() == (["A 1 @ 4.00"], [])


def test_ixabbo_is_the_best_single_exchange_and_follows_it():
    floor = OptionFloor(collar_protection=False)
    for market, bought, sold in (("CBOE", "3.10", "1.10"), ("PHLX", "3.20", "1.22"), ("ISE", "3.05", None)):
        floor.away(None, bought, symbol=C50, market=market)
        floor.away(sold, None, symbol=C55, market=market)
    floor.buy("A", 1, "2.10", away_protection=True)
    assert floor.sell("B", 1, "1.99") == ["B accepted"]
    assert "protected at 1.98 by the best single away exchange (ixABBO)" in floor.story("A")
    assert fills(floor.away(None, None, symbol=C55, market="PHLX")) == {"A 1.99": 1, "B 1.99": 1}


@pytest.mark.parametrize(
    ("legs", "lowest", "highest"),
    [
        (SPREAD, "-0.10", "5.10"),
        ({C55: 1, C50: -1}, "-5.10", "0.10"),
        ({P55: 1, P50: -1}, "-0.10", "5.10"),
        ({LATER_C50: 1, C50: -1}, "-0.10", "9.00"),
        ({C50: 1, LATER_C50: -1}, "-9.00", "0.10"),
        ({C50: 1, P55: -1}, "-9.00", "9.00"),
        ({C50: 1, C55: -2}, "-9.00", "9.00"),
    ],
)
def test_an_order_through_a_spreads_range_is_held_at_its_bound(legs, lowest, highest):
    floor = OptionFloor(of=legs)
    floor.buy("A", 1, "9.00")
    assert floor.book() == ([f"A 1 @ {highest}"], [])
    floor.cancel("A")
    floor.sell("B", 1, "-9.00")
    assert floor.book() == ([], [f"B 1 @ {lowest}"])


def test_an_order_that_could_trade_only_outside_the_range_is_refused():
    floor = OptionFloor()
    assert floor.sell("A", 1, "5.10") + floor.buy("B", 1, "-0.10") == ["A accepted", "B accepted"]
    assert floor.sell("C", 1, "5.11") + floor.buy("D", 1, "-0.11") == ["C rejected Z", "D rejected Z"]
    assert floor.refusal() == "the price is 0.01 outside the range of a vertical spread"
    assert floor.buy("E", 1, "-0.11", of={LATER_C50: 1, C50: -1}) == ["E rejected Z"]
