"""Keeps a Board up to date from the topics. It joins no group, so it takes nothing from anyone."""

import time
from collections.abc import Iterator
from typing import get_args

from goaround.monitoring.board import Board, News
from goaround.transport import topics
from goaround.transport.codec import Decoder
from goaround.transport.errors import BadSetting, Unreadable
from goaround.transport.reader import Reader, Record
from goaround.transport.settings import Connection

_Past = tuple[tuple[tuple[topics.Topic, ...], int | None], ...]
# Seconds to look back at the start. An alert may have been open for days.
_PAST: _Past = (
    ((topics.ALERTS,), None),
    ((topics.PLANS, topics.PROGRESS, topics.DEAD_LETTERS), 3600),
    ((topics.HEALTH,), 300),
)
_decode: Decoder[News] = Decoder(get_args(News))


class Listener:
    def __init__(self, connection: Connection) -> None:
        self.board = Board()
        self.unreadable = 0
        self._connection = connection
        self._seen: dict[tuple[str, int], int] = {}
        self._past: _Past = (*_PAST, ((topics.PRICES,), None))
        try:
            self._reader = self._follow()
        except BadSetting:  # a system from before there were prices has no such topic
            self._past = _PAST
            self._reader = self._follow()

    def catch_up(self) -> None:
        for group, seconds in self._past:
            since = None if seconds is None else time.time() - seconds
            with Reader(self._connection, group, from_start=since is None, since=since) as past:
                for record in past.backlog():
                    self._take(record, min(record.timestamp, time.time()))

    def listen(self, seconds: float) -> Iterator[News]:
        """What is new. A heartbeat counts from its arrival, so clocks need not agree."""
        due = time.monotonic() + seconds
        while (left := due - time.monotonic()) > 0:
            for record in self._reader.poll(left):
                if news := self._take(record, time.time()):
                    yield news

    def close(self) -> None:
        self._reader.close()

    def _follow(self) -> Reader:
        return Reader(self._connection, [topic for group, _ in self._past for topic in group])

    def _take(self, record: Record, heard: float) -> News | None:
        place = record.topic.name, record.partition
        if record.offset <= self._seen.get(place, -1):
            return None
        self._seen[place] = record.offset
        try:
            news = _decode(record.value)
        except Unreadable:
            self.unreadable += 1
            return None
        return news if self.board.take(news, heard) else None
