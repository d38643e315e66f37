"""What the process of every solver does: follow the runs, reply to roll calls, and take work."""

import fcntl
import gc
import logging
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

from goaround.kernels.cache import Cache
from goaround.messages.base import Message
from goaround.messages.kernels import Presence, RollCall, Solver
from goaround.messages.rounds import Cuts, Proposal, Turns
from goaround.messages.tasks import Answer
from goaround.monitoring import health
from goaround.monitoring.metrics import CONSUMER_LAG, DEAD_LETTERS
from goaround.runtime.compiling import Compilation, Kernels, source_of
from goaround.runtime.remote import keys
from goaround.runtime.remote.runs import Runs
from goaround.runtime.remote.snapshots import SnapshotStore
from goaround.runtime.wiring import WIRING
from goaround.solving import store
from goaround.transport import codec, topics
from goaround.transport.consumer import Consumer
from goaround.transport.errors import NotDelivered, Unreadable
from goaround.transport.publisher import Publisher
from goaround.transport.reader import Reader, Record
from goaround.transport.settings import Connection

_log = logging.getLogger(__name__)

_TICK = 0.2
_BATCH = 32  # handlers only pass messages on, so they are committed many at a time
_LOGGED = {"run", "task", "round", "step", "failure"}
_LEAVING = 5.0  # seconds for a loop to end


class Host:
    """`ending` is set when the process is to stop, or when one of its loops has failed."""

    def __init__(
        self, solver: Solver, connection: Connection, publisher: Publisher, cache: Cache
    ) -> None:
        self.solver, self.connection = solver, connection
        self.publisher, self.cache = publisher, cache
        self.runs = Runs()
        self.snapshots = SnapshotStore(connection, cache, self.runs)
        self.ending = threading.Event()
        self.holding: Callable[[], Mapping[str, str]] = dict  # the run of each task in hand
        self.overhear: Callable[[Record], None] = lambda record: None  # on kernel.results
        self._instance = uuid4().hex[:12]
        self._compiling = False
        self._consumer: Consumer[Any] | None = None
        self._threads: list[threading.Thread] = []
        self._failures: SimpleQueue[Exception] = SimpleQueue()
        reader = Reader(connection, [topics.RESULTS])
        self.start("roll calls", lambda: self._follow(reader))

    def start(self, name: str, loop: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                loop()
            except Exception as error:
                self._failures.put(error)

        self._threads.append(threading.Thread(target=guarded, name=name, daemon=True))
        self._threads[-1].start()

    def compile(self, wanted: Iterable[Kernels], stop: threading.Event) -> None:
        """Processes that share a folder of machine code take turns, so it is compiled once."""
        for kernels in wanted:
            self._compiling = not store.is_compiled(source_of(kernels.package))
            with open(store.root() / f"{kernels.package}.lock", "w") as lock:
                while self._compiling and not _take(lock.fileno()) and not stop.wait(_TICK):
                    pass
                with closing(Compilation([kernels], WIRING)) as compilation:
                    while compilation.running and not stop.wait(_TICK):
                        for failure in compilation.poll():
                            raise RuntimeError(failure)
        self._compiling = False

    def consume(
        self, sources: list[topics.Topic], kinds: list[Any], handle: Callable[[Any], None]
    ) -> None:
        decode = codec.Decoder(kinds)
        consumer = self._consumer = Consumer(
            *(self.connection, self.solver, sources, decode, handle, self.publisher),
            batch=_BATCH,
            on_reject=lambda topic: DEAD_LETTERS.labels(topic).inc(),
        )
        self.start(self.solver, lambda: consumer.run(self.ending))

    def send(self, message: Message) -> None:
        """What is lost here is made up for by a deadline at the other end."""
        if isinstance(message, Proposal):
            topic, key = topics.PROPOSALS, f"{message.run}/{message.part}"
        elif isinstance(message, Turns | Cuts):
            topic, key = topics.TURNS if isinstance(message, Turns) else topics.CUTS, message.run
        elif isinstance(message, Presence):
            topic, key = topics.RESULTS, keys.PRESENCE
        else:
            topic, key = topics.RESULTS, keys.answer(message.run)
        if isinstance(message, Cuts | Answer):
            about = message.model_dump(include=_LOGGED, exclude_none=True)
            _log.info("%s sent", type(message).__name__.lower(), extra=about)
        try:
            self.publisher.send(topic, message, key)
        except NotDelivered as error:
            _log.warning("%s", error, extra={"run": message.run})

    def watch(self, stop: threading.Event, tend: Callable[[], None] = lambda: None) -> None:
        """Until `stop` is set. Raises what any loop has died of."""
        gc.freeze()  # walking the solvers' modules would stall every thread, time and again
        while not stop.is_set():
            with suppress(Empty):
                raise self._failures.get(timeout=_TICK)
            tend()
            if self._consumer and self._consumer.joined.is_set():
                health.pulse(self.solver)
                for topic, lag in self._consumer.lag.items():
                    CONSUMER_LAG.labels(topic).set(lag)

    def close(self) -> None:
        self.ending.set()
        for thread in self._threads:
            thread.join(_LEAVING)
        health.retire(self.solver)

    def _follow(self, reader: Reader) -> None:
        with reader:
            while not self.ending.is_set():
                for record in reader.poll(0.5):
                    with suppress(Unreadable):
                        if record.key == keys.ROLL_CALL:
                            self._reply(codec.decode(record.value, RollCall))
                        else:
                            self.overhear(record)

    def _reply(self, call: RollCall) -> None:
        self.runs.hear(call)
        if call.ended:
            return
        holding = self.holding()
        presence = Presence(
            run=call.run,
            snapshot=call.snapshot,
            solver=self.solver,
            instance=self._instance,
            partitions=self._consumer.partitions if self._consumer else (),
            tasks=tuple(task for task, run in holding.items() if run == call.run),
            load=len(holding),
            compiling=self._compiling,
        )
        self.send(presence)


def _take(lock: int) -> bool:
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
