"""The whole system on one machine, supervised. `goaround up`, tests and benchmarks start it so.

with System(folder, kafka, workers=2, restart=False) as system:
    system.connection            # with the cache's URL filled in
    system.pids                  # {"redis": ..., "streams": ..., "worker-1": ..., ...}
    system.kill("crew")          # kill -9
    system.restart("crew")       # returns when it is ready again
"""

import fcntl
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Self

from goaround.runtime.compiling import Compilation
from goaround.runtime.servers import SERVICES
from goaround.runtime.servers.child import ServerError
from goaround.runtime.servers.kafka import KafkaServer
from goaround.runtime.servers.part import Part
from goaround.runtime.servers.valkey import ValkeyServer
from goaround.runtime.wiring import PRICING_KERNELS, SEARCH_KERNELS, WIRING
from goaround.transport.settings import Connection
from goaround.transport.topics import ensure_topics

_READY_SECONDS = 300
_STOP_SECONDS = 10
_LONGEST_PAUSE = 30.0  # seconds before a part that keeps dying is started again
_SETTLED = 60.0  # seconds of life after which a death counts as the first

Member = KafkaServer | ValkeyServer | Part


class System:
    """Keeps the broker's data in `data/kafka` and each member's log in `data/logs`.

    With no `connection`, or with `broker_port` (0 for any), it starts a broker of its own.
    With no `redis_url` in the connection it starts a cache. `services` are the parts to
    run, `environment` is added to theirs, and `say` hears what happens, from any thread.
    """

    def __init__(
        self,
        data: Path,
        connection: Connection | None = None,
        *,
        workers: int = 1,
        services: Iterable[str] = SERVICES,
        broker_port: int | None = None,
        restart: bool = True,
        environment: Mapping[str, str] | None = None,
        say: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.connection = connection or Connection()
        self.members: dict[str, Member] = {}
        self.logs = data / "logs"
        self._data = data
        self._broker_port = 0 if connection is None and broker_port is None else broker_port
        self._services = _named(services, workers)
        self._restart = restart
        self._environment = {"GOAROUND_METRICS": "127.0.0.1:0", **(environment or {})}
        self._say = say
        self._stopping = threading.Event()
        self._busy = threading.Lock()
        self._held = ExitStack()

    @property
    def pids(self) -> dict[str, int]:
        """Of the members that are running."""
        return {name: member.pid for name, member in self.members.items() if member.running}

    def start(self) -> Self:
        """Returns when every member is ready. If one cannot start, none is left running."""
        try:
            self._claim_data()
            self._start_servers()
            if set(self._services.values()) - {"streams", "prices"}:
                compile_kernels(self._say)
            self._start_services()
        except BaseException:
            self.stop()
            raise
        if self._restart:
            threading.Thread(target=self._supervise, name="supervisor", daemon=True).start()
        return self

    def kill(self, name: str) -> None:
        with self._busy:
            self.members[name].kill()

    def restart(self, name: str, wait: bool = True) -> None:
        member = self.members[name]
        with self._busy:
            member.spawn()
        if wait:
            member.wait_until(member.answers, _READY_SECONDS)

    def stop(self) -> None:
        """The services first, so that they can commit and leave their groups; then the servers."""
        self._stopping.set()
        parts = [member for member in self.members.values() if isinstance(member, Part)]
        servers = [member for member in self.members.values() if not isinstance(member, Part)]
        with self._busy, self._held:
            try:
                for group in (parts, servers):
                    for member in group:
                        member.ask_to_stop()
                    due = time.monotonic() + _STOP_SECONDS
                    for member in group:
                        member.finish(max(0, due - time.monotonic()))
            finally:
                for member in self.members.values():
                    member.kill()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _claim_data(self) -> None:
        self.logs.mkdir(parents=True, exist_ok=True)
        lock = self._held.enter_context((self._data / "lock").open("w"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            why = f"Goaround is already running on {self._data}: stop it, or give another --data"
            raise ServerError(why) from None

    def _start_servers(self) -> None:
        if self._broker_port is not None:
            folder, log = self._data / "kafka", self.logs / "kafka.log"
            broker = KafkaServer(folder, self._broker_port, log=log, say=self._say)
            self._say(f"Starting Apache Kafka on {broker.address}")
            self.members[broker.name] = broker.start()
            self.connection = replace(self.connection, kafka=broker.address)
        ensure_topics(self.connection)
        if not self.connection.redis_url:
            cache = ValkeyServer(self._data, log=self.logs / "redis.log")
            self.members[cache.name] = cache.start()
            self.connection = replace(self.connection, redis_url=cache.url)

    def _start_services(self) -> None:
        self._say(f"Starting {', '.join(self._services)}")
        environment = self._environment | self.connection.environment()
        for name, service in self._services.items():
            self.members[name] = Part(name, service, self.logs / f"{name}.log", environment)
            self.members[name].spawn()
        for name in self._services:
            self.members[name].wait_until(self.members[name].answers, _READY_SECONDS)

    def _supervise(self) -> None:
        watches = [_Watch(member, self._say) for member in self.members.values()]
        while not self._stopping.wait(0.25):
            with self._busy:
                for watch in watches:
                    if not self._stopping.is_set():
                        watch.look()


class _Watch:
    """Starts a member again when it dies: at once, then ever later if it keeps dying."""

    def __init__(self, member: Member, say: Callable[[str], None]) -> None:
        self._member = member
        self._say = say
        self._born = time.monotonic()
        self._pause = 0.0
        self._due: float | None = None

    def look(self) -> None:
        member, now = self._member, time.monotonic()
        member.trim_log()
        if member.running:
            return
        if self._due is None:
            pause = 0 if now - self._born > _SETTLED else self._pause
            self._due, self._pause = now + pause, min(max(1, 2 * pause), _LONGEST_PAUSE)
            when = f" in {pause:g} s" if pause else ""
            self._say(f"{member.name} {member.fate()}; starting it again{when}. See {member.log}")
        if now >= self._due:
            self._due, self._born = None, now
            try:
                member.spawn()
            except (ServerError, OSError) as error:
                self._say(f"{member.name} could not be started: {error}")


def _named(services: Iterable[str], workers: int) -> dict[str, str]:
    """Each process's name, and the service that it runs."""
    named: dict[str, str] = {}
    for service in services:
        if service == "worker":
            named |= {f"worker-{number + 1}": service for number in range(workers)}
        else:
            named[service] = service
    return named


def compile_kernels(say: Callable[[str], None]) -> None:
    """Once, before the services start, or each of them would do it for itself."""
    compilation = Compilation((SEARCH_KERNELS, PRICING_KERNELS), WIRING)
    try:
        if compilation.running:
            say("Compiling the search kernels. This is done once, and takes about half a minute")
        while True:
            for failure in compilation.poll():
                say(failure)
            if not compilation.running:
                return
            time.sleep(0.1)
    finally:
        compilation.close()
