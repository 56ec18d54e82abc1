import json
import os
import re
import socket
import subprocess
import sys
import tomllib

import pytest

from tests.deployment.tools import DOCKER, PATH, ROOT, check_with

DOCKERFILE = (DOCKER / "Dockerfile").read_text()


@pytest.fixture
def entrypoint(tmp_path):
    """Runs it before a `fixpit` that prints its token and arguments. Gives the lines printed."""
    stand_in = tmp_path / "fixpit"
    stand_in.write_text('#!/bin/sh\necho "$FIXPIT_HTTP_TOKEN|$*"\n')
    stand_in.chmod(0o755)

    def run(*arguments, token=""):
        environment = {"PATH": f"{tmp_path}{os.pathsep}{PATH}", "FIXPIT_HTTP_TOKEN": token}
        command = ["sh", DOCKER / "entrypoint.sh", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).splitlines()

    return run


def test_hadolint_finds_nothing():
    check_with("hadolint", "--failure-threshold", "style", "docker/Dockerfile")


def test_all_that_is_copied_exists_and_is_in_the_context():
    copied = [
        name
        for names in re.findall(r"^COPY (?:--chmod=\d+ )?([^-].*) \S+$", DOCKERFILE, re.M)
        for name in names.split()
    ]
    admitted = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M)
    assert sorted(copied) == sorted(admitted)
    assert [name for name in copied if not (ROOT / name).exists()] == []


def test_the_builds_tools_are_those_that_the_package_asks_for():
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["build-system"]["requires"]
    installed = re.search(r"/opt/tools/bin/pip install --constraint \S+ (.*)", DOCKERFILE)[1].split()
    assert installed == [re.match(r"[\w-]+", requirement)[0] for requirement in wanted]


def test_the_health_check_tells_up_from_down(exchange):
    _, flag, script = json.loads(re.search(r"HEALTHCHECK [^\[]*(\[.*)", DOCKERFILE)[1])

    def exit_code(port):
        return subprocess.run([sys.executable, flag, script.replace("9880", str(port))], capture_output=True).returncode

    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert (exit_code(exchange.http_port), exit_code(deaf.getsockname()[1])) == (0, 1)


def test_a_token_is_made_once_and_kept_private(entrypoint, tmp_path):
    first = entrypoint("serve", "--fresh")
    kept = tmp_path / "http-token"
    token = kept.read_text().strip()
    assert first == [f"Open the console at http://localhost:9880/#token={token}", f"{token}|serve --fresh"]
    assert (len(token), kept.stat().st_mode & 0o777) == (32, 0o600)
    assert entrypoint("serve", "--fresh") == first
    kept.unlink()
    assert entrypoint("serve", "--fresh") != first


def test_no_token_is_made_if_one_is_given_or_none_is_needed(entrypoint, tmp_path):
    assert entrypoint("serve", token="mine") == ["mine|serve"]
    assert entrypoint("load") == ["|load"]
    assert not (tmp_path / "http-token").exists()
