"""Bookings simulated under several policies, on the same requests."""
