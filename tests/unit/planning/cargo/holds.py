"""Small cargo networks, as tables."""

import random

from goaround.planning.cargo.matrix import Matrix, choices_of
from goaround.planning.cargo.reader import read_network

FLIGHTS = "id,origin,destination,departure,arrival,weight,volume\n"
BIDS = "id,origin,destination,rate,uld,count,weight,volume,shipments,all_or_nothing\n"
SPOT = "id,origin,destination,rate,weight,volume\n"
TONNAGE = "applies_to,flight,origin,destination,min_weight,max_weight\n"
ROUTES = "demand,flights,cost\n"
PAST = {"A": (2700, 3300, 2700, 3300), "B": (3200, 4800, 4800, 3200), "S": (2800, 1200, 2400, 1600)}


def flight(name, weight=6000, volume=30, day=1, ends="X,Y", hour=8):
    date = f"2027-04-{day:02}"
    return f"{name},{ends},{date}T{hour:02}:00Z,{date}T{hour + 2:02}:00Z,{weight},{volume}\n"


def history(past):
    rows = (f"{k},2027-01-{d:02},{kg}\n" for k, v in past.items() for d, kg in enumerate(v, 1))
    return "demand,date,tendered\n" + "".join(rows)


def one_flight(weight=6000, volume=30, positions=4, tare=100, scale=1, whole="no"):
    """Two bids and a forecast, to be read with lots of 500 kg."""
    return {
        "flights": FLIGHTS + flight("f", weight, volume),
        "positions": f"flight,position,count\nf,deck,{positions}\n",
        "ulds": f"id,fits,takes,tare_weight\nbox,deck,1,{tare}\npallet,deck,2,{2 * tare}\n",
        "bids": f"{BIDS}A,X,Y,{2 * scale},box,3,1000,4,,{whole}\n"
        f"B,X,Y,{2.5 * scale},pallet,2,2000,10,,\n",
        "spot": f"{SPOT}S,X,Y,{3 * scale},2000,12\n",
        "itineraries": f"{ROUTES}A,f\nB,f\nS,f\n",
        "history": history(PAST),
    }


def random_tables(seed, room=1, demand=1):
    """Four days of X-Y-Z, with recurring and all-or-nothing bids, a floor and a cap."""
    dice, days = random.Random(seed), range(1, 5)
    tables = dict(flights=FLIGHTS, bids=BIDS, spot=SPOT, itineraries=ROUTES)  # noqa: C408
    tables["positions"] = "flight,position,count\n"
    tables["ulds"] = (
        "id,fits,takes,tare_weight,tare_volume\nbox,low main,1,80,0.2\npal,main,2,100,1\n"
    )
    for day in days:
        for leg, ends, hour in (("a", "X,Y", 6), ("b", "Y,Z", 12)):
            size = room * dice.randint(2000, 5000), room * dice.randint(12, 30)
            tables["flights"] += flight(f"{leg}{day}", *size, day, ends, hour)
            tables["positions"] += f"{leg}{day},low,1\n{leg}{day},main,{dice.randint(1, 4)}\n"
    past = {}
    for unit in range(16):
        ends, legs = dice.choice(
            [("X,Y", "a"), ("Y,Z", "b"), ("X,Z", "ab")] if unit < 15 else [("X,Z", "ab")]
        )
        name, rate, kg = f"u{unit}", dice.randint(10, 40) / 10, dice.randint(600, 1200)
        shipments, day = 1 + (unit < 2), dice.randint(1, 3) if unit >= 2 else 1
        if unit < 4:
            whole = "yes" if unit % 2 else "no"
            for uld in ("box", "pal")[: dice.randint(1, 2)]:
                tables["bids"] += f"{name},{ends},{rate},{uld},2,{kg // 2},3,{shipments},{whole}\n"
        else:
            tables["spot"] += f"{name},{ends},{rate},{demand * 2 * kg},{demand * (kg // 90)}\n"
        for later in (0, 1):
            listed = (f"{leg}{day + later + 2 * k}" for k in range(shipments) for leg in legs)
            tables["itineraries"] += f"{name},{' '.join(listed)},{later / 10}\n"
        past[name] = [round(2 * kg * dice.uniform(0.4, 1.5)) for _ in range(dice.randint(0, 9))]
    tables["tonnage"] = f"{TONNAGE}all,,X,Z,1000,5000\nspot,a2,,,,2500\n"
    return tables | {"history": history(past)}


def write(folder, tables):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def matrix_of(folder, tables, lot=500):
    network = read_network(write(folder, tables), lot)
    return Matrix(network, choices_of(network))
