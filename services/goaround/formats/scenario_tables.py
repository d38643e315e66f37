"""The tables of a scenario folder, and their columns."""

from typing import get_args

from goaround.domain.law import StandbyKind
from goaround.domain.locks import LockKind
from goaround.formats import cells, geography, limits, terms
from goaround.formats.tables import Table

AIRPORTS = Table(
    "airports.csv",
    {"code": cells.name, "timezone": cells.timezone, "min_connection": cells.minutes},
    {
        "curfew_start": cells.clock,
        "curfew_end": cells.clock,
        "departures_per_hour": cells.count,
        "arrivals_per_hour": cells.count,
        "gates": cells.count,
        "latitude": geography.degrees(90),
        "longitude": geography.degrees(180),
        "country": geography.country,
        "hangar_places": cells.count,
    },
    most_rows=limits.AIRPORTS,
)
EQUIPMENT = Table(
    "equipment.csv",
    {
        "code": cells.name,
        "seats": cells.count,
        "min_turn": cells.minutes,
        "captains": cells.whole(0, 50),
        "first_officers": cells.whole(0, 50),
        "attendants": cells.whole(0, 50),
    },
    {
        "first_seats": cells.count,
        "business_seats": cells.count,
        "range_minutes": cells.positive,
        "barred": cells.words,
    },
    most_rows=limits.EQUIPMENT,
)
AIRCRAFT = Table(
    "aircraft.csv",
    {"tail": cells.name, "equipment": cells.text, "station": cells.text},
    {"minutes_to_maintenance": cells.minutes, "spare": terms.yes_or_no, "barred": cells.words},
    most_rows=limits.AIRCRAFT,
)
FLIGHTS = Table(
    "flights.csv",
    {
        "id": cells.word,
        "number": cells.name,
        "origin": cells.text,
        "destination": cells.text,
        "departure": cells.moment,
        "arrival": cells.moment,
        "tail": cells.text,
    },
    {
        "actual_departure": cells.moment,
        "actual_arrival": cells.moment,
        "diverted_to": cells.text,
        "onward_minutes": terms.block,
        "bid_price": cells.amount,
    },
    may_be_empty=("number",),
    most_rows=limits.FLIGHTS,
)
MAINTENANCE = Table(
    "maintenance.csv",
    {
        "event": cells.name,
        "tail": cells.text,
        "station": cells.text,
        "start": cells.moment,
        "end": cells.moment,
    },
)
CREW = Table(
    "crew.csv",
    {
        "id": cells.name,
        "rank": cells.one_of("CA", "FO", "FA"),
        "qualifications": cells.words,
        "station": cells.text,
    },
    {
        "reserve_from": cells.moment,
        "reserve_until": cells.moment,
        "standby": cells.one_of(*get_args(StandbyKind)),
        "base": cells.text,
        "timezone": cells.timezone,
        "acclimatised": terms.yes_or_no,
    },
    may_be_empty=("qualifications",),
    most_rows=limits.CREW,
)
CREW_HISTORY = Table(
    "crew_history.csv",
    {"crew": cells.text, "start": cells.moment, "end": cells.moment, "flying": cells.minutes},
    {"duty": cells.minutes, "sectors": cells.whole(0, 50), "extension": cells.minutes},
)
ROSTERS = Table(
    "rosters.csv",
    {"crew": cells.text, "flight": cells.text, "role": cells.one_of("CA", "FO", "FA", "DH")},
)
ACTIVITIES = Table(
    "activities.csv",
    {"crew": cells.text, "kind": cells.text, "start": cells.moment, "end": cells.moment},
    may_be_empty=("kind",),
)
BOOKINGS = Table(
    "bookings.csv",
    {"id": cells.name, "passengers": cells.count, "fare": cells.amount, "flights": cells.words},
    {"cabin": terms.cabin, "priority": terms.weight},
)
ROUTES = Table(
    "routes.csv", {"origin": cells.text, "destination": cells.text, "minutes": terms.block}
)
LOCKS = Table(
    "locks.csv",
    {"flight": cells.text, "kind": cells.one_of(*get_args(LockKind))},
    {"departure": cells.moment, "tail": cells.text, "crew": cells.text},
    most_rows=limits.LOCKS,
)

SETTINGS_FILE = "settings.toml"
EVENTS_FILE = "disruptions.jsonl"
OWN_RULES_FILE = "own_rules.toml"

REQUIRED = (AIRPORTS, EQUIPMENT, AIRCRAFT, FLIGHTS)
OPTIONAL = (MAINTENANCE, CREW, CREW_HISTORY, ROSTERS, ACTIVITIES, BOOKINGS, ROUTES, LOCKS)
FILES = (*(table.file for table in REQUIRED + OPTIONAL), SETTINGS_FILE, EVENTS_FILE, OWN_RULES_FILE)
