"""What the benchmarks of scale read off a running exchange."""

import contextlib
import itertools
import multiprocessing
import signal
import time

from tests.benchmarks.driver import Line


def memory(server):
    name = "fixpit_process_resident_memory_bytes "
    return float(next(line for line in server.api.get("/metrics").splitlines() if line.startswith(name))[len(name) :])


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


def restart(server):
    server.stop(signal.SIGKILL)
    start = time.perf_counter()
    server.start()
    return time.perf_counter() - start
