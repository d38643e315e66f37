"""Cargo allotments against spot demand."""
