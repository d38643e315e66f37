"""The schedule and its settings, on `ops.schedule`."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from goaround.domain.law import LawName, StandbyKind
from goaround.domain.own_rules import OwnRule
from goaround.domain.policy import Costs, Rules
from goaround.domain.scenario import Rank, Role
from goaround.domain.time import DAY
from goaround.formats import cells, limits
from goaround.formats.own_rules import MOST_RULES, BadKey, to_rule
from goaround.formats.problems import choices, quoted
from goaround.formats.settings import setting
from goaround.messages import fields as f
from goaround.messages.events.base import Entity, Event, Interval, check_block


class ScheduleEvent(Event):
    topic = "ops.schedule"


class AirportEvent(ScheduleEvent):
    about = ("airport", "code")
    kind: Literal["airport"] = "airport"
    code: f.Name
    timezone: f.Timezone
    min_connection: f.Minutes
    curfew_start: f.TimeOfDay | None = None
    curfew_end: f.TimeOfDay | None = None
    departures_per_hour: f.Count | None = None
    arrivals_per_hour: f.Count | None = None
    gates: f.Count | None = None
    latitude: Annotated[float, Field(ge=-90, le=90), f.NUMBER] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180), f.NUMBER] | None = None
    country: f.Country | None = None
    hangar_places: f.Count | None = None

    @model_validator(mode="after")
    def _curfew(self) -> Self:
        start, end = self.curfew_start, self.curfew_end
        if (start is None) != (end is None):
            raise ValueError("give both curfew_start and curfew_end, or neither")
        if start and end and cells.clock(end) - cells.clock(start) == DAY:
            raise ValueError("the curfew lasts all day; send airport_closed for that")
        return self


class EquipmentEvent(ScheduleEvent):
    about = ("equipment", "code")
    kind: Literal["equipment"] = "equipment"
    code: f.Name
    seats: f.Count
    min_turn: f.Minutes
    captains: f.Complement = 0
    first_officers: f.Complement = 0
    attendants: f.Complement = 0
    first_seats: f.Count = 0
    business_seats: f.Count = 0
    range_minutes: Annotated[f.Count, Field(ge=1)] | None = None
    barred: f.Names = ()

    @model_validator(mode="after")
    def _cabins(self) -> Self:
        if self.first_seats + self.business_seats > self.seats:
            raise ValueError("seats is below those in first and business; count all cabins in it")
        return self


class AircraftEvent(ScheduleEvent):
    about = ("aircraft", "tail")
    kind: Literal["aircraft"] = "aircraft"
    tail: f.Name
    equipment: f.Name
    station: f.Name
    minutes_to_maintenance: f.Minutes | None = None
    spare: bool = False
    barred: f.Names = ()


class FlightEvent(ScheduleEvent):
    about = ("flight", "id")
    kind: Literal["flight"] = "flight"
    id: f.Word
    number: f.Name | None = None
    origin: f.Name
    destination: f.Name
    departure: f.Moment
    arrival: f.Moment
    tail: f.Name
    actual_departure: f.Moment | None = None
    actual_arrival: f.Moment | None = None
    bid_price: f.Amount | None = None  # holds while the flight has no published one

    @model_validator(mode="after")
    def _times(self) -> Self:
        check_block(self.departure, self.arrival)
        check_block(self.actual_departure or self.departure, self.actual_arrival)
        return self


class EarlierDuty(Interval):
    """A row of `crew_history.csv`."""

    flying: f.Minutes
    duty: f.Minutes | None = None
    sectors: f.Complement = 0
    extension: f.Minutes = 0


class CrewEvent(ScheduleEvent):
    about = ("crew", "id")
    kind: Literal["crew"] = "crew"
    id: f.Name
    rank: Rank
    qualifications: f.Names = ()
    station: f.Name
    reserve_from: f.Moment | None = None
    reserve_until: f.Moment | None = None
    standby: StandbyKind = "home"
    base: f.Name | None = None
    timezone: f.Timezone | None = None
    acclimatised: bool = True
    history: tuple[EarlierDuty, ...] = Field(default=(), max_length=400)

    @model_validator(mode="after")
    def _reserve(self) -> Self:
        start, end = self.reserve_from, self.reserve_until
        if (start is None) != (end is None) or (start and end and end <= start):
            raise ValueError("give reserve_from and a later reserve_until, or neither")
        return self


class RosterEvent(ScheduleEvent):
    kind: Literal["roster"] = "roster"
    crew: f.Name
    flight: f.Word
    role: Role

    @property
    def key(self) -> str:
        return f"roster/{self.crew} {self.flight}"


class ActivityEvent(ScheduleEvent, Interval):
    """`activity` is the table's column `kind`: training, leave."""

    about = ("activity", "id")
    kind: Literal["activity"] = "activity"
    crew: f.Name
    activity: f.Text = ""


class MaintenanceSlot(Interval):
    station: f.Name


class MaintenanceEvent(ScheduleEvent):
    """The first slot is the planned one."""

    about = ("maintenance", "event")
    kind: Literal["maintenance"] = "maintenance"
    event: f.Name
    tail: f.Name
    slots: tuple[MaintenanceSlot, ...] = Field(min_length=1, max_length=100)


def _settings(table: str, kind: type[Rules | Costs], given: Mapping[str, object]) -> dict[str, Any]:
    known, values = [field.name for field in fields(kind)], {}
    for key, value in given.items():
        if key not in known:
            raise ValueError(f"{quoted(key)} is not a setting; {choices(key, known)}")
        try:
            values[key] = setting(table, key, value)
        except cells.BadValue as error:
            raise ValueError(f"{key}: {error}") from None
    return values


class SettingsEvent(ScheduleEvent):
    """`settings.toml`, and how the day is followed."""

    kind: Literal["settings"] = "settings"
    now: f.Moment | None = None
    until: f.Moment | None = None
    rules: dict[str, int | bool | LawName] = Field(default={})
    costs: dict[str, f.Amount] = Field(default={})
    own_rules: dict[str, dict[str, Any]] = Field(
        default={}, max_length=MOST_RULES
    )  # as in their file
    # "driven": time starts at `now` and moves by `clock` commands. The default if `now` is given.
    clock: Literal["wall", "driven"] | None = None
    # "assumed": a flight with no off_blocks leaves as projected. "reported": it waits for one.
    departures: Literal["assumed", "reported"] = "assumed"
    time_limit: f.Seconds | None = None  # for each recovery
    # How many of each make up the schedule being sent. No recovery starts until they are in.
    expect: dict[Literal[Entity, "booking", "disruption"], f.Count] = Field(default={})

    @property
    def key(self) -> str:
        return "settings/"

    def policy(self) -> tuple[Rules, Costs, tuple[OwnRule, ...]]:
        own = []
        for name, table in self.own_rules.items():
            try:
                own.append(to_rule(name, table, {}))
            except BadKey as error:
                raise ValueError(f"own rule {quoted(name)}: {error.key or 'it'} {error}") from None
        rules, costs = _settings("rules", Rules, self.rules), _settings("costs", Costs, self.costs)
        return Rules(**rules), Costs(**costs), tuple(own)

    @model_validator(mode="after")
    def _known(self) -> Self:
        self.policy()
        if self.now and self.until and self.until <= self.now:
            raise ValueError("until is not after now")
        return self


class Removed(ScheduleEvent):
    """`id` is the code, tail, id or event; for a roster, the crew, a space and the flight."""

    kind: Literal["removed"] = "removed"
    entity: Entity
    id: str = Field(min_length=1, max_length=2 * limits.ID_CHARACTERS + 1)

    @property
    def key(self) -> str:
        return f"{self.entity}/{self.id}"
