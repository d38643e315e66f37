"""Old days are dropped, and where they left each tail and person is carried forward."""

from goaround.domain.time import DAY, Minute, to_minute
from goaround.messages import events as e
from goaround.streams.airline import NO_SETTINGS, Carried
from goaround.streams.intake import is_over
from goaround.streams.ledger import ENDINGS, ONWARD, Ledger, Rows
from goaround.streams.legs import Leg
from goaround.streams.projection import Projection


def horizon(day: Projection) -> Minute | None:
    """The start of yesterday, UTC. Nothing is retired on the day that a schedule starts from."""
    settings = day.airline.settings
    if day.now is None or settings is NO_SETTINGS or day.now - (settings.now or 0) < DAY:
        return None
    return (day.now // DAY - 1) * DAY


def retire(day: Projection, ledger: Ledger, before: Minute) -> Rows:
    """Gives the rows of what is carried forward, which must be stored ahead of the ledger's."""
    airline = day.airline
    old = {name for name, flight in airline.flights.items() if is_over(flight, before)}
    for name in sorted(day.legs, key=len):
        if name not in airline.flights and name.removesuffix(ONWARD) in old:
            old.add(name)
    rows: Rows = {}
    things: list[e.AircraftEvent | e.CrewEvent] = [
        *airline.aircraft.values(),
        *airline.crew.values(),
    ]
    for thing in things:
        known = airline.carried.get(thing.key)
        if (not known or known.through < before) and (carried := _carry(day, thing, old, before)):
            airline.carried[thing.key] = carried
            rows["carried/" + thing.key] = carried.model_dump_json()
    for key in [key for key, event in ledger.held.items() if _is_old(event, old, before)]:
        ledger.forget(key)
    for key in [key for key, event in ledger.held.items() if _is_orphan(event, ledger)]:
        ledger.forget(key)
    for key in [key for key in airline.carried if key not in ledger.held]:
        del airline.carried[key]
        rows["carried/" + key] = None
    airline.touched.everything = True
    return rows


def _carry(
    day: Projection, thing: e.AircraftEvent | e.CrewEvent, old: set[str], before: Minute
) -> Carried | None:
    airline = day.airline
    minutes = fed_minutes = None
    if isinstance(thing, e.AircraftEvent):
        flown = _flown(day.routes.get(thing.tail, []), old)
        minutes, fed_minutes = airline.minutes_left(thing), thing.minutes_to_maintenance
        if any(is_over(check, before) for check in airline.checks(thing.tail)):
            minutes = None  # the check is done; the feed says when the next one falls due
        elif not flown:
            return None
        elif minutes is not None:
            minutes = max(0, minutes - sum(leg.arrival - leg.departure for leg in flown))
    elif not (flown := _flown(day.lines.get(thing.id, []), old)):
        return None
    return Carried(
        through=before,
        station=flown[-1].flight.destination if flown else airline.station(thing),
        minutes=minutes,
        fed_station=thing.station,
        fed_minutes=fed_minutes,
    )


def _flown(legs: list[Leg], old: set[str]) -> list[Leg]:
    return [leg for leg in legs if leg.flies and leg.flight.id in old]


def _is_old(event: e.Event, flights: set[str], before: Minute) -> bool:
    if isinstance(event, ENDINGS):
        return event.at is not None and to_minute(event.at) < before
    return is_over(event, before) or event.__dict__.get("flight") in flights


def _is_orphan(event: e.Event, ledger: Ledger) -> bool:
    """All the flights that it names are gone."""
    if isinstance(event, e.BookingEvent | e.Forecast):
        return not any(ledger.knows("flight/" + name) for name in event.flights)
    flight = event.__dict__.get("flight")
    return flight is not None and not ledger.knows("flight/" + flight)
