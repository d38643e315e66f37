"""Schedule, fleet and fares, decided together."""
