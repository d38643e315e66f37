"""The deployment files against their schemas, each other and the code. No container is run."""

import json
import re
from importlib.resources import files

import jsonschema
import kubernetes_validate
import pytest
import yaml

from goaround.cli.arguments import parse
from goaround.runtime.servers import ALL_SERVICES
from goaround.runtime.servers.jars import kafka_version
from goaround.transport.settings import VARIABLES, Connection
from infra import generate
from tests.deployment import COMPOSE, CONTAINERS, INFRA, MANIFESTS, OURS
from tests.e2e.user import REPOSITORY

DOCKERFILE = (INFRA / "Dockerfile").read_text()


def variables_in(*paths):
    return {name for path in paths for name in re.findall(r"GOAROUND_[A-Z_]+", path.read_text())}


@pytest.mark.parametrize(("name", "text"), generate.files().items(), ids=list(generate.files()))
def test_generated_files_are_fresh(name, text):
    assert (INFRA / name).read_text() == text, "run `make infra`"


def test_compose_follows_the_specification():
    schema = files("check_jsonschema") / "builtin_schemas" / "vendor" / "compose-spec.json"
    jsonschema.Draft7Validator(json.loads(schema.read_text())).validate(COMPOSE)


def test_manifests_follow_the_kubernetes_schemas():
    assert {manifest["kind"] for manifest in MANIFESTS} >= {"Deployment", "ConfigMap", "Service"}
    for manifest in MANIFESTS:
        kubernetes_validate.validate(manifest, "1.33", strict=True)


def test_compose_publishes_on_loopback_only_and_checks_all_that_stays_up():
    services = COMPOSE["services"]
    ports = [port for service in services.values() for port in service.get("ports", ())]
    assert ports and all(port.startswith("127.0.0.1:") for port in ports)
    assert [name for name in services if "healthcheck" not in services[name]] == ["topics"]
    assert services["kafka"]["image"] == f"apache/kafka:{kafka_version()}"


def test_both_deployments_run_every_service_by_the_same_commands():
    assert set(OURS) == {"topics", *ALL_SERVICES}
    for name in ALL_SERVICES:
        assert parse(OURS[name]["command"]).name == name
        assert CONTAINERS[name]["args"] == OURS[name]["command"]
    assert CONTAINERS["redis"]["args"] == COMPOSE["services"]["redis"]["command"]


def test_prometheus_scrapes_every_service_on_the_images_port():
    (job,) = yaml.safe_load((INFRA / "prometheus.yml").read_text())["scrape_configs"]
    (found,) = job["dns_sd_configs"]
    assert found["names"] == list(ALL_SERVICES)
    assert f"GOAROUND_METRICS=0.0.0.0:{found['port']}" in DOCKERFILE
    assert {CONTAINERS[name]["ports"][0]["containerPort"] for name in ALL_SERVICES} == {
        found["port"]
    }


def test_the_settings_are_ones_that_the_code_reads_and_accepts():
    read = variables_in(*(REPOSITORY / "services").rglob("*.py"))
    deployed = [REPOSITORY / "docker-compose.yml", INFRA / "Dockerfile", *INFRA.rglob("*.yaml")]
    assert variables_in(*deployed) <= read
    assert set(VARIABLES.values()) <= variables_in(REPOSITORY / "docs" / "deployment.md")
    (settings,) = (manifest["data"] for manifest in MANIFESTS if manifest["kind"] == "ConfigMap")
    assert "goaround-redis" in Connection.from_environment(settings).redis_url
    inside = Connection.from_environment(OURS["worker"]["environment"]).kafka
    assert inside in COMPOSE["services"]["kafka"]["environment"]["KAFKA_ADVERTISED_LISTENERS"]


def test_the_image_is_built_from_files_that_reach_the_builder():
    copied = {
        source
        for line in re.findall(r"^COPY (?!--)(.+)", DOCKERFILE, re.MULTILINE)
        for source in line.split()[:-1]
    }
    assert copied == set(re.findall(r"!(.+)", (REPOSITORY / ".dockerignore").read_text()))
    assert all((REPOSITORY / source).exists() for source in copied)
