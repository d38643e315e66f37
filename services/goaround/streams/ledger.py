"""The events in force: the newest under each key, whatever the order they came in."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import UTC, datetime

from goaround.domain.scenario import ONWARD as ONWARD
from goaround.messages import events as e

Rows = dict[str, str | None]
Rank = tuple[float, bool, bytes]

REVISIONS = 20  # earlier versions that are kept of a disruption
ENDINGS = (e.Removed, e.Withdrawn, e.BookingCancelled, e.BidPriceWithdrawn)

_NEVER = datetime.min.replace(tzinfo=UTC)
_NAMES = {
    "airport": "airport",
    "origin": "airport",
    "destination": "airport",
    "station": "airport",
    "equipment": "equipment",
    "qualifications": "equipment",
    "tail": "aircraft",
    "crew": "crew",
    "flight": "flight",
    "flights": "flight",
}
_REFERENCES = {
    kind: [
        (field, entity + "/")
        for field, entity in _NAMES.items()
        if field in model.model_fields and entity != kind
    ]
    for kind, model in e.KINDS.items()
}


def fingerprint(text: bytes) -> str:
    return hashlib.blake2b(text, digest_size=12).hexdigest()


def references(event: e.Event) -> Iterator[str]:
    """The keys of all that an event names."""
    for field, prefix in _REFERENCES[event.kind]:
        value = getattr(event, field)
        if isinstance(value, str):
            yield prefix + value
        else:
            yield from (prefix + name for name in value)
    if isinstance(event, e.MaintenanceEvent):
        yield from (f"airport/{slot.station}" for slot in event.slots)


def rank(event: e.Event) -> Rank:
    """At the same instant a removal wins; after that the text decides, so that order cannot."""
    if isinstance(event, e.ClockTick):
        return event.now, False, e.encode(event)
    return (event.at or _NEVER).timestamp(), isinstance(event, ENDINGS), e.encode(event)


class Ledger:
    """`changed(key, old, new)` hears of each change. A removal is held like any other event."""

    def __init__(self, changed: Callable[[str, e.Event | None, e.Event | None], None]) -> None:
        self.held: dict[str, e.Event] = {}
        # Oldest first. What a disruption held on the ground did not leave, even once it is lifted.
        self.earlier: dict[str, list[e.Event]] = {}
        self.counts: Counter[str] = Counter()
        self.rows: Rows = {}
        self._changed = changed
        self._sum = 0

    def digest(self) -> str:
        return f"{self._sum:024x}"

    def knows(self, key: str) -> bool:
        if key in self.held:
            return True
        onward = key.startswith("flight/") and key.endswith(ONWARD)
        return onward and "diversion" + key[len("flight") : -len(ONWARD)] in self.held

    def missing(self, event: e.Event) -> str | None:
        for key in references(event):
            if not self.knows(key):
                return key
        return None

    def file(self, key: str, event: e.Event) -> bool:
        """True if the event is news."""
        old = self.held.get(key)
        new_rank = rank(event)
        if old is None:
            self.counts[key.partition("/")[0]] += 1
        else:
            old_rank = rank(old)
            if new_rank == old_rank:
                return False
            if isinstance(event, e.DisruptionEvent):
                self.remember(key, old if old_rank < new_rank else event)
            if new_rank < old_rank:
                return False
            self._toggle(old_rank[2])
        self.held[key] = event
        self._toggle(new_rank[2])
        self.rows["event/" + key] = new_rank[2].decode()
        self._changed(key, old, event)
        return True

    def remember(self, key: str, event: e.Event) -> None:
        versions = self.earlier.setdefault(key, [])
        if event in versions:
            return
        versions.append(event)
        versions.sort(key=rank)
        self.rows[_earlier_row(event)] = e.encode(event).decode()
        self._changed("earlier/" + key, None, event)
        if place := versions.index(event):  # the one before it now ends sooner
            self._changed("earlier/" + key, versions[place - 1], versions[place - 1])
        if len(versions) > REVISIONS:
            self._drop_version(key, versions.pop(0))

    def forget(self, key: str) -> None:
        for version in self.earlier.pop(key, ()):
            self._drop_version(key, version)
        old = self.held.pop(key)
        self.counts[key.partition("/")[0]] -= 1
        self._toggle(e.encode(old))
        self.rows["event/" + key] = None
        self._changed(key, old, None)

    def lifted_at(self, version: e.Event) -> datetime | None:
        """When an earlier version of a disruption gave way to the next."""
        key = version.key
        versions = [*self.earlier[key], self.held.get(key, version)]
        return versions[versions.index(version) + 1].at

    def _drop_version(self, key: str, version: e.Event) -> None:
        self.rows[_earlier_row(version)] = None
        self._changed("earlier/" + key, version, None)

    def _toggle(self, text: bytes) -> None:
        self._sum ^= int.from_bytes(hashlib.blake2b(text, digest_size=12).digest())


def _earlier_row(event: e.Event) -> str:
    return "earlier/" + fingerprint(e.encode(event))
