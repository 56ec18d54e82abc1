"""Locust runs in processes of its own, since importing it patches the standard library."""

import csv
import importlib.util
import socket
import subprocess
import sys
import time

import pytest

from tests.gateway.testing.load.mock_acceptor import MockAcceptor

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("locust"), reason="needs the extra `locust`")


def totals(path):
    """Requests and failures, from the statistics that the master rewrites every second."""
    rows = csv.reader(path.read_text().splitlines() if path.exists() else [])
    return next(((int(row[2]), int(row[3])) for row in rows if len(row) > 4 and row[1] == "Aggregated"), (0, 0))


def test_a_master_and_two_workers(tmp_path):
    path = subprocess.check_output([sys.executable, "-m", "gateway", "load", "--locustfile"], text=True).strip()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    locust = [sys.executable, "-m", "locust", "-f", path, "--loglevel=ERROR", "--only-summary"]
    worker = [*locust, "--worker", "--master-host=127.0.0.1", f"--master-port={port}"]
    master = [*locust, "--master", "--master-bind-host=127.0.0.1", f"--master-bind-port={port}", "--headless"]
    master += ["--expect-workers=2", "--users=4", "--spawn-rate=100", "--run-time=120", f"--csv={tmp_path}/run"]
    with MockAcceptor(lambda number: "reject" if number == 5 else time.sleep(0.02)) as acceptor:
        master += [f"--host=127.0.0.1:{acceptor.port}", "--fix-flow=equities", "--fix-symbols=XYZ"]
        processes = [subprocess.Popen(command) for command in (master, worker, worker)]
        deadline, failures, senders = time.monotonic() + 120, 0, set()
        try:
            while not (failures and len(senders) == 4) and processes[0].poll() is None and time.monotonic() < deadline:
                time.sleep(0.1)
                requests, failures = totals(tmp_path / "run_stats.csv")
                senders = {request[49] for request in acceptor.requests}
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert senders == {f"RETAIL-LOAD{number}" for number in (1, 2, 10_001, 10_002)}
    assert {request[55] for request in acceptor.requests} == {"XYZ"}
    assert failures == 1
    assert requests <= len(acceptor.requests)
