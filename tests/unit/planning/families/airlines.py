"""Airlines small enough to work out by hand, and generated ones."""

from dataclasses import replace

import numpy as np

from goaround.planning.families.problem import Problem
from goaround.planning.families.reader import read_families
from goaround.planning.families.scenarios import draw
from goaround.planning.fleet.generator import generate

TYPES = "type,seats,aircraft,turn,family,leg_cost\nS,100,1,29,SL,4000\nL,150,1,29,SL,5500\n"
S, L, M = range(3)


def write(folder, **tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def three_trips(folder):
    legs = "leg,origin,destination,departure,arrival,fare,demand\n"
    scenarios = "scenario,itinerary,demand\n"
    for to, one, two in (("A", 170, 70), ("B", 60, 160), ("C", 140, 140)):
        for leg, times in ((f"H{to}", "08:00,09:00"), (f"{to}H", "10:00,11:00")):
            legs += f"{leg},{leg[0]},{leg[1]},{times},100,{(one + two) / 2}\n"
            scenarios += f"one,{leg},{one}\ntwo,{leg},{two}\n"
    return write(folder, legs=legs, types=TYPES + "M,130,1,29,M,5000\n", scenarios=scenarios)


def trips(*types):
    return np.repeat(types, 2)


def long_rotation(folder):
    legs = "leg,origin,destination,departure,arrival,fare,demand\n"
    legs += "AB,A,B,08:00,20:00,100,120\nBA,B,A,08:00,20:00,100,120\n"
    return write(folder, legs=legs, types=TYPES, scenarios="scenario,itinerary,demand\n1,AB,120\n")


def problem_in(folder, tight=False):
    fleet, demand, scenarios = read_families(folder)
    return Problem(fleet.schedule, demand, scenarios, tight)


def generated(seed, legs=16, types=3, families=2, deviation=0.4, count=3, tight=True):
    schedule, demand = generate(legs, types, families, deviation=deviation, seed=seed)
    spare = replace(schedule.types, aircraft=np.maximum(schedule.types.aircraft, 1))
    scenarios = draw(demand, count, np.random.default_rng(seed))
    return Problem(replace(schedule, types=spare), demand, scenarios, tight)
