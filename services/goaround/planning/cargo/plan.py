"""`goaround plan cargo` as a function."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from goaround.planning.cargo import outputs, summary
from goaround.planning.cargo.example import SIZES, example
from goaround.planning.cargo.network import Network
from goaround.planning.cargo.options import CargoOptions
from goaround.planning.cargo.pipeline import run
from goaround.planning.cargo.reader import read_network
from goaround.planning.cargo.tables import example_tables
from goaround.planning.options import Example, Say, Source, silent
from goaround.planning.study import Study

_MOST_THREADS = 8


def plan_cargo(source: Source, options: CargoOptions | None = None, say: Say = silent) -> Study:
    """Decide which allotment bids to grant, and how much space to hold for spot cargo."""
    options, began = options or CargoOptions(), time.monotonic()
    if isinstance(source, Example):
        say("making the example")
        network = example(SIZES[source.size], options.seed, options.lot)
    else:
        say("reading the tables")
        network = read_network(Path(source), options.lot)
    study = study_of(network, options, say)
    result = {**study.result, "seconds": time.monotonic() - began}
    given = partial(example_tables, network) if isinstance(source, Example) else None
    return replace(study, result=result, example=given)


def study_of(network: Network, options: CargoOptions, say: Say = silent) -> Study:
    pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
    try:
        made = run(network, options, pool, say)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    tables = outputs.tables(made)
    result = summary.result(made, tables)
    return Study(
        title="Cargo allotments",
        result=result,
        tables=tables,
        headline=summary.headline(made, result),
        notes=list(summary.notes(made, result)),
        charts=list(summary.charts(made, tables)),
    )
