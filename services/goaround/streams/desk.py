"""The whole stream logic as one plain object. Faust and replay both drive it:

    desk = Desk.restore(table.items())         # or Desk()
    for record in batch:
        desk.apply(record.value, source)       # cheap: it only files the event
    output = desk.tick(time.time())            # after each batch, and every 0.2 s when idle
    publish(output.messages); store(output.rows); publish(output.answers); commit()

There is one desk for an airline: it must see every partition of every feed. It is not thread-safe.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from goaround.domain.plan import Plan
from goaround.domain.scenario import Scenario
from goaround.domain.time import DAY, Minute, to_datetime
from goaround.messages import events as e
from goaround.messages.live import Alert, LiveMessage, PlanProposal, PlanStatus, RecoveryRequest
from goaround.messages.parsing import BadEvent, parse_event, stored_event
from goaround.streams import retiring, snapshot
from goaround.streams.airline import Airline, Carried
from goaround.streams.alerts import Alerts
from goaround.streams.intake import Intake
from goaround.streams.ledger import Ledger, Rows, fingerprint
from goaround.streams.news import News
from goaround.streams.plan_book import PlanBook
from goaround.streams.projection import Projection
from goaround.streams.trigger import FORMAT, STALLED, Agenda, Trigger

_PLAN_WAIT = 5.0  # seconds that an `accept` waits for its plan, which comes on another topic
_EARLY_ACCEPTS = 100


@dataclass(slots=True)
class Output:
    """Make each of these durable before the next, and a crash at any point loses nothing."""

    # Alert, DeadLetter, RecoveryRequest, and PlanStatus (open, stale).
    messages: list[LiveMessage] = field(default_factory=list)
    # Key to JSON text of at most 64 kB, or to None to delete it. Write them in this order.
    rows: dict[str, str | None] = field(default_factory=dict)
    # To `accept` commands (accepted, refused).
    answers: list[PlanStatus] = field(default_factory=list)


class Desk:
    def __init__(self, quiet: float = 1.0, longest_wait: float = 3.0, retires: bool = True) -> None:
        """A burst ends after `quiet` seconds with no new cause, or `longest_wait` in all.

        Unless it `retires` old days, it keeps them all: a replay ends by auditing them.
        """
        self._retires = retires
        self._airline = Airline()
        self._ledger = Ledger(self._changed)
        self._intake = Intake(self._ledger, clock=lambda: self.now)
        self._day = Projection(self._airline, self._ledger)
        self._alerts = Alerts(self._day)
        self._book = PlanBook(self._day)
        self._trigger = Trigger(quiet, longest_wait)
        self._news = News()
        self._early: dict[str, tuple[e.Accept, float | None]] = {}  # by row
        self._rows: Rows = {}
        self._stored_agenda = self._trigger.agenda.model_dump_json()
        self._retired: Minute | None = None

    @classmethod
    def restore(
        cls,
        rows: Mapping[str, str] | Iterable[tuple[str, str]],
        quiet: float = 1.0,
        longest_wait: float = 3.0,
    ) -> "Desk":
        """The desk that wrote these rows."""
        tables: defaultdict[str, dict[str, str]] = defaultdict(dict)
        for key, text in dict(rows).items():
            table, _, name = key.partition("/")
            tables[table][name] = text
        desk = cls(quiet, longest_wait)
        desk._load(tables)
        return desk

    def apply(
        self, value: bytes | str | e.Event | PlanProposal, source: str = "", telex: bool = False
    ) -> None:
        """Take an event or command, raw or parsed, or a published plan. Bad input never raises."""
        if isinstance(value, bytes | str):
            raw = value
            try:
                value = parse_event(raw, telex)
            except BadEvent as error:
                self._intake.refuse(raw, source, error.fault, str(error))
                return
        if isinstance(value, PlanProposal):
            self._record(value)
        elif type(value) is e.Recover:
            self._trigger.order(value)
        elif type(value) is e.Accept:
            self._accept(value, may_wait=len(self._early) < _EARLY_ACCEPTS)
        else:
            self._intake.offer(value, source)

    def tick(self, wall: float, hurry: bool = False) -> Output:
        """All that follows from what was applied. `wall` is `time.time()`.

        The day's own clock is the wall's, or else is driven by `settings.now` and `clock`
        commands. `hurry` ends a burst at once: an embedded replay has nothing to wait for.
        """
        trigger, request = self._trigger, None
        trigger.agenda.wall = None if self._airline.driven else int(wall // 60)
        trigger.observe(wall)
        if not self._loading(patient=not hurry and trigger.still_for(wall) < STALLED):
            self._settle()
            self._retire()
            self._intake.report_waiting(wall, hurry)
            if trigger.due(wall) or (hurry and trigger.agenda.reasons):
                request = self._request()
        for row, (command, since) in list(self._early.items()):
            self._early[row] = (command, since := wall if since is None else since)
            if hurry or wall - since >= _PLAN_WAIT:
                self._accept(command, may_wait=False)
        return self._output(request)

    @property
    def now(self) -> Minute | None:
        return self._airline.now(self._trigger.agenda.wall)

    @property
    def alerts(self) -> dict[str, Alert]:
        """The open ones, by id, as of the last tick."""
        return dict(self._alerts.open)

    @property
    def accepted(self) -> Plan | None:
        return self._day.orders.plan

    def snapshot(self, rebased: bool = True) -> Scenario:
        """The day at `now`. Not rebased, it is the original schedule with events and actuals."""
        self._settle()
        return snapshot.snapshot(self._day, self._ledger, rebased)

    def digest(self) -> str:
        """A hash of the events in force, whatever their order of arrival. Plans do not count."""
        return self._ledger.digest()

    def figures(self) -> dict[str, int]:
        """For metrics. `rows` counts the events in force, and `accepted` all acceptances."""
        return {
            "rows": len(self._ledger.held),
            "flights": len(self._airline.flights),
            "bookings": len(self._airline.bookings),
            "waiting": len(self._intake.waiting),
            "alerts": len(self._alerts.open),
            "runs": self._trigger.agenda.sequence,
            "accepted": self._book.acceptances,
        }

    def _load(self, tables: defaultdict[str, dict[str, str]]) -> None:
        self._stored_agenda = tables["agenda"].get("", self._stored_agenda)
        agenda = self._trigger.agenda = Agenda.model_validate_json(self._stored_agenda)
        if agenda.format > FORMAT:
            raise ValueError(f"the stored state is of format {agenda.format}; upgrade Goaround")
        for key, text in tables["event"].items():
            self._ledger.file(key, stored_event(text))
        for event in map(stored_event, tables["earlier"].values()):
            self._ledger.remember(event.key, event)
        self._ledger.rows, self._news = {}, News()
        self._trigger.forget_growth()
        self._intake.horizon = agenda.horizon
        for name, text in tables["waiting"].items():
            self._intake.restore("waiting/" + name, stored_event(text))
        for key, text in tables["carried"].items():
            self._airline.carried[key] = Carried.model_validate_json(text)
        for name, text in tables["alert"].items():
            self._alerts.open[name] = Alert.model_validate_json(text)
        for name, text in tables["early"].items():
            self._early["early/" + name] = (e.Accept.model_validate_json(text), None)
        self._book.restore(tables["run"], tables["plan"], tables["page"])
        if not self._loading(patient=True):
            self._settle()

    def _changed(self, key: str, old: e.Event | None, new: e.Event | None) -> None:
        self._airline.changed(key, old, new)
        self._intake.numbers.changed(old, new)
        if new is None or key.startswith("earlier/"):
            return
        if isinstance(new, e.Forecast | e.PriceEvent):  # never a cause; they only set a cost
            return
        self._news.add(old, new)
        if old is None and (new.topic == e.ScheduleEvent.topic or self._expecting()):
            self._trigger.schedule_grew()
        if new.kind in ("clock", "settings"):
            self._intake.driven = self.now if self._airline.driven else None

    def _expecting(self) -> bool:
        expected = self._airline.settings.expect
        return bool(expected) and self._trigger.agenda.loaded != expected

    def _loading(self, patient: bool) -> bool:
        """Whether the schedule that the settings announce is still on its way."""
        if not self._expecting():
            return False
        expected, counts = self._airline.settings.expect, self._ledger.counts
        if patient and any(counts[entity] < count for entity, count in expected.items()):
            return True
        self._trigger.agenda.loaded = {str(entity): count for entity, count in expected.items()}
        self._trigger.forget_growth()
        return False

    def _settle(self, by_order: bool = False) -> None:
        """Bring the projection, the alerts and the plans up to date with the events."""
        moved = self._day.update(self.now)
        raised = self._alerts.update(moved)
        news, self._news = self._news, News()
        if by_order:  # what an accepted plan leaves unsolved is no reason to solve again
            return
        upsets = news.upsets(moved, raised)
        for reason in upsets:
            self._trigger.cause(reason)
        for alert in raised[:1]:
            self._trigger.cause(alert.text, firm=False)
        if (upset := next(iter(upsets), news.schedule)) and self._book.overtake(upset):
            self._trigger.cause(upset)
        if passed := self._book.age(sorted(news.flights)):
            self._trigger.cause(f"the last plan is stale: {passed}")

    def _retire(self) -> None:
        agenda, horizon = self._trigger.agenda, retiring.horizon(self._day)
        on_wall = agenda.wall is not None and "settings/" in self._ledger.held
        self._intake.latest = to_datetime((agenda.wall or 0) + DAY) if on_wall else None
        if self._retires and horizon is not None and horizon != self._retired:
            self._rows |= retiring.retire(self._day, self._ledger, horizon)
            if horizon != agenda.horizon:
                self._intake.expire()
            self._retired = self._intake.horizon = agenda.horizon = horizon
            self._settle(by_order=True)

    def _request(self) -> RecoveryRequest | None:
        agenda, request = self._trigger.agenda, None
        wanted = (agenda.firm or self._alerts.open) and snapshot.has_open_flights(self._day)
        if wanted or (agenda.ordered and self._day.legs):
            agenda.sequence += 1
            state = f"{self.digest()} {self.now} {self._book.acceptances}"
            run = f"run-{agenda.sequence}-{fingerprint(state.encode())[:8]}"
            self._book.begin(run, agenda.sequence)
            request = RecoveryRequest(
                id=run,
                run=run,
                sequence=agenda.sequence,
                reasons=tuple(agenda.reasons),
                scenario=self.snapshot(),
                start=snapshot.start_plan(self._day),
                time_limit=agenda.time_limit or self._airline.settings.time_limit,
            )
        elif agenda.ordered:
            return None  # it is obeyed once there is a schedule
        self._trigger.reset()
        return request

    def _record(self, proposal: PlanProposal) -> None:
        self._settle()
        if self._book.record(proposal):
            self._trigger.cause("the last plan was stale when it came")
        for command, _ in list(self._early.values()):
            if command.plan == proposal.id:
                self._accept(command, may_wait=False)

    def _accept(self, command: e.Accept, may_wait: bool) -> None:
        row = "early/" + command.key
        if may_wait and command.plan not in self._book:
            self._early.setdefault(row, (command, None))
            self._rows[row] = e.encode(command).decode()
            return
        if self._early.pop(row, None):
            self._rows[row] = None
        self._settle()
        if self._book.accept(command):
            self._settle(by_order=True)

    def _output(self, request: RecoveryRequest | None) -> Output:
        """Consequences are stored ahead of the events, which a crash makes Kafka send again."""
        book, alerts, intake, ledger = self._book, self._alerts, self._intake, self._ledger
        rows: Rows = {}
        if (agenda := self._trigger.agenda.model_dump_json()) != self._stored_agenda:
            rows["agenda/"] = self._stored_agenda = agenda
        messages = [*alerts.messages, *book.messages, *intake.letters]
        output = Output([*messages, request] if request else messages, rows, book.answers)
        for part in (book.rows, self._rows, ledger.rows, intake.rows, alerts.rows):
            rows |= part
            part.clear()
        alerts.messages, book.messages, book.answers, intake.letters = [], [], [], []
        return output
