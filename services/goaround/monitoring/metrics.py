"""Every Prometheus metric. A label's values must be few: never a run, a flight or a feed's text."""

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    disable_created_metrics,
)

disable_created_metrics()  # type: ignore[no-untyped-call]
REGISTRY = CollectorRegistry()
ProcessCollector(registry=REGISTRY)

# Each consumer loop: CONSUMER_LAG.labels(topic).set(records), summed over its own partitions.
CONSUMER_LAG = Gauge(
    "goaround_consumer_lag",
    "Records on this process's partitions that it has yet to handle.",
    ["topic"],
    registry=REGISTRY,
)
# The stream worker: EVENTS.labels(topic).inc(), with the topic's name without its prefix.
EVENTS = Counter(
    "goaround_events",
    "Feed events and commands taken in, duplicates and bad ones included.",
    ["topic"],
    registry=REGISTRY,
)
# Whoever rejects a record: DEAD_LETTERS.labels(topic it came from).inc().
DEAD_LETTERS = Counter(
    "goaround_dead_letters", "Records sent to dead-letters.", ["topic"], registry=REGISTRY
)
ROUNDS = Counter("goaround_rounds", "Benders rounds finished.", registry=REGISTRY)
PLANS = Counter("goaround_plans", "Legal plans published.", registry=REGISTRY)
CACHE_HITS = Counter(
    "goaround_cache_hits", "Kernel searches answered from Redis.", registry=REGISTRY
)
CACHE_MISSES = Counter(
    "goaround_cache_misses", "Kernel searches that had to be computed.", registry=REGISTRY
)
# The schedule service, once for each run: FIRST_PLAN_SECONDS.observe(seconds).
FIRST_PLAN_SECONDS = Histogram(
    "goaround_first_plan_seconds",
    "From taking up a recovery request to publishing its first legal plan.",
    buckets=(0.5, 1, 2, 3, 5, 7.5, 10, 15, 30, 60, 120),
    registry=REGISTRY,
)
PRICE_EVENTS = Counter(
    "goaround_price_events", "Events published on seats.prices.", ["kind"], registry=REGISTRY
)
PRICING_SECONDS = Histogram(
    "goaround_pricing_seconds",
    "One solve for the bid prices.",
    buckets=(0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30),
    registry=REGISTRY,
)
