import yaml

from tests.deployment.tools import DOCKER, check_with

RESOURCES = {each["kind"]: each for each in yaml.safe_load_all((DOCKER / "kubernetes.yml").read_text())}


def test_it_fits_the_schema():
    said = check_with("kubernetes-validate", "--strict", "--kubernetes-version", "1.32", "docker/kubernetes.yml")
    assert said.count(" passed ") == len(RESOURCES)


def test_the_pods_are_all_the_shards(start_server):
    spec = RESOURCES["StatefulSet"]["spec"]
    [container] = spec["template"]["spec"]["containers"]
    config = RESOURCES["ConfigMap"]["data"]["fixpit.toml"]
    for number in range(1, spec["replicas"] + 1):
        ordinal = spec["ordinals"]["start"] + number - 1
        _, *flags = [argument.replace("$(SHARD)", str(ordinal)) for argument in container["args"]]
        pod = start_server(*flags, "--host", "127.0.0.1", config=config)
        assert f"Shard    {number} of {spec['replicas']}" in pod.log()
        assert f'"fixpit-{ordinal}.{spec["serviceName"]}"' in config
