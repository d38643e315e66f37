"""The compiled loops: one leg's dynamic program, and the sale of a stream of requests.

A leg that is offered `worth` w with chance p in step t earns, with x seats left,

    V_t(x) = V_t+1(x) + sum of p max(0, w - price_t(x)),   price_t(x) = V_t+1(x) - V_t+1(x - 1)

A leg's prices have a column for each x from 0, where the price is infinite.
"""

import numpy as np

from goaround.planning.arrays import Floats, Ints, Mask
from goaround.solving.jit import entry

TIE = 1e-6  # a fare this little below its price is a tie, and is accepted


@entry
def price_leg(
    worth: Floats,  # by stage and offer, the dearest first
    product: Ints,  # likewise
    chance: Floats,  # by period and product: of one offer in one step
    period: Ints,  # by step
    stage: Ints,  # by step
    every: int,  # steps that share a row of prices, which are those of the first
    prices: Floats,  # filled, by row and seats left
    selling: Floats,  # filled with the chance of a sale, by step and seats left
) -> float:
    """The leg's expected revenue."""
    offers, states = worth.shape[1], prices.shape[1]
    value, taken = np.zeros(states), np.zeros(states, np.int64)
    asked, paid = np.zeros(offers + 1), np.zeros(offers + 1)  # sums over the dearest offers
    for step in range(len(period) - 1, -1, -1):
        now, when, row = stage[step], period[step], step // every
        if step == len(period) - 1 or now != stage[step + 1] or when != period[step + 1]:
            for offer in range(offers):
                each = chance[when, product[now, offer]]
                asked[offer + 1] = asked[offer] + each
                paid[offer + 1] = paid[offer] + each * worth[now, offer]
        prices[row, 0], selling[step, 0] = np.inf, 0.0
        for left in range(states - 1, 0, -1):
            price, count = value[left] - value[left - 1], taken[left]
            # A price moves little in a step, so the search starts where it last ended.
            while count < offers and worth[now, count] >= price:
                count += 1
            while count > 0 and worth[now, count - 1] < price:
                count -= 1
            taken[left], prices[row, left], selling[step, left] = count, price, asked[count]
            value[left] += paid[count] - price * asked[count]
    return float(value[states - 1])


@entry
def follow_leg(selling: Floats, middle: Ints, at_most: Floats) -> None:
    """Fill, for each stage's middle step, the chance that at most so many seats are left."""
    states = selling.shape[1]
    share = np.zeros(states)
    share[states - 1] = 1.0
    step = 0
    for stage in range(len(middle)):
        while step < middle[stage]:
            for left in range(1, states):
                moved = share[left] * selling[step, left]
                if moved > 1e-30:  # numbers near underflow are very slow
                    share[left] -= moved
                    share[left - 1] += moved
            step += 1
        total = 0.0
        for left in range(states):
            total += share[left]
            at_most[stage, left] = total


@entry
def sell(
    product: Ints,  # by request, in the order of arrival within a path
    path: Ints,  # by request
    row: Ints,  # by request: its row of `prices`
    uses: Ints,  # by product and place: the stock that it takes a seat from, or NONE
    fare: Floats,  # likewise: the part of the fare that is credited to that stock
    apart: bool,  # each part must pay its own price, not the fare the sum of them
    prices: Floats,
    column: Ints,  # by stock: where its prices begin
    stride: int,  # 1 where a stock has a column for each number of seats left, else 0
    left: Ints,  # by path and stock. Changed
    accepted: Mask,  # filled, by request
) -> None:
    for request in range(len(product)):
        wanted, on, surplus, sold = product[request], path[request], 0.0, True
        for place in range(uses.shape[1]):
            stock = uses[wanted, place]
            if stock >= 0:
                seats = left[on, stock]
                part = fare[wanted, place] - prices[row[request], column[stock] + stride * seats]
                surplus += part
                if seats == 0 or (apart and part < -TIE):
                    sold = False
        accepted[request] = sold and surplus >= -TIE
        if accepted[request]:
            for place in range(uses.shape[1]):
                if uses[wanted, place] >= 0:
                    left[on, uses[wanted, place]] -= 1
