"""The prices service: bid prices for the live day. See docs/bid-prices.md.

mirror     a copy of the desk's day            market     unsold seats and demand to come
solving    the market's bid prices             pricer     when to solve, and what to publish
service    the loops round the pricer: the only file that knows Kafka
"""
