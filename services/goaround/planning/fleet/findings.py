"""A fleeting's headline, and what its reader must know."""

from collections.abc import Mapping
from typing import Any

from goaround.domain.time import DAY
from goaround.planning.fleet.options import FleetOptions
from goaround.planning.fleet.schedule import Demand


def headline_of(result: Mapping[str, Any]) -> list[tuple[str, str]]:
    period = "day" if result["period_minutes"] == DAY else "week"
    bound = "not known" if result["bound"] is None else "{bound:,.0f} (gap {gap:.2%})"
    lines = [
        ("Schedule", f"{{legs:,}} legs a {period}, {{stations:,}} stations"),
        (f"Profit a {period}", "{profit:,.0f}"),
        ("Bound", bound),
        ("Revenue and cost", "{revenue:,.0f} and {cost:,.0f}"),
        ("Aircraft used", f"{sum(result['aircraft_used'].values()):,} of {{aircraft:,}}"),
        ("Type-station pairs", "{type_station_pairs:,}, of which {lonely_pairs:,} are lonely"),
    ]
    if result["demand"] is not None:
        lines.append(("Passengers", "{passengers:,.0f} of a demand of {demand:,.0f}"))
    if result["legs_not_flown"]:
        lines.append(("Optional legs not flown", "{legs_not_flown:,}"))
    if result["station_cost"]:
        lines.append(("Stations' prices paid", "{station_cost:,.0f}"))
    if purity := result["purity"]:
        most = "" if purity["most_given_up"] is None else " (at most {purity[most_given_up]:,.0f})"
        lines += [
            ("Given up for purity", "{purity[profit_given_up]:,.0f}" + most),
            ("Pairs without purity", "{purity[type_station_pairs_without]:,}"),
        ]
    return [(label, figure.format(**result)) for label, figure in lines]


def notes_of(result: Mapping[str, Any], demand: Demand | None, options: FleetOptions) -> list[str]:
    notes = ["Times are UTC. A pair is lonely if the type leaves the station only once or twice."]
    if demand is None:
        notes.append("No demand was given, so this is the fleeting that costs least.")
    else:
        notes.append(
            "Revenue is that of the best allocation of this fleeting's seats to itineraries."
            " A passenger who is turned away is lost, and takes no other flight."
        )
        if not demand.deviation.any():
            notes.append(
                "Demand has no deviation, so it is taken as certain, which flatters profit."
            )
    if result["gap"] is None:
        notes.append("No bound was proved. The plan can be flown, but may be far from the best.")
    elif result["gap"] > options.gap + 1e-6:
        advice = "More seconds may close it"
        if options.revenue != "itinerary":
            advice = "Revenue by itinerary gives a tighter bound, and as a rule a better plan"
        notes.append(f"The gap is above the {options.gap:.2%} that was asked for. {advice}.")
    if result["purity"]:
        notes.append(
            "What purity gives up is measured against the best plan found without it, before the"
            " stations' prices. Its upper figure comes from that plan's bound."
        )
    return notes
