"""Nested booking limits for customers who may buy up."""
