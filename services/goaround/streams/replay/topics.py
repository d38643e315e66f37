"""A replay through a running system: events go to its topics, and its plans come back."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from uuid import uuid4

from goaround.domain.scenario import Scenario
from goaround.messages import events as e
from goaround.messages.live import (
    DeadLetter,
    LiveMessage,
    PlanProposal,
    PlanStatus,
    Progress,
    RecoveryRequest,
)
from goaround.runtime.first_plan import Impasse
from goaround.runtime.interrupts import Interrupt
from goaround.streams.replay.control import CONTROLLER, Embedded
from goaround.streams.replay.log import Entry
from goaround.streams.replay.solvers import pushed_back
from goaround.transport import topics
from goaround.transport.codec import Decoder
from goaround.transport.errors import BadSetting, TransportError, Unreachable, Unreadable
from goaround.transport.publisher import Publisher
from goaround.transport.reader import Reader
from goaround.transport.settings import Connection

_PATIENCE = 120  # seconds of silence; services that have just started are still compiling
_LONGEST_RUN = 3600  # seconds; the most that a command may ask for
_MOST_MISMATCHES = 200
_DECODE: Decoder[LiveMessage] = Decoder([RecoveryRequest, PlanProposal, PlanStatus, Progress])


class OverKafka:
    """A desk here follows the same events. It says when to wait for a plan, and for what day."""

    def __init__(self, connection: Connection, time_limit: float, interrupt: Interrupt) -> None:
        self._time_limit = time_limit
        self._interrupt = interrupt
        self._local = Embedded(pushed_back)
        self.desk = self._local.desk
        if not 0 < time_limit <= _LONGEST_RUN:
            raise BadSetting(f"with --kafka, --time-limit must be above 0, up to {_LONGEST_RUN}")
        _require_new_day(connection)
        with ExitStack() as stack:
            self._publisher = stack.enter_context(Publisher(connection, linger_ms=5))
            followed = (topics.REQUESTS, topics.PLANS, topics.PROGRESS)
            self._reader = stack.enter_context(Reader(connection, followed))
            self.close: Callable[[], None] = stack.pop_all().close

    def tell(self, entries: Iterable[Entry]) -> None:
        entries = list(entries)
        self._local.tell(entries)
        self._send(*(entry.event for entry in entries))

    def wants_recovery(self) -> bool:
        return self._local.wants_recovery()

    def recover(self, day: Scenario) -> list[PlanProposal]:
        """Topics are not in order with each other, so a run may start before all the news is in."""
        self._ask()
        mismatches = count(1)
        runs: dict[str, list[PlanProposal]] = {}
        for message in self._hear("plan"):
            if isinstance(message, RecoveryRequest):
                runs.clear()
                if _news(message.scenario) == _news(day):
                    runs[message.run] = []
                elif next(mismatches) < _MOST_MISMATCHES:
                    self._ask()
                else:
                    raise TransportError(
                        "the system follows another day; is something else feeding it?"
                    )
            elif isinstance(message, PlanProposal) and message.run in runs:
                runs[message.run].insert(0, message)
                if message.final:
                    return runs[message.run]
            elif (
                isinstance(message, Progress) and message.phase == "failed" and message.run in runs
            ):
                raise Impasse("", "", message.detail or "the recovery failed")
        return []

    def accept(self, proposal: PlanProposal) -> bool:
        command = e.Accept(id=uuid4().hex, plan=proposal.id, by=CONTROLLER)
        self._send(command)
        for message in self._hear("answer to an accept command"):
            if isinstance(message, PlanStatus) and message.command == command.id:
                if message.state == "accepted":
                    self._local.adopt(proposal.plan)
                return message.state == "accepted"
        return False

    def take_dead_letters(self) -> list[DeadLetter]:
        return self._local.take_dead_letters()

    def _ask(self) -> None:
        self._send(e.Recover(id=uuid4().hex, by=CONTROLLER, time_limit=self._time_limit))

    def _send(self, *events: e.Event) -> None:
        for event in events:
            if isinstance(event, e.SettingsEvent):
                event = event.model_copy(update={"time_limit": self._time_limit})
            self._publisher.send(topics.BY_NAME[event.topic], e.encode(event), event.key)
        self._publisher.flush()

    def _hear(self, awaited: str) -> Iterator[LiveMessage]:
        """Ends only on Ctrl-C."""
        heard = time.monotonic()
        while not self._interrupt.requested:
            for record in self._reader.poll(0.2):
                heard = time.monotonic()
                try:
                    yield _DECODE(record.value)
                except Unreadable:
                    continue
            if time.monotonic() - heard > _PATIENCE + self._time_limit:
                raise Unreachable(f"no {awaited} came in {_PATIENCE} s; is 'goaround up' running?")


def _news(day: Scenario) -> tuple[object, ...]:
    """Without bid prices, which the system may work out for itself."""
    flights = [replace(flight, bid_price=0) for flight in day.flights]
    return day.now, *map(frozenset, (day.disruptions, flights, day.bookings, day.rosters))


def _require_new_day(connection: Connection) -> None:
    """A day's clock never goes back, and a real day must not be fed a replayed one."""
    with Reader(connection, [topics.SCHEDULE], from_start=True) as reader:
        if next(reader.backlog(), None) is not None:
            raise BadSetting(
                f"{connection.named(topics.SCHEDULE.name)} already holds a schedule; replay on a "
                "system with empty topics, such as one with a new GOAROUND_TOPIC_PREFIX"
            )
