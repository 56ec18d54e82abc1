"""Every test uses the same symbol and ClOrdID, which the reset between tests allows."""

import datetime

BUY = {11: "A1", 55: "XYZ", 54: 1, 38: 100, 40: 2, 44: "10.00"}


def test_an_order_rests(exchange, trader):
    trader.send("D", BUY)
    assert trader.receive(150) == ["0"]
    assert exchange.call("GET", "/venues/BYXX/books/XYZ")["best_bid"] == {"price": "10.00", "size": 100}


def test_an_order_is_routed_to_a_better_market(exchange, trader):
    exchange.call("PUT", "/away/XYZ", {"market": "NYSE", "bid": "9.90", "ask": "9.95"})
    trader.send("D", BUY)
    assert trader.receive(150) == ["0"]
    assert trader.receive(150, 31, 30) == ["F", "9.95", "NYSE"]


def test_an_order_expires_without_a_wait(exchange, trader):
    now = datetime.datetime.fromisoformat(exchange.call("GET", "/clock")["now"])
    trader.send("D", BUY | {59: 6, 126: f"{now + datetime.timedelta(hours=1):%Y%m%d-%H:%M:%S}"})
    assert trader.receive(150) == ["0"]
    exchange.call("POST", "/clock", {"advance_ms": 3_600_000})
    assert trader.receive(150) == ["C"]


def test_a_fill_beats_a_cancel(exchange, trader):
    exchange.call("PUT", f"/faults/{trader.sender}", {"race": 1})
    trader.send("D", BUY)
    trader.send("F", {11: "A2", 41: "A1", 55: "XYZ", 54: 1})
    assert [trader.receive(35, 39) for _ in range(3)] == [["8", "0"], ["8", "2"], ["9", "2"]]
