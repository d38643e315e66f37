"""An airline's limits and prices: the `[rules]` and `[costs]` tables of `settings.toml`."""

from dataclasses import dataclass

from goaround.domain.law import LawName

NOT_PRICES = ("euro", "refund_share")  # though they stand among the costs


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    max_delay: int = 360
    max_itinerary_flights: int = 3
    crew_connection: int = 30
    report: int = 60
    release: int = 15
    max_duty: int = 840
    max_flying: int = 540
    min_rest: int = 600
    crew_law: LawName = "none"
    max_extension: int = 120
    eu261: bool = False
    eu_carrier: bool = True
    extraordinary_circumstances: bool = False
    us_dot: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    flight_cancelled: float = 10_000
    flight_delay_minute: float = 20
    equipment_changed: float = 500
    route_changed: float = 1_000
    maintenance_moved: float = 812
    maintenance_missed: float = 50_000
    aircraft_out_of_position: float = 20_000
    crew_leg_changed: float = 350
    deadhead: float = 1_000
    reserve_called: float = 1_500
    crew_out_of_position: float = 20_000
    passenger_delay_minute: float = 0.75
    passenger_rebooked: float = 25
    passenger_stranded: float = 1_000
    # These count only in a scenario that uses what they price.
    duty_extended: float = 500
    duty_extension_minute: float = 10
    crew_hotel: float = 0
    extra_flight: float = 3_000
    extra_flight_hour: float = 4_000
    tail_swapped: float = 0
    spare_used: float = 2_000
    passenger_downgraded: float = 150
    passenger_meal: float = 15
    passenger_hotel: float = 120
    seat_displaced: float = 0  # times the bid price of a flight that a passenger is moved to
    euro: float = 1  # in the scenario's currency
    refund_share: float = 0.2  # of those who may take a refund, the share that is expected to
