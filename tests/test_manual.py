"""Runs the commands of the README and of docs/, on private ports and with loads scaled down."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import gateway
from gateway.cli.main import build_cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These take long or need the reader's own files, and each has a test of its own.
RUN_ELSEWHERE = re.compile(r"certify|scenario run(?! mine)|--lobster|--target|--shard|FIXPIT_HTTP_TOKEN|--retry")
SCALED = {"--rate": "100", "--ramp-to": "200", "--burst": "10", "--count": "50", "--duration": "0.3", "--sessions": "2"}
SCALED |= {"--processes": "1", "--max-p99": "60000"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.replace("\\\n", "").splitlines()]
    return [line for line in lines if line.startswith(("fixpit ", "curl ")) and not RUN_ELSEWHERE.search(line)]


def run(words, server):
    if words[0] == "curl":
        words = [*(word.replace(":9880", f":{server.http_port}") for word in words), "--fail", "--noproxy", "*"]
    else:
        values = SCALED | {"--http-port": str(server.http_port)} if words[1] == "load" else {}
        words = [sys.executable, "-m", "gateway", *map(values.get, words, words[1:])]
        words += ["--port", str(server.port)] if words[3] in ("send", "load") else []
    environment = os.environ | {"PYTHONPATH": str(Path(gateway.__file__).parents[1])}
    ran = subprocess.run(words, capture_output=True, text=True, timeout=120, env=environment)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/first.yaml").write_text(blocks(ROOT / "docs/scenarios.md", "yaml")[0])
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_a_pages_commands_work(page, readers_folder, start_server, server):
    for line in commands(page):
        words = shlex.split(line.partition(" > ")[0].replace('"$(mktemp -d)"', "data"), comments=True)
        if words[0] == "curl" and not shutil.which("curl"):
            pytest.skip("needs curl")
        if words[1] == "serve":
            server = start_server(*words[2:])
            assert server.api.get("/healthz")["status"] == "ok"
        else:
            run(words, server)


def test_the_readmes_two_orders_trade(start_server):
    server = start_server()
    buy, sell = (run(shlex.split(line), server) for line in commands(PAGES[0]))
    assert ("LastPx" in buy, "LastPx" in sell) == (False, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_flag_and_link_that_a_page_names_exists(page):
    text, cli = page.read_text(), typer.main.get_command(build_cli())
    for line in re.findall(
        r"(?:^|`)fixpit ([a-z][^`\n#]*)", "\n".join(blocks(page, "sh") + re.findall(r"`[^`\n]+`", text)), re.MULTILINE
    ):
        command, words = cli, re.sub(r"\"[^\"]*\"", "", line).split()
        while words and hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        known = {"--help", *(flag for option in command.params for flag in option.opts + option.secondary_opts)}
        assert {word for word in words if re.fullmatch(r"--[a-z0-9-]+", word)} <= known, line
    for target in re.findall(r"`make ([a-z-]+)", text):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / path if path else page
        assert linked.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


def test_every_route_is_documented(server):
    def shape(path):
        return re.sub(r"\{\w+\}", "{}", path).removeprefix("/api/v1")

    text = "".join((ROOT / "docs" / page).read_text() for page in ("http.md", "console.md", "counterparties.md"))
    listed = {shape(path) for path in re.findall(r"/[\w./{}-]*", text)}
    assert {shape(path) for path in server.api.get("/openapi.json")["paths"]} - listed == set()


INITIATOR = """
import os, threading, quickfix
class Application(quickfix.Application):
    onCreate = onLogout = toAdmin = fromAdmin = toApp = fromApp = lambda *_: None
    def onLogon(self, session):
        os._exit(0)
settings, application = quickfix.SessionSettings("client.cfg"), Application()
store = quickfix.FileStoreFactory(settings)
initiator = quickfix.SocketInitiator(application, store, settings)
initiator.start()
threading.Event().wait(60)
os._exit(1)
"""


def test_quickfix_logs_on_with_the_guides_settings(readers_folder, server):
    page = ROOT / "docs/connecting.md"
    run(shlex.split(commands(page)[0]), server)
    Path("client.cfg").write_text(blocks(page, "ini")[0].replace("9878", str(server.port)))
    assert subprocess.run([sys.executable, "-c", INITIATOR], timeout=120).returncode == 0
