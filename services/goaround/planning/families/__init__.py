"""Fleet assignment in two stages: crew families now, and types once demand is known."""
