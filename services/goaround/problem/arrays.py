"""A scenario as the solver sees it: integer arrays, with the past already folded in.

Nothing here says which format a scenario came from: every difference is data. Entities keep
their order in the scenario. Times are minutes after `Problem.epoch` and money is in mills.
A `*_first` column gives each entity's rows in another table: entity i owns rows
`first[i]` up to `first[i + 1]`. Grids of lists are padded with NONE.
"""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Column = Annotated[NDArray[np.int64], 1]
Grid = Annotated[NDArray[np.int64], 2]

MILLS = 1000  # to one unit of the scenario's currency

NONE = -1
UNLIMITED = 10**9  # a count or a time that never binds
NEVER = -(10**9)  # the time of something that has not happened
FORBIDDEN = 10**15  # the cost of what is not allowed

# Kinds of flight. FIXED ones cannot change but can still be boarded.
PAST, OPEN, FIXED = 0, 1, 2
# Roles; the first three are also the ranks.
CAPTAIN, FIRST_OFFICER, ATTENDANT, DEADHEAD = 0, 1, 2, 3
# Cabins, high to low. Where cabins are not modelled, all seats are ECONOMY.
FIRST, BUSINESS, ECONOMY = 0, 1, 2
DOMESTIC, CONTINENTAL, INTERCONTINENTAL = 0, 1, 2


@dataclass(slots=True)
class Stations:
    connection: Column  # passengers' minimum
    gates: Column  # UNLIMITED if not limited
    # [station, minute // 60]: movements left for open and extra flights, never negative.
    departures: Grid
    arrivals: Grid
    # Closures and curfews: sorted, merged.
    closed_first: Column
    closed_start: Column
    closed_end: Column
    extra_block: Grid  # [origin, destination]: an extra flight's minutes; 0 if not allowed
    haul: Grid  # [origin, destination]


@dataclass(slots=True)
class Fleet:
    """One row for each equipment."""

    seats: Grid  # [equipment, cabin]
    turn: Column
    transit: Column  # replaces `turn` between the two legs of a multi-leg flight
    range: Column  # its longest flight; 0 if it may fly no extra one
    barred: Grid  # [equipment, k]: origin * stations + destination of extra flights it may not fly
    hourly_cost: Column  # of an extra flight, for each hour begun
    complement: Grid  # [equipment, rank]; all 0 when no flight needs a crew
    # End positions. An aircraft counts toward one pool on each level (same equipment, same
    # model, ...), and each aircraft that a station lacks in a pool costs `pool_cost`.
    pool: Grid  # [equipment, level]
    pool_cost: Column
    wanted: Grid  # [pool, station]


@dataclass(slots=True)
class Tails:
    equipment: Column
    station: Column  # after its flights that cannot change
    landed: Column  # arrival of the last of those, or NEVER
    last_flight: Column  # that flight, or NONE
    minutes_left: Column  # block minutes to maintenance after those; may be negative or UNLIMITED
    # Outages. A flight whose `day` is `outage_first_day` must also land by the outage's start,
    # and one whose `day` is `outage_last_day` must leave after its end. Both may be NONE.
    outage_first: Column
    outage_start: Column
    outage_end: Column
    outage_first_day: Column
    outage_last_day: Column
    # Maintenance slots that can still be chosen. A `slot_done` slot lies before the tail's last
    # past flight: choosing it asks nothing more of the tail, and lifts `minutes_left`.
    slot_first: Column
    slot_station: Column
    slot_start: Column
    slot_end: Column
    slot_cost: Column
    slot_done: Column
    slot_tail: Column
    # Places in the slot's hangar, or UNLIMITED; and other tails' slots there that overlap it.
    slot_places: Column
    rival_first: Column
    rival: Column
    missed_cost: Column  # of choosing no slot: 0 with no event, FORBIDDEN if it is mandatory
    missed_after: Column  # with no slot chosen, open flights land by this; UNLIMITED with no event
    route_cost: Column  # of flying any other set of open flights than planned


@dataclass(slots=True)
class Flights:
    kind: Column
    origin: Column
    destination: Column
    scheduled: Column  # departure
    block: Column  # for a flight that is not open, as it is flown
    day: Column  # scheduled // 1440; an extra flight's is that of its departure
    # The departure window, both ends included. They are equal for a flight that is not open,
    # and `latest < earliest` for an open one that cannot fly.
    earliest: Column
    latest: Column
    # The accepted departure; NONE if accepted as cancelled; NEVER if nothing was promised.
    promised: Column
    tail: Column  # as planned
    # The leg before, in a multi-leg flight; else NONE. If both fly, one tail flies them in a row.
    # If that leg is cancelled, this one needs the longer of `turn` and `transit`, and cannot be
    # the first flight that a tail ever flies.
    previous: Column
    cancel_cost: Column  # may be negative
    equipment_cost: Grid  # [flight, equipment]: may be negative; FORBIDDEN if it may not fly it
    seats: Grid  # [flight, cabin]: seats on offer, for FIXED flights only
    # [flight, 3 * k]: a delay, the price of exceeding it, and that of each minute beyond it.
    late_prices: Grid


@dataclass(slots=True)
class Crew:
    rank: Column
    qualified: Grid  # [person, equipment]: 0 or 1
    # Where past flights leave each person.
    station: Column
    landed: Column  # or NEVER
    last_tail: Column  # or NONE
    # The duty in hand, counting a report time that has passed. A flight that leaves `rest_gap`
    # or more after `duty_last` starts a new duty, which needs notice.
    duty_start: Column
    duty_last: Column  # or NEVER
    duty_flying: Column
    # The window for the departure of the first open flight: report time and reserve hours.
    first_earliest: Column
    first_latest: Column
    # Activities and absences.
    busy_first: Column
    busy_start: Column
    busy_end: Column
    # Out of position: ends elsewhere than `home`, or last lands (past flights count) after this.
    home: Column
    home_by: Column
    call_cost: Column  # of having any open flight
    planned: Grid  # [person, k]: planned open flights in order
    planned_role: Grid
    pinned: Grid  # [person, k]: flights that a lock has them operate


@dataclass(slots=True)
class Law:
    """Crew law, hotels and an airline's own rules. `problem.duty_columns` names the columns.

    With none of them in use, `people` has no rows.
    """

    terms: Column
    limits: Grid  # [quarter of an hour of the report time, limit]; then the same, unacclimatised
    totals: Grid  # cumulative limits
    rules: Grid
    stations: Grid
    fleet: Grid
    people: Grid
    duty: Grid  # [person, running total], as the past leaves them


@dataclass(slots=True)
class Bookings:
    """What is left of each booking after the past flights that it keeps. Costs are a head."""

    size: Column  # 0 once past flights have delivered it
    kept: Column  # how many booked flights lie behind it
    station: Column
    ready: Column  # earliest departure from there
    destination: Column
    due: Column  # booked arrival
    deadline: Column  # latest arrival
    long_deadline: Column  # the same, for an itinerary with an INTERCONTINENTAL flight still to fly
    max_flights: Column  # still to fly
    booked: Grid  # [booking, k]: booked flights still ahead; may include PAST ones that it missed
    booked_cabin: Grid
    delay_cost: Column  # a minute after `due`
    meal_after: Column  # `meal_cost` is due for a delay longer than this
    cabin: Column  # a seat below this is a downgrade, unless it is a booked flight and cabin
    stranded_cost: Column
    meal_cost: int
    hotel_after: int
    hotel_cost: int
    rebooked_cost: int  # on any other flights than `booked`
    # By flight: of a seat for someone whose `booked` lacks it. Flights beyond its end are free.
    displaced_cost: Column
    downgrade_cost: Grid  # [3 * cabin + seat's cabin, haul], for each flight
    downgrade_refund: Column  # on top of that
    # Passenger rights; `steps` has no rows without them. What is owed depends on the booked
    # flights: `own_arrival` is NONE if one is cancelled, and UNLIMITED if they do not connect.
    tariff: Column
    steps: Grid  # [3 * tariff + cause, 2 * k]: a delay, and what falls due from that delay on
    own_arrival: Column
    denied_cost: Column  # is in `stranded_cost` while the booked flights connect


@dataclass(slots=True)
class Terms:
    now: int  # or NEVER. No extra flight leaves before it
    until: int  # extra flights land by this
    horizon: int  # a whole number of hours, after every arrival that is possible
    delay_cost: int  # a minute of an open flight
    swap_cost: int  # an open flight has another tail than planned
    extra_cost: int  # of an extra flight, beyond its hours
    promise_cost: int  # an open flight's departure, NONE when cancelled, differs from a promise
    crew_connection: int
    report: int
    rest_gap: int  # release + min_rest + report
    max_duty: int
    max_flying: int
    leg_changed_cost: int
    deadhead_cost: int
    crew_position_cost: int
    lock_cost: int  # of each pinned flight that its person does not operate; 0 with no locks
    sunk_cost: int  # what no decision changes, such as the delay of delivered passengers


@dataclass(slots=True)
class Problem:
    epoch: int  # a UTC midnight, as a domain minute, before every flight and report time
    terms: Terms
    stations: Stations
    fleet: Fleet
    tails: Tails
    flights: Flights
    crew: Crew
    law: Law
    bookings: Bookings


@dataclass(slots=True)
class Solution:
    """A plan in the problem's terms. A draft is one that may break rules or leave seats empty."""

    # The problem's flights, then the extra ones. Both are NONE for a cancelled flight.
    departure: Column
    tail: Column
    extra_origin: Column
    extra_destination: Column
    slot: Column  # for each tail: a row of the slot columns, or NONE
    # Rows of (person, open or extra flight, role). An extra flight that needs attendants and has
    # none is a ferry, and takes no passengers.
    assignments: Grid
    # Parties of passengers who are carried. The rest of each booking is stranded.
    party_booking: Column
    party_size: Column
    party_flights: Grid  # [party, k]: flights still ahead
    party_cabins: Grid
