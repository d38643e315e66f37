"""What is sold on a schedule, and how passengers choose: a logit model in each segment.

    weight[i]   = exp(utility of i at its fare), in units of all the segment's other choices
    demand[i]   = the segment's demand * weight[i] / (1 + its weights)
    accept[i,j] = weight[j] / (1 + its weights - weight[i]), of those turned from i to j

Rivals' fares are fixed, so they and staying at home count only by their sum, which is the 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goaround.planning.arrays import NONE, Floats, Ints, Mask
from goaround.planning.fleet.schedule import CANCELLED, Schedule


@dataclass(frozen=True, slots=True, kw_only=True)
class Cabins:
    ids: Sequence[str]
    log: Mask  # utility falls with the fare's logarithm, or else with the fare
    sensitivity: Floats  # by how much: above 1 in the log form, and above 0 in the linear
    seats: Ints  # [type, cabin]: the most. Where the curtain moves, all of the type's seats


@dataclass(frozen=True, slots=True, kw_only=True)
class Segments:
    ids: Sequence[str]
    cabin: Ints
    demand: Floats  # rivals' passengers included


@dataclass(frozen=True, slots=True, kw_only=True)
class Itineraries:
    """A row for each of our own itineraries in each segment that it serves."""

    ids: Sequence[str]
    segment: Ints
    legs: Ints  # padded with NONE
    fare: Floats  # today's
    lowest: Floats
    highest: Floats
    weight: Floats  # at today's fare
    cost: Floats  # of one passenger


@dataclass(frozen=True, kw_only=True)
class Market:
    schedule: Schedule
    cabins: Cabins
    segments: Segments
    itineraries: Itineraries
    drop_cancelled: bool = False

    @cached_property
    def cabin(self) -> Ints:
        return self.segments.cabin[self.itineraries.segment]

    @cached_property
    def uses(self) -> tuple[Ints, Ints]:
        """Each itinerary with each of its legs."""
        itinerary, place = np.nonzero(self.itineraries.legs != NONE)
        return itinerary, self.itineraries.legs[itinerary, place]

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """From each itinerary to each other one of its segment."""
        order = np.argsort(self.itineraries.segment, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(self.itineraries.segment[order])) + 1)
        source = np.concatenate([np.repeat(group, len(group)) for group in groups])
        target = np.concatenate([np.tile(group, len(group)) for group in groups])
        return source[source != target], target[source != target]

    def weights(self, fares: Floats) -> Floats:
        today = self.itineraries.fare
        rise = np.where(self.cabins.log[self.cabin], np.log(fares / today), fares - today)
        return self.itineraries.weight * np.exp(-self.cabins.sensitivity[self.cabin] * rise)

    def fares_at(self, weights: Floats) -> Floats:
        """The inverse of `weights`, kept within the bounds."""
        own, log = self.itineraries, self.cabins.log[self.cabin]
        fall = np.log(own.weight) - np.log(np.maximum(weights, 1e-100))
        rise = fall / self.cabins.sensitivity[self.cabin]
        fares = np.where(log, own.fare * np.exp(rise * log), own.fare + rise)
        return np.asarray(np.clip(fares, own.lowest, own.highest))

    def elasticity(self, fares: Floats) -> Floats:
        """Of a weight, and positive. That of demand is less, by the itinerary's share."""
        return self.cabins.sensitivity[self.cabin] * np.where(self.cabins.log[self.cabin], 1, fares)

    def in_segment(self, values: Floats) -> Floats:
        """For each itinerary, the sum over its segment."""
        segment = self.itineraries.segment
        return np.bincount(segment, values).astype(float)[segment]

    def demand(self, weights: Floats) -> Floats:
        whole = self.segments.demand[self.itineraries.segment]
        return np.asarray(whole * weights / (1 + self.in_segment(weights)))

    def acceptance(self, weights: Floats) -> Floats:
        """By pair."""
        source, target = self.pairs
        return weights[target] / (1 + self.in_segment(weights) - weights)[source]

    def touching(self, legs: Mask) -> Mask:
        """The itineraries that use any of these legs."""
        itinerary, leg = self.uses
        return np.bincount(itinerary, legs[leg]) > 0

    def considered(self, fleeting: Ints) -> Mask:
        return ~self.touching((fleeting == CANCELLED) & self.drop_cancelled)


def calibrated(forecast: Floats, segment: Ints, demand: Floats) -> Floats:
    """The weights at which demand at today's fares is the forecast."""
    others = demand - np.bincount(segment, forecast, len(demand))
    return np.asarray(forecast / others[segment])


def relative_weights(own: Floats, others: Floats) -> Floats:
    """From one segment's utilities, which may be far too large to exponentiate as they are."""
    return np.asarray(np.exp(np.clip(own - np.logaddexp.reduce(others), -200, 200)))
