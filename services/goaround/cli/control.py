"""`goaround feed`, `request` and `accept`: an airline's feeds and its controller, at a terminal."""

import argparse
import json
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar
from uuid import uuid4

from pydantic import ValidationError

from goaround.cli import terminal
from goaround.cli.status import Status
from goaround.formats.load import load
from goaround.messages import events as e
from goaround.messages.live import PlanProposal, PlanStatus
from goaround.streams.faust_app.sending import send_events
from goaround.streams.faust_app.state import wait_until_applied
from goaround.streams.feed import scenario_events
from goaround.transport import codec, topics
from goaround.transport.errors import BadSetting, Unreachable, Unreadable
from goaround.transport.publisher import Publisher
from goaround.transport.reader import Reader
from goaround.transport.settings import VARIABLES, Connection

_DEMO = Path(__file__).parent / "demo_scenario"
_ANSWER_SECONDS = 30
_UNANSWERED = (
    f"the stream worker has not answered in {_ANSWER_SECONDS} s. The command stays on its topic, "
    "and is taken up when the worker runs: start it with 'goaround up'"
)
_E = TypeVar("_E", bound=e.Event)


def control(arguments: argparse.Namespace) -> Status:
    connection = Connection.from_environment(kafka=arguments.kafka)
    if arguments.command == "feed":
        return _feed(connection, arguments.scenario, arguments.disruptions)
    if arguments.command == "request":
        return _request(connection, arguments.seconds, arguments.by)
    return _accept(connection, arguments.plan, arguments.by)


def _feed(connection: Connection, folder: Path | None, disruptions: Path | None) -> Status:
    scenario = load(folder or _DEMO, disruptions)
    try:
        events = scenario_events(scenario)
    except ValueError as error:
        raise BadSetting(f"{folder} cannot be fed: {error}") from None
    topics.ensure_topics(connection)
    _refuse_another_airline(connection, events)
    _send(connection, events)
    counts = Counter(connection.named(event.topic) for event in events)
    terminal.say(sys.stdout, *(f"{count:>7,} to {topic}" for topic, count in counts.items()))
    terminal.say(sys.stdout, "Sent. 'goaround watch' shows the alerts and plans that follow.")
    return Status.DONE


def _request(connection: Connection, time_limit: float | None, by: str) -> Status:
    command = _checked(e.Recover, id=uuid4().hex, by=by, time_limit=time_limit)
    topics.ensure_topics(connection)
    _send(connection, [command])
    if not wait_until_applied(connection, _ANSWER_SECONDS):
        raise Unreachable(_UNANSWERED)
    terminal.say(sys.stdout, "Recovery requested. 'goaround watch' shows its plans.")
    return Status.DONE


def _accept(connection: Connection, plan: str, by: str) -> Status:
    command = _checked(e.Accept, id=uuid4().hex, plan=plan, by=by)
    topics.ensure_topics(connection)
    with Reader(connection, [topics.PLANS]) as reader:
        _send(connection, [command])
        answer = next((s for s in _statuses(reader) if s.command == command.id), None)
    if answer is None:
        raise Unreachable(_UNANSWERED)
    if answer.state == "accepted":
        terminal.say(sys.stdout, f"Accepted {plan}. Later recoveries start from it.")
        return Status.DONE
    terminal.say(sys.stderr, f"goaround: {plan} was refused: {answer.reason}")
    return Status.VIOLATION


def _send(connection: Connection, events: Sequence[e.Event]) -> None:
    with Publisher(connection, linger_ms=20) as publisher:
        send_events(publisher, events)


def _checked(model: type[_E], **fields: Any) -> _E:
    try:
        return model(**fields)
    except ValidationError as error:
        first = error.errors()[0]
        raise BadSetting(f"{str(first['loc'][0]).replace('_', '-')}: {first['msg']}") from None


def _refuse_another_airline(connection: Connection, events: Sequence[e.Event]) -> None:
    """Feeding a scenario again is harmless. Feeding a second one would blend the two."""
    ours = {_content(e.encode(event)) for event in events if event.topic == topics.SCHEDULE.name}
    with Reader(connection, [topics.SCHEDULE], from_start=True) as reader:
        if any(_content(record.value) not in ours for record in reader.backlog()):
            raise BadSetting(
                f"{connection.named(topics.SCHEDULE.name)} holds another scenario, and nothing was "
                f"sent. Give this one topics of its own: set {VARIABLES['prefix']} for every part"
            )


def _content(value: bytes | None) -> str | None:
    """The order of an event's keys means nothing."""
    try:
        return json.dumps(json.loads(value or b""), sort_keys=True)
    except (ValueError, RecursionError):
        return None


def _statuses(reader: Reader) -> Iterator[PlanStatus]:
    due = time.monotonic() + _ANSWER_SECONDS
    while time.monotonic() < due:
        for record in reader.poll(0.5):
            try:
                message = codec.decode(record.value, PlanStatus, PlanProposal)
            except Unreadable:
                continue
            if isinstance(message, PlanStatus):
                yield message
