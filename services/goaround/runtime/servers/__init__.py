"""Real servers on this machine's loopback, and the processes of a whole system."""

# The parts that a recovery needs.
SERVICES = ("streams", "schedule", "aircraft", "crew", "passenger", "worker")
# The names that `goaround service` takes.
ALL_SERVICES = (*SERVICES, "prices")
