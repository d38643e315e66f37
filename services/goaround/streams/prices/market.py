"""What is left to sell on the live day, and who is still to ask for it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from goaround.formats import limits
from goaround.messages import events as e
from goaround.rules.facts import grouped
from goaround.streams.legs import Leg
from goaround.streams.projection import Projection

Route = tuple[str, ...]  # flights
Product = tuple[float, float]  # fare, and mean demand to come


@dataclass(frozen=True, slots=True)
class Market:
    """In the order of the ids, so that the order of arrival leaves no trace in a price."""

    seats: dict[str, int]  # unsold, of each flight on sale that a forecast names
    routes: dict[Route, list[Product]]  # the dearest first; none without demand


def market_of(day: Projection) -> Market:
    forecasts = grouped((each.flights, each) for each in day.airline.forecasts.values())
    named = sorted({name for route in forecasts for name in route})
    legs = {name: day.legs[name] for name in named if _on_sale(day, name)}
    sales = grouped((booking.flights, booking) for booking in day.airline.bookings.values())
    routes = {
        route: list(_to_come(forecasts[route], sales.get(route, [])))
        for route in sorted(forecasts)
        if all(name in legs for name in route) and _connects(day, [legs[name] for name in route])
    }
    taken = _passengers(day)
    return Market(
        seats={name: _unsold(day, leg, taken[name]) for name, leg in legs.items()},
        routes={route: products for route, products in routes.items() if products},
    )


def _on_sale(day: Projection, name: str) -> bool:
    """The onward flight of a diversion is not in the schedule, and is not sold."""
    leg = day.legs.get(name)
    if leg is None or name not in day.airline.flights or leg.left or leg.cancelled or leg.dropped:
        return False
    return day.now is None or leg.planned <= day.now + limits.OPEN_SPAN


def _connects(day: Projection, legs: list[Leg]) -> bool:
    return all(
        inbound.flight.destination == onward.flight.origin
        and onward.departure - inbound.arrival
        >= day.airline.airports[onward.flight.origin].min_connection
        for inbound, onward in pairwise(legs)
    )


def _to_come(forecasts: list[e.Forecast], sales: list[e.BookingEvent]) -> Iterator[Product]:
    """A sale counts against the dearest class that its fare reaches, or else the cheapest."""
    classes = sorted(forecasts, key=lambda each: (-each.fare, each.fare_class))
    left = [each.demand for each in classes]
    for booking in sales:
        if (sold := booking.sold_at or booking.at) is not None:
            place = next((n for n, each in enumerate(classes) if each.fare <= booking.fare), -1)
            if sold > classes[place].at:
                left[place] -= booking.passengers
    return ((each.fare, demand) for each, demand in zip(classes, left, strict=True) if demand > 0)


def _passengers(day: Projection) -> Counter[str]:
    """By flight, with each booking where the accepted plan has put it."""
    taken: Counter[str] = Counter()
    for booking in day.airline.bookings.values():
        for flights, passengers in day.orders.ways(booking):
            for name in flights:
                taken[name] += passengers
    return taken


def _unsold(day: Projection, leg: Leg, passengers: int) -> int:
    equipment = day.airline.type_of(leg.tail)
    deadheads = sum(role == "DH" for role in leg.crew.values())
    return max(0, (equipment.seats if equipment else 0) - passengers - deadheads)
