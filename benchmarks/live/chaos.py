"""Chaos: each part killed at work.

One system with two workers follows `hub650/closed-12-14`, with 30 events a second flowing. In each
trial a flight is delayed, a recovery starts, and one process gets `kill -9` while it has work in
hand. Three commands compete to accept one plan: two just before the kill, all three just after,
and all three again after the restart. The trial holds only if:

- the run that was hit still ends in a plan, and each plan published after the kill is legal and
  rightly priced by a new audit against the request's snapshot;
- each command has one answer, and exactly one is obeyed;
- the state restored from the changelog, and the open alerts on their topic, equal those of a desk
  that got the same acknowledged events in a process that was never killed;
- nothing became a dead letter, and no other process died;
- a further recovery gets a legal plan, with every kind of solver present.

A run has 15 s. If its part is not caught at work, the trial is tried again with twice the time.

The broker is one node, and killing its process does not lose what the operating system has yet to
write. A machine that loses power was not tried.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from benchmarks.live.sabotage.feed import Feed
from benchmarks.live.sabotage.trial import Day
from benchmarks.live.sabotage.witness import Failed, Witness, require, wait_for
from goaround.formats.load import load
from goaround.runtime.servers.system import System
from goaround.streams.feed import scenario_events

# The process that each trial kills. The last one is not restarted.
TRIALS = {
    **{name: name for name in ("schedule", "aircraft", "crew", "passenger")},
    "worker": "worker-1",
    **{name: name for name in ("streams", "redis", "kafka")},
    "worker-for-good": "worker-2",
}
_SCENARIO = Path(__file__).parents[1] / "scenarios" / "hub650" / "closed-12-14"
_TIME_LIMIT = 15  # seconds for each recovery


def measure(scratch: Path, quick: bool) -> list[dict[str, object]]:
    return list(run_trials(scratch, ["streams"] if quick else list(TRIALS), _TIME_LIMIT))


def run_trials(folder: Path, trials: Sequence[str], limit: float) -> Iterator[dict[str, object]]:
    scenario = load(_SCENARIO)
    to_come = [flight.id for flight in scenario.flights if flight.departure > (scenario.now or 0)]
    with (
        System(folder, workers=2, restart=False) as system,
        closing(Witness(system.connection)) as witness,
        closing(Feed(system.connection, to_come)) as feed,
    ):
        day = Day(system, witness, feed, scenario)
        feed.send(scenario_events(scenario))
        feed.flush()
        wait_for("the day's first plan", lambda: witness.said("plan"))
        for trial in trials:
            alive, restart = set(system.pids), trial != "worker-for-good"
            try:
                row = day.trial(TRIALS[trial], restart, limit)
                died = alive - system.pids.keys() - (set() if restart else {TRIALS[trial]})
                require(not died, f"{', '.join(sorted(died))} died too")
            except Failed as failure:
                raise Failed(f"{trial}: {failure}") from None
            yield row


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="make chaos", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", nargs="+", choices=TRIALS, help="these trials")
    parser.add_argument("--time-limit", type=float, default=_TIME_LIMIT, help="of each recovery")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder for data and logs")
    options = parser.parse_args()
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} already exists")
    trials = [trial for trial in TRIALS if trial in (options.only or TRIALS)]
    print("Starting the system, and feeding it the day", flush=True)
    with tempfile.TemporaryDirectory(prefix="goaround-chaos-") as scratch:
        try:
            for row in run_trials(options.keep or Path(scratch), trials, options.time_limit):
                print("; ".join(f"{k}: {v}" for k, v in row.items() if v is not None), flush=True)
        except Failed as failure:
            print(f"FAILED {failure}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
