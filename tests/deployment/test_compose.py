import subprocess
import sys

from gateway.config.loader import load_config
from tests.deployment.tools import DOCKER, ROOT, check_with, read_yaml

SERVICES = read_yaml(ROOT / "docker-compose.yml")["services"]


def test_it_fits_the_schema():
    check_with("check-jsonschema", "--builtin-schema", "vendor.compose-spec", "docker-compose.yml")


def test_ports_are_published_on_loopback_only():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert ports == [f"127.0.0.1:{port}:{port}" for port in (9878, 9880, 9090, 3000)]


def test_what_is_mounted_exists():
    sources = [volume.split(":")[0] for service in SERVICES.values() for volume in service.get("volumes", [])]
    assert [source for source in sources if not (ROOT / source).exists()] == ["data", "metrics"]


def test_the_exchange_answers_to_the_name_that_prometheus_calls():
    [job] = read_yaml(DOCKER / "prometheus.yml")["scrape_configs"]
    http = load_config(DOCKER / "fixpit.toml").http
    assert job["static_configs"] == [{"targets": [f"{name}:{http.port}" for name in http.allowed_hosts]}]
    assert set(http.allowed_hosts) <= set(SERVICES)


def test_the_load_profile_runs(server):
    here = ["--host", server.host, "--port", str(server.port), "--duration", "0.2", "--max-rejects", "0"]
    command = [sys.executable, "-m", "gateway", *SERVICES["load"]["command"], *here]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert run.returncode == 0, run.stdout + run.stderr
