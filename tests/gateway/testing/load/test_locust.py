"""Locust runs in processes of its own, since importing it patches the standard library."""

import importlib.util
import json
import socket
import subprocess
import sys
import threading
import time

import pytest

from tests.gateway.testing.load.mock_acceptor import MockAcceptor

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("locust"), reason="needs the extra `locust`")


def test_a_master_and_two_workers(tmp_path):
    path = subprocess.check_output([sys.executable, "-m", "gateway", "load", "--locustfile"], text=True).strip()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    locust = [sys.executable, "-m", "locust", "-f", path, "--loglevel=ERROR"]
    worker = [*locust, "--worker", "--master-host=127.0.0.1", f"--master-port={port}"]
    all_at_work = threading.Event()

    def on_request(number):
        if number > 50 and len({request[49] for request in acceptor.requests[-50:]}) == 4:
            all_at_work.set()
        time.sleep(0.005)
        return "reject" if number == 5 else None

    with MockAcceptor(on_request) as acceptor:
        master = [*locust, "--master", "--master-bind-host=127.0.0.1", f"--master-bind-port={port}", "--headless"]
        master += ["--expect-workers=2", "--users=4", "--spawn-rate=100", "--run-time=60"]
        master += [f"--json-file={tmp_path}/run"]
        master += [f"--host=127.0.0.1:{acceptor.port}", "--fix-flow=equities", "--fix-symbols=XYZ"]
        processes = [subprocess.Popen(command) for command in (master, worker, worker)]
        try:
            assert all_at_work.wait(90)
            processes[0].terminate()
            processes[0].wait(60)
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert sorted(logon[49] for logon in acceptor.logons) == [f"RETAIL-LOAD{n}" for n in (1, 10001, 10002, 2)]
    assert {request[55] for request in acceptor.requests} == {"XYZ"}
    totals = json.loads((tmp_path / "run.json").read_text())
    assert {total["method"] for total in totals} == {"FIX"}
    assert sum(total["num_failures"] for total in totals) == 1
    assert len(acceptor.requests) - 4 <= sum(total["num_requests"] for total in totals) <= len(acceptor.requests)
