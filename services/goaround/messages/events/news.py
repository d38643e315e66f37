"""Disruptions, movements and bookings."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from goaround.domain.roadef import Cabin
from goaround.formats import limits, terms
from goaround.messages import fields as f
from goaround.messages.events.base import LONGEST_FLIGHT, Event, Interval, check_block


class DisruptionEvent(Event):
    """Send it again under the same `id`, with a later `at`, to revise it."""

    topic = "ops.disruptions"
    about = ("disruption", "id")


class AirportClosedEvent(DisruptionEvent, Interval):
    kind: Literal["airport_closed"] = "airport_closed"
    airport: f.Name


class AirportCapacityEvent(DisruptionEvent, Interval):
    kind: Literal["airport_capacity"] = "airport_capacity"
    airport: f.Name
    departures_per_hour: f.Count | None = None
    arrivals_per_hour: f.Count | None = None

    @model_validator(mode="after")
    def _some_limit(self) -> Self:
        if self.departures_per_hour is None and self.arrivals_per_hour is None:
            raise ValueError("give departures_per_hour, arrivals_per_hour or both")
        return self


class FlightDelayedEvent(DisruptionEvent):
    kind: Literal["flight_delayed"] = "flight_delayed"
    flight: f.Word
    minutes: f.Span


class DepartureSlotEvent(DisruptionEvent, Interval):
    kind: Literal["departure_slot"] = "departure_slot"
    flight: f.Word


class FlightCancelledEvent(DisruptionEvent):
    kind: Literal["flight_cancelled"] = "flight_cancelled"
    flight: f.Word


class AircraftUnavailableEvent(DisruptionEvent, Interval):
    kind: Literal["aircraft_unavailable"] = "aircraft_unavailable"
    tail: f.Name


class CrewUnavailableEvent(DisruptionEvent, Interval):
    kind: Literal["crew_unavailable"] = "crew_unavailable"
    crew: f.Name


class Withdrawn(DisruptionEvent):
    kind: Literal["withdrawn"] = "withdrawn"
    id: f.Text


class MovementEvent(Event):
    topic = "ops.movements"
    flight: f.Word

    @property
    def key(self) -> str:
        return f"{self.kind}/{self.flight}"


class OffBlocks(MovementEvent):
    kind: Literal["off_blocks"] = "off_blocks"
    actual_departure: f.Moment


class OnBlocks(MovementEvent):
    kind: Literal["on_blocks"] = "on_blocks"
    actual_arrival: f.Moment


class Returned(MovementEvent):
    """The flight left its stand and came back to it. Off-blocks up to `time` no longer count."""

    kind: Literal["returned"] = "returned"
    time: f.Moment


class Estimate(MovementEvent):
    """With neither time, it takes the last estimate back."""

    kind: Literal["estimate"] = "estimate"
    departure: f.Moment | None = None
    arrival: f.Moment | None = None

    @model_validator(mode="after")
    def _times(self) -> Self:
        check_block(self.departure, self.arrival)
        return self


class Diversion(MovementEvent):
    """The flight lands at `airport`. A new flight, `<flight>-DIV`, is to take it on from there.

    A diversion to the scheduled destination takes an earlier one back.
    """

    kind: Literal["diversion"] = "diversion"
    airport: f.Name
    arrival: f.Moment
    onward_minutes: int | None = Field(None, ge=1, le=LONGEST_FLIGHT)  # else the scheduled block


class Telex(Event):
    """An MVT, MVA or DIV message. Its topic also takes the text alone, with no JSON around it."""

    topic = "ops.telex"
    about = ("telex", "id")
    kind: Literal["telex"] = "telex"
    text: str


class BookingEvent(Event):
    """A new booking, or the whole of a changed one."""

    topic = "ops.bookings"
    about = ("booking", "id")
    kind: Literal["booking"] = "booking"
    id: f.Name
    passengers: f.Count
    fare: f.Amount
    flights: Annotated[
        tuple[f.Word, ...], Field(min_length=1, max_length=limits.FLIGHTS_PER_BOOKING), f.LIST
    ]
    cabin: Cabin = "E"
    priority: Annotated[float, Field(gt=0, le=terms.HEAVIEST), f.NUMBER] = 1
    sold_at: f.Instant | None = None  # if not at `at`. Only a later sale uses up a forecast


class BookingCancelled(Event):
    topic = "ops.bookings"
    about = ("booking", "id")
    kind: Literal["booking_cancelled"] = "booking_cancelled"
    id: f.Name
