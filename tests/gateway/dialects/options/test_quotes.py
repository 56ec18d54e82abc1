import pytest

from gateway.fix.versions import FIX42, FIX44
from tests.gateway.dialects.options.messages import order, osi, series, standard

MARKET = [(132, "1.00"), (133, "1.10"), (134, 10), (135, 10)]


def mass_quote(root, version, *markets):
    entries = [[(299, f"E{n}"), *series(root, 50 + n, version), *market] for n, market in enumerate(markets)]
    head = [(117, "M"), (296, 1), (302, "SET"), (311, root), (304, len(entries)), (295, len(entries))]
    return head + [field for entry in entries for field in entry]


def quoted(server, root, strike):
    book = server.api.get(f"/api/v1/venues/MIAX/books/{osi(root, strike)}")
    return len(book["bids"] + book["asks"])


def test_a_quote_is_acknowledged_and_its_fills_carry_its_id(connect, symbol, version):
    maker, firm = connect("MM", "MIAX", version=version), connect(venue="MIAX")
    [ack] = standard(maker.ask("S", [(117, "Q1"), *series(symbol, 50, version), *MARKET]))
    assert ack.pick(35, 117, 297) == ("b" if version == FIX42 else "AI", "Q1", "0")
    firm.ask("D", order("A", 1, 4, "1.10", (55, osi(symbol, 50))))
    [fill] = standard(maker.sync())
    assert fill.pick(11, 55, 54, 44, 32, 31, 151) == ("Q1", symbol, "2", "1.10", "4", "1.10", "6")


@pytest.mark.parametrize(
    ("name", "market", "code", "cause"),
    [
        ("FIRM", MARKET, "9", "only market makers may quote"),
        ("MM", [(132, "1.20"), *MARKET[1:]], "7", "bid must be below its offer"),
        ("MM", [(132, "1.001"), *MARKET[1:]], "8", "not on a tick"),
        ("MM", MARKET[:3], "8", "needs a size (135)"),
    ],
)
def test_a_refused_quote(connect, symbol, version, name, market, code, cause):
    [reply] = standard(connect(name, "EDGX", version=version).ask("S", [(117, "Q"), (55, osi(symbol, 50)), *market]))
    assert reply.pick(117, 297, 300) == ("Q", "5", "" if version == FIX44 else code)
    assert cause in reply[58]


def test_a_mass_quote_lists_the_entries_that_it_refuses(server, connect, symbol, version):
    maker, crossed = connect("MM", "MIAX", version=version), [(132, "1.20"), *MARKET[1:]]
    [ack] = standard(maker.ask("i", mass_quote(symbol, version, MARKET, crossed, MARKET[:1], MARKET)))
    assert (ack.pick(35, 117, 297, 302), ack.all(299), ack.all(368)) == (
        ("b", "M", "0", "SET"),
        ["E1", "E2"],
        ["7", "8"],
    )
    assert [quoted(server, symbol, strike) for strike in range(50, 54)] == [2, 0, 0, 2]
    [refusal] = standard(connect(venue="MIAX", version=version).ask("i", mass_quote(symbol, version, MARKET)))
    assert refusal.pick(35, 297, 300) == ("b", "5", "9")


def test_default_sizes_and_the_response_level(server, connect, symbol):
    maker = connect("MM", "MIAX", version=FIX44)
    assert maker.ask("i", [(301, 1), (293, 7), (294, 7), *mass_quote(symbol, FIX44, MARKET[:2])]) == []
    assert quoted(server, symbol, 50) == 2


@pytest.mark.parametrize(("scope", "left"), [(1, 2), (3, 0), (4, 0)])
def test_quote_cancel(server, connect, symbol, version, scope, left):
    maker = connect("MM", "MIAX", version=version)
    maker.ask("i", mass_quote(symbol, version, MARKET, MARKET))
    named = {1: [(295, 1), *series(symbol, 50, version)], 3: [(295, 1), (55, symbol)], 4: []}[scope]
    [ack] = standard(maker.ask("Z", [(117, "X"), (298, scope), *named]))
    assert ack.pick(117, 297) == ("X", str(scope))
    assert (quoted(server, symbol, 50), quoted(server, symbol, 51)) == (0, left)
