"""Seeded synthetic scenarios of up to three days that use the optional rules and costs.

Each feature is drawn near its limits, so that across seeds every one of them binds.
"""

from dataclasses import replace
from itertools import permutations
from random import Random

from goaround.domain.disruptions import DepartureSlot
from goaround.domain.own_rules import Condition, OwnRule
from goaround.domain.policy import Costs, Rules
from goaround.domain.scenario import Airport, ExtraRoute, PastDuty, Scenario, Slot
from goaround.domain.time import DAY, HOUR
from tests import random_scenarios as plain

FEATURES = ("far117", "easa", "own", "rights", "aircraft", "prices")

_PLACES = (
    ("DE", 50.0, 8.6, "Europe/Berlin"),
    ("FR", 49.0, 2.5, "Europe/Paris"),
    ("GR", 37.9, 23.9, "Europe/Athens"),
    ("US", 40.6, -73.8, "America/New_York"),
    ("US", 42.0, -87.9, "America/Chicago"),
    ("IN", 28.6, 77.1, "Asia/Kolkata"),
)


def rich_scenario(seed, features, flights=24):
    rng = Random(seed)
    day = _planned(rng, flights)
    for law in {"far117", "easa"}.intersection(features):
        day = replace(day, rules=replace(day.rules, crew_law=law))
    if {"far117", "easa", "own"}.intersection(features):
        day = _with_crew_details(rng, day)
    for feature, add in (("own", _own), ("rights", _rights), ("aircraft", _aircraft)):
        if feature in features:
            day = add(rng, day)
    return with_bid_prices(rng, day) if "prices" in features else day


def with_bid_prices(rng, day):
    flights = (replace(f, bid_price=rng.choice([0, 35.5, 180, 700])) for f in day.flights)
    costs = replace(day.costs, seat_displaced=rng.choice([0.5, 1]))
    return replace(day, flights=tuple(flights), costs=costs)


def _planned(rng, size):
    codes, equipment = plain._CODES[: rng.randint(3, 5)], plain._equipment(rng)
    if rng.random() < 0.2:
        equipment = (replace(equipment[0], first_officers=2), *equipment[1:])
    blocks = {pair: rng.choice([35, 60, 90, 150, 210]) for pair in permutations(codes, 2)}
    aircraft, schedule = plain._schedule(rng, size // 2, codes, blocks, equipment, False)
    # From 2 March; the clocks change on the 8th in America and on the 29th in Europe.
    start = plain.MIDNIGHT + rng.choice([0, 5, 26]) * DAY + rng.randrange(0, DAY, 15)
    flights = []
    for plane in aircraft[: rng.randint(2, 4)]:
        station, time = plane.station, start + rng.randrange(0, 4 * HOUR, 5)
        while len(flights) < size and time < start + 66 * HOUR and rng.random() < 0.93:
            to = rng.choice([code for code in codes if code != station])
            name, lands = f"F{len(flights) + 101}", time + blocks[station, to]
            ends = {"origin": station, "destination": to, "departure": time, "arrival": lands}
            flights.append(replace(schedule[0], id=name, number=name[1:], tail=plane.tail, **ends))
            rest = rng.choice([680, 760, 900, 1200, 2000]) if rng.random() < 0.2 else 0
            station, time = to, lands + max(rest, rng.choice([40, 45, 60, 120]))
    if len(flights) < 6:
        return _planned(rng, size)
    departures = sorted(flight.departure for flight in flights)
    airports = (
        Airport(code=code, min_connection=30, country=c, latitude=n, longitude=e, timezone=zone)
        for code, (c, n, e, zone) in zip(codes, rng.sample(_PLACES, len(codes)), strict=True)
    )
    day = Scenario(
        airports=tuple(airports),
        equipment=equipment,
        aircraft=aircraft,
        flights=tuple(flights),
        now=rng.choice([departures[0] - 120, departures[1] + 5, departures[len(flights) // 3] + 5]),
        until=rng.choice([None, departures[-1] + 600, departures[-2]]),
        rules=Rules(max_duty=rng.choice([840, 1000]), max_flying=rng.choice([540, 800])),
        costs=Costs(),
    )
    day = plain._with_maintenance(rng, day)
    day = plain._with_crew(rng, replace(day, bookings=plain._bookings(rng, day)))
    return plain._disrupt(rng, day)


def _history(rng, first):
    if rng.random() < 0.3:  # the same hours, day after day
        starts = range(first - rng.randint(1, 4) * DAY, first, DAY)
        return tuple(PastDuty(start=at, end=at + 9 * HOUR, flying=300, sectors=5) for at in starts)
    rows, end = [], first - rng.choice([9, 11, 13, 20, 40]) * HOUR
    for _ in range(rng.choice([1, 3, 5, 7])):
        length = rng.choice([6, 9, 11, 13]) * HOUR
        more = {"sectors": rng.randint(2, 5), "extension": rng.choice([0, 0, 30, 45])}
        rows.append(PastDuty(start=end - length, end=end, flying=length // 2, **more))
        end -= rng.choice([DAY, DAY, DAY, length + 11 * HOUR, 2 * DAY])
    month = PastDuty(
        start=first - 31 * DAY,
        end=min(end, first - rng.choice([9, 23, 25]) * DAY),
        duty=rng.choice([60, 100, 130]) * HOUR,
        flying=rng.choice([40, 60, 85]) * HOUR,
    )
    year = PastDuty(start=first - 370 * DAY, end=first - 31 * DAY, duty=0, flying=0)
    year = replace(year, flying=rng.choice([0, 810, 905]) * HOUR, duty=1500 * HOUR)
    return (year, month, *reversed(rows))


def _with_crew_details(rng, day):
    first = min(flight.departure for flight in day.flights) - day.rules.report
    codes, people = [airport.code for airport in day.airports], []
    for person in day.crew:
        on_call = day.now - rng.choice([0, 3, 7, 13, 15]) * HOUR
        called = person.reserve or rng.random() < 0.15  # or already called out
        details = {
            "base": rng.choice([None, *codes]),
            "timezone": rng.choice([None, None, "Europe/London"]),
            "acclimatised": rng.random() < 0.85,
            "standby": rng.choice(["home", "airport"]),
            "reserve": (on_call, on_call + rng.choice([12, 30]) * HOUR) if called else None,
            "history": _history(rng, first) if rng.random() < 0.4 else (),
        }
        people.append(replace(person, **details))
    costs = replace(day.costs, crew_hotel=rng.choice([0, 140]), duty_extended=rng.choice([0, 500]))
    rules = replace(day.rules, max_extension=rng.choice([20, 120, 120, 500]))
    return replace(day, crew=tuple(people), costs=costs, rules=rules)


def _own(rng, day):
    def condition():
        measure, side, limit = rng.choice(
            [
                *(("sectors", "<=", 2), ("duty", "<=", 420), ("flying", "<=", 300)),
                *(("block", "<=", 150), ("sit", ">=", 45), ("sit", "<=", 100)),
                *(("rest", ">=", 720), ("away", "<=", 900), ("nights", "<=", 0)),
                *(("report_time", ">=", 300), ("landing_time", "<=", 1300)),
            ]
        )
        return Condition(measure, side, limit)

    def prices():
        return rng.choice([{}, {"price": 300}, {"price_each": 2.5}, {"price": 50, "price_each": 1}])

    def some(names):
        return tuple(rng.sample(names, max(1, len(names) // 2))) if rng.random() < 0.25 else ()

    codes = [airport.code for airport in day.airports]
    rules = [
        OwnRule(
            name=f"rule{k}",
            require=condition(),
            when=tuple(condition() for _ in range(rng.randint(0, 2))),
            ranks=some(["CA", "FO", "FA"]),
            bases=some(codes),
            crew=some([person.id for person in day.crew]),
            equipment=some([kind.code for kind in day.equipment]),
            origins=some(codes),
            **prices(),
        )
        for k in range(rng.randint(1, 3))
    ]
    late = Condition("delay", "<=", rng.choice([15, 60]))
    rules.append(OwnRule(name="punctual", require=late, destinations=some(codes), **prices()))
    return replace(day, own_rules=tuple(rules))


def _rights(rng, day):
    equipment = (
        replace(kind, first_seats=rng.choice([0, 4]), business_seats=rng.choice([0, 12, 20]))
        for kind in day.equipment
    )
    bookings = (
        replace(booking, cabin=rng.choice("EEEBF"), priority=rng.choice([1, 1, 1.5, 4]))
        for booking in day.bookings
    )
    switches = ("eu261", "eu_carrier", "extraordinary_circumstances", "us_dot")
    rules = replace(day.rules, **{name: rng.random() < 0.65 for name in switches})
    day = replace(day, rules=rules, costs=replace(day.costs, euro=rng.choice([1, 1.1])))
    if rng.random() < 0.6:
        day = replace(day, equipment=tuple(equipment), bookings=tuple(bookings))
    return day


def _aircraft(rng, day):
    codes = [airport.code for airport in day.airports]
    pairs = list(permutations(codes, 2))

    def barred(chance):
        places = [*codes[1:], *(">".join(pair) for pair in pairs)]
        return (rng.choice(places),) if rng.random() < chance else ()

    spare = replace(day.aircraft[0], tail="SPARE", spare=True, minutes_to_maintenance=None)
    late = max(flight.arrival for flight in day.flights)
    shared = tuple(Slot(station=codes[0], start=late + k, end=late + k + 90) for k in (0, 60, 200))
    slots = (
        DepartureSlot(flight=f.id, start=f.departure + wait, end=f.departure + wait + 16)
        for f in rng.sample(day.flights, 2)
        if f.departure >= day.now and (wait := rng.choice([-5, 40, 400]))
    )
    checks = {event.tail: event.slots for event in day.maintenance}
    for plane in day.aircraft:
        if rng.random() < 0.6:
            checks[plane.tail] = (*checks.get(plane.tail, ()), *shared[: rng.randint(1, 3)])
    day = replace(
        day,
        airports=tuple(replace(a, hangar_places=rng.choice([None, 1, 1, 2])) for a in day.airports),
        equipment=tuple(
            replace(kind, range_minutes=rng.choice([None, None, 160]), barred=barred(0.2))
            for kind in day.equipment
        ),
        aircraft=tuple(replace(plane, barred=barred(0.3)) for plane in (*day.aircraft, spare)),
        maintenance=tuple(
            plain.Maintenance(event=f"M{tail}", tail=tail, slots=own)
            for tail, own in checks.items()
        ),
        disruptions=(*day.disruptions, *slots),
        costs=replace(day.costs, tail_swapped=75 * (len(day.flights) % 2)),
        routes=tuple(
            ExtraRoute(origin=a, destination=b, minutes=rng.choice([50, 100, 170]))
            for a, b in pairs
            if rng.random() < 0.7
        ),
    )
    if rng.random() < 0.8:
        return day
    events = tuple(event for event in day.disruptions if event.kind != "crew_unavailable")
    own = tuple(rule for rule in day.own_rules if rule.about_flights)
    return replace(day, crew=None, rosters=(), activities=(), disruptions=events, own_rules=own)
