"""Expected profit, sampled ahead of time and replaced by a regression spline."""
