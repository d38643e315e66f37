"""Every topic, and its settings. `connection.named(topic.name)` is its name on the broker."""

from dataclasses import dataclass

from goaround.transport.settings import Connection

MIB = 1 << 20
SMALL = 1 * MIB  # Kafka's own default, so a feed's producer needs no tuning
LARGE = 16 * MIB  # a whole scenario or plan, compressed
_HOUR = 3_600_000  # ms
_WEEK = 7 * 24 * _HOUR
# Kafka's limit is on a batch, which adds a key and its own framing to a value.
_FRAMING = 16 * 1024


@dataclass(frozen=True, slots=True)
class Topic:
    name: str
    purpose: str
    partitions: int = 1
    max_bytes: int = SMALL  # of one value, as it is sent
    retention_ms: int | None = _WEEK  # None: compacted, the last value of each key is kept
    latest_only: bool = False  # compacted as well as deleted

    def configs(self) -> dict[str, str]:
        configs = {"max.message.bytes": str(self.max_bytes + _FRAMING)}
        if self.retention_ms is None:
            return configs | {"cleanup.policy": "compact"}
        # Only a closed segment is deleted, so one must close within the retention time.
        kept = str(self.retention_ms)
        configs |= {"cleanup.policy": "delete", "retention.ms": kept, "segment.ms": kept}
        if self.latest_only:
            return configs | {"cleanup.policy": "compact,delete", "segment.ms": str(_HOUR)}
        return configs


# One stream processor holds the whole airline, since a delay anywhere can reach any flight:
# more partitions would buy its topics nothing. Kernel tasks are what is shared out.
SCHEDULE = Topic("ops.schedule", "flights, aircraft, crew, rosters, maintenance", retention_ms=None)
DISRUPTIONS = Topic("ops.disruptions", "disruptions, revised or withdrawn")
MOVEMENTS = Topic("ops.movements", "off-blocks, on-blocks, estimates, diversions")
TELEX = Topic("ops.telex", "MVT, MVA and DIV messages, as telex text")
BOOKINGS = Topic("ops.bookings", "bookings: new, changed, cancelled")
FORECASTS = Topic("ops.forecasts", "demand still to come, by itinerary and class")
COMMANDS = Topic("ops.commands", "a controller's commands")
REQUESTS = Topic("recovery.requests", "a snapshot to recover", 1, LARGE, 24 * _HOUR)
PROPOSALS = Topic("recovery.proposals", "schedules for the services to price", 1, LARGE, _HOUR)
TURNS = Topic("recovery.turns", "the aircraft's turns, for the crew service", 1, LARGE, _HOUR)
CUTS = Topic("recovery.cuts", "Benders cuts", 1, LARGE, _HOUR)
TASKS = Topic("kernel.tasks", "searches for the workers", 8, LARGE, _HOUR)
RESULTS = Topic("kernel.results", "what the workers found", 1, LARGE, _HOUR)
PLANS = Topic("recovery.plans", "each better plan, and what became of it", 1, LARGE)
# A flight is priced for 14 days at most, so what is deleted is of flights that are long gone.
PRICES = Topic("seats.prices", "each flight's bid price", 1, SMALL, 5 * _WEEK, latest_only=True)
ALERTS = Topic("monitor.alerts", "alerts, raised and cleared")
PROGRESS = Topic("monitor.progress", "how each run is going", retention_ms=24 * _HOUR)
HEALTH = Topic("monitor.health", "each part's heartbeat", retention_ms=_HOUR)
DEAD_LETTERS = Topic("dead-letters", "what was rejected, and why", 1, LARGE, 4 * _WEEK)

FEEDS = (SCHEDULE, DISRUPTIONS, MOVEMENTS, TELEX, BOOKINGS, FORECASTS)
ALL = (
    *FEEDS,
    COMMANDS,
    REQUESTS,
    PROPOSALS,
    TURNS,
    CUTS,
    TASKS,
    RESULTS,
    PLANS,
    PRICES,
    ALERTS,
    PROGRESS,
    HEALTH,
    DEAD_LETTERS,
)
BY_NAME = {topic.name: topic for topic in ALL}


def ensure_topics(connection: Connection, replicas: int | None = None) -> list[str]:
    """Create the topics that are missing, and name them. Those that exist are left as they are.

    `replicas` defaults to the broker's `default.replication.factor`.
    """
    from goaround.transport.admin import create_missing

    return create_missing(connection, ALL, replicas)
