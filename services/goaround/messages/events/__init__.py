"""What an airline's feeds and controllers send on the `ops.*` topics, and the bid prices.

See docs/events.md.

On the wire an event is one plain JSON object, with no envelope and no header: `encode(event)`
writes it, `parsing.parse_event` reads it. It goes to `event.topic` under `event.key`. Of the
events that share a key, the one with the latest `at` holds; one with no `at` is the oldest.

In Python, times are minutes (`domain.time`) or ISO text, and `at` is a datetime or ISO text.
"""

from typing import get_args

from goaround.messages.events.base import LONGEST_FLIGHT, VERSION, Entity, Event, encode
from goaround.messages.events.commands import Accept, ClockTick, Command, Recover
from goaround.messages.events.news import (
    AircraftUnavailableEvent,
    AirportCapacityEvent,
    AirportClosedEvent,
    BookingCancelled,
    BookingEvent,
    CrewUnavailableEvent,
    DepartureSlotEvent,
    DisruptionEvent,
    Diversion,
    Estimate,
    FlightCancelledEvent,
    FlightDelayedEvent,
    MovementEvent,
    OffBlocks,
    OnBlocks,
    Returned,
    Telex,
    Withdrawn,
)
from goaround.messages.events.prices import (
    FLIGHTS_PER_FORECAST,
    BidPrice,
    BidPriceWithdrawn,
    Forecast,
    PriceEvent,
    PricesConfirmed,
)
from goaround.messages.events.schedule import (
    ActivityEvent,
    AircraftEvent,
    AirportEvent,
    CrewEvent,
    EarlierDuty,
    EquipmentEvent,
    FlightEvent,
    MaintenanceEvent,
    MaintenanceSlot,
    Removed,
    RosterEvent,
    ScheduleEvent,
    SettingsEvent,
)

__all__ = [
    "FLIGHTS_PER_FORECAST",
    "KINDS",
    "LONGEST_FLIGHT",
    "VERSION",
    "Accept",
    "ActivityEvent",
    "AircraftEvent",
    "AircraftUnavailableEvent",
    "AirportCapacityEvent",
    "AirportClosedEvent",
    "AirportEvent",
    "AnyEvent",
    "BidPrice",
    "BidPriceWithdrawn",
    "BookingCancelled",
    "BookingEvent",
    "ClockTick",
    "Command",
    "CrewEvent",
    "CrewUnavailableEvent",
    "DepartureSlotEvent",
    "DisruptionEvent",
    "Diversion",
    "EarlierDuty",
    "Entity",
    "EquipmentEvent",
    "Estimate",
    "Event",
    "FlightCancelledEvent",
    "FlightDelayedEvent",
    "FlightEvent",
    "Forecast",
    "MaintenanceEvent",
    "MaintenanceSlot",
    "MovementEvent",
    "OffBlocks",
    "OnBlocks",
    "PriceEvent",
    "PricesConfirmed",
    "Recover",
    "Removed",
    "Returned",
    "RosterEvent",
    "ScheduleEvent",
    "SettingsEvent",
    "Telex",
    "Withdrawn",
    "encode",
]

AnyEvent = (
    AirportEvent
    | EquipmentEvent
    | AircraftEvent
    | FlightEvent
    | CrewEvent
    | RosterEvent
    | ActivityEvent
    | MaintenanceEvent
    | SettingsEvent
    | Removed
    | AirportClosedEvent
    | AirportCapacityEvent
    | FlightDelayedEvent
    | DepartureSlotEvent
    | FlightCancelledEvent
    | AircraftUnavailableEvent
    | CrewUnavailableEvent
    | Withdrawn
    | OffBlocks
    | OnBlocks
    | Returned
    | Estimate
    | Diversion
    | Telex
    | BookingEvent
    | BookingCancelled
    | Forecast
    | BidPrice
    | BidPriceWithdrawn
    | PricesConfirmed
    | Recover
    | Accept
    | ClockTick
)

KINDS: dict[str, type[Event]] = {
    model.model_fields["kind"].default: model for model in get_args(AnyEvent)
}
