"""`goaround`: parse, run one command, and turn whatever goes wrong into words and a status.

The solvers take a second to import. They are imported only after Ctrl-C is being listened for,
and never for `--help`.
"""

import argparse
import signal
import sys
import time
from collections.abc import Sequence

from goaround.cli import terminal
from goaround.cli.arguments import parse
from goaround.cli.control_arguments import CONTROL_COMMANDS
from goaround.cli.status import Status
from goaround.runtime.clock import Clock
from goaround.runtime.interrupts import Interrupt

_LONGEST_START = 1.0  # seconds


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return _run(parse(argv))
    except KeyboardInterrupt:
        terminal.say(sys.stderr, "", "goaround: interrupted")
        return Status.ABORTED
    except Exception as error:
        return _explain(error)
    finally:
        terminal.write(sys.stdout, "")  # flushes `--help`, to a reader that may have left


def _run(arguments: argparse.Namespace) -> Status:
    if arguments.command == "audit":
        from goaround.cli.audit import audit

        return audit(arguments.scenario, arguments.plan, arguments.disruptions)
    if arguments.command == "check":
        from goaround.cli.check import check

        return check(arguments.scenario, arguments.disruptions)
    if arguments.command == "import":
        from goaround.cli.importing import import_file

        return import_file(arguments)
    if arguments.command == "plan":
        from goaround.cli.plan import plan

        return plan(arguments)
    if arguments.command == "stress":
        from goaround.cli.stress import stress

        return stress(arguments)
    if arguments.command in CONTROL_COMMANDS:
        from goaround.cli.control import control

        return control(arguments)
    if arguments.command == "console":
        from goaround.cli.console import console

        return console(arguments)
    if arguments.command == "up":
        from goaround.cli.up import up

        return up(
            arguments.data, arguments.kafka, arguments.port, arguments.workers, arguments.prices
        )
    if arguments.command == "service":
        from goaround.cli.service import service

        return service(arguments.name, arguments.kafka)
    if arguments.command in ("watch", "record"):
        from goaround.cli.onlookers import look_on

        return look_on(arguments)
    if arguments.command == "topics":
        from goaround.cli.service import create_topics

        return create_topics(arguments.kafka, arguments.replicas)

    # Start-up is all computing, so CPU time says how long ago it began. The system's own start
    # time would be that of a shell which had long been running before it became this process.
    clock = Clock(arguments.settings.time_limit, spent=min(time.process_time(), _LONGEST_START))
    interrupt = Interrupt()
    with interrupt.listening(signal.SIGINT, signal.SIGTERM):
        if arguments.command == "replay":
            from goaround.cli.replay import Replay, replay

            return replay(Replay.of(arguments), interrupt)
        from goaround.cli.demo import demo
        from goaround.cli.recover import Job, recover

        job = Job(arguments.settings, clock, interrupt)
        if arguments.command == "demo":
            return demo(job, arguments.out)
        return recover(
            job, arguments.scenario, arguments.out, arguments.disruptions, arguments.kafka
        )


def _explain(error: Exception) -> Status:
    from goaround.formats.problems import InputError
    from goaround.problem.infeasible import NoLegalPlan
    from goaround.runtime.errors import describe
    from goaround.transport.errors import BadSetting, TransportError

    if isinstance(error, TransportError):
        terminal.say(sys.stderr, f"goaround: {error}")
        return Status.BAD_INPUT if isinstance(error, BadSetting) else Status.FAILED
    if isinstance(error, InputError):
        terminal.say(sys.stderr, *str(error).split("\n"))
        return Status.BAD_INPUT
    if isinstance(error, NoLegalPlan):
        terminal.say(sys.stderr, str(error))
        return Status.NO_LEGAL_PLAN
    if isinstance(error, OSError | MemoryError):
        terminal.say(sys.stderr, f"goaround: {describe(error)}")
    else:
        advice = "This is a fault in Goaround. Set GOAROUND_DEBUG=1 to see where it happened."
        terminal.say(sys.stderr, f"goaround: {describe(error)}", advice)
    return Status.FAILED
