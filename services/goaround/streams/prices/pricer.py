"""The whole logic of the prices service, as one plain object:

    pricer = Pricer(published)          # what the prices' topic holds
    pricer.follow(rows)                 # the desk's rows: all at first, then those that change
    publish(pricer.tick(time.time()))   # often; this is what solves

It is not thread-safe.
"""

import logging
import time
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from goaround.domain.time import Minute, to_datetime
from goaround.messages import events as e
from goaround.monitoring import metrics
from goaround.planning.study import NoPlan
from goaround.streams.ledger import Rows
from goaround.streams.prices.market import Market, market_of
from goaround.streams.prices.mirror import Mirror
from goaround.streams.prices.solving import bid_prices
from goaround.streams.projection import Projection

QUIET = 0.2  # seconds with no change that end a burst
LONGEST_WAIT = 1.0  # seconds that a burst can put a solve off
MOST_FORECASTS = 500_000
_CONFIRM = timedelta(minutes=10)  # on the day's clock; well within a price's life at the desk
_NEVER = datetime.min.replace(tzinfo=UTC)
_log = logging.getLogger(__name__)


class Pricer:
    def __init__(self, published: Iterable[e.PriceEvent] = ()) -> None:
        self.prices: dict[str, float] = {}  # as published, by flight
        self._mirror = Mirror()
        self._market: Market | None = None  # the last that was solved
        self._said = self._confirmed = _NEVER
        self._stirred = False
        self._first: float | None = None
        self._last = 0.0
        for event in published:
            self._note(event)

    def follow(self, rows: Rows) -> None:
        self._stirred |= self._mirror.follow(rows)

    def tick(self, wall: float) -> list[e.PriceEvent]:
        """What to publish, in order. If that fails, start again from what the topic holds."""
        if not self._due(wall) or self._mirror.loading:
            return []
        day = self._mirror.day()
        at = self._stamp(day.now, wall)
        try:
            events = self._changes(day, at)
        except NoPlan as error:  # nothing is confirmed either, so the old prices lapse
            _log.error("no prices: %s", error)
            return []
        for event in events:
            self._note(event)
        if self.prices and at - self._confirmed >= _CONFIRM:
            events.append(e.PricesConfirmed(at=at))
            self._note(events[-1])
        return events

    def _due(self, wall: float) -> bool:
        if self._stirred:
            self._first = wall if self._first is None else self._first
            self._last, self._stirred = wall, False
        if self._first is None or (wall - self._last < QUIET and wall - self._first < LONGEST_WAIT):
            return False
        self._first = None
        return True

    def _changes(self, day: Projection, at: datetime) -> list[e.PriceEvent]:
        if len(day.airline.forecasts) > MOST_FORECASTS:
            raise NoPlan(f"there are over {MOST_FORECASTS:,} forecasts; send fewer days ahead")
        if (market := market_of(day)) == self._market:
            return []
        began = time.monotonic()
        prices = bid_prices(market)
        metrics.PRICING_SECONDS.observe(time.monotonic() - began)
        self._market = market
        gone = sorted(self.prices.keys() - prices.keys())
        changed = {name: price for name, price in prices.items() if self.prices.get(name) != price}
        return [
            *(e.BidPriceWithdrawn(id=name, at=at) for name in gone),
            *(e.BidPrice(flight=name, price=price, at=at) for name, price in changed.items()),
        ]

    def _stamp(self, now: Minute | None, wall: float) -> datetime:
        """The day's time, so that a recording replays; and after the last, so that it holds."""
        on_wall = now is None or now == wall // 60
        at = datetime.fromtimestamp(wall, UTC) if on_wall else to_datetime(now or 0)
        return max(at, self._said + timedelta(microseconds=1))

    def _note(self, event: e.PriceEvent) -> None:
        self._said = max(self._said, event.at)
        if isinstance(event, e.BidPrice):
            self.prices[event.flight] = event.price
        elif isinstance(event, e.BidPriceWithdrawn):
            self.prices.pop(event.id, None)
        else:
            self._confirmed = event.at
