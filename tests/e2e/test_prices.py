"""The prices service and the stream worker as processes of their own, on Apache Kafka."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from urllib.request import urlopen

from goaround.cli.arguments import parse
from goaround.cli.watch_words import screenful
from goaround.domain.time import iso, to_datetime
from goaround.formats.load import load, load_plan
from goaround.messages import events as e
from goaround.messages.live import DeadLetter, PlanProposal, PlanStatus, RecoveryRequest
from goaround.monitoring.listener import Listener
from goaround.runtime.servers.system import System
from goaround.streams.feed import scenario_events
from goaround.transport import admin, topics
from goaround.transport.reader import Reader
from tests.contracts import check
from tests.e2e.control_room import control_room
from tests.e2e.user import REPOSITORY, SMALL, goaround, wait_until

FOLDER = SMALL / "cancel-round-trip"
SCENARIO = load(FOLDER)
NOW = to_datetime(SCENARIO.now)


def forecast(flight: str, fare: int, demand: int) -> e.Event:
    return e.Forecast(flights=[flight], fare_class=f"C{fare}", fare=fare, demand=demand, at=NOW)


def sale(name: str, passengers: int) -> e.Event:
    at = NOW + timedelta(seconds=1)
    return e.BookingEvent(id=name, passengers=passengers, fare=100, flights=["F106"], at=at)


def test_bookings_and_an_accepted_plan_move_the_prices_that_the_next_recovery_gets(kafka, tmp_path):
    environment = os.environ | kafka.environment()
    with (
        System(tmp_path, kafka, services=["streams", "prices"], restart=False) as system,
        control_room(kafka) as room,
    ):
        listener = Listener(kafka)

        def priced(**expected: float) -> None:
            def look() -> bool:
                list(listener.listen(0.05))
                return {name: p.price for name, p in listener.board.prices.items()} == expected

            wait_until(look)

        room.send(*scenario_events(SCENARIO))
        room.send(forecast("F202", 300, 20), forecast("F202", 100, 30))  # for 40 seats
        room.send(forecast("F106", 250, 15), forecast("F106", 100, 30))  # for 20
        example = [
            REPOSITORY / "examples/forecast.py",
            kafka.kafka,
            "F102",
            "--at",
            iso(SCENARIO.now),
        ]
        example += ["--fare", "90", "--demand", "200"]
        subprocess.run([sys.executable, *example], env=environment, check=True, timeout=120)
        priced(F102=90, F106=100, F202=100)

        run, best = room.wait_for(RecoveryRequest).run, load_plan(SCENARIO, FOLDER / "best")
        room.publisher.publish(topics.PLANS, PlanProposal(id="p", run=run, plan=best, cost=1), run)
        room.wait_for(PlanStatus, state="open")
        room.send(sale("X1", 4), sale("X2", 4))
        priced(F102=90, F106=250, F202=100)

        # It cancels F101 and F102, and moves 25 passengers to F202.
        room.settle()
        room.send(e.Accept(id="click", plan="p", by="ops"))
        room.wait_for(PlanStatus, state="accepted")
        priced(F106=250, F202=300)
        with urlopen(f"http://{system.members['prices'].endpoint}/metrics") as metrics:
            assert b'price_events_total{kind="bid_price"}' in metrics.read()

        system.kill("prices")
        room.send(e.BookingCancelled(id="X2", at=NOW + timedelta(seconds=2)))
        system.restart("prices")
        priced(F106=100, F202=300)
        assert any("F202  300.00" in line.text for line in screenful(listener.board, 0, 40))
        assert "prices" in {part.service for part in listener.board.parts(0)}
        listener.close()

        room.settle()
        assert len(room.all(RecoveryRequest)) == 1
        room.send(e.Recover(id="next"))
        flights = room.wait_for(RecoveryRequest, sequence=2).scenario.flights
        assert {f.id: f.bid_price for f in flights if f.bid_price} == {"F106": 100, "F202": 300}
        assert not room.all(DeadLetter, lambda letter: letter.fault != "waiting")
    assert system.members["prices"].fate() == "ended with status 0"

    with Reader(kafka, [topics.PRICES], from_start=True) as reader:
        records = list(reader.backlog())
    kinds = {check(topics.PRICES.name, record.value) for record in records}
    assert kinds == {"bid_price", "bid_price_withdrawn", "prices_confirmed"}
    for flight in ("F106", "F202"):  # no price is said twice, not even by the restart
        said = [json.loads(r.value)["price"] for r in records if r.key == f"bid_price/{flight}"]
        assert all(before != after for before, after in pairwise(said))
    goaround("record", "--once", "--out", tmp_path / "day.jsonl", env=environment)
    assert {r.value for r in records} < set((tmp_path / "day.jsonl").read_bytes().splitlines())


def test_on_a_broker_without_the_topics_watch_works_and_record_says_what_to_run(kafka, tmp_path):
    old = replace(kafka, prefix=kafka.prefix + "old.")
    admin.create_missing(old, set(topics.ALL) - {topics.PRICES, topics.FORECASTS})
    listener = Listener(old)
    listener.catch_up()
    listener.close()
    environment = os.environ | old.environment()
    refused = goaround("record", "--once", "--out", tmp_path / "log", status=2, env=environment)
    assert "create it with 'goaround topics'" in refused.stderr


def test_up_runs_the_service_only_when_asked():
    assert (parse(["up"]).prices, parse(["up", "--prices"]).prices) == (False, True)
