"""The board in words: a line for each thing on it, and a screenful of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from goaround.domain.time import iso
from goaround.messages.events import BidPrice, BidPriceWithdrawn
from goaround.messages.live import Alert, DeadLetter, PlanStatus, Progress
from goaround.monitoring.board import SILENT_SECONDS, Board, News, Part, PlanHeading

_ENDED = ("done", "failed")


@dataclass(frozen=True, slots=True)
class Line:
    text: str
    style: str = ""  # "heading", "bad" or plain


def part_words(part: Part) -> str:
    lag = f"lag {part.lag:,.0f}" if part.lag else None
    return _joined(f"{part.service:<9}", f"{part.state:<8}", part.instance, part.detail, lag)


def news_words(news: News) -> str:
    """For a pipe. The first word says what the line is about."""
    match news:
        case Alert():
            return f"alert {news.state}  {_alert(news)}"
        case Progress():
            return f"run {_run(news)}"
        case PlanHeading():
            return f"plan {_plan(news, 'published')}"
        case PlanStatus():
            return _joined(f"plan {news.plan}", _fate(news), news.reason)
        case DeadLetter():
            return f"dead-letter {_dead_letter(news)}"
        case BidPrice():
            return f"price {_price(news)}"
        case BidPriceWithdrawn():
            return f"price {news.id}  withdrawn"
    return ""


def screenful(board: Board, now: float, rows: int) -> list[Line]:
    parts = board.parts(now)
    unwell = [part for part in parts if part.state != "up"]
    alerts = sorted(board.alerts.values(), key=lambda alert: (alert.due or 0, alert.id))
    letters = list(reversed(board.dead_letters.values()))
    sections = {
        f"Parts: {len(parts) - len(unwell)} of {len(parts)} up": [
            Line(part_words(part), "bad" if part.state in ("down", "degraded") else "")
            for part in sorted(parts, key=lambda part: part.state == "up")
        ],
        "Runs": [_run_line(run, now) for run in reversed(board.runs.values())][:3],
        "Plans": _plan_lines(board)[:5],
        f"Open alerts: {len(alerts):,}": [Line(_alert(alert)) for alert in alerts[:rows]],
        f"Dead letters: {board.dead_letter_count:,}": [Line(_dead_letter(d)) for d in letters[:5]],
    }
    if board.prices:
        heading = f"Bid prices: {len(board.prices):,} flights, the dearest first"
        sections[heading] = [Line(_price(price)) for price in dearest(board)]
    shares = _share([len(lines) for lines in sections.values()], rows - len(sections))
    screen = []
    for (heading, lines), share in zip(sections.items(), shares, strict=True):
        screen.append(Line(heading, "heading"))
        screen += [Line(f"  {line.text}", line.style) for line in lines[:share]]
    return screen[:rows]


def dearest(board: Board) -> list[BidPrice]:
    return sorted(board.prices.values(), key=lambda each: (-each.price, each.flight))[:5]


def _share(wanted: Sequence[int], rows: int) -> list[int]:
    """A row to each section in turn, so that a hundred alerts cannot push out a dead part."""
    shares = [0] * len(wanted)
    for turn in range(max(wanted)):
        for section, count in enumerate(wanted):
            if turn < count and sum(shares) < rows:
                shares[section] += 1
    return shares


def _plan_lines(board: Board) -> list[Line]:
    """Newest first, but the plan in force stays in sight."""
    fates = board.fates
    plans = list(reversed(board.plans.values()))
    accepted = [p for p in plans if p.id in fates and fates[p.id].state == "accepted"][:1]
    return [
        Line(_plan(plan, _fate(fates[plan.id]) if plan.id in fates else "published"))
        for plan in [*accepted, *(plan for plan in plans if plan not in accepted)]
    ]


def _run_line(run: Progress, now: float) -> Line:
    if run.phase not in _ENDED and now - run.at.timestamp() > SILENT_SECONDS:
        return Line(f"{run.run}  silent since {run.at:%H:%M:%S}Z, while {run.phase}", "bad")
    return Line(_run(run), "bad" if run.phase == "failed" else "")


def _run(run: Progress) -> str:
    return _joined(
        run.run,
        run.phase,
        f"round {run.round}" if run.round else None,
        None if run.cost is None else f"best cost {run.cost:,.0f}",
        None if run.lower_bound is None else f"bound {run.lower_bound:,.0f}",
        None if run.phase in _ENDED else f"{run.seconds_left:.0f} s left",
        run.detail,
        *run.warnings[-1:],
    )


def _plan(plan: PlanHeading, fate: str) -> str:
    final = "final" if plan.final else None
    return _joined(plan.id, fate, f"cost {plan.cost:,.0f}", f"after {plan.seconds:.1f} s", final)


def _fate(status: PlanStatus) -> str:
    if not status.by:
        return status.state
    return f"{status.state} {'to' if status.state == 'refused' else 'by'} {status.by}"


def _alert(alert: Alert) -> str:
    return _joined(None if alert.due is None else iso(alert.due)[5:], alert.hazard, alert.text)


def _price(price: BidPrice) -> str:
    return f"{price.flight}  {price.price:,.2f}"


def _dead_letter(letter: DeadLetter) -> str:
    return _joined(letter.fault, letter.source, letter.reason)


def _joined(*words: str | None) -> str:
    return "  ".join(word for word in words if word)
