"""`goaround service NAME` and `goaround topics`: what a deployment runs."""

import logging
import signal
import sys
import threading
import time
from contextlib import ExitStack

from goaround.cli import terminal
from goaround.cli.status import Status
from goaround.monitoring import logs
from goaround.monitoring.part import monitored
from goaround.streams.faust_app.names import CHANGELOG
from goaround.transport import admin, topics
from goaround.transport.errors import BadSetting, Unreachable
from goaround.transport.settings import Connection

DEPLOYED_TOPICS = (*topics.ALL, CHANGELOG)
_BROKER_SECONDS = 120  # a deployment starts its containers in any order

_log = logging.getLogger(__name__)


def service(name: str, kafka: str | None) -> Status:
    connection = Connection.from_environment(kafka=kafka)
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with ExitStack() as stack:
        try:
            logs.configure(name)
            if not _await_topics(connection, stop):
                return Status.DONE
            stack.enter_context(monitored(name, connection))
        except ValueError as error:
            raise BadSetting(str(error)) from None
        _serve(name, connection, stop)
    return Status.DONE


def _serve(name: str, connection: Connection, stop: threading.Event) -> None:
    if name == "streams":
        from goaround.streams.faust_app import serve as serve_streams

        serve_streams(connection, stop)
    elif name == "prices":
        from goaround.streams.prices.service import serve as serve_prices

        serve_prices(connection, stop)
    else:
        from goaround.runtime.services import serve

        serve(name, connection, stop)


def _await_topics(connection: Connection, stop: threading.Event) -> bool:
    """False if it was stopped first."""
    due = time.monotonic() + _BROKER_SECONDS
    while not stop.is_set():
        try:
            topics.ensure_topics(connection)
        except Unreachable as error:
            if time.monotonic() > due:
                raise
            _log.warning("waiting: %s", error)
            stop.wait(1)
        else:
            return True
    return False


def create_topics(kafka: str | None, replicas: int | None) -> Status:
    connection = Connection.from_environment(kafka=kafka)
    created = admin.create_missing(connection, DEPLOYED_TOPICS, replicas)
    for topic in DEPLOYED_TOPICS:
        name = connection.named(topic.name)
        terminal.say(sys.stdout, f"{'created' if name in created else 'exists '} {name}")
    return Status.DONE
