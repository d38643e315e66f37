"""Demand that is still to come, and the bid prices that follow from it. See docs/bid-prices.md."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from goaround.formats import limits
from goaround.messages import fields as f
from goaround.messages.events.base import Event

FLIGHTS_PER_FORECAST = 3


class Forecast(Event):
    """Passengers who will ask for these flights in this class, from `at` until departure."""

    topic = "ops.forecasts"
    kind: Literal["forecast"] = "forecast"
    at: f.Instant
    flights: Annotated[
        tuple[f.Word, ...], Field(min_length=1, max_length=FLIGHTS_PER_FORECAST), f.LIST
    ]
    fare_class: f.Word
    fare: Annotated[f.Amount, Field(gt=0)]
    demand: Annotated[float, Field(ge=0, le=limits.COUNT), f.NUMBER]

    @property
    def key(self) -> str:
        return f"forecast/{' '.join(self.flights)} {self.fare_class}"

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len(set(self.flights)) < len(self.flights):
            raise ValueError("flights names a flight twice")
        return self


class PriceEvent(Event):
    """`at` is on the day's clock."""

    topic = "seats.prices"
    at: f.Instant


class BidPrice(PriceEvent):
    """The revenue that is given up with one seat of this flight."""

    about = ("bid_price", "flight")
    kind: Literal["bid_price"] = "bid_price"
    flight: f.Word
    price: f.Amount


class BidPriceWithdrawn(PriceEvent):
    """The flight `id` has no price any more."""

    about = ("bid_price", "id")
    kind: Literal["bid_price_withdrawn"] = "bid_price_withdrawn"
    id: f.Word


class PricesConfirmed(PriceEvent):
    """Every price that has not been withdrawn still holds at `at`."""

    kind: Literal["prices_confirmed"] = "prices_confirmed"

    @property
    def key(self) -> str:
        return "prices_confirmed/"
