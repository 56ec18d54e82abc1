"""What the benchmarks of scale read off a running exchange."""

import contextlib
import itertools
import multiprocessing
import os
import signal
import time
from pathlib import Path

from tests.benchmarks.driver import Line


def memory(server):
    name = "fixpit_process_resident_memory_bytes "
    return float(next(line for line in server.api.get("/metrics").splitlines() if line.startswith(name))[len(name) :])


def stolen():
    """For each core, the ticks for which a virtual machine's host has kept it from running."""
    lines = Path("/proc/stat").read_text().splitlines() if Path("/proc/stat").exists() else []
    return [int(line.split()[8]) for line in lines[1:] if line.startswith("cpu")]


class Waits:
    """The longest, in seconds: by the clock, and less what the host took. No program runs while its core is stopped."""

    def __init__(self):
        self.gross, self.net = multiprocessing.Value("d"), multiprocessing.Value("d")

    @contextlib.contextmanager
    def timed(self):
        before, start = stolen(), time.perf_counter()
        yield
        wait = time.perf_counter() - start
        self.gross.value = max(self.gross.value, wait)
        if wait > self.net.value:
            time.sleep(0.005)  # the kernel counts it at its next tick
            ticks = max((now - then - 1 for now, then in zip(stolen(), before, strict=True)), default=0)  # whole ones
            self.net.value = max(self.net.value, wait - max(ticks, 0) / os.sysconf("SC_CLK_TCK"))

    def __str__(self):
        return f"{self.net.value * 1e3:.0f} ms; {self.gross.value * 1e3:.0f} ms with the host's own stops"


def probe(port, api, stop, waits):
    """Asks for a Heartbeat every few milliseconds, and for the metrics now and then."""
    line = Line(port, "PROBE")
    for count in itertools.takewhile(lambda _: not stop.is_set(), itertools.count()):
        with waits.timed():
            line.ask(*line.barrier())
        if count % 200 == 0:
            with waits.timed():
                api.get("/metrics")
        time.sleep(0.003)


@contextlib.contextmanager
def longest_wait(server):
    """From a process of its own, which this one's work cannot hold up."""
    stop, waits = multiprocessing.Event(), Waits()
    process = multiprocessing.Process(target=probe, args=(server.port, server.api, stop, waits), daemon=True)
    process.start()
    try:
        while process.is_alive() and not waits.gross.value:
            time.sleep(0.01)
        yield waits
    finally:
        stop.set()
        process.join()
    if process.exitcode:
        raise SystemExit("the session that measures waits failed")


def restart(server):
    server.stop(signal.SIGKILL)
    start = time.perf_counter()
    server.start()
    return time.perf_counter() - start
