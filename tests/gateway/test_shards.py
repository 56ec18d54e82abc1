from collections import Counter

import pytest

from gateway.shards import Shard, shard_of


def test_the_assignment_never_changes():
    assert [shard_of(symbol, 7) for symbol in ("AAPL", "MSFT", "XYZ", "BRK.B", "F")] == [2, 3, 1, 1, 3]


def test_an_option_goes_with_its_stock():
    for root in ("XYZ", "F", "AAPL1", "BRK.B"):
        names = [root, f"{root}300621C00050000", f"{root:6}310117P00125500"]
        assert len({shard_of(name, 1000) for name in names}) == 1


def test_a_strategy_stays_on_the_shard_that_numbered_it():
    assert [shard_of(f"EDGX-S{Shard(number, 3).id_offset + 7}", 3) for number in (1, 2, 3)] == [1, 2, 3]


@pytest.mark.parametrize("shards", [1, 2, 3, 4, 16])
def test_similar_symbols_spread_evenly(shards):
    owned = Counter(shard_of(f"S{number}", shards) for number in range(500 * shards))
    assert sorted(owned) == list(range(1, shards + 1))
    assert all(420 < count < 580 for count in owned.values())
