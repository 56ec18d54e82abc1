"""The seeded flows by name, with whom each logs on as, and where, unless told otherwise."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from gateway.testing.load.flows.equities import equities
from gateway.testing.load.flows.options import options
from gateway.testing.load.flows.plain import plain
from gateway.testing.load.flows.retail import retail
from gateway.testing.load.flows.trader import Request, Trader


class Flow(NamedTuple):
    requests: Callable[[Trader], Iterator[Request]]
    sender: str
    venue: str


FLOWS = {
    "plain": Flow(plain, "LOAD{n}", "BYXX"),
    "equities": Flow(equities, "RETAIL-LOAD{n}", "BYXX"),
    "retail": Flow(retail, "RETAIL-LOAD{n}", "BYXX"),
    "options": Flow(options, "MM-LOAD{n}", "MIAX"),
}
