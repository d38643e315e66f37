"""How the desk's rows lie in the Faust table: a redo log, and pages that it is folded into.

Kafka makes one record durable at a time, and Faust restores only thousands of them a second. With
a record for each row, a crash could keep half of what an event changed, and a large airline would
take a minute to come back. So all that a batch of events did is one record:

    batch/N      the rows it changed, the offsets it reached, the messages it owes
    page/N       the rows whose key hashes to N, no older than the checkpoint
    checkpoint   the last batch that the pages hold in full, and its offsets

The state is the pages with the later batches laid over them. Keys are reused, so compaction bounds
the changelog. Nothing here does I/O: the table must hold only what the broker has acknowledged.
"""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping, MutableMapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from goaround.transport.errors import BadSetting

VERSION = 1
_PAGES = 64
_RING = 1024  # keys for batches
_FOLD_AFTER_BATCHES = 512
_FOLD_AFTER_BYTES = 8 << 20
_CHECKPOINT = "checkpoint"

Rows = dict[str, str | None]  # None deletes
Offsets = dict[tuple[str, int], int]  # the next to read, by topic and partition
Write = tuple[str, bytes]


class UnreadableState(BadSetting):
    """The changelog was not written by this version of Goaround."""


class LostTrack(Exception):
    """A follower must read the changelog again from its start."""


class Letter(NamedTuple):
    """A message as it goes on its topic."""

    topic: str
    key: bytes | None
    value: bytes


@dataclass(frozen=True, slots=True)
class Batch:
    rows: Rows = field(default_factory=dict)
    offsets: Offsets = field(default_factory=dict)
    outbox: list[Letter] = field(default_factory=list)


class Ledger:
    def __init__(self, table: MutableMapping[str, bytes]) -> None:
        self._table = table
        checkpoint = _unpack(table[_CHECKPOINT]) if _CHECKPOINT in table else {}
        self._folded = self._number = checkpoint.get("number", 0)
        self.offsets: Offsets = _offsets(checkpoint.get("offsets", ()))
        self.outbox: list[Letter] = []  # of the last batch: it may not have gone out
        self._unfolded: dict[int, Rows] = {}  # by page
        self._bytes = 0
        self._folding: Iterator[Write] | None = None
        while (value := table.get(_slot(self._number + 1))) is not None:
            record = _unpack(value)
            if record["number"] != self._number + 1:  # left from the ring's last turn
                break
            self.add(_batch(record), value)

    def rows(self) -> dict[str, str]:
        rows: dict[str, str] = {}
        for page in range(_PAGES):
            rows.update(self._page(page))
        return rows

    def draft(self, batch: Batch) -> Write:
        """The record that makes `batch` happen. Once it is durable, call `add`."""
        number = self._number + 1
        outbox = [(topic, _text(key), _text(value)) for topic, key, value in batch.outbox]
        return _slot(number), _pack(number, batch.offsets, rows=batch.rows, outbox=outbox)

    def add(self, batch: Batch, record: bytes) -> None:
        self._number += 1
        self._bytes += len(record)
        self.offsets.update(batch.offsets)
        self.outbox = batch.outbox
        for key, row in batch.rows.items():
            self._unfolded.setdefault(zlib.crc32(ascii(key).encode()) % _PAGES, {})[key] = row

    @property
    def fold_due(self) -> bool:
        waiting = self._number - self._folded
        return bool(self._folding) or (
            waiting >= _FOLD_AFTER_BATCHES or self._bytes >= _FOLD_AFTER_BYTES
        )

    @property
    def full(self) -> bool:
        """Another batch would take the key of one that is not yet folded."""
        return bool(self._number - self._folded >= _RING)

    def fold(self) -> Write | None:
        """The next record towards a checkpoint; it must be in the table before the next call.

        A page at a time, so that batches go on in between. Call it only with the outbox sent.
        """
        self._folding = self._folding or self._fold()
        write = next(self._folding, None)
        if write is None:
            self._folding = None
        return write

    def distrust(self) -> None:
        """Someone else may have written to the changelog: have every page written anew."""
        for page in range(_PAGES):
            self._unfolded.setdefault(page, {})
        self._folding = self._fold()

    def _fold(self) -> Iterator[Write]:
        number, offsets = self._number, dict(self.offsets)
        self._bytes = 0
        for page in list(self._unfolded):
            rows = self._page(page)
            del self._unfolded[page]
            yield f"page/{page}", _pack(number, {}, rows=rows)
        yield _CHECKPOINT, _pack(number, offsets)
        for spent in range(max(self._folded, self._number - _RING) + 1, number + 1):
            self._table.pop(_slot(spent), None)  # from memory only: the ring overwrites the rest
        self._folded = number

    def _page(self, page: int) -> dict[str, str]:
        stored = self._table.get(f"page/{page}")
        rows = (_unpack(stored)["rows"] if stored else {}) | self._unfolded.get(page, {})
        return {key: row for key, row in rows.items() if row is not None}


class Follower:
    """Reads the changelog behind the worker, and gives the rows as they change."""

    def __init__(self) -> None:
        self._number = 0
        self._last = b""
        self._doubtful = False

    def begin(self, table: MutableMapping[str, bytes]) -> Rows:
        """All the rows, from all that the changelog holds."""
        ledger = Ledger(table)
        self._number = ledger._number
        self._last = table.get(_slot(self._number), b"")
        return dict(ledger.rows())

    def next(self, key: str, value: bytes) -> Rows:
        """The rows that one more record changes. Raises LostTrack."""
        if key == _CHECKPOINT and self._doubtful:  # after two writers, every page is written anew
            self._doubtful = False
            raise LostTrack("the stream worker has written its state anew")
        if not key.startswith("batch/") or value == self._last:  # a send may be repeated
            return {}
        record = _unpack(value)
        if record["number"] != self._number + 1:
            self._doubtful = True
            raise LostTrack(f"batch {record['number']} of the changelog follows {self._number}")
        self._number, self._last = record["number"], value
        rows: Rows = record["rows"]
        return rows


def _slot(number: int) -> str:
    return f"batch/{number % _RING}"


def _pack(number: int, offsets: Offsets, **parts: object) -> bytes:
    reached = [(*partition, offset) for partition, offset in offsets.items()]
    record = {"version": VERSION, "number": number, "offsets": reached, **parts}
    return zlib.compress(json.dumps(record, separators=(",", ":")).encode(), 1)


def _unpack(value: bytes) -> dict[str, Any]:
    try:
        record: dict[str, Any] = json.loads(zlib.decompress(value))
        version = record["version"]
    except (zlib.error, ValueError, KeyError, TypeError) as error:
        raise UnreadableState("the changelog holds a record that Goaround did not write") from error
    if version != VERSION:
        raise UnreadableState(
            f"the changelog is of version {version!r} and this Goaround reads {VERSION}; "
            "run the version that wrote it"
        )
    return record


def _batch(record: Mapping[str, Any]) -> Batch:
    outbox = [
        Letter(topic, None if key is None else b64decode(key), b64decode(value))
        for topic, key, value in record["outbox"]
    ]
    return Batch(record["rows"], _offsets(record["offsets"]), outbox)


def _offsets(reached: Any) -> Offsets:
    return {(topic, partition): offset for topic, partition, offset in reached}


def _text(value: bytes | None) -> str | None:
    return None if value is None else b64encode(value).decode()
