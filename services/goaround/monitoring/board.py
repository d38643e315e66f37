"""What `goaround watch` knows: the monitoring topics, folded into the present state."""

from dataclasses import dataclass
from typing import Literal, TypeVar

from goaround.messages.events import BidPrice, BidPriceWithdrawn, PricesConfirmed
from goaround.messages.live import Alert, DeadLetter, Health, LiveMessage, PlanStatus, Progress

PARTS = ("streams", "schedule", "aircraft", "crew", "passenger", "worker")
SILENT_SECONDS = 10.0  # five missed heartbeats
_FORGET_SECONDS = 3600.0
_KEPT = 200  # plans, runs and dead letters

_V = TypeVar("_V")


class PlanHeading(LiveMessage):
    """A published plan without its thousands of rows."""

    kind: Literal["plan"] = "plan"
    run: str
    number: int = 1
    final: bool = False
    cost: float
    seconds: float = 0


@dataclass(frozen=True, slots=True)
class Part:
    service: str
    instance: str
    state: str  # a heartbeat's own, or "down"
    detail: str | None = None
    lag: float | None = None


PriceNews = BidPrice | BidPriceWithdrawn | PricesConfirmed
News = Alert | DeadLetter | Health | PlanHeading | PlanStatus | Progress | PriceNews


class Board:
    """Times are seconds since 1970. All but the open alerts and the prices is bounded."""

    def __init__(self) -> None:
        self.alerts: dict[str, Alert] = {}
        self.runs: dict[str, Progress] = {}
        self.plans: dict[str, PlanHeading] = {}
        self.fates: dict[str, PlanStatus] = {}  # by plan
        self.dead_letters: dict[str, DeadLetter] = {}
        self.dead_letter_count = 0
        self.prices: dict[str, BidPrice] = {}  # by flight
        self._beats: dict[str, tuple[Health, float]] = {}
        self._first_heard: dict[str, float] = {}

    def take(self, news: News, heard: float) -> bool:
        """False if it says nothing new, as when it is delivered twice."""
        match news:
            case Alert(state="open"):
                before, self.alerts[news.id] = self.alerts.get(news.id), news
                return before is None or before.text != news.text
            case Alert():
                return self.alerts.pop(news.id, None) is not None
            case Progress():
                last = _keep(self.runs, news.run, news)
                return last is None or _standing(last) != _standing(news)
            case PlanHeading():
                return _keep(self.plans, news.id, news) is None
            case PlanStatus(state="refused"):
                return True
            case PlanStatus():
                fate = _keep(self.fates, news.plan, news)
                return fate is None or fate.state != news.state
            case DeadLetter():
                fresh = _keep(self.dead_letters, news.id, news) is None
                self.dead_letter_count += fresh
                return fresh
            case BidPrice():
                old, self.prices[news.flight] = self.prices.get(news.flight), news
                return old is None or old.price != news.price
            case BidPriceWithdrawn():
                return self.prices.pop(news.id, None) is not None
            case PricesConfirmed():
                return False
            case Health():
                self._beat(news, heard)
                return False  # `parts` tells, since silence is news too

    def parts(self, now: float) -> list[Part]:
        """Every process heard from, and every kind of part that has not been."""
        parts = [_part(health, now - heard) for health, heard in self._beats.values()]
        absent = set(PARTS) - {part.service for part in parts}
        parts += [Part(service, "", "down", "not heard from") for service in absent]
        order = {service: place for place, service in enumerate(PARTS)}
        return sorted(parts, key=lambda p: (order.get(p.service, len(order)), p.instance))

    def _beat(self, health: Health, heard: float) -> None:
        """A restarted process has a new name. Once its former self is silent, it takes over."""
        first = self._first_heard.setdefault(health.key, heard)
        self._beats[health.key] = health, heard
        for key, (other, last) in list(self._beats.items()):
            gone = other.state == "stopped" or heard - last > SILENT_SECONDS
            replaced = gone and other.service == health.service and last < first
            if replaced or heard - last > _FORGET_SECONDS:
                del self._beats[key], self._first_heard[key]
            if replaced:
                self._first_heard[health.key] = first = 0.0  # it stands in for only one


def _part(health: Health, silence: float) -> Part:
    if silence > SILENT_SECONDS and health.state != "stopped":
        return Part(health.service, health.instance, "down", f"silent for {silence:.0f} s")
    lag = health.figures.get("lag")
    return Part(health.service, health.instance, health.state, health.detail, lag)


def _standing(progress: Progress) -> tuple[object, ...]:
    return progress.phase, progress.round, progress.cost, progress.warnings


def _keep(latest: dict[str, _V], key: str, value: _V) -> _V | None:
    """Store it, forget the oldest if there are too many, and give what it replaces."""
    before, latest[key] = latest.get(key), value
    if len(latest) > _KEPT:
        del latest[next(iter(latest))]
    return before
