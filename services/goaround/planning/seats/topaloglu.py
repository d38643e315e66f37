"""Topaloglu's hub-and-spoke test problems, in the text format in which they are published."""

import math
from pathlib import Path

import numpy as np

from goaround.formats.problems import InputError, Problems, Unreadable, quoted
from goaround.formats.text import read_text
from goaround.planning.arrays import NONE, Floats
from goaround.planning.seats.network import Network
from goaround.planning.seats.routes import starts

_HUB = 0
_MOST, _MOST_CHANCES = 10**8, 20_000_000

_Key = tuple[int, ...]  # from, to and, of a product, class


class _Lines:
    """Those that hold data, in turn."""

    def __init__(self, text: str) -> None:
        plain = text.replace("[", " ").replace("]", " ").split("\n")
        split = ((number, line.split()) for number, line in enumerate(plain, 1))
        self.left = [(n, words) for n, words in split if words and words[0][0] != "#"][::-1]
        self.number = 1

    def take(self, what: str, count: int) -> list[float]:
        if not self.left:
            raise Unreadable(f"ends where {what} should follow; give the whole file", self.number)
        self.number, words = self.left.pop()
        try:
            values = [float(word) for word in words]
        except ValueError:
            values = []
        if len(values) != count or not all(0 <= value <= _MOST for value in values):
            advice = f"write {count:,} number{'s' * (count > 1)} from 0 to {_MOST:,}"
            raise self.fault(f"{quoted(' '.join(words))} is not {what}; {advice}")
        return values

    def whole(self, values: list[float]) -> _Key:
        if broken := [value for value in values if not value.is_integer()]:
            raise self.fault(f"{broken[0]} is not a whole number; correct it")
        return tuple(map(int, values))

    def count(self, what: str) -> int:
        (count,) = self.whole(self.take(f"the number of {what}", 1))
        if not count:
            raise self.fault(f"there are no {what}; give at least one")
        return count

    def fault(self, message: str) -> Unreadable:
        return Unreadable(message, self.number)


def read_topaloglu(path: Path) -> Network:
    problems = Problems()
    text = read_text(path, problems)
    try:
        if text is not None:
            return _network(_Lines(text))
    except Unreadable as error:
        problems.add(path, error.line, None, error.message)
    raise InputError(problems)


def _network(lines: _Lines) -> Network:
    if lines.left and not lines.left[-1][1][0].isdigit():
        advice = "give the folder that holds legs.csv, a workbook, or a file in Topaloglu's format"
        raise Unreadable(f"does not begin with a number of periods; {advice}", lines.left[-1][0])
    periods = lines.count("periods")
    seats = _legs(lines)
    fares = _fares(lines, seats)
    products = sorted(fares, key=lambda key: (key[:2], -fares[key]))
    chances = _chances(lines, products, periods)
    demand = chances.sum(axis=1)
    pairs, counts = np.unique([key[:2] for key in products], axis=0, return_counts=True)
    place = {leg: at for at, leg in enumerate(seats)}
    routes = [[place[leg] for leg in _path(*pair)] for pair in pairs.tolist()]
    classes, class_of = np.unique([key[2] for key in products], return_inverse=True)
    flat = np.full_like(chances, 1 / periods)
    return Network(
        leg_ids=[f"{origin}-{destination}" for origin, destination in seats],
        seats=np.array(list(seats.values())),
        route_legs=np.array([[*legs, NONE][:2] for legs in routes]),
        window=np.zeros(len(routes), np.int64),
        first_product=starts(counts),
        fare=np.array([fares[key] for key in products]),
        demand=demand,
        curve=np.arange(len(products)),
        curves=np.divide(chances, demand[:, None], out=flat, where=demand[:, None] > 0),
        one_a_period=True,
        class_names=[str(name) for name in classes],
        class_of=class_of,
    )


def _path(origin: int, destination: int) -> list[_Key]:
    if _HUB in (origin, destination):
        return [(origin, destination)]
    return [(origin, _HUB), (_HUB, destination)]


def _legs(lines: _Lines) -> dict[_Key, int]:
    seats: dict[_Key, int] = {}
    for _ in range(lines.count("flights")):
        origin, destination, count = lines.whole(lines.take("a flight (from, to, seats)", 3))
        if (origin, destination) in seats:
            raise lines.fault("this flight is given twice; keep one of the two")
        seats[origin, destination] = count
    return seats


def _fares(lines: _Lines, seats: dict[_Key, int]) -> dict[_Key, float]:
    fares: dict[_Key, float] = {}
    for _ in range(lines.count("itineraries")):
        *named, fare = lines.take("an itinerary (from, to, class, fare)", 4)
        key = lines.whole(named)
        if key in fares:
            raise lines.fault("this itinerary is given twice; keep one of the two")
        if not fare:
            raise lines.fault("the fare is 0; give one above 0")
        for leg in _path(key[0], key[1]):
            if leg not in seats:
                raise lines.fault(f"no flight goes from {leg[0]} to {leg[1]}; add it above")
        fares[key] = fare
    return fares


def _chances(lines: _Lines, products: list[_Key], periods: int) -> Floats:
    if len(products) * periods > _MOST_CHANCES:
        raise lines.fault(f"periods times itineraries is over {_MOST_CHANCES:,}, the limit")
    chances = np.zeros((len(products), periods))
    for period in range(periods):
        what = f"period {period} with a chance for each itinerary"
        number, *rest = lines.take(what, 1 + 4 * len(products))
        if number != period:
            raise lines.fault(f"period {period} should come here; list them in order from 0")
        given = {tuple(rest[at : at + 3]): rest[at + 3] for at in range(0, len(rest), 4)}
        if missing := [key for key in products if key not in given]:
            raise lines.fault(f"itinerary {' '.join(map(str, missing[0]))} has no chance; add it")
        if (total := math.fsum(given.values())) > 1 + 1e-6:
            raise lines.fault(f"the chances add up to {total:.6g}; they may be 1 at most")
        chances[:, period] = [given[key] for key in products]
    if lines.left:
        message = f"follows the last of {periods:,} periods; remove it or correct their number"
        raise Unreadable(message, lines.left[-1][0])
    return chances
