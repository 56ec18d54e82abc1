"""The command as users run it. The runs take seconds each, mostly waiting, so they start together."""

import contextlib
import os
import shlex
import signal
import socket
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from gateway.testing.client import FixClient
from gateway.testing.wire import timestamp

ROOT = Path(__file__).parents[3]
EXAMPLE = shlex.join([sys.executable, str(ROOT / "examples/router/standard_plan.py"), "--port", "{port}"])
PEG = {11: "P", 55: "XYZ", 54: 1, 38: 200, 40: "P", 18: "M", 110: 100}


class Run:
    def __init__(self, folder, *flags):
        self.junit, self.html = folder / "report.xml", folder / "report.html"
        command = [sys.executable, "-m", "gateway", "certify", "--port=0", "--junit", self.junit, "--html", self.html]
        self.process = subprocess.Popen(
            [*command, *flags], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )

    def port(self):
        return int(self.process.stdout.readline().rpartition(":")[2])

    def finish(self):
        self.output = self.process.communicate(timeout=200)[0]
        return self.process.returncode

    def cases(self, holding):
        return [case.get("name") for case in ElementTree.parse(self.junit).iterfind(f".//testcase[{holding}]")]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    config = tmp_path_factory.mktemp("config") / "fixpit.toml"
    config.write_text('[[sessions]]\nsender = "MINE"\npassword = "hunter2"\n')
    flags = {
        "example": ["--run", EXAMPLE, "--within=100s"],
        "own plan": [ROOT / "examples/plans/hidden-orders.yaml", "--config", config, "--waive=Disregarded"],
        "no router": ["--unattended", "--within=1", "--run", "sh -c 'sleep 300 & echo child $!; wait'"],
        "timed": ["--unattended", "--duration=2s"],
    }
    started = {name: Run(tmp_path_factory.mktemp("run"), *each) for name, each in flags.items()}
    yield started
    for run in started.values():
        with run.process:
            run.process.terminate()


def test_a_run_without_a_router_is_incomplete_and_ends_its_command(runs):
    run = runs["no router"]
    assert (run.finish(), run.cases("failure")) == (3, ["complete"]), run.output
    assert "not exercised  Logon: the router did not log on" in run.output
    assert "passed" not in run.output
    with contextlib.suppress(ProcessLookupError, FileNotFoundError):
        child = int(run.output.partition("child ")[2].split()[0])
        os.kill(child, 0)
        assert ") Z" in Path(f"/proc/{child}/stat").read_text()  # dead, and not yet reaped


def test_an_own_plan_and_configuration_with_a_waiver_and_a_signal(runs):
    run = runs["own plan"]
    with FixClient("MINE", port=run.port(), password="hunter2") as router:
        router.send("D", PEG | {59: 1, 60: timestamp()})
        assert [router.receive().pick(150, 31) for _ in range(2)] == [("0", ""), ("F", "10.025")]
        while "3/4" not in run.process.stdout.readline():
            pass
        run.process.send_signal(signal.SIGTERM)
        assert run.finish() == 3, run.output
    assert "Steps: 2 passed, 2 not exercised" in run.output
    assert "waived         disregarded" in run.output
    assert "interrupted by SIGTERM" in run.html.read_text()
    assert "hunter2" not in run.html.read_text()


def test_an_unattended_run_ends_in_time_with_a_logout(runs):
    run = runs["timed"]
    router = FixClient("ANY", port=run.port())
    router.log_on()
    router.send("D", {11: "A", 55: "XYZ", 54: 1, 38: 100, 40: 2, 44: "1.001", 60: timestamp()})
    while (message := router.poll(0.1)) is None or message.type != "5":
        if not router.connected:
            router.log_on(reset=False)
    router.log_out()
    assert run.finish() == 1, run.output
    assert run.cases("failure") == ["ticks"]
    assert "Ended: the time was up" in run.output


def test_the_example_router_on_quickfix_passes_the_standard_plan(runs):
    run = runs["example"]
    assert (run.finish(), run.cases("failure"), run.cases("skipped")) == (0, [], []), run.output
    assert " 2/20  Cancel: Send a day limit order, then cancel it." in run.output


def test_a_port_that_is_taken(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = Run(tmp_path, f"--port={taken.getsockname()[1]}")
        assert run.finish() == 2
    assert run.output.startswith("fixpit: cannot listen on 127.0.0.1:")
