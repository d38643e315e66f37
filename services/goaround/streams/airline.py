"""The ledger's events, indexed as the airline thinks of them, and a note of what has changed."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pydantic import BaseModel

from goaround.domain.scenario import Role
from goaround.domain.time import HOUR, Minute, to_minute
from goaround.messages import events as e
from goaround.streams.ledger import ENDINGS

T = TypeVar("T")

NO_SETTINGS = e.SettingsEvent()
PRICE_LIFE = HOUR  # of a bid price that is neither sent again nor confirmed


class Carried(BaseModel):
    """Where retired days left a tail or a person. A feed that says something new overrides it."""

    through: Minute
    station: str
    minutes: int | None = None  # to maintenance
    fed_station: str
    fed_minutes: int | None = None


@dataclass(slots=True)
class Touched:
    everything: bool = False
    flights: set[str] = field(default_factory=set)
    airports: set[str] = field(default_factory=set)
    tails: set[str] = field(default_factory=set)
    crew: set[str] = field(default_factory=set)
    bookings: set[str] = field(default_factory=set)


class Airline:
    def __init__(self) -> None:
        self.settings = NO_SETTINGS
        self.rules, self.costs, self.own_rules = NO_SETTINGS.policy()
        self.clock: Minute | None = None
        self.airports: dict[str, e.AirportEvent] = {}
        self.equipment: dict[str, e.EquipmentEvent] = {}
        self.aircraft: dict[str, e.AircraftEvent] = {}
        self.flights: dict[str, e.FlightEvent] = {}
        self.crew: dict[str, e.CrewEvent] = {}
        self.bookings: dict[str, e.BookingEvent] = {}
        self.forecasts: dict[str, e.Forecast] = {}
        self.bid_prices: dict[str, e.BidPrice] = {}  # by flight
        self.prices_confirmed: Minute = 0
        self.seats: dict[str, dict[str, Role]] = {}  # by flight, then person
        self.carried: dict[str, Carried] = {}  # by key
        # By the name of what they bear on, then by key: disruptions, movements, checks, activities.
        self.on_flight: dict[str, dict[str, e.Event]] = {}
        self.on_airport: dict[str, dict[str, e.Event]] = {}
        self.on_tail: dict[str, dict[str, e.Event]] = {}
        self.on_crew: dict[str, dict[str, e.Event]] = {}
        self.superseded: defaultdict[str, list[e.Event]] = defaultdict(list)  # by `target`
        self.touched = Touched(everything=True)
        self._tables: dict[str, dict[str, Any]] = {
            "airport": self.airports,
            "equipment": self.equipment,
            "aircraft": self.aircraft,
            "flight": self.flights,
            "crew": self.crew,
            "booking": self.bookings,
            "forecast": self.forecasts,
            "bid_price": self.bid_prices,
        }
        self._notes = {
            "flight": self.on_flight,
            "airport": self.on_airport,
            "tail": self.on_tail,
            "crew": self.on_crew,
        }

    @property
    def driven(self) -> bool:
        settings = self.settings
        return settings.clock == "driven" or (settings.clock is None and settings.now is not None)

    def now(self, wall: Minute | None) -> Minute | None:
        if not self.driven:
            return wall
        return max((time for time in (self.settings.now, self.clock) if time), default=None)

    def type_of(self, tail: str) -> e.EquipmentEvent | None:
        """None if the tail, or anything that it needs, has been removed."""
        aircraft = self.aircraft.get(tail)
        if aircraft is None or aircraft.station not in self.airports:
            return None
        return self.equipment.get(aircraft.equipment)

    def station(self, thing: e.AircraftEvent | e.CrewEvent) -> str:
        carried = self.carried.get(thing.key) if self.carried else None
        if carried and carried.fed_station == thing.station and carried.station in self.airports:
            return carried.station
        return thing.station

    def minutes_left(self, aircraft: e.AircraftEvent) -> int | None:
        carried, fed = self.carried.get(aircraft.key), aircraft.minutes_to_maintenance
        return carried.minutes if carried and carried.fed_minutes == fed else fed

    def bid_price(self, flight: str, now: Minute | None) -> float:
        """The published one while it is fresh, and otherwise the schedule's."""
        if (published := self.bid_prices.get(flight)) is not None:
            fresh = max(to_minute(published.at), self.prices_confirmed)
            if now is None or now - fresh <= PRICE_LIFE:
                return published.price
        scheduled = self.flights.get(flight)
        return (scheduled.bid_price or 0.0) if scheduled else 0.0

    def checks(self, tail: str) -> list[e.MaintenanceEvent]:
        notes = self.on_tail.get(tail, {}).values()
        checks = [
            check
            for check in notes
            if isinstance(check, e.MaintenanceEvent)
            and all(slot.station in self.airports for slot in check.slots)
        ]
        return sorted(checks, key=lambda check: (check.slots[0].start, check.event))

    def changed(self, key: str, old: e.Event | None, new: e.Event | None) -> None:
        entity, _, name = key.partition("/")
        old = None if isinstance(old, ENDINGS) else old
        new = None if isinstance(new, ENDINGS) else new
        if entity in self._tables:
            _put(self._tables[entity], name, new)
            self._touch(entity, name, old, new)
        elif entity == "roster":
            person, _, flight = name.rpartition(" ")
            _put_in(
                self.seats, flight, person, new.role if isinstance(new, e.RosterEvent) else None
            )
            self.touched.flights.add(flight)
        elif entity == "earlier":
            self._supersede(old, new)
        elif entity == "settings":
            self.settings = new if isinstance(new, e.SettingsEvent) else NO_SETTINGS
            self.rules, self.costs, self.own_rules = self.settings.policy()
            self.touched.everything = True
        elif entity == "prices_confirmed":
            self.prices_confirmed = to_minute(new.at) if new and new.at else 0
        elif isinstance(new, e.ClockTick):
            self.clock = new.now
        else:
            for event, kept in ((old, None), (new, new)):
                if event is not None:
                    sort, name = self.touch_target(event)
                    _put_in(self._notes[sort], name, key, kept)

    def touch_target(self, event: e.Event) -> tuple[str, str]:
        sort = next(sort for sort in self._notes if sort in event.__dict__)
        name = event.__dict__[sort]
        self._touch(sort, name, None, None)
        return sort, name

    def _supersede(self, old: e.Event | None, new: e.Event | None) -> None:
        if new is not None:
            self.superseded["/".join(self.touch_target(new))].append(new)
        if old is not None:
            target = "/".join(self.touch_target(old))
            self.superseded[target].remove(old)
            if not self.superseded[target]:
                del self.superseded[target]

    def _touch(self, entity: str, name: str, old: e.Event | None, new: e.Event | None) -> None:
        touched = self.touched
        if entity == "flight":
            touched.flights.add(name)
        elif entity == "booking":
            touched.bookings.add(name)
        elif entity == "crew":
            touched.crew.add(name)
        elif entity in ("tail", "aircraft"):
            touched.tails.add(name)
        elif entity == "airport":
            touched.airports.add(name)
        # Rare, and they decide which flights and seats exist at all.
        comes_or_goes = (old is None) != (new is None)
        if entity == "equipment" or (comes_or_goes and entity in ("airport", "aircraft")):
            touched.everything = True


def _put(table: dict[str, T], name: str, value: T | None) -> None:
    if value is None:
        table.pop(name, None)
    else:
        table[name] = value


def _put_in(tables: dict[str, dict[str, T]], table: str, name: str, value: T | None) -> None:
    _put(tables.setdefault(table, {}), name, value)
    if not tables[table]:
        del tables[table]
