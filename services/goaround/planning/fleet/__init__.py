"""Fleet assignment: an aircraft type for each leg of a schedule that repeats."""
