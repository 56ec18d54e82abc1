"""Fixtures that use fixpit only from outside: its command, its FIX port and its HTTP API.

With fixpit and pytest installed:
pytest examples/pytest_suite
"""

import json
import os
import shlex
import socket
import subprocess
import time
import urllib.request

import pytest
import simplefix


class Exchange:
    def __init__(self, started):
        self.fix_port = int(started["fix"].rpartition(":")[2])
        self._api = f"http://127.0.0.1:{started['http'].rpartition(':')[2]}/api/v1"
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def call(self, method, path, body=None):
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self._api + path, data, {"Content-Type": "application/json"}, method=method)
        with self._opener.open(request, timeout=30) as response:
            return json.load(response)


class Trader:
    """The least FIX client that will do. Put your own router in its place."""

    def __init__(self, port, sender):
        self.sender = sender
        self._socket = socket.create_connection(("127.0.0.1", port), timeout=30)
        self._parser, self._seq = simplefix.FixParser(), 0
        self.send("A", {98: 0, 108: 0, 141: "Y"})
        assert self.receive(35) == ["A"]

    def send(self, msg_type, fields):
        self._seq += 1
        message = simplefix.FixMessage()
        for tag, value in {8: "FIX.4.4", 35: msg_type, 49: self.sender, 56: "BYXX", 34: self._seq}.items():
            message.append_pair(tag, value)
        message.append_utc_timestamp(52)
        for tag, value in fields.items():
            message.append_pair(tag, value)
        if msg_type in ("D", "F", "G"):
            message.append_utc_timestamp(60)
        self._socket.sendall(message.encode())

    def receive(self, *tags):
        """These fields of the next message."""
        while (message := self._parser.get_message()) is None:
            data = self._socket.recv(65536)
            assert data, "the exchange closed the connection"
            self._parser.append_buffer(data)
        return [(message.get(tag) or b"").decode() for tag in tags]

    def log_out(self):
        with self._socket:
            self.send("5", {})
            while self._socket.recv(65536):  # once the exchange hangs up, the name is free for the next test
                pass


@pytest.fixture(scope="session")
def running_exchange(tmp_path_factory):
    """One for the whole suite. Port 0 picks a free port, and the log's `started` line names it."""
    folder = tmp_path_factory.mktemp("fixpit")
    command = [*shlex.split(os.environ.get("FIXPIT", "fixpit")), "serve", "--manual-clock"]
    command += ["--port", "0", "--http-port", "0", "--data-dir", folder / "data"]
    log = folder / "log"
    with log.open("wb") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            while not (started := [line for line in log.read_text().split("\n")[:-1] if '"started"' in line]):
                assert process.poll() is None, log.read_text()
                time.sleep(0.05)
            yield Exchange(json.loads(started[0]))
        finally:
            process.terminate()


@pytest.fixture
def exchange(running_exchange):
    """A clean market for each test."""
    running_exchange.call("POST", "/reset")
    return running_exchange


@pytest.fixture
def trader(exchange):
    client = Trader(exchange.fix_port, "MYFIRM")
    yield client
    client.log_out()
