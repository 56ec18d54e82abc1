from tests.engine.floor import Floor


def test_orders_are_found_after_their_table_has_split():
    floor = Floor()
    for n in range(4200):
        floor.buy(str(n), 100, "10.00")
    assert floor.cancel("0") + floor.cancel("4199") + floor.buy("7", 100, "10.00") == [
        "0 cancelled U",
        "4199 cancelled U",
        "7 rejected D",
    ]
    assert [order.client_id for order in floor.exchange.ledger.open.of(1)] == [str(n) for n in range(1, 4199)]
