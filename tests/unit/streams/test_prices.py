"""Bid prices on the live day: a desk and a pricer, with no Kafka between them."""

import json
from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from goaround.domain.policy import Costs
from goaround.domain.scenario import Aircraft, Booking, Equipment
from goaround.domain.time import DAY, to_datetime
from goaround.formats.load import load, load_plan
from goaround.messages import events as e
from goaround.messages.live import PlanProposal
from goaround.streams.faust_app.ledger import Batch, Follower, Ledger, LostTrack
from goaround.streams.feed import scenario_events
from goaround.streams.prices import pricer
from goaround.streams.prices.market import market_of
from goaround.streams.prices.mirror import Mirror
from goaround.streams.prices.pricer import Pricer
from goaround.streams.replay.solvers import pushed_back as replay_solver
from tests.desks import Office, pushed_back, random_events
from tests.e2e.user import SMALL
from tests.random_scenarios import random_scenario
from tests.replays import played
from tests.shuttle_day import at, day, flight

OPENING = to_datetime(at(6))


class Shop(Office):
    """What the pricer publishes goes back to the desk, as it does through the topic."""

    def __init__(self, scenario):
        self.pricer, self.topic, self.clock = Pricer(), [], 0.0
        super().__init__(scenario)

    def send(self, *events, after=None):
        output = super().send(*events, after=after)
        self.pricer.follow(output.rows)
        self.clock += 10
        if news := self.pricer.tick(self.clock) + self.pricer.tick(self.clock + 1):
            self.topic += news
            self.send(*news, after=after)
        return output

    def prices(self):
        """As a recovery would see them."""
        return {f.id: f.bid_price for f in self.desk.snapshot().flights if f.bid_price}


def forecast(flights, fare, demand, when=OPENING):
    return e.Forecast(flights=flights, fare_class=f"C{fare}", fare=fare, demand=demand, at=when)


def sale(name, flights, passengers, fare=100, minutes=1, **more):
    when = OPENING + timedelta(minutes=minutes)
    return e.BookingEvent(
        id=name, flights=flights, passengers=passengers, fare=fare, at=when, **more
    )


def price(name, amount, hour=6):
    return e.BidPrice(flight=name, price=amount, at=to_datetime(at(hour)))


LADDER = forecast("out", 300, 20), forecast("out", 200, 30), forecast("out", 100, 40)


@pytest.fixture
def shop():
    """70 seats, and 90 passengers to come: the last seat sells at 100."""
    shop = Shop(day())
    shop.send(*LADDER)
    return shop


def test_the_price_is_the_fare_of_the_last_seat_and_rises_as_the_flight_fills(shop):
    assert shop.prices() == {"out": 100}
    shop.send(sale("a", "out", 25))
    assert shop.prices() == {"out": 200}
    shop.send(sale("b", "out", 30))
    assert shop.prices() == {"out": 300}
    shop.send(e.BookingCancelled(id="b", at=OPENING + timedelta(hours=1)))
    assert shop.prices() == {"out": 200}


@pytest.mark.parametrize(
    ("booking", "expected"),
    [
        (sale("a", "out", 25, fare=250), 100),  # the 200 class is used up with the seats
        (sale("a", "out", 25, fare=199), 200),
        (sale("a", "out", 25, fare=250, minutes=0), 200),  # the forecast knew of it
        (sale("a", "out", 25, fare=250, sold_at=OPENING - timedelta(days=9)), 200),
        (sale("a", "out back", 25, fare=250), 200),  # another itinerary
        (sale("a", "out", 60, fare=50), 300),  # only the cheapest class is used up
    ],
)
def test_a_later_sale_uses_up_the_dearest_class_that_its_fare_reaches(shop, booking, expected):
    shop.send(booking)
    assert shop.prices() == {"out": expected}


def test_a_new_forecast_starts_the_count_again(shop):
    shop.send(sale("a", "out", 25, fare=250))
    shop.send(forecast("out", 200, 30, OPENING + timedelta(minutes=2)))
    assert shop.prices() == {"out": 200}


def test_a_connection_is_worth_its_fare_less_the_other_flights_seat_until_it_breaks(shop):
    shop.send(forecast("out back", 450, 10), sale("a", "back", 65))
    assert shop.prices() == {"out": 100, "back": 350}
    shop.send(sale("b", "back", 9))  # oversold: what a freed seat would earn
    assert shop.prices() == {"out": 100, "back": 350}
    shop.send(e.AirportEvent(code="BBB", timezone="UTC", min_connection=61, at=OPENING))
    assert shop.prices() == {"out": 100}


def test_only_a_changed_price_is_published_even_after_a_restart(shop):
    said = list(shop.topic)
    assert [event.kind for event in said] == ["bid_price", "prices_confirmed"]
    shop.send(*LADDER, sale("a", "out", 1))
    shop.pricer = Pricer(shop.topic)
    shop.pricer.follow(dict(shop.table))
    shop.send()
    assert shop.topic == said
    shop.send(sale("a", "out", 25, minutes=2))
    assert [event.price for event in shop.topic[2:]] == [200] == list(shop.prices().values())


def test_a_burst_is_solved_once_and_cannot_put_the_solve_off_for_long():
    office, patient = Office(day()), Pricer()
    office.send(*LADDER)
    patient.follow(dict(office.table))
    solved = []
    for step in range(12):
        patient.follow(office.send(sale(f"s{step}", "out", 3)).rows)
        solved += [step for event in patient.tick(step / 8) if event.kind == "bid_price"]
    assert solved == [8]


@pytest.mark.parametrize(
    "news",
    [
        e.ClockTick(now=at(10, 1)),
        e.OffBlocks(flight="out", actual_departure=at(6)),
        e.FlightCancelledEvent(id="x", flight="out"),
        e.Removed(entity="flight", id="out"),
    ],
)
def test_a_flight_that_has_left_or_will_not_fly_is_withdrawn(shop, news):
    shop.send(news)
    assert (shop.topic[-1].kind, shop.topic[-1].id) == ("bid_price_withdrawn", "out")
    assert shop.prices() == {} and not shop.heard("dead_letter")


def test_a_plan_counts_once_it_is_accepted_with_its_cancellations_and_rebookings():
    folder = SMALL / "cancel-round-trip"
    scenario = load(folder)
    shop, now = Shop(scenario), to_datetime(scenario.now)
    shop.send(*(forecast(name, 300, 20, now) for name in ("F102", "F202")))
    shop.send(forecast("F202", 100, 30, now))
    shop.propose("best", load_plan(scenario, folder / "best"))
    assert shop.pricer.prices == {"F102": 0, "F202": 100}
    assert shop.accept("best").state == "accepted"
    assert shop.pricer.prices == shop.prices() == {"F202": 300}
    shop.restart()
    afresh = Pricer()
    afresh.follow(dict(shop.table))
    afresh.tick(0), afresh.tick(1)
    assert afresh.prices == shop.prices() == {"F202": 300}


def test_an_accepted_change_of_equipment_changes_the_seats():
    usual, small = day(), Equipment(code="ATR", seats=40, min_turn=30)
    spare = Aircraft(tail="N2", equipment="ATR", station="AAA")
    shop = Shop(day(equipment=(*usual.equipment, small), aircraft=(*usual.aircraft, spare)))
    shop.send(*LADDER, e.Recover(id="go"))
    plan = pushed_back(shop.desk.snapshot())
    swapped = [replace(row, tail="N2") for row in plan.operations]
    shop.propose("swap", replace(plan, operations=tuple(swapped)))
    shop.accept("swap")
    assert shop.prices() == {"out": 200}


def test_no_forecast_or_price_starts_a_recovery_or_makes_a_plan_stale():
    shop = Shop(day())
    shop.send(e.FlightDelayedEvent(id="late", flight="out", minutes=90))
    shop.propose("kept")
    said = len(shop.said)
    (out,) = (event for event in scenario_events(day()) if event.key == "flight/out")
    shop.send(*LADDER, out.model_copy(update={"bid_price": 5.0, "at": OPENING}))
    shop.send(sale("a", "out", 25), price("back", 80))
    assert shop.prices() == {"out": 200, "back": 80} and shop.said[said:] == []
    assert shop.accept("kept").state == "accepted"


def test_a_price_lapses_an_hour_after_it_was_last_confirmed(shop):
    shop.send(e.ClockTick(now=at(8)))
    assert shop.topic[-1].kind == "prices_confirmed"
    Office.send(shop, e.ClockTick(now=at(9)))  # the pricer has gone
    shop.restart()
    assert shop.prices() == {"out": 100}
    Office.send(shop, e.ClockTick(now=at(9, 1)))
    assert shop.prices() == {}


def test_on_the_wall_clock_prices_are_confirmed_only_while_the_desk_is_there():
    office, lone = Office(day()), Pricer()
    office.wall = at(6) * 60 + 30.5
    office.send(e.SettingsEvent(clock="wall", at=OPENING), *LADDER)
    lone.follow(dict(office.table))
    first = lone.tick(office.wall - 1) + lone.tick(office.wall)
    assert {event.at.timestamp() for event in first} == {office.wall}
    office.wall += 3600
    assert lone.tick(office.wall) + lone.tick(office.wall + 1) == []
    lone.follow(office.send().rows)
    (confirmed,) = lone.tick(office.wall) + lone.tick(office.wall + 1)
    assert confirmed.kind == "prices_confirmed"


def test_a_scenarios_own_price_and_cost_cross_the_feed_and_hold_under_a_published_price():
    priced = flight("out", "AAA-BBB", at(10), bid_price=75)
    shop = Shop(day(flights=(priced,), costs=Costs(seat_displaced=1)))
    assert shop.prices() == {"out": 75} and shop.desk.snapshot().costs.seat_displaced == 1
    shop.send(price("out", 0))
    assert shop.prices() == {}
    shop.send(e.ClockTick(now=at(8)))
    assert shop.prices() == {"out": 75}


def test_a_day_without_prices_is_fed_as_it_was_before_there_were_any():
    sold = Booking(id="b", passengers=1, fare=90, flights=("out",))
    text = b"".join(map(e.encode, scenario_events(day(bookings=(sold,)))))
    assert not any(word in text for word in (b"seat_displaced", b"bid_price", b"sold_at"))


def test_the_settings_of_a_scenario_have_the_same_text_in_every_process():
    sizes = list(scenario_events(load(SMALL / "crew-swap"))[0].expect)
    assert sizes == sorted(sizes)


def test_a_replay_gives_each_recovery_the_price_of_its_time():
    seen = []

    def watching(request):
        seen.extend(f.bid_price for f in request.scenario.flights if f.id == "back")
        return replay_solver(request)

    late = [
        e.FlightDelayedEvent(id=f"d{n}", flight="out", minutes=90 + n, at=to_datetime(at(n, 30)))
        for n in (6, 7, 9)
    ]
    played(day(), price("back", 120, hour=7), price("back", 50), *LADDER, *late, solver=watching)
    assert seen == [50, 120, 0]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"at": None}, "at: "),
        ({"demand": -1}, "demand: "),
        ({"demand": float("nan")}, ""),
        ({"fare": 0}, "fare: "),
        ({"flights": "out out"}, "twice"),
        ({"flights": "a b c d"}, "flights: "),
        ({"flights": "out F9"}, "unknown flight"),
        ({"class": "Y"}, "is not a field"),
    ],
)
def test_a_bad_forecast_is_a_dead_letter_and_changes_no_price(shop, change, reason):
    shop.send(json.dumps(json.loads(e.encode(forecast("out", 900, 99))) | change))
    (letter,) = shop.heard("dead_letter")
    assert reason in letter.reason and shop.prices() == {"out": 100}


def test_forecasts_and_prices_are_retired_with_their_flights(shop):
    Office.send(shop, e.ClockTick(now=at(6) + 3 * DAY))
    assert not [row for row in shop.table if "forecast" in row or "bid_price" in row]


def test_too_many_forecasts_get_no_prices_and_no_confirmation(shop, monkeypatch, caplog):
    monkeypatch.setattr(pricer, "MOST_FORECASTS", 3)
    shop.send(forecast("back", 50, 99), e.ClockTick(now=at(8)))
    assert shop.prices() == {} and "send fewer days ahead" in caplog.text


@pytest.mark.parametrize("seed", range(12))
def test_the_mirror_sees_the_market_of_the_desk_whatever_happens(seed):
    scenario, rng = random_scenario(seed), Random(seed)
    office, mirror = Office(scenario), Mirror()
    office.send(*(forecast(f.id, 100, 60) for f in scenario.flights), e.Recover(id="go"))
    mirror.follow(dict(office.table))
    run = office.heard("recovery_request")[-1]
    proposal = PlanProposal(id="p", run=run.run, plan=pushed_back(run.scenario), cost=0)
    mirror.follow(office.send(proposal, e.Accept(plan="p", by="ops")).rows)
    assert mirror.day().orders.plan == proposal.plan
    later = e.ClockTick(now=office.desk.now + 2 * DAY) if office.desk.now else e.Recover(id="x")
    events = [*random_events(scenario, seed, 60), later]
    while events:
        batch, events = events[: (size := rng.randrange(1, 6))], events[size:]
        mirror.follow(office.send(*batch).rows)
        assert market_of(mirror.day()) == market_of(office.desk._day)


def test_a_follower_skips_a_repeated_batch_and_knows_when_it_has_missed_one():
    table = {}
    ledger, follower = Ledger(table), Follower()

    def write(**rows):
        key, table[key] = record = ledger.draft(Batch(rows))
        ledger.add(Batch(rows), record[1])
        return record

    first = write(a="1")
    assert follower.begin(dict(table)) == {"a": "1"}
    assert follower.next(*first) == {}
    assert follower.next(*write(a=None, b="2")) == {"a": None, "b": "2"}
    write(c="3")
    with pytest.raises(LostTrack):
        follower.next(*write(d="4"))
    assert follower.begin(dict(table)) == {"b": "2", "c": "3", "d": "4"}
