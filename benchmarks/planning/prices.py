"""From a booking to a fresh bid price: `python -m benchmarks.planning.prices`.

A broker, the stream worker and the prices service hold `hub650`, with synthetic forecasts. A probe
books all the seats left on a flight, which lifts its price to a fare that nothing else can bring
about. The time runs from just before the probe is sent until that price is read from its topic.
"""

import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import count
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.figures import table, with_blocks
from benchmarks.measure import machine
from goaround.domain.scenario import Scenario
from goaround.domain.time import to_datetime
from goaround.formats.load import load
from goaround.messages import events as e
from goaround.messages.parsing import parse_event
from goaround.runtime.servers.system import System
from goaround.streams.faust_app.sending import send_events
from goaround.streams.faust_app.state import wait_until_applied
from goaround.streams.feed import scenario_events
from goaround.transport import topics
from goaround.transport.publisher import Publisher
from goaround.transport.reader import Reader

ROOT = Path(__file__).parents[2]
_SCENARIO = ROOT / "benchmarks/scenarios/hub650/closed-12-14"
_PAGE = ROOT / "docs/bid-prices.md"
_CLASSES = {"Y": (2.0, 0.04), "B": (1.4, 0.06), "M": (1.0, 0.1), "Q": (0.6, 0.15)}  # of the sold
_PROBES = 15  # for each row
_PROBE_FARE = 50_000.0
_RATES = (0, 200)  # other bookings a second
_PATIENCE = 60.0


def forecasts(day: Scenario) -> list[e.Forecast]:
    """Four classes on each booked itinerary that has not begun, in proportion to its sales."""
    rng, now = Random(1), day.now or 0
    ahead = {flight.id for flight in day.flights if flight.departure >= now}
    sold: Counter[tuple[str, ...]] = Counter()
    fares = {}
    for booking in day.bookings:
        if ahead.issuperset(booking.flights):
            sold[booking.flights] += booking.passengers
            fares[booking.flights] = booking.fare
    return [
        e.Forecast(
            flights=route,
            fare_class=name,
            fare=round(fares[route] * fare, 2),
            demand=passengers * share * rng.uniform(0.5, 1.5),
            at=to_datetime(now),
        )
        for route, passengers in sold.items()
        for name, (fare, share) in _CLASSES.items()
    ]


def _roomy_flights(day: Scenario) -> list[tuple[str, int]]:
    """Flights to probe, each with its aircraft's seats."""
    seats = {kind.code: kind.seats for kind in day.equipment}
    size = {aircraft.tail: seats[aircraft.equipment] for aircraft in day.aircraft}
    load: Counter[str] = Counter()
    for booking in day.bookings:
        load.update(dict.fromkeys(booking.flights, booking.passengers))
    ahead = (flight for flight in day.flights if flight.departure >= (day.now or 0))
    roomy = [(f.id, size[f.tail]) for f in ahead if size[f.tail] - load[f.id] >= 20]
    return Random(2).sample(roomy, _PROBES * len(_RATES))


def _sell(publisher: Publisher, sales: Iterator[e.Event], rate: int, stop: threading.Event) -> None:
    began = time.monotonic()
    for step in count(1):
        if stop.wait(began + step / 20 - time.monotonic()):
            return
        send_events(publisher, [next(sales) for _ in range(rate // 20)])


def _sales(demand: list[e.Forecast], probed: set[str]) -> Iterator[e.Event]:
    rng = Random(3)
    others = [each for each in demand if probed.isdisjoint(each.flights)]
    for number in count():
        each = rng.choice(others)
        at = each.at + timedelta(seconds=1)
        yield e.BookingEvent(
            id=f"sale-{number}", passengers=1, fare=each.fare, flights=each.flights, at=at
        )


def _probe(publisher: Publisher, reader: Reader, flight: str, seats: int) -> float:
    began = time.monotonic()
    group = e.BookingEvent(id=f"probe-{flight}", passengers=seats, fare=1, flights=(flight,))
    send_events(publisher, [group])
    while time.monotonic() - began < _PATIENCE:
        for record in reader.poll(0.1):
            price = parse_event(record.value)
            if isinstance(price, e.BidPrice) and (price.flight, price.price) == (
                flight,
                _PROBE_FARE,
            ):
                return time.monotonic() - began
    raise SystemExit(f"the price of {flight} never rose")


def measure(day: Scenario, system: System) -> str:
    demand, flights = forecasts(day), _roomy_flights(day)
    tops = [
        e.Forecast(flights=(name,), fare_class="top", fare=_PROBE_FARE, demand=1, at=demand[0].at)
        for name, _ in flights
    ]
    sales, rows = _sales(demand, {name for name, _ in flights}), []
    with (
        Publisher(system.connection, linger_ms=5) as publisher,
        Reader(system.connection, [topics.PRICES]) as reader,
        ThreadPoolExecutor(1) as background,
    ):
        send_events(publisher, [*scenario_events(day, disruptions=False), *demand, *tops])
        if not wait_until_applied(system.connection, _PATIENCE) or not reader.poll(_PATIENCE):
            raise SystemExit("no prices were published")
        time.sleep(2)  # for the rest of the load to be priced
        rng = Random(4)
        for rate in _RATES:
            stop, times = threading.Event(), []
            selling = background.submit(_sell, publisher, sales, rate, stop)
            try:
                for _ in range(_PROBES):
                    time.sleep(rng.uniform(0, 1 if rate else 0.2))  # anywhere in a burst
                    times.append(_probe(publisher, reader, *flights.pop()))
            finally:
                stop.set()
            selling.result()
            rows.append([str(rate), f"{median(times):.2f} s", f"{max(times):.2f} s"])
    priced = {name for each in demand for name in each.flights}
    size = (
        f"{len(day.flights):,} flights, of which {len(priced):,} are priced; "
        f"{len(day.bookings):,} bookings; {len(demand) + len(tops):,} forecasts; "
        f"{_PROBES} probes a row. On {machine()}."
    )
    return f"{table(['Other bookings a second', 'Median', 'Slowest'], rows)}\n\n{size}"


def main() -> None:
    with (
        TemporaryDirectory(prefix="goaround-prices-") as folder,
        System(Path(folder), services=["streams", "prices"], restart=False) as system,
    ):
        block = measure(load(_SCENARIO), system)
    print(block)
    _PAGE.write_text(with_blocks(_PAGE.read_text(), {"latency": block}))


if __name__ == "__main__":
    main()
