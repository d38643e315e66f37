"""The ops.* topics and the bid prices as a log: each record's value on a line of its own."""

import os
from collections.abc import Iterable
from io import RawIOBase

from goaround.transport import topics
from goaround.transport.reader import Record

RECORDED = (*topics.FEEDS, topics.PRICES, topics.COMMANDS)
# JSON treats a tab as it does a line break: space between values, and a fault inside a string.
# So a good event stays the same event, and a bad one stays bad for the same reason.
_ONE_LINE = bytes.maketrans(b"\r\n", b"\t\t")
_CHUNK = 1 << 20


def line_of(value: bytes) -> bytes:
    """An empty value is no event either, but a blank line would be skipped without a word."""
    return (value.translate(_ONE_LINE) if value.strip() else b"null") + b"\n"


class Recording:
    """Appends whole lines to an unbuffered file, so even `kill -9` leaves a log that plays."""

    def __init__(self, file: RawIOBase) -> None:
        self.count = 0
        self._file = file

    def add(self, records: Iterable[Record]) -> None:
        lines = bytearray()
        try:
            for record in records:
                lines += line_of(record.value)
                if len(lines) >= _CHUNK:
                    self._write(lines)
        finally:  # what was read before Kafka went away is kept
            self._write(lines)

    def _write(self, lines: bytearray) -> None:
        while lines:
            written = os.write(self._file.fileno(), lines)
            self.count += lines.count(b"\n", 0, written)
            del lines[:written]
