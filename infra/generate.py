"""Writes the files of infra/ that follow from the code: `make infra`."""

from pathlib import Path

import yaml

from goaround.cli.service import DEPLOYED_TOPICS
from goaround.runtime.servers import ALL_SERVICES
from goaround.runtime.servers.kafka import TUNING

HERE = Path(__file__).parent
_NOTICE = "# Written by `make infra`, from infra/generate.py and the code. Do not edit.\n"
_PORT = 9464
# Each container's path, and what is mounted there.
_VOLUMES: dict[str, dict[str, object]] = {
    "/var/cache/goaround": {"name": "kernels", "emptyDir": {}},
    "/tmp": {"name": "scratch", "emptyDir": {}},
    "/etc/goaround/tls": {
        "name": "tls",
        "secret": {"secretName": "goaround-tls", "optional": True},
    },
}


def files() -> dict[str, str]:
    texts = {
        "topics.yaml": _yaml(_topics()),
        "kafka.env": "".join(
            f"KAFKA_{name.upper().replace('.', '_')}={value}\n" for name, value in TUNING.items()
        ),
        "kubernetes/services.yaml": "---\n".join(map(_yaml, map(_deployment, ALL_SERVICES))),
    }
    return {name: _NOTICE + text for name, text in texts.items()}


def _yaml(document: object) -> str:
    return yaml.safe_dump(document, sort_keys=False, default_flow_style=False, width=100)


def _topics() -> dict[str, object]:
    return {
        topic.name: {
            "purpose": topic.purpose,
            "partitions": topic.partitions,
            "config": topic.configs(),
        }
        for topic in DEPLOYED_TOPICS
    }


def _deployment(service: str) -> dict[str, object]:
    labels = {"app.kubernetes.io/name": "goaround", "app.kubernetes.io/component": service}
    scrape = {"prometheus.io/scrape": "true", "prometheus.io/port": str(_PORT)}
    pod = {
        "automountServiceAccountToken": False,
        "enableServiceLinks": False,
        "securityContext": {"runAsNonRoot": True, "runAsUser": 10001, "fsGroup": 10001},
        "containers": [_container(service)],
        "volumes": list(_VOLUMES.values()),
    }
    return {
        "apiVersion": "apps/v1",
        "kind": "Deployment",
        "metadata": {"name": f"goaround-{service}"},
        "spec": {
            "replicas": 2 if service == "worker" else 1,
            # A member that gets no partition is never ready, so the old pod must go first.
            "strategy": {"rollingUpdate": {"maxSurge": 0, "maxUnavailable": 1}},
            "selector": {"matchLabels": dict(labels)},
            "template": {"metadata": {"labels": labels, "annotations": scrape}, "spec": pod},
        },
    }


def _container(service: str) -> dict[str, object]:
    def probe(path: str, failures: int) -> dict[str, object]:
        get = {"path": path, "port": "metrics"}
        return {"httpGet": get, "timeoutSeconds": 5, "failureThreshold": failures}

    return {
        "name": service,
        "image": "goaround",
        "args": ["service", service],
        "envFrom": [
            {"configMapRef": {"name": "goaround"}},
            {"secretRef": {"name": "goaround", "optional": True}},
        ],
        "ports": [{"name": "metrics", "containerPort": _PORT}],
        "startupProbe": probe("/ready", 30),  # five minutes: a new pod compiles the kernels
        "readinessProbe": probe("/ready", 3),
        "livenessProbe": probe("/live", 3),
        "resources": {"requests": {"cpu": "1" if service == "worker" else "500m", "memory": "1Gi"}},
        "securityContext": {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        },
        "volumeMounts": [{"name": v["name"], "mountPath": path} for path, v in _VOLUMES.items()],
    }


if __name__ == "__main__":
    for name, text in files().items():
        (HERE / name).write_text(text)
