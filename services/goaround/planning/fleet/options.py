"""What a user may choose in `goaround plan fleet`."""

from dataclasses import dataclass

from goaround.planning.options import BadOption, Options, option

CUTS = ("benders", "mix", "prorated")


@dataclass(frozen=True, kw_only=True)
class FleetOptions(Options):
    purity: str = option(
        "none",
        "limit the types at each spoke: to one (maximum), or to two at a large one (moderate)",
        among=("none", "moderate", "maximum"),
    )
    pair_price: float = option(0.0, "the cost in a period of each type or family at each station")
    purity_by: str = option("type", "what purity counts at a station", among=("type", "family"))
    method: str = option(
        "auto", "one model, or decomposition by station", among=("auto", "single", "stations")
    )
    revenue: str = option(
        "itinerary",
        "how the search values seats: by itinerary, pooled by leg, or through a kind of cut",
        among=("itinerary", "leg", *CUTS),
    )
    load_factor: float = option(1.0, "the share of seats that can be filled", least=0.1, most=1)
    time_limit: float = option(240.0, "the most seconds for the search", least=0.001)
    gap: float = option(0.0075, "stop once the profit is within this share of its bound", most=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method == "stations" and self.revenue in CUTS:
            advice = "takes revenue by itinerary or by leg, and makes its own cuts"
            raise BadOption("method", f"stations {advice}")
