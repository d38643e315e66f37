"""Cargo allotments against spot demand, after Pun (2013). See docs/cargo.md."""
