"""`goaround up`, and the commands that the deployment files run."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil

from goaround.monitoring.address import Address
from goaround.monitoring.probe import ask
from goaround.runtime.servers import ALL_SERVICES, SERVICES
from goaround.runtime.servers.child import Child, free_port
from goaround.runtime.servers.system import compile_kernels
from tests.deployment import CONTAINERS, OURS
from tests.e2e.user import COMMAND, goaround, has_ended, read_until, running, wait_until

ANY_PORT = {"GOAROUND_METRICS": "127.0.0.1:0"}


def members(process):
    """The pids that it lists when it is ready."""
    pids = {}
    for line in process.stderr:
        if listed := re.match(r"  (\S+) +pid (\d+)", line):
            pids[listed[1]] = int(listed[2])
        if line.startswith("Goaround is ready"):
            return pids
        print(line, end="")
    raise AssertionError("it never became ready")


def family(process):
    return psutil.Process(process.pid).children(recursive=True)


def test_up_starts_everything_on_loopback_restarts_a_part_and_stops_cleanly(tmp_path):
    command = ("up", "--data", tmp_path, "--port", free_port(), "--workers", 1)
    with running(*command, env=os.environ | ANY_PORT) as up:
        pids = members(up)
        assert set(pids) == {"kafka", "redis", *SERVICES[:-1], "worker-1"}
        ports = [port for child in family(up) for port in child.net_connections()]
        assert {p.laddr.ip for p in ports if p.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        assert "already running" in goaround(*command, status=4).stderr

        os.kill(pids["aircraft"], signal.SIGKILL)
        read_until(up, "aircraft was killed by signal 9; starting it again")
        log = tmp_path / "logs" / "aircraft.log"
        wait_until(lambda: log.read_text().count('"message": "started"') == 2)

        everyone = family(up)
        os.killpg(up.pid, signal.SIGINT)
        assert up.wait(120) == 0
    wait_until(lambda: all(has_ended(process.pid) for process in everyone))
    assert '"message": "stopped"' in (tmp_path / "logs" / "crew.log").read_text()


def test_nothing_outlives_an_up_that_is_killed(kafka, tmp_path):
    environment = os.environ | kafka.environment() | ANY_PORT
    with running("up", "--data", tmp_path, "--workers", 1, env=environment) as up:
        read_until(up, "Starting streams")
        wait_until((tmp_path / "logs" / "worker-1.log").exists)
        everyone = family(up)
        up.kill()
    assert len(everyone) > len(SERVICES)
    wait_until(lambda: all(has_ended(process.pid) for process in everyone))


def test_up_explains_what_is_in_its_way(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = ("up", "--data", tmp_path, "--port", taken.getsockname()[1])
        assert "use it with --kafka" in goaround(*command, status=4).stderr
    bare = os.environ | {"PATH": str(tmp_path), "JAVA_HOME": ""}
    assert "needs Java 17" in goaround(*command, status=4, env=bare).stderr
    (tmp_path / "java").symlink_to(shutil.which("java"))
    bare |= {"XDG_CACHE_HOME": str(tmp_path), "HOME": str(tmp_path)}
    assert "install maven" in goaround(*command, status=4, env=bare).stderr
    assert "HOST:PORT" in goaround("up", "--kafka", "nowhere", status=2).stderr


def test_the_commands_and_health_checks_of_the_deployment_files_work(kafka, redis_url, tmp_path):
    """As written, but for the addresses, and on this machine instead of in containers."""
    here = {"GOAROUND_KAFKA": kafka.kafka, "GOAROUND_REDIS_URL": redis_url}
    assert here.keys() == OURS["topics"]["environment"].keys()
    here["GOAROUND_TOPIC_PREFIX"] = kafka.prefix + "deployed."
    assert "exists" not in goaround(*OURS["topics"]["command"], env=os.environ | here).stdout
    compile_kernels(print)
    addresses = {name: Address("127.0.0.1", free_port()) for name in ALL_SERVICES}
    settings = {name: here | {"GOAROUND_METRICS": str(addresses[name])} for name in ALL_SERVICES}

    def healthy(name):
        _, _, *check = OURS[name]["healthcheck"]["test"]
        return not subprocess.call([sys.executable, *check], env=os.environ | settings[name])

    assert not healthy("streams")
    with ExitStack() as stack:
        parts = [
            Child(name, COMMAND + OURS[name]["command"], tmp_path / name, settings[name])
            for name in ALL_SERVICES
        ]
        for part in parts:
            stack.callback(part.kill)
            part.spawn()
        for part in parts:
            for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
                asked = addresses[part.name], CONTAINERS[part.name][probe]["httpGet"]["path"]
                part.wait_until(lambda asked=asked: ask(*asked)[0], 300)
            assert healthy(part.name)
        for part in parts:
            part.ask_to_stop()
        for part in parts:
            part.finish(60)
            assert part.fate() == "ended with status 0", part.last_words()
