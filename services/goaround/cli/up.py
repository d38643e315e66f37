"""`goaround up`: the whole system on this machine, until Ctrl-C."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from goaround.cli import terminal
from goaround.cli.status import Status
from goaround.monitoring.address import Address
from goaround.runtime.servers import ALL_SERVICES, SERVICES
from goaround.runtime.servers.part import Part
from goaround.runtime.servers.system import System
from goaround.transport.errors import BadSetting
from goaround.transport.settings import LOCAL_KAFKA, VARIABLES, Connection


def up(data: Path, kafka: str | None, port: int, workers: int, prices: bool = False) -> Status:
    connection = Connection.from_environment(kafka=kafka)
    own_broker = kafka is None and not os.environ.get(VARIABLES["kafka"])
    if own_broker and connection.protocol != "PLAINTEXT":
        raise BadSetting(
            f"{VARIABLES['protocol']} is {connection.protocol}, but the local broker speaks "
            "PLAINTEXT: unset it, or give your own broker with --kafka"
        )
    try:
        metrics = Address.from_environment()
    except ValueError as error:
        raise BadSetting(str(error)) from None
    system = System(
        data,
        connection,
        workers=workers,
        services=ALL_SERVICES if prices else SERVICES,
        broker_port=port if own_broker else None,
        environment={"GOAROUND_METRICS": str(metrics)},
        say=_say,
    )
    _interrupt_on_signals()
    # A second Ctrl-C cuts the stopping short, and what is left is killed.
    with suppress(KeyboardInterrupt), system:
        _say(*_welcome(system))
        try:
            while True:
                signal.pause()
        finally:
            _say("Stopping")
    _say("Stopped")
    return Status.DONE


def _interrupt_on_signals() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, signal.default_int_handler)


def _say(*lines: str) -> None:
    terminal.say(sys.stderr, *lines)


def _welcome(system: System) -> list[str]:
    address = system.connection.kafka
    elsewhere = "" if address == LOCAL_KAFKA else f" --kafka {address}"
    lines = [""]
    for name, member in system.members.items():
        if isinstance(member, Part):
            where = f"http://{member.endpoint}/metrics"
        else:
            where = f"127.0.0.1:{member.port}"
        lines.append(f"  {name:<10} pid {member.pid:<8} {where}")
    return [
        *lines,
        "",
        f"Goaround is ready, on Kafka at {address}. Logs are in {system.logs}. Ctrl-C stops it.",
        "Next, in another terminal:",
        f"  goaround feed{elsewhere}     send it a synthetic hub closure",
        f"  goaround watch{elsewhere}    see the alerts and the plans",
        f"  goaround console{elsewhere}  the same in a browser, with charts and what-ifs",
    ]
