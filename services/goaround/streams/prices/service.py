"""The loops round the pricer: one reads the desk's changelog, the other solves and publishes.

The service stores nothing and joins no group. Whenever it is unsure of anything, it starts again
from the two topics.
"""

import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import closing, suppress
from queue import Empty, Queue

from goaround.messages import events as e
from goaround.messages.parsing import BadEvent, parse_event
from goaround.monitoring import health, metrics
from goaround.streams.faust_app.ledger import Follower, LostTrack
from goaround.streams.faust_app.names import CHANGELOG
from goaround.streams.faust_app.sending import send_events
from goaround.streams.prices.pricer import Pricer
from goaround.streams.prices.solving import warm_up
from goaround.transport import admin, topics
from goaround.transport.errors import NotDelivered, Unreachable
from goaround.transport.publisher import Publisher
from goaround.transport.reader import Reader, Record
from goaround.transport.settings import Connection

_READING, _SOLVING = "prices.reading", "prices.solving"
_TURN = 0.05  # seconds
_AHEAD = 200  # records that may wait for the solver; the rest wait in Kafka
_RESTART_SECONDS = 1.0
_STOP_SECONDS = 5.0
_log = logging.getLogger(__name__)


def serve(connection: Connection, stop: threading.Event) -> None:
    admin.create_missing(connection, (CHANGELOG,))
    warm_up()
    follower = Follower()
    while not stop.is_set():
        try:
            _Session(connection, follower, stop).run()
        except (Unreachable, NotDelivered, LostTrack) as error:
            _log.warning("starting again from the topics: %s", error)
            health.pulse(_READING)  # waiting for Kafka is not being stuck
            stop.wait(_RESTART_SECONDS)
    health.retire(_READING)


class _Session:
    def __init__(self, connection: Connection, follower: Follower, stop: threading.Event) -> None:
        self._connection, self._follower, self._stop = connection, follower, stop
        self._pricer = Pricer(_published(connection))
        self._waiting: Queue[Record] = Queue()
        self._over = threading.Event()

    def run(self) -> None:
        with Reader(self._connection, [CHANGELOG], from_start=True) as reader:
            table = {record.key or "": record.value for record in reader.backlog()}
            self._pricer.follow(self._follower.begin(table))
            table.clear()
            _log.info("following the day", extra={"prices": len(self._pricer.prices)})
            ended: Future[None] = Future()
            # A daemon, so that a long solve cannot hold up the process's exit.
            threading.Thread(target=self._work, args=(ended,), daemon=True).start()
            try:
                while not (self._stop.is_set() or ended.done()):
                    self._read(reader)
            finally:
                self._over.set()
                wait([ended], _STOP_SECONDS if self._stop.is_set() else None)
        if ended.done():
            ended.result()

    def _read(self, reader: Reader) -> None:
        health.pulse(_READING)
        waiting = self._waiting.qsize()
        if waiting >= _AHEAD:
            self._stop.wait(_TURN)
        records = reader.poll(4 * _TURN) if waiting < _AHEAD else []
        metrics.CONSUMER_LAG.labels(CHANGELOG.name).set(reader.lag() + self._waiting.qsize())
        for record in records:
            self._waiting.put(record)

    def _work(self, ended: Future[None]) -> None:
        try:
            with closing(Publisher(self._connection, linger_ms=5)) as publisher:
                while not self._over.is_set():
                    self._turn(publisher)
            ended.set_result(None)
        except BaseException as error:
            ended.set_exception(error)
        health.retire(_SOLVING)

    def _turn(self, publisher: Publisher) -> None:
        health.pulse(_SOLVING)
        with suppress(Empty):
            for _ in range(max(1, self._waiting.qsize())):
                record = self._waiting.get(timeout=_TURN)
                self._pricer.follow(self._follower.next(record.key or "", record.value))
        if events := self._pricer.tick(time.time()):
            health.retire(_SOLVING)  # waiting for Kafka is not being stuck
            send_events(publisher, events)
            for event in events:
                metrics.PRICE_EVENTS.labels(event.kind).inc()
            _log.info("published", extra={"events": len(events)})


def _published(connection: Connection) -> Iterator[e.PriceEvent]:
    with Reader(connection, [topics.PRICES], from_start=True) as reader:
        for record in reader.backlog():
            with suppress(BadEvent):  # the desk has made it a dead letter
                if isinstance(event := parse_event(record.value), e.PriceEvent):
                    yield event
