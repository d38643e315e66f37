"""The parent's end of one worker process. Nothing here blocks, whatever state the worker is in."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from goaround.runtime.errors import debugging
from goaround.solving import store

# A line that a worker sent, or None once it is gone.
Inbox = SimpleQueue[tuple["WorkerProcess", bytes | None]]

# A lane is one core; a library that starts threads of its own slows the other lanes.
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


class WorkerProcess:
    def __init__(self, wiring: str, inbox: Inbox) -> None:
        their_orders, orders = os.pipe()
        reports, their_reports = os.pipe()
        theirs = (their_orders, their_reports)
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "goaround.runtime.worker", *map(str, theirs), wiring],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=theirs,
                env=_environment(),
                process_group=0,  # Ctrl-C is for the parent
            )
        except OSError:
            os.close(orders)
            os.close(reports)
            raise
        finally:
            os.close(their_orders)
            os.close(their_reports)
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._last_words = ""
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        threading.Thread(target=self._write, args=(orders,), daemon=True).start()
        threading.Thread(target=self._read, args=(reports, inbox), daemon=True).start()

    def send(self, line: bytes) -> None:
        self._outbox.put(line)

    def kill(self) -> None:
        self._process.kill()
        self._outbox.put(None)

    def wait(self) -> None:
        """Collect a worker that was killed."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)

    def cause_of_death(self) -> str:
        self.wait()
        status = self._process.returncode
        if status is not None and status < 0:
            return f"its worker was ended by signal {-status} ({signal.strsignal(-status)})"
        self._listener.join(0.2)
        said = f": {self._last_words}" if self._last_words else ""
        return f"its worker exited with status {status}{said}"

    def _write(self, descriptor: int) -> None:
        # A broken pipe means that the worker is gone, which `_read` reports.
        with suppress(OSError), open(descriptor, "wb") as orders:
            while (line := self._outbox.get()) is not None:
                orders.write(line)
                orders.flush()

    def _read(self, descriptor: int, inbox: Inbox) -> None:
        with open(descriptor, "rb") as reports:
            for line in reports:
                if line.endswith(b"\n"):  # or it died in mid-frame
                    inbox.put((self, line))
        inbox.put((self, None))

    def _listen(self) -> None:
        """Keep what solvers print off the user's screen."""
        assert self._process.stdout is not None
        with self._process.stdout as output:
            for line in output:
                text = line.decode(errors="replace").rstrip()
                self._last_words = text[:200] or self._last_words
                if debugging():
                    print(text, file=sys.stderr)


def _environment() -> dict[str, str]:
    return {
        **os.environ,
        **dict.fromkeys(_ONE_THREAD, "1"),
        "PYTHONPATH": os.pathsep.join(_module_path()),
        store.VARIABLE: str(store.root()),
    }


def _module_path() -> list[str]:
    """The parent's, less the current directory: a stray `numpy.py` there must not be imported."""
    path = [
        entry
        for entry in sys.path
        if os.path.isabs(entry) and os.path.isdir(entry) and not os.path.samefile(entry, ".")
    ]
    home = str(Path(__file__).parents[2])
    return path if home in path else [*path, home]
