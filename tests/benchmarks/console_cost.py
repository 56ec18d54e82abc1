"""Throughput while a console polls, against without. Run: python -m tests.benchmarks.console_cost

One flat-out load runs throughout, and the polling goes on and off, so that both see the same machine and book. It asks
for what the page does without a browser, which would compete for the cores. Exits with 1 if it costs 5% or more.
"""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

from gateway.testing.api import route
from gateway.testing.private_server import PrivateServer
from tests.benchmarks.driver import Line, pipeline
from tests.benchmarks.large_book import STEP, deep_orders

SYMBOLS = [f"S{letter}" for letter in "ABCDEFGH"]
LEAST_RATIO = 0.95
BUSY_PERIOD = 3  # seconds


def polled_paths(venue, instrument):
    return [
        *(route(name) for name in ("stats", "sessions", "console-orders")),
        *(route("venues", name, "auctions") for name in ("MIAX", "EDGX")),
        route("venues", venue, "books"),
        route("venues", venue, "books", instrument) + "?limit=100",
        route("venues", venue, "depth", instrument) + "?limit=20",
        *(f"{route(name)}?limit={limit}" for name, limit in [("messages", 40), ("trades", 25), ("ended-auctions", 10)]),
    ]


class Console:
    """As on a busy exchange: the counters each second, and the rest every third. Dear replies do not slow it down."""

    def __init__(self, api):
        self._api = api
        self._cursors = dict.fromkeys(polled_paths("BYXX", SYMBOLS[0]), "")

    def tick(self, second):
        if second % BUSY_PERIOD == 1:
            self.poll()
        else:
            self._api.get(route("stats"))

    def poll(self):
        for path, cursor in self._cursors.items():
            if "newer" in (reply := self._api.get(path + cursor)):
                self._cursors[path] = f"&after={reply['newer']}"


def rest_orders(server, count):
    line, orders = Line(server.port, "DEEP"), deep_orders(SYMBOLS)
    for start in range(0, count, STEP):
        pipeline({line: line.render(orders, min(STEP, count - start))})
    line.socket.close()


def rate(api, seconds, each_second):
    first, start = api.get(route("stats")), time.monotonic()
    for second in range(1, seconds + 1):
        each_second(second)
        time.sleep(max(start + second - time.monotonic(), 0))
    last = api.get(route("stats"))
    received = last["venues"]["BYXX"]["received"] - first["venues"]["BYXX"]["received"]
    return received / (last["seconds"] - first["seconds"])


def cpu_per_poll(server, polls=50):
    """Milliseconds, on a quiet exchange. Each poll is a new console's first, which reads the most."""

    def cpu():
        lines = server.api.get("/metrics").splitlines()
        return next(float(line.split()[1]) for line in lines if line.startswith("fixpit_process_cpu_seconds_total"))

    before = cpu()
    for _ in range(polls):
        Console(server.api).poll()
    return 1000 * (cpu() - before) / polls


def measure(server, rounds, seconds):
    """Each round's rates, without and with. Which comes first alternates."""
    options = ["--port", str(server.port), "--symbols", ",".join(SYMBOLS), "--window", "500"]
    command = [sys.executable, "-P", "-m", "gateway", "load", *options, "--duration", str(4 * rounds * seconds + 60)]
    console, rates = Console(server.api), []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as load:
        try:
            while rate(server.api, 1, lambda _: None) == 0:
                if load.poll() is not None:
                    raise SystemExit("fixpit load ended early")
            for number in range(rounds):
                turn = 1 if number % 2 else -1
                rates.append([rate(server.api, seconds, act) for act in (lambda _: None, console.tick)[::turn]][::turn])
        finally:
            load.terminate()
    return rates


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resting", type=int, default=1_000_000, help="orders on the books before the load starts")
    parser.add_argument("--rounds", type=int, default=10)
    options = parser.parse_args()
    with PrivateServer() as server:
        rest_orders(server, options.resting)
        rates = measure(server, options.rounds, BUSY_PERIOD)
        ratios = [polled / quiet for quiet, polled in rates]
        quiet, polled = map(statistics.median, zip(*rates, strict=True))
        print(f"{server.api.get('/healthz')}, {server.api.get(route('stats'))['open_orders']:,} open orders")
        print(f"median messages a second: {quiet:,.0f} without the console, {polled:,.0f} with it")
        print(f"median ratio {statistics.median(ratios):.3f}, from {min(ratios):.3f} to {max(ratios):.3f}")
        if Path("/proc").is_dir():
            print(f"the exchange's CPU time for one poll of every panel: {cpu_per_poll(server):.1f} ms")
    return int(statistics.median(ratios) <= LEAST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
