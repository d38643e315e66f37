"""`goaround watch`: the live system on a screen, or line by line in a pipe."""

import os
import select
import shutil
import sys
import time
import unicodedata
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime

from goaround.cli import terminal
from goaround.cli.watch_words import Line, dearest, news_words, part_words, screenful
from goaround.monitoring.board import Board, News
from goaround.monitoring.listener import Listener
from goaround.transport.settings import Connection

_REDRAW = 0.5  # seconds
_ENTER, _LEAVE = "\x1b[?1049h\x1b[?25l", "\x1b[?25h\x1b[?1049l"  # a screen of its own, no cursor
_STYLES = {"heading": "\x1b[1m", "bad": "\x1b[31m"}


def watch(connection: Connection, stopped: Callable[[], bool]) -> None:
    with closing(Listener(connection)) as listener:
        listener.catch_up()
        if terminal.width(sys.stdout) is None:
            _narrate(listener, stopped)
        else:
            _show(listener, connection, stopped)


def _show(listener: Listener, connection: Connection, stopped: Callable[[], bool]) -> None:
    terminal.write(sys.stdout, _ENTER)
    try:
        while not stopped():
            columns, rows = shutil.get_terminal_size()
            title = f"Goaround at {connection.kafka}  {datetime.now(UTC):%H:%M:%S}Z  Ctrl-C ends"
            if listener.unreadable:
                title += f"  ({listener.unreadable:,} unreadable)"
            lines = [Line(title), *screenful(listener.board, time.time(), rows - 1)]
            drawn = "\x1b[K\n".join(_draw(line, columns - 1) for line in lines)
            terminal.write(sys.stdout, f"\x1b[H{drawn}\x1b[J")
            for _ in listener.listen(_REDRAW):
                pass
    finally:
        terminal.write(sys.stdout, _LEAVE)


def _draw(line: Line, columns: int) -> str:
    text = fit(terminal.harmless(line.text[: 2 * columns]), columns)
    if line.style and not os.environ.get("NO_COLOR"):
        return f"{_STYLES[line.style]}{text}\x1b[0m"
    return text


def fit(text: str, columns: int) -> str:
    """As much as takes up no more than `columns` cells; a line that wrapped would scroll."""
    for at, character in enumerate(text):
        columns -= 2 if unicodedata.east_asian_width(character) in "WF" else 1
        if columns < 0:
            return text[:at]
    return text


def _narrate(listener: Listener, stopped: Callable[[], bool]) -> None:
    for news in _present(listener.board):
        _say(news_words(news))
    states: dict[tuple[str, str], str] = {}
    unreadable = 0
    while not stopped() and not _reader_has_left():
        parts = listener.board.parts(time.time())
        for part in parts:
            if states.get((part.service, part.instance)) != part.state:
                _say(f"part {part_words(part)}")
        states = {(part.service, part.instance): part.state for part in parts}
        if listener.unreadable > unreadable:
            _say(f"unreadable {listener.unreadable - unreadable:,} monitoring messages")
            unreadable = listener.unreadable
        for news in listener.listen(_REDRAW):
            _say(news_words(news))


def _present(board: Board) -> list[News]:
    """What a reader who joins now needs: all that is open, and the latest of the rest."""
    news: list[News] = [*board.alerts.values(), *list(board.runs.values())[-1:]]
    for plan in list(board.plans.values())[-5:]:
        news += [plan, board.fates[plan.id]] if plan.id in board.fates else [plan]
    return [*news, *dearest(board), *list(board.dead_letters.values())[-5:]]


def _say(words: str) -> None:
    terminal.say(sys.stdout, f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} {words}")


def _reader_has_left() -> bool:
    """As `head` does. After a failed write, `terminal` has pointed the stream at /dev/null."""
    if sys.stdout is None:
        return True
    pipe = select.poll()
    pipe.register(sys.stdout, select.POLLERR)
    return bool(pipe.poll(0)) or os.path.samestat(
        os.fstat(sys.stdout.fileno()), os.stat(os.devnull)
    )
