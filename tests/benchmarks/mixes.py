"""All equity order types against plain ones, and 200 sessions against one."""

import contextlib
import statistics

from gateway.testing.private_server import PrivateServer
from tests.benchmarks.driver import Line, rate
from tests.benchmarks.verdicts import figure, target

MESSAGES, ROUNDS = 40_000, 15
CASES = {"plain": ("plain", 1), "all order types": ("equities", 1), "200 sessions": ("plain", 200)}


def start(stack, flow, sessions):
    server = stack.enter_context(PrivateServer())
    server.api.put("/api/v1/away/ABC", {"bid": "49.96", "bid_size": 10**9, "ask": "50.04", "ask_size": 10**9})
    lines = [Line(server.port, f"RETAIL{n}") for n in range(sessions)]
    for line in lines:
        stack.enter_context(line.socket)
    return {line: line.flow(flow) for line in lines}


def main():
    with contextlib.ExitStack() as stack:  # they take turns, so that a swing in the machine's speed falls on all
        cases = {name: start(stack, *case) for name, case in CASES.items()}
        rounds = [{name: rate(flows, MESSAGES) for name, flows in cases.items()} for _ in range(ROUNDS)]
    for name in CASES:
        figure(name, f"{statistics.median(rates[name] for rates in rounds):,.0f} messages/s")
    for name, least in (("all order types", 0.5), ("200 sessions", 0.7)):
        target(f"{name} against plain", statistics.median(rates[name] / rates["plain"] for rates in rounds), least)
