import socket
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from gateway.cli.scenario import scenario
from gateway.errors import UserError

TWO = """
name: "Rests \\e[31m<&>"
filing: SR-1
steps: [A: buy 100 @ 10]
---
name: Trades
steps: [A: buy 100 @ 10, B: sell 100 @ 10]
"""


def run(*arguments):
    return CliRunner().invoke(scenario, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "two.yaml").write_text(TWO)
    return tmp_path / "two.yaml"


def test_a_failure_exits_1_and_reaches_junit(file, tmp_path):
    result = run("run", file, "--junit", tmp_path / "out/results.xml")
    lines = result.output.splitlines()
    assert lines[:2] == ["PASSED  Rests \\x1b[31m<&>  [SR-1]", "FAILED  Trades"]
    assert (lines[-1], result.exit_code) == ("1 passed, 1 failed", 1)
    cases = ElementTree.parse(tmp_path / "out/results.xml").findall("testsuite/testcase")
    assert [[child.tag for child in case] for case in cases] == [[], ["failure"]]


def test_a_bundled_file_against_a_running_exchange(server):
    result = run("run", "basics/price-time.yaml", "--port", server.port, "--http-port", server.http_port)
    assert (result.output.splitlines()[-1], result.exit_code) == ("2 passed", 0)


def test_one_port_without_the_other_is_refused(file, server):
    with pytest.raises(UserError, match="both --port and --http-port"):
        run("run", file, "--port", server.port)


def test_a_fix_port_with_nothing_on_it_stops_the_run(file, server):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(UserError, match="no exchange is listening"):
            run("run", file, "--port", unused.getsockname()[1], "--http-port", server.http_port)


def test_list_plays_nothing(file):
    assert run("list", file).output.splitlines()[1] == f"{file}: Trades"
