"""Following topics outside any group: every reader sees every message, and commits nothing."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self

from kafka import KafkaConsumer, TopicPartition
from kafka.errors import KafkaError

from goaround.transport.admin import connect
from goaround.transport.errors import BadSetting, Unreachable
from goaround.transport.settings import Connection
from goaround.transport.topics import Topic

_PATIENCE_MS = 30_000


@dataclass(frozen=True, slots=True)
class Record:
    topic: Topic
    partition: int
    offset: int
    timestamp: float  # seconds since 1970, by the producer's clock
    key: str | None
    value: bytes  # empty for a tombstone


def records_of(polled: dict[Any, list[Any]], topics: dict[str, Topic]) -> list[Record]:
    return [
        Record(
            topics[raw.topic],
            raw.partition,
            raw.offset,
            raw.timestamp / 1000,
            None if raw.key is None else raw.key.decode(errors="replace"),
            raw.value or b"",
        )
        for batch in polled.values()
        for raw in batch
    ]


class Reader:
    """For one thread. Nothing that is published after it has been made is missed.

    It starts at the end of each topic; with `from_start` at the beginning; with `since`, at
    that time in seconds since 1970.
    """

    def __init__(
        self,
        connection: Connection,
        topics: Iterable[Topic],
        *,
        from_start: bool = False,
        since: float | None = None,
    ) -> None:
        self._topics = {connection.named(topic.name): topic for topic in topics}
        self._consumer = connect(
            KafkaConsumer,
            connection,
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            allow_auto_create_topics=False,
            metrics_enabled=False,
        )
        try:
            self._partitions = self._find_partitions()
            self._consumer.assign(self._partitions)
            for partition, offset in self._starts(from_start, since).items():
                self._consumer.seek(partition, offset)
        except BaseException as error:
            self.close()
            if isinstance(error, KafkaError):
                raise Unreachable(f"Kafka at {connection.kafka} cannot be read: {error}") from None
            raise

    def poll(self, timeout: float) -> list[Record]:
        """What has arrived, as soon as there is any. Empty while the broker is away."""
        try:
            return records_of(self._consumer.poll(int(timeout * 1000)), self._topics)
        except KafkaError as error:
            if not error.retriable:
                raise Unreachable(f"Kafka cannot be read: {error}") from None
            time.sleep(min(timeout, 0.1))
            return []

    def backlog(self) -> Iterator[Record]:
        """All that the topics hold now and this reader has not yet seen."""
        try:
            ends = self._consumer.end_offsets(self._partitions, _PATIENCE_MS)
        except KafkaError as error:
            raise Unreachable(f"Kafka cannot be read: {error}") from None
        heard = time.monotonic()
        while any((self._consumer.position(p, 1000) or 0) < end for p, end in ends.items()):
            if records := self.poll(0.5):
                yield from records
                heard = time.monotonic()
            elif time.monotonic() - heard > _PATIENCE_MS / 1000:
                raise Unreachable("Kafka stopped answering before its topics were read to the end")

    def lag(self) -> int:
        """Records that it had yet to read, as of its last fetch."""
        states = self._consumer._subscription.assignment.values()  # `position` may block
        known = (s for s in states if s.highwater is not None and s.position is not None)
        return sum(max(0, state.highwater - state.position.offset) for state in known)

    def close(self) -> None:
        self._consumer.close(autocommit=False, timeout_ms=2000)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _find_partitions(self) -> list[TopicPartition]:
        partitions = []
        for name in self._topics:
            numbers = self._consumer.partitions_for_topic(name)
            if not numbers:
                raise BadSetting(f"Kafka has no topic {name}: create it with 'goaround topics'")
            partitions += [TopicPartition(name, number) for number in sorted(numbers)]
        return partitions

    def _starts(self, from_start: bool, since: float | None) -> dict[TopicPartition, int]:
        if from_start:
            return dict(self._consumer.beginning_offsets(self._partitions, _PATIENCE_MS))
        starts = dict(self._consumer.end_offsets(self._partitions, _PATIENCE_MS))
        if since is not None:
            times = dict.fromkeys(self._partitions, int(since * 1000))
            found = self._consumer.offsets_for_times(times, _PATIENCE_MS)
            starts |= {partition: at.offset for partition, at in found.items() if at}
        return starts
