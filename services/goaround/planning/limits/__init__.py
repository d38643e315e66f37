"""Nested booking limits when a refused customer may buy up."""
