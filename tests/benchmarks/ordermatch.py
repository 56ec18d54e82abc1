"""Order entry beside QuickFIX's C++ example exchange, `ordermatch`, as Debian packages it."""

import contextlib
import gzip
import socket
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from gateway.testing.private_server import PrivateServer
from tests.benchmarks.driver import Line, pipeline
from tests.benchmarks.verdicts import figure, missed, target

MESSAGES, ROUND_TRIPS, ROUNDS = 100_000, 5000, 5
SENDER = "BENCH"
INSIDE = b"\x0144=50.00\x01"


def find_ordermatch():
    return next(Path("/usr/share/doc").glob("libquickfix*/**/.libs/ordermatch.gz"), None)


@contextlib.contextmanager
def ordermatch(packed):
    """With its file store, and with validation and logging off. It has no way to listen on loopback alone."""
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        program, settings = Path(folder, "ordermatch"), Path(folder, "settings")
        program.write_bytes(gzip.decompress(packed.read_bytes()))
        program.chmod(0o700)
        keys = {"ConnectionType": "acceptor", "SocketAcceptPort": port, "SocketNodelay": "Y", "FileStorePath": folder}
        keys |= {"BeginString": "FIX.4.2", "SenderCompID": "BYXX", "TargetCompID": SENDER, "UseDataDictionary": "N"}
        keys |= {f"{edge}Time": "00:00:00" for edge in ("Start", "End")}
        keys |= {f"ScreenLogShow{what}": "N" for what in ("Incoming", "Outgoing", "Events")}
        settings.write_text("[DEFAULT]\n" + "".join(f"{key}={value}\n" for key, value in keys.items()) + "[SESSION]\n")
        with subprocess.Popen([program, settings], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
            try:
                time.sleep(1)
                yield port
            finally:
                process.kill()


def measure(port):
    line = Line(port, SENDER)
    flow = line.flow("plain")
    burst = line.render(flow, MESSAGES)
    per_second = MESSAGES / pipeline({line: burst})
    waiting = sum(INSIDE in message for message in burst) % 2 == 1
    trips = []
    for message in line.render(flow, ROUND_TRIPS):
        # The flow trades only in pairs at one price: the first rests, and the second draws two fills as well.
        inside = INSIDE in message
        due, start = line.reports + (3 if inside and waiting else 1), time.perf_counter()
        waiting ^= inside
        line.socket.sendall(message)
        while line.reports < due:
            line.read(b"")
        trips.append(time.perf_counter() - start)
    cuts = statistics.quantiles(trips, n=100)
    return per_second, cuts[49] * 1e6, cuts[98] * 1e6, line.reports


def main():
    packed = find_ordermatch()
    if packed is None:
        figure("not run", "it needs: apt-get install libquickfix17 libquickfix-doc")
        missed.append("ordermatch")
        return
    theirs, ours = [], []
    for _ in range(ROUNDS):
        with ordermatch(packed) as port:
            theirs.append(measure(port))
        with PrivateServer() as server:
            ours.append(measure(server.port))
    theirs, ours = ([statistics.median(column) for column in zip(*runs, strict=True)] for runs in (theirs, ours))
    if ours[3] != theirs[3]:
        raise SystemExit(f"fixpit sent {ours[3]} reports and ordermatch {theirs[3]}")
    for name, (per_second, median, p99, _) in (("ordermatch", theirs), ("fixpit", ours)):
        figure(name, f"{per_second:,.0f} messages/s; round trip {median:.0f} us, p99 {p99:.0f} us")
    target("throughput against ordermatch", ours[0] / theirs[0], least=5)
    target("median round trip against ordermatch", ours[1] / theirs[1], most=0.85)
    target("p99 round trip against ordermatch", ours[2] / theirs[2], most=1)
