"""Benchmarks of the planning models. Each module fills the figures of one page of the docs."""
