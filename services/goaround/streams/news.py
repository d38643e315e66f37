"""What has come in since the day was last projected, as far as it bears on plans."""

from dataclasses import dataclass, field

from goaround.messages import events as e
from goaround.messages.live import Alert
from goaround.streams.projection import Moved

_KEPT = 10
_TARGETS = ("flight", "airport", "tail", "crew")


@dataclass(slots=True)
class News:
    disruptions: list[str] = field(default_factory=list)
    schedule: str | None = None
    flights: set[str] = field(default_factory=set)  # that have moved

    def add(self, old: e.Event | None, new: e.Event) -> None:
        if new.topic == e.BookingEvent.topic or new.topic == e.Command.topic:
            return
        if new.topic == e.MovementEvent.topic and new.kind != "diversion":
            self.flights.add(new.__dict__["flight"])
        elif old is not None and _content(old) == _content(new):
            return  # a feed that says the same again
        elif new.topic == e.ScheduleEvent.topic:
            self.schedule = self.schedule or f"the schedule has changed ({new.key})"
        elif len(self.disruptions) < _KEPT and (old or new.kind != "withdrawn"):
            target = next((new.__dict__[name] for name in _TARGETS if name in new.__dict__), new.id)
            self.disruptions.append(f"{new.kind.replace('_', ' ')}: {target}")

    def upsets(self, moved: Moved, raised: list[Alert]) -> list[str]:
        """What overtakes every plan. A movement counts only if it delays or breaks something."""
        if self.disruptions or not self.flights:
            return self.disruptions
        if raised:
            return [raised[0].text]
        return [
            f"{leg} will leave {leg.departure - leg.planned} min late" for leg in moved.later[:1]
        ]


def _content(event: e.Event) -> dict[str, object]:
    return event.__dict__ | {"at": None, "bid_price": None}
