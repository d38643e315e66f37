"""Flights, aircraft types and fares, chosen together under logit demand."""
