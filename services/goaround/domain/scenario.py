"""A day as planned, and what has disturbed it."""

from dataclasses import dataclass, field
from typing import Literal

from goaround.domain.disruptions import Disruption
from goaround.domain.law import StandbyKind
from goaround.domain.locks import Lock
from goaround.domain.own_rules import OwnRule
from goaround.domain.policy import Costs, Rules
from goaround.domain.roadef import Cabin, RoadefTerms
from goaround.domain.time import Minute

Rank = Literal["CA", "FO", "FA"]
Role = Literal["CA", "FO", "FA", "DH"]

UNLIMITED_SEATS = -1
ONWARD = "-DIV"  # ends the id of the flight that completes a diverted one
BETWEEN = ">"  # joins the airports of a route that is barred
OVERDUE_FACTOR = 20  # missing an overdue check makes flights already flown illegal


@dataclass(frozen=True, slots=True, kw_only=True)
class Airport:
    code: str
    timezone: str = "UTC"
    min_connection: int = 0
    # Local minutes after midnight. The curfew spans midnight when it ends before it starts.
    curfew: tuple[int, int] | None = None
    departures_per_hour: int | None = None
    arrivals_per_hour: int | None = None
    gates: int | None = None
    latitude: float | None = None
    longitude: float | None = None
    country: str | None = None  # ISO 3166, two letters
    hangar_places: int | None = None
    # (departures, arrivals) for each of the 24 UTC hours of every day, where limits vary.
    daily_limits: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Equipment:
    """Aircraft that are alike in all that a rule or a cost looks at."""

    code: str
    seats: int
    min_turn: int
    captains: int = 0
    first_officers: int = 0
    attendants: int = 0
    first_seats: int = 0  # these two are among `seats`
    business_seats: int = 0
    barred: tuple[str, ...] = ()  # airports, and routes such as `ORD>LHR`
    cabins: tuple[int, int, int] | None = None  # in ROADEF, the seats in F, B and E
    model: str | None = None
    family: str | None = None
    range_minutes: int | None = None
    cost_per_hour: float = 0
    min_transit: int | None = None  # between the legs of a multi-leg flight
    surface: bool = False  # a shuttle between two airports of one city


@dataclass(frozen=True, slots=True, kw_only=True)
class Aircraft:
    tail: str
    equipment: str
    station: str
    minutes_to_maintenance: int | None = None
    spare: bool = False
    barred: tuple[str, ...] = ()  # beyond its equipment's


@dataclass(frozen=True, slots=True, kw_only=True)
class Flight:
    id: str
    number: str
    origin: str
    destination: str
    departure: Minute
    arrival: Minute
    tail: str
    actual_departure: Minute | None = None
    actual_arrival: Minute | None = None
    # The number of the leg before this one in a multi-leg flight, on the same date.
    previous_number: str | None = None
    bid_price: float = 0  # what one more seat on it is expected to sell for

    @property
    def block(self) -> int:
        return self.arrival - self.departure


@dataclass(frozen=True, slots=True, kw_only=True)
class ExtraRoute:
    """A direction along which a ferry or an extra flight may be flown."""

    origin: str
    destination: str
    minutes: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Slot:
    station: str
    start: Minute
    end: Minute


@dataclass(frozen=True, slots=True, kw_only=True)
class Maintenance:
    event: str
    tail: str
    slots: tuple[Slot, ...]  # the first is the planned one


@dataclass(frozen=True, slots=True, kw_only=True)
class PastDuty:
    """A duty before a person's first listed flight, or with `duty`, the sum of several."""

    start: Minute
    end: Minute
    flying: int
    duty: int | None = None
    sectors: int = 0
    extension: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class CrewMember:
    id: str
    rank: Rank
    qualifications: tuple[str, ...]
    station: str
    reserve: tuple[Minute, Minute] | None = None
    standby: StandbyKind = "home"
    base: str | None = None
    timezone: str | None = None  # of their body clock; else the base's
    acclimatised: bool = True
    history: tuple[PastDuty, ...] = ()  # in order

    @property
    def home_base(self) -> str:
        return self.base or self.station


@dataclass(frozen=True, slots=True, kw_only=True)
class Assignment:
    crew: str
    flight: str
    role: Role


@dataclass(frozen=True, slots=True, kw_only=True)
class Activity:
    crew: str
    kind: str
    start: Minute
    end: Minute


@dataclass(frozen=True, slots=True, kw_only=True)
class Booking:
    id: str
    passengers: int
    fare: float
    flights: tuple[str, ...]
    cabin: Cabin = "E"
    priority: float = 1  # multiplies the prices of its delay and of stranding it
    cabins: tuple[Cabin, ...] = ()  # one for each flight: in ROADEF, or as accepted
    inbound: bool = False  # the way home of a return trip
    # Under a baseline, `flights` are the accepted ones, and a booking that was split is listed
    # once for each part, under the same id.
    part: int = 0
    sold: tuple[str, ...] = ()  # the flights as booked, if the accepted plan gives it others
    stranded: bool = False  # by the accepted plan: `flights` is as far as it gets

    @property
    def ticketed(self) -> tuple[str, ...]:
        """The flights that set its origin, destination, earliest departure and due time."""
        return self.sold or self.flights

    @property
    def held_cabins(self) -> tuple[Cabin, ...]:
        return self.cabins or (self.cabin,) * len(self.flights)


@dataclass(frozen=True, slots=True, kw_only=True)
class Baseline:
    """What a scenario needs to know once an accepted plan has taken the place of the schedule.

    It holds for the scenario's `now`, and is made anew by `streams.rebase` for another.
    """

    departures: dict[str, Minute | None]  # as accepted; None is cancelled
    departure_changed: float  # the price of departing from one of those
    # By person: the first departure of each duty that they have reported for.
    reports: dict[str, tuple[Minute, ...]]
    # The goals that the published schedule set.
    tails: dict[str, str]  # by flight, where the accepted tail is another
    rosters: tuple[Assignment, ...]
    maintenance_due: dict[str, Minute]  # by event: when its published slot starts
    # Events whose tail has landed since they fell due, trusting to a later slot.
    overdue: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Scenario:
    """With `roadef` set, that challenge's rules and costs replace `rules` and `costs`."""

    airports: tuple[Airport, ...]
    equipment: tuple[Equipment, ...]
    aircraft: tuple[Aircraft, ...]
    flights: tuple[Flight, ...]
    maintenance: tuple[Maintenance, ...] = ()
    crew: tuple[CrewMember, ...] | None = None  # None: no flight needs a crew
    rosters: tuple[Assignment, ...] = ()
    activities: tuple[Activity, ...] = ()
    bookings: tuple[Booking, ...] = ()
    disruptions: tuple[Disruption, ...] = ()
    locks: tuple[Lock, ...] = ()
    routes: tuple[ExtraRoute, ...] = ()
    own_rules: tuple[OwnRule, ...] = ()
    now: Minute | None = None
    until: Minute | None = None
    rules: Rules = field(default_factory=Rules)
    costs: Costs = field(default_factory=Costs)
    roadef: RoadefTerms | None = None
    # With one, tails, rosters, slots and itineraries above are those of an accepted plan, and
    # only an actual departure makes a flight past.
    baseline: Baseline | None = None

    @property
    def has_cabins(self) -> bool:
        return (
            self.roadef is not None
            or any(kind.first_seats or kind.business_seats for kind in self.equipment)
            or any(booking.cabin != "E" for booking in self.bookings)
        )

    def __repr__(self) -> str:
        return (
            f"<Scenario: {len(self.flights)} flights, {len(self.aircraft)} aircraft, "
            f"{len(self.crew or ())} crew, {len(self.bookings)} bookings, "
            f"{len(self.disruptions)} disruptions>"
        )
