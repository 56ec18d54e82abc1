"""All equity order types against plain ones, and 200 sessions against one."""

import statistics

from gateway.testing.private_server import PrivateServer
from tests.benchmarks.driver import Line, rate
from tests.benchmarks.verdicts import figure, target

MESSAGES, ROUNDS = 100_000, 5
CASES = {"plain": ("plain", 1), "all order types": ("equities", 1), "200 sessions": ("plain", 200)}


def measure(flow, sessions):
    with PrivateServer() as server:
        server.api.put("/api/v1/away/ABC", {"bid": "49.96", "bid_size": 10**9, "ask": "50.04", "ask_size": 10**9})
        lines = [Line(server.port, f"RETAIL{n}") for n in range(sessions)]
        per_second = rate({line: line.flow(flow) for line in lines}, MESSAGES)
        for line in lines:
            line.socket.close()
        return per_second


def main():
    rounds = [[measure(*case) for case in CASES.values()] for _ in range(ROUNDS)]
    rates = dict(zip(CASES, map(statistics.median, zip(*rounds, strict=True)), strict=True))
    for name, per_second in rates.items():
        figure(name, f"{per_second:,.0f} messages/s")
    target("all order types against plain", rates["all order types"] / rates["plain"], least=0.5)
    target("200 sessions against one", rates["200 sessions"] / rates["plain"], least=0.7)
