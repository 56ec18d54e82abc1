import yaml

from gateway.config.loader import load_config
from gateway.config.shard import read_shard
from tests.deployment.tools import DOCKER, SERVICES, check_with
from tests.pages import with_values

RESOURCES = {each["kind"]: each for each in yaml.safe_load_all((DOCKER / "kubernetes.yml").read_text())}


def test_it_fits_the_schema():
    said = check_with("kubernetes-validate", "--strict", "--kubernetes-version", "1.32", "docker/kubernetes.yml")
    assert said.count(" passed ") == len(RESOURCES)


def test_the_pods_are_all_the_shards_and_otherwise_run_as_under_compose(tmp_path):
    spec = RESOURCES["StatefulSet"]["spec"]
    [container] = spec["template"]["spec"]["containers"]
    *arguments, flag, shard = with_values(container["args"], {"--config": "/etc/fixpit.toml"})
    assert (arguments, flag) == (SERVICES["fixpit"]["command"], "--shard")
    total, ordinals = spec["replicas"], [spec["ordinals"]["start"] + n for n in range(spec["replicas"])]
    shards = [read_shard(shard.replace("$(SHARD)", str(ordinal))) for ordinal in ordinals]
    assert shards == [{"number": number, "total": total} for number in range(1, total + 1)]
    config = tmp_path / "fixpit.toml"
    config.write_text(RESOURCES["ConfigMap"]["data"]["fixpit.toml"])
    assert list(load_config(config).http.allowed_hosts) == [f"fixpit-{n}.{spec['serviceName']}" for n in ordinals]
