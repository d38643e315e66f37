"""The grammar of the commands that run the live system, or look on."""

import argparse
from collections.abc import Callable
from pathlib import Path

from goaround.runtime.servers import ALL_SERVICES


def add_system_commands(
    command: Callable[[str, str], argparse.ArgumentParser], path: Callable[[str], Path], cores: int
) -> None:
    up = command("up", "run the live system on this machine, with Apache Kafka, until Ctrl-C")
    up.add_argument(
        "--data",
        type=path,
        default=Path("goaround-data"),
        metavar="DIR",
        help="for the broker's topics and the logs; kept between starts (default: %(default)s)",
    )
    broker = up.add_mutually_exclusive_group()
    broker.add_argument(
        "--kafka",
        metavar="HOST:PORT",
        help="use this broker (default: GOAROUND_KAFKA, or start one)",
    )
    broker.add_argument(
        "--port",
        type=_up_to(65535),
        default=9092,
        metavar="N",
        help="for the broker that is started (default: %(default)s)",
    )
    up.add_argument(
        "--workers",
        type=_up_to(8),
        default=cores,
        metavar="N",
        help="kernel workers (default: one for each core, at most 8)",
    )
    up.add_argument(
        "--prices", action="store_true", help="also run the service that publishes bid prices"
    )

    service = command("service", "run one part of the live system")
    service.add_argument("name", choices=ALL_SERVICES, metavar="NAME", help=", ".join(ALL_SERVICES))
    add_kafka(service)

    topics = command("topics", "create the topics that are missing on a broker")
    add_kafka(topics)
    topics.add_argument(
        "--replicas", type=_up_to(99), metavar="N", help="(default: the broker's own)"
    )

    add_kafka(
        command("watch", "show the live system's alerts, runs, plans and health, until Ctrl-C")
    )

    record = command("record", "save the ops.* topics as a log for replay, until Ctrl-C")
    record.add_argument("--out", type=path, required=True, metavar="LOG", help="a new file")
    record.add_argument("--once", action="store_true", help="save what they hold now, and end")
    add_kafka(record)


def add_kafka(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--kafka", metavar="HOST:PORT", help="(default: GOAROUND_KAFKA, or 127.0.0.1:9092)"
    )


def _up_to(most: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not text.isdecimal() or not 1 <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"must be a whole number from 1 to {most}")
        return int(text)

    return number
