from tests.engine.options.floor import C50, C55, C60, C65, IOC, OptionFloor, example_floor, fills, plain_floor


def test_an_order_legs_on_arrival():
    floor = plain_floor()
    assert floor.buy("A", 4, "2.02") == [
        "A accepted",
        "legs added 4 @ 3.15",
        "legs added 4 @ 1.15",
        "A removed 4 @ 2.00",
    ]
    assert floor.legs("A") == [f"+4 {C50} @ 3.15", f"-4 {C55} @ 1.15"]


def test_all_legs_or_none_in_ratio():
    floor = OptionFloor(of={C50: 1, C55: -2})
    floor.sell("L1", 10, "3.15", of=C50)
    assert floor.buy("A", 5, "0.85") == ["A accepted"]
    assert floor.buy("L2", 1, "1.15", of=C55) == ["L2 accepted"]
    assert fills(floor.buy("L3", 4, "1.15", of=C55)) == {"L1 3.15": 2, "L2 1.15": 1, "L3 1.15": 3, "A 0.85": 2}


def test_the_best_price_comes_first_from_either_place():
    floor = plain_floor("EDGX", size=2)
    floor.sell("DEEP", 9, "3.20", of=C50)
    floor.buy("DEEP2", 9, "1.15", of=C55)
    floor.sell("S1", 1, "1.99")
    floor.sell("S2", 1, "2.00")
    floor.sell("S3", 1, "2.03")
    assert [line for line in floor.buy("A", 7, "2.05") if line.startswith("A removed")] == [
        "A removed 1 @ 1.99",
        "A removed 2 @ 2.00",
        "A removed 1 @ 2.00",
        "A removed 1 @ 2.03",
        "A removed 2 @ 2.05",
    ]


def test_resting_orders_leg_when_a_leg_moves_best_first():
    floor = plain_floor()
    floor.buy("A", 5, "1.95")
    floor.buy("B", 5, "1.96")
    assert fills(floor.sell("L", 7, "3.10", of=C50)) == {"L 3.10": 7, "legs 1.15": 7, "B 1.95": 5, "A 1.95": 2}


def test_no_leg_trades_through_an_away_quote():
    floor = example_floor()
    assert floor.buy("A", 1, "2.00") == ["A accepted"]
    assert fills(floor.away("3.05", "3.15", symbol=C50))["A 2.00"] == 1


def test_four_legs_or_a_stock_leg_never_leg():
    floor = plain_floor("EDGX")
    floor.markets(C60="0.50 0.55", C65="0.20 0.25")
    floor.away("50.00", "50.01", symbol="XYZ")
    assert floor.buy("A", 1, "9.00", of={C50: 1, C55: -1, C60: -1, C65: 1}, tif=IOC)[1:] == ["A cancelled N"]
    assert floor.buy("B", 1, "99.00", of={"XYZ": 100, C50: -1}, tif=IOC)[1:] == ["B cancelled N"]
    assert fills(floor.buy("C", 1, "9.00", of={C50: 1, C55: -2, C60: 1}))["C 1.40"] == 1
