"""A demand forecast for Goaround that needs only kafka-python.

    python examples/forecast.py 127.0.0.1:9092 F101 F202 --fare-class Y --fare 320 --demand 12.5

To revise it, run it again. To take it back, give a demand of 0.
"""

import argparse
import json
import os
from datetime import UTC, datetime

from kafka import KafkaProducer

parser = argparse.ArgumentParser(description="Tell Goaround how many will still ask for a fare.")
parser.add_argument("broker", metavar="HOST:PORT")
parser.add_argument("flights", nargs="+", help="the itinerary, by the ids in the schedule")
parser.add_argument("--fare-class", default="Y")
parser.add_argument("--fare", type=float, required=True, help="for one passenger, all the way")
parser.add_argument("--demand", type=float, required=True, help="passengers still to come")
parser.add_argument("--at", help="from when they are counted, in ISO 8601 (default: now)")
arguments = parser.parse_args()

event = {
    "kind": "forecast",
    "at": arguments.at or datetime.now(UTC).isoformat(),
    "flights": arguments.flights,
    "fare_class": arguments.fare_class,
    "fare": arguments.fare,
    "demand": arguments.demand,
}
key = f"forecast/{' '.join(arguments.flights)} {arguments.fare_class}"
topic = os.environ.get("GOAROUND_TOPIC_PREFIX", "") + "ops.forecasts"
producer = KafkaProducer(bootstrap_servers=arguments.broker, acks="all")
sent = producer.send(topic, json.dumps(event).encode(), key=key.encode())
print(f"acknowledged at offset {sent.get(timeout=30).offset} of {topic}")
producer.close()
