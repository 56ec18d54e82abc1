"""Cost, pauses and memory with a million resting orders; memory and restart time after ten million messages."""

import contextlib
import itertools
import multiprocessing
import signal
import statistics
import time

from gateway.testing.load.flows.trader import BUY, SELL, Trader, describe, priced
from gateway.testing.private_server import PrivateServer
from tests.benchmarks.driver import Line, pipeline, rate
from tests.benchmarks.verdicts import figure, target

STEP = 100_000


def memory(server):
    name = "fixpit_process_resident_memory_bytes "
    return float(next(line for line in server.api.get("/metrics").splitlines() if line.startswith(name))[len(name) :])


def deep_orders():
    """At 4,000 prices that the plain flow never reaches."""
    trader = Trader(["ABC"], prefix="deep-")
    for count in itertools.count():
        side = BUY if count % 2 else SELL
        yield trader.order(describe(b"ABC", side, 100), priced("40=2 44={price}", side, trader.between(100, 2099)))


def probe(port, api, stop, longest):
    """Asks for a Heartbeat every few milliseconds, and for the metrics now and then."""
    line = Line(port, "PROBE")
    for count in itertools.takewhile(lambda _: not stop.is_set(), itertools.count()):
        longest.value = max(longest.value, line.ask(*line.barrier()))
        if count % 200 == 0:
            start = time.perf_counter()
            api.get("/metrics")
            longest.value = max(longest.value, time.perf_counter() - start)
        time.sleep(0.003)


@contextlib.contextmanager
def longest_wait(server):
    """From a process of its own, which this one's work cannot hold up."""
    stop, longest = multiprocessing.Event(), multiprocessing.Value("d")
    process = multiprocessing.Process(target=probe, args=(server.port, server.api, stop, longest), daemon=True)
    process.start()
    try:
        yield longest
    finally:
        stop.set()
        process.join()


def snapshot_time(server):
    path = server.data_dir / "snapshot"
    return path.stat().st_mtime if path.exists() else 0


def large_book():
    with PrivateServer() as small, PrivateServer() as large:
        lines = {server: Line(server.port, "BENCH") for server in (small, large)}
        flows = {server: line.flow("plain") for server, line in lines.items()}
        rate({lines[small]: deep_orders()}, STEP)
        empty, orders = memory(large), deep_orders()
        with longest_wait(large) as pause:
            for _ in range(10):
                rate({lines[large]: orders}, STEP)
            per_order, snapshots = (memory(large) - empty) / (10 * STEP), {snapshot_time(large)}
            for _ in itertools.takewhile(lambda _: len(snapshots) < 3, range(40)):  # through a whole snapshot
                rate({lines[large]: flows[large]}, STEP)
                snapshots.add(snapshot_time(large))
        rounds = [[rate({lines[each]: flows[each]}, STEP // 2) for each in (small, large)] for _ in range(9)]
        per_second = statistics.median(rates[1] for rates in rounds)
        target("cost with 1,000,000 resting against 100,000", statistics.median(a / b for a, b in rounds), most=1.3)
        target("memory for each resting order", per_order, most=1024, unit=" bytes")
        figure("longest wait of another session", f"{pause.value * 1e3:.0f} ms, over {len(snapshots) - 1} snapshots")
        target("that wait, in messages", pause.value * per_second, most=5000, unit="")
        figure("restart with 1,000,000 resting", f"{restart(large):.1f} s")


def long_run():
    with PrivateServer() as server:
        figure("restart when empty", f"{restart(server):.1f} s")
        line = Line(server.port, "BENCH")
        flow, used = line.flow("plain"), []
        for _ in range(100):
            rate({line: flow}, STEP)
            used.append(memory(server))
        # Each message of this flow leaves one finished ClOrdID. The exchange keeps the last two to four million.
        target("memory for each finished order", (used[35] - used[5]) / (30 * STEP), most=200, unit=" bytes")
        target(
            "peak memory of messages 6 to 10 million against the first 6", max(used[60:]) / max(used[:60]), most=1.05
        )
        figure("journal for each message", f"{(server.data_dir / 'journal').stat().st_size / (100 * STEP):.0f} bytes")
        with longest_wait(server) as pause:
            seconds = pipeline({line: [line.seal(b"2", b"7=2\x0116=1000001\x01")]})
        figure("resend of 1,000,000", f"{seconds:.1f} s; another session waited at most {pause.value * 1e3:.0f} ms")
        figure("restart after 10,000,000 messages", f"{restart(server):.1f} s")


def restart(server):
    server.stop(signal.SIGKILL)
    start = time.perf_counter()
    server.start()
    return time.perf_counter() - start


def main():
    large_book()
    long_run()
