"""A folder or workbook of tables to a `Network`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from goaround.formats.folders import file_names, misnamed_among
from goaround.formats.problems import Problems
from goaround.formats.rows import Row
from goaround.formats.sources import Sources
from goaround.formats.tables import read_among
from goaround.planning.arrays import Floats
from goaround.planning.limits.checks import Sheets, check, grouped
from goaround.planning.limits.choice import Logit, scaled
from goaround.planning.limits.demand import poisson, trimmed
from goaround.planning.limits.network import EVEN, Itinerary, Network, padded
from goaround.planning.limits.tables import OPTIONAL, REQUIRED


def read_network(folder: Path) -> Network:
    file_names(folder, "network")
    problems = Problems()
    sources, files = Sources(folder, problems), [table.file for table in REQUIRED + OPTIONAL]
    misnamed = misnamed_among(sources, files, files)
    read = [read_among(sources, table, table in REQUIRED) for table in REQUIRED + OPTIONAL]
    for file, sheet in zip(files, read, strict=True):
        sheet.whole &= file not in misnamed
    check(sheets := Sheets(*read))
    problems.raise_any()
    return _network(sheets)


def _network(sheets: Sheets) -> Network:
    flights = {row["id"]: index for index, row in enumerate(sheets.flights.rows)}
    classes = grouped(sorted(sheets.classes.rows, key=lambda row: -row["fare"]), "itinerary")
    tabulated = grouped(sheets.demand.rows, "itinerary", "class")
    listed = grouped(sheets.upsell.rows, "itinerary")
    models = {row["itinerary"]: row for row in sheets.logit.rows}
    itineraries, products = [], []
    for row in sheets.itineraries.rows:
        name, rate = row["id"], row["upsell_rate"]
        one = _itinerary(classes[name], tabulated, listed.get(name, ()), models.get(name))
        itineraries.append(one if rate is None else one.with_rate(rate))
        products += classes[name]
    return Network(
        flight_ids=list(flights),
        seats=np.array([row["seats"] for row in sheets.flights.rows]),
        itinerary_ids=[row["id"] for row in sheets.itineraries.rows],
        flights=padded([[flights[f] for f in row["flights"]] for row in sheets.itineraries.rows]),
        itineraries=itineraries,
        class_ids=[row["class"] for row in products],
        arrival=np.array([row["arrival"] or EVEN for row in products]),
    )


def _itinerary(
    classes: Sequence[Row],
    tabulated: Mapping[tuple[str, str], Sequence[Row]],
    listed: Sequence[Row],
    model: Row | None,
) -> Itinerary:
    fares, means = np.array([row["fare"] for row in classes]), [row["demand"] for row in classes]
    rank = {row["class"]: at for at, row in enumerate(classes)}
    upsell = np.zeros((len(classes), len(classes)))
    for row in listed:
        upsell[rank[row["from_class"]], rank[row["to_class"]]] = row["probability"]
    if model:
        terms = ("fare_weight", "quality_weight", "no_buy_fare", "no_buy_quality")
        logit = Logit(*(model[term] or 0.0 for term in terms))
        quality = np.array([row["quality"] or 0.0 for row in classes])
        upsell = logit.upsell(fares, quality)
        if model["market"] is not None:
            means = logit.demand(fares, quality, model["market"]).tolist()
    demand = [
        _distribution(tabulated[row["itinerary"], row["class"]]) if mean is None else poisson(mean)
        for row, mean in zip(classes, means, strict=True)
    ]
    return Itinerary(fares, demand, scaled(upsell, 1))


def _distribution(rows: Sequence[Row]) -> Floats:
    requests, chances = ([row[field] for row in rows] for field in ("requests", "probability"))
    return trimmed(np.bincount(requests, chances).astype(float))
